/* Bridges between logic nets that explain what is left between a die and the log.
 *
 * On any one pattern a bridge changes at most one of its nets, and what it does there depends only on the values that
 * the two have without it. So pairs need no simulation: their rows say which net changes to what, and the signatures of
 * single nets say whether that fits. */
#ifndef FLT_DIAG_SEARCH_BRIDGE_H
#define FLT_DIAG_SEARCH_BRIDGE_H

#include "diag/search/search.h"

/* Notes every single bridge that leaves no mismatch, in classes, and tells whether there is one. Most dies that have
 * none are turned down by tracing alone. The die, which must have no bridge yet, ends as it began. */
bool flt_find_bridge(flt_search *search);

#endif
