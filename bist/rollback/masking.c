/* Section 6 of the paper that faultline/rollback.h cites: how long the MISR's parity hides a single error. */
#include "bist/rollback/transient.h"

enum { USUAL_WINDOWS = 8, N_FOLLOWED = 10, MAX_FOLLOWED_CLOCKS = 1 << 20, PURPOSE = 0x4d41534b };

typedef struct {
    flt_hit hit;
    uint32_t latency[FLT_MAX_PARITY_WINDOW]; /* [L - 1]; FLT_NONE for never */
} experiment;

typedef struct {
    const flt_trial_runner *runner;
    flt_session_timing timing;
    flt_masking_stats stats;
} series;

static flt_status run_experiment(flt_trial *trial, const void *context, void *result) {
    const flt_session_timing *timing = &((const series *)context)->timing;
    experiment *e = result;
    FLT_TRY(flt_draw_hit(trial, 0, &e->hit));
    flt_misr_trace trace = {0};
    flt_rollback_die_feed(trial->dut, e->hit.flip.pattern, timing, &trace);

    /* A parity window sees all that a shorter one does, so the windows that have not yet seen the error are the
     * shortest. */
    uint32_t n_blind = timing->window;
    for (uint32_t session = 0; n_blind && session < trial->runner->plan.n_sessions; session++) {
        flt_misr_trace_finish(&trace, timing);
        while (n_blind && flt_misr_trace_shows(&trace, n_blind)) e->latency[--n_blind] = session;
        trace = (flt_misr_trace){.error = trace.error};
    }
    while (n_blind) e->latency[--n_blind] = FLT_NONE;
    return FLT_OK;
}

/* Only runs with a wrong parity at both ends count, as the length of any other is unknown. */
static void count_aliasing_runs(const flt_stumps *s, const flt_hit *hit, uint64_t *run_lengths) {
    uint64_t n_clocks = FLT_MIN((uint64_t)(s->n_patterns - 1 - hit->flip.pattern) * s->n_shifts, MAX_FOLLOWED_CLOCKS);
    uint64_t error = hit->error;
    uint64_t last_seen = 0;
    for (uint64_t clock = 1; clock <= n_clocks; clock++) {
        error = flt_ring_step(s->misr, error);
        if (!flt_parity(error)) continue;
        uint64_t length = clock - last_seen - 1;
        if (last_seen && length) run_lengths[FLT_MIN(length, FLT_N_RUN_LENGTHS) - 1]++;
        last_seen = clock;
    }
}

static void tally(void *context, const void *result) {
    series *all = context;
    const experiment *e = result;
    flt_masking_stats *stats = &all->stats;
    if (stats->n_errors++ < N_FOLLOWED) count_aliasing_runs(all->runner->stumps, &e->hit, stats->run_lengths);
    stats->n_drawn += e->hit.n_drawn;
    for (uint32_t i = 0; i < stats->n_windows; i++) {
        if (e->latency[i] == FLT_NONE)
            stats->n_never[i]++;
        else
            stats->latencies[i][FLT_MIN(e->latency[i], FLT_N_LATENCIES - 1)]++;
    }
}

flt_status flt_rollback_masking(const flt_circuit *circuit, const flt_stumps *stumps, const flt_rollback_plan *plan,
                                const flt_rollback_params *params, flt_masking_stats *stats, flt_error *err) {
    flt_rollback_params sound = params ? *params : (flt_rollback_params){0};
    sound.n_defects = 0;
    flt_trial_runner runner;
    flt_status status = flt_trial_runner_init(&runner, circuit, stumps, plan, &sound, err);
    series all = {.runner = &runner, .timing = runner.timing};
    if (status == FLT_OK) {
        all.timing.window = FLT_MAX(runner.plan.parity_window, FLT_MIN(flt_widest_window(&runner.plan), USUAL_WINDOWS));
        all.stats.n_windows = all.timing.window;
        status = flt_trial_runner_run(&runner,
                                      &(flt_trial_job){PURPOSE, sizeof(experiment), run_experiment, tally, &all}, err);
    }
    if (status == FLT_OK && stats) *stats = all.stats;
    flt_trial_runner_release(&runner);
    return status;
}
