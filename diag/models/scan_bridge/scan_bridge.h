/* Diagnosis of a bridge between a scan path and a logic net, as the one defect of a die. */
#ifndef FLT_DIAG_MODELS_SCAN_BRIDGE_SCAN_BRIDGE_H
#define FLT_DIAG_MODELS_SCAN_BRIDGE_SCAN_BRIDGE_H

#include "diag/search/findings.h"

/* Adds every such bridge that it finds to reproduce the log, and sets *found to whether there is one. If not, it adds
 * the closest that it has simulated, if any came near. False when memory runs out. */
bool flt_find_scan_bridge(const flt_tester *tester, const flt_faillog *log, flt_findings *findings, bool *found);

#endif
