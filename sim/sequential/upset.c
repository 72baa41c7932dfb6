/* A machine for each upset, from its cycle until it fails or has the good state again. */
#include "base/random.h"
#include "sim/logic/good.h"
#include "sim/sequential/machine_pool.h"
#include "sim/sequential/outcome.h"

/* Most upsets are settled in a few cycles, and a long window would keep their lanes idle. */
enum { WINDOW = 16 };

/* Keeps the sample apart from random patterns of the same seed. */
enum { SAMPLE_PURPOSE = 0x7570 };

typedef struct {
    flt_machine_pool pool;
    flt_upset_params params;
    uint32_t n_flip_flops;
    uint64_t n_possible, n_to_choose;
    FLT_VEC(flt_machine) fresh;
} campaign;

/* Selection sampling (Knuth's algorithm S), over the upsets in the order of time. It takes each with the chance that
 * keeps all samples of the wanted size equally likely. */
static bool choose(campaign *c, uint64_t index) {
    uint64_t n_left = c->n_possible - index;
    bool chosen =
        c->n_to_choose == n_left || flt_random(c->params.seed, SAMPLE_PURPOSE, index) % n_left < c->n_to_choose;
    c->n_to_choose -= chosen;
    return chosen;
}

/* Lists the upsets of the window by flip-flop. One that hits an X is settled at once. */
static bool list_fresh(campaign *c, uint64_t *cycles_of) {
    const flt_window *window = &c->pool.window;
    const flt_circuit *circuit = c->pool.good.circuit;
    for (uint32_t i = 0; i < window->n_cycles; i++)
        for (uint32_t k = 0; k < c->n_flip_flops; k++)
            cycles_of[k] |= (uint64_t)choose(c, (uint64_t)(window->first_cycle + i) * c->n_flip_flops + k) << i;
    c->fresh.n = 0;
    for (uint32_t k = 0; k < c->n_flip_flops; k++)
        for (; cycles_of[k]; cycles_of[k] &= cycles_of[k] - 1) {
            uint32_t i = flt_lowest_bit(cycles_of[k]), cycle = window->first_cycle + i;
            flt_machine m = {.subject = k, .target = FLT_NONE, .upset_at = cycle, .failed_at = FLT_NONE};
            if (flt_good_value(flt_snapshot_at(window->good, cycle, 0), flt_state_source(circuit, k)) == FLT_X)
                c->params.on_upset(c->params.context, &(flt_upset){k, cycle, FLT_UPSET_UNKNOWN, FLT_NONE});
            else if (!FLT_PUSH(c->fresh, m))
                return false;
        }
    return true;
}

/* Keeps the machines in the order of their flip-flops, so that neighbouring lanes share their waves. */
static bool merge_fresh(campaign *c) {
    flt_machine_pool *pool = &c->pool;
    size_t n_old = pool->machines.n, n_new = c->fresh.n;
    if (!FLT_RESERVE(pool->machines, n_old + n_new)) return false;
    pool->machines.n += n_new;
    for (flt_machine *all = pool->machines.at; n_new;) {
        flt_machine *to = &all[n_old + n_new - 1];
        *to = n_old && all[n_old - 1].subject > c->fresh.at[n_new - 1].subject ? all[--n_old] : c->fresh.at[--n_new];
    }
    return true;
}

static flt_upset judge(const flt_machine *m, const flt_window *window) {
    const flt_circuit *c = window->good->circuit;
    flt_snapshot good = flt_snapshot_after(window->good, flt_window_end(window) - 1);
    flt_upset_signs signs = {.has_failed = m->failed_at != FLT_NONE,
                             .is_open = m->lost_output || m->gained_output,
                             .state_differs = m->n_differences > 0};
    for (uint32_t i = 0; i < m->n_differences; i++)
        signs.state_opposes |= m->differences[i].value != FLT_X &&
                               flt_good_value(good, flt_state_sink(c, m->differences[i].flip_flop)) != FLT_X;
    return (flt_upset){m->subject, m->upset_at, flt_upset_outcome_of(signs), m->failed_at};
}

/* A machine that has failed has no differences either. */
static void report_settled(campaign *c) {
    flt_machine_pool *pool = &c->pool;
    bool is_over = flt_window_end(&pool->window) == pool->good.patterns->n_patterns;
    size_t n_kept = 0;
    for (size_t i = 0; i < pool->machines.n; i++) {
        if (pool->machines.at[i].n_differences && !is_over) {
            pool->machines.at[n_kept++] = pool->machines.at[i];
            continue;
        }
        flt_upset upset = judge(&pool->machines.at[i], &pool->window);
        c->params.on_upset(c->params.context, &upset);
    }
    pool->machines.n = n_kept;
}

flt_status flt_upset_run(const flt_circuit *circuit, const flt_patterns *patterns, const flt_upset_params *params,
                         flt_error *err) {
    FLT_TRY(flt_check_sequence(circuit, patterns, err));
    if (!params || !params->on_upset) return flt_refuse(err, "upsets need a function that takes their results");
    campaign c = {.params = *params, .n_flip_flops = circuit->netlist->n_flip_flops};
    c.n_possible = (uint64_t)c.n_flip_flops * patterns->n_patterns;
    c.n_to_choose = params->n_cases ? FLT_MIN(params->n_cases, c.n_possible) : c.n_possible;
    uint64_t *cycles_of = FLT_NEW(uint64_t, c.n_flip_flops);
    bool ok = flt_machine_pool_init(&c.pool, circuit, patterns, params->n_threads) && cycles_of;
    flt_status status = ok ? FLT_OK : flt_fail_memory(err);
    while (status == FLT_OK && flt_machine_pool_next_window(&c.pool, WINDOW)) {
        ok = list_fresh(&c, cycles_of) && merge_fresh(&c);
        status = ok ? flt_machine_pool_run(&c.pool, params->on_progress, params->context, err) : flt_fail_memory(err);
        if (status == FLT_OK) report_settled(&c);
    }
    free(cycles_of);
    free(c.fresh.at);
    flt_machine_pool_release(&c.pool);
    return status;
}
