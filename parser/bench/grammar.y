/* The grammar of .bench: one statement a line, though a list of inputs may break after a comma. */

%require "3.6"
%define api.pure full
%define api.prefix {flt_bench_}
%define api.token.prefix {BENCH_}
%define api.location.type {flt_loc}
%define parse.error detailed
%locations
%param {flt_bench_tokens *tokens}
%parse-param {flt_bench_reader *reader}

%code requires {
#include "parser/bench/reader.h"

typedef struct flt_bench_tokens flt_bench_tokens;
}

%code provides {
int flt_bench_lex(FLT_BENCH_STYPE *value, flt_loc *loc, flt_bench_tokens *tokens);
}

%code {
#define YYLLOC_DEFAULT FLT_FIRST_LOC
#define TRY(call) if ((reader->status = (call)) != FLT_OK) YYABORT

static void flt_bench_error(const flt_loc *loc, flt_bench_tokens *tokens, flt_bench_reader *reader, const char *message) {
    (void)tokens;
    reader->status = flt_fail(reader->err, FLT_ERR_INPUT, *loc,
                              "%s; a line is INPUT(a), OUTPUT(y) or y = GATE(a, b)", message);
}
}

%union {
    flt_span token;
    flt_wire wire;
}

%token <token> NAME "name"
%token END 0 "end of file"
%token NEWLINE "end of line"
%token CONTROL "control character"
%type <wire> net

%%

file
    : %empty
    | file NEWLINE
    | file statement NEWLINE
    ;

statement
    : NAME '(' net ')'                  { TRY(flt_bench_port(reader, $1, $3, @1, @3)); }
    | net '=' NAME                      { TRY(flt_bench_gate(reader, $1, $3, @1, @3)); }
    | net '=' NAME '(' ')'              { TRY(flt_bench_gate(reader, $1, $3, @1, @3)); }
    | net '=' NAME '(' inputs ')'       { TRY(flt_bench_gate(reader, $1, $3, @1, @3)); }
    | net '=' NAME NAME '(' ')'         { TRY(flt_bench_lut(reader, $1, $3, $4, @1, @4)); }
    | net '=' NAME NAME '(' inputs ')'  { TRY(flt_bench_lut(reader, $1, $3, $4, @1, @4)); }
    ;

inputs
    : NAME                              { TRY(flt_bench_add_input(reader, $1, @1)); }
    | inputs ',' NAME                   { TRY(flt_bench_add_input(reader, $3, @3)); }
    | inputs ',' line_breaks NAME       { TRY(flt_bench_add_input(reader, $4, @4)); }
    ;

line_breaks
    : NEWLINE
    | line_breaks NEWLINE
    ;

net
    : NAME                              { TRY(flt_bench_net(reader, $1, @1, &$$)); }
    ;
