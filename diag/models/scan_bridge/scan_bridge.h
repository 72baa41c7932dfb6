/* Diagnosis of a bridge between a scan path and a logic net, as the one defect of a die. */
#ifndef FLT_DIAG_MODELS_SCAN_BRIDGE_SCAN_BRIDGE_H
#define FLT_DIAG_MODELS_SCAN_BRIDGE_SCAN_BRIDGE_H

#include "diag/models/proposal.h"

/* A flt_lone_proposer. It offers each bridge that it has simulated, but for those that leave more unexplained than they
 * explain. */
void flt_propose_scan_bridges(flt_proposer *p, const flt_defect *near);

#endif
