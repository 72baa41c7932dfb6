#include "sim/sequential/activity.h"

bool flt_activity_init(flt_activity *a, const flt_circuit *c) {
    *a = (flt_activity){FLT_NEW(uint64_t, 2 * (size_t)flt_line_count(c)), FLT_NEW(uint64_t, c->n_nodes),
                        FLT_NEW(uint64_t, c->n_nodes)};
    return a->lanes_of && a->cared && a->shows;
}

void flt_activity_release(flt_activity *a) {
    free(a->lanes_of);
    free(a->cared);
    free(a->shows);
}

static inline void note(uint64_t *lanes_of, flt_line line, flt_rails good, uint64_t cared) {
    lanes_of[2 * (size_t)line] |= cared & ~good.zeros;
    lanes_of[2 * (size_t)line + 1] |= cared & ~good.ones;
}

static inline uint64_t settling_lanes(flt_gate gate, flt_rails input) {
    return gate.is_xor ? ~(input.ones | input.zeros) : input.zeros;
}

/* Takes care from the sinks of a step to its sources. What reaches the states replaces that of their sinks. */
static void pass_back(const flt_activity *a, const flt_circuit *c, const flt_rails *good, bool starts_good) {
    const flt_gate *gates = c->gates;
    uint64_t *cared = a->cared, *shows = a->shows, *lanes_of = a->lanes_of;
    for (flt_node node = c->n_nodes, end = c->first_gate; node-- > end;) {
        uint64_t own = cared[node];
        if (!own) continue;
        cared[node] = 0;
        flt_gate gate = gates[node];
        flt_node left = flt_lit_node(gate.in[0]), right = flt_lit_node(gate.in[1]);
        uint64_t by_left = settling_lanes(gate, flt_rails_of_lit(good, gate.in[0]));
        uint64_t by_right = settling_lanes(gate, flt_rails_of_lit(good, gate.in[1]));
        uint64_t hidden = by_left & by_right & flt_spread(starts_good), shown = gate.n_fanout == 1 ? shows[node] : own;
        /* Where both settle the gate, the one with more readers is the likelier to be cared for anyway. */
        by_right &= ~by_left | flt_spread(gates[right].n_fanout >= gates[left].n_fanout);
        by_left &= ~by_right;
        cared[left] |= own & ~by_right;
        cared[right] |= own & ~by_left;
        note(lanes_of, flt_output_line(node), good[node], shown);
        note(lanes_of, flt_output_line(node) + 1, good[left], shows[left] = shown & ~hidden & ~by_right);
        note(lanes_of, flt_output_line(node) + 2, good[right], shows[right] = shown & ~hidden & ~by_left);
    }
    for (flt_node node = FLT_FIRST_SOURCE; node < c->first_gate; node++)
        if (cared[node])
            note(lanes_of, flt_output_line(node), good[node], gates[node].n_fanout == 1 ? shows[node] : cared[node]);
    memcpy(cared + flt_state_sink(c, 0), cared + flt_state_source(c, 0), c->n_states * sizeof *cared);
    memset(cared, 0, c->first_gate * sizeof *cared);
}

void flt_activity_find_segments(flt_activity *a, const flt_stretch *s) {
    const flt_circuit *c = s->circuit;
    memset(a->lanes_of, 0, 2 * (size_t)flt_line_count(c) * sizeof *a->lanes_of);
    for (uint32_t step = 0; step < s->n_steps; step++) {
        uint64_t lanes = flt_stretch_lanes(s, step);
        for (flt_node node = c->first_sink; node < c->n_nodes; node++) a->cared[node] = lanes;
        pass_back(a, c, flt_stretch_step(s, step), true);
    }
}

/* Looking ahead. */

typedef struct {
    flt_activity *activity;
    flt_stretch *stretch;
    FLT_VEC(uint8_t) starts; /* the state at the start of each stretch */
    uint64_t *strobes;       /* [n_outputs][cycles of a segment] */
    /* [n_states] each: the lanes that have been passed back from the end of their segment; and whether the state is
     * cared for as the next stretch starts. */
    uint64_t *passed;
    bool *is_needed;
} outlook;

