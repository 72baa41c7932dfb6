/* Finds the nets that could have changed a chain's bits as its samples show.
 *
 * Given the cell, each sample is one shift cycle of all patterns. One simulation of that cycle scores every net, as a
 * wired AND, a wired OR and an overriding driver. Nets that fall behind drop out, so the cone to simulate soon shrinks.
 */
#ifndef FLT_DIAG_MODELS_SCAN_BRIDGE_NET_SCORING_H
#define FLT_DIAG_MODELS_SCAN_BRIDGE_NET_SCORING_H

#include "diag/models/scan_bridge/candidate.h"
#include "diag/models/scan_bridge/shift_samples.h"

/* Appends the best nets at a cell, or at the likely cells for FLT_NONE, with a cost in bits. False when memory runs
 * out. */
bool flt_score_nets(const flt_shift_samples *samples, uint32_t cell, flt_bridge_candidates *candidates);

#endif
