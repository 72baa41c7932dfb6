/* A campaign and its cases in memory. */
#ifndef FLT_DIAG_CAMPAIGN_CAMPAIGN_H
#define FLT_DIAG_CAMPAIGN_CAMPAIGN_H

#include "diag/campaign/draw.h"
#include "sim/tester/inject.h"

struct flt_campaign {
    const flt_tester *tester;
    uint64_t seed;
    flt_recipe recipe;
    flt_inject_params test; /* but for the defect seed */
    bool detected_only;

    /* Without repeats, a case depends on those before it. So their defects are drawn at the start, and kept. */
    uint64_t n_distinct_cases;
    FLT_VEC(flt_defect) distinct;
};

/* Bit i stands for defect i of a case. */
typedef uint32_t flt_defect_set;
_Static_assert(FLT_CASE_CAPACITY <= 32, "a set has a bit for each defect");

struct flt_case {
    const flt_tester *tester;
    flt_defect defects[FLT_CASE_CAPACITY];
    char *names[FLT_CASE_CAPACITY];
    size_t n_defects;
    flt_inject_params test;
    flt_faillog *log;
    flt_defect_set of_kind[2]; /* by flt_suspect_kind */
    flt_defect_set visible;    /* the logic defects without which the first log would differ */

    /* Once the die has been tested again: `tester`, and what holds its patterns. */
    flt_tester *own_tester;
    flt_refinement *refinement;
};

/* Whether the log would differ without one of the defects. */
flt_status flt_case_shows(const flt_case *die, size_t which, bool *shows, flt_error *err);

static inline bool flt_case_logic_is_visible(const flt_case *die) {
    return die->visible && die->visible == die->of_kind[FLT_SUSPECT_LOGIC];
}

#endif
