/* Stuck-at faults that explain what is left between a die and the log. Tracing proposes them, simulation judges them,
 * and they are noted together with the defects that the die has already. The die ends as it began. */
#ifndef FLT_DIAG_SEARCH_STUCK_H
#define FLT_DIAG_SEARCH_STUCK_H

#include "diag/search/search.h"

/* Notes every single fault that leaves no mismatch, and tells whether there is one. It takes microseconds to find that
 * there is none, so it can be asked of every cell of a chain. */
bool flt_find_fault(flt_search *search);

/* The same for sets of n_faults. The work grows with that power of a trace's size, so it gives up once the search has
 * made `trial_limit` trials. */
bool flt_find_faults(flt_search *search, unsigned n_faults, uint64_t trial_limit);

/* Notes the single faults that come close, and returns the closest; FLT_NONE if none is a gain. */
flt_fault flt_closest_fault(flt_search *search);

/* Notes the faults that come closest, however close that is. With max_faults above 1, it goes on from the best one as
 * long as another fault helps much. */
void flt_approach_with_faults(flt_search *search, unsigned max_faults);

#endif
