/* Tokens of STIL. A word keeps its quotes. All that follows an equals sign is one token, which its reader takes apart. */

%option reentrant bison-bridge bison-locations prefix="flt_stil_" extra-type="flt_scanner *"
%option 8bit full never-interactive nodefault noinput nounput noyywrap noyyalloc noyyrealloc noyyfree warn

%top{
#include "parser/stil_grammar.h"
#define YYSTYPE FLT_STIL_STYPE
#define YYLTYPE flt_loc
#define YY_DECL int flt_stil_lex(YYSTYPE *yylval_param, YYLTYPE *yylloc_param, void *yyscanner, flt_outliner *p)
}

%{
#include "parser/stil/stil.h"
#include "parser/scanner_flex.h"

#define YY_USER_ACTION                              \
    p->token = (flt_span){yytext, (size_t)yyleng}; \
    *yylloc = flt_scanner_loc(yyextra, yytext);

#define LINES flt_outliner_count_lines(p)
#define GIVE(kind, n_before, n_after) \
    return LINES, yylval->token = (flt_span){yytext + (n_before), (size_t)yyleng - (n_before) - (n_after)}, STIL_##kind
#define FAIL(text) return p->status = flt_fail(p->err, FLT_ERR_INPUT, *yylloc, text), STIL_FLT_STIL_error
%}

COMMENT     "/*"([^*]|"*"+[^*/])*"*"+"/"
SPACE       [ \t\n\f\v\x1a]
RANGE       "["[0-9. ]+"]"

%%

{SPACE}+|{COMMENT}              LINES;
"//"[^\n]*                      /* a comment */
"/*"                            FAIL("this comment is never closed with */");
(?i:ann){SPACE}*"{*"([^*]|"*"+[^*}])*"*"+"}"    LINES;

[{};:]                          return yytext[0];
"="([^;{}'"/]|'[^']*'|\"[^"\n]*\"|"//"[^\n]*\n|{COMMENT})*      GIVE(DATA, 1, 0);
\"[^"\n]*\"("."\"[^"\n]*\")*{RANGE}?|'[^']*'                    GIVE(WORD, 0, 0);
([^{};:='"/! \t\n\f\v\x1a]|"/"[A-Za-z])+|"!"                    GIVE(WORD, 0, 0);
["']                            FAIL("this quote is never closed");
"/"                             FAIL("a stray '/'");

%%

FLT_FLEX_ALLOCATORS

flt_status flt_stil_outline(const flt_text *text, flt_outline *outline, flt_error *err) {
    flt_outliner p;
    FLT_TRY(flt_outliner_init(&p, text, outline, err));
    yyscan_t flex;
    yylex_init_extra(&p.scanner, &flex);
    yy_scan_buffer(text->bytes, text->length + 2, flex);
    flt_stil_parse(flex, &p);
    flt_outline_close(outline, 0);
    return p.status;
}
