#ifndef FLT_DIAG_SEARCH_JOINT_H
#define FLT_DIAG_SEARCH_JOINT_H

#include "diag/result/methods.h"

/* flt_diagnose_joint, with the choice whether to try every pair of defects as well, as it does on a few cells. */
bool flt_search_jointly(const flt_tester *tester, const flt_faillog *log, bool all_pairs, flt_diagnosis *diagnosis);

#endif
