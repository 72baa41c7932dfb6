/* Checks the totals of fault simulation on circuits too large for the oracle. */
#ifndef FLT_TESTS_SUPPORT_TOTALS_H
#define FLT_TESTS_SUPPORT_TOTALS_H

#include "tests/support/harness.h"

/* Simulates every fault on every kernel with 1, 2 and 7 threads, and fails unless each run gives `expected` and all
 * agree fault by fault. Runs drop faults if `expected` has no detections, and keep them otherwise. Gives the most gate
 * evaluations that a run took. */
uint64_t totals_require(const char *subject, const flt_netlist *netlist, const flt_patterns *patterns,
                        flt_faults_info expected);

#endif
