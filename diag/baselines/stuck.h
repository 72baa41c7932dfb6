/* Stuck-at faults that explain the remaining mismatches between a simulated die and the log. Tracing proposes them,
 * simulation judges them, and they are noted together with the defects that the die has already. The die is left
 * unchanged. */
#ifndef FLT_DIAG_BASELINES_STUCK_H
#define FLT_DIAG_BASELINES_STUCK_H

#include "diag/baselines/baseline.h"

/* Notes every single fault that leaves no mismatch, and tells whether there is one. */
bool flt_find_fault(flt_baseline *search);

/* Records the faults that fit best, even if they fit poorly. */
void flt_find_closest_faults(flt_baseline *search);

#endif
