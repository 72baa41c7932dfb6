/* Three-valued logic over the terms of a formula.
 *
 * Equal gates are made once. So whatever two dies compute alike is one term, and costs the solver nothing. */
#ifndef FLT_ATPG_DISTINGUISH_SIGNALS_H
#define FLT_ATPG_DISTINGUISH_SIGNALS_H

#include "atpg/sat/signal.h"

/* It starts as all zeros. When memory runs out, the formula notes it. */
typedef struct {
    flt_formula formula;
    FLT_VEC(flt_term) table; /* of the gates, by a hash of their inputs; FLT_TERM_FALSE in a free slot */
    FLT_VEC(uint8_t) marks;  /* for each gate, once there is a solution */
} flt_signals;

/* Call this before building each formula, including the first. */
void flt_signals_reset(flt_signals *s);
void flt_signals_release(flt_signals *s);

flt_term flt_term_and(flt_signals *s, flt_term a, flt_term b);
flt_term flt_term_xor(flt_signals *s, flt_term a, flt_term b);
static inline flt_term flt_term_or(flt_signals *s, flt_term a, flt_term b) { return flt_term_and(s, a ^ 1, b ^ 1) ^ 1; }

/* These work as their namesakes on rails do (sim/logic/row.h). */
flt_signal flt_signal_and(flt_signals *s, flt_signal a, flt_signal b);
flt_signal flt_signal_or(flt_signals *s, flt_signal a, flt_signal b);
flt_signal flt_signal_xor(flt_signals *s, flt_signal a, flt_signal b);
flt_signal flt_signal_either(flt_signals *s, flt_signal a, flt_signal b);
flt_signal flt_signal_select(flt_signals *s, flt_term condition, flt_signal a, flt_signal b);
flt_term flt_signal_differ(flt_signals *s, flt_signal a, flt_signal b);
/* Whether one is 0 and the other 1. */
flt_term flt_signal_opposed(flt_signals *s, flt_signal a, flt_signal b);

/* Finds few variables of the solution that make some terms true, whatever the other variables are. False when memory
 * runs out. */
bool flt_signals_justify(flt_signals *s, const flt_term *terms, size_t n_terms);
/* After that: the value of a constant or a variable, or FLT_X if it is not needed. */
flt_value flt_signals_needed(const flt_signals *s, flt_term term);

#endif
