/* A chip with a bridge between a scan path and a logic net. docs/formats.md defines the test, cycle by cycle. */
#ifndef FLT_SIM_TESTER_SCAN_BRIDGE_H
#define FLT_SIM_TESTER_SCAN_BRIDGE_H

#include "sim/tester/die.h"

/* The first scan-path bridge among the defects, or NULL. */
const flt_defect *flt_scan_bridge_among(const flt_defect *defects, size_t n_defects);

/* Refuses a path that is bridged to its own flip-flop; and beside a scan-path bridge, a second one, a logic bridge on
 * its net, and two defects at one cell. `err` may be NULL. */
flt_status flt_scan_bridge_check(const flt_scan *scan, const flt_defect *defects, size_t n_defects, flt_error *err);

/* Fills an empty log, with the flush test if it has one. The defects must hold a scan-path bridge and pass all checks.
 * Adds the shifts that it simulates to *n_shifts, if that is not NULL. False when memory runs out. */
bool flt_scan_bridge_test(const flt_tester *tester, const flt_defect *defects, size_t n_defects, uint64_t seed,
                          flt_faillog *log, uint64_t *n_shifts);

#endif
