/* Expressions as gates, by Verilog's rules for width and sign. Bits are listed from left to right. */
#ifndef FLT_PARSER_VERILOG_EXPR_H
#define FLT_PARSER_VERILOG_EXPR_H

#include "parser/verilog/scope.h"

typedef struct flt_vl_plan flt_vl_plan;

/* It starts as all zeros but for `scopes`. */
typedef struct {
    flt_vl_scopes *scopes;
    flt_vl_bit stem;            /* new wires are named after it, and numbered from 1 */
    const char *instance, *pin; /* or after these, if they are not NULL */
    uint32_t n_extra;

    const flt_vl_scope *scope;
    flt_vl_span expr;
    const flt_wire *targets;
    FLT_VEC(flt_vl_plan) plans;
    flt_vl_wires stack, inputs;
} flt_vl_evaluator;

void flt_vl_evaluator_release(flt_vl_evaluator *e);

static inline void flt_vl_name_after(flt_vl_evaluator *e, flt_vl_bit stem) {
    e->stem = stem;
    e->instance = e->pin = NULL;
    e->n_extra = 0;
}

static inline void flt_vl_name_after_pin(flt_vl_evaluator *e, const char *instance, const char *pin) {
    e->instance = instance;
    e->pin = pin;
    e->n_extra = 0;
}

/* Starts on an expression, and gives its own width; 0 if a number without a size makes that arbitrary. One of the two
 * calls below may follow. They cut or extend the value on the left to `width` bits. */
flt_status flt_vl_measure(flt_vl_evaluator *e, const flt_vl_scope *scope, flt_vl_span expr, uint32_t *width);

/* Gives wires that carry the value; they last until the next call. */
flt_status flt_vl_evaluate(flt_vl_evaluator *e, uint32_t width, const flt_wire **wires);
/* The same for `n` of the bits, from the one that is `first` from the left. */
flt_status flt_vl_evaluate_part(flt_vl_evaluator *e, uint32_t width, uint32_t first, uint32_t n,
                                const flt_wire **wires);
/* Puts the value on the given wires. */
flt_status flt_vl_drive(flt_vl_evaluator *e, uint32_t width, const flt_wire *targets);

#endif
