/* What the trials of a simulation share, and the loop that runs them. A trial depends on its number alone. */
#ifndef FLT_SIM_BIST_ROLLBACK_RIG_H
#define FLT_SIM_BIST_ROLLBACK_RIG_H

#include "sim/bist/rollback/chip.h"
#include "sim/bist/rollback/model.h"

typedef struct {
    const flt_stumps *stumps;
    flt_rollback_plan plan;
    flt_rollback_params params;
    flt_course course;
    flt_tester *tester;
    flt_defect *defects;
    size_t n_defects;
    FLT_VEC(flt_net) nets; /* that a transient can flip */
    uint32_t n_cells;      /* likewise: all of stumps->cells, or none */
    flt_chip *chips;       /* one for each thread */
    int n_threads;
} flt_rollback_rig;

/* The rig can be released whatever the result. */
flt_status flt_rollback_rig_init(flt_rollback_rig *rig, const flt_circuit *circuit, const flt_stumps *stumps,
                                 const flt_rollback_plan *plan, const flt_rollback_params *params, flt_error *err);
void flt_rollback_rig_release(flt_rollback_rig *rig);

typedef struct {
    const flt_rollback_rig *rig;
    flt_chip *chip;
    uint64_t seed, n_draws;
} flt_trial;

typedef struct {
    uint64_t purpose; /* keeps its draws apart from those of other studies */
    size_t result_size;
    /* Runs on any thread, and fills a result that starts as zeros. FLT_ERR_INPUT means that nothing reaches the MISR.
     */
    flt_status (*run)(flt_trial *trial, const void *context, void *result);
    /* Gets the results in the order of the trials. */
    void (*tally)(void *context, const void *result);
    void *context;
} flt_study;

flt_status flt_rollback_rig_run(const flt_rollback_rig *rig, const flt_study *study, flt_error *err);

#endif
