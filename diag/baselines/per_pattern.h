/* Per-pattern chain diagnosis (Huang et al., section 3.3). A chain defect acts on every pattern and a logic defect only
 * on some, so a pattern votes for the cells that match it perfectly, and one that the logic has corrupted votes for
 * none. */
#ifndef FLT_DIAG_BASELINES_PER_PATTERN_H
#define FLT_DIAG_BASELINES_PER_PATTERN_H

#include "diag/baselines/chain_only.h"

/* Ranks all cells of a report's chain by their votes; the suspects' mismatches then count patterns, not bits. If no
 * pattern votes, the report is unchanged. The faulty chains must be fully masked, and end so. */
void flt_diagnose_per_pattern(flt_baseline *search, flt_chain_report *report);

#endif
