/* The timing of a plan, which the model and the simulation share. */
#ifndef FLT_BIST_ROLLBACK_MODEL_H
#define FLT_BIST_ROLLBACK_MODEL_H

#include "base/error.h"
#include "base/memory.h"
#include <faultline/rollback.h>

/* Copies a caller's plan, and refuses one that no hardware could follow. */
flt_status flt_rollback_take_plan(flt_rollback_plan *plan, const flt_rollback_plan *theirs, flt_error *err);

static inline uint32_t flt_session_patterns(const flt_rollback_plan *plan) {
    return (plan->n_patterns - 1) / plan->n_sessions + 1;
}

static inline uint64_t flt_pattern_cycles(const flt_rollback_plan *plan) { return (uint64_t)plan->chain_length + 1; }

static inline uint64_t flt_session_cycles(const flt_rollback_plan *plan) {
    return flt_session_patterns(plan) * flt_pattern_cycles(plan);
}

/* The MISR steps in shift cycles only. */
static inline uint64_t flt_session_shifts(const flt_rollback_plan *plan) {
    return (uint64_t)flt_session_patterns(plan) * plan->chain_length;
}

/* A parity window as wide as the MISR determines all of its bits, so a wider one adds nothing. */
static inline uint32_t flt_widest_window(const flt_rollback_plan *plan) {
    return (uint32_t)FLT_MIN(FLT_MIN(plan->misr_width, FLT_MAX_PARITY_WINDOW), flt_session_shifts(plan));
}

static inline double flt_cycles_ms(const flt_rollback_plan *plan, double cycles) { return cycles / (1000 * plan->mhz); }

/* The mean number of transients in one run of a session. */
static inline double flt_run_exposure(const flt_rollback_plan *plan) {
    return plan->transients_per_ms * flt_cycles_ms(plan, (double)flt_session_cycles(plan));
}

#endif
