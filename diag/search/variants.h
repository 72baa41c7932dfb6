/* Chain defects that the flush test does not show: on a chain that had no flush or is too short for it, behind another
 * defect, or in a pair that cancels. A variant is a placing with one such defect more. */
#ifndef FLT_DIAG_SEARCH_VARIANTS_H
#define FLT_DIAG_SEARCH_VARIANTS_H

#include "diag/search/sweep.h"

/* Whether the chains are so short that every variant can be tried. */
bool flt_variants_are_few(const flt_scan *scan);

/* Notes every variant, and every variant of those, that fits with at most two defects. The placing stays as it is. */
void flt_variants_try_all(flt_search *search, flt_placing *placing);

/* Probes the variants at a few cells each, and explores the most promising. If the best is a clear gain, the placing
 * becomes it and the result is true. */
bool flt_variants_grow(flt_search *search, flt_placing *placing, flt_activity activity);

#endif
