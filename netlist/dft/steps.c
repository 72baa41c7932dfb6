/* Storage without scan, where any net may be a clock: gated, divided, inverted, or stuck by a fault.
 *
 * The graph becomes one small step of time (netlist/procedure.h), in which the clocks are inputs like any other. A
 * flip-flop remembers its clock and its data from the step before, and takes that data if the clock has risen. An open
 * latch passes its input a step later, and so does a set or reset. A change thus moves through one storage element in
 * each step, and the longest path of that kind tells how many steps the design needs to settle. */
#include "base/limits.h"
#include "netlist/dft/dft.h"

/* How many elements a change is followed through, on a loop of latches, clocks or resets. */
enum { STEPS_ON_LOOPS = 16 };

/* Whether all that ever happens is that flip-flops take their data as a pulse starts, or that ports reset them. */
static bool acts_at_one_edge(flt_dft *dft) {
    flt_dft_enter(dft, FLT_MODE_FREE);
    flt_dft_measure_clocks(dft);
    flt_dft_spread(dft, FLT_FROM_CLOCK | FLT_FROM_STORAGE);
    for (size_t i = 0; i < dft->b->storage.n; i++) {
        const flt_draft_storage *s = &dft->b->storage.at[i];
        if (s->flip_flop == FLT_NONE || dft->notes[i].off != 0 || dft->notes[i].on != 1) return false;
        if (s->clock != FLT_NONE && !flt_dft_is_port(dft, flt_dft_behind_buffers(dft, s->clock))) return false;
        if (flt_dft_origins(dft, s->next) & FLT_FROM_CLOCK) return false;
        if ((flt_dft_origins(dft, s->clear) | flt_dft_origins(dft, s->preset)) & (FLT_FROM_CLOCK | FLT_FROM_STORAGE))
            return false;
    }
    return true;
}

bool flt_dft_needs_steps(flt_dft *dft) {
    const flt_builder *b = dft->b;
    bool has_clock_pin = false, is_plain = flt_dft_count_clocks(dft) == 1 && !b->params.n_clocks;
    FLT_FOR_STORAGE(s, b) {
        has_clock_pin |= s->clock != FLT_NONE;
        is_plain &= s->name == FLT_NONE && s->clear == FLT_NONE && s->preset == FLT_NONE;
    }
    if (!has_clock_pin) return false;
    is_plain &= acts_at_one_edge(dft);
    for (size_t i = 0; i < b->observed.n; i++) is_plain &= !(flt_dft_origins(dft, b->observed.at[i]) & FLT_FROM_CLOCK);
    flt_dft_graph_clear(&dft->graph, FLT_FROM_CLOCK | FLT_FROM_STORAGE);
    return !is_plain;
}

/* Counting steps. */

/* The wires whose changes this one follows, at the graph's levels of the clocks. FLT_NONE past the last. */
static flt_wire cause_of(const flt_dft *dft, flt_wire wire, uint32_t position) {
    if (dft->graph.level[wire] != FLT_LEVEL_X || flt_dft_is_port(dft, wire)) return FLT_NONE;
    if (dft->index[wire] == FLT_NONE)
        return position < dft->b->wires.at[wire].n_pins ? flt_draft_input(dft->b, wire, position) : FLT_NONE;
    const flt_draft_storage *s = &dft->b->storage.at[dft->index[wire]];
    bool may_pass = s->flip_flop == FLT_NONE && dft->graph.level[s->clock] != s->on_falling_edge;
    const flt_wire pins[] = {s->clock, s->clear, s->preset, may_pass ? s->next : FLT_NONE};
    for (size_t i = 0; i < FLT_COUNT(pins); i++)
        if (pins[i] != FLT_NONE && !position--) return pins[i];
    return FLT_NONE;
}

typedef struct {
    enum { UNSEEN, ON_PATH, DONE } mark;
    uint32_t n_causes; /* visited so far */
    uint32_t depth;    /* the steps after which the wire has settled */
} visit;

