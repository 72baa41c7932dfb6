/* Finds the root cause of a violation, by a breadth-first walk back through the wires that account for its
 * level in the graph. */
#include "base/search_limits.h"
#include "netlist/dft/dft.h"

typedef bool wire_test(const flt_dft *dft, flt_wire wire);

/* An unknown gate owes that to its unknown inputs, and a known one to those that settle it. */
static bool accounts_for(const flt_dft_graph *g, flt_wire input, flt_wire gate) {
    if (g->level[gate] == FLT_LEVEL_X) return g->level[input] == FLT_LEVEL_X;
    flt_gate_kind kind = g->b->wires.at[gate].kind;
    uint8_t controlling = flt_controlling_level(kind);
    return (g->level[gate] ^ flt_gate_inverts(kind)) != controlling || g->level[input] == controlling;
}

/* FLT_NONE if none is near. */
static flt_wire nearest(flt_dft *dft, flt_wire apex, wire_test *is_sought) {
    flt_dft_graph *g = &dft->graph;
    flt_wire found = FLT_NONE;
    uint32_t n = 0;
    g->queue[n++] = apex;
    g->from[apex] |= FLT_FROM_PROBE;
    for (uint32_t next = 0; next < n && next < FLT_BLAME_CONE_NETS && found == FLT_NONE; next++) {
        flt_wire wire = g->queue[next];
        if (is_sought(dft, wire)) found = wire;
        for (uint32_t i = 0; i < dft->b->wires.at[wire].n_pins; i++) {
            flt_wire input = flt_draft_input(dft->b, wire, i);
            if (input < g->n_wires && accounts_for(g, input, wire)) flt_dft_graph_visit(g, input, &n);
        }
    }
    flt_dft_graph_end_visits(g, n);
    return found;
}

static bool is_beyond_tester(const flt_dft *dft, flt_wire wire) {
    const flt_draft_wire *w = &dft->b->wires.at[wire];
    if (w->kind != FLT_GATE_UNKNOWN) return w->kind == FLT_GATE_FLIP_FLOP;
    return !(w->flags & FLT_NET_HIDDEN) || dft->index[wire] != FLT_NONE;
}

static bool is_clock(const flt_dft *dft, flt_wire wire) {
    return flt_dft_is_port(dft, wire) && dft->ports[dft->index[wire]].role == FLT_PORT_CLOCK;
}

static bool is_tied(const flt_dft *dft, flt_wire wire) {
    const flt_draft_wire *w = &dft->b->wires.at[wire];
    return (w->kind == FLT_GATE_ZERO || w->kind == FLT_GATE_ONE) && !(w->flags & FLT_NET_HIDDEN);
}

static bool changes_early(const flt_dft *dft, flt_wire wire) {
    return dft->index[wire] != FLT_NONE && !flt_dft_is_port(dft, wire) &&
           flt_dft_may_change_early(dft, dft->index[wire]);
}

flt_wire flt_dft_root_cause(flt_dft *dft, flt_wire wire) {
    flt_wire cause = nearest(dft, wire, dft->graph.level[wire] == FLT_LEVEL_X ? is_beyond_tester : is_tied);
    if (cause == FLT_NONE) cause = nearest(dft, wire, flt_dft_is_port);
    return cause == FLT_NONE ? flt_dft_behind_buffers(dft, wire) : cause;
}

flt_wire flt_dft_clock_behind(flt_dft *dft, flt_wire wire) {
    flt_wire clock = nearest(dft, wire, is_clock);
    return clock == FLT_NONE ? wire : clock;
}

flt_wire flt_dft_early_source(flt_dft *dft, flt_wire wire) {
    flt_wire source = nearest(dft, wire, changes_early);
    return source == FLT_NONE ? wire : source;
}
