/* The analytic model of test time and yield: section 4 of the paper that faultline/rollback.h cites, and what a parity
 * window adds to it. */
#include "bist/rollback/model.h"

#include <inttypes.h>
#include <math.h>

/* Within these bounds, no time overflows or underflows. */
static const double MIN_MHZ = 1e-6, MAX_MHZ = 1e6;

flt_status flt_rollback_take_plan(flt_rollback_plan *plan, const flt_rollback_plan *theirs, flt_error *err) {
    *plan = theirs ? *theirs : (flt_rollback_plan){0};
    if (!plan->chain_length || !plan->misr_width || !plan->prpg_width)
        return flt_refuse(err, "rollback needs the length of the chains, and the widths of the PRPG and the MISR");
    if (!plan->n_sessions || plan->n_sessions > plan->n_patterns)
        return flt_refuse(err, "cannot cut %" PRIu32 " patterns into %" PRIu32 " sessions: each needs a pattern",
                          plan->n_patterns, plan->n_sessions);
    if (!plan->max_runs || plan->max_runs > FLT_MAX_SESSION_RUNS)
        return flt_refuse(err, "a session can have 1 to %d runs, not %" PRIu32, FLT_MAX_SESSION_RUNS, plan->max_runs);
    if (!(plan->mhz >= MIN_MHZ && plan->mhz <= MAX_MHZ))
        return flt_refuse(err, "the clock must be from %g to %g MHz, not %g", MIN_MHZ, MAX_MHZ, plan->mhz);
    if (!isfinite(plan->transients_per_ms) || plan->transients_per_ms < 0)
        return flt_refuse(err, "the rate of transients must be finite and not negative");
    if (plan->parity_window > flt_widest_window(plan))
        return flt_refuse(err,
                          "a parity window of %" PRIu32 " bits is too long: with a MISR of %" PRIu32
                          " bits and %" PRIu64 " shift cycles a session, it can have %" PRIu32,
                          plan->parity_window, plan->misr_width, flt_session_shifts(plan), flt_widest_window(plan));
    return FLT_OK;
}

/* (1 - r)^n, and 1 + (1 - r) + ... + (1 - r)^(n - 1), from the rest r. The paper's quotient for that sum is 0/0 at
 * r = 0, and loses its digits near it. */
static double power(double rest, uint32_t n) { return n ? exp(n * log1p(-rest)) : 1; }
static double series(double rest, uint32_t n) { return rest > 0 ? -expm1(n * log1p(-rest)) / rest : n; }

/* A masked error enters the backup of the MISR, where no rollback removes it, and the last signature shows it at the
 * latest. So a die passes only if each session has a clean run before any masked one. */
static double window_yield(const flt_rollback_plan *plan) {
    double clean = exp(-flt_run_exposure(plan));
    double masked = plan->parity_window ? ldexp(1 - clean, -(int)plan->parity_window) : 0;
    double early = fmin(1, clean * series(fmin(1, clean + masked), plan->max_runs));
    double last = fmin(1, clean * series(clean, plan->max_runs));
    return 100 * pow(early, plan->n_sessions - 1) * last;
}

static uint64_t reference_bits(const flt_rollback_plan *plan) {
    uint64_t early_bits = plan->parity_window ? plan->parity_window : plan->misr_width;
    return (plan->n_sessions - 1) * early_bits + plan->misr_width;
}

flt_status flt_rollback_model(const flt_rollback_plan *plan, flt_rollback_estimate *estimate, flt_error *err) {
    flt_rollback_plan p;
    FLT_TRY(flt_rollback_take_plan(&p, plan, err));
    double clean = exp(-flt_run_exposure(&p));
    double stop = power(clean, p.max_runs);
    double plain_run_ms = flt_cycles_ms(&p, (double)(p.n_patterns * flt_pattern_cycles(&p)));
    flt_rollback_estimate e = {.session_patterns = flt_session_patterns(&p),
                               .load_ms = flt_cycles_ms(&p, p.chain_length),
                               .run_ms = flt_cycles_ms(&p, (double)flt_session_cycles(&p)),
                               .hit_rate = 100 * (1 - clean),
                               .yield = 100 * power(stop, p.n_sessions),
                               .window_yield = window_yield(&p),
                               .plain_yield = 100 * exp(-p.transients_per_ms * plain_run_ms),
                               .reference_bits = reference_bits(&p),
                               .full_reference_bits = (uint64_t)p.n_sessions * p.misr_width,
                               .register_bits = 2 * (uint64_t)p.prpg_width + p.misr_width + p.parity_window};
    e.session_ms = (e.run_ms + e.load_ms) * series(clean, p.max_runs) - e.load_ms;
    e.ms = e.load_ms + e.session_ms * series(stop, p.n_sessions);
    e.plain_ms = e.load_ms + plain_run_ms;
    if (estimate) *estimate = e;
    return FLT_OK;
}

/* If both plans reach the yield, the one that stores less is better. Otherwise the one with the higher yield is. */
static bool is_better(const flt_rollback_plan *a, const flt_rollback_plan *b, double yield) {
    double of_a = window_yield(a);
    double of_b = window_yield(b);
    if (of_a >= yield && of_b >= yield && reference_bits(a) != reference_bits(b))
        return reference_bits(a) < reference_bits(b);
    return of_a > of_b * (1 + 1e-12); /* Rounding must not decide between equals. */
}

flt_status flt_rollback_recommend(flt_rollback_plan *plan, double yield, bool *reached, flt_error *err) {
    flt_rollback_plan best = *plan;
    best.n_sessions = 1;
    best.parity_window = 0;
    flt_rollback_plan p;
    FLT_TRY(flt_rollback_take_plan(&p, &best, err));
    if (!(yield >= 0 && yield <= 100)) return flt_refuse(err, "a yield is a percentage from 0 to 100, not %g", yield);

    /* More sessions of the same length only add patterns, so each step makes them shorter. */
    while (flt_session_patterns(&p) > 1) {
        p.n_sessions = (p.n_patterns - 1) / (flt_session_patterns(&p) - 1) + 1;
        for (p.parity_window = 0; p.parity_window <= flt_widest_window(&p); p.parity_window++)
            if (is_better(&p, &best, yield)) best = p;
    }
    *reached = window_yield(&best) >= yield;
    *plan = best;
    return FLT_OK;
}
