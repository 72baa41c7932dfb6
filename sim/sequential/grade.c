/* A machine for each class of faults, from the first cycle until it is detected. */
#include "sim/sequential/grade.h"

#include "model/faults.h"
#include "sim/sequential/engine.h"

/* Most faults that go at all go early, so the windows start short, and double. */
enum { FIRST_WINDOW = 4 };

static int compare_targets(const void *a, const void *b) {
    const flt_machine *left = a, *right = b;
    return (left->target > right->target) - (left->target < right->target);
}

static bool add_machines(flt_engine *e, const flt_circuit *c, const flt_faults *faults) {
    if (!FLT_RESERVE(e->machines, faults->n_classes)) return false;
    for (uint32_t k = 0; k < faults->n_classes; k++)
        e->machines.at[e->machines.n++] = (flt_machine){.subject = k,
                                                        .target = flt_fault_target(c, faults->leader[k]),
                                                        .upset_at = FLT_NONE,
                                                        .failed_at = FLT_NONE};
    if (e->machines.n) qsort(e->machines.at, e->machines.n, sizeof *e->machines.at, compare_targets);
    return true;
}

static void drop_detected(flt_engine *e, flt_faults *faults) {
    size_t n_kept = 0;
    for (size_t i = 0; i < e->machines.n; i++) {
        flt_machine m = e->machines.at[i];
        faults->first[m.subject] = m.failed_at;
        faults->possibly[m.subject] = m.lost_output && m.failed_at == FLT_NONE;
        if (m.failed_at == FLT_NONE) e->machines.at[n_kept++] = m;
    }
    e->machines.n = n_kept;
}

flt_status flt_sequential_grade(const flt_circuit *circuit, const flt_patterns *patterns, flt_faults *faults,
                                flt_fsim_params params, flt_fsim_stats *stats, flt_error *err) {
    if (params.no_drop) return flt_refuse(err, "without scan, a fault is simulated only until it is detected");
    flt_engine e;
    faults->possibly = FLT_NEW(bool, faults->n_classes);
    bool ok = flt_engine_init(&e, circuit, patterns, params.n_threads) && faults->possibly &&
              add_machines(&e, circuit, faults);
    flt_status status = ok ? FLT_OK : flt_fail_memory(err);
    while (status == FLT_OK && e.machines.n && flt_engine_next_window(&e, FLT_MAX(e.good.cycle, FIRST_WINDOW))) {
        status = flt_engine_run(&e, params.on_progress, params.context, err);
        drop_detected(&e, faults);
    }
    if (stats) *stats = (flt_fsim_stats){.n_gate_evals = flt_engine_gate_evals(&e)};
    if (status != FLT_OK) flt_faults_forget(faults);
    flt_engine_release(&e);
    return status;
}
