#include "sim/bist/rollback/rig.h"

#include "core/random.h"
#include "core/threads.h"
#include "sim/bist/column.h"
#include "sim/scan/inject.h"

#include <inttypes.h>

enum { BATCH_TRIALS = 512 };

static flt_status check_hardware(const flt_rollback_rig *rig, flt_error *err) {
    const flt_stumps *s = rig->stumps;
    const flt_rollback_plan *plan = &rig->plan;
    uint64_t n_patterns = (uint64_t)plan->n_sessions * flt_session_patterns(plan);
    if (s->n_patterns != n_patterns || s->n_shifts != plan->chain_length || s->misr.width != plan->misr_width)
        return flt_refuse(err,
                          "the plan needs hardware with %" PRIu64 " patterns, %" PRIu32
                          " shifts each and a MISR of %" PRIu32 " stages",
                          n_patterns, plan->chain_length, plan->misr_width);
    if ((size_t)rig->params.site > FLT_TRANSIENT_CELL) return flt_refuse(err, "unknown site of transients");
    return FLT_OK;
}

static flt_status check_known(const flt_rollback_rig *rig, flt_error *err) {
    if (!rig->tester->shape.ternary) return FLT_OK;
    flt_stumps_run_params params = {.n_threads = rig->params.n_threads};
    flt_stumps_result *golden = NULL;
    FLT_TRY(flt_stumps_run(rig->stumps, rig->tester->circuit, &params, &golden, err));
    flt_stumps_unknown x = {0};
    flt_status status = FLT_OK;
    if (flt_stumps_result_get_unknown(golden, 0, &x)) {
        const char *cell = flt_column_name(rig->stumps->netlist, x.column);
        status = flt_refuse(err,
                            "an X from net '%s' reaches the MISR through '%s' in pattern %" PRIu32
                            ", so there is no signature to compare",
                            x.source ? x.source : cell, cell, x.first_pattern);
    }
    flt_stumps_result_free(golden);
    return status;
}

static bool list_sites(flt_rollback_rig *rig) {
    const flt_stumps *s = rig->stumps;
    for (flt_net net = 0; rig->params.site != FLT_TRANSIENT_CELL && net < s->netlist->n_nets; net++)
        if (flt_site_exists(s->netlist, net) && !FLT_PUSH(rig->nets, net)) return false;
    for (uint32_t chain = 0; rig->params.site != FLT_TRANSIENT_NET && chain < s->n_chains; chain++)
        rig->n_cells += s->chains[chain].length;
    return true;
}

static bool make_chips(flt_rollback_rig *rig) {
    const flt_rollback_params *p = &rig->params;
    rig->n_threads = flt_thread_count(p->n_threads);
    rig->chips = FLT_NEW(flt_chip, (size_t)rig->n_threads);
    bool ok = rig->chips;
    for (int i = 0; ok && i < rig->n_threads; i++)
        ok = flt_chip_init(&rig->chips[i], rig->tester, rig->stumps, rig->defects, rig->n_defects, p->defect_seed);
    return ok;
}

flt_status flt_rollback_rig_init(flt_rollback_rig *rig, const flt_circuit *circuit, const flt_stumps *stumps,
                                 const flt_rollback_plan *plan, const flt_rollback_params *params, flt_error *err) {
    *rig = (flt_rollback_rig){.stumps = stumps};
    if (params) rig->params = *params;
    if (!rig->params.n_trials) rig->params.n_trials = FLT_DEFAULT_TRIALS;
    FLT_TRY(flt_rollback_take_plan(&rig->plan, plan, err));
    FLT_TRY(check_hardware(rig, err));
    rig->course = (flt_course){stumps->misr, flt_session_shifts(&rig->plan), rig->plan.parity_window};
    FLT_TRY(flt_self_test_defects(stumps->scan, rig->params.defects, rig->params.n_defects, &rig->defects,
                                  &rig->n_defects, err));
    FLT_TRY(flt_tester_new_bare(circuit, &stumps->patterns, stumps->scan, &rig->tester, err));
    FLT_TRY(check_known(rig, err));
    if (!flt_tester_good(rig->tester, false)) return flt_tester_fail_memory(rig->tester, err);
    return list_sites(rig) && make_chips(rig) ? FLT_OK : flt_fail_memory(err);
}

void flt_rollback_rig_release(flt_rollback_rig *rig) {
    for (int i = 0; rig->chips && i < rig->n_threads; i++) flt_chip_release(&rig->chips[i]);
    free(rig->chips);
    free(rig->nets.at);
    free(rig->defects);
    flt_tester_free(rig->tester);
}

static flt_status run_batch(const flt_rollback_rig *rig, const flt_study *study, uint32_t first, uint32_t n,
                            char *results) {
    memset(results, 0, n * study->result_size);
    flt_status worst = FLT_OK;
#pragma omp parallel for num_threads(rig->n_threads) schedule(dynamic, 8) reduction(max : worst)
    for (uint32_t i = 0; i < n; i++) {
        flt_trial trial = {.rig = rig,
                           .chip = &rig->chips[omp_get_thread_num()],
                           .seed = flt_random(rig->params.seed, study->purpose, first + i)};
        if (worst == FLT_OK) worst = study->run(&trial, study->context, results + i * study->result_size);
    }
    for (uint32_t i = 0; worst == FLT_OK && i < n; i++) study->tally(study->context, results + i * study->result_size);
    return worst;
}

flt_status flt_rollback_rig_run(const flt_rollback_rig *rig, const flt_study *study, flt_error *err) {
    const flt_rollback_params *p = &rig->params;
    char *results = flt_array_new(BATCH_TRIALS, study->result_size);
    flt_status status = results ? FLT_OK : FLT_ERR_MEMORY;
    for (uint32_t done = 0; status == FLT_OK && done < p->n_trials;) {
        uint32_t n = FLT_MIN(p->n_trials - done, BATCH_TRIALS);
        status = run_batch(rig, study, done, n, results);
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
