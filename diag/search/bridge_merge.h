/* Merges the classes of bridges that were found beside different chain defects, so that each bridge is listed once. */
#ifndef FLT_DIAG_SEARCH_BRIDGE_MERGE_H
#define FLT_DIAG_SEARCH_BRIDGE_MERGE_H

#include "diag/search/findings.h"

/* It starts as all zeros but for n_nets. */
typedef struct {
    uint32_t n_nets;
    uint64_t **listed; /* [FLT_N_BRIDGE_TYPES][n_nets] a bit for each partner, or NULL */
    flt_net *partners; /* of the last class */
} flt_bridge_merger;

void flt_bridge_merger_release(flt_bridge_merger *merger);

/* Unites the class of an explanation in sorted findings with those of the same net and type that follow it in its rank.
 * Bridges that an earlier call gave are left out, which may be all. The result lasts until the next call. False when
 * memory runs out. */
bool flt_bridge_merge(flt_bridge_merger *merger, const flt_findings *findings, size_t first, flt_bridge_class *merged);

#endif
