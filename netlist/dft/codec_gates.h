/* The gates and flip-flops of a codec as a circuit of their own, in which the chains are only their two ends.
 *
 * Nodes are in topological order: the two constants below, the sources, and then the gates. The circuit has the logic
 * that is not blocked in a load. Whatever lies beyond reads as X, so no result rests on it. */
#ifndef FLT_NETLIST_DFT_CODEC_GATES_H
#define FLT_NETLIST_DFT_CODEC_GATES_H

#include "netlist/dft/own_codec.h"

enum { FLT_NODE_X, FLT_NODE_ZERO, FLT_FIRST_CODEC_NODE };

typedef struct {
    flt_wire wire;
    flt_draft_site site; /* the stem of that wire; or a pin of a flip-flop or an output, which gets a buffer here */
    uint8_t kind;        /* FLT_GATE_INPUT for any source */
    bool only_in_shifts; /* it reaches no register, but only heads and channels */
    bool is_blocked;     /* and those only through gates that other inputs hold */
    uint32_t only_pin;   /* the one that holds such a gate, or FLT_NONE */
} flt_codec_node;

/* A flip-flop or a latch of the codec, by the nodes of its pins. Controls that it lacks are FLT_NODE_ZERO. */
typedef struct {
    uint32_t state, next, clock, clear, preset;
    bool is_latch, on_falling_edge;
} flt_codec_register;

/* A cycle has three phases: before its pulse, during it, and after it. */
enum { FLT_N_CYCLE_PHASES = 3 };

/* A port, a constant or a mode register. */
typedef struct {
    uint32_t node;
    uint32_t channel; /* FLT_NONE unless it is an input channel */
} flt_codec_source;

typedef struct {
    uint32_t head, tail; /* nodes: the input of its first cell, and the state of its last */
    bool takes_late;     /* the head is clocked as the pulse ends */
} flt_codec_chain;

typedef struct {
    flt_dft *dft;
    FLT_VEC(flt_codec_node) nodes;
    uint32_t first_gate;
    uint32_t *node_of;             /* [n_wires] */
    flt_index_vec pin_at, pins;    /* node i reads pins[pin_at[i] .. pin_at[i + 1]), in the order of the draft */
    uint32_t *reader_at, *readers; /* likewise */
    FLT_VEC(flt_codec_register) registers;
    FLT_VEC(flt_codec_source) sources;
    uint8_t *levels;         /* [row][phase][source] for the rows of a load, and then for the capture */
    flt_codec_chain *chains; /* [n_chains] */
    uint32_t *outputs;       /* [n_outputs] nodes */
} flt_codec_gates;

/* Marks the registers in dft->notes, and leaves the graph in shift mode. False when memory runs out; release the result
 * anyway. */
bool flt_codec_gates_init(flt_codec_gates *gates, flt_dft *dft);
void flt_codec_gates_release(flt_codec_gates *gates);

/* For a row of the test access's sequence. */
static inline uint8_t *flt_codec_levels(const flt_codec_gates *gates, uint32_t row, unsigned phase) {
    size_t index = row - gates->dft->b->test_access.sequence.n_set_up;
    return gates->levels + (index * FLT_N_CYCLE_PHASES + phase) * gates->sources.n;
}

#endif
