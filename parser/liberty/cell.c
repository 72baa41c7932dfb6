/* Makes a cell type from a Liberty `cell` group: first its pins, then its storage, then the functions of its
 * outputs. */
#include "parser/liberty/cell.h"

#include "base/limits.h"
#include "netlist/cells/cell_form.h"

#include <stdio.h>

bool flt_liberty_recognize(const flt_text *text) {
    flt_span word = flt_first_word(text);
    return flt_span_spells(word, "library") || flt_span_spells(word, "cell");
}

static bool says(const flt_liberty_cell *c, const flt_statement *group, const char *name, const char *value) {
    return flt_span_spells(flt_liberty_attribute(c->tree, group, name), value);
}

/* Parses an attribute as a function. If the attribute is missing, the function stays absent. */
static flt_status read_function(flt_liberty_cell *c, const flt_statement *group, const char *name, flt_function *f) {
    const flt_statement *found = flt_statement_find(c->tree, group, name);
    if (!found) return FLT_OK;
    return flt_formula_parse(&c->scope, flt_statement_word(c->tree, found, 1), flt_statement_loc(c->tree, found), f,
                             c->err);
}

static flt_type_pin *find_pin(const flt_liberty_cell *c, flt_span name) {
    for (flt_type_pin *pin = c->type.pins; pin < c->type.pins + c->type.n_pins; pin++)
        if (pin->name && flt_span_equals(flt_span_of(pin->name), name)) return pin;
    return NULL;
}

static void add_pin(flt_liberty_cell *c, flt_span name, const char *suffix, flt_pin_direction direction) {
    flt_pool *pool = c->scope.pool;
    char *text = flt_pool_array(pool, name.length + strlen(suffix) + 1, 1);
    if (text) sprintf(text, "%.*s%s", (int)name.length, name.at, suffix);
    if (direction == FLT_PIN_INPUT) flt_formula_define(&c->scope, name, flt_function_signal(pool, c->type.n_pins));
    c->type.pins[c->type.n_pins++] = (flt_type_pin){.name = text, .direction = direction};
}

static bool drives(const flt_liberty_cell *c, const flt_statement *pin) {
    return says(c, pin, "direction", "output") ||
           (says(c, pin, "direction", "inout") && flt_statement_find(c->tree, pin, "function"));
}

static void add_pins(flt_liberty_cell *c, const flt_statement *cell) {
    const flt_statement_tree *o = c->tree;
    FLT_FOR_BLOCK(group, cell) {
        bool is_supply = flt_statement_is(o, group, "pg_pin");
        if (!is_supply && (!flt_statement_is(o, group, "pin") || says(c, group, "direction", "internal"))) continue;
        for (uint32_t i = 1; i < group->n_words; i++)
            add_pin(c, flt_statement_word(o, group, i), "",
                    is_supply          ? FLT_PIN_SUPPLY
                    : drives(c, group) ? FLT_PIN_OUTPUT
                                       : FLT_PIN_INPUT);
    }
    FLT_FOR_BLOCK(group, cell)
    for (uint32_t i = 1; i < group->n_words && says(c, group, "direction", "inout") && drives(c, group); i++)
        add_pin(c, flt_statement_word(o, group, i), FLT_READING_SIDE, FLT_PIN_INPUT);
}

/* `parent` is the cell or its `test_cell`. */
static void read_roles(flt_liberty_cell *c, const flt_statement *parent) {
    FLT_FOR_BLOCK(group, parent) {
        flt_type_pin *pin =
            flt_statement_is(c->tree, group, "pin") ? find_pin(c, flt_statement_word(c->tree, group, 1)) : NULL;
        if (!pin || pin->direction != FLT_PIN_INPUT) continue;
        if (says(c, group, "signal_type", "test_scan_enable") || says(c, group, "nextstate_type", "scan_enable"))
            pin->role = FLT_PIN_SCAN_ENABLE;
        if (says(c, group, "signal_type", "test_scan_enable_inverted")) pin->role = FLT_PIN_SCAN_DISABLE;
    }
}

static bool is_storage(const flt_statement_tree *o, const flt_statement *group) {
    return flt_statement_is(o, group, "ff") || flt_statement_is(o, group, "latch") ||
           flt_statement_is(o, group, "statetable");
}

/* Settles what the state and its complement are while clear and preset are both on. */
static void settle_clash(flt_liberty_cell *c, const flt_statement *group, flt_function state, flt_type_storage *s) {
    flt_pool *pool = c->scope.pool;
    flt_function both = flt_function_and(pool, s->clear, s->preset), inverse = flt_function_not(pool, state);
    bool is_low = says(c, group, "clear_preset_var1", "L"), is_high = says(c, group, "clear_preset_var1", "H");
    if (is_low) s->preset = flt_function_and_not(pool, s->preset, s->clear);
    if (is_high) s->clear = flt_function_and_not(pool, s->clear, s->preset);
    if (!is_high && says(c, group, "clear_preset_var2", "L")) inverse = flt_function_and_not(pool, inverse, both);
    if (!is_low && says(c, group, "clear_preset_var2", "H")) inverse = flt_function_or(pool, inverse, both);
    flt_formula_define(&c->scope, flt_statement_word(c->tree, group, 2), inverse);
}

