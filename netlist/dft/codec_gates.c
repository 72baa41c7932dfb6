#include "netlist/dft/codec_gates.h"

#include "netlist/dft/protocol.h"

#include <string.h>

/* The heads and the channels matter only in shifts, but the registers in every cycle of a load. A wire is BLOCKED
 * where it only reaches a gate that another input holds in shifts, as scan-enable does in a head's multiplexer. */
enum { IN_SHIFT, IN_LOAD, BLOCKED, N_VIEWS };

typedef struct {
    flt_wire wire;
    uint8_t view;
} member;

typedef struct {
    flt_codec_gates *gates;
    const flt_builder *b;
    const uint8_t *levels[N_VIEWS]; /* [n_wires] */
    uint8_t *views;                 /* [n_wires] a bit for each in which the wire matters */
    uint32_t *n_waiting;            /* [n_wires] the inputs of a gate that have no node yet */
    FLT_VEC(member) members;
    bool failed;
} copier;

static const flt_draft_storage *storage_at(const copier *c, flt_wire wire) {
    const flt_dft *dft = c->gates->dft;
    return dft->index[wire] == FLT_NONE || flt_dft_is_port(dft, wire) ? NULL : &c->b->storage.at[dft->index[wire]];
}

static bool is_gate(const copier *c, flt_wire wire) {
    return c->b->wires.at[wire].kind >= FLT_GATE_BUF && !storage_at(c, wire);
}

static bool is_mode_register(const copier *c, const flt_draft_storage *s) {
    return flt_dft_register_level(c->gates->dft, (size_t)(s - c->b->storage.at), FLT_MODE_SHIFT) != FLT_LEVEL_X;
}

static bool is_cell(const copier *c, const flt_draft_storage *s) {
    return s->flip_flop != FLT_NONE && c->gates->dft->notes[s - c->b->storage.at].is_chained;
}

static bool is_register(const copier *c, const flt_draft_storage *s) {
    return s && !is_cell(c, s) && !is_mode_register(c, s);
}

static void include(copier *c, flt_wire wire, uint8_t view) {
    if (wire == FLT_NONE || c->views[wire] >> view & 1 || c->b->wires.at[wire].traits & FLT_WIRE_SPARE) return;
    c->views[wire] |= 1 << view;
    c->failed |= !FLT_PUSH(c->members, (member){wire, view});
}

/* The pin that holds a gate at its level in shifts, by choice one from scan-enable; or FLT_NONE. */
static uint32_t holding_pin(const copier *c, flt_wire gate) {
    const flt_dft *dft = c->gates->dft;
    const flt_draft_wire *w = &c->b->wires.at[gate];
    const uint8_t *level = c->levels[IN_SHIFT];
    uint32_t found = FLT_NONE;
    for (uint32_t i = 0; is_gate(c, gate) && level[gate] != FLT_LEVEL_X && i < w->n_pins; i++) {
        flt_wire input = flt_draft_input(c->b, gate, i);
        if (level[input] == FLT_LEVEL_X || level[input] != flt_controlling_level(w->kind)) continue;
        flt_wire root = flt_dft_behind_buffers(dft, input);
        if (flt_dft_is_port(dft, root) && dft->ports[dft->index[root]].role == FLT_PORT_SCAN_ENABLE) return i;
        if (found == FLT_NONE) found = i;
    }
    return found;
}

static void include_inputs(copier *c, member m) {
    const uint8_t *level = c->levels[m.view];
    uint32_t holding = m.view == IN_SHIFT ? holding_pin(c, m.wire) : FLT_NONE;
    for (uint32_t i = 0; i < c->b->wires.at[m.wire].n_pins; i++) {
        flt_wire input = flt_draft_input(c->b, m.wire, i);
        if (level[m.wire] == FLT_LEVEL_X || level[input] != FLT_LEVEL_X)
            include(c, input, holding == FLT_NONE || holding == i ? m.view : BLOCKED);
    }
}

