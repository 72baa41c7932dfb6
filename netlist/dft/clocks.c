/* Finds the clock ports. A port is a clock if it reaches a clock pin through buffers and
 * inverters alone. Behind other gates it must be named as one, or be the only port that the pin depends on. */
#include "netlist/cells/pin_name_hints.h"
#include "netlist/dft/dft.h"
#include "netlist/dft/ports.h"

#include <string.h>

static void make_clock(flt_dft *dft, uint32_t port) {
    if (dft->ports[port].role == FLT_PORT_CLOCK) return;
    dft->ports[port].role = FLT_PORT_CLOCK;
    dft->ports[port].shift = dft->ports[port].capture = '0';
}

/* The reset of a clock divider reaches its output, but is no clock. Release 0.1.0 took it for one. */
static bool ends_search(const flt_dft *dft, flt_wire wire) {
    bool is_control = dft->b->wires.at[wire].traits & FLT_WIRE_CUTTABLE;
    return dft->index[wire] != FLT_NONE || (is_control && !dft->b->params.cells_as_written);
}

/* Walks back from a clock pin as far as ports and storage, and leaves out what an earlier walk has covered. */
static void search_cone(flt_dft *dft, flt_wire apex) {
    flt_dft_graph *g = &dft->graph;
    uint32_t n = 0, n_ports = 0, port = FLT_NONE;
    bool is_whole = true;
    g->from[apex] |= FLT_FROM_PROBE;
    g->queue[n++] = apex;
    for (uint32_t next = 0; next < n; next++) {
        flt_wire wire = g->queue[next];
        if (flt_dft_is_port(dft, wire) && dft->held[dft->index[wire]] == 'X') {
            port = dft->index[wire];
            n_ports++;
            if (flt_named_like_clock(flt_dft_port_name(dft, port))) make_clock(dft, port);
        }
        for (uint32_t i = 0; !ends_search(dft, wire) && i < dft->b->wires.at[wire].n_pins; i++) {
            flt_wire input = flt_draft_input(dft->b, wire, i);
            is_whole &= !(g->from[input] & FLT_FROM_CLOCK);
            if (!(g->from[input] & FLT_FROM_CLOCK)) flt_dft_graph_visit(g, input, &n);
        }
    }
    if (is_whole && n_ports == 1) make_clock(dft, port);
    while (n) g->from[g->queue[--n]] = FLT_FROM_CLOCK;
}

static flt_status take_given_clock(flt_dft *dft, const char *given) {
    size_t length;
    char rest = flt_split_level(given, &length);
    uint32_t index = flt_dft_find_port(dft, given, length);
    if (index == FLT_NONE)
        return flt_refuse(dft->b->err, "cannot take '%s' for a clock: there is no input of that name", given);
    make_clock(dft, index);
    if (rest == 'X') return FLT_OK;
    dft->ports[index].shift = dft->ports[index].capture = rest;
    dft->ports[index].has_fixed_rest = true;
    return FLT_OK;
}

flt_status flt_dft_find_clocks(flt_dft *dft) {
    const flt_builder *b = dft->b;
    for (size_t i = 0; i < b->params.n_clocks; i++) FLT_TRY(take_given_clock(dft, b->params.clocks[i]));
    for (size_t i = 0; i < b->storage.n; i++) {
        const flt_draft_storage *s = &b->storage.at[i];
        if (s->clock == FLT_NONE) continue;
        flt_wire root = flt_dft_behind_buffers(dft, s->clock);
        if (!flt_dft_is_port(dft, root)) {
            if (!dft->graph.from[root] && s->flip_flop != FLT_NONE) search_cone(dft, root);
        } else if (s->flip_flop != FLT_NONE || dft->held[dft->index[root]] == 'X') {
            make_clock(dft, dft->index[root]);
        }
    }
    flt_dft_graph_clear(&dft->graph, FLT_FROM_CLOCK);
    return FLT_OK;
}

void flt_dft_measure_clocks(flt_dft *dft) {
    uint32_t n_known = dft->graph.n_known;
    for (unsigned on = 0; on < 2; on++) {
        flt_dft_set_clocks(dft, on);
        for (size_t i = 0; i < dft->b->storage.n; i++) {
            const flt_draft_storage *s = &dft->b->storage.at[i];
            uint8_t level = s->clock == FLT_NONE ? (uint8_t)on : dft->graph.level[s->clock];
            if (level != FLT_LEVEL_X) level ^= s->on_falling_edge;
            *(on ? &dft->notes[i].on : &dft->notes[i].off) = level;
        }
        flt_dft_graph_undo(&dft->graph, n_known);
    }
}
