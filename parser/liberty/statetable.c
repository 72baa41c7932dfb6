/* Reads Liberty's state tables, with which libraries describe clock gates. A row is "inputs : state : next state", and
 * the first row that matches wins. */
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

/* 'L', 'H', '-', 'N' or 'X'; or NUL for anything else, such as an edge. L/H and H/L stand for two rows. */
static char level_of(flt_span word, unsigned half) {
    if (word.length == 3 && word.at[1] == '/') word = (flt_span){word.at + 2 * (size_t)half, 1};
    return (char)(word.length == 1 && strchr("LH-NX", *word.at) ? *word.at : '\0');
}

typedef struct {
    flt_function unmatched, sets, clears;
} progress;

static flt_status read_row(flt_liberty_cell *c, const flt_statement *group, flt_span *row, unsigned half, progress *p) {
    flt_pool *pool = c->scope.pool;
    flt_span names = flt_statement_word(c->tree, group, 1);
    flt_function matches = p->unmatched;
    bool is_plain = true;
    for (flt_span name; (name = take_word(&names, "")).length;) {
        char level = level_of(take_word(row, ":,"), half);
        flt_function input;
        FLT_TRY(flt_formula_parse(&c->scope, name, flt_statement_loc(c->tree, group), &input, c->err));
        is_plain &= level == 'L' || level == 'H' || level == '-';
        if (level != '-') matches = (level == 'H' ? flt_function_and : flt_function_and_not)(pool, matches, input);
    }
    is_plain &= take_mark(row, ':') && level_of(take_word(row, ":,"), half) == '-' && take_mark(row, ':');
    char next = level_of(take_word(row, ":,"), half);
    if (!is_plain || !next || !strchr("LHN", next))
        return flt_liberty_refuse(c, group, "its state table has edges, unknown values or rows that read the state");
    p->unmatched = flt_function_and_not(pool, p->unmatched, matches);
    if (next == 'H') p->sets = flt_function_or(pool, p->sets, matches);
    if (next == 'L') p->clears = flt_function_or(pool, p->clears, matches);
    return FLT_OK;
}

flt_status flt_liberty_read_table(flt_liberty_cell *c, const flt_statement *group, flt_type_storage *latch) {
    flt_pool *pool = c->scope.pool;
    flt_span nodes = flt_statement_word(c->tree, group, 2), rows = flt_liberty_attribute(c->tree, group, "table");
    take_word(&nodes, "");
    if (take_word(&nodes, "").length) return flt_liberty_refuse(c, group, "its state table has more than one node");
    progress p = {flt_function_constant(pool, true), flt_function_constant(pool, false),
                  flt_function_constant(pool, false)};
    do {
        FLT_TRY(read_row(c, group, &(flt_span){rows.at, rows.length}, 0, &p));
        FLT_TRY(read_row(c, group, &rows, 1, &p));
    } while (take_mark(&rows, ','));
    if (rows.length || !flt_function_is(p.unmatched, false))
        return flt_liberty_refuse(c, group, "its state table is malformed, or leaves some inputs out");
    flt_function is_open = flt_function_or(pool, p.sets, p.clears);
    *latch =
        (flt_type_storage){.is_latch = true, .clock = is_open, .next = flt_function_simplify(pool, p.sets, is_open)};
    return FLT_OK;
}
