#include "atpg/search/implier.h"

bool flt_implier_init(flt_implier *m, const flt_circuit *circuit, const flt_measures *measures) {
    size_t n = circuit->n_nodes;
    *m = (flt_implier){.circuit = circuit,
                       .measures = measures,
                       .n_nodes = circuit->n_nodes,
                       .value = FLT_NEW(flt_truth, 4 * n),
                       .inputs = FLT_NEW(flt_inputs, 2 * n),
                       .is_xor = FLT_NEW(bool, 2 * n),
                       .trail = FLT_NEW(flt_lit, 2 * n),
                       .in_cone = FLT_NEW(bool, n),
                       .cone = FLT_NEW(flt_node, n)};
    if (!m->value || !m->inputs || !m->is_xor || !m->trail || !m->in_cone || !m->cone || !flt_queue_init(&m->queue, n))
        return false;
    flt_truth_set(m->value, FLT_LIT_ONE, 1);
    for (uint32_t input = 0; input < circuit->netlist->n_inputs; input++)
        if (circuit->netlist->held[input] != FLT_NOT_HELD)
            flt_truth_set(m->value, 2 * flt_source(input), circuit->netlist->held[input] == FLT_HELD_1 ? 1 : -1);
    for (flt_node node = circuit->first_gate; node < circuit->first_sink; node++) {
        const flt_gate *gate = &circuit->gates[node];
        m->inputs[node] = (flt_inputs){{gate->in[0], gate->in[1]}};
        m->is_xor[node] = gate->is_xor;
        flt_truth_set(m->value, 2 * node, flt_truth_of(gate->is_xor, m->value[gate->in[0]], m->value[gate->in[1]]));
    }
    return true;
}

void flt_implier_release(flt_implier *m) {
    free(m->value);
    free(m->inputs);
    free(m->is_xor);
    free(m->trail);
    free(m->in_cone);
    free(m->cone);
    free(m->queue.bits);
}

static inline bool imply_gate(flt_implier *m, uint32_t gate) {
    flt_lit a = m->inputs[gate].in[0], b = m->inputs[gate].in[1], out = 2 * gate;
    flt_truth at_a = m->value[a], at_b = m->value[b], at_out = m->value[out];
    flt_truth forward = flt_truth_of(m->is_xor[gate], at_a, at_b);
    if (forward) return flt_require(m, out ^ (forward < 0));
    if (!at_out) return true;
    if (m->is_xor[gate]) return !(at_a | at_b) || flt_require(m, (at_a ? b : a) ^ (at_a + at_b == at_out));
    if (at_out > 0) return flt_require(m, a) && flt_require(m, b);
    return !(at_a | at_b) || flt_require(m, (at_a ? b : a) ^ 1);
}

/* Passes the value of a source on to the next cell that shares its load. */
static bool imply_shared_load(flt_implier *m, flt_node source) {
    const flt_netlist *nl = m->circuit->netlist;
    const flt_load_copy *copies = nl->test_access.copies;
    if (!copies || source < flt_source(nl->n_inputs)) return true;
    flt_load_copy own = copies[source - flt_source(nl->n_inputs)];
    if (own.next == FLT_NONE) return true;
    bool is_0 = (m->value[2 * (size_t)source] < 0) ^ own.inverts ^ copies[own.next].inverts;
    return flt_require(m, 2 * flt_source(nl->n_inputs + own.next) + is_0);
}

bool flt_imply(flt_implier *m) {
    const flt_circuit *c = m->circuit;
    while (m->n_implied < m->n_trail) {
        uint32_t id = flt_lit_node(m->trail[m->n_implied++]);
        bool is_faulty = id >= m->n_nodes;
        const flt_gate *gate = &c->gates[is_faulty ? id - m->n_nodes : id];
        if (!(id >= c->first_gate ? imply_gate(m, id) : imply_shared_load(m, id))) return false;
        const flt_node *readers = c->fanout + gate->fanout_at;
        m->n_visits += 1 + gate->n_fanout;
        for (uint32_t i = 0, n = gate->n_fanout; i < n && readers[i] < c->first_sink; i++) {
            if (!is_faulty && !imply_gate(m, readers[i])) return false;
            if (m->in_cone[readers[i]] && !imply_gate(m, readers[i] + m->n_nodes)) return false;
        }
    }
    return true;
}

void flt_implier_undo(flt_implier *m, uint32_t n_trail) {
    while (m->n_trail > n_trail) flt_truth_set(m->value, m->trail[--m->n_trail], 0);
    m->n_implied = n_trail;
}

/* Gives a node a faulty copy with these inputs, unless it is sure to have the good value. */
static void add_faulty_copy(flt_implier *m, flt_node node, flt_inputs inputs, bool is_xor) {
    const flt_circuit *c = m->circuit;
    flt_truth value = flt_truth_of(is_xor, m->value[inputs.in[0]], m->value[inputs.in[1]]);
    if (value && value == m->value[2 * (size_t)node]) return;
    m->in_cone[m->cone[m->n_cone++] = node] = true;
    m->n_visits += 1 + c->gates[node].n_fanout;
    m->inputs[node + m->n_nodes] = inputs;
    m->is_xor[node + m->n_nodes] = is_xor;
    if (value) flt_require(m, flt_faulty_lit(m, 2 * node) ^ (value < 0));
    const flt_node *readers = c->fanout + c->gates[node].fanout_at;
    for (uint32_t i = 0, n = c->gates[node].n_fanout; i < n && readers[i] < c->first_sink; i++)
        flt_queue_push(&m->queue, readers[i]);
}

void flt_implier_add_faulty(flt_implier *m, uint32_t target) {
    flt_line line = target >> 1;
    flt_node node = flt_line_node(line);
    flt_lit stuck = target & 1 ? FLT_LIT_ONE : FLT_LIT_ZERO;
    if (line == flt_output_line(node)) {
        add_faulty_copy(m, node, (flt_inputs){{stuck, FLT_LIT_ONE}}, false);
    } else {
        flt_inputs inputs = m->inputs[node];
        flt_lit *pin = &inputs.in[line % 3 - 1];
        *pin = stuck ^ flt_lit_inverted(*pin);
        add_faulty_copy(m, node, inputs, m->is_xor[node]);
    }
    while (m->queue.count) {
        node = flt_queue_pop(&m->queue, node);
        flt_inputs inputs = m->inputs[node];
        for (unsigned i = 0; i < 2; i++)
            if (m->in_cone[flt_lit_node(inputs.in[i])]) inputs.in[i] = flt_faulty_lit(m, inputs.in[i]);
        add_faulty_copy(m, node, inputs, m->is_xor[node]);
    }
    m->n_implied = m->n_trail; /* the faulty copies were evaluated in order, and have no required values yet */
}

void flt_implier_drop_faulty(flt_implier *m, uint32_t from) {
    while (m->n_cone) m->in_cone[m->cone[--m->n_cone]] = false;
    uint32_t kept = from;
    for (uint32_t i = from; i < m->n_trail; i++) {
        if (m->trail[i] < 2 * m->n_nodes)
            m->trail[kept++] = m->trail[i];
        else
            flt_truth_set(m->value, m->trail[i], 0);
    }
    m->n_trail = m->n_implied = kept;
}
