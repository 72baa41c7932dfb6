/* Reads Liberty's state tables, with which libraries describe clock gates and multi-bit scan cells. A row is
 * "inputs : states : next states". The first row that matches wins, and where none does the next state is X.
 *
 * The table is evaluated with its inputs steady, which gives a latch, or the set and reset of a flip-flop. If one input
 * has edges, it is evaluated again for each edge of that input. */
#include "parser/liberty/cell.h"

/* Takes the next word before one of some characters. It is empty if there is none. */
static flt_span take_word(flt_span *rest, const char *enders) {
    while (rest->length && strchr(" \t\n\\", *rest->at)) rest->at++, rest->length--;
    flt_span word = {rest->at, 0};
    while (rest->length && !strchr(" \t\n\\", *rest->at) && !strchr(enders, *rest->at))
        rest->at++, rest->length--, word.length++;
    return word;
}

static bool take_mark(flt_span *rest, char mark) {
    if (take_word(rest, ":,").length || !rest->length || *rest->at != mark) return false;
    rest->at++, rest->length--;
    return true;
}

uint32_t flt_liberty_table_node(const flt_liberty_cell *c, const flt_statement *table, flt_span name) {
    flt_span nodes = flt_statement_word(c->tree, table, 2), node;
    for (uint32_t i = 0; (node = take_word(&nodes, "")).length; i++)
        if (flt_span_equals(node, name)) return i;
    return FLT_NONE;
}

/* One of "LH-NXRF", 'r' and 'f' for ~R and ~F, or '?' for anything else. L/H and H/L stand for two rows. */
static char take_entry(flt_span *row, unsigned half) {
    flt_span word = take_word(row, ":,");
    if (word.length == 3 && word.at[1] == '/') word = (flt_span){word.at + 2 * (size_t)half, 1};
    if (flt_span_spells(word, "~R")) return 'r';
    if (flt_span_spells(word, "~F")) return 'f';
    return (char)(word.length == 1 && strchr("LH-NXRF", *word.at) ? *word.at : '?');
}

typedef enum { STEADY, RISE, FALL } event;

typedef struct {
    flt_liberty_cell *c;
    const flt_statement *group;
    flt_function inputs[FLT_MAX_TABLE_INPUTS], state;
    uint32_t n_inputs, n_nodes, node;
    uint32_t clock; /* the input with edges, or FLT_NONE */
} table;

/* Functions of the inputs and the state. */
typedef struct {
    flt_function high, unknown, unmatched;
} outcome;

/* The pin's `input_map` replaces the names in the table, except where it has a '-'. */
static flt_status read_heading(table *t, const flt_liberty_pin *pin) {
    flt_liberty_cell *c = t->c;
    flt_span names = flt_statement_word(c->tree, t->group, 1), nodes = flt_statement_word(c->tree, t->group, 2);
    flt_span map = flt_liberty_value(c->tree, pin ? flt_liberty_pin_find(c, pin, "input_map") : NULL);
    for (flt_span name; (name = take_word(&names, "")).length;) {
        if (t->n_inputs == FLT_MAX_TABLE_INPUTS)
            return flt_liberty_refuse(c, t->group, "its state table has more than the limit of %d inputs",
                                      FLT_MAX_TABLE_INPUTS);
        flt_span mapped = take_word(&map, "");
        if (mapped.length && !flt_span_spells(mapped, "-")) name = mapped;
        FLT_TRY(flt_formula_parse(&c->scope, name, flt_statement_loc(c->tree, t->group), &t->inputs[t->n_inputs++],
                                  c->err));
    }
    while (take_word(&nodes, "").length) t->n_nodes++;
    if (!t->n_nodes) return flt_liberty_refuse(c, t->group, "its state table has no node");
    if (pin)
        t->node = flt_liberty_table_node(c, t->group,
                                         flt_liberty_value(c->tree, flt_liberty_pin_find(c, pin, "internal_node")));
    return FLT_OK;
}

/* Narrows *matches to a level of a signal. False if the entry is no level. */
static bool match_level(flt_pool *pool, char entry, flt_function signal, flt_function *matches) {
    if (entry == 'H') *matches = flt_function_and(pool, *matches, signal);
    if (entry == 'L') *matches = flt_function_and_not(pool, *matches, signal);
    return strchr("LH-", entry);
}

/* False if the entry is no edge, or another input has edges too. */
static bool match_edge(table *t, char entry, uint32_t input, event now, flt_function *matches) {
    if (!strchr("RFrf", entry) || (t->clock != FLT_NONE && t->clock != input)) return false;
    t->clock = input;
    bool happens = now == (strchr("Rr", entry) ? RISE : FALL), is_wanted = strchr("RF", entry);
    if (happens != is_wanted) *matches = flt_function_constant(t->c->scope.pool, false);
    return true;
}

