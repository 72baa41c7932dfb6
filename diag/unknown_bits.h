/* Diagnosis of a log in which some bits were observed as X or Z. */
#ifndef FLT_DIAG_UNKNOWN_BITS_H
#define FLT_DIAG_UNKNOWN_BITS_H

#include "diag/result/methods.h"

/* Runs a method on the bits that have a value. The die never passes. False when memory runs out. */
bool flt_diagnose_known_bits(flt_diagnose_fn *method, const flt_tester *tester, const flt_faillog *log,
                             flt_diagnosis *diagnosis);

#endif
