/* User-defined primitives, modelled from what their tables do with 0 and 1. Rows for X only soften a simulator's
 * pessimism.
 *
 * A sequential table is a flip-flop if exactly one edge of one input can change its state. The levels that force its
 * state are then its asynchronous controls. If no edge can, it is a latch, open under those levels, and
 * netlist/cells/cell_form.c separates its gate from its set and reset. */
#include "base/bits.h"
#include "netlist/cells/cell_form.h"
#include "parser/cells/makers.h"

#include <string.h>

typedef struct {
    const flt_vl_design *design;
    const flt_vl_module *module;
    flt_pool *pool;
    uint32_t n_inputs;
} table;

/* An edge is given as the input that has just changed. This stands for none. */
#define NO_EDGE FLT_NONE

/* `point` has a bit for each input, and above those the state. */
static bool matches(const table *t, const flt_vl_row *row, unsigned point, uint32_t edge) {
    bool has_edge = false;
    for (uint32_t i = 0; i < t->n_inputs; i++) {
        flt_vl_entry entry = t->design->entries.at[row->entries.first + i];
        unsigned level = point >> i & 1;
        if (!(entry.to >> level & 1) || (entry.from && (i != edge || !(entry.from >> !level & 1)))) return false;
        has_edge |= entry.from != 0;
    }
    return has_edge == (edge != NO_EDGE) && row->state >> (point >> t->n_inputs) & 1;
}

/* '0', '1' or 'x'; NUL if no row matches. */
static char result(const table *t, unsigned point, uint32_t edge) {
    for (uint32_t r = t->module->rows.first; r < t->module->rows.end; r++) {
        const flt_vl_row *row = &t->design->rows.at[r];
        if (matches(t, row, point, edge))
            return (char)(row->next == '-' ? '0' + (point >> t->n_inputs) : (unsigned)row->next);
    }
    return '\0';
}

/* The input conditions under which an edge, or the levels alone, give `value`. Signal 0 is the output pin; the inputs
 * follow, and then the state. */
static flt_function where(const table *t, uint32_t edge, bool rises, char value) {
    uint32_t n = t->n_inputs + 1;
    uint64_t *rows = flt_pool_array(t->pool, flt_words_for((size_t)1 << n), sizeof *rows);
    if (!rows) return FLT_ABSENT;
    for (unsigned point = 0; point < 1U << n; point++) {
        unsigned after = edge == NO_EDGE ? point : (point & ~(1U << edge)) | (unsigned)rises << edge;
        if (result(t, after, edge) == value) flt_bit_set(rows, point);
    }
    flt_function signals[FLT_MAX_PRIMITIVE_INPUTS + 1];
    for (uint32_t i = 0; i < n; i++) signals[i] = flt_function_signal(t->pool, i + 1);
    return flt_function_apply(t->pool, rows, signals, n);
}

static uint32_t state_signal(const table *t) { return t->n_inputs + 1; }

/* The levels that give a value whatever the state was. */
static flt_function forcing(const table *t, char value) {
    return flt_function_at_both(t->pool, where(t, NO_EDGE, false, value), state_signal(t));
}

static flt_function where_known(const table *t, uint32_t edge, bool rises) {
    return flt_function_or(t->pool, where(t, edge, rises, '0'), where(t, edge, rises, '1'));
}

/* The input levels for which no row gives a value, whatever the edge and the state. */
static flt_function left_out(const table *t) {
    flt_pool *pool = t->pool;
    flt_function known = where_known(t, NO_EDGE, false);
    for (uint32_t i = 0; i < t->n_inputs && !flt_function_is(known, true); i++)
        known = flt_function_or(pool, known,
                                flt_function_choose(pool, flt_function_signal(pool, i + 1), where_known(t, i, true),
                                                    where_known(t, i, false)));
    return flt_function_not(pool, flt_function_at_either(pool, known, state_signal(t)));
}

