/* Finds scan-path bridges by what they do to the net in the capture cycle, for chains that shift well, or nearly.
 *
 * Inverting a net shows the patterns that this would explain, and the passing ones that it would fail. The cell is one
 * whose loads would invert the net on the first kind and not on the second. */
#ifndef FLT_DIAG_MODELS_SCAN_BRIDGE_VICTIM_NETS_H
#define FLT_DIAG_MODELS_SCAN_BRIDGE_VICTIM_NETS_H

#include "diag/match/match.h"
#include "diag/models/scan_bridge/candidate.h"

/* A path that overrides its net does not disturb shifting, so such bridges are simulated on the die, and become
 * candidates only if they reproduce the log. Wired bridges become candidates with a cost counted in patterns. False
 * when memory runs out. */
bool flt_find_victims(const flt_tester *tester, const flt_faillog *log, bool overriding_only,
                      flt_bridge_candidates *candidates);

#endif
