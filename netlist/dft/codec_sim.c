#include "netlist/dft/codec_sim.h"

#include "base/search_limits.h"

#include <string.h>

typedef flt_codec_value value;

bool flt_codec_sim_init(flt_codec_sim *sim, const flt_codec_gates *gates) {
    *sim = (flt_codec_sim){.gates = gates,
                           .values = FLT_NEW(value, gates->nodes.n),
                           .stuck = FLT_NEW(value, gates->nodes.n + gates->pins.n),
                           .taken = FLT_NEW(value, gates->dft->b->test_access.n_chains),
                           .seen = FLT_NEW(flt_register_pins, gates->registers.n),
                           .is_stale = FLT_NEW(uint64_t, flt_words_for(gates->nodes.n))};
    return sim->values && sim->stuck && sim->taken && sim->seen && sim->is_stale;
}

void flt_codec_sim_release(flt_codec_sim *sim) {
    void *blocks[] = {sim->values, sim->stuck, sim->taken, sim->seen, sim->is_stale};
    for (size_t i = 0; i < FLT_COUNT(blocks); i++) free(blocks[i]);
}

/* The two terms of which this one is the NAND, or NULL. */
static const flt_xag_term *nand_inputs(const flt_xag *logic, flt_xag_term term) {
    const flt_vertex *vertex = &logic->vertices[term / 2];
    return term & 1 && term / 2 >= logic->first_gate && !flt_vertex_is_xor(*vertex) ? vertex->in : NULL;
}

/* Synthesis makes XORs of NANDs and NORs. They are put together again, so that a linear decompressor looks linear. */
static flt_xag_term and_terms(flt_xag *logic, flt_xag_term a, flt_xag_term b) {
    const flt_xag_term *in_a = nand_inputs(logic, a), *in_b = nand_inputs(logic, b);
    if (in_a && in_b && in_a[0] == (in_b[0] ^ 1) && in_a[1] == (in_b[1] ^ 1))
        return flt_xag_xor(logic, in_a[0], in_a[1]);
    for (unsigned i = 0; i < 2; i++) {
        if (in_a && in_a[i] == b) return flt_xag_and(logic, b, in_a[!i] ^ 1);
        if (in_b && in_b[i] == a) return flt_xag_and(logic, a, in_b[!i] ^ 1);
    }
    return flt_xag_and(logic, a, b);
}

static value both(const flt_codec_sim *sim, value a, value b) {
    if (!flt_codec_is_term(a) && !flt_codec_is_term(b)) return (value){a.one & b.one, a.zero | b.zero};
    if (flt_codec_is_x(a) || flt_codec_is_x(b)) return FLT_CODEC_X;
    return flt_codec_term(and_terms(sim->logic, flt_codec_term_of(a), flt_codec_term_of(b)));
}

static value inverse(value v) { return flt_codec_invert(v, true); }

static value either(const flt_codec_sim *sim, value a, value b) { return inverse(both(sim, inverse(a), inverse(b))); }

static value parity(const flt_codec_sim *sim, value a, value b) {
    if (!flt_codec_is_term(a) && !flt_codec_is_term(b))
        return (value){(a.one & b.zero) | (a.zero & b.one), (a.one & b.one) | (a.zero & b.zero)};
    if (flt_codec_is_x(a) || flt_codec_is_x(b)) return FLT_CODEC_X;
    return flt_codec_term(flt_xag_xor(sim->logic, flt_codec_term_of(a), flt_codec_term_of(b)));
}

/* What two values agree on. */
static value merge(value a, value b) {
    if (flt_codec_is_term(a) || flt_codec_is_term(b)) return flt_codec_same(a, b) ? a : FLT_CODEC_X;
    return (value){a.one & b.one, a.zero & b.zero};
}

static value choose(const flt_codec_sim *sim, value select, value if_1, value if_0) {
    if (select.zero == UINT64_MAX || flt_codec_same(if_1, if_0)) return if_0;
    value chosen = either(sim, both(sim, select, if_1), both(sim, inverse(select), if_0));
    value agreed = merge(if_1, if_0);
    return (value){chosen.one | agreed.one, chosen.zero | agreed.zero};
}

static value with_fault(value v, value stuck) {
    return (value){(v.one | stuck.one) & ~stuck.zero, (v.zero | stuck.zero) & ~stuck.one};
}

/* Returns whether that changed the node. */
static bool set(flt_codec_sim *sim, uint32_t node, value v) {
    const flt_codec_gates *g = sim->gates;
    v = with_fault(v, sim->stuck[node]);
    if (flt_codec_same(v, sim->values[node])) return false;
    sim->values[node] = v;
    for (uint32_t i = g->reader_at[node]; i < g->reader_at[node + 1]; i++) flt_bit_set(sim->is_stale, g->readers[i]);
    return true;
}

static value evaluate(flt_codec_sim *sim, uint32_t node) {
    const flt_codec_gates *g = sim->gates;
    const flt_gate_trait *trait = &flt_gate_traits[g->nodes.at[node].kind];
    const value *stuck = sim->stuck + g->nodes.n;
    bool is_or = trait->op == FLT_OP_OR;
    uint32_t first = g->pin_at.at[node], end = g->pin_at.at[node + 1];
    value sum = flt_codec_invert(with_fault(sim->values[g->pins.at[first]], stuck[first]), is_or);
    for (uint32_t pin = first + 1; pin < end; pin++) {
        value input = flt_codec_invert(with_fault(sim->values[g->pins.at[pin]], stuck[pin]), is_or);
        sum = trait->op == FLT_OP_XOR ? parity(sim, sum, input) : both(sim, sum, input);
    }
    sim->work += end - first;
    return flt_codec_invert(sum, is_or != trait->inverts);
}

