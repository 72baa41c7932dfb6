/* Finds scan-path bridges by what they do to the net in the capture cycle, for chains that shift well, or nearly.
 *
 * Inverting a net shows the patterns that this would explain, and those that it would spoil. The cell is one whose
 * loads would invert the net on the first kind and not on the second. */
#ifndef FLT_DIAG_MODELS_SCAN_BRIDGE_VICTIM_NETS_H
#define FLT_DIAG_MODELS_SCAN_BRIDGE_VICTIM_NETS_H

#include "diag/match/match.h"
#include "diag/models/scan_bridge/candidate.h"

/* A path that overrides its net leaves shifting alone, so the die judges those, and they become candidates only if they
 * give the log. Wired bridges do at a cost in patterns. False when memory runs out. */
bool flt_find_victims(const flt_tester *tester, const flt_faillog *log, flt_bridge_candidates *candidates);

#endif
