/* Boolean expressions as Liberty writes them. Tightest first: NOT (!a, a'), XOR (^), AND (&, *, or nothing at all), and
 * OR (|, +). */
#ifndef FLT_PARSER_LIBERTY_FORMULA_H
#define FLT_PARSER_LIBERTY_FORMULA_H

#include "netlist/cells/function.h"
#include "parser/text/scanner.h"

/* A place in a bus, a bundle or a bank, counted from the left. */
typedef struct {
    uint32_t position, width;
} flt_member;

#define FLT_SCALAR ((flt_member){0, 0})

typedef struct {
    flt_span name;
    flt_member member;
    flt_function function;
} flt_variable;

typedef struct {
    flt_pool *pool;
    FLT_VEC(flt_variable) variables; /* the last of a name counts */
    flt_member member;               /* the place for which the name of a vector stands */
} flt_formula_scope;

/* Running out of memory is recorded in the pool. */
void flt_formula_define(flt_formula_scope *scope, flt_span name, flt_member member, flt_function function);
/* A name such as D[3], which lives in the pool. */
flt_span flt_formula_indexed(const flt_formula_scope *scope, flt_span name, uint32_t index);
/* `loc` only locates the error. */
flt_status flt_formula_parse(const flt_formula_scope *scope, flt_span text, flt_loc loc, flt_function *function,
                             flt_error *err);

#endif