/* A gate is evaluated only when an input has changed, so that it keeps its term otherwise. */
static void propagate(flt_codec_sim *sim) {
    for (size_t word = 0; word < flt_words_for(sim->gates->nodes.n); word++)
        while (sim->is_stale[word]) {
            uint32_t node = (uint32_t)(64 * word + flt_lowest_bit(sim->is_stale[word]));
            flt_bit_clear(sim->is_stale, node);
            set(sim, node, evaluate(sim, node));
        }
}

/* Data that changes together with the clock races it. */
static flt_register_pins react(const flt_codec_sim *sim, const flt_codec_register *r, flt_register_pins old) {
    const value *values = sim->values;
    flt_register_pins now = {flt_codec_invert(values[r->clock], r->on_falling_edge), values[r->next], FLT_CODEC_X};
    value state = r->is_latch ? choose(sim, now.clock, now.data, values[r->state])
                              : choose(sim, both(sim, inverse(old.clock), now.clock), merge(old.data, now.data),
                                       values[r->state]);
    state = choose(sim, values[r->preset], flt_codec_term(FLT_XAG_ONE), state);
    now.next_state = choose(sim, values[r->clear], both(sim, values[r->preset], FLT_CODEC_X), state);
    return now;
}

/* Whatever still changes after many rounds oscillates, and becomes X. */
static void settle(flt_codec_sim *sim) {
    const flt_codec_gates *g = sim->gates;
    bool has_changed = true;
    for (uint32_t round = 0; has_changed; round++) {
        propagate(sim);
        for (size_t i = 0; i < g->registers.n; i++) sim->seen[i] = react(sim, &g->registers.at[i], sim->seen[i]);
        has_changed = false;
        for (size_t i = 0; i < g->registers.n; i++) {
            uint32_t node = g->registers.at[i].state;
            value state = sim->seen[i].next_state;
            has_changed |= set(sim, node, round < FLT_SETTLING_ROUNDS ? state : merge(state, sim->values[node]));
        }
        sim->work += 2 * g->registers.n;
    }
}

void flt_codec_sim_reset(flt_codec_sim *sim) {
    const flt_codec_gates *g = sim->gates;
    memset(sim->seen, 0, g->registers.n * sizeof *sim->seen);
    for (uint32_t node = 0; node < g->nodes.n; node++) {
        sim->values[node] = with_fault(FLT_CODEC_X, sim->stuck[node]);
        if (node >= g->first_gate) flt_bit_set(sim->is_stale, node);
    }
    sim->values[FLT_NODE_ZERO] = flt_codec_term(FLT_XAG_ZERO);
}

void flt_codec_sim_set_tail(flt_codec_sim *sim, uint32_t chain, flt_codec_value bit) {
    set(sim, sim->gates->chains[chain].tail, bit);
}

static void run_phase(flt_codec_sim *sim, uint32_t row, unsigned phase, const value *bits) {
    const flt_codec_gates *g = sim->gates;
    const uint8_t *levels = flt_codec_levels(g, row, phase);
    for (size_t i = 0; i < g->sources.n; i++) {
        flt_codec_source source = g->sources.at[i];
        value level = levels[i] == FLT_LEVEL_X ? FLT_CODEC_X : flt_codec_term(levels[i]);
        set(sim, source.node, bits && source.channel != FLT_NONE ? bits[source.channel] : level);
    }
    sim->work += g->sources.n;
    settle(sim);
}

void flt_codec_sim_apply(flt_codec_sim *sim, uint32_t row, const flt_codec_value *bits) {
    run_phase(sim, row, 0, bits);
}

void flt_codec_sim_pulse(flt_codec_sim *sim, uint32_t row, const flt_codec_value *bits) {
    const flt_codec_gates *g = sim->gates;
    for (unsigned phase = 1; phase < FLT_N_CYCLE_PHASES; phase++) {
        for (uint32_t chain = 0; chain < g->dft->b->test_access.n_chains; chain++)
            if (g->chains[chain].takes_late == (phase == 2)) sim->taken[chain] = sim->values[g->chains[chain].head];
        run_phase(sim, row, phase, bits);
    }
}

uint32_t flt_codec_sim_advance(flt_codec_sim *sim, flt_load load, uint32_t *cycle) {
    const flt_sequence *sequence = &sim->gates->dft->b->test_access.sequence;
    while (*cycle < load.n_cycles) {
        uint32_t row = flt_load_row(sequence, load, (*cycle)++);
        if (flt_sequence_shifts_in(sequence, row)) return row == FLT_NONE ? flt_sequence_shift_row(sequence) : row;
        flt_codec_sim_apply(sim, row, NULL);
        flt_codec_sim_pulse(sim, row, NULL);
    }
    return FLT_NONE;
}

/* Where the pulses are unknown, each cycle can only turn more registers to X. */
void flt_codec_sim_capture(flt_codec_sim *sim) {
    const flt_codec_gates *g = sim->gates;
    const flt_sequence *sequence = &g->dft->b->test_access.sequence;
    for (size_t n_unknown = 0, n_before = SIZE_MAX, n_cycles = 0; n_unknown != n_before && n_cycles <= g->registers.n;
         n_cycles++) {
        flt_codec_sim_apply(sim, flt_sequence_end(sequence), NULL);
        flt_codec_sim_pulse(sim, flt_sequence_end(sequence), NULL);
        if (flt_sequence_steps(sequence)) return;
        n_before = n_unknown, n_unknown = 0;
        for (size_t i = 0; i < g->registers.n; i++) n_unknown += flt_codec_is_x(sim->values[g->registers.at[i].state]);
    }
}
