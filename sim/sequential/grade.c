/* A machine for each class of faults, from the first cycle until it is detected. It takes a lane only in the windows in
 * which its state differs or its fault may show. */
#include "sim/sequential/grade.h"

#include "model/faults.h"
#include "sim/sequential/activity.h"
#include "sim/sequential/engine.h"

/* Most faults that go at all go early, so the windows start short, and double. In a long one, few would sleep. */
enum { FIRST_WINDOW = 4, LONGEST_WINDOW = 32 };

typedef struct {
    const flt_circuit *circuit;
    flt_faults *faults;
    flt_engine engine;
    flt_machine *live; /* ascending by target */
    bool *is_awake;
    uint32_t n_live;
    flt_activity *activity; /* [n_nodes] */
} grader;

static int compare_targets(const void *a, const void *b) {
    const flt_machine *left = a, *right = b;
    return (left->target > right->target) - (left->target < right->target);
}

static bool add_machines(grader *g) {
    flt_faults *faults = g->faults;
    g->live = FLT_NEW(flt_machine, faults->n_classes);
    g->is_awake = FLT_NEW(bool, faults->n_classes);
    g->activity = FLT_NEW(flt_activity, g->circuit->n_nodes);
    faults->possibly = FLT_NEW(bool, faults->n_classes);
    if (!g->live || !g->is_awake || !g->activity || !faults->possibly) return false;
    for (uint32_t k = 0; k < faults->n_classes; k++)
        g->live[g->n_live++] = (flt_machine){.subject = k,
                                             .target = flt_fault_target(g->circuit, faults->leader[k]),
                                             .upset_at = FLT_NONE,
                                             .failed_at = FLT_NONE};
    qsort(g->live, g->n_live, sizeof *g->live, compare_targets);
    return FLT_RESERVE(g->engine.machines, g->n_live);
}

/* Hands the engine the machines that need the window. */
static void wake(grader *g) {
    const flt_circuit *c = g->circuit;
    flt_engine *e = &g->engine;
    size_t n_steps = (size_t)e->window.n_cycles * flt_step_count(&c->netlist->test_access.procedure);
    for (uint32_t i = 0; i < g->n_live; i++) g->is_awake[i] = g->live[i].n_differences > 0;
    for (size_t first = 0; first < n_steps; first += 64) {
        flt_activity_find(g->activity, c, e->window.values + first * c->n_nodes, FLT_MIN(n_steps - first, 64));
        for (uint32_t i = 0; i < g->n_live; i++) g->is_awake[i] |= flt_activity_has(g->activity, c, g->live[i].target);
    }
    e->machines.n = 0;
    for (uint32_t i = 0; i < g->n_live; i++)
        if (g->is_awake[i]) e->machines.at[e->machines.n++] = g->live[i];
}

static void drop_detected(grader *g) {
    uint32_t n_kept = 0;
    for (uint32_t i = 0, n_awake = 0; i < g->n_live; i++) {
        flt_machine m = g->is_awake[i] ? g->engine.machines.at[n_awake++] : g->live[i];
        g->faults->first[m.subject] = m.failed_at;
        g->faults->possibly[m.subject] = m.lost_output && m.failed_at == FLT_NONE;
        if (m.failed_at == FLT_NONE) g->live[n_kept++] = m;
    }
    g->n_live = n_kept;
}

static uint32_t window_after(uint32_t n_cycles) {
    return n_cycles < FIRST_WINDOW ? FIRST_WINDOW : FLT_MIN(n_cycles, LONGEST_WINDOW);
}

flt_status flt_sequential_grade(const flt_circuit *circuit, const flt_patterns *patterns, flt_faults *faults,
                                flt_fsim_params params, flt_fsim_stats *stats, flt_error *err) {
    if (params.no_drop) return flt_refuse(err, "without scan, a fault is simulated only until it is detected");
    grader g = {.circuit = circuit, .faults = faults};
    bool ok = flt_engine_init(&g.engine, circuit, patterns, params.n_threads) && add_machines(&g);
    flt_status status = ok ? FLT_OK : flt_fail_memory(err);
    while (status == FLT_OK && g.n_live && flt_engine_next_window(&g.engine, window_after(g.engine.good.cycle))) {
        wake(&g);
        status = flt_engine_run(&g.engine, params.on_progress, params.context, err);
        drop_detected(&g);
    }
    if (stats) *stats = (flt_fsim_stats){.n_gate_evals = flt_engine_gate_evals(&g.engine)};
    if (status != FLT_OK) flt_faults_forget(faults);
    flt_engine_release(&g.engine);
    free(g.live);
    free(g.is_awake);
    free(g.activity);
    return status;
}
