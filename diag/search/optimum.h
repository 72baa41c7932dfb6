/* A local optimum of the search: an explanation that no one change improves, with the rivals of each hypothesis. */
#ifndef FLT_DIAG_SEARCH_OPTIMUM_H
#define FLT_DIAG_SEARCH_OPTIMUM_H

#include "diag/models/proposal.h"

/* What could stand in the place of one hypothesis, while the others stay. */
typedef struct {
    flt_rivals rivals; /* by cost */
    flt_rival chosen;  /* the one that the explanation has */
    flt_rival simplest;
    flt_cost without; /* the explanation's cost with nothing in that place */
    uint64_t given;   /* the hash of the others when the rivals were proposed; 0 before that */
} flt_alternatives;

typedef struct {
    flt_explanation explanation;
    flt_alternatives of[FLT_MAX_HYPOTHESES + 1]; /* for each hypothesis, and then for one more that it lacks */
} flt_optimum;

typedef FLT_VEC(flt_optimum *) flt_optima;

static inline void flt_optimum_free(flt_optimum *o) {
    for (size_t i = 0; o && i < FLT_COUNT(o->of); i++) free(o->of[i].rivals.at);
    free(o);
}

/* Whether a defect is simulated cycle by cycle, or freezes cells. flt_evaluate can do neither, so it stands alone. */
static inline bool flt_defect_is_lone(const flt_defect *defect) {
    return flt_defect_needs_cycles(defect) || flt_defect_freezes(defect);
}

static inline bool flt_is_lone(const flt_explanation *e) {
    return e->n == 1 && (e->is_injected || flt_defect_is_lone(&e->at->defect));
}

#endif
