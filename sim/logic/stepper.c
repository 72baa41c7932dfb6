#include "sim/logic/stepper.h"

#include "model/pulses.h"
#include "sim/logic/levels.h"

static uint32_t table_of(flt_gate gate) {
    uint32_t table = 0;
    for (flt_value left = FLT_ZERO; left <= FLT_X; left++)
        for (flt_value right = FLT_ZERO; right <= FLT_X; right++) {
            flt_rails a = flt_rails_invert(flt_rails_of(left), flt_lit_inverted(gate.in[0]));
            flt_rails b = flt_rails_invert(flt_rails_of(right), flt_lit_inverted(gate.in[1]));
            flt_rails out = gate.is_xor ? flt_rails_xor(a, b) : flt_rails_and(a, b);
            table |= (uint32_t)(out.ones ? FLT_ONE : out.zeros ? FLT_ZERO : FLT_X) << (8 * left + 2 * right);
        }
    return table;
}

/* A counting sort by level. */
static bool list_lookups(flt_stepper *s) {
    const flt_circuit *c = s->circuit;
    uint32_t *level_of = FLT_NEW(uint32_t, c->n_nodes), n_levels = level_of ? flt_find_levels(c, level_of) : 0;
    uint32_t *next = FLT_NEW(uint32_t, n_levels + 1);
    s->lookups = FLT_NEW(flt_lookup, c->n_nodes - c->first_gate);
    bool ok = level_of && next && s->lookups;
    for (flt_node node = c->first_gate; ok && node < c->n_nodes; node++) next[level_of[node] + 1]++;
    for (uint32_t level = 1; ok && level < n_levels; level++) next[level] += next[level - 1];
    for (flt_node node = c->first_gate; ok && node < c->n_nodes; node++) {
        flt_gate gate = c->gates[node];
        s->lookups[next[level_of[node]]++] =
            (flt_lookup){{flt_lit_node(gate.in[0]), flt_lit_node(gate.in[1])}, node, table_of(gate)};
    }
    free(level_of);
    free(next);
    return ok;
}

bool flt_stepper_init(flt_stepper *s, const flt_circuit *circuit, const flt_patterns *patterns) {
    *s = (flt_stepper){.circuit = circuit,
                       .patterns = patterns,
                       .state = FLT_NEW(uint8_t, circuit->n_states),
                       .values = FLT_NEW(uint8_t, flt_values_a_cycle(circuit))};
    if (!s->state || !s->values) return false;
    memset(s->state, circuit->starts_at_zero ? FLT_ZERO : FLT_X, circuit->n_states);
    return list_lookups(s);
}

void flt_stepper_release(flt_stepper *s) {
    free(s->lookups);
    free(s->state);
    free(s->values);
}

static flt_value input_value(const flt_stepper *s, uint32_t column, uint32_t cycle) {
    flt_rails word = flt_patterns_stimulus(s->patterns, column, cycle / 64);
    return word.ones >> cycle % 64 & 1 ? FLT_ONE : word.zeros >> cycle % 64 & 1 ? FLT_ZERO : FLT_X;
}

static void run_step(flt_stepper *s, uint8_t *values, bool in_pulse) {
    const flt_circuit *c = s->circuit;
    const flt_netlist *nl = c->netlist;
    values[FLT_NODE_X] = FLT_X;
    for (uint32_t column = 0; column < nl->n_inputs; column++)
        values[flt_source(column)] = input_value(s, column, s->cycle);
    for (uint32_t clock = 0; !in_pulse && clock < nl->test_access.procedure.n_clocks; clock++)
        values[flt_source(flt_pulse_column(nl, 0, clock))] = nl->test_access.procedure.clocks[clock].rests_high;
    memcpy(values + flt_state_source(c, 0), s->state, c->n_states);
    for (const flt_lookup *g = s->lookups, *end = g + (c->n_nodes - c->first_gate); g < end; g++)
        values[g->out] = g->table >> (8 * values[g->in[0]] + 2 * values[g->in[1]]) & 3;
    memcpy(s->state, values + flt_state_sink(c, 0), c->n_states);
}

void flt_stepper_run_cycle(flt_stepper *s) {
    const flt_procedure *p = &s->circuit->netlist->test_access.procedure;
    for (uint32_t step = 0; step < flt_step_count(p); step++)
        run_step(s, s->values + (size_t)step * s->circuit->n_nodes, flt_is_in_pulse(p, step));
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
