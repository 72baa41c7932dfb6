/* Simulates the cycles of a protocol on a draft, in 0, 1 and X, from a state that is all X.
 *
 * Scan data and the inputs of patterns are X, and a test has any number of shifts and patterns. So each of those loops
 * is run until merging its states changes nothing. Merging keeps a value only where the states agree on it. */
#include "base/limits.h"
#include "base/search_limits.h"
#include "netlist/dft/protocol.h"

#include <string.h>

typedef flt_storage_state element;

typedef struct {
    flt_dft *dft;
    size_t n;                   /* storage elements */
    element *now, *loop, *load; /* [n] the state; those that a loop, and a load, may start from */
    bool *was_clocked;          /* [n] in the last cycle */
    uint8_t *kinds;             /* [n] of their state wires */
    uint32_t *taken_by;         /* [n_wires] a flip-flop that has the wire for its data, or FLT_NONE */
    uint8_t *inputs;            /* [n_ports] levels */
    char *letters;              /* [n_ports] the cycle at hand */
    uint64_t work;
} simulator;

/* The level of an element in a cycle that has yet to run. */
enum { UNSEEN = FLT_LEVEL_X + 1 };

static uint8_t merge(uint8_t a, uint8_t b) { return a == b || a == UNSEEN ? b : FLT_LEVEL_X; }

static uint8_t level_of(char letter) { return letter == '0' ? 0 : letter == '1' ? 1 : FLT_LEVEL_X; }

static bool is_exhausted(const simulator *sim) { return sim->work > FLT_MAX_PROTOCOL_WORK; }

static void change(simulator *sim, flt_wire source, uint8_t level) {
    flt_dft_graph *g = &sim->dft->graph;
    if (g->level[source] == level) return;
    sim->work += flt_dft_graph_forget(g, source, 0);
    if (level != FLT_LEVEL_X) flt_dft_graph_assign(g, source, level);
}

/* Brings the graph up to date, at the cost of what has changed. */
static void imply(simulator *sim) {
    const flt_builder *b = sim->dft->b;
    for (size_t i = 0; i < b->inputs.n; i++) change(sim, b->inputs.at[i], sim->inputs[i]);
    for (size_t i = 0; i < sim->n; i++) change(sim, b->storage.at[i].state, sim->now[i].value);
    sim->work += sim->n + b->inputs.n;
}

/* What an element holds if it takes `forced` while `control` is 1. */
static uint8_t force(uint8_t value, uint8_t control, uint8_t forced) {
    return control == 0 ? value : control == 1 ? forced : merge(value, forced);
}

static element react(simulator *sim, size_t index) {
    const flt_draft_storage *s = &sim->dft->b->storage.at[index];
    const uint8_t *level = sim->dft->graph.level;
    element old = sim->now[index], e = {old.value, FLT_LEVEL_X, level[s->next]};
    if (s->clock != FLT_NONE && level[s->clock] != FLT_LEVEL_X) e.clock = level[s->clock] ^ s->on_falling_edge;
    if (s->flip_flop == FLT_NONE) {
        e.value = force(e.value, e.clock, e.data);
    } else if (old.clock != 1 && e.clock != 0) {
        bool is_sure = old.clock == 0 && e.clock == 1;
        e.value = force(e.value, is_sure ? 1 : FLT_LEVEL_X, merge(old.data, e.data)); /* new data races the edge */
        sim->was_clocked[index] |= is_sure;
    }
    uint8_t preset = s->preset == FLT_NONE ? 0 : level[s->preset];
    e.value = force(e.value, preset, 1);
    if (s->clear != FLT_NONE) e.value = force(e.value, level[s->clear], preset ? level[s->value] : 0);
    return e;
}

/* Whatever still changes after many rounds oscillates, and becomes X. */
static void settle(simulator *sim) {
    bool has_changed = true;
    for (uint32_t round = 0; has_changed && !is_exhausted(sim); round++) {
        imply(sim);
        has_changed = false;
        for (size_t i = 0; i < sim->n; i++) {
            element e = react(sim, i);
            if (round >= FLT_SETTLING_ROUNDS) e.value = merge(sim->now[i].value, e.value);
            has_changed |= e.value != sim->now[i].value;
            sim->now[i] = e;
        }
    }
}

/* Runs the cycle in `letters`, and merges into `states`, if given, what the elements hold before and in its pulse. */
static void run_cycle(simulator *sim, bool is_pulse_sure, uint8_t *states) {
    flt_dft *dft = sim->dft;
    memset(sim->was_clocked, 0, sim->n * sizeof *sim->was_clocked);
    for (unsigned phase = 0; phase < 3; phase++) {
        for (size_t i = 0; i < dft->b->inputs.n; i++) {
            uint8_t rest = dft->ports[i].shift == '1', on = is_pulse_sure ? !rest : FLT_LEVEL_X;
            sim->inputs[i] = sim->letters[i] != FLT_ROW_PULSE ? level_of(sim->letters[i]) : phase == 1 ? on : rest;
        }
        settle(sim);
        for (size_t i = 0; states && phase < 2 && i < sim->n; i++)
            states[phase * sim->n + i] = merge(states[phase * sim->n + i], sim->now[i].value);
    }
}

