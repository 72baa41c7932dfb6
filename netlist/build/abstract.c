/* Derives a cell type from the draft of its model: each wire becomes a truth table over the ports and the states. */
#include "netlist/build/abstract.h"

#include "netlist/build/draft.h"
#include "netlist/cells/cell_form.h"
#include "netlist/cells/pin_name_hints.h"

#include <string.h>

typedef struct {
    flt_builder *b;
    flt_pool *pool;
    flt_function *of; /* [wires] */
    enum { UNSEEN, OPEN, DONE } * state;
    const char *trouble;
} abstractor;

static flt_function function_of(abstractor *a, flt_wire wire);

// NOLINTNEXTLINE(misc-no-recursion)
static flt_function evaluate(abstractor *a, flt_wire wire) {
    const flt_draft_wire *w = &a->b->wires.at[wire];
    if (w->traits & FLT_WIRE_FLOATS) a->trouble = "it reads a net inside it that can float";
    if (w->kind == FLT_GATE_ZERO || w->kind == FLT_GATE_ONE)
        return flt_function_constant(a->pool, w->kind == FLT_GATE_ONE);
    flt_gate_op op = flt_gate_traits[w->kind].op;
    if (op == FLT_OP_NONE) return FLT_ABSENT;
    flt_function f = function_of(a, flt_draft_input(a->b, wire, 0));
    for (uint32_t i = 1; i < w->n_pins; i++) {
        flt_function g = function_of(a, flt_draft_input(a->b, wire, i));
        f = (op == FLT_OP_XOR ? flt_function_xor : op == FLT_OP_OR ? flt_function_or : flt_function_and)(a->pool, f, g);
    }
    return flt_gate_inverts(w->kind) ? flt_function_not(a->pool, f) : f;
}

// NOLINTNEXTLINE(misc-no-recursion)
static flt_function function_of(abstractor *a, flt_wire wire) {
    if (wire == FLT_NONE) return FLT_ABSENT;
    wire = flt_draft_root(a->b, wire);
    if (a->state[wire] == OPEN) a->trouble = "its gates form a loop";
    if (a->state[wire] != UNSEEN) return a->of[wire];
    a->state[wire] = OPEN;
    a->of[wire] = evaluate(a, wire);
    a->state[wire] = DONE;
    return a->of[wire];
}

static void define(abstractor *a, flt_wire wire, flt_function f) {
    a->of[wire] = f;
    a->state[wire] = DONE;
}

static void describe_output(abstractor *a, flt_wire wire, flt_type_pin *pin) {
    flt_pool *pool = a->pool;
    wire = flt_draft_root(a->b, wire);
    if (!(a->b->wires.at[wire].traits & FLT_WIRE_FLOATS)) {
        pin->value = function_of(a, wire);
        return;
    }
    flt_function high = flt_function_constant(pool, false), drives = high;
    for (size_t i = 0; i < a->b->drivers.n; i++) {
        flt_draft_driver driver = a->b->drivers.at[i];
        if (driver.wire != wire) continue;
        flt_function enable = function_of(a, driver.enable);
        high = flt_function_or(pool, high, flt_function_and(pool, enable, function_of(a, driver.data)));
        drives = flt_function_or(pool, drives, enable);
    }
    pin->value = flt_function_simplify(pool, high, drives);
    if (!flt_function_is(drives, true)) pin->floats = flt_function_not(pool, drives);
}

/* A model's tri-state primitives may float only for inputs that never occur, such as a supply that is off. */
static void define_steady_buses(abstractor *a) {
    for (size_t i = 0; i < a->b->drivers.n; i++) {
        flt_draft_driver driver = a->b->drivers.at[i];
        if (a->state[driver.wire] == UNSEEN && flt_function_is(function_of(a, driver.enable), true))
            define(a, driver.wire, function_of(a, driver.data));
    }
}

static flt_function control_of(abstractor *a, flt_wire wire) {
    flt_function f = function_of(a, wire);
    if (wire != FLT_NONE && !f.table && !a->trouble) a->trouble = "a net that controls its state has no driver";
    return flt_function_unless_never(f);
}

