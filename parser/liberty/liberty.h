/* The cells of a Liberty file. */
#ifndef FLT_PARSER_LIBERTY_LIBERTY_H
#define FLT_PARSER_LIBERTY_LIBERTY_H

#include "netlist/cells/library.h"
#include "parser/text/statement_tree.h"

bool flt_liberty_recognize(const flt_text *text);
/* Release the tree even after a failure. */
flt_status flt_liberty_parse_tree(const flt_text *text, flt_statement_tree *tree, flt_error *err);
/* Adds a `cell` group to the library, with its model or with the reason that it has none. */
flt_status flt_liberty_add_cell(const flt_statement_tree *tree, const flt_statement *cell, const char *name,
                                flt_library *library, flt_error *err);

#endif
