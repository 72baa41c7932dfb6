/* The grammar of .isc: a line is a gate, a fan-out branch, or addresses of the inputs of the gate above. */

%require "3.6"
%define api.pure full
%define api.prefix {flt_isc_}
%define api.token.prefix {ISC_}
%define api.location.type {flt_loc}
%define parse.error detailed
%locations
%param {void *flex}
%parse-param {flt_isc_reader *reader}

%code requires {
#include "parser/isc/reader.h"
}

%code {
#define YYLLOC_DEFAULT FLT_FIRST_LOC
#define TRY(call) if ((reader->status = (call)) != FLT_OK) YYABORT

int flt_isc_lex(FLT_ISC_STYPE *value, flt_loc *loc, void *flex);

static void flt_isc_error(const flt_loc *loc, void *flex, flt_isc_reader *reader, const char *message) {
    (void)flex;
    reader->status = flt_fail(reader->err, FLT_ERR_INPUT, *loc,
                              "%s; a line is 'ADDRESS NAME TYPE FANOUT FANIN', 'ADDRESS NAME from STEM' "
                              "or a list of addresses",
                              message);
}
}

%union {
    flt_span token;
}

%token <token> NUMBER "number" WORD "word" FROM "from"
%token NEWLINE "end of line"
%token STRAY "character"
%type <token> name

%%

file
    : %empty
    | file NEWLINE
    | file line NEWLINE
    ;

line
    : NUMBER name WORD NUMBER NUMBER    { TRY(flt_isc_gate(reader, (flt_isc_fields){$1, $2, $3, $4, $5}, @2)); }
    | NUMBER name FROM name             { TRY(flt_isc_branch(reader, $1, $2, $4, @2)); }
    | NUMBER                            { TRY(flt_isc_add_input(reader, $1, @1)); }
    | addresses
    ;

/* It takes two numbers to tell a list from a gate whose name is a number. */
addresses
    : NUMBER NUMBER                     { TRY(flt_isc_add_input(reader, $1, @1));
                                          TRY(flt_isc_add_input(reader, $2, @2)); }
    | addresses NUMBER                  { TRY(flt_isc_add_input(reader, $2, @2)); }
    ;

name
    : WORD
    | NUMBER
    ;
