/* The result of a diagnosis, as the methods fill it in. */
#ifndef FLT_DIAG_RESULT_DIAGNOSIS_H
#define FLT_DIAG_RESULT_DIAGNOSIS_H

#include "base/arena.h"
#include "diag/match/explanation.h"
#include <faultline/diagnose.h>

/* A callout is the fewest suspects that make up this share of their group's probability. */
#define FLT_CALLOUT_SHARE 0.99

typedef struct {
    flt_defect defect;
    flt_suspect shown;
} flt_ranked;

typedef struct {
    const char **names;
    size_t n_names;
} flt_named_set;

/* Some failing bits of one point, or of the flush test for FLT_NONE, and the group that accounts for them. */
typedef struct {
    uint32_t point, group;
    const uint64_t *bits;
    size_t n_words;
} flt_owned_bits;

struct flt_diagnosis {
    const flt_scan *scan;
    flt_diagnose_params params;
    flt_diagnosis_info info;
    FLT_VEC(flt_ranked) suspects[2]; /* by flt_suspect_kind */
    FLT_VEC(flt_group_info) groups;
    FLT_VEC(flt_evidence) evidence;
    FLT_VEC(flt_named_set) explanations;
    FLT_VEC(flt_defect) first_explanation;
    FLT_VEC(flt_unexplained_bit) unexplained;
    FLT_VEC(flt_owned_bits) owned; /* by point */
    uint32_t owner_of_rest;        /* the group of all other failing bits */
    flt_arena arena;               /* all that the names and the planes live in */
};

/* A bridge to a scan path is of both kinds. */
static inline bool flt_defect_is_of_kind(const flt_defect *defect, flt_suspect_kind kind) {
    return kind == FLT_SUSPECT_CHAIN ? flt_kind_is_in_chain(defect->kind) : flt_kind_is_in_logic(defect->kind);
}

/* One without suspects. NULL when memory runs out. */
flt_diagnosis *flt_diagnosis_new(const flt_scan *scan, const flt_diagnose_params *params);

/* The functions below return false, or NULL, when memory runs out. */

/* The name of a defect, in the diagnosis's arena. */
const char *flt_diagnosis_name(flt_diagnosis *d, const flt_defect *defect);

/* Counts an explanation of rank 1, and keeps it if it is among the first. */
bool flt_diagnosis_add_explanation(flt_diagnosis *diagnosis, const flt_defect *defects, size_t n_defects);
/* The same, once for each member of a class in the place of the one bridge among the defects. */
bool flt_diagnosis_add_explanations(flt_diagnosis *diagnosis, flt_defect *defects, size_t n_defects,
                                    const flt_bridge_class *bridges);
void flt_diagnosis_clear_explanations(flt_diagnosis *diagnosis);

/* Injects the first explanation, to see whether it is exact. */
bool flt_diagnosis_check_exact(flt_diagnosis *diagnosis, const flt_tester *tester, const flt_faillog *log);

static inline flt_verdict flt_verdict_for(bool in_chain, bool in_logic) {
    if (!in_chain) return in_logic ? FLT_VERDICT_LOGIC : FLT_VERDICT_UNEXPLAINED;
    return in_logic ? FLT_VERDICT_COMPOUND : FLT_VERDICT_CHAIN;
}

#endif
