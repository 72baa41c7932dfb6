/* An error on its way through the MISR, during one run of a session.
 *
 * The MISR is linear, so the difference between its state and the good one follows the same clocks, fed with the wrong
 * bits alone. A signature or a parity mismatches exactly when that of the difference is not zero. */
#ifndef FLT_BIST_ROLLBACK_TRACE_H
#define FLT_BIST_ROLLBACK_TRACE_H

#include "base/memory.h"
#include "bist/stumps/ring.h"

#include <assert.h>

typedef struct {
    flt_ring misr;
    uint64_t n_clocks; /* of a run */
    uint32_t window;   /* the parities to keep at its end; at most 64, and at most n_clocks */
} flt_session_timing;

typedef struct {
    uint64_t error;
    uint64_t parities; /* once finished, bit i is the parity of the error i clocks before the end */
    uint64_t n_clocks; /* so far */
} flt_misr_trace;

static inline void flt_misr_trace_advance(flt_misr_trace *trace, const flt_session_timing *timing, uint64_t n_clocks) {
    assert(timing->misr.width > 0);
    uint64_t unwatched = FLT_MIN(n_clocks, timing->n_clocks - timing->window);
    if (trace->n_clocks < unwatched) {
        if (trace->error) trace->error = flt_ring_advance(timing->misr, trace->error, unwatched - trace->n_clocks);
        trace->n_clocks = unwatched;
    }
    for (; trace->n_clocks < n_clocks; trace->n_clocks++) {
        trace->parities = (trace->parities | flt_parity(trace->error)) << 1;
        trace->error = flt_ring_step(timing->misr, trace->error);
    }
}

/* Wrong bits enter in the given clock, from 0. Clocks must not go back. */
static inline void flt_misr_trace_feed(flt_misr_trace *trace, const flt_session_timing *timing, uint64_t clock,
                                       uint64_t inputs) {
    flt_misr_trace_advance(trace, timing, clock + 1);
    trace->error ^= inputs;
}

static inline void flt_misr_trace_finish(flt_misr_trace *trace, const flt_session_timing *timing) {
    flt_misr_trace_advance(trace, timing, timing->n_clocks);
    trace->parities |= flt_parity(trace->error);
}

/* Whether a finished trace shows in a window of so many parities, or for 0 in the whole signature. */
static inline bool flt_misr_trace_shows(const flt_misr_trace *trace, uint32_t window) {
    return window ? trace->parities & flt_prefix_word(window, 0) : trace->error;
}

#endif
