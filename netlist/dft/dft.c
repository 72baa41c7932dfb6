/* What the steps share: putting the graph into a mode, and short walks through it. */
#include "netlist/dft/dft.h"

#include "netlist/cells/pin_name_hints.h"
#include "netlist/dft/ports.h"

#include <string.h>

bool flt_dft_is_scan_out(const flt_dft *dft, size_t output) {
    if (dft->protocol.n_scan_outs) return dft->protocol.is_scan_out[output];
    const flt_netlist_params *params = &dft->b->params;
    const char *name = flt_builder_wire_name(dft->b, dft->b->outputs.at[output]);
    for (size_t i = 0; i < params->n_scan_outs; i++)
        if (strcmp(params->scan_outs[i], name) == 0) return true;
    return !params->n_scan_outs && flt_named_like_scan_out(name);
}

uint32_t flt_dft_find_port(const flt_dft *dft, const char *name, size_t length) {
    flt_wire input = flt_draft_find_input(dft->b, name, length);
    return input == FLT_NONE ? FLT_NONE : dft->index[input];
}

void flt_dft_enter(flt_dft *dft, flt_mode mode) {
    flt_dft_graph_reset(&dft->graph);
    dft->knows_free_ports = false;
    for (uint32_t i = 0; i < dft->b->inputs.n; i++) {
        const flt_port *port = &dft->ports[i];
        char level = (char)(mode == FLT_MODE_FREE ? 'X' : dft->held[i]);
        if (mode == FLT_MODE_SHIFT && port->shift != 'X') level = port->shift;
        if (mode == FLT_MODE_CAPTURE && port->capture != 'X') level = port->capture;
        if (level != 'X' && port->role != FLT_PORT_CLOCK)
            flt_dft_graph_assign(&dft->graph, dft->b->inputs.at[i], level == '1');
    }
    for (size_t i = 0; dft->protocol.shift && i < dft->b->storage.n; i++) {
        uint8_t level = flt_dft_register_level(dft, i, mode);
        if (level != FLT_LEVEL_X) flt_dft_graph_assign(&dft->graph, dft->b->storage.at[i].state, level);
    }
}

void flt_dft_forget_chains(flt_dft *dft) {
    flt_builder *b = dft->b;
    b->test_access.n_chains = b->test_access.n_cells = 0;
    dft->has_breaks = false;
    for (size_t i = 0; i < b->storage.n; i++)
        dft->notes[i].is_chained = dft->notes[i].is_stranded = dft->notes[i].is_break = false;
    for (size_t i = 0; i < b->inputs.n; i++)
        if (dft->ports[i].role == FLT_PORT_SCAN_IN) dft->ports[i].role = FLT_PORT_DATA;
}

void flt_dft_forget_codec(flt_dft *dft) {
    dft->codec.is_traced = false;
    *dft->codec.flaw = '\0';
    for (size_t i = 0; i < dft->b->inputs.n; i++) dft->ports[i].only_shifts = false;
}

void flt_dft_set_clocks(flt_dft *dft, bool on) {
    for (uint32_t i = 0; i < dft->b->inputs.n; i++)
        if (dft->ports[i].role == FLT_PORT_CLOCK)
            flt_dft_graph_assign(&dft->graph, dft->b->inputs.at[i], on != (dft->ports[i].shift == '1'));
}

uint32_t flt_dft_count_clocks(const flt_dft *dft) {
    uint32_t n = 0;
    for (uint32_t i = 0; i < dft->b->inputs.n; i++) n += dft->ports[i].role == FLT_PORT_CLOCK;
    return n;
}

void flt_dft_spread(flt_dft *dft, uint8_t origins) {
    const flt_builder *b = dft->b;
    flt_dft_graph_clear(&dft->graph, origins);
    for (uint32_t i = 0; i < b->inputs.n; i++) {
        uint8_t origin = dft->ports[i].role == FLT_PORT_CLOCK ? FLT_FROM_CLOCK : FLT_FROM_FREE_PORT;
        if (origin & origins) flt_dft_graph_spread(&dft->graph, b->inputs.at[i], origin);
    }
    for (size_t i = 0; origins & FLT_FROM_STORAGE && i < b->storage.n; i++)
        if (b->wires.at[b->storage.at[i].state].kind != FLT_GATE_BUF)
            flt_dft_graph_spread(&dft->graph, b->storage.at[i].state, FLT_FROM_STORAGE);
}

