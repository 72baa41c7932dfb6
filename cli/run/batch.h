/* A batch of work units and their results. Private to this folder. */
#ifndef FLT_CLI_RUN_BATCH_H
#define FLT_CLI_RUN_BATCH_H

#include "cli/os/progress.h"
#include "cli/run/work.h"

typedef struct {
    uint64_t unit;
    json_t *result; /* NULL until it is done */
} flt_task;

/* Where finished tasks are noted. */
typedef struct {
    flt_journal *journal; /* or NULL */
    flt_progress progress;
    uint64_t n_done, n_wanted;
} flt_task_log;

flt_status flt_task_log_note(flt_task_log *task_log, const flt_task *task, flt_error *err);

/* Computes the tasks in this process. After an error, the first without a result is the one that failed. */
flt_status flt_tasks_compute(const flt_work *work, flt_task *tasks, size_t n_tasks, flt_task_log *task_log,
                             flt_error *err);
/* The same on all ranks. */
flt_status flt_tasks_spread(const flt_work *work, flt_task *tasks, size_t n_tasks, flt_task_log *task_log,
                            const flt_mpi_ranks *ranks, flt_error *err);

#endif