/* A depth-first search, with the graph's queue for its stack. */
static uint32_t find_depth(const flt_dft *dft, visit *visits, flt_wire apex, bool *has_loop) {
    flt_wire *path = dft->graph.queue;
    uint32_t length = 0;
    if (visits[apex].mark == UNSEEN) path[length++] = apex;
    while (length) {
        visit *v = &visits[path[length - 1]];
        v->mark = ON_PATH;
        flt_wire cause = cause_of(dft, path[length - 1], v->n_causes);
        if (cause == FLT_NONE) {
            flt_wire wire = path[--length];
            v->mark = DONE;
            v->depth += dft->index[wire] != FLT_NONE && !flt_dft_is_port(dft, wire);
        } else if (visits[cause].mark == UNSEEN) {
            path[length++] = cause;
        } else {
            *has_loop |= visits[cause].mark == ON_PATH;
            v->depth = FLT_MAX(v->depth, visits[cause].depth);
            v->n_causes++;
        }
    }
    return visits[apex].depth;
}

/* One more step than the changes need lets the outputs and the data pins show the result. */
static flt_status count_steps(flt_dft *dft, bool clocks_on, uint32_t *n_steps) {
    visit *visits = FLT_NEW(visit, dft->graph.n_wires);
    if (!visits) return flt_fail_memory(dft->b->err);
    flt_dft_enter(dft, FLT_MODE_FREE);
    /* Of several clocks, any may rest while another pulses. */
    if (!clocks_on || flt_dft_count_clocks(dft) == 1) flt_dft_set_clocks(dft, clocks_on);
    uint32_t depth = 0;
    bool has_loop = false;
    FLT_FOR_STORAGE(s, dft->b) {
        uint32_t own = find_depth(dft, visits, s->state, &has_loop);
        depth = FLT_MAX(depth, own);
    }
    free(visits);
    *n_steps = depth + 1 + (has_loop ? STEPS_ON_LOOPS : 0);
    if (depth <= FLT_MAX_RIPPLE) return FLT_OK;
    return flt_refuse(dft->b->err, "a change can ripple through more than the limit of %d latches, clocks and resets",
                      FLT_MAX_RIPPLE);
}

/* The gates of a step. */

static flt_status add_gate(flt_builder *b, flt_gate_kind kind, flt_wire left, flt_wire right, flt_wire *out) {
    return flt_draft_hidden_gate(b, kind, (flt_wire[]){left, right}, right == FLT_NONE ? 1 : 2, flt_draft_loc(b, left),
                                 out);
}

/* Makes `state` hold what `data` was in the step before. */
static flt_status link_state(flt_builder *b, flt_wire state, flt_wire data) {
    flt_procedure *p = &b->test_access.procedure;
    FLT_TRY(add_gate(b, FLT_GATE_BUF, data, FLT_NONE, &data));
    p->links[p->n_links++] = (flt_link){FLT_LINK_STEP, state, data, FLT_NONE, FLT_NONE};
    return FLT_OK;
}

static flt_status delay(flt_builder *b, flt_wire wire, flt_wire *delayed) {
    FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_UNKNOWN, NULL, 0, flt_draft_loc(b, wire), delayed));
    return link_state(b, *delayed, wire);
}

/* Makes *data the old state unless it is taken. If the two agree, it does no harm not to know. */
static flt_status take_if(flt_builder *b, flt_wire takes, flt_wire old, flt_wire *data) {
    flt_wire keeps, terms[3];
    FLT_TRY(add_gate(b, FLT_GATE_NOT, takes, FLT_NONE, &keeps));
    FLT_TRY(add_gate(b, FLT_GATE_AND, takes, *data, &terms[0]));
    FLT_TRY(add_gate(b, FLT_GATE_OR, keeps, *data, &terms[1]));
    FLT_TRY(add_gate(b, FLT_GATE_AND, terms[1], old, &terms[2]));
    return add_gate(b, FLT_GATE_OR, terms[0], terms[2], data);
}

