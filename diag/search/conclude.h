/* What a finished search has to report: suspects with their ranks and callouts, groups, and the verdict. */
#ifndef FLT_DIAG_SEARCH_CONCLUDE_H
#define FLT_DIAG_SEARCH_CONCLUDE_H

#include "diag/result/diagnosis.h"
#include "diag/search/beam.h"

/* False when memory runs out. */
bool flt_conclude_search(flt_beam *beam, flt_diagnosis *diagnosis);

#endif