static void deal_strobes(outlook *o) {
    const flt_stretch *s = o->stretch;
    for (uint32_t output = 0; output < s->circuit->netlist->n_outputs; output++) {
        uint64_t words[FLT_MAX_SEGMENT];
        for (uint32_t i = 0; i < s->length; i++)
            words[i] = flt_patterns_strobes(s->patterns, output, s->first_cycle / 64 + i);
        flt_stretch_deal(s, words, o->strobes + (size_t)output * s->length);
    }
}

static void care_for_outputs(const outlook *o, uint32_t step) {
    const flt_stretch *s = o->stretch;
    const flt_circuit *c = s->circuit;
    if (step % flt_steps_a_cycle(s) != flt_measured_step(&c->netlist->test_access.procedure)) return;
    const flt_rails *good = flt_stretch_step(s, step) + c->first_sink;
    const uint64_t *strobes = o->strobes + step / flt_steps_a_cycle(s);
    uint64_t lanes = flt_stretch_lanes(s, step);
    for (size_t i = 0; i < c->netlist->n_outputs; i++)
        o->activity->cared[c->first_sink + i] = (good[i].ones | good[i].zeros) & strobes[i * s->length] & lanes;
}

/* Care that reaches the start of a segment goes on at the end of the one before, in a further round. */
static void look_back_over_stretch(outlook *o) {
    const flt_stretch *s = o->stretch;
    const flt_circuit *c = s->circuit;
    uint64_t *states = o->activity->cared + flt_state_sink(c, 0);
    deal_strobes(o);
    for (uint32_t i = 0; i < c->n_states; i++) {
        states[i] = o->passed[i] = (uint64_t)o->is_needed[i] << 63;
        o->is_needed[i] = false;
    }
    for (bool is_first = true, goes_on = true; goes_on; is_first = false) {
        for (uint32_t step = s->n_steps; step-- > 0;) {
            if (is_first) care_for_outputs(o, step);
            pass_back(o->activity, c, flt_stretch_step(s, step), false);
        }
        goes_on = false;
        for (uint32_t i = 0; i < c->n_states; i++) {
            o->is_needed[i] |= states[i] & 1;
            states[i] = states[i] >> 1 & ~o->passed[i];
            o->passed[i] |= states[i];
            goes_on |= states[i] != 0;
        }
    }
}

static flt_status look_ahead(outlook *o, flt_progress_fn *on_progress, void *context, flt_error *err) {
    flt_stretch *s = o->stretch;
    uint32_t n_states = s->circuit->n_states, n_cycles = s->patterns->n_patterns;
    if (n_cycles > 64 * s->length && !flt_stretch_keep_starts(s)) return flt_fail_memory(err);
    while (flt_stretch_end(s) < n_cycles) {
        if (on_progress && !on_progress(context, 0, n_cycles)) return flt_fail_cancelled(err);
        if (!FLT_RESERVE(o->starts, o->starts.n + n_states + 1)) return flt_fail_memory(err);
        memcpy(o->starts.at + o->starts.n, s->state, n_states);
        o->starts.n += n_states;
        flt_stretch_next(s);
    }
    for (look_back_over_stretch(o); s->first_cycle; look_back_over_stretch(o)) {
        if (on_progress && !on_progress(context, 0, n_cycles)) return flt_fail_cancelled(err);
        o->starts.n -= n_states;
        flt_stretch_repeat(s, s->first_cycle - 64 * s->length, o->starts.at + o->starts.n - n_states);
    }
    return FLT_OK;
}

flt_status flt_activity_look_ahead(flt_activity *a, flt_stretch *s, flt_progress_fn *on_progress, void *context,
                                   flt_error *err) {
    const flt_circuit *c = s->circuit;
    outlook o = {.activity = a,
                 .stretch = s,
                 .strobes = FLT_NEW(uint64_t, (size_t)c->netlist->n_outputs * s->length),
                 .passed = FLT_NEW(uint64_t, c->n_states),
                 .is_needed = FLT_NEW(bool, c->n_states)};
    flt_status status =
        o.strobes && o.passed && o.is_needed ? look_ahead(&o, on_progress, context, err) : flt_fail_memory(err);
    free(o.starts.at);
    free(o.strobes);
    free(o.passed);
    free(o.is_needed);
    return status;
}
