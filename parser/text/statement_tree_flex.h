/* For the prologue of a flex file that feeds a statement tree, whose %top block defines YY_DECL with a
 * `flt_tree_builder *p`. */
#ifndef FLT_PARSER_TEXT_STATEMENT_TREE_FLEX_H
#define FLT_PARSER_TEXT_STATEMENT_TREE_FLEX_H

#include "parser/text/scanner_flex.h"
#include "parser/text/statement_tree.h"

#define YY_USER_ACTION                                                                                                 \
    p->token = (flt_span){yytext, (size_t)yyleng};                                                                     \
    *yylloc = flt_scanner_loc(yyextra, yytext);

#define LINES flt_scanner_count_lines(&p->scanner, p->token)
/* Returns a token whose value is its text, less some characters at each end. */
#define GIVE(kind, n_before, n_after)                                                                                  \
    return LINES, yylval->token = (flt_span){yytext + (n_before), (size_t)yyleng - (n_before) - (n_after)}, kind
/* Ends the text. The grammar adds no complaint of its own once the status is set. */
#define FAIL(text) return p->status = flt_fail(p->err, FLT_ERR_INPUT, *yylloc, text), 0

/* Defines the function that runs a grammar over a text. */
#define FLT_DEFINE_TREE_READER(name, parse)                                                                            \
    FLT_FLEX_FUNCTIONS                                                                                                 \
    flt_status name(const flt_text *text, flt_statement_tree *tree, flt_error *err) {                                  \
        flt_tree_builder p;                                                                                            \
        FLT_TRY(flt_tree_builder_init(&p, text, tree, err));                                                           \
        parse(start_flex(&p.scanner, text), &p);                                                                       \
        flt_statement_tree_close(&p, 0);                                                                               \
        return p.status;                                                                                               \
    }

#endif
