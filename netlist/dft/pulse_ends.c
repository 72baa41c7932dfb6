/* Without scan, a pulse is over before anything else happens. A waveform may have it last longer, and this file finds
 * where that can matter (netlist/procedure.h).
 *
 * For each clock, a search forwards finds the wires that can rise or fall as its pulse ends. Searches backwards from
 * the storage that those reach then find the ports that race with the end. A flip-flop on the leading edge has no such
 * race, and neither has a clock gate with a latch, which the end only opens. */
#include "netlist/dft/dft.h"

#include <string.h>

enum { FALLS = 1, RISES = 2, MOVES = FALLS | RISES };
enum { AS_DATA = 1, AS_CLOCK = 2 };

typedef struct {
    flt_wire wire;
    uint8_t how;
} visit;

typedef struct {
    flt_dft *dft;
    uint8_t *moves; /* [n_wires] as the pulse ends */
    uint8_t *seen;  /* [n_wires] how the search backwards has reached it */
    bool *passes;   /* [n_storage] a latch that may be open while this clock alone is on */
    visit *stack;   /* [2 * n_wires] as a wire gains each of two flags once */
    size_t n;
} finder;

static uint8_t flipped_if(uint8_t moves, bool flips) { return flips && moves != MOVES ? moves ^ MOVES : moves; }

static uint8_t moves_of(const finder *f, flt_wire pin) { return pin == FLT_NONE ? 0 : f->moves[pin]; }

/* Whether the end can make a clock pin active, or else idle. */
static bool turns(const finder *f, const flt_draft_storage *s, bool on) {
    return f->moves[s->clock] & flipped_if(on ? RISES : FALLS, s->on_falling_edge);
}

static bool may_be_open(const finder *f, const flt_draft_storage *s) {
    return s->flip_flop == FLT_NONE && f->dft->graph.level[s->clock] != s->on_falling_edge;
}

static void push(finder *f, uint8_t *flags, flt_wire wire, uint8_t how) {
    if (wire == FLT_NONE || !(how & ~flags[wire])) return;
    flags[wire] |= how;
    f->stack[f->n++] = (visit){wire, how};
}

/* The graph has the clock at rest, and a wire can only move towards the level that it has there. */
static void spread_moves(finder *f) {
    const flt_dft_graph *g = &f->dft->graph;
    while (f->n) {
        visit v = f->stack[--f->n];
        for (uint32_t i = g->reader_at[v.wire]; i < g->reader_at[v.wire + 1]; i++) {
            flt_wire gate = g->readers[i];
            flt_gate_kind kind = f->dft->b->wires.at[gate].kind;
            uint8_t moves = flt_gate_traits[kind].op == FLT_OP_XOR ? MOVES : flipped_if(v.how, flt_gate_inverts(kind));
            if (g->level[gate] != FLT_LEVEL_X) moves &= g->level[gate] ? RISES : FALLS;
            if (!f->seen[gate]) push(f, f->moves, gate, moves);
        }
    }
}

/* While this runs, `seen` marks the wires that are constant. */
static void follow_end(finder *f, flt_pulsed_clock clock) {
    flt_dft *dft = f->dft;
    flt_dft_graph *g = &dft->graph;
    flt_dft_enter(dft, FLT_MODE_HELD);
    for (flt_wire wire = 0; wire < g->n_wires; wire++) f->seen[wire] = g->level[wire] != FLT_LEVEL_X;
    flt_dft_graph_assign(g, dft->b->inputs.at[clock.port], clock.rests_high);
    memset(f->moves, 0, g->n_wires);
    push(f, f->moves, dft->b->inputs.at[clock.port], clock.rests_high ? RISES : FALLS);
    while (f->n) {
        spread_moves(f);
        FLT_FOR_STORAGE(s, dft->b) {
            if (turns(f, s, true) || (may_be_open(f, s) && f->moves[s->next]) ||
                (moves_of(f, s->clear) | moves_of(f, s->preset)) & RISES)
                push(f, f->moves, s->state, MOVES);
        }
    }
}

