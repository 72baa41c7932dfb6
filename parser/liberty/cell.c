/* Makes a cell type from a Liberty `cell` group: first its pins, then its storage and the functions of its outputs.
 * A memory, or any other cell whose outputs have no functions, becomes a black box. */
#include "parser/liberty/cell.h"

#include "netlist/cells/cell_form.h"

#include <stdio.h>

bool flt_liberty_recognize(const flt_text *text) {
    flt_span word = flt_first_word(text);
    return flt_span_spells(word, "library") || flt_span_spells(word, "cell");
}

flt_status flt_liberty_list_types(const flt_statement_tree *tree, flt_liberty_types *types, flt_error *err) {
    *types = (flt_liberty_types){0};
    for (uint32_t i = 1; i < tree->statements.n;) {
        const flt_statement *s = &tree->statements.at[i];
        if (flt_statement_is(tree, s, "type") && s->form == '(') {
            flt_span name = flt_statement_word(tree, s, 1);
            uint32_t index = flt_names_add(&types->names, name.at, name.length);
            if (index == FLT_NONE || (index == types->groups.n && !FLT_PUSH(types->groups, i)))
                return flt_fail_memory(err);
        }
        i += flt_statement_is(tree, s, "library") ? 1 : s->size;
    }
    return FLT_OK;
}

void flt_liberty_types_release(flt_liberty_types *types) {
    flt_names_release(&types->names);
    free(types->groups.at);
}

/* The attribute that gives a pin its value, or NULL. */
static const flt_statement *find_function(const flt_liberty_cell *c, const flt_liberty_pin *pin) {
    const flt_statement *found = flt_liberty_pin_find(c, pin, "function");
    if (!found) found = flt_liberty_pin_find(c, pin, "state_function");
    return found ? found : flt_liberty_pin_find(c, pin, "internal_node");
}

static bool is_inout(const flt_liberty_cell *c, const flt_liberty_pin *pin) {
    return flt_liberty_pin_says(c, pin, "direction", "inout");
}

static bool is_internal(const flt_liberty_cell *c, const flt_liberty_pin *pin) {
    return flt_liberty_pin_says(c, pin, "direction", "internal");
}

static flt_pin_direction direction_of(const flt_liberty_cell *c, const flt_liberty_pin *pin) {
    if (pin->own && flt_statement_is(c->tree, pin->own, "pg_pin")) return FLT_PIN_SUPPLY;
    bool drives = flt_liberty_pin_says(c, pin, "direction", "output") ||
                  (is_inout(c, pin) && (c->type.is_black_box || flt_liberty_pin_find(c, pin, "function")));
    return drives ? FLT_PIN_OUTPUT : FLT_PIN_INPUT;
}

static flt_pin_role role_of(const flt_liberty_cell *c, const flt_liberty_pin *pin) {
    if (flt_liberty_pin_tests_as(c, pin, "test_scan_enable_inverted")) return FLT_PIN_SCAN_DISABLE;
    bool enables = flt_liberty_pin_tests_as(c, pin, "test_scan_enable") ||
                   flt_liberty_pin_says(c, pin, "nextstate_type", "scan_enable");
    return enables ? FLT_PIN_SCAN_ENABLE : FLT_PIN_PLAIN;
}

static void add_pin(flt_liberty_cell *c, const flt_liberty_pin *pin, const char *suffix, flt_pin_direction direction) {
    flt_pool *pool = c->scope.pool;
    flt_type_pin *added = &c->type.pins[c->type.n_pins++];
    *added = (flt_type_pin){.name = flt_pool_array(pool, pin->name.length + strlen(suffix) + 1, 1), direction};
    if (added->name) sprintf(added->name, "%.*s%s", (int)pin->name.length, pin->name.at, suffix);
    if (direction != FLT_PIN_INPUT || c->type.is_black_box) return;
    flt_liberty_define_pin(c, pin, flt_function_signal(pool, c->type.n_pins - 1));
    if (!*suffix) added->role = role_of(c, pin);
}

static flt_status add_pins(flt_liberty_cell *c) {
    c->type.n_pins = c->type.n_storage = 0;
    c->type.pins = flt_pool_array(c->scope.pool, 2 * c->pins.n, sizeof *c->type.pins);
    if (!c->type.pins) return flt_fail_memory(c->err);
    for (size_t i = 0; i < c->pins.n; i++) {
        flt_liberty_pin *pin = &c->pins.at[i];
        flt_pin_direction direction = direction_of(c, pin);
        if (direction != FLT_PIN_SUPPLY && is_internal(c, pin)) continue;
        pin->index = c->type.n_pins;
        add_pin(c, pin, "", direction);
    }
    for (size_t i = 0; i < c->pins.n && !c->type.is_black_box; i++)
        if (is_inout(c, &c->pins.at[i]) && direction_of(c, &c->pins.at[i]) == FLT_PIN_OUTPUT)
            add_pin(c, &c->pins.at[i], FLT_READING_SIDE, FLT_PIN_INPUT);
    return c->scope.pool->out_of_memory ? flt_fail_memory(c->err) : FLT_OK;
}

