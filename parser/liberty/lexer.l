/* Tokens of Liberty. Tables of timing and power are nearly all of a library, and end here. */

%option reentrant bison-bridge bison-locations prefix="flt_liberty_" extra-type="flt_scanner *"
%option 8bit full never-interactive nodefault noinput nounput noyywrap noyyalloc noyyrealloc noyyfree warn

%top{
#include "parser/liberty_grammar.h"
#define YYSTYPE FLT_LIBERTY_STYPE
#define YYLTYPE flt_loc
#define YY_DECL int flt_liberty_lex(YYSTYPE *yylval_param, YYLTYPE *yylloc_param, void *yyscanner, flt_outliner *p)
}

%{
#include "parser/liberty/liberty.h"
#include "parser/scanner_flex.h"

#define YY_USER_ACTION                              \
    p->token = (flt_span){yytext, (size_t)yyleng}; \
    *yylloc = flt_scanner_loc(yyextra, yytext);

#define LINES flt_outliner_count_lines(p)
#define GIVE(kind, n_before, n_after) \
    return LINES, yylval->token = (flt_span){yytext + (n_before), (size_t)yyleng - (n_before) - (n_after)}, LIBERTY_##kind
#define FAIL(text) return p->status = flt_fail(p->err, FLT_ERR_INPUT, *yylloc, text), LIBERTY_FLT_LIBERTY_error
%}

%x AFTER_COLON SKIPPING

COMMENT     "/*"([^*]|"*"+[^*/])*"*"+"/"
STRING      \"([^"\\]|\\.|\\\n)*\"
BLANK       [ \t\f\v\x1a]
TABLES      timing|internal_power|leakage_power|dynamic_current|leakage_current|intrinsic_parasitic

%%

<*>{BLANK}+|\\                  /* a backslash continues a line */
<*>\n                           flt_scanner_newline(yyextra, yytext);
<*>{COMMENT}                    LINES;
<*>"//"[^\n]*                   /* a comment */
<*>"/*"                         FAIL("this comment is never closed with */");

({TABLES}){BLANK}*"("[^()\n]*")"[ \t\n]*"{"     { LINES; p->depth = 1; BEGIN(SKIPPING); }
<SKIPPING>{STRING}              LINES;
<SKIPPING>[^{}"\n/ \t\f\v\x1a\\][^{}"\n/]*|"/"  /* skipped */
<SKIPPING>"{"                   p->depth++;
<SKIPPING>"}"                   if (!--p->depth) { BEGIN(INITIAL); return LIBERTY_SKIPPED; }
<SKIPPING><<EOF>>               FAIL("the file ends inside a group");

[(){},;]                        return yytext[0];
":"                             { BEGIN(AFTER_COLON); return ':'; }
{STRING}                        GIVE(WORD, 1, 1);
([^(){},;:"/\\ \t\n\f\v\x1a]|"["[0-9]+":"[0-9]+"]")+|"/"    GIVE(WORD, 0, 0);

<AFTER_COLON>{STRING}           { BEGIN(INITIAL); GIVE(VALUE, 1, 1); }
<AFTER_COLON>[^;}"/\\ \t\n\f\v\x1a]([^;}\n/]|"/"[^*/;\n])*     { BEGIN(INITIAL); GIVE(VALUE, 0, 0); }
<AFTER_COLON>[;}/]              FAIL("this attribute has no value");

<*>\"                           FAIL("this string is never closed");

%%

FLT_FLEX_ALLOCATORS

flt_status flt_liberty_outline(const flt_text *text, flt_outline *outline, flt_error *err) {
    flt_outliner p;
    FLT_TRY(flt_outliner_init(&p, text, outline, err));
    yyscan_t flex;
    yylex_init_extra(&p.scanner, &flex);
    yy_scan_buffer(text->bytes, text->length + 2, flex);
    flt_liberty_parse(flex, &p);
    flt_outline_close(outline, 0);
    return p.status;
}