static void collect(copier *c) {
    const flt_dft *dft = c->gates->dft;
    for (uint32_t chain = 0; chain < c->b->test_access.n_chains; chain++) {
        include(c, c->b->storage.at[flt_dft_chain_head(dft, chain)].next, IN_SHIFT);
        include(c, c->b->storage.at[flt_dft_chain_tail(dft, chain)].state, IN_SHIFT);
    }
    for (size_t i = 0; i < dft->codec.outputs.n; i++) include(c, c->b->observed.at[dft->codec.outputs.at[i]], IN_SHIFT);
    for (size_t next = 0; next < c->members.n; next++) {
        member m = c->members.at[next];
        const flt_draft_storage *s = storage_at(c, m.wire);
        if (is_register(c, s)) {
            const flt_wire pins[] = {s->next, s->clock, s->clear, s->preset};
            for (size_t i = 0; i < FLT_COUNT(pins); i++) include(c, pins[i], IN_LOAD);
        }
        if (!s) include_inputs(c, m);
    }
}

/* Its pins must have been pushed. */
static uint32_t add_node(copier *c, flt_wire wire, flt_draft_site site, uint8_t kind) {
    flt_codec_gates *g = c->gates;
    flt_codec_node node = {.wire = wire, .site = site, .kind = kind, .only_pin = FLT_NONE};
    if (wire != FLT_NONE && site.position == FLT_AT_STEM && !(c->views[wire] >> IN_LOAD & 1)) {
        node.only_in_shifts = true;
        node.is_blocked = c->views[wire] == 1 << BLOCKED;
        node.only_pin = holding_pin(c, wire);
    }
    c->failed |= !FLT_PUSH(g->nodes, node) || !FLT_PUSH(g->pin_at, (uint32_t)g->pins.n);
    return c->failed ? FLT_NODE_X : (uint32_t)g->nodes.n - 1;
}

static void add_wire(copier *c, flt_wire wire) {
    flt_codec_gates *g = c->gates;
    const flt_draft_wire *w = &c->b->wires.at[wire];
    for (uint32_t i = 0; is_gate(c, wire) && i < w->n_pins; i++) {
        flt_wire input = flt_draft_input(c->b, wire, i);
        bool is_spare = c->b->wires.at[input].traits & FLT_WIRE_SPARE;
        c->failed |= !FLT_PUSH(g->pins, is_spare ? FLT_NODE_ZERO : g->node_of[input]);
    }
    g->node_of[wire] =
        add_node(c, wire, (flt_draft_site){wire, FLT_AT_STEM}, is_gate(c, wire) ? w->kind : FLT_GATE_INPUT);
}

static uint32_t add_pin(copier *c, flt_wire wire, flt_draft_site site) {
    c->failed |= !FLT_PUSH(c->gates->pins, c->gates->node_of[wire]);
    return add_node(c, wire, site, FLT_GATE_BUF);
}

/* Gates on a loop, and those behind it, get no node. */
static void add_wires(copier *c) {
    flt_codec_gates *g = c->gates;
    const flt_dft_graph *graph = &g->dft->graph;
    for (unsigned i = 0; i < FLT_FIRST_CODEC_NODE; i++) add_node(c, FLT_NONE, (flt_draft_site){0}, FLT_GATE_INPUT);
    for (flt_wire wire = 0; wire < graph->n_wires; wire++) {
        if (c->views[wire] && !is_gate(c, wire)) add_wire(c, wire);
        for (uint32_t i = 0; c->views[wire] && is_gate(c, wire) && i < c->b->wires.at[wire].n_pins; i++)
            c->n_waiting[wire] += c->views[flt_draft_input(c->b, wire, i)] != 0;
    }
    g->first_gate = (uint32_t)g->nodes.n;
    for (size_t next = FLT_FIRST_CODEC_NODE; !c->failed && next < g->nodes.n; next++) {
        flt_wire wire = g->nodes.at[next].wire;
        for (uint32_t i = graph->reader_at[wire]; i < graph->reader_at[wire + 1]; i++)
            if (c->n_waiting[graph->readers[i]] && !--c->n_waiting[graph->readers[i]]) add_wire(c, graph->readers[i]);
    }
}

