/* Work that comes in numbered units, which any thread, process or later run may do.
 *
 * Every result travels as JSON, and is added to the totals (taken in) in the order of the units. So threads, ranks,
 * shards and a resumed run all come to the same sums. */
#ifndef FLT_CLI_RUN_WORK_H
#define FLT_CLI_RUN_WORK_H

#include "cli/run/journal.h"
#include "cli/run/mpi_ranks.h"

typedef struct {
    const char *activity; /* for the progress bar */
    const char *noun;     /* what a unit is */
    uint64_t n_units;
    bool threaded; /* threads may compute different units at once */
    void *context;
    flt_status (*compute)(void *context, uint64_t unit, json_t **result, flt_error *err);
    /* Refuses a result that `compute` cannot have given. */
    flt_status (*take_in)(void *context, uint64_t unit, json_t *result, flt_error *err);
} flt_work;

/* Does the units of a shard that the journal lacks, and adds them to it. If the shard is all of the work, takes the
 * results in too. `journal` may be NULL. Stops at an error, and reports that of the first unit to have one. */
flt_status flt_work_run(const flt_work *work, flt_shard shard, flt_journal *journal, const flt_mpi_ranks *ranks,
                        flt_error *err);

/* Puts the journals in the order of their shards, and refuses them unless they have each shard once. */
flt_status flt_shards_order(flt_journal *journals, size_t n_journals, flt_error *err);
/* Takes in the results of ordered journals. */
flt_status flt_work_merge(const flt_work *work, const flt_journal *journals, size_t n_journals, flt_error *err);

/* Makes sure that the other ranks are ready, and have the same settings. */
flt_status flt_mpi_ranks_identify(const flt_mpi_ranks *ranks, const json_t *settings, flt_error *err);
/* The loop of a rank other than 0: it answers requests until it is dismissed. `failure` is why this rank cannot work,
 * or NULL. */
void flt_mpi_ranks_serve(const flt_mpi_ranks *ranks, const flt_work *work, json_t *settings, const flt_error *failure);
void flt_mpi_ranks_dismiss(const flt_mpi_ranks *ranks);

#endif
