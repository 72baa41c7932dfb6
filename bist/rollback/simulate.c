/* Simulates the test flow with rollback, one die in each trial.
 *
 * A rollback restores the PRPG and loads the session's first pattern again, so every run has the same patterns. It
 * restores the MISR too, with whatever error the session began with. */
#include "bist/rollback/transient.h"

#include "base/wilson.h"
#include <math.h>

enum { MAX_RUN_TRANSIENTS = 1000, PURPOSE = 0x524f4c4c };
static const double Z_99 = 2.5758293035489;

typedef struct {
    uint64_t n_runs, n_rollbacks, n_transients;
    bool passed, stranded;
} outcome;

typedef struct {
    const flt_trial_runner *runner;
    flt_misr_trace *defect_traces; /* [n_sessions], or NULL */
    flt_rollback_stats stats;
    double squares; /* the sum of the squared deviations from stats.ms */
} flow;

typedef FLT_VEC(flt_transient) flip_list;

static int by_pattern(const void *a, const void *b) {
    uint32_t first = ((const flt_transient *)a)->pattern;
    uint32_t second = ((const flt_transient *)b)->pattern;
    return (first > second) - (first < second);
}

static flt_status draw_flips(flt_trial *trial, uint32_t session, flip_list *flips, outcome *out) {
    uint32_t n = flt_draw_count(trial);
    out->n_transients += n;
    while (n--) {
        flt_hit hit;
        if (trial->runner->params.reaching_only)
            FLT_TRY(flt_draw_hit(trial, session, &hit));
        else if (!flt_draw_flip(trial, session, &hit.flip))
            continue;
        if (!FLT_PUSH(*flips, hit.flip)) return FLT_ERR_MEMORY;
    }
    return FLT_OK;
}

/* Feeds the flips of a session to the trace, and leaves those of the next in the list. */
static bool feed_flips(flt_trial *trial, uint32_t session, flip_list *flips, flt_misr_trace *trace) {
    if (!flips->n) return true;
    qsort(flips->at, flips->n, sizeof *flips->at, by_pattern);
    uint32_t n_patterns = flt_session_patterns(&trial->runner->plan);
    size_t done = 0;
    while (done < flips->n && flips->at[done].pattern / n_patterns == session) {
        const flt_transient *first = &flips->at[done];
        size_t n = 1;
        while (done + n < flips->n && first[n].pattern == first->pattern) n++;
        if (!flt_rollback_die_flip(trial->dut, first, n)) return false;
        flt_rollback_die_feed(trial->dut, first->pattern % n_patterns, &trial->runner->timing, trace);
        done += n;
    }
    flips->n -= done;
    memmove(flips->at, flips->at + done, flips->n * sizeof *flips->at);
    return true;
}

/* Finishes a trace, adds the defects to it, and makes the session's check. */
static bool passes(const flow *f, uint32_t session, flt_misr_trace *trace) {
    const flt_rollback_plan *plan = &f->runner->plan;
    flt_misr_trace_finish(trace, &f->runner->timing);
    if (f->defect_traces) {
        trace->error ^= f->defect_traces[session].error;
        trace->parities ^= f->defect_traces[session].parities;
    }
    return !flt_misr_trace_shows(trace, session + 1 < plan->n_sessions ? plan->parity_window : 0);
}

static flt_status run_sessions(flt_trial *trial, const flow *f, flip_list *flips, outcome *out) {
    const flt_rollback_plan *plan = &f->runner->plan;
    uint64_t backup = 0;
    for (uint32_t session = 0, n_failed = 0; session < plan->n_sessions;) {
        flt_misr_trace trace = {.error = backup};
        FLT_TRY(draw_flips(trial, session, flips, out));
        if (!feed_flips(trial, session, flips, &trace)) return FLT_ERR_MEMORY;
        out->n_runs++;
        if (passes(f, session, &trace)) {
            backup = trace.error;
            n_failed = 0;
            session++;
        } else if (++n_failed < plan->max_runs) {
            out->n_rollbacks++;
            flips->n = 0;
        } else {
            out->stranded = backup != 0;
            return FLT_OK;
        }
    }
    out->passed = true;
    return FLT_OK;
}