static uint32_t control_node(const flt_codec_gates *g, flt_wire wire) {
    return wire == FLT_NONE ? FLT_NODE_ZERO : g->node_of[wire];
}

static void add_register(copier *c, const flt_draft_storage *s) {
    flt_codec_gates *g = c->gates;
    uint32_t index = (uint32_t)(s - c->b->storage.at);
    bool is_latch = s->flip_flop == FLT_NONE;
    flt_codec_register r = {g->node_of[s->state],
                            is_latch ? g->node_of[s->next] : add_pin(c, s->next, (flt_draft_site){index, FLT_AT_D}),
                            s->clock == FLT_NONE ? FLT_NODE_X : g->node_of[s->clock],
                            control_node(g, s->clear),
                            control_node(g, s->preset),
                            is_latch,
                            s->on_falling_edge};
    g->dft->notes[index].is_in_codec = true;
    c->failed |= !FLT_PUSH(g->registers, r);
}

static void add_ends(copier *c) {
    flt_codec_gates *g = c->gates;
    const flt_dft *dft = g->dft;
    for (uint32_t node = FLT_FIRST_CODEC_NODE; !c->failed && node < g->first_gate; node++) {
        const flt_draft_storage *s = storage_at(c, g->nodes.at[node].wire);
        if (is_register(c, s))
            add_register(c, s);
        else if (!s || !is_cell(c, s))
            c->failed |= !FLT_PUSH(g->sources, (flt_codec_source){node, FLT_NONE});
    }
    for (uint32_t channel = 0; channel < dft->codec.inputs.n; channel++)
        for (size_t i = 0; i < g->sources.n; i++)
            if (g->sources.at[i].node == g->node_of[c->b->inputs.at[dft->codec.inputs.at[channel]]])
                g->sources.at[i].channel = channel;
    for (uint32_t chain = 0; chain < c->b->test_access.n_chains; chain++) {
        uint32_t head = flt_dft_chain_head(dft, chain), tail = flt_dft_chain_tail(dft, chain);
        g->chains[chain] = (flt_codec_chain){g->node_of[c->b->storage.at[head].next],
                                             g->node_of[c->b->storage.at[tail].state], dft->notes[head].off == 1};
    }
    for (size_t i = 0; i < dft->codec.outputs.n; i++) {
        uint32_t output = dft->codec.outputs.at[i];
        g->outputs[i] = add_pin(c, c->b->observed.at[output], (flt_draft_site){output, FLT_AT_OUTPUT});
    }
}

static bool link_readers(flt_codec_gates *g) {
    g->reader_at = FLT_NEW(uint32_t, g->nodes.n + 1);
    g->readers = FLT_NEW(uint32_t, g->pins.n);
    if (!g->reader_at || !g->readers) return false;
    for (size_t pin = 0; pin < g->pins.n; pin++) g->reader_at[g->pins.at[pin]]++;
    for (size_t node = 0; node < g->nodes.n; node++) g->reader_at[node + 1] += g->reader_at[node];
    for (uint32_t node = 0; node < g->nodes.n; node++)
        for (uint32_t pin = g->pin_at.at[node]; pin < g->pin_at.at[node + 1]; pin++)
            g->readers[--g->reader_at[g->pins.at[pin]]] = node;
    return true;
}

/* Unless loads have steps of their own, a pattern may pulse a clock any number of times. */
static uint8_t level_of_port(const flt_dft *dft, uint32_t port, uint32_t row, unsigned phase) {
    const flt_sequence *sequence = &dft->b->test_access.sequence;
    char letter = flt_dft_letter_in(dft, row, port);
    if (letter != FLT_ROW_PULSE) return letter == '0' ? 0 : letter == '1' ? 1 : FLT_LEVEL_X;
    if (phase == 1 && row == flt_sequence_end(sequence) && !flt_sequence_steps(sequence)) return FLT_LEVEL_X;
    return (dft->ports[port].shift == '1') != (phase == 1);
}

