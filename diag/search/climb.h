/* The climb from one explanation of the beam to a local optimum. */
#ifndef FLT_DIAG_SEARCH_CLIMB_H
#define FLT_DIAG_SEARCH_CLIMB_H

#include "diag/search/beam.h"

/* Adds, removes, moves and swaps hypotheses while that gains. Where the climb could go two ways, it queues the other.
 */
void flt_climb(flt_beam *beam, const flt_explanation *start);

#endif
