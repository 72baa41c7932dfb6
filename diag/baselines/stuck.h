/* Stuck-at faults that explain what is left between a die and the log. Tracing proposes them, simulation judges them,
 * and they are noted together with the defects that the die has already. The die ends as it began. */
#ifndef FLT_DIAG_BASELINES_STUCK_H
#define FLT_DIAG_BASELINES_STUCK_H

#include "diag/baselines/search.h"

/* Notes every single fault that leaves no mismatch, and tells whether there is one. */
bool flt_find_fault(flt_search *search);

/* Notes the faults that come closest, however close that is. */
void flt_find_closest_faults(flt_search *search);

#endif
