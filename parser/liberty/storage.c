/* The flip-flops and latches of a cell: its groups `ff`, `latch`, `ff_bank`, `latch_bank` and `statetable`. */
#include "parser/liberty/cell.h"

static bool is_table(const flt_liberty_cell *c, const flt_statement *group) {
    return flt_statement_is(c->tree, group, "statetable");
}

static bool is_latch(const flt_liberty_cell *c, const flt_statement *group) {
    return flt_statement_is(c->tree, group, "latch") || flt_statement_is(c->tree, group, "latch_bank");
}

static flt_function state_of(flt_liberty_cell *c, size_t index) {
    return flt_function_signal(c->scope.pool, c->type.n_pins + (uint32_t)index);
}

static flt_status read_function(flt_liberty_cell *c, const flt_statement *group, const char *name, flt_function *f) {
    return flt_liberty_function(c, flt_statement_find(c->tree, group, name), f);
}

/* Converts between a position in a bank and its number, which is that of the bit of a bus such as Q[3:0]. */
static uint32_t renumber(const flt_liberty_cell *c, flt_member m) {
    return c->counts_down && m.width ? m.width - 1 - m.position : m.position;
}

static flt_status add_state(flt_liberty_cell *c, flt_liberty_state state) {
    FLT_TRY(flt_liberty_check_room(c, 1));
    return FLT_PUSH(c->states, state) ? FLT_OK : flt_fail_memory(c->err);
}

static flt_status list_bank(flt_liberty_cell *c, const flt_statement *bank) {
    uint32_t width;
    if (!flt_span_index(flt_statement_word(c->tree, bank, 3), &width) || !width)
        return flt_liberty_refuse(c, bank, "a bank needs two names and its number of bits");
    for (uint32_t i = 0; i < width; i++)
        FLT_TRY(add_state(c, (flt_liberty_state){bank, NULL, {renumber(c, (flt_member){i, width}), width}}));
    return FLT_OK;
}

static flt_span node_of(const flt_liberty_cell *c, const flt_liberty_pin *pin) {
    return flt_liberty_value(c->tree, flt_liberty_pin_find(c, pin, "internal_node"));
}

/* Each pin that shows a node has a copy of the table to itself, since it may map other signals to its inputs. */
static flt_status list_table(flt_liberty_cell *c, const flt_statement *table) {
    size_t n_before = c->states.n;
    for (size_t i = 0; i < c->pins.n; i++) {
        const flt_liberty_pin *pin = &c->pins.at[i];
        pin = pin - pin->member.position + renumber(c, pin->member);
        if (flt_liberty_table_node(c, table, node_of(c, pin)) != FLT_NONE)
            FLT_TRY(add_state(c, (flt_liberty_state){table, pin, pin->member}));
    }
    return c->states.n > n_before ? FLT_OK : add_state(c, (flt_liberty_state){.group = table});
}

static flt_status list_states(flt_liberty_cell *c) {
    FLT_FOR_BLOCK(group, c->group) {
        if (flt_statement_is(c->tree, group, "ff") || flt_statement_is(c->tree, group, "latch"))
            FLT_TRY(add_state(c, (flt_liberty_state){.group = group}));
        if (flt_statement_is(c->tree, group, "ff_bank") || flt_statement_is(c->tree, group, "latch_bank"))
            FLT_TRY(list_bank(c, group));
        if (is_table(c, group)) FLT_TRY(list_table(c, group));
    }
    return FLT_OK;
}

/* `word` is 1 for the name of the state, and 2 for that of its complement. A bit of a bank is also IQ[3]. */
static void define_name(flt_liberty_cell *c, const flt_liberty_state *state, uint32_t word, flt_function value) {
    flt_span name = flt_statement_word(c->tree, state->group, word);
    flt_formula_define(&c->scope, name, state->member, value);
    if (state->member.width)
        flt_formula_define(&c->scope, flt_formula_indexed(&c->scope, name, renumber(c, state->member)), FLT_SCALAR,
                           value);
}

static void name_state(flt_liberty_cell *c, size_t index) {
    const flt_liberty_state *state = &c->states.at[index];
    flt_function value = state_of(c, index);
    if (state->pin) {
        flt_formula_define(&c->scope, node_of(c, state->pin), state->member, value);
    } else if (is_table(c, state->group)) {
        define_name(c, state, 2, value);
    } else {
        define_name(c, state, 2, flt_function_not(c->scope.pool, value));
        define_name(c, state, 1, value);
    }
}

static bool clash_gives(const flt_liberty_cell *c, const flt_statement *group, const char *name, const char *value) {
    return flt_span_spells(flt_liberty_attribute(c->tree, group, name), value);
}

