/* Boolean expressions as Liberty writes them. Tightest first: NOT (!a, a'), XOR (^), AND (&, *, or nothing at all), and
 * OR (|, +). */
#ifndef FLT_PARSER_LIBERTY_FORMULA_H
#define FLT_PARSER_LIBERTY_FORMULA_H

#include "netlist/cells/function.h"
#include "parser/text/scanner.h"

typedef struct {
    flt_span name;
    flt_function function;
} flt_variable;

typedef struct {
    flt_pool *pool;
    FLT_VEC(flt_variable) variables; /* the last of a name counts */
} flt_formula_scope;

/* Running out of memory is recorded in the pool. */
void flt_formula_define(flt_formula_scope *scope, flt_span name, flt_function function);
/* `loc` only locates the error. */
flt_status flt_formula_parse(const flt_formula_scope *scope, flt_span text, flt_loc loc, flt_function *function,
                             flt_error *err);

#endif
