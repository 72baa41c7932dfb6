/* Which defects can be on one die together. */
#ifndef FLT_SIM_TESTER_CONFLICTS_H
#define FLT_SIM_TESTER_CONFLICTS_H

#include "model/defect.h"

/* Refuses defects that contradict each other, close a loop, or cannot be simulated. `err` may be NULL. */
flt_status flt_inject_check(const flt_scan *scan, const flt_defect *defects, size_t n_defects, flt_error *err);
/* Appends the defects, and the stuck cells that any of them freezes. False when memory runs out. */
bool flt_list_with_frozen_cells(const flt_netlist *nl, const flt_defect *defects, size_t n_defects,
                                flt_defect_vec *all);

#endif