static char letter_in_capture(const flt_dft *dft, size_t index) {
    const flt_port *port = &dft->ports[index];
    if (port->role == FLT_PORT_CLOCK) return (char)(port->only_shifts ? port->shift : FLT_ROW_PULSE);
    if (port->role == FLT_PORT_DATA && dft->protocol.may_stay && dft->protocol.may_stay[index]) return port->shift;
    return (char)(port->capture == 'X' ? dft->held[index] : port->capture);
}

/* An input that a load leaves open has the level that was found for it. */
char flt_dft_letter_in(const flt_dft *dft, uint32_t row, size_t port) {
    const flt_sequence *sequence = &dft->b->test_access.sequence;
    if (row == flt_sequence_end(sequence)) return letter_in_capture(dft, port);
    char without_protocol = dft->ports[port].role == FLT_PORT_CLOCK ? FLT_ROW_PULSE : 'X';
    char letter = (char)(dft->b->protocol ? flt_sequence_row(sequence, row)[port] : without_protocol);
    if (letter != 'X' || row < sequence->n_set_up) return letter;
    return (char)(dft->ports[port].shift == 'X' ? dft->held[port] : dft->ports[port].shift);
}

static void take_row(simulator *sim, uint32_t row) {
    for (size_t i = 0; i < sim->dft->b->inputs.n; i++) sim->letters[i] = flt_dft_letter_in(sim->dft, row, i);
}

/* Returns whether that changed `into`. */
static bool merge_state(const simulator *sim, element *into) {
    bool has_changed = false;
    for (size_t i = 0; i < sim->n; i++) {
        element a = into[i], b = sim->now[i];
        into[i] = (element){merge(a.value, b.value), merge(a.clock, b.clock), merge(a.data, b.data)};
        has_changed |= into[i].value != a.value || into[i].clock != a.clock;
    }
    return has_changed;
}

/* X would take as many cycles to fill a chain as that has cells. This passes it all the way at once. */
static void flood(simulator *sim) {
    const flt_builder *b = sim->dft->b;
    flt_dft_graph *g = &sim->dft->graph;
    uint32_t n = 0;
    for (size_t i = 0; i < sim->n; i++)
        if (sim->was_clocked[i] && g->level[b->storage.at[i].next] == FLT_LEVEL_X)
            n = flt_dft_graph_forget(g, b->storage.at[i].state, n);
    for (uint32_t next = 0; next < n; next++) {
        flt_wire wire = g->queue[next];
        uint32_t taker = sim->taken_by[wire];
        if (taker != FLT_NONE && sim->was_clocked[taker]) n = flt_dft_graph_forget(g, b->storage.at[taker].state, n);
    }
    for (size_t i = 0; i < sim->n; i++) sim->now[i].value = g->level[b->storage.at[i].state];
}

/* Runs the cycle in `letters` once or more. */
static void repeat_cycle(simulator *sim, bool is_pulse_sure, uint8_t *states) {
    memcpy(sim->loop, sim->now, sim->n * sizeof *sim->now);
    for (;;) {
        run_cycle(sim, is_pulse_sure, states);
        flood(sim);
        if (!merge_state(sim, sim->loop) || is_exhausted(sim)) return;
        memcpy(sim->now, sim->loop, sim->n * sizeof *sim->now);
    }
}

/* Unless loads step a controller, a pattern may have any pulses, and the flush has no capture at all. */
static void run_pattern(simulator *sim) {
    const flt_sequence *sequence = &sim->dft->b->test_access.sequence;
    for (uint32_t row = sequence->n_set_up; row < flt_sequence_end(sequence); row++) {
        take_row(sim, row);
        (row == flt_sequence_shift_row(sequence) ? repeat_cycle : run_cycle)(sim, true,
                                                                             flt_dft_states_in(sim->dft, row));
    }
    take_row(sim, flt_sequence_end(sequence));
    uint8_t *states = flt_dft_states_in(sim->dft, flt_sequence_end(sequence));
    if (flt_sequence_steps(sequence)) {
        run_cycle(sim, true, states);
    } else {
        repeat_cycle(sim, false, states);
        memcpy(sim->now, sim->loop, sim->n * sizeof *sim->now);
    }
}

