/* The state of a baseline method: a simulated die on which it tries defects, and the findings so far.
 *
 * If memory runs out, `failed` is set. The search goes on harmlessly, and its caller checks `failed` at the end. */
#ifndef FLT_DIAG_BASELINES_SEARCH_H
#define FLT_DIAG_BASELINES_SEARCH_H

#include "diag/match/trace.h"
#include "diag/result/findings.h"

typedef struct {
    flt_match match;
    flt_tracer tracer;
    flt_findings findings;
    FLT_VEC(flt_defect) defects; /* those that the committed die has, as they would be reported */
    bool failed;
} flt_search;

/* Releasing is safe after a failure, and on a zeroed struct. */
bool flt_search_init(flt_search *search, const flt_tester *tester, const flt_faillog *log, flt_rule rule);
void flt_search_release(flt_search *search);

static inline const flt_scan *flt_search_scan(const flt_search *search) { return search->match.die.tester->scan; }

/* Notes the outcome of an allocation, and passes it on. */
static inline bool flt_search_check(flt_search *search, bool allocated) {
    search->failed |= !allocated;
    return allocated;
}

/* Gives a chain these path defects, from the highest cell down, and commits. Masks do not count as defects. */
void flt_search_set_path_defects(flt_search *search, uint32_t chain, const flt_path_defect *path_defects,
                                 size_t n_path_defects);

/* Adds a stuck-at fault and commits; or takes away the one added last. Pop only after a push that returned true. */
bool flt_search_push_fault(flt_search *search, flt_fault fault);
void flt_search_pop_fault(flt_search *search);

/* Notes the committed die as an explanation, with one more defect if `extra` is not NULL. */
void flt_search_note(flt_search *search, flt_fit fit, const flt_defect *extra);

/* Takes the findings out of the search, sorted. */
flt_findings flt_take_findings(flt_search *search);

/* Whether more defects in the logic could leave no mismatch. */
static inline bool flt_search_logic_may_help(const flt_search *search) {
    return search->match.n_wrong > 0 && flt_mismatches(search->match.flush_fit) == 0;
}

#endif