static flt_status read_row(table *t, flt_span *row, unsigned half, event now, outcome *o) {
    flt_pool *pool = t->c->scope.pool;
    flt_function matches = o->unmatched;
    bool is_plain = true;
    for (uint32_t i = 0; i < t->n_inputs; i++) {
        char entry = take_entry(row, half);
        bool has_edge = now != STEADY && i == t->clock;
        flt_function level = has_edge ? flt_function_constant(pool, now == RISE) : t->inputs[i];
        is_plain &= match_level(pool, entry, level, &matches) || match_edge(t, entry, i, now, &matches);
    }
    is_plain &= take_mark(row, ':');
    for (uint32_t i = 0; is_plain && i < t->n_nodes; i++) {
        char entry = take_entry(row, half);
        is_plain = i == t->node ? match_level(pool, entry, t->state, &matches) : entry == '-';
    }
    is_plain &= take_mark(row, ':');
    char next = '?';
    for (uint32_t i = 0; is_plain && i < t->n_nodes; i++) {
        char entry = take_entry(row, half);
        if (i == t->node) next = entry;
    }
    if (!strchr("LHNX-", next))
        return flt_liberty_refuse(t->c, t->group,
                                  "its state table is malformed, has two clocks, or has nodes that read each other");
    o->unmatched = flt_function_and_not(pool, o->unmatched, matches);
    if (next == 'N') matches = flt_function_and(pool, matches, t->state);
    if (next == 'H' || next == 'N') o->high = flt_function_or(pool, o->high, matches);
    if (next == 'X' || next == '-') o->unknown = flt_function_or(pool, o->unknown, matches);
    return FLT_OK;
}

static flt_status evaluate(table *t, event now, outcome *o) {
    flt_pool *pool = t->c->scope.pool;
    flt_span rows = flt_liberty_attribute(t->c->tree, t->group, "table");
    *o = (outcome){flt_function_constant(pool, false), flt_function_constant(pool, false),
                   flt_function_constant(pool, true)};
    do {
        FLT_TRY(read_row(t, &(flt_span){rows.at, rows.length}, 0, now, o));
        FLT_TRY(read_row(t, &rows, 1, now, o));
    } while (take_mark(&rows, ','));
    o->unknown = flt_function_or(pool, o->unknown, o->unmatched);
    return rows.length ? flt_liberty_refuse(t->c, t->group, "its state table is malformed") : FLT_OK;
}

/* Sets the clock and the next state. `is_free` is true while set and reset are off. */
static flt_status read_edges(table *t, flt_function is_free, flt_type_storage *s) {
    flt_pool *pool = t->c->scope.pool;
    s->clock = s->next = flt_function_constant(pool, false);
    for (event edge = RISE; edge <= FALL; edge++) {
        outcome o;
        FLT_TRY(evaluate(t, edge, &o));
        FLT_TRY(flt_pool_check(pool, "", flt_statement_loc(t->c->tree, t->group), t->c->err));
        if (!flt_function_is(flt_function_and(pool, o.unknown, is_free), false))
            return flt_liberty_refuse(t->c, t->group, "its state table gives X at an edge of the clock");
        if (flt_function_is(flt_function_and(pool, flt_function_xor(pool, o.high, t->state), is_free), false)) continue;
        if (!flt_function_is(s->clock, false))
            return flt_liberty_refuse(t->c, t->group, "its state table acts on both edges of the clock");
        s->clock = edge == RISE ? t->inputs[t->clock] : flt_function_not(pool, t->inputs[t->clock]);
        s->next = flt_function_simplify(pool, o.high, is_free);
    }
    return FLT_OK;
}

flt_status flt_liberty_read_table(flt_liberty_cell *c, uint32_t index) {
    flt_pool *pool = c->scope.pool;
    uint32_t state = c->type.n_pins + index;
    table t = {
        .c = c, .group = c->states.at[index].group, .state = flt_function_signal(pool, state), .clock = FLT_NONE};
    outcome steady;
    FLT_TRY(read_heading(&t, c->states.at[index].pin));
    FLT_TRY(evaluate(&t, STEADY, &steady));

    /* Set and reset together give X. So does a state that would turn itself over. */
    flt_function from_0 = flt_function_at(pool, steady.high, state, false);
    flt_function from_1 = flt_function_at(pool, steady.high, state, true);
    flt_function unknown = flt_function_at_either(pool, steady.unknown, state);
    unknown = flt_function_or(pool, unknown, flt_function_and_not(pool, from_0, from_1));
    flt_function sets = flt_function_or(pool, from_0, unknown);
    flt_function clears = flt_function_or(pool, flt_function_not(pool, from_1), unknown);
    flt_function is_forced = flt_function_or(pool, sets, clears);

    flt_type_storage *s = &c->type.storage[index];
    if (t.clock != FLT_NONE) {
        *s = (flt_type_storage){.clear = flt_function_unless_never(clears), .preset = flt_function_unless_never(sets)};
        return read_edges(&t, flt_function_not(pool, is_forced), s);
    }
    flt_function is_open = flt_function_and_not(pool, is_forced, unknown);
    *s = (flt_type_storage){true, is_open, flt_function_simplify(pool, sets, is_open),
                            flt_function_unless_never(unknown), flt_function_unless_never(unknown)};
    return FLT_OK;
}
