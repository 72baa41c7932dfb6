/* The methods of diagnosis. Each has a row in the table of diagnose.c. */
#ifndef FLT_DIAG_RESULT_METHODS_H
#define FLT_DIAG_RESULT_METHODS_H

#include "diag/result/diagnosis.h"

/* Fills in an empty diagnosis, for a log that has a failing bit. False when memory runs out. */
typedef bool flt_diagnose_fn(const flt_tester *tester, const flt_faillog *log, flt_diagnosis *diagnosis);

flt_diagnose_fn flt_diagnose_joint, flt_diagnose_chain_only, flt_diagnose_partition, flt_diagnose_chain_exact;

#endif