/* Turns the level of a clock into whether it has just risen. A state of 0, as at the start, gives no edge. */
static flt_status detect_edge(flt_builder *b, flt_wire *clock) {
    flt_wire is_low, was_low;
    FLT_TRY(add_gate(b, FLT_GATE_NOT, *clock, FLT_NONE, &is_low));
    FLT_TRY(delay(b, is_low, &was_low));
    return add_gate(b, FLT_GATE_AND, *clock, was_low, clock);
}

/* With one edge, the data pin is the same on both sides of it. */
static flt_status model(flt_builder *b, flt_draft_storage *s, bool has_one_edge) {
    flt_loc loc = flt_draft_loc(b, s->state);
    flt_wire data = s->next, old, takes = s->clock;
    bool is_latch = s->flip_flop == FLT_NONE;
    FLT_TRY(flt_draft_tap(b, &data, s->state, 0, loc));
    if (data != s->next) s->d_tap = data;
    FLT_TRY(flt_dft_hide_state(b, s, &old));
    FLT_TRY(flt_draft_tap(b, &takes, s->state, 2, loc));
    if (s->on_falling_edge) FLT_TRY(add_gate(b, FLT_GATE_NOT, takes, FLT_NONE, &takes));
    if (!is_latch) FLT_TRY(detect_edge(b, &takes));
    if (!is_latch && !has_one_edge) FLT_TRY(delay(b, data, &data));
    FLT_TRY(take_if(b, takes, old, &data));
    FLT_TRY(flt_draft_override(b, s, &data, loc));
    if (is_latch) return link_state(b, old, data);
    b->d.at[s->flip_flop] = data;
    return FLT_OK;
}

/* Leaves no path through storage within a step, and so no loop. */
static void cut_through_paths(flt_builder *b) {
    FLT_FOR_STORAGE(s, b) {
        if (s->value != s->state) b->pins.at[b->wires.at[s->value].first_pin] = s->state;
        if (s->flip_flop != FLT_NONE) continue;
        b->wires.at[s->state].kind = FLT_GATE_UNKNOWN;
        b->wires.at[s->state].n_pins = 0;
    }
}

static flt_status plan_steps(flt_dft *dft, bool has_one_edge) {
    flt_procedure *p = &dft->b->test_access.procedure;
    p->n_steps[FLT_BEFORE_PULSE] = p->n_steps[FLT_IN_PULSE] = 1;
    if (has_one_edge) return FLT_OK;
    cut_through_paths(dft->b);
    flt_dft_graph_release(&dft->graph);
    if (!flt_dft_graph_init(&dft->graph, dft->b)) return flt_fail_memory(dft->b->err);
    FLT_TRY(count_steps(dft, false, &p->n_steps[FLT_BEFORE_PULSE]));
    p->n_steps[FLT_AFTER_PULSE] = p->n_steps[FLT_BEFORE_PULSE];
    return count_steps(dft, true, &p->n_steps[FLT_IN_PULSE]);
}

flt_status flt_dft_make_steps(flt_dft *dft) {
    flt_builder *b = dft->b;
    FLT_FOR_STORAGE(s, b) {
        if (s->clock == FLT_NONE)
            return flt_fail(b->err, FLT_ERR_INPUT, flt_draft_loc(b, s->state),
                            "'%s' has no clock pin, though other flip-flops have", flt_draft_storage_name(b, s));
    }
    bool has_one_edge = acts_at_one_edge(dft);
    FLT_TRY(flt_dft_list_clocks(dft));
    FLT_TRY(plan_steps(dft, has_one_edge));
    FLT_TRY(flt_dft_find_end_races(dft));
    b->test_access.procedure.links = FLT_NEW(flt_link, 2 * b->storage.n);
    if (!b->test_access.procedure.links) return flt_fail_memory(b->err);
    FLT_FOR_STORAGE(s, b) FLT_TRY(model(b, s, has_one_edge));
    return FLT_OK;
}
