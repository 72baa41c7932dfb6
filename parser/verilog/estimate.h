/* Estimates the size of a statement's expressions from the syntax tree, before any gate is made. */
#ifndef FLT_PARSER_VERILOG_ESTIMATE_H
#define FLT_PARSER_VERILOG_ESTIMATE_H

#include "parser/verilog/tree.h"

typedef struct {
    uint64_t n_bits;  /* of the operands and operators */
    uint64_t n_gates; /* of two inputs */
} flt_vl_cost;

typedef FLT_VEC(uint64_t) flt_vl_widths;

/* Adds to a cost. `scratch` is the caller's to free. False when memory runs out. */
bool flt_vl_estimate(const flt_vl_design *design, flt_vl_span expr, flt_vl_widths *scratch, flt_vl_cost *cost);

#endif
