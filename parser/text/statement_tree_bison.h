/* For the code of a bison file that makes a statement tree, with a `flt_tree_builder *p` among its parameters. */
#ifndef FLT_PARSER_TEXT_STATEMENT_TREE_BISON_H
#define FLT_PARSER_TEXT_STATEMENT_TREE_BISON_H

#include "base/limits.h"
#include "parser/text/statement_tree.h"

/* An open block holds three symbols, so the first stack is enough, and bison never asks for memory. */
#define YYINITDEPTH (3 * FLT_MAX_BLOCK_DEPTH + 16)
#define YYLLOC_DEFAULT FLT_FIRST_LOC

#define TRY(call)                                                                                                      \
    if (!(call)) YYABORT
#define WORD(token) TRY(flt_statement_tree_add_word(p, token))
#define STATEMENT(form, loc, index) TRY(flt_statement_tree_add(p, form, loc, &(index)))

static void yyerror(const flt_loc *loc, void *flex, flt_tree_builder *p, const char *message) {
    (void)flex;
    if (p->status == FLT_OK) p->status = flt_fail(p->err, FLT_ERR_INPUT, *loc, "%s", message);
}

#endif
