#include "sim/sequential/stretch.h"

#include "model/pulses.h"
#include "sim/logic/good.h"
#include "sim/logic/stepper.h"

bool flt_stretch_init(flt_stretch *s, const flt_circuit *c, const flt_patterns *patterns) {
    uint32_t length = 1, steps_a_cycle = flt_step_count(&c->netlist->test_access.procedure);
    size_t n_values = (size_t)steps_a_cycle * c->n_nodes;
    while (length < FLT_MAX_SEGMENT && 64 * length < patterns->n_patterns &&
           2 * n_values * length * sizeof *s->values <= FLT_MAX_PRIVATE_BYTES)
        length *= 2;
    *s = (flt_stretch){.circuit = c,
                       .patterns = patterns,
                       .length = length,
                       .n_steps = length * steps_a_cycle,
                       .values = FLT_NEW(flt_rails, n_values * length),
                       .state = FLT_NEW(uint8_t, c->n_states)};
    if (!s->values || !s->state) return false;
    memset(s->state, c->starts_at_zero ? FLT_ZERO : FLT_X, c->n_states);
    return true;
}

void flt_stretch_release(flt_stretch *s) {
    free(s->values);
    free(s->state);
    free(s->kept);
}

bool flt_stretch_keep_starts(flt_stretch *s) {
    size_t n_stretches = s->patterns->n_patterns / (64 * s->length) + 1;
    s->max_kept = FLT_MIN(n_stretches * s->circuit->n_states, FLT_MAX_PRIVATE_BYTES / sizeof *s->kept);
    s->kept = FLT_NEW(flt_rails, s->max_kept);
    return s->kept;
}

void flt_stretch_deal(const flt_stretch *s, const uint64_t *words, uint64_t *dealt) {
    /* Most words of strobes are full, so this starts from ones and visits the zeros. */
    memset(dealt, 0xff, s->length * sizeof *dealt);
    unsigned shift = flt_lowest_bit(s->length);
    for (uint32_t word = 0; word < s->length; word++)
        for (uint64_t zeros = ~words[word]; zeros; zeros &= zeros - 1) {
            uint32_t cycle = 64 * word + flt_lowest_bit(zeros);
            dealt[cycle & (s->length - 1)] ^= UINT64_C(1) << (cycle >> shift);
        }
}

static void apply_input(flt_stretch *s, uint32_t column) {
    uint64_t words[2][FLT_MAX_SEGMENT], ones[FLT_MAX_SEGMENT], known[FLT_MAX_SEGMENT];
    for (uint32_t i = 0; i < s->length; i++) {
        flt_rails bits = flt_patterns_stimulus(s->patterns, column, s->first_cycle / 64 + i);
        words[0][i] = bits.ones;
        words[1][i] = bits.ones | bits.zeros;
    }
    flt_stretch_deal(s, words[0], ones);
    flt_stretch_deal(s, words[1], known);
    for (uint32_t step = 0; step < s->n_steps; step++) {
        uint32_t i = step / flt_steps_a_cycle(s);
        flt_stretch_step(s, step)[flt_source(column)] = (flt_rails){ones[i], known[i] & ~ones[i]};
    }
}

static void apply_inputs(flt_stretch *s) {
    const flt_netlist *nl = s->circuit->netlist;
    const flt_procedure *p = &nl->test_access.procedure;
    for (uint32_t column = 0; column < nl->n_inputs; column++) apply_input(s, column);
    for (uint32_t step = 0; step < s->n_steps; step++) {
        flt_rails *values = flt_stretch_step(s, step);
        values[FLT_NODE_ZERO] = flt_rails_of(FLT_ZERO);
        for (uint32_t clock = 0; !flt_is_in_pulse(p, step % flt_step_count(p)) && clock < p->n_clocks; clock++)
            values[flt_source(flt_pulse_column(nl, 0, clock))] = flt_rails_of(p->clocks[clock].rests_high);
    }
}

static void evaluate(const flt_circuit *c, flt_rails *values) {
    const flt_gate *gates = c->gates;
    for (flt_node node = c->first_gate, end = c->n_nodes; node < end; node++) {
        flt_rails a = flt_rails_of_lit(values, gates[node].in[0]), b = flt_rails_of_lit(values, gates[node].in[1]);
        values[node] = __builtin_expect(gates[node].is_xor, false) ? flt_rails_xor(a, b) : flt_rails_and(a, b);
    }
}

/* Guesses that a state which a segment has left as it found it would pass any value on. A lane whose predecessor
 * started right gets the right value all the same. */
static flt_rails pass_on(flt_rails next, uint64_t unchanged) {
    uint64_t copies = unchanged << 1;
    for (unsigned distance = 1; distance < 64; distance *= 2) {
        next = flt_rails_select(copies, (flt_rails){next.ones << distance, next.zeros << distance}, next);
        copies &= copies << distance;
    }
    return next;
}

/* Tells whether some segment has to start in another state. */
static bool run_round(flt_stretch *s, bool passes_on) {
    const flt_circuit *c = s->circuit;
    for (uint32_t step = 0; step < s->n_steps; step++) {
        if (step) memcpy(flt_states_before(s, step), flt_states_after(s, step - 1), c->n_states * sizeof *s->values);
        evaluate(c, flt_stretch_step(s, step));
    }
    flt_rails *starts = flt_states_before(s, 0);
    const flt_rails *ends = flt_states_after(s, s->n_steps - 1);
    uint64_t changed = 0;
    for (uint32_t i = 0; i < c->n_states; i++) {
        flt_rails start = flt_rails_select(1, starts[i], (flt_rails){ends[i].ones << 1, ends[i].zeros << 1});
        if (passes_on) start = pass_on(start, ~flt_rails_differ(starts[i], ends[i]));
        changed |= flt_rails_differ(start, starts[i]);
        starts[i] = start;
    }
    return changed & flt_stretch_lanes(s, 0);
}

static void find_starts(flt_stretch *s, const uint8_t *state) {
    size_t n_states = s->circuit->n_states, at = s->first_cycle / (64 * s->length) * n_states;
    flt_rails *starts = flt_states_before(s, 0);
    for (size_t i = 0; i < n_states; i++) starts[i] = at < s->n_kept ? s->kept[at + i] : flt_rails_of(state[i]);
    /* A value that is held then crosses many segments at once, and the rounds between mend the wrong guesses. */
    for (bool passes_on = false; run_round(s, passes_on);) passes_on = !passes_on;
    if (at != s->n_kept || at + n_states > s->max_kept) return;
    for (size_t i = 0; i < n_states; i++) s->kept[s->n_kept++] = starts[i];
}

void flt_stretch_repeat(flt_stretch *s, uint32_t first_cycle, const uint8_t *state) {
    s->first_cycle = first_cycle;
    s->n_cycles = FLT_MIN(64 * s->length, s->patterns->n_patterns - first_cycle);
    apply_inputs(s);
    find_starts(s, state);
    const flt_circuit *c = s->circuit;
    flt_snapshot last = flt_snapshot_after(s, flt_stretch_end(s) - 1);
    for (uint32_t i = 0; i < c->n_states; i++) s->state[i] = flt_good_value(last, flt_state_sink(c, i));
}

bool flt_stretch_next(flt_stretch *s) {
    if (flt_stretch_end(s) == s->patterns->n_patterns) return false;
    flt_stretch_repeat(s, flt_stretch_end(s), s->state);
    return true;
}
