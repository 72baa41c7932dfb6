/* Bridges between logic nets: what they do, and which can be simulated. */
#ifndef FLT_SIM_TESTER_BRIDGE_H
#define FLT_SIM_TESTER_BRIDGE_H

#include "model/defect.h"
#include "sim/logic/row.h"

/* What the readers of both nets see. */
static inline flt_rails flt_bridge_resolve(flt_bridge_type type, flt_rails a, flt_rails b) {
    if (type == FLT_BRIDGE_DOM) return a;
    return type == FLT_BRIDGE_AND ? flt_rails_and(a, b) : flt_rails_or(a, b);
}

/* Refuses a net that is in two of the bridges among the defects, and bridges, or opens that follow a net, that close a
 * loop through gates. */
flt_status flt_bridges_check(const flt_netlist *nl, const flt_defect *defects, size_t n_defects, flt_error *err);

/* Sets loops[n], for every net n, to nonzero if flt_bridges_check would refuse a lone bridge between it and `net`. */
void flt_bridge_mark_loops(const flt_netlist *nl, flt_net net, uint8_t *loops);

#endif
