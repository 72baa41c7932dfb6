/* Simulates the gates of a codec cycle by cycle, in either of two ways: on 64 lanes of 0, 1 and X, each with a fault of
 * its own, or on terms of a graph, which unrolls them. */
#ifndef FLT_NETLIST_DFT_CODEC_SIM_H
#define FLT_NETLIST_DFT_CODEC_SIM_H

#include "base/bits.h"
#include "netlist/dft/codec_gates.h"

/* The lanes that are 1, and those that are 0. No lane is both, so a term that is no constant can stand in both. */
typedef struct {
    uint64_t one, zero;
} flt_codec_value;

#define FLT_CODEC_X ((flt_codec_value){0, 0})

static inline flt_codec_value flt_codec_lanes(uint64_t ones) { return (flt_codec_value){ones, ~ones}; }

static inline flt_codec_value flt_codec_term(flt_xag_term term) {
    return term > FLT_XAG_ONE ? (flt_codec_value){term, term} : flt_codec_lanes(flt_spread(term));
}

static inline bool flt_codec_is_term(flt_codec_value v) { return v.one & v.zero; }
static inline bool flt_codec_is_x(flt_codec_value v) { return !(v.one | v.zero); }
static inline bool flt_codec_same(flt_codec_value a, flt_codec_value b) { return a.one == b.one && a.zero == b.zero; }

/* Of a value that is not X. */
static inline flt_xag_term flt_codec_term_of(flt_codec_value v) {
    return (flt_xag_term)(flt_codec_is_term(v) ? v.one : v.one & 1);
}

static inline flt_codec_value flt_codec_invert(flt_codec_value v, bool inverts) {
    if (!inverts) return v;
    return flt_codec_is_term(v) ? (flt_codec_value){v.one ^ 1, v.one ^ 1} : (flt_codec_value){v.zero, v.one};
}

typedef struct {
    flt_codec_value clock, data; /* as last seen; the clock is active at 1 */
    flt_codec_value next_state;
} flt_register_pins;

typedef struct {
    const flt_codec_gates *gates;
    flt_xag *logic;          /* for terms; the caller's */
    flt_codec_value *values; /* [n_nodes] */
    flt_codec_value *stuck;  /* [n_nodes + n_pins] the lanes in which a node, or a pin, is stuck at each value */
    flt_codec_value *taken;  /* [n_chains] what each head took in the last pulse */
    flt_register_pins *seen; /* [n_registers] */
    uint64_t *is_stale;      /* a plane of the nodes */
    uint64_t work;           /* pins that were read */
} flt_codec_sim;

/* False when memory runs out; release the result anyway. */
bool flt_codec_sim_init(flt_codec_sim *sim, const flt_codec_gates *gates);
void flt_codec_sim_release(flt_codec_sim *sim);

/* Makes every register and every tail X. Call it after changing `stuck`. */
void flt_codec_sim_reset(flt_codec_sim *sim);
void flt_codec_sim_set_tail(flt_codec_sim *sim, uint32_t chain, flt_codec_value bit);
/* Applies the inputs of a row, after which the channels can be measured. `bits` has a value for each input channel if
 * the row shifts, and is NULL if not. */
void flt_codec_sim_apply(flt_codec_sim *sim, uint32_t row, const flt_codec_value *bits);
/* Ends that cycle, and sets `taken`. */
void flt_codec_sim_pulse(flt_codec_sim *sim, uint32_t row, const flt_codec_value *bits);

/* Runs the cycles of a load from *cycle on that do not shift. Returns the row of the next one that does, and moves
 * *cycle past it; or FLT_NONE at the end of the load. */
uint32_t flt_codec_sim_advance(flt_codec_sim *sim, flt_load load, uint32_t *cycle);
/* Whatever a pattern may do between two loads. */
void flt_codec_sim_capture(flt_codec_sim *sim);

#endif
