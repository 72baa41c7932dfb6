/* A value of 0, 1 or X, as two terms of a formula. */
#ifndef FLT_ATPG_SAT_SIGNAL_H
#define FLT_ATPG_SAT_SIGNAL_H

#include "atpg/sat/formula.h"

/* "Is 0" and "is 1". Where no X reaches, each is the other's inverse. */
typedef struct {
    flt_term is[2];
} flt_signal;

static inline flt_signal flt_signal_binary(flt_term term) { return (flt_signal){{term ^ 1, term}}; }
static inline flt_signal flt_signal_of(flt_value value) { return (flt_signal){{value == FLT_ZERO, value == FLT_ONE}}; }
static inline bool flt_signal_is_binary(flt_signal a) { return a.is[0] == (a.is[1] ^ 1); }
static inline bool flt_signal_same(flt_signal a, flt_signal b) { return a.is[0] == b.is[0] && a.is[1] == b.is[1]; }
static inline flt_signal flt_signal_invert(flt_signal a, bool invert) {
    return (flt_signal){{a.is[invert], a.is[!invert]}};
}

#endif
