/* Lists the pins of a cell, with each bus and bundle taken apart into its members. */
#include "parser/liberty/cell.h"

#include "base/limits.h"

#include <ctype.h>

const flt_statement *flt_liberty_pin_find(const flt_liberty_cell *c, const flt_liberty_pin *pin,
                                          const char *attribute) {
    const flt_statement *found = pin->own ? flt_statement_find(c->tree, pin->own, attribute) : NULL;
    return found || !pin->vector ? found : flt_statement_find(c->tree, pin->vector, attribute);
}

bool flt_liberty_pin_says(const flt_liberty_cell *c, const flt_liberty_pin *pin, const char *attribute,
                          const char *value) {
    return flt_span_spells(flt_liberty_value(c->tree, flt_liberty_pin_find(c, pin, attribute)), value);
}

static bool is_called(const flt_statement_tree *tree, const flt_statement *group, flt_span name) {
    for (uint32_t i = 1; i < group->n_words; i++)
        if (flt_span_equals(flt_statement_word(tree, group, i), name)) return true;
    return false;
}

/* The group with this keyword and name in a block, or NULL. */
static const flt_statement *find_group(const flt_statement_tree *tree, const flt_statement *parent, const char *keyword,
                                       flt_span name) {
    FLT_FOR_BLOCK(group, parent)
    if (flt_statement_is(tree, group, keyword) && is_called(tree, group, name)) return group;
    return NULL;
}

bool flt_liberty_pin_tests_as(const flt_liberty_cell *c, const flt_liberty_pin *pin, const char *signal_type) {
    const flt_statement *test_cell = flt_statement_find(c->tree, c->group, "test_cell");
    const flt_statement *twin = test_cell ? find_group(c->tree, test_cell, "pin", pin->name) : NULL;
    return flt_liberty_pin_says(c, pin, "signal_type", signal_type) ||
           (twin && flt_span_spells(flt_liberty_attribute(c->tree, twin, "signal_type"), signal_type));
}

void flt_liberty_define_pin(flt_liberty_cell *c, const flt_liberty_pin *pin, flt_function value) {
    flt_formula_define(&c->scope, pin->name, FLT_SCALAR, value);
    if (pin->vector) flt_formula_define(&c->scope, flt_statement_word(c->tree, pin->vector, 1), pin->member, value);
}

flt_status flt_liberty_check_room(const flt_liberty_cell *c, uint64_t n_more) {
    if (c->pins.n + c->states.n + n_more <= FLT_MAX_CELL_PINS) return FLT_OK;
    return flt_liberty_refuse(c, c->group, "it has more than the limit of %d pins and states", FLT_MAX_CELL_PINS);
}

static flt_status add_pin(flt_liberty_cell *c, flt_liberty_pin pin) {
    pin.index = FLT_NONE;
    return FLT_PUSH(c->pins, pin) ? FLT_OK : flt_fail_memory(c->err);
}

/* Takes the digits from the end of a text. */
static bool take_last_number(flt_span *text, uint32_t *number) {
    size_t end = text->length;
    while (text->length && isdigit((unsigned char)text->at[text->length - 1])) text->length--;
    return flt_span_index((flt_span){text->at + text->length, end - text->length}, number);
}

/* Whether a name such as D[3], D<3> or D[7:0] takes in a bit. */
static bool covers(flt_span name, uint32_t bit) {
    uint32_t first, last;
    if (name.length && !isdigit((unsigned char)name.at[name.length - 1])) name.length--;
    if (!take_last_number(&name, &last)) return false;
    if (!name.length || name.at[--name.length] != ':' || !take_last_number(&name, &first)) first = last;
    return FLT_MIN(first, last) <= bit && bit <= FLT_MAX(first, last);
}

static const flt_statement *find_bit(const flt_statement_tree *tree, const flt_statement *bus, uint32_t bit) {
    FLT_FOR_BLOCK(group, bus)
    for (uint32_t i = 1; i < group->n_words && flt_statement_is(tree, group, "pin"); i++)
        if (covers(flt_statement_word(tree, group, i), bit)) return group;
    return NULL;
}

