#include "sim/sequential/machine_pool.h"

#include "base/threads.h"
#include "sim/logic/stepper.h"

/* A window with fewer evaluations than this, even if swept, is not worth waking other threads for. */
enum { MIN_SHARED_WORK = 1 << 17 };

bool flt_machine_pool_init(flt_machine_pool *pool, const flt_circuit *circuit, const flt_patterns *patterns,
                           uint32_t n_threads) {
    *pool = (flt_machine_pool){.n_threads = flt_thread_count(n_threads), .window.good = &pool->good};
    pool->window.strobes = FLT_NEW(uint64_t, circuit->netlist->n_outputs);
    pool->lanes = FLT_NEW(flt_lanes, (size_t)pool->n_threads);
    bool ok = pool->window.strobes && pool->lanes && flt_stretch_init(&pool->good, circuit, patterns) &&
              flt_sweep_init(&pool->sweep, circuit);
    for (int t = 0; ok && t < pool->n_threads; t++)
        ok = flt_lanes_init(&pool->lanes[t], circuit, &pool->sweep, &pool->window);
    return ok;
}

void flt_machine_pool_release(flt_machine_pool *pool) {
    for (int t = 0; pool->lanes && t < pool->n_threads; t++) flt_lanes_release(&pool->lanes[t]);
    for (size_t i = 0; i < pool->lists.n; i++) free(pool->lists.at[i]);
    flt_stretch_release(&pool->good);
    free(pool->lists.at);
    free(pool->lanes);
    flt_sweep_release(&pool->sweep);
    free(pool->window.strobes);
    free(pool->machines.at);
}

bool flt_machine_pool_next_window(flt_machine_pool *pool, uint32_t n_cycles) {
    const flt_circuit *c = pool->good.circuit;
    const flt_patterns *patterns = pool->good.patterns;
    flt_window *window = &pool->window;
    uint32_t first = flt_window_end(window);
    if (first == flt_stretch_end(&pool->good) && !flt_stretch_next(&pool->good)) return false;
    window->first_cycle = first;
    n_cycles = FLT_MIN(n_cycles, 64 - first % 64); /* It keeps to one word of the patterns, and so to the stretch. */
    window->n_cycles = FLT_MIN(n_cycles, patterns->n_patterns - first);
    for (uint32_t i = 0; i < c->netlist->n_outputs; i++)
        window->strobes[i] = flt_patterns_strobes(patterns, i, first / 64) >> first % 64;
    return true;
}

flt_status flt_machine_pool_run(flt_machine_pool *pool, flt_progress_fn *on_progress, void *context, flt_error *err) {
    if (on_progress && !on_progress(context, pool->window.first_cycle, pool->good.patterns->n_patterns))
        return flt_fail_cancelled(err);
    /* Halves are more work, which only idle threads make up for. */
    size_t n_values = pool->window.n_cycles * flt_values_a_cycle(pool->good.circuit);
    bool halves = pool->machines.n <= (size_t)pool->n_threads * FLT_HALF_LANES && n_values > MIN_SHARED_WORK / 2;
    size_t n_lanes = halves ? FLT_HALF_LANES : FLT_N_LANES;
    size_t n_old = pool->lists.n, n_groups = (pool->machines.n + n_lanes - 1) / n_lanes;
    if (!FLT_RESERVE(pool->lists, n_old + n_groups)) return flt_fail_memory(err);
    bool shares = n_groups > 1 && n_groups * n_values > MIN_SHARED_WORK;
#pragma omp parallel for schedule(dynamic) num_threads(pool->n_threads) if (shares)
    for (size_t group = 0; group < n_groups; group++) {
        size_t first = group * n_lanes;
        pool->lists.at[n_old + group] = flt_lanes_run(&pool->lanes[omp_get_thread_num()], pool->machines.at + first,
                                                      (uint32_t)FLT_MIN(pool->machines.n - first, n_lanes));
    }
    bool ok = true;
    for (size_t i = 0; i < n_old; i++) free(pool->lists.at[i]);
    for (size_t i = 0; i < n_groups; i++) {
        pool->lists.at[i] = pool->lists.at[n_old + i];
        ok &= pool->lists.at[i] != NULL;
    }
    pool->lists.n = n_groups;
    return ok ? FLT_OK : flt_fail_memory(err);
}

uint64_t flt_machine_pool_gate_evals(const flt_machine_pool *pool) {
    uint64_t n = 0;
    for (int t = 0; pool->lanes && t < pool->n_threads; t++) n += pool->lanes[t].n_gate_evals;
    return n;
}
