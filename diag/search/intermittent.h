/* Intermittent chain defects. Nobody knows on which bits one acted, so each bit that it could change is simulated as X,
 * and every cell that leaves no mismatch is at rank 1. What remains is to tell the likelier of those. */
#ifndef FLT_DIAG_SEARCH_INTERMITTENT_H
#define FLT_DIAG_SEARCH_INTERMITTENT_H

#include "diag/search/diagnosis.h"
#include "diag/search/flush.h"
#include "diag/search/search.h"

/* The intermittent types that fit a chain's flush; none if the flush shows that the defect is permanent. */
flt_type_set flt_intermittent_types(flt_match *match, uint32_t chain);

/* Whether the mismatches are spread as those of an intermittent defect are, and not heaped on a few points. */
bool flt_intermittent_may_hide(const flt_match *match);

/* Whether the best finding has evidence for its intermittent defects: one that acts seldom fits any stray bit. */
bool flt_intermittent_is_credible(const flt_search *search);

/* Gives each intermittent defect of the findings the probability with which it seems to act. */
void flt_intermittent_estimate(flt_search *search);

/* Moves the likeliest cell of an intermittent defect to the front of the suspects. */
void flt_intermittent_order(flt_diagnosis *diagnosis, const flt_findings *findings);

#endif