static flt_status read_storage(flt_liberty_cell *c, const flt_statement *group, uint32_t index) {
    flt_type_storage *s = &c->type.storage[index];
    if (flt_statement_is(c->tree, group, "statetable")) return flt_liberty_read_table(c, group, s);
    if (flt_statement_find(c->tree, group, "clocked_on_also") || flt_statement_find(c->tree, group, "enable_also"))
        return flt_liberty_refuse(c, group, "it has two clocks");
    s->is_latch = flt_statement_is(c->tree, group, "latch");
    s->clock = s->next = flt_function_constant(c->scope.pool, false);
    FLT_TRY(read_function(c, group, s->is_latch ? "enable" : "clocked_on", &s->clock));
    FLT_TRY(read_function(c, group, s->is_latch ? "data_in" : "next_state", &s->next));
    FLT_TRY(read_function(c, group, "clear", &s->clear));
    FLT_TRY(read_function(c, group, "preset", &s->preset));
    if (s->clear.table && s->preset.table)
        settle_clash(c, group, flt_function_signal(c->scope.pool, c->type.n_pins + index), s);
    return FLT_OK;
}

static void name_states(flt_liberty_cell *c, const flt_statement *cell) {
    FLT_FOR_BLOCK(group, cell) {
        if (!is_storage(c->tree, group)) continue;
        flt_function state = flt_function_signal(c->scope.pool, c->type.n_pins + c->type.n_storage++);
        bool is_table = flt_statement_is(c->tree, group, "statetable");
        flt_formula_define(&c->scope, flt_statement_word(c->tree, group, 2),
                           is_table ? state : flt_function_not(c->scope.pool, state));
        if (!is_table) flt_formula_define(&c->scope, flt_statement_word(c->tree, group, 1), state);
    }
}

/* Later functions may refer to an internal pin or an output by its name. */
static flt_status read_outputs(flt_liberty_cell *c, const flt_statement *cell, bool is_internal) {
    const flt_statement_tree *o = c->tree;
    FLT_FOR_BLOCK(group, cell) {
        if (!flt_statement_is(o, group, "pin") ||
            !(is_internal ? says(c, group, "direction", "internal") : drives(c, group)))
            continue;
        flt_function value = FLT_ABSENT, floats = FLT_ABSENT;
        FLT_TRY(read_function(c, group, "internal_node", &value));
        FLT_TRY(read_function(c, group, "state_function", &value));
        FLT_TRY(read_function(c, group, "function", &value));
        FLT_TRY(read_function(c, group, "three_state", &floats));
        if (!value.table && !is_internal)
            return flt_liberty_refuse(c, group, "an output has no function; --black-box makes it X");
        for (uint32_t i = 1; i < group->n_words && value.table; i++) {
            flt_span name = flt_statement_word(o, group, i);
            flt_type_pin *pin = is_internal ? NULL : find_pin(c, name);
            if (pin) pin->value = value, pin->floats = floats;
            if (!floats.table) flt_formula_define(&c->scope, name, value);
        }
    }
    return FLT_OK;
}

static flt_status read_cell(flt_liberty_cell *c, const flt_statement *cell) {
    static const char *const banks[] = {"bus", "bundle", "ff_bank", "latch_bank"};
    const flt_statement_tree *o = c->tree;
    for (size_t i = 0; i < FLT_COUNT(banks); i++) {
        const flt_statement *found = flt_statement_find(o, cell, banks[i]);
        if (found)
            return flt_liberty_refuse(c, found, "it has a '%.*s' group; give its Verilog model",
                                      FLT_SHOW(flt_statement_word(o, found, 0)));
    }
    size_t n_words = 0, n_signals = 0;
    FLT_FOR_BLOCK(group, cell) {
        n_words += group->n_words;
        if (flt_statement_is(o, group, "pin") || flt_statement_is(o, group, "pg_pin")) n_signals += group->n_words - 1;
        n_signals += is_storage(o, group);
    }
    if (n_signals > FLT_MAX_CELL_PINS)
        return flt_liberty_refuse(c, cell, "it has more than the limit of %d pins and states", FLT_MAX_CELL_PINS);
    c->type.pins = flt_pool_array(c->scope.pool, 2 * n_words, sizeof *c->type.pins);
    c->type.storage = flt_pool_array(c->scope.pool, n_words, sizeof *c->type.storage);
    if (c->scope.pool->out_of_memory) return flt_fail_memory(c->err);

    add_pins(c, cell);
    read_roles(c, cell);
    if (flt_statement_find(o, cell, "test_cell")) read_roles(c, flt_statement_find(o, cell, "test_cell"));
    name_states(c, cell);
    uint32_t index = 0;
    FLT_FOR_BLOCK(group, cell)
    if (is_storage(o, group)) FLT_TRY(read_storage(c, group, index++));
    FLT_TRY(read_outputs(c, cell, true));
    FLT_TRY(read_outputs(c, cell, false));
    flt_cell_type_normalize(c->scope.pool, &c->type);
    return flt_pool_check(c->scope.pool, "", flt_statement_loc(o, cell), c->err);
}

flt_status flt_liberty_add_cell(const flt_statement_tree *tree, const flt_statement *cell, const char *name,
                                flt_library *library, flt_error *err) {
    flt_pool pool = {0};
    flt_error why = {0};
    flt_liberty_cell c = {tree, {.pool = &pool}, {.name = flt_pool_string(&pool, name, strlen(name))}, &why};
    c.type.as_written = library->as_written;
    flt_status status = read_cell(&c, cell);
    if (pool.out_of_memory)
        status = flt_fail_memory(err);
    else
        status =
            status == FLT_OK ? flt_library_add(library, &c.type, err) : flt_library_refuse(library, name, &why, err);
    free(c.scope.variables.at);
    flt_pool_release(&pool);
    return status;
}
