/* For the prologue of a flex file that feeds an outline, whose %top block defines YY_DECL with a `flt_outliner *p`. */
#ifndef FLT_PARSER_OUTLINE_FLEX_H
#define FLT_PARSER_OUTLINE_FLEX_H

#include "parser/outline.h"
#include "parser/scanner_flex.h"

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
#define FLT_DEFINE_OUTLINER(name, parse)                                                                               \
    FLT_FLEX_FUNCTIONS                                                                                                 \
    flt_status name(const flt_text *text, flt_outline *outline, flt_error *err) {                                      \
        flt_outliner p;                                                                                                \
        FLT_TRY(flt_outliner_init(&p, text, outline, err));                                                            \
        parse(start_flex(&p.scanner, text), &p);                                                                       \
        flt_outline_close(&p, 0);                                                                                      \
        return p.status;                                                                                               \
    }

#endif
