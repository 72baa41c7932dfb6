/* Exact sets that a climb cannot reach, since they differ from its optimum in two defects at once, or only tie. */
#ifndef FLT_DIAG_SEARCH_TIES_H
#define FLT_DIAG_SEARCH_TIES_H

#include "diag/search/beam.h"

/* Looks for exact sets that add two or three stuck-at faults to the chain defects of the best optimum, if those could
 * rival it. */
void flt_find_fault_sets(flt_beam *beam);

/* Tries every chain defect, alone and with any second defect. This is for designs with few cells. */
void flt_find_all_pairs(flt_beam *beam);
/* A chain of a few cells does not see every transition in the flush test. While no set is known, this tries the defects
 * that can hide there, each with one in the logic. */
void flt_find_hidden_pairs(flt_beam *beam);

/* Swaps each member of each exact set for all that tie with it, until no new set comes of that. */
void flt_close_ties(flt_beam *beam);

#endif
