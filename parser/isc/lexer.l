/* Tokens of .isc. The fault marks are skipped, since the fault list follows from the netlist. */

%option reentrant bison-bridge bison-locations prefix="flt_isc_" extra-type="flt_scanner *"
%option 8bit full never-interactive nodefault noinput nounput noyywrap noyyalloc noyyrealloc noyyfree warn

%top{
#include "parser/isc_grammar.h"
#define YYSTYPE FLT_ISC_STYPE
#define YYLTYPE FLT_ISC_LTYPE
}

%{
#include "parser/text/scanner_flex.h"

#define YY_USER_ACTION                          \
    *yylloc = flt_scanner_loc(yyextra, yytext); \
    yylval->token = (flt_span){yytext, (size_t)yyleng};
%}

%%

[ \t\f\v\x1a]+              /* DOS ends a file with \x1a */
[*#][^\n]*                  /* a comment */
">"(?i:sa)[01]              /* a fault mark */
\n                          { flt_scanner_newline(yyextra, yytext); return ISC_NEWLINE; }
(?i:from)                   { return ISC_FROM; }
[0-9]+                      { return ISC_NUMBER; }
[^*#>\x00-\x20\x7f]+        { return ISC_WORD; }
.                           { return ISC_STRAY; }

%%

FLT_FLEX_FUNCTIONS

flt_status flt_isc_scan(const flt_text *text, flt_isc_reader *reader) {
    flt_scanner scanner;
    FLT_TRY(flt_scanner_init(&scanner, text, reader->err));
    flt_isc_parse(start_flex(&scanner, text), reader);
    return reader->status;
}