/* A type with a width alone counts up from 0. */
static flt_status read_range(const flt_liberty_cell *c, const flt_statement *bus, uint32_t *left, uint32_t *right) {
    flt_span name = flt_liberty_attribute(c->tree, bus, "bus_type");
    const flt_statement *type = find_group(c->tree, c->group, "type", name);
    uint32_t index = flt_names_find(&c->types->names, name.at, name.length), width;
    if (!type && index != FLT_NONE) type = c->tree->statements.at + c->types->groups.at[index];
    if (!type) return flt_liberty_refuse(c, bus, "no 'type' group defines the bus type '%.*s'", FLT_SHOW(name));
    *left = *right = 0;
    bool has_left = flt_span_index(flt_liberty_attribute(c->tree, type, "bit_from"), left);
    bool has_right = flt_span_index(flt_liberty_attribute(c->tree, type, "bit_to"), right);
    if (!flt_span_index(flt_liberty_attribute(c->tree, type, "bit_width"), &width)) return FLT_OK;
    if (!has_left && !has_right && width)
        *(flt_span_spells(flt_liberty_attribute(c->tree, type, "downto"), "true") ? left : right) = width - 1;
    if (FLT_MAX(*left, *right) - FLT_MIN(*left, *right) + 1 == width) return FLT_OK;
    return flt_liberty_refuse(c, type, "the range of bus type '%.*s' does not fit its width", FLT_SHOW(name));
}

static flt_status add_bus(flt_liberty_cell *c, const flt_statement *bus) {
    uint32_t left = 0, right = 0;
    FLT_TRY(read_range(c, bus, &left, &right));
    uint32_t width = FLT_MAX(left, right) - FLT_MIN(left, right) + 1;
    FLT_TRY(flt_liberty_check_room(c, width));
    c->counts_down |= left > right;
    for (uint32_t position = 0; position < width; position++) {
        uint32_t bit = left > right ? left - position : left + position;
        flt_span name = flt_formula_indexed(&c->scope, flt_statement_word(c->tree, bus, 1), bit);
        FLT_TRY(add_pin(c, (flt_liberty_pin){name, find_bit(c->tree, bus, bit), bus, .member = {position, width}}));
    }
    return FLT_OK;
}

static flt_status add_bundle(flt_liberty_cell *c, const flt_statement *bundle, bool is_limited) {
    const flt_statement *members = flt_statement_find(c->tree, bundle, "members");
    if (!members || members->n_words < 2) return flt_liberty_refuse(c, bundle, "a bundle has no members");
    uint32_t width = members->n_words - 1;
    if (is_limited || width > FLT_MAX_CELL_PINS) FLT_TRY(flt_liberty_check_room(c, width));
    for (uint32_t position = 0; position < width; position++) {
        flt_span name = flt_statement_word(c->tree, members, position + 1);
        const flt_statement *own = find_group(c->tree, bundle, "pin", name);
        FLT_TRY(add_pin(c, (flt_liberty_pin){name, own, bundle, .member = {position, width}}));
    }
    return FLT_OK;
}

flt_status flt_liberty_list_pins(flt_liberty_cell *c, bool whole_buses) {
    const flt_statement_tree *o = c->tree;
    c->pins.n = 0;
    FLT_FOR_BLOCK(group, c->group) {
        bool is_bus = flt_statement_is(o, group, "bus");
        if (is_bus && whole_buses) {
            const flt_statement *first = flt_statement_find(o, group, "pin");
            FLT_TRY(add_pin(c, (flt_liberty_pin){.name = flt_statement_word(o, group, 1), first, group}));
        } else if (is_bus) {
            FLT_TRY(add_bus(c, group));
        } else if (flt_statement_is(o, group, "bundle")) {
            FLT_TRY(add_bundle(c, group, !whole_buses));
        } else if (flt_statement_is(o, group, "pin") || flt_statement_is(o, group, "pg_pin")) {
            if (!whole_buses) FLT_TRY(flt_liberty_check_room(c, group->n_words - 1));
            for (uint32_t i = 1; i < group->n_words; i++)
                FLT_TRY(add_pin(c, (flt_liberty_pin){.name = flt_statement_word(o, group, i), .own = group}));
        }
    }
    return FLT_OK;
}
