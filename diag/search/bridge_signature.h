/* Signatures: the patterns that would still mismatch if one net of a committed die were held at a value.
 *
 * Patterns do not affect each other, so the signatures of a net judge any defect that changes only that net on a
 * pattern. Each is simulated when it is first asked for, and nets that lie on one line share theirs. */
#ifndef FLT_DIAG_SEARCH_BRIDGE_SIGNATURE_H
#define FLT_DIAG_SEARCH_BRIDGE_SIGNATURE_H

#include "diag/search/search.h"

/* They hold until the die is next committed. */
typedef struct {
    flt_search *search;
    uint64_t *wrong;    /* the patterns on which the die mismatches as it is */
    uint64_t *residues; /* a plane for each of the match's wrong points */
    uint32_t *slots;    /* for each value of each line, and then of each net: one more than its plane, or 0 */
    uint64_t *planes;
    uint32_t n_planes;
} flt_signatures;

/* Signatures that are all zeros, or failed here, can be released. */
bool flt_signatures_init(flt_signatures *signatures, flt_search *search);
void flt_signatures_release(flt_signatures *signatures);

/* X is for three-valued dies only. */
const uint64_t *flt_signature(flt_signatures *signatures, flt_net net, flt_value value);

#endif