flt_wire flt_dft_behind_buffers(const flt_dft *dft, flt_wire wire) {
    for (uint32_t n_steps = 0; n_steps < dft->graph.n_wires && dft->index[wire] == FLT_NONE; n_steps++) {
        uint8_t kind = dft->b->wires.at[wire].kind;
        if (kind != FLT_GATE_BUF && kind != FLT_GATE_NOT) break;
        wire = flt_draft_input(dft->b, wire, 0);
    }
    return wire;
}

bool flt_dft_follows_logic(const flt_dft *dft, flt_wire control) {
    return control != FLT_NONE && dft->graph.level[control] == FLT_LEVEL_X &&
           !flt_dft_is_port(dft, flt_dft_behind_buffers(dft, control));
}

flt_wire flt_dft_deciding_wire(const flt_dft *dft, flt_wire wire, bool *level) {
    for (uint32_t n_steps = 0; n_steps < dft->graph.n_wires && dft->index[wire] == FLT_NONE; n_steps++) {
        const flt_draft_wire *w = &dft->b->wires.at[wire];
        flt_wire decider = FLT_NONE;
        uint32_t n_unknown = 0;
        for (uint32_t i = 0; i < w->n_pins; i++) {
            flt_wire input = flt_draft_input(dft->b, wire, i);
            if (dft->graph.level[input] == FLT_LEVEL_X) decider = input, n_unknown++;
        }
        if (n_unknown != 1 || w->kind < FLT_GATE_BUF || flt_gate_traits[w->kind].op == FLT_OP_XOR) break;
        wire = decider;
        *level ^= flt_gate_inverts(w->kind);
    }
    return wire;
}

bool flt_dft_justify(flt_dft *dft, flt_wire wire, bool value) {
    flt_dft_graph *g = &dft->graph;
    if (g->level[wire] != FLT_LEVEL_X) return g->level[wire] == value;
    flt_wire root = flt_dft_behind_buffers(dft, wire);
    if (flt_dft_is_port(dft, root) && dft->ports[dft->index[root]].role != FLT_PORT_CLOCK) {
        for (; wire != root; wire = flt_draft_input(dft->b, wire, 0))
            value ^= flt_gate_inverts(dft->b->wires.at[wire].kind);
        flt_dft_graph_assign(g, root, value);
        return true;
    }
    if (!dft->knows_free_ports) flt_dft_spread(dft, FLT_FROM_FREE_PORT | FLT_FROM_STORAGE);
    dft->knows_free_ports = true;
    return flt_dft_graph_justify(g, wire, value);
}

flt_status flt_dft_name_after_net(flt_builder *b, flt_draft_storage *s) {
    if (s->name != FLT_NONE) return FLT_OK;
    const char *name = flt_builder_wire_name(b, s->state);
    s->name = flt_names_add(&b->instances, name, strlen(name));
    return s->name == FLT_NONE ? flt_fail_memory(b->err) : FLT_OK;
}

flt_status flt_dft_hide_state(flt_builder *b, flt_draft_storage *s, flt_wire *held) {
    *held = s->state;
    if (flt_draft_is_hidden(b, s->state)) return FLT_OK;
    FLT_TRY(flt_dft_name_after_net(b, s));
    FLT_TRY(flt_draft_hidden_source(b, b->wires.at[s->state].kind, flt_draft_loc(b, s->state), held));
    if (s->flip_flop != FLT_NONE) b->q.at[s->flip_flop] = *held;
    flt_draft_wire *w = &b->wires.at[s->state];
    w->kind = FLT_GATE_BUF;
    w->flags |= FLT_NET_COMPLEX_GATE | FLT_NET_NO_GATE;
    w->first_pin = (uint32_t)b->pins.n;
    w->n_pins = 1;
    return flt_draft_push(b, &b->pins, *held);
}