/* Flags the ports that can change the wires on the stack. A clock passes a latch that only opens as the pulse ends. */
static void flag_ports(finder *f, uint8_t *races, uint8_t race) {
    const flt_dft *dft = f->dft;
    while (f->n) {
        visit v = f->stack[--f->n];
        uint32_t index = dft->index[v.wire];
        if (dft->graph.level[v.wire] != FLT_LEVEL_X && (v.how == AS_DATA || !f->moves[v.wire])) continue;
        if (index == FLT_NONE) {
            for (uint32_t i = 0; i < dft->b->wires.at[v.wire].n_pins; i++)
                push(f, f->seen, flt_draft_input(dft->b, v.wire, i), v.how);
        } else if (flt_dft_is_port(dft, v.wire)) {
            races[index] |= race;
        } else {
            const flt_draft_storage *s = &dft->b->storage.at[index];
            bool gates = v.how == AS_CLOCK && s->flip_flop == FLT_NONE && turns(f, s, true) && !turns(f, s, false);
            if (!gates) push(f, f->seen, s->clock, AS_CLOCK);
            if (!gates && f->passes[index]) push(f, f->seen, s->next, v.how);
            push(f, f->seen, s->clear, AS_DATA);
            push(f, f->seen, s->preset, AS_DATA);
        }
    }
}

/* A latch that another pulse opens races with the end of that one, so no search need go through it. */
static void find_open_latches(finder *f) {
    flt_dft *dft = f->dft;
    uint32_t n_known = dft->graph.n_known;
    for (uint32_t i = 0; i < dft->b->inputs.n; i++)
        if (dft->ports[i].role == FLT_PORT_CLOCK && dft->graph.level[dft->b->inputs.at[i]] == FLT_LEVEL_X)
            flt_dft_graph_assign(&dft->graph, dft->b->inputs.at[i], dft->ports[i].shift == '1');
    for (size_t i = 0; i < dft->b->storage.n; i++) f->passes[i] = may_be_open(f, &dft->b->storage.at[i]);
    flt_dft_graph_undo(&dft->graph, n_known);
}

/* The graph now has the clock on, as it is when the ports change. */
static void find_races(finder *f, flt_pulsed_clock clock, uint8_t *races) {
    flt_dft *dft = f->dft;
    flt_dft_enter(dft, FLT_MODE_HELD);
    flt_dft_graph_assign(&dft->graph, dft->b->inputs.at[clock.port], !clock.rests_high);
    find_open_latches(f);
    memset(f->seen, 0, dft->graph.n_wires);
    FLT_FOR_STORAGE(s, dft->b) {
        if (!turns(f, s, s->flip_flop != FLT_NONE)) continue;
        const flt_wire pins[] = {s->next, s->clear, s->preset};
        for (size_t i = 0; i < FLT_COUNT(pins); i++) push(f, f->seen, pins[i], AS_DATA);
    }
    flag_ports(f, races, FLT_END_TAKES_PORT);

    memset(f->seen, 0, dft->graph.n_wires);
    FLT_FOR_STORAGE(s, dft->b) {
        uint8_t controls = moves_of(f, s->clear) | moves_of(f, s->preset);
        if (controls || f->moves[s->next] || f->moves[s->clock]) push(f, f->seen, s->clock, AS_CLOCK);
        if (controls) push(f, f->seen, s->clear, AS_CLOCK);
        if (controls) push(f, f->seen, s->preset, AS_CLOCK);
    }
    flag_ports(f, races, FLT_PORT_TAKES_END);
    races[clock.port] = 0;
}

flt_status flt_dft_find_end_races(flt_dft *dft) {
    flt_builder *b = dft->b;
    flt_procedure *p = &b->test_access.procedure;
    size_t n_wires = dft->graph.n_wires;
    finder f = {.dft = dft,
                .moves = FLT_NEW(uint8_t, n_wires),
                .seen = FLT_NEW(uint8_t, n_wires),
                .passes = FLT_NEW(bool, b->storage.n),
                .stack = FLT_NEW(visit, 2 * n_wires)};
    p->end_races = FLT_NEW(uint8_t, p->n_clocks * b->inputs.n);
    bool ok = f.moves && f.seen && f.passes && f.stack && p->end_races;
    for (uint32_t clock = 0; ok && clock < p->n_clocks; clock++) {
        follow_end(&f, p->clocks[clock]);
        for (size_t i = 0; i < b->observed.n; i++) p->clocks[clock].shows_end |= f.moves[b->observed.at[i]] != 0;
        find_races(&f, p->clocks[clock], p->end_races + clock * b->inputs.n);
    }
    free(f.moves);
    free(f.seen);
    free(f.passes);
    free(f.stack);
    return ok ? FLT_OK : flt_fail_memory(b->err);
}
