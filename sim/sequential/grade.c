/* A machine for each class of faults that may ever reach an output, from the first cycle until it is detected. It takes
 * a lane only in the windows in which its state differs or its fault may act. */
#include "sim/sequential/grade.h"

#include "model/faults.h"
#include "sim/sequential/activity.h"
#include "sim/sequential/machine_pool.h"

/* Most faults that go at all go early, so the windows start short, and double. In a long one, few would sleep. */
enum { FIRST_WINDOW = 4, LONGEST_WINDOW = 32 };

typedef struct {
    uint32_t class_index, target;
} live_fault;

typedef struct {
    const flt_circuit *circuit;
    flt_faults *faults;
    flt_machine_pool pool;
    flt_activity activity;
    live_fault *live; /* in the order of the sweep */
    uint32_t n_live;
} grader;

static uint32_t target_of(const grader *g, uint32_t class_index) {
    return flt_fault_target(g->circuit, g->faults->leader[class_index]);
}

/* A counting sort of those that the look ahead has left. */
static bool list_live(grader *g) {
    uint32_t *next = FLT_NEW(uint32_t, g->circuit->n_nodes + 1);
    if (!next) return false;
    const uint32_t *position = g->pool.sweep.position;
    for (uint32_t k = 0; k < g->faults->n_classes; k++) {
        uint32_t target = target_of(g, k);
        g->faults->first[k] = FLT_NONE;
        next[position[flt_line_node(target / 2)] + 1] += g->activity.lanes_of[target] != 0;
    }
    for (uint32_t i = 0; i < g->circuit->n_nodes; i++) next[i + 1] += next[i];
    g->n_live = next[g->circuit->n_nodes];
    g->live = FLT_NEW(live_fault, g->n_live);
    for (uint32_t k = 0; g->live && k < g->faults->n_classes; k++) {
        uint32_t target = target_of(g, k);
        if (g->activity.lanes_of[target])
            g->live[next[position[flt_line_node(target / 2)]]++] = (live_fault){k, target};
    }
    free(next);
    return g->live && FLT_RESERVE(g->pool.machines, g->n_live);
}

static flt_status prepare(grader *g, const flt_patterns *patterns, const flt_fsim_params *params, flt_error *err) {
    g->faults->possibly = FLT_NEW(bool, g->faults->n_classes);
    if (!g->faults->possibly || !flt_machine_pool_init(&g->pool, g->circuit, patterns, params->n_threads) ||
        !flt_activity_init(&g->activity, g->circuit))
        return flt_fail_memory(err);
    FLT_TRY(flt_activity_look_ahead(&g->activity, &g->pool.good, params->on_progress, params->context, err));
    return list_live(g) ? FLT_OK : flt_fail_memory(err);
}

/* The pool holds the machines whose state differs. This merges in, from the end, those whose fault may act. */
static void wake(grader *g) {
    flt_machine_pool *pool = &g->pool;
    if (pool->window.first_cycle == pool->good.first_cycle) flt_activity_find_segments(&g->activity, &pool->good);
    uint32_t first = flt_stretch_lane(&pool->good, pool->window.first_cycle);
    uint32_t last = flt_stretch_lane(&pool->good, flt_window_end(&pool->window) - 1);
    uint64_t segments = flt_prefix_word(last + 1, 0) & ~flt_prefix_word(first, 0);
    flt_machine *all = pool->machines.at, *end = all + g->n_live, *woken = end;
    size_t n_old = pool->machines.n;
    for (uint32_t i = g->n_live; i-- > 0;) {
        const live_fault *f = &g->live[i];
        if (n_old && all[n_old - 1].subject == f->class_index)
            *--woken = all[--n_old];
        else if (g->activity.lanes_of[f->target] & segments)
            *--woken = (flt_machine){
                .subject = f->class_index, .target = f->target, .upset_at = FLT_NONE, .failed_at = FLT_NONE};
    }
    pool->machines.n = (size_t)(end - woken);
    memmove(all, woken, pool->machines.n * sizeof *all);
}

static void drop_detected(grader *g) {
    flt_machine_pool *pool = &g->pool;
    flt_faults *faults = g->faults;
    size_t n_kept = 0;
    for (const flt_machine *m = pool->machines.at; m < pool->machines.at + pool->machines.n; m++) {
        faults->first[m->subject] = m->failed_at;
        faults->possibly[m->subject] = (faults->possibly[m->subject] || m->lost_output) && m->failed_at == FLT_NONE;
        if (m->n_differences) pool->machines.at[n_kept++] = *m;
    }
    pool->machines.n = n_kept;
    uint32_t n_live = 0;
    for (uint32_t i = 0; i < g->n_live; i++)
        if (faults->first[g->live[i].class_index] == FLT_NONE) g->live[n_live++] = g->live[i];
    g->n_live = n_live;
}

static uint32_t window_after(const flt_window *window) {
    uint32_t n_cycles = flt_window_end(window);
    return n_cycles < FIRST_WINDOW ? FIRST_WINDOW : FLT_MIN(n_cycles, LONGEST_WINDOW);
}

flt_status flt_sequential_grade(const flt_circuit *circuit, const flt_patterns *patterns, flt_faults *faults,
                                flt_fsim_params params, flt_fsim_stats *stats, flt_error *err) {
    if (params.no_drop) return flt_refuse(err, "without scan, a fault is simulated only until it is detected");
    grader g = {.circuit = circuit, .faults = faults};
    flt_status status = prepare(&g, patterns, &params, err);
    while (status == FLT_OK && g.n_live && flt_machine_pool_next_window(&g.pool, window_after(&g.pool.window))) {
        wake(&g);
        status = flt_machine_pool_run(&g.pool, params.on_progress, params.context, err);
        drop_detected(&g);
    }
    if (stats) *stats = (flt_fsim_stats){.n_gate_evals = flt_machine_pool_gate_evals(&g.pool)};
    if (status != FLT_OK) flt_faults_forget(faults);
    flt_machine_pool_release(&g.pool);
    flt_activity_release(&g.activity);
    free(g.live);
    return status;
}
