#include "atpg/search/unconstrained.h"

static bool gets_inverter(const flt_circuit *c, flt_node node) {
    return node >= c->first_gate && node < c->first_sink && c->gates[node].is_assumed;
}

static void add_gate(flt_circuit *c, flt_lit a, flt_lit b, bool is_xor) {
    c->gates[c->n_nodes++] = (flt_gate){.in = {a, b}, .is_xor = is_xor};
}

static void copy_nodes(flt_unconstrained *u) {
    const flt_circuit *from = u->original;
    flt_circuit *to = &u->circuit;
    flt_node next_source = from->first_gate;
    for (flt_node node = 0; node < from->first_gate; node++) u->node_of[node] = node;
    for (flt_node node = from->first_gate; node < from->n_nodes; node++) {
        flt_lit in[2];
        for (unsigned i = 0; i < 2; i++) {
            flt_node driver = flt_lit_node(from->gates[node].in[i]);
            in[i] = 2 * (driver == FLT_NODE_X ? next_source++ : u->node_of[driver]) +
                    flt_lit_inverted(from->gates[node].in[i]);
        }
        add_gate(to, in[0], in[1], from->gates[node].is_xor);
        if (gets_inverter(from, node)) add_gate(to, 2 * (to->n_nodes - 1), 2 * next_source++, true);
        u->node_of[node] = to->n_nodes - 1;
        if (node >= from->first_sink) to->gates[flt_lit_node(in[0])].observed = true;
    }
    for (flt_node node = 0; node < from->first_sink; node++)
        to->gates[u->node_of[node]].observed |= from->gates[node].is_exposed;
    to->first_sink = to->n_nodes - (from->n_nodes - from->first_sink);
}

bool flt_unconstrained_init(flt_unconstrained *u, const flt_circuit *original) {
    uint32_t n_inverters = 0, n_unknowns = 0;
    for (flt_node node = original->first_gate; node < original->n_nodes; node++) {
        n_inverters += gets_inverter(original, node);
        for (unsigned i = 0; i < 2; i++) n_unknowns += flt_lit_node(original->gates[node].in[i]) == FLT_NODE_X;
    }
    uint32_t first_gate = original->first_gate + n_inverters + n_unknowns;
    *u = (flt_unconstrained){
        .circuit = {.netlist = &u->netlist,
                    .n_nodes = first_gate,
                    .first_gate = first_gate,
                    .gates = FLT_NEW(flt_gate, (size_t)original->n_nodes + 2 * (size_t)n_inverters + n_unknowns)},
        .netlist.n_stimuli = first_gate - FLT_FIRST_SOURCE,
        .original = original,
        .node_of = FLT_NEW(flt_node, original->n_nodes)};
    if (!u->circuit.gates || !u->node_of) return false;
    copy_nodes(u);
    return flt_circuit_link_fanout(&u->circuit) && flt_guide_init(&u->guide, &u->circuit);
}

void flt_unconstrained_release(flt_unconstrained *u) {
    flt_guide_release(&u->guide);
    free(u->circuit.gates);
    free(u->circuit.fanout);
    free(u->node_of);
}

uint32_t flt_unconstrained_target(const flt_unconstrained *u, uint32_t target) {
    flt_line line = target >> 1;
    flt_node node = flt_line_node(line);
    /* The inputs of an assumed gate come before its inverter. */
    flt_node here = u->node_of[node] - (line % 3 && gets_inverter(u->original, node));
    return 2 * (flt_output_line(here) + line % 3) + (target & 1);
}
