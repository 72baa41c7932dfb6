/* The state of converting one Liberty `cell` group into a cell type. */
#ifndef FLT_PARSER_LIBERTY_CELL_H
#define FLT_PARSER_LIBERTY_CELL_H

#include "parser/liberty/formula.h"
#include "parser/liberty/liberty.h"

typedef struct {
    const flt_statement_tree *tree;
    flt_formula_scope scope;
    flt_cell_type type;
    flt_error *err;
} flt_liberty_cell;

#define flt_liberty_refuse(c, statement, ...)                                                                          \
    flt_fail((c)->err, FLT_ERR_INPUT, flt_statement_loc((c)->tree, statement), __VA_ARGS__)

/* Without the blanks after it; empty if the group has no such attribute. */
static inline flt_span flt_liberty_attribute(const flt_statement_tree *tree, const flt_statement *group,
                                             const char *name) {
    const flt_statement *found = flt_statement_find(tree, group, name);
    flt_span value = found ? flt_statement_word(tree, found, 1) : FLT_EMPTY_SPAN;
    while (value.length && strchr(" \t", value.at[value.length - 1])) value.length--;
    return value;
}

/* Reads a `statetable` group that has one node and no edges, as a latch. */
flt_status flt_liberty_read_table(flt_liberty_cell *c, const flt_statement *group, flt_type_storage *latch);

#endif
