/* Three-valued implication, justification and reachability on a draft. Values only ever go from X to known, so loops do
 * no harm. */
#ifndef FLT_NETLIST_DFT_GRAPH_H
#define FLT_NETLIST_DFT_GRAPH_H

#include "netlist/build/draft.h"

/* The third level, beside 0 and 1. */
enum { FLT_LEVEL_X = FLT_NO_CONTROLLING_LEVEL };

/* Origins: flags for what can change a wire. */
enum {
    FLT_FROM_FREE_PORT = 1, /* an input that has no value yet, and is no clock */
    FLT_FROM_CLOCK = 2,
    FLT_FROM_SCAN_ENABLE = 4,
    FLT_FROM_STORAGE = 8,
    FLT_FROM_LEADING_EDGE = 16,  /* a flip-flop that can change before the pulse ends */
    FLT_FROM_MID_PULSE = 32,     /* a change while the clocks are on */
    FLT_FROM_PROBE = 64,         /* a mark for the search at hand, which takes it off again */
    FLT_FROM_LATCHED_CLOCK = 128 /* a latch whose data depends on a clock */
};

/* It covers the wires that the draft had when it was made. */
typedef struct {
    const flt_builder *b;
    uint32_t n_wires;
    uint32_t *reader_at; /* [n_wires + 1] */
    flt_wire *readers;
    uint8_t *level;  /* [n_wires] */
    uint8_t *from;   /* [n_wires] */
    flt_wire *trail; /* the known wires, in the order in which they became so */
    uint32_t n_known;
    bool has_forgotten; /* and so `trail` lacks some of them */
    flt_wire *queue;
    flt_wire_vec constants;
} flt_dft_graph;

/* Releasing is safe after a failure, and on a zeroed struct. */
bool flt_dft_graph_init(flt_dft_graph *g, const flt_builder *b);
void flt_dft_graph_release(flt_dft_graph *g);

/* Forgets all but what the constants imply. */
void flt_dft_graph_reset(flt_dft_graph *g);
/* Gives an unknown wire a value, with all that follows. */
void flt_dft_graph_assign(flt_dft_graph *g, flt_wire wire, bool value);
/* The same, but it follows the value through the listed gates only. The cost does not depend on how many others read a
 * wire. The list must be those gates that have the origin FLT_FROM_PROBE. */
void flt_dft_graph_assign_among(flt_dft_graph *g, flt_wire wire, bool value, const flt_wire *gates, uint32_t n_gates);
/* Undoes assignments until only `n_known` wires are known. */
void flt_dft_graph_undo(flt_dft_graph *g, uint32_t n_known);

/* Makes a wire unknown again, with all that followed from it, and appends those wires to the first `n` of `queue`.
 * Returns their new number. Nothing from before this call can be undone, except by a reset. */
uint32_t flt_dft_graph_forget(flt_dft_graph *g, flt_wire wire, uint32_t n);

/* Assigns free ports until the wire has the value. If that fails within a few tries, nothing changes. */
bool flt_dft_graph_justify(flt_dft_graph *g, flt_wire wire, bool value);

void flt_dft_graph_clear(flt_dft_graph *g, uint8_t origins);
/* Sets an origin on an unknown wire, and on the unknown wires that depend on it. Returns how many wires gained the
 * origin; `queue` lists them. */
uint32_t flt_dft_graph_spread(flt_dft_graph *g, flt_wire source, uint8_t origin);

/* For a search of the caller's own: appends a wire to the first *n of `queue` and gives it FLT_FROM_PROBE, unless it
 * has that already or is FLT_NONE. */
static inline void flt_dft_graph_visit(flt_dft_graph *g, flt_wire wire, uint32_t *n) {
    if (wire == FLT_NONE || g->from[wire] & FLT_FROM_PROBE) return;
    g->from[wire] |= FLT_FROM_PROBE;
    g->queue[(*n)++] = wire;
}

/* Takes FLT_FROM_PROBE off the first `n` wires of `queue`. */
static inline void flt_dft_graph_end_visits(flt_dft_graph *g, uint32_t n) {
    while (n) g->from[g->queue[--n]] &= (uint8_t)~FLT_FROM_PROBE;
}

#endif