/* Meanwhile a latch is a source, as a flip-flop is, and no buffer. The set-up is the same in every run. */
static void run_test(simulator *sim, bool is_first) {
    element *after_set_up = sim->dft->protocol.after_set_up;
    flt_builder *b = sim->dft->b;
    memset(sim->taken_by, 0xff, sim->dft->graph.n_wires * sizeof *sim->taken_by); /* FLT_NONE */
    for (uint32_t i = 0; i < sim->n; i++) {
        const flt_draft_storage *s = &b->storage.at[i];
        sim->kinds[i] = b->wires.at[s->state].kind;
        b->wires.at[s->state].kind = FLT_GATE_FLIP_FLOP;
        sim->now[i] = (element){FLT_LEVEL_X, FLT_LEVEL_X, FLT_LEVEL_X};
        if (s->flip_flop != FLT_NONE) sim->taken_by[s->next] = i;
    }
    flt_dft_graph_reset(&sim->dft->graph);
    for (uint32_t row = 0; is_first && row < b->test_access.sequence.n_set_up; row++) {
        take_row(sim, row);
        run_cycle(sim, true, NULL);
    }
    if (is_first) memcpy(after_set_up, sim->now, sim->n * sizeof *sim->now);
    memcpy(sim->load, after_set_up, sim->n * sizeof *sim->now);
    do {
        memcpy(sim->now, sim->load, sim->n * sizeof *sim->now);
        run_pattern(sim);
    } while (merge_state(sim, sim->load) && !is_exhausted(sim));
    for (uint32_t i = 0; i < sim->n; i++) b->wires.at[b->storage.at[i].state].kind = sim->kinds[i];
}

void flt_dft_enter_row(flt_dft *dft, uint32_t row, bool in_pulse) {
    const flt_builder *b = dft->b;
    const uint8_t *states = flt_dft_states_in(dft, row) + in_pulse * b->storage.n;
    flt_dft_graph_reset(&dft->graph);
    dft->knows_free_ports = false;
    for (size_t i = 0; i < b->inputs.n; i++) {
        uint8_t level = level_of(flt_dft_letter_in(dft, row, i));
        if (level != FLT_LEVEL_X) flt_dft_graph_assign(&dft->graph, b->inputs.at[i], level);
    }
    for (size_t i = 0; i < b->storage.n; i++)
        if (b->storage.at[i].flip_flop != FLT_NONE && states[i] != FLT_LEVEL_X)
            flt_dft_graph_assign(&dft->graph, b->storage.at[i].state, states[i]);
}

static void point_at_modes(flt_dft *dft) {
    const flt_sequence *sequence = &dft->b->test_access.sequence;
    flt_protocol_notes *notes = &dft->protocol;
    uint32_t capture = flt_sequence_end(sequence);
    uint8_t *constant = flt_dft_states_in(dft, capture + 1);
    for (uint32_t row = sequence->n_set_up; row <= capture; row++) {
        const uint8_t *before = flt_dft_states_in(dft, row), *during = before + dft->b->storage.n;
        for (size_t i = 0; i < dft->b->storage.n; i++) {
            notes->moves_early[i] |= before[i] != FLT_LEVEL_X && before[i] != during[i];
            constant[i] = merge(merge(constant[i], before[i]), during[i]);
        }
    }
    notes->shift = flt_dft_states_in(dft, flt_sequence_shift_row(sequence));
    notes->capture = flt_dft_states_in(dft, capture);
    notes->constant = constant;
}

flt_status flt_dft_simulate_protocol(flt_dft *dft) {
    const flt_builder *b = dft->b;
    const flt_sequence *sequence = &b->test_access.sequence;
    flt_protocol_notes *notes = &dft->protocol;
    if (!b->protocol) return FLT_OK;
    size_t n = b->storage.n, n_states = n * (2 * (size_t)(flt_sequence_end(sequence) - sequence->n_set_up + 1) + 1);
    bool is_first = !notes->states;
    if (is_first) {
        notes->states = FLT_NEW(uint8_t, n_states);
        notes->moves_early = FLT_NEW(bool, n);
        notes->after_set_up = FLT_NEW(element, n);
    }
    element *elements = FLT_NEW(element, 3 * n);
    simulator sim = {.dft = dft,
                     .n = n,
                     .was_clocked = FLT_NEW(bool, n),
                     .kinds = FLT_NEW(uint8_t, n),
                     .taken_by = FLT_NEW(uint32_t, dft->graph.n_wires),
                     .inputs = FLT_NEW(uint8_t, b->inputs.n),
                     .letters = FLT_NEW(char, b->inputs.n),
                     .work = notes->work};
    bool allocated = notes->states && notes->moves_early && notes->after_set_up && elements && sim.was_clocked &&
                     sim.kinds && sim.taken_by && sim.inputs && sim.letters;
    if (allocated) {
        sim.now = elements, sim.loop = elements + n, sim.load = elements + 2 * n;
        memset(notes->states, UNSEEN, n_states);
        memset(notes->moves_early, 0, n * sizeof *notes->moves_early);
        run_test(&sim, is_first);
        notes->work = sim.work;
        point_at_modes(dft);
    }
    void *blocks[] = {elements, sim.was_clocked, sim.kinds, sim.taken_by, sim.inputs, sim.letters};
    for (size_t i = 0; i < FLT_COUNT(blocks); i++) free(blocks[i]);
    if (!allocated) return flt_fail_memory(b->err);
    if (!is_exhausted(&sim)) return FLT_OK;
    return flt_fail(b->err, FLT_ERR_INPUT, b->protocol->load_loc,
                    "simulating the protocol takes more than the limit of %d steps", FLT_MAX_PROTOCOL_WORK);
}
