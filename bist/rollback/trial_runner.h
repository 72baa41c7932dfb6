/* What the trials of a simulation share, and the loop that runs them. A trial depends on its number alone. */
#ifndef FLT_BIST_ROLLBACK_TRIAL_RUNNER_H
#define FLT_BIST_ROLLBACK_TRIAL_RUNNER_H

#include "bist/rollback/die.h"
#include "bist/rollback/model.h"

typedef struct {
    const flt_stumps *stumps;
    flt_rollback_plan plan;
    flt_rollback_params params;
    flt_session_timing timing;
    flt_tester *tester;
    flt_defect *defects;
    size_t n_defects;
    FLT_VEC(flt_net) nets;  /* that a transient can flip */
    uint32_t n_cells;       /* likewise: all of stumps->cells, or none */
    flt_rollback_die *duts; /* one for each thread */
    int n_threads;
} flt_trial_runner;

/* The runner can be released whatever the result. */
flt_status flt_trial_runner_init(flt_trial_runner *runner, const flt_circuit *circuit, const flt_stumps *stumps,
                                 const flt_rollback_plan *plan, const flt_rollback_params *params, flt_error *err);
void flt_trial_runner_release(flt_trial_runner *runner);

typedef struct {
    const flt_trial_runner *runner;
    flt_rollback_die *dut;
    uint64_t seed, n_draws;
} flt_trial;

typedef struct {
    uint64_t purpose; /* keeps its draws apart from those of other jobs */
    size_t result_size;
    /* Runs on any thread, and fills a result that starts as zeros. FLT_ERR_INPUT means that nothing reaches the MISR.
     */
    flt_status (*run)(flt_trial *trial, const void *context, void *result);
    /* Gets the results in the order of the trials. */
    void (*tally)(void *context, const void *result);
    void *context;
} flt_trial_job;

flt_status flt_trial_runner_run(const flt_trial_runner *runner, const flt_trial_job *job, flt_error *err);

#endif
