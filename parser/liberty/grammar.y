/* The grammar of Liberty: "name : value", "name (values)" and "name (values) { ... }". Semicolons may be missing. */

%require "3.6"
%define api.pure full
%define api.prefix {flt_liberty_}
%define api.token.prefix {LIBERTY_}
%define api.location.type {flt_loc}
%define parse.error detailed
%locations
%param {void *flex} {flt_tree_builder *p}
%expect 0

%code requires {
#include "parser/text/statement_tree.h"
}

%code provides {
int flt_liberty_lex(FLT_LIBERTY_STYPE *value, flt_loc *loc, void *flex, flt_tree_builder *p);
}

%code {
#include "parser/text/statement_tree_bison.h"
}

%union {
    flt_span token;
    uint32_t index;
}

%token END 0 "end of file"
%token <token> WORD "word"
%token <token> VALUE "value"
%token SKIPPED "group"
%type <index> call

%%

statements
    : %empty
    | statements statement
    ;

statement
    : name ':' VALUE                { uint32_t index; WORD($3); STATEMENT(':', @1, index); }
    | call
    | call open statements '}'      { flt_statement_tree_close(p, $1); }
    | SKIPPED
    | ';'
    ;

open
    : '{'                           { TRY(flt_statement_tree_open(p, @1)); }
    ;

name
    : WORD                          { WORD($1); }
    ;

call
    : name '(' arguments ')'        { STATEMENT('(', @1, $$); }
    ;

arguments
    : %empty
    | arguments WORD                { WORD($2); }
    | arguments ','
    ;
