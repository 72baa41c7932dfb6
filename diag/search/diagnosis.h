/* The result of a diagnosis, as the methods fill it in. */
#ifndef FLT_DIAG_SEARCH_DIAGNOSIS_H
#define FLT_DIAG_SEARCH_DIAGNOSIS_H

#include "diag/search/findings.h"
#include <faultline/diagnose.h>

typedef struct {
    flt_defect defect;
    flt_suspect shown;
} flt_ranked;

typedef struct {
    const char **names;
    size_t n_names;
} flt_named_set;

struct flt_diagnosis {
    const flt_scan *scan;
    flt_diagnose_params params;
    flt_diagnosis_info info;
    FLT_VEC(flt_ranked) suspects[2]; /* by flt_suspect_kind */
    FLT_VEC(flt_named_set) explanations;
    FLT_VEC(flt_unexplained_bit) unexplained;
    FLT_VEC(void *) blocks; /* all that the names live in */
};

/* A bridge to a scan path is of both kinds. */
static inline bool flt_defect_is_of_kind(const flt_defect *defect, flt_suspect_kind kind) {
    bool is_in_chain = defect->kind == FLT_DEFECT_CHAIN || defect->kind == FLT_DEFECT_SCAN_CELL;
    return defect->kind == FLT_DEFECT_SCAN_BRIDGE || is_in_chain == (kind == FLT_SUSPECT_CHAIN);
}

/* One without suspects. `params` is whole. NULL when memory runs out. */
flt_diagnosis *flt_diagnosis_new(const flt_scan *scan, const flt_diagnose_params *params);

/* The functions below return false when memory runs out. */

/* Ranks the members of the findings, and adds them to the suspects. Calls for independent defects each bring their own
 * rank 1. */
bool flt_diagnosis_add_suspects(flt_diagnosis *diagnosis, flt_findings *findings);
/* Counts an explanation of rank 1, and keeps it if it is among the first. */
bool flt_diagnosis_add_explanation(flt_diagnosis *diagnosis, const flt_defect *defects, size_t n_defects);
/* Takes suspects, explanations and verdict from findings about the whole die. */
bool flt_diagnosis_conclude(flt_diagnosis *diagnosis, flt_findings *findings);

/* Lists the mismatches of a committed die as the unexplained bits. */
bool flt_diagnosis_keep_residue(flt_diagnosis *diagnosis, flt_match *match);
/* Zeroed memory that is freed with the diagnosis; NULL when there is none. */
void *flt_diagnosis_alloc(flt_diagnosis *diagnosis, size_t count, size_t item_size);
/* The name of a defect, in such memory. */
const char *flt_diagnosis_name(flt_diagnosis *d, const flt_defect *defect);

#endif
