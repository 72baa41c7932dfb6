#include "bist/rollback/trial_runner.h"

#include "base/random.h"
#include "base/threads.h"
#include "bist/column.h"
#include "sim/tester/inject.h"

#include <inttypes.h>

enum { BATCH_TRIALS = 512 };

static flt_status check_hardware(const flt_trial_runner *runner, flt_error *err) {
    const flt_stumps *s = runner->stumps;
    const flt_rollback_plan *plan = &runner->plan;
    uint64_t n_patterns = (uint64_t)plan->n_sessions * flt_session_patterns(plan);
    if (s->n_patterns != n_patterns || s->n_shifts != plan->chain_length || s->misr.width != plan->misr_width)
        return flt_refuse(err,
                          "the plan needs hardware with %" PRIu64 " patterns, %" PRIu32
                          " shifts each and a MISR of %" PRIu32 " stages",
                          n_patterns, plan->chain_length, plan->misr_width);
    if ((size_t)runner->params.site > FLT_TRANSIENT_CELL) return flt_refuse(err, "unknown site of transients");
    return FLT_OK;
}

static flt_status check_known(const flt_trial_runner *runner, flt_error *err) {
    if (!runner->tester->shape.ternary) return FLT_OK;
    flt_stumps_run_params params = {.n_threads = runner->params.n_threads};
    flt_stumps_result *golden = NULL;
    FLT_TRY(flt_stumps_run(runner->stumps, runner->tester->circuit, &params, &golden, err));
    flt_stumps_unknown x = {0};
    flt_status status = FLT_OK;
    if (flt_stumps_result_get_unknown(golden, 0, &x)) {
        const char *cell = flt_column_name(runner->stumps->netlist, x.column);
        status = flt_refuse(err,
                            "an X from net '%s' reaches the MISR through '%s' in pattern %" PRIu32
                            ", so there is no signature to compare",
                            x.source ? x.source : cell, cell, x.first_pattern);
    }
    flt_stumps_result_free(golden);
    return status;
}

static bool list_sites(flt_trial_runner *runner) {
    const flt_stumps *s = runner->stumps;
    for (flt_net net = 0; runner->params.site != FLT_TRANSIENT_CELL && net < s->netlist->n_nets; net++)
        if (flt_site_exists(s->netlist, net) && !FLT_PUSH(runner->nets, net)) return false;
    for (uint32_t chain = 0; runner->params.site != FLT_TRANSIENT_NET && chain < s->n_chains; chain++)
        runner->n_cells += s->chains[chain].length;
    return true;
}

static bool make_duts(flt_trial_runner *runner) {
    const flt_rollback_params *p = &runner->params;
    runner->n_threads = flt_thread_count(p->n_threads);
    runner->duts = FLT_NEW(flt_rollback_die, (size_t)runner->n_threads);
    bool ok = runner->duts;
    for (int i = 0; ok && i < runner->n_threads; i++)
        ok = flt_rollback_die_init(&runner->duts[i], runner->tester, runner->stumps, runner->defects, runner->n_defects,
                                   p->defect_seed);
    return ok;
}

flt_status flt_trial_runner_init(flt_trial_runner *runner, const flt_circuit *circuit, const flt_stumps *stumps,
                                 const flt_rollback_plan *plan, const flt_rollback_params *params, flt_error *err) {
    *runner = (flt_trial_runner){.stumps = stumps};
    if (params) runner->params = *params;
    if (!runner->params.n_trials) runner->params.n_trials = FLT_DEFAULT_TRIALS;
    FLT_TRY(flt_rollback_take_plan(&runner->plan, plan, err));
    FLT_TRY(check_hardware(runner, err));
    runner->timing = (flt_session_timing){stumps->misr, flt_session_shifts(&runner->plan), runner->plan.parity_window};
    FLT_TRY(flt_self_test_defects(stumps->scan, runner->params.defects, runner->params.n_defects, &runner->defects,
                                  &runner->n_defects, err));
    FLT_TRY(flt_tester_new_bare(circuit, &stumps->patterns, stumps->scan, &runner->tester, err));
    FLT_TRY(check_known(runner, err));
    if (!flt_tester_good(runner->tester, false)) return flt_tester_fail_memory(runner->tester, err);
    return list_sites(runner) && make_duts(runner) ? FLT_OK : flt_fail_memory(err);
}

void flt_trial_runner_release(flt_trial_runner *runner) {
    for (int i = 0; runner->duts && i < runner->n_threads; i++) flt_rollback_die_release(&runner->duts[i]);
    free(runner->duts);
    free(runner->nets.at);
    free(runner->defects);
    flt_tester_free(runner->tester);
}

static flt_status run_batch(const flt_trial_runner *runner, const flt_trial_job *job, uint32_t first, uint32_t n,
                            char *results) {
    memset(results, 0, n * job->result_size);
    flt_status worst = FLT_OK;
#pragma omp parallel for num_threads(runner->n_threads) schedule(dynamic, 8) reduction(max : worst)
    for (uint32_t i = 0; i < n; i++) {
        flt_trial trial = {.runner = runner,
                           .dut = &runner->duts[omp_get_thread_num()],
                           .seed = flt_random(runner->params.seed, job->purpose, first + i)};
        if (worst == FLT_OK) worst = job->run(&trial, job->context, results + i * job->result_size);
    }
    for (uint32_t i = 0; worst == FLT_OK && i < n; i++) job->tally(job->context, results + i * job->result_size);
    return worst;
}

flt_status flt_trial_runner_run(const flt_trial_runner *runner, const flt_trial_job *job, flt_error *err) {
    const flt_rollback_params *p = &runner->params;
    char *results = flt_array_new(BATCH_TRIALS, job->result_size);
    flt_status status = results ? FLT_OK : FLT_ERR_MEMORY;
    for (uint32_t done = 0; status == FLT_OK && done < p->n_trials;) {
        uint32_t n = FLT_MIN(p->n_trials - done, BATCH_TRIALS);
        status = run_batch(runner, job, done, n, results);
        done += n;
        if (status == FLT_OK && p->on_progress && !p->on_progress(p->context, done, p->n_trials))
            status = FLT_ERR_CANCELLED;
    }
    free(results);
    if (status == FLT_ERR_INPUT)
        return flt_fail(err, status, FLT_NOWHERE, "hardly any transient reaches the MISR; are all responses masked?");
    if (status == FLT_ERR_CANCELLED) return flt_fail_cancelled(err);
    return status == FLT_OK ? FLT_OK : flt_fail_memory(err);
}
