/* A die that has to be tested cycle by cycle, as docs/formats.md defines it. */
#ifndef FLT_SIM_TESTER_CLOCKED_H
#define FLT_SIM_TESTER_CLOCKED_H

#include "sim/tester/die.h"

/* Fills an empty log, with the flush test if it has one. The defects must pass all checks, and
 * flt_defect_needs_cycles must hold for one. Adds the shifts that it simulates to *n_shifts, if that is not NULL. False
 * when memory runs out. */
bool flt_clocked_test(const flt_tester *tester, const flt_defect *defects, size_t n_defects, uint64_t seed,
                      flt_faillog *log, uint64_t *n_shifts);

#endif
