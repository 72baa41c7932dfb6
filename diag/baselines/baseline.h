/* The state of a baseline method: a simulated die on which it tries defects, and the findings so far.
 *
 * If memory runs out, `failed` is set. The search goes on harmlessly, and its caller checks `failed` at the end. */
#ifndef FLT_DIAG_BASELINES_BASELINE_H
#define FLT_DIAG_BASELINES_BASELINE_H

#include "diag/match/trace.h"
#include "diag/result/findings.h"

typedef struct {
    flt_match match;
    flt_tracer tracer;
    flt_findings findings;
    FLT_VEC(flt_defect) defects; /* those that the committed die has, as they would be reported */
    bool failed;
} flt_baseline;

/* Releasing is safe after a failure, and on a zeroed struct. */
bool flt_baseline_init(flt_baseline *search, const flt_tester *tester, const flt_faillog *log,
                       flt_strictness strictness);
void flt_baseline_release(flt_baseline *search);

static inline const flt_scan *flt_baseline_scan(const flt_baseline *search) { return search->match.die.tester->scan; }

/* Notes the outcome of an allocation, and passes it on. */
static inline bool flt_baseline_check(flt_baseline *search, bool allocated) {
    search->failed |= !allocated;
    return allocated;
}

/* Gives a chain these path defects, from the highest cell down, and commits. Masks do not count as defects. */
void flt_baseline_set_path_defects(flt_baseline *search, uint32_t chain, const flt_path_defect *path_defects,
                                   size_t n_path_defects);

/* Adds a stuck-at fault and commits; or takes away the one added last. Pop only after a push that returned true. */
bool flt_baseline_push_fault(flt_baseline *search, flt_fault fault);
void flt_baseline_pop_fault(flt_baseline *search);

/* Notes the committed die as an explanation, with one more defect if `extra` is not NULL. */
void flt_baseline_note(flt_baseline *search, flt_fit fit, const flt_defect *extra);

/* Takes the findings out of the search, sorted. */
flt_findings flt_take_findings(flt_baseline *search);

/* Whether more defects in the logic could leave no mismatch. */
static inline bool flt_baseline_logic_may_help(const flt_baseline *search) {
    return search->match.n_wrong > 0 && flt_mismatches(search->match.flush_fit) == 0;
}

#endif
