/* The design rules that a netlist breaks: one violation for each rule and root cause, with the cells that suffer. */
#ifndef FLT_NETLIST_VIOLATIONS_H
#define FLT_NETLIST_VIOLATIONS_H

#include "base/names.h"

typedef FLT_VEC(uint32_t) flt_index_vec;

typedef struct {
    uint32_t rule;                         /* a flt_design_rule */
    uint32_t arrival;                      /* its place in the order of finding */
    uint32_t blame, message, remedy, file; /* in `texts` */
    uint32_t line, column;
    bool stops_test;
    flt_index_vec cells;      /* in `texts` */
    flt_index_vec uncaptured; /* the flip-flops whose captures are not seen */
    /* Nets; or wires, while it belongs to a builder: those that it makes X, and those that it keeps from being read. */
    flt_index_vec unknowns, unread;
} flt_violation;

typedef struct {
    FLT_VEC(flt_violation) list;
    flt_names texts;
} flt_violations;

void flt_violations_release(flt_violations *violations);
/* Into the order of flt_netlist_get_violation. */
void flt_violations_sort(flt_violations *violations);

#endif