static flt_status test_dut(flt_trial *trial, const void *context, void *result) {
    flip_list flips = {0};
    flt_status status = run_sessions(trial, context, &flips, result);
    free(flips.at);
    return status;
}

static void tally(void *context, const void *result) {
    flow *f = context;
    const outcome *out = result;
    const flt_rollback_plan *plan = &f->runner->plan;
    flt_rollback_stats *stats = &f->stats;
    stats->n_trials++;
    stats->n_passed += out->passed;
    stats->n_stranded += out->stranded;
    stats->n_transients += out->n_transients;
    stats->n_rollbacks += out->n_rollbacks;
    uint64_t n_cycles = out->n_runs * flt_session_cycles(plan) + (1 + out->n_rollbacks) * plan->chain_length;
    double ms = flt_cycles_ms(plan, (double)n_cycles);
    double deviation = ms - stats->ms;
    stats->ms += deviation / stats->n_trials;
    f->squares += deviation * (ms - stats->ms);
}

/* The normal interval for the time, and Wilson's for the yield. */
static void set_intervals(flow *f) {
    flt_rollback_stats *stats = &f->stats;
    double n = stats->n_trials;
    double margin = Z_99 * sqrt(f->squares / (n * fmax(n - 1, 1)));
    stats->ms_low = fmax(stats->ms - margin, 0);
    stats->ms_high = stats->ms + margin;

    stats->yield = 100.0 * stats->n_passed / n;
    flt_wilson_interval(stats->n_passed, stats->n_trials, Z_99, &stats->yield_low, &stats->yield_high);
}

static bool follow_defects(flow *f) {
    const flt_trial_runner *runner = f->runner;
    f->defect_traces = FLT_NEW(flt_misr_trace, runner->plan.n_sessions);
    if (!f->defect_traces || !flt_rollback_die_trace_defects(runner->duts, &runner->timing, f->defect_traces))
        return false;
    flt_misr_trace trace = {0};
    for (uint32_t session = 0; session < runner->plan.n_sessions && f->stats.reject_session == FLT_NONE; session++) {
        trace = (flt_misr_trace){.error = trace.error};
        if (!passes(f, session, &trace)) f->stats.reject_session = session;
        if ((trace.error || f->stats.reject_session == session) && f->stats.defect_session == FLT_NONE)
            f->stats.defect_session = session;
    }
    return true;
}

static flt_status simulate(flow *f, flt_error *err) {
    double exposure = flt_run_exposure(&f->runner->plan);
    if (exposure > MAX_RUN_TRANSIENTS)
        return flt_refuse(
            err,
            "a run would meet %.3g transients, and at most %d are simulated; use more sessions or a lower "
            "rate",
            exposure, MAX_RUN_TRANSIENTS);
    if (f->runner->n_defects && !follow_defects(f)) return flt_fail_memory(err);
    FLT_TRY(flt_trial_runner_run(f->runner, &(flt_trial_job){PURPOSE, sizeof(outcome), test_dut, tally, f}, err));
    set_intervals(f);
    return FLT_OK;
}

flt_status flt_rollback_simulate(const flt_circuit *circuit, const flt_stumps *stumps, const flt_rollback_plan *plan,
                                 const flt_rollback_params *params, flt_rollback_stats *stats, flt_error *err) {
    flt_trial_runner runner;
    flow f = {.runner = &runner, .stats = {.defect_session = FLT_NONE, .reject_session = FLT_NONE}};
    flt_status status = flt_trial_runner_init(&runner, circuit, stumps, plan, params, err);
    if (status == FLT_OK) status = simulate(&f, err);
    if (status == FLT_OK && stats) *stats = f.stats;
    free(f.defect_traces);
    flt_trial_runner_release(&runner);
    return status;
}