static uint8_t level_of_source(const flt_dft *dft, flt_wire wire, uint32_t row, unsigned phase) {
    uint32_t index = dft->index[wire];
    uint8_t kind = dft->b->wires.at[wire].kind;
    if (index == FLT_NONE) return kind == FLT_GATE_ZERO ? 0 : kind == FLT_GATE_ONE ? 1 : FLT_LEVEL_X;
    if (flt_dft_is_port(dft, wire)) return level_of_port(dft, index, row, phase);
    return phase < 2 ? flt_dft_states_in(dft, row)[phase * dft->b->storage.n + index] : dft->protocol.constant[index];
}

static bool list_levels(flt_codec_gates *g) {
    const flt_sequence *sequence = &g->dft->b->test_access.sequence;
    uint32_t capture = flt_sequence_end(sequence);
    g->levels = FLT_NEW(uint8_t, (size_t)(capture + 1 - sequence->n_set_up) * FLT_N_CYCLE_PHASES * g->sources.n);
    for (uint32_t row = sequence->n_set_up; g->levels && row <= capture; row++)
        for (unsigned phase = 0; phase < FLT_N_CYCLE_PHASES; phase++)
            for (size_t i = 0; i < g->sources.n; i++)
                flt_codec_levels(g, row, phase)[i] =
                    level_of_source(g->dft, g->nodes.at[g->sources.at[i].node].wire, row, phase);
    return g->levels;
}

/* The levels that stay the same throughout a load. */
static void find_steady_levels(flt_dft *dft, uint8_t *steady) {
    const flt_sequence *sequence = &dft->b->test_access.sequence;
    flt_dft_enter(dft, FLT_MODE_SHIFT);
    memcpy(steady, dft->graph.level, dft->graph.n_wires);
    if (!flt_sequence_steps(sequence)) return;
    for (uint32_t row = sequence->n_set_up; row < flt_sequence_end(sequence); row++) {
        flt_dft_enter_row(dft, row, false);
        for (flt_wire wire = 0; wire < dft->graph.n_wires; wire++)
            if (steady[wire] != dft->graph.level[wire]) steady[wire] = FLT_LEVEL_X;
    }
    flt_dft_enter(dft, FLT_MODE_SHIFT);
}

bool flt_codec_gates_init(flt_codec_gates *gates, flt_dft *dft) {
    uint32_t n_wires = dft->graph.n_wires;
    *gates = (flt_codec_gates){.dft = dft,
                               .node_of = FLT_NEW(uint32_t, n_wires),
                               .chains = FLT_NEW(flt_codec_chain, dft->b->test_access.n_chains),
                               .outputs = FLT_NEW(uint32_t, dft->codec.outputs.n)};
    uint8_t *steady = FLT_NEW(uint8_t, n_wires);
    copier c = {.gates = gates,
                .b = dft->b,
                .levels = {dft->graph.level, steady, dft->graph.level},
                .views = FLT_NEW(uint8_t, n_wires),
                .n_waiting = FLT_NEW(uint32_t, n_wires)};
    c.failed = !gates->node_of || !gates->chains || !gates->outputs || !steady || !c.views || !c.n_waiting ||
               !FLT_PUSH(gates->pin_at, 0);
    if (!c.failed) {
        find_steady_levels(dft, steady);
        collect(&c);
        add_wires(&c);
        add_ends(&c);
    }
    void *blocks[] = {steady, c.views, c.n_waiting, c.members.at};
    for (size_t i = 0; i < FLT_COUNT(blocks); i++) free(blocks[i]);
    return !c.failed && link_readers(gates) && list_levels(gates);
}

void flt_codec_gates_release(flt_codec_gates *g) {
    void *blocks[] = {g->nodes.at,     g->node_of,    g->pin_at.at, g->pins.at, g->reader_at, g->readers,
                      g->registers.at, g->sources.at, g->levels,    g->chains,  g->outputs};
    for (size_t i = 0; i < FLT_COUNT(blocks); i++) free(blocks[i]);
}