static flt_type_storage describe_storage(abstractor *a, const flt_draft_storage *s) {
    flt_function clock = function_of(a, s->clock);
    return (flt_type_storage){.is_latch = s->flip_flop == FLT_NONE,
                              .clock = s->on_falling_edge ? flt_function_not(a->pool, clock) : clock,
                              .next = function_of(a, s->next),
                              .clear = control_of(a, s->clear),
                              .preset = control_of(a, s->preset)};
}

/* Some models store the inverse of Q. A scan load sets the state, so make that the value of Q. */
static void match_state_to_output(flt_pool *pool, flt_cell_type *type, uint32_t index) {
    uint32_t signal = type->n_pins + index;
    flt_function state = flt_function_signal(pool, signal), inverse = flt_function_not(pool, state);
    const flt_type_pin *first = type->pins, *end = first + type->n_pins;
    while (first < end && !flt_function_equal(first->value, inverse)) first++;
    for (const flt_type_pin *pin = type->pins; pin < end; pin++)
        if (flt_function_equal(pin->value, state) && (first == end || strcmp(first->name, "Q") != 0)) return;
    if (first == end || strchr("NB", first->name[strlen(first->name) - 1])) return;

    flt_cell_type_replace(pool, type, signal, inverse);
    flt_type_storage *s = &type->storage[index];
    *s = (flt_type_storage){s->is_latch, s->clock, flt_function_not(pool, s->next), s->preset, s->clear};
}

static void describe(abstractor *a, flt_cell_type *type, const flt_wire *wires) {
    const flt_builder *b = a->b;
    for (uint32_t i = 0; i < type->n_pins; i++) {
        if (type->pins[i].direction == FLT_PIN_INPUT) define(a, wires[i], flt_function_signal(a->pool, i));
        if (type->pins[i].direction == FLT_PIN_SUPPLY)
            define(a, wires[i], flt_function_constant(a->pool, flt_supply_level(type->pins[i].name) == '1'));
    }
    for (uint32_t i = 0; i < type->n_storage; i++)
        define(a, b->storage.at[i].value, flt_function_signal(a->pool, type->n_pins + i));
    define_steady_buses(a);
    for (uint32_t i = 0; i < type->n_pins; i++)
        if (type->pins[i].direction == FLT_PIN_OUTPUT) describe_output(a, wires[i], &type->pins[i]);
    for (uint32_t i = 0; i < type->n_storage; i++) type->storage[i] = describe_storage(a, &b->storage.at[i]);
    flt_cell_type_normalize(a->pool, type);
    for (uint32_t i = 0; i < type->n_storage; i++) {
        if (!type->storage[i].clock.table && !type->storage[i].next.table && !a->trouble)
            a->trouble = "the nets for the clock and the data of its state have no driver";
        match_state_to_output(a->pool, type, i);
    }
}

bool flt_builder_can_float(const flt_builder *builder, flt_wire wire) {
    return builder->wires.at[wire].traits & FLT_WIRE_FLOATS;
}

bool flt_builder_drives(const flt_builder *builder, flt_wire wire) {
    return builder->wires.at[wire].state != FLT_WIRE_UNDRIVEN || flt_builder_can_float(builder, wire);
}

flt_status flt_fail_large_model(flt_loc loc, flt_error *err) {
    return flt_fail(err, FLT_ERR_INPUT, loc,
                    "it is too large for a cell, whose limit is %d nets; give its file with --source",
                    FLT_MAX_MODEL_NETS);
}

flt_status flt_builder_abstract(flt_builder *builder, flt_cell_type *type, const flt_wire *wires, flt_pool *pool,
                                flt_loc loc) {
    if (builder->wires.n > FLT_MAX_MODEL_NETS) return flt_fail_large_model(loc, builder->err);
    flt_draft_resolve_aliases(builder);
    abstractor a = {.b = builder, .pool = pool};
    a.of = flt_pool_array(pool, builder->wires.n, sizeof *a.of);
    a.state = flt_pool_array(pool, builder->wires.n, sizeof *a.state);
    type->n_storage = (uint32_t)builder->storage.n;
    type->storage = flt_pool_array(pool, type->n_storage, sizeof *type->storage);
    if (!pool->out_of_memory) describe(&a, type, wires);
    FLT_TRY(flt_pool_check(pool, "; give its file with --source", loc, builder->err));
    return a.trouble ? flt_fail(builder->err, FLT_ERR_INPUT, loc, "%s", a.trouble) : FLT_OK;
}