/* Settles what the state and its complement are while clear and preset are both on. */
static void settle_clash(flt_liberty_cell *c, size_t index) {
    flt_pool *pool = c->scope.pool;
    flt_type_storage *s = &c->type.storage[index];
    const flt_statement *group = c->states.at[index].group;
    flt_function both = flt_function_and(pool, s->clear, s->preset),
                 inverse = flt_function_not(pool, state_of(c, index));
    bool is_low = clash_gives(c, group, "clear_preset_var1", "L");
    bool is_high = clash_gives(c, group, "clear_preset_var1", "H");
    if (is_low) s->preset = flt_function_and_not(pool, s->preset, s->clear);
    if (is_high) s->clear = flt_function_and_not(pool, s->clear, s->preset);
    if (!is_high && clash_gives(c, group, "clear_preset_var2", "L"))
        inverse = flt_function_and_not(pool, inverse, both);
    if (!is_low && clash_gives(c, group, "clear_preset_var2", "H")) inverse = flt_function_or(pool, inverse, both);
    define_name(c, &c->states.at[index], 2, inverse);
}

static flt_status read_controls(flt_liberty_cell *c, size_t index) {
    flt_type_storage *s = &c->type.storage[index];
    const flt_statement *group = c->states.at[index].group;
    if (flt_statement_find(c->tree, group, "clocked_on_also") || flt_statement_find(c->tree, group, "enable_also"))
        return flt_liberty_refuse(c, group, "it has two clocks");
    c->scope.member = c->states.at[index].member;
    s->is_latch = is_latch(c, group);
    s->clock = s->next = flt_function_constant(c->scope.pool, false);
    FLT_TRY(read_function(c, group, s->is_latch ? "enable" : "clocked_on", &s->clock));
    FLT_TRY(read_function(c, group, "clear", &s->clear));
    FLT_TRY(read_function(c, group, "preset", &s->preset));
    if (s->clear.table && s->preset.table) settle_clash(c, index);
    return FLT_OK;
}

flt_status flt_liberty_name_states(flt_liberty_cell *c) {
    FLT_TRY(list_states(c));
    c->type.n_storage = (uint32_t)c->states.n;
    c->type.storage = flt_pool_array(c->scope.pool, c->states.n, sizeof *c->type.storage);
    if (!c->type.storage) return flt_fail_memory(c->err);
    for (size_t i = 0; i < c->states.n; i++) name_state(c, i);
    for (size_t i = 0; i < c->states.n; i++)
        if (!is_table(c, c->states.at[i].group)) FLT_TRY(read_controls(c, i));
    return FLT_OK;
}

/* The one scan-in of a bank whose bits shift through each other, and the output of the bit that it feeds. Each is NULL
 * if the cell has none. */
typedef struct {
    const flt_liberty_pin *scan_in, *start;
} inner_chain;

static inner_chain find_inner_chain(const flt_liberty_cell *c) {
    inner_chain chain = {0};
    for (size_t i = 0; i < c->pins.n; i++) {
        const flt_liberty_pin *pin = &c->pins.at[i];
        if (!pin->vector && (flt_liberty_pin_tests_as(c, pin, "test_scan_in") ||
                             flt_liberty_pin_says(c, pin, "nextstate_type", "scan_in")))
            chain.scan_in = pin;
        if (flt_span_equals(pin->name, flt_liberty_value(c->tree, flt_liberty_pin_find(c, pin, "scan_start_pin"))))
            chain.start = pin;
    }
    return chain;
}

/* Makes a bit of a bank take the bit before it in place of the scan-in pin. */
static flt_status link_bit(flt_liberty_cell *c, inner_chain chain, size_t index) {
    const flt_liberty_state *state = &c->states.at[index];
    flt_function *next = &c->type.storage[index].next;
    bool shifts = false;
    for (uint32_t i = 0; i < next->n_signals; i++) shifts |= next->signal[i] == chain.scan_in->index;
    if (!shifts) return FLT_OK;
    flt_member start = chain.start ? chain.start->member : FLT_SCALAR;
    if (start.width != state->member.width || (start.position && start.position != start.width - 1))
        return flt_liberty_refuse(
            c, state->group, "its bits share a scan-in, but no scan_start_pin names the first or the last of them");
    if (flt_liberty_pin_says(c, chain.start, "scan_pin_inverted", "true"))
        return flt_liberty_refuse(c, state->group, "its inner scan chain inverts");
    if (state->member.position == start.position) return FLT_OK;
    size_t before = renumber(c, start) ? index + 1 : index - 1;
    *next = flt_function_replace(c->scope.pool, *next, chain.scan_in->index, state_of(c, before));
    return FLT_OK;
}

flt_status flt_liberty_read_states(flt_liberty_cell *c) {
    inner_chain chain = find_inner_chain(c);
    for (uint32_t i = 0; i < c->states.n; i++) {
        const flt_liberty_state *state = &c->states.at[i];
        c->scope.member = state->member;
        if (is_table(c, state->group)) {
            FLT_TRY(flt_liberty_read_table(c, i));
            continue;
        }
        flt_type_storage *s = &c->type.storage[i];
        FLT_TRY(read_function(c, state->group, s->is_latch ? "data_in" : "next_state", &s->next));
        if (state->member.width > 1 && chain.scan_in) FLT_TRY(link_bit(c, chain, i));
    }
    return FLT_OK;
}
