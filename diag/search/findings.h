/* The explanations that a search has come across: all of the best, and some of the rest.
 *
 * Fewer mismatches are better, and then fewer defects. A set of findings starts as all zeros. */
#ifndef FLT_DIAG_SEARCH_FINDINGS_H
#define FLT_DIAG_SEARCH_FINDINGS_H

#include "diag/search/bridge_class.h"
#include "diag/search/match.h"

typedef struct {
    flt_fit fit;
    flt_bridge_class bridges; /* if it has partners: the bridges that can each stand for the one in `defects` */
    uint32_t n_defects;
    flt_defect defects[]; /* in the order of flt_defect_compare */
} flt_explanation;

typedef struct {
    FLT_VEC(flt_explanation *) list;
    size_t n_sorted; /* how long the list was when it was last sorted */
    const flt_explanation *best;
    const flt_explanation *cutoff; /* nothing this bad is kept any more; may be NULL */
} flt_findings;

void flt_findings_release(flt_findings *findings);

/* Whether an explanation of this quality would be kept. */
bool flt_findings_want(const flt_findings *findings, flt_fit fit, size_t n_defects);
/* Keeps a copy. False when memory runs out. */
bool flt_findings_add(flt_findings *findings, flt_fit fit, const flt_defect *defects, size_t n_defects);
/* The same for as many explanations as a class has bridges. The defects hold the first of those, and no other bridge.
 */
bool flt_findings_add_class(flt_findings *findings, flt_fit fit, const flt_defect *defects, size_t n_defects,
                            const flt_bridge_class *bridges);
/* Puts the best first, and among equals those that forgive fewer bits. Drops repeats. */
void flt_findings_sort(flt_findings *findings);

/* How many of some sorted findings tie for the first place. */
size_t flt_count_leaders(const flt_findings *findings);

/* The fewest defects that leave no mismatch; SIZE_MAX if none do. */
static inline size_t flt_findings_fewest(const flt_findings *findings) {
    return findings->best && !flt_mismatches(findings->best->fit) ? findings->best->n_defects : SIZE_MAX;
}

static inline bool flt_explanations_tie(const flt_explanation *a, const flt_explanation *b) {
    return flt_mismatches(a->fit) == flt_mismatches(b->fit) && a->n_defects == b->n_defects;
}

/* A total order, chain defects first. It ignores probabilities, which are only estimates. */
int flt_defect_compare(const flt_defect *a, const flt_defect *b);

#endif
