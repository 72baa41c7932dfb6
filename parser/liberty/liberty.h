/* The cells of a Liberty file. */
#ifndef FLT_PARSER_LIBERTY_LIBERTY_H
#define FLT_PARSER_LIBERTY_LIBERTY_H

#include "netlist/cells/library.h"
#include "parser/text/statement_tree.h"

bool flt_liberty_recognize(const flt_text *text);
/* Release the tree even after a failure. */
flt_status flt_liberty_parse_tree(const flt_text *text, flt_statement_tree *tree, flt_error *err);

/* The `type` groups outside the cells, which give buses their ranges. */
typedef struct {
    flt_names names;
    FLT_VEC(uint32_t) groups; /* by name: the index of the statement */
} flt_liberty_types;

/* Release the types even after a failure. */
flt_status flt_liberty_list_types(const flt_statement_tree *tree, flt_liberty_types *types, flt_error *err);
void flt_liberty_types_release(flt_liberty_types *types);

/* Adds a `cell` group to the library: with its model, as a black box, or with the reason that it is neither. */
flt_status flt_liberty_add_cell(const flt_statement_tree *tree, const flt_liberty_types *types,
                                const flt_statement *cell, const char *name, flt_library *library, flt_error *err);

#endif