/* Later functions may refer to an internal pin or an output by its name. An output with no function is X. */
static flt_status read_output(flt_liberty_cell *c, const flt_liberty_pin *pin) {
    flt_function value = FLT_ABSENT, floats = FLT_ABSENT;
    c->scope.member = pin->member;
    const flt_statement *function = find_function(c, pin);
    for (uint32_t i = 0; function && flt_statement_is(c->tree, function, "internal_node") && i < c->states.n; i++)
        if (c->states.at[i].pin == pin) value = flt_function_signal(c->scope.pool, c->type.n_pins + i);
    if (!value.table) FLT_TRY(flt_liberty_function(c, function, &value));
    FLT_TRY(flt_liberty_function(c, flt_liberty_pin_find(c, pin, "three_state"), &floats));
    if (pin->index != FLT_NONE) c->type.pins[pin->index].value = value, c->type.pins[pin->index].floats = floats;
    if (value.table && !floats.table) flt_liberty_define_pin(c, pin, value);
    return FLT_OK;
}

static flt_status read_model(flt_liberty_cell *c) {
    FLT_TRY(flt_liberty_list_pins(c, false));
    FLT_TRY(add_pins(c));
    FLT_TRY(flt_liberty_name_states(c));
    for (size_t i = 0; i < c->pins.n; i++)
        if (c->pins.at[i].index == FLT_NONE) FLT_TRY(read_output(c, &c->pins.at[i]));
    for (size_t i = 0; i < c->pins.n; i++)
        if (c->pins.at[i].index != FLT_NONE && c->type.pins[c->pins.at[i].index].direction == FLT_PIN_OUTPUT)
            FLT_TRY(read_output(c, &c->pins.at[i]));
    FLT_TRY(flt_liberty_read_states(c));
    flt_cell_type_normalize(c->scope.pool, &c->type);
    return flt_pool_check(c->scope.pool, "", flt_statement_loc(c->tree, c->group), c->err);
}

static bool has(const flt_liberty_cell *c, const char *keyword) {
    return flt_statement_find(c->tree, c->group, keyword);
}

/* A cell with neither outputs nor buses, such as a diode, is modelled: it does nothing. */
static bool lacks_functions(const flt_liberty_cell *c) {
    bool has_output = false;
    for (size_t i = 0; i < c->pins.n; i++) {
        if (direction_of(c, &c->pins.at[i]) != FLT_PIN_OUTPUT) continue;
        if (find_function(c, &c->pins.at[i])) return false;
        has_output = true;
    }
    return has_output || has(c, "bus");
}

static flt_status read_cell(flt_liberty_cell *c) {
    FLT_TRY(flt_liberty_list_pins(c, true));
    if (!has(c, "memory") && !lacks_functions(c)) {
        flt_status status = read_model(c);
        /* The functions on the buses of a macro often describe only a part of it. Those of a bank must be right. */
        bool is_macro = has(c, "bus") && !has(c, "ff_bank") && !has(c, "latch_bank") && !has(c, "statetable");
        if (status != FLT_ERR_INPUT || !is_macro) return status;
        FLT_TRY(flt_liberty_list_pins(c, true));
    }
    c->type.is_black_box = true;
    return add_pins(c);
}

flt_status flt_liberty_add_cell(const flt_statement_tree *tree, const flt_liberty_types *types,
                                const flt_statement *cell, const char *name, flt_library *library, flt_error *err) {
    flt_pool pool = {0};
    flt_error why = {0};
    flt_liberty_cell c = {
        .tree = tree,
        .types = types,
        .group = cell,
        .scope = {.pool = &pool},
        .type = {.name = flt_pool_string(&pool, name, strlen(name)), .as_written = library->as_written},
        .err = &why};
    flt_status status = read_cell(&c);
    if (pool.out_of_memory || (status != FLT_OK && status != FLT_ERR_INPUT))
        status = flt_fail_memory(err);
    else
        status =
            status == FLT_OK ? flt_library_add(library, &c.type, err) : flt_library_refuse(library, name, &why, err);
    free(c.scope.variables.at);
    free(c.pins.at);
    free(c.states.at);
    flt_pool_release(&pool);
    return status;
}