/* False if several edges change the state. */
static bool describe_storage(const table *t, flt_type_storage *s) {
    flt_pool *pool = t->pool;
    flt_function sets = forcing(t, '1'), clears = forcing(t, '0'), spoils = forcing(t, 'x');
    flt_function forced = flt_function_or(pool, sets, clears);
    flt_function is_free = flt_function_not(pool, flt_function_or(pool, forced, spoils));
    *s = (flt_type_storage){.is_latch = true, .clock = forced, .next = flt_function_simplify(pool, sets, forced)};
    for (uint32_t edge = 0; edge < 2 * t->n_inputs; edge++) {
        flt_function ones = where(t, edge / 2, edge % 2, '1'), zeros = where(t, edge / 2, edge % 2, '0');
        flt_function input = flt_function_signal(pool, edge / 2 + 1);
        flt_function after = flt_function_at(pool, is_free, edge / 2 + 1, edge % 2);
        flt_function changes = flt_function_choose(pool, flt_function_signal(pool, state_signal(t)), zeros, ones);
        if (flt_function_is(flt_function_and(pool, changes, after), false)) continue;
        if (!s->is_latch) return false;
        flt_function known = flt_function_or(pool, ones, zeros), unknown = flt_function_and_not(pool, after, known);
        unknown = flt_function_or(pool, spoils, flt_function_at_both(pool, unknown, state_signal(t)));
        *s = (flt_type_storage){.clock = edge % 2 ? input : flt_function_not(pool, input),
                                .next = flt_function_simplify(pool, ones, flt_function_and(pool, after, known)),
                                .clear = flt_function_unless_never(flt_function_or(pool, clears, unknown)),
                                .preset = flt_function_unless_never(flt_function_or(pool, sets, unknown))};
    }
    if (s->is_latch) s->clear = s->preset = flt_function_unless_never(flt_function_or(pool, spoils, left_out(t)));
    return true;
}

/* The output of a table that only watches for X on a clock, and so has no row that sets it from 0s and 1s: its initial
 * value if every change keeps that, and otherwise X. */
static flt_function value_of_watcher(const table *t) {
    flt_vl_constant initial = t->module->initial;
    if (!initial.is_known) return FLT_ABSENT;
    bool state = initial.value & 1;
    for (unsigned levels = 0; levels < 1U << t->n_inputs; levels++) {
        unsigned point = levels | (unsigned)state << t->n_inputs;
        char by_level = result(t, point, NO_EDGE);
        for (uint32_t edge = 0; edge < t->n_inputs; edge++)
            if ((by_level ? by_level : result(t, point, edge)) != '0' + state) return FLT_ABSENT;
    }
    return flt_function_constant(t->pool, state);
}

/* Levels that give X leave the output floating, which is X too. */
static void describe_gate(const table *t, flt_type_pin *output) {
    flt_function ones = where(t, NO_EDGE, false, '1'),
                 known = flt_function_or(t->pool, ones, where(t, NO_EDGE, false, '0'));
    output->value = flt_function_simplify(t->pool, ones, known);
    output->floats = flt_function_unless_never(flt_function_not(t->pool, known));
}

flt_status flt_primitive_cell(const flt_vl_design *design, const flt_vl_module *primitive, flt_pool *pool,
                              flt_cell_type *type, flt_error *err) {
    flt_loc loc = flt_vl_loc(design, primitive->place);
    table t = {design, primitive, pool, flt_vl_count(primitive->ports) - 1};
    if (t.n_inputs > FLT_MAX_PRIMITIVE_INPUTS)
        return flt_fail(err, FLT_ERR_INPUT, loc, "its table has more than the limit of %d inputs",
                        FLT_MAX_PRIMITIVE_INPUTS);
    type->n_pins = t.n_inputs + 1;
    type->n_storage = primitive->is_sequential;
    type->pins = flt_pool_array(pool, type->n_pins, sizeof *type->pins);
    type->storage = flt_pool_array(pool, 1, sizeof *type->storage);
    if (pool->out_of_memory) return flt_fail_memory(err);
    for (uint32_t i = 0; i < type->n_pins; i++) {
        const char *name = flt_vl_name(design, design->pins.at[primitive->ports.first + i].name);
        type->pins[i] = (flt_type_pin){.name = flt_pool_string(pool, name, strlen(name)),
                                       .direction = i ? FLT_PIN_INPUT : FLT_PIN_OUTPUT};
    }
    bool is_understood = true;
    if (primitive->is_sequential) {
        type->pins[0].value = flt_function_signal(pool, type->n_pins);
        is_understood = describe_storage(&t, type->storage);
        if (flt_function_is(type->storage->clock, false)) type->pins[0].value = value_of_watcher(&t);
        flt_cell_type_normalize(pool, type);
    } else {
        describe_gate(&t, &type->pins[0]);
    }
    FLT_TRY(flt_pool_check(pool, "", loc, err));
    return is_understood ? FLT_OK
                         : flt_fail(err, FLT_ERR_INPUT, loc, "more than one edge in its table changes its state");
}
