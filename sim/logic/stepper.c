#include "sim/logic/stepper.h"

#include "model/pulses.h"

bool flt_stepper_init(flt_stepper *s, const flt_circuit *circuit, const flt_patterns *patterns) {
    *s = (flt_stepper){.circuit = circuit,
                       .patterns = patterns,
                       .state = FLT_NEW(uint8_t, circuit->n_states),
                       .values = FLT_NEW(uint8_t, flt_values_a_cycle(circuit))};
    if (!s->state || !s->values) return false;
    memset(s->state, circuit->starts_at_zero ? FLT_ZERO : FLT_X, circuit->n_states);
    return true;
}

void flt_stepper_release(flt_stepper *s) {
    free(s->state);
    free(s->values);
}

static flt_value input_value(const flt_stepper *s, uint32_t column, uint32_t cycle) {
    flt_rails word = flt_patterns_stimulus(s->patterns, column, cycle / 64);
    return word.ones >> cycle % 64 & 1 ? FLT_ONE : word.zeros >> cycle % 64 & 1 ? FLT_ZERO : FLT_X;
}

static void run_step(flt_stepper *s, uint8_t *values, bool in_pulse) {
    /* AND and XOR. An edge inverts the lowest bit of a value, so both 2 and 3 stand for X. */
    static const uint8_t tables[2][4][4] = {{{0, 0, 0, 0}, {0, 1, 2, 2}, {0, 2, 2, 2}, {0, 2, 2, 2}},
                                            {{0, 1, 2, 2}, {1, 0, 2, 2}, {2, 2, 2, 2}, {2, 2, 2, 2}}};
    const flt_circuit *c = s->circuit;
    const flt_netlist *nl = c->netlist;
    const flt_gate *gates = c->gates;
    values[FLT_NODE_X] = FLT_X;
    for (uint32_t column = 0; column < nl->n_inputs; column++)
        values[flt_source(column)] = input_value(s, column, s->cycle);
    for (uint32_t clock = 0; !in_pulse && clock < nl->test_access.procedure.n_clocks; clock++)
        values[flt_source(flt_pulse_column(nl, 0, clock))] = nl->test_access.procedure.clocks[clock].rests_high;
    memcpy(values + flt_source(nl->n_inputs), s->state, c->n_states);
    for (flt_node node = c->first_gate, end = c->n_nodes; node < end; node++) {
        flt_lit a = gates[node].in[0], b = gates[node].in[1];
        values[node] = tables[gates[node].is_xor][values[flt_lit_node(a)] ^ flt_lit_inverted(a)]
                             [values[flt_lit_node(b)] ^ flt_lit_inverted(b)];
    }
    memcpy(s->state, values + flt_sink(c, nl->n_outputs), c->n_states);
}

void flt_stepper_run_cycle(flt_stepper *s) {
    const flt_procedure *p = &s->circuit->netlist->test_access.procedure;
    for (size_t step = 0; step < flt_step_count(p); step++) {
        bool in_pulse = step > flt_measured_step(p) && step <= flt_measured_step(p) + p->n_steps[FLT_IN_PULSE];
        run_step(s, s->values + step * s->circuit->n_nodes, in_pulse);
    }
    s->cycle++;
}

flt_value flt_stepper_stimulus(const flt_stepper *s, uint32_t column) {
    return column < s->circuit->netlist->n_inputs ? input_value(s, column, s->cycle - 1)
                                                  : s->values[flt_source(column)];
}

flt_value flt_stepper_response(const flt_stepper *s, uint32_t column) {
    const flt_circuit *c = s->circuit;
    if (column >= c->netlist->n_outputs) return s->state[column - c->netlist->n_outputs];
    return s->values[(size_t)flt_measured_step(&c->netlist->test_access.procedure) * c->n_nodes + flt_sink(c, column)];
}
