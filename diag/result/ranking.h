/* Turns the findings of a method that has no likelihood into ranked suspects. All return false when memory runs out. */
#ifndef FLT_DIAG_RESULT_RANKING_H
#define FLT_DIAG_RESULT_RANKING_H

#include "diag/result/diagnosis.h"
#include "diag/result/findings.h"

/* Ranks the members of the findings, and adds them to the suspects. Calls for independent defects each bring their own
 * rank 1. */
bool flt_rank_findings(flt_diagnosis *diagnosis, flt_findings *findings);

/* Takes suspects, groups, explanations and verdict from findings about the whole die. */
bool flt_conclude_findings(flt_diagnosis *diagnosis, flt_findings *findings);

/* Each faulty chain is a group, and so is the logic, and the suspects of rank 1 share
 * its probability evenly. */
bool flt_group_by_rank(flt_diagnosis *diagnosis);

#endif
