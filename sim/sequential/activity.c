#include "sim/sequential/activity.h"

static flt_rails operand(const flt_activity *nodes, flt_lit lit) {
    return flt_rails_invert(nodes[flt_lit_node(lit)].good, flt_lit_inverted(lit));
}

static uint64_t unknown_lanes(flt_rails value) { return ~(value.ones | value.zeros); }

static void simulate(flt_activity *nodes, const flt_circuit *c, const uint8_t *values, size_t n_steps) {
    for (flt_node node = 0; node < c->first_gate; node++) {
        flt_rails good = {0, 0};
        for (size_t step = n_steps; step-- > 0;) {
            uint8_t value = values[step * c->n_nodes + node];
            good = (flt_rails){2 * good.ones + (value == FLT_ONE), 2 * good.zeros + (value == FLT_ZERO)};
        }
        nodes[node] = (flt_activity){.good = good};
    }
    for (flt_node node = c->first_gate; node < c->n_nodes; node++) {
        flt_rails a = operand(nodes, c->gates[node].in[0]), b = operand(nodes, c->gates[node].in[1]);
        nodes[node].good = c->gates[node].is_xor ? flt_rails_xor(a, b) : flt_rails_and(a, b);
        nodes[node].cared = node < c->first_sink ? 0 : flt_prefix_word(n_steps, 0);
    }
}

/* The steps in which a value at one input of a gate, ahead of any inversion, shows. */
static inline uint64_t shows_at_input(const flt_activity *nodes, const flt_circuit *c, flt_node node, unsigned input,
                                      flt_value value) {
    const flt_gate *gate = &c->gates[node];
    const uint64_t *shows = nodes[node].shows;
    flt_rails a = flt_rails_invert(flt_rails_of(value), flt_lit_inverted(gate->in[input]));
    flt_rails b = operand(nodes, gate->in[!input]), out = gate->is_xor ? flt_rails_xor(a, b) : flt_rails_and(a, b);
    return (out.zeros & shows[FLT_ZERO]) | (out.ones & shows[FLT_ONE]) | (unknown_lanes(out) & shows[FLT_X]);
}

/* Where both inputs settle the gate, the second is cared for. */
static void pass_care(flt_activity *nodes, const flt_gate *gate, uint64_t cared) {
    flt_rails a = operand(nodes, gate->in[0]), b = operand(nodes, gate->in[1]);
    uint64_t a_settles = gate->is_xor ? unknown_lanes(a) : a.zeros;
    uint64_t b_settles = gate->is_xor ? unknown_lanes(b) : b.zeros;
    nodes[flt_lit_node(gate->in[0])].cared |= cared & ~b_settles;
    nodes[flt_lit_node(gate->in[1])].cared |= cared & (b_settles | ~a_settles);
}

void flt_activity_find(flt_activity *nodes, const flt_circuit *c, const uint8_t *values, size_t n_steps) {
    simulate(nodes, c, values, n_steps);
    for (flt_node node = c->n_nodes; node-- > FLT_FIRST_SOURCE;) {
        const flt_gate *gate = &c->gates[node];
        flt_activity *own = &nodes[node];
        if (node >= c->first_gate) pass_care(nodes, gate, own->cared);
        flt_node reader = gate->n_fanout == 1 ? c->fanout[gate->fanout_at] : FLT_NONE;
        unsigned input = reader != FLT_NONE && flt_lit_node(c->gates[reader].in[1]) == node;
#pragma GCC unroll 3
        for (flt_value value = FLT_ZERO; value <= FLT_X; value++)
            own->shows[value] = reader == FLT_NONE ? own->cared & flt_rails_differ(own->good, flt_rails_of(value))
                                                   : shows_at_input(nodes, c, reader, input, value);
    }
}

bool flt_activity_has(const flt_activity *nodes, const flt_circuit *c, uint32_t target) {
    flt_line line = target / 2;
    flt_value value = target & 1 ? FLT_ONE : FLT_ZERO;
    flt_node node = flt_line_node(line);
    return line % 3 ? shows_at_input(nodes, c, node, line % 3 - 1, value) : nodes[node].shows[value];
}
