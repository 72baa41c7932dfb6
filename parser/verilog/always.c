/* Recognizes the always blocks that count as structural: one register, with controls that are plain signals.
 *
 *     always @(posedge clock, negedge reset)
 *         if (!reset) q <= 0;            an if with an else gives a constant, at once if its signal is an event
 *         else if (enable) q <= d;       an if without one keeps the value
 *
 * Without edges it is a latch, and its last condition is the clock. */
#include "parser/verilog/parse.h"

typedef struct {
    flt_vl_control controls[FLT_VL_MAX_CONTROLS];
    uint32_t n_controls;
    flt_vl_span clock, q, d;
    bool on_falling_edge, is_latch;
} storage;

flt_status flt_vl_add_event(flt_vl_parser *p, flt_vl_event event) {
    return FLT_PUSH(p->events, event) ? FLT_OK : flt_fail_memory(p->err);
}

flt_status flt_vl_add_statement(flt_vl_parser *p, flt_vl_statement statement, uint32_t *index) {
    *index = (uint32_t)p->statements.n;
    return FLT_PUSH(p->statements, statement) ? FLT_OK : flt_fail_memory(p->err);
}

static bool is_same_signal(const flt_vl_design *d, flt_vl_span a, flt_vl_span b) {
    if (flt_vl_count(a) != 1 || flt_vl_count(b) != 1) return false;
    flt_vl_node x = d->nodes.at[a.first], y = d->nodes.at[b.first];
    return x.op == y.op && x.value == y.value && x.left == y.left && x.right == y.right;
}

/* Takes s, !s, ~s, s == 0 and the like. */
static bool read_condition(const flt_vl_design *d, flt_vl_span expr, flt_vl_control *control) {
    const flt_vl_node *nodes = d->nodes.at + expr.first;
    control->signal = (flt_vl_span){expr.first, expr.first + 1};
    if (nodes[0].op > FLT_VL_NUMBER) return false;
    if (flt_vl_count(expr) == 1) return true;
    if (flt_vl_count(expr) == 2)
        return control->is_active_low = nodes[1].op == FLT_VL_NOT || nodes[1].op == FLT_VL_LOGIC_NOT;
    if (flt_vl_count(expr) != 4 || nodes[1].op != FLT_VL_NUMBER || nodes[2].gate != FLT_GATE_XOR ||
        nodes[3].op != FLT_VL_REDUCE || (nodes[3].gate != FLT_GATE_NOR && nodes[3].gate != FLT_GATE_OR))
        return false;
    flt_vl_constant level = flt_vl_number_value(d, &d->numbers.at[nodes[1].value]);
    control->is_active_low = (level.value == 0) == (nodes[3].gate == FLT_GATE_NOR);
    return level.is_known && (level.value == 0 || level.value == 1);
}

static bool read_statements(const flt_vl_parser *p, uint32_t root, storage *s) {
    const flt_vl_design *d = p->design;
    const flt_vl_statement *at = &p->statements.at[root];
    flt_vl_span targets[FLT_VL_MAX_CONTROLS];
    uint32_t n_targets = 0;
    while (at->then != FLT_NONE) {
        flt_vl_control control = {.number = FLT_NONE};
        if (s->n_controls == FLT_VL_MAX_CONTROLS || !read_condition(d, at->expr, &control)) return false;
        const flt_vl_statement *then = &p->statements.at[at->then];
        if (at->otherwise == FLT_NONE) {
            control.is_active_low = !control.is_active_low;
            at = then;
        } else {
            flt_vl_node value = d->nodes.at[then->expr.first];
            if (then->then != FLT_NONE || flt_vl_count(then->expr) != 1 || value.op != FLT_VL_NUMBER) return false;
            control.number = value.value;
            targets[n_targets++] = then->target;
            at = &p->statements.at[at->otherwise];
        }
        s->controls[s->n_controls++] = control;
    }
    s->q = at->target;
    s->d = at->expr;
    for (uint32_t i = 0; i < n_targets; i++)
        if (!is_same_signal(d, targets[i], s->q)) return false;
    return flt_vl_is_wiring(d, s->d);
}

/* The first controls must match all events in the sensitivity list except one, which is the clock. */
static bool find_clock(flt_vl_parser *p, storage *s) {
    for (uint32_t i = 0; p->events.n > 1; i++) {
        if (i == s->n_controls || s->controls[i].number == FLT_NONE) return false;
        flt_vl_control *control = &s->controls[i];
        flt_vl_event *event = p->events.at, *end = event + p->events.n;
        while (event < end && !is_same_signal(p->design, event->signal, control->signal)) event++;
        if (event == end || !event->is_edge || event->is_falling != control->is_active_low) return false;
        control->is_asynchronous = true;
        *event = p->events.at[--p->events.n];
    }
    s->clock = p->events.at[0].signal;
    s->on_falling_edge = p->events.at[0].is_falling;
    return p->events.at[0].is_edge;
}

static bool find_latch_clock(storage *s) {
    if (!s->n_controls) return false;
    flt_vl_control last = s->controls[--s->n_controls];
    s->clock = last.signal;
    s->on_falling_edge = !last.is_active_low;
    for (uint32_t i = 0; i < s->n_controls; i++) {
        if (s->controls[i].number == FLT_NONE) return false;
        s->controls[i].is_asynchronous = true;
    }
    return last.number == FLT_NONE;
}

flt_status flt_vl_add_always(flt_vl_parser *p, uint32_t root, flt_vl_place place) {
    flt_vl_design *d = p->design;
    storage s = {.is_latch = true};
    for (size_t i = 0; i < p->events.n; i++) s.is_latch &= !p->events.at[i].is_edge;
    if (!read_statements(p, root, &s) || !(s.is_latch ? find_latch_clock(&s) : find_clock(p, &s)))
        return flt_vl_refuse(p, place, FLT_VL_NOT_A_REGISTER);

    p->item = (flt_vl_item){.kind = s.is_latch || s.n_controls ? FLT_VL_REGISTER : FLT_VL_FLIP_FLOP,
                            .on_falling_edge = s.on_falling_edge,
                            .is_latch = s.is_latch,
                            .controls = {(uint32_t)d->controls.n, (uint32_t)d->controls.n + s.n_controls}};
    for (uint32_t i = 0; i < s.n_controls; i++)
        if (!FLT_PUSH(d->controls, s.controls[i])) return flt_fail_memory(p->err);
    FLT_TRY(flt_vl_add_pin(p, FLT_NONE, s.clock));
    FLT_TRY(flt_vl_add_pin(p, FLT_NONE, s.q));
    FLT_TRY(flt_vl_add_pin(p, FLT_NONE, s.d));
    return flt_vl_add_item(p, FLT_NONE, place);
}

flt_status flt_vl_add_always_list(flt_vl_parser *p, flt_vl_place place) {
    for (uint32_t i = 0; i < p->statements.n; i++)
        if (p->has_blocking || p->statements.at[i].then != FLT_NONE)
            return flt_vl_refuse(p, place, FLT_VL_NOT_A_REGISTER);
    for (uint32_t i = 0; i < p->statements.n && !p->module->refusal; i++) FLT_TRY(flt_vl_add_always(p, i, place));
    return FLT_OK;
}
