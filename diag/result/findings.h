/* The explanations that a baseline or a decoder has come across: all of the best, and some of the rest.
 *
 * Fewer mismatches are better, and then fewer defects. A set of findings starts as all zeros. */
#ifndef FLT_DIAG_RESULT_FINDINGS_H
#define FLT_DIAG_RESULT_FINDINGS_H

#include "diag/match/explanation.h"

typedef struct {
    flt_fit fit;
    uint32_t n_defects;
    flt_defect defects[]; /* in the order of flt_defect_compare */
} flt_finding;

typedef struct {
    FLT_VEC(flt_finding *) list;
    size_t n_sorted; /* how long the list was when it was last sorted */
    const flt_finding *best;
    const flt_finding *cutoff; /* nothing this bad is kept any more; may be NULL */
} flt_findings;

void flt_findings_release(flt_findings *findings);

/* Whether an explanation of this quality would be kept. */
bool flt_findings_want(const flt_findings *findings, flt_fit fit, size_t n_defects);
/* Keeps a copy. False when memory runs out. */
bool flt_findings_add(flt_findings *findings, flt_fit fit, const flt_defect *defects, size_t n_defects);
/* Puts the best first, and among equals those that forgive fewer bits. Drops repeats. */
void flt_findings_sort(flt_findings *findings);

/* How many of some sorted findings tie for the first place. */
size_t flt_count_best(const flt_findings *findings);
/* Drops all but those. */
void flt_findings_keep_best(flt_findings *findings);

/* The fewest defects that leave no mismatch; SIZE_MAX if none do. */
static inline size_t flt_findings_fewest(const flt_findings *findings) {
    return findings->best && !flt_mismatches(findings->best->fit) ? findings->best->n_defects : SIZE_MAX;
}

static inline bool flt_findings_tie(const flt_finding *a, const flt_finding *b) {
    return flt_mismatches(a->fit) == flt_mismatches(b->fit) && a->n_defects == b->n_defects;
}

#endif
