/* Signals of a circuit as terms of a graph. Like a three-valued row, a signal has two rails, "is 1" and "is 0". Where
 * no X can arrive, one is the inverse of the other and costs nothing. */
#ifndef FLT_SIM_CODE_SIGNAL_H
#define FLT_SIM_CODE_SIGNAL_H

#include "sim/code/mapping.h"
#include "sim/logic/good.h"

typedef struct {
    flt_xag_term ones, zeros;
} flt_xag_signal;

static inline flt_xag_signal flt_xag_signal_known(flt_xag_term ones) { return (flt_xag_signal){ones, ones ^ 1}; }
static inline bool flt_xag_signal_is_known(flt_xag_signal a) { return a.ones == (a.zeros ^ 1); }

static inline flt_xag_signal flt_xag_signal_invert(flt_xag_signal a, bool invert) {
    return invert ? (flt_xag_signal){a.zeros, a.ones} : a;
}

/* The signal of a literal, given those of the nodes. */
static inline flt_xag_signal flt_xag_signal_of(const flt_xag_signal *signals, flt_lit lit) {
    return flt_xag_signal_invert(signals[flt_lit_node(lit)], flt_lit_inverted(lit));
}

/* Where one is 0 and the other 1. */
static inline flt_xag_term flt_xag_signals_opposite(flt_xag *xag, flt_xag_signal a, flt_xag_signal b) {
    if (flt_xag_signal_is_known(a) && flt_xag_signal_is_known(b)) return flt_xag_xor(xag, a.ones, b.ones);
    flt_xag_term falls = flt_xag_and(xag, a.ones, b.zeros);
    return flt_xag_or(xag, falls, flt_xag_and(xag, a.zeros, b.ones));
}

/* Where they are not the same, X being a value like the others. */
static inline flt_xag_term flt_xag_signals_differ(flt_xag *xag, flt_xag_signal a, flt_xag_signal b) {
    flt_xag_term ones = flt_xag_xor(xag, a.ones, b.ones);
    if (flt_xag_signal_is_known(a) && flt_xag_signal_is_known(b)) return ones;
    return flt_xag_or(xag, ones, flt_xag_xor(xag, a.zeros, b.zeros));
}

static inline flt_xag_signal flt_xag_signal_gate(flt_xag *xag, bool is_xor, flt_xag_signal a, flt_xag_signal b) {
    flt_xag_term ones = is_xor ? flt_xag_signals_opposite(xag, a, b) : flt_xag_and(xag, a.ones, b.ones);
    if (flt_xag_signal_is_known(a) && flt_xag_signal_is_known(b)) return flt_xag_signal_known(ones);
    return (flt_xag_signal){ones, is_xor ? flt_xag_signals_opposite(xag, a, flt_xag_signal_invert(b, true))
                                         : flt_xag_or(xag, a.zeros, b.zeros)};
}

/* Starts a graph with the good logic of a cone, or of every node if that is NULL. Returns a signal for each node, which
 * the caller frees, or NULL when memory runs out. Release the graph either way.
 *
 * The inputs of the graph are the lines of the rows before the first gate, so flt_good_load can fill their slots. */
flt_xag_signal *flt_xag_signals_new(flt_xag *xag, uint32_t max_vertices, const flt_circuit *c,
                                    const flt_patterns *patterns, const flt_cone *cone);
/* Lists the sources that a mapping of such a graph reads. The caller frees the list. False when memory runs out. */
bool flt_xag_signals_list_sources(flt_cone *sources, const flt_mapping *mapping, const flt_circuit *c,
                                  const flt_patterns *patterns);

#endif
