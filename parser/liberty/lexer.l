/* Tokens of Liberty. Tables of timing and power are nearly all of a library, and the scanner skips them. */

%option reentrant bison-bridge bison-locations prefix="flt_liberty_" extra-type="flt_scanner *"
%option 8bit full never-interactive nodefault noinput nounput noyywrap noyyalloc noyyrealloc noyyfree warn

%top{
#include "parser/liberty_grammar.h"
#define YYSTYPE FLT_LIBERTY_STYPE
#define YYLTYPE flt_loc
#define YY_DECL int flt_liberty_lex(YYSTYPE *yylval_param, YYLTYPE *yylloc_param, void *yyscanner, flt_tree_builder *p)
}

%{
#include "parser/liberty/liberty.h"
#include "parser/text/statement_tree_flex.h"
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

({TABLES}){BLANK}*"("[^()\n]*")"[ \t\n]*"{"     { LINES; p->n_skipped_braces = 1; BEGIN(SKIPPING); }
<SKIPPING>{STRING}              LINES;
<SKIPPING>[^{}"\n/ \t\f\v\x1a\\][^{}"\n/]*|"/"  /* skipped */
<SKIPPING>"{"                   p->n_skipped_braces++;
<SKIPPING>"}"                   if (!--p->n_skipped_braces) { BEGIN(INITIAL); return LIBERTY_SKIPPED; }
<SKIPPING><<EOF>>               FAIL("the file ends inside a group");

[(){},;]                        return yytext[0];
":"                             { BEGIN(AFTER_COLON); return ':'; }
{STRING}                        GIVE(LIBERTY_WORD, 1, 1);
([^(){},;:"/\\ \t\n\f\v\x1a]|"["[0-9]+":"[0-9]+"]")+|"/"    GIVE(LIBERTY_WORD, 0, 0);

<AFTER_COLON>{STRING}           { BEGIN(INITIAL); GIVE(LIBERTY_VALUE, 1, 1); }
<AFTER_COLON>[^;}"/\\ \t\n\f\v\x1a]([^;}\n/]|"/"[^*/;\n])*     { BEGIN(INITIAL); GIVE(LIBERTY_VALUE, 0, 0); }
<AFTER_COLON>[;}/]              FAIL("this attribute has no value");

<*>\"                           FAIL("this string is never closed");

%%

FLT_DEFINE_TREE_READER(flt_liberty_parse_tree, flt_liberty_parse)
