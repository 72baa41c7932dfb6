/* The one measure of an explanation: how unlikely its hypotheses are, and the whole log given those.
 *
 * An explanation is simulated, all of its defects together. It then pays for
 *
 *   - each hypothesis: the prior of its model, and for an intermittent one the patterns in which it acts;
 *   - the bits on which it and the log differ, as stray bits that could have fallen anywhere;
 *   - the bits that it leaves to chance, at the rate at which they fail;
 *   - what it assumes of the tester.
 *
 * Running out of memory is sticky. The work goes on harmlessly, and whoever started it checks `failed` at the end. */
#ifndef FLT_DIAG_MATCH_LIKELIHOOD_H
#define FLT_DIAG_MATCH_LIKELIHOOD_H

#include "diag/match/explanation.h"

/* A simulated die, and the explanation that it has been given. */
typedef struct {
    flt_match match;
    flt_explanation explanation;
} flt_model_die;

typedef struct {
    const flt_tester *tester;
    const flt_faillog *log;
    flt_faillog cut_log;  /* the same, truncated in its last failing pattern */
    bool flush_is_silent; /* no bit fails in it, as if it passed or were not logged */
    uint64_t n_failing;   /* bits */
    uint32_t n_failing_patterns;
    flt_cost place_cost; /* of naming one net */

    flt_model_die dies[2][2]; /* by whether the log stops early, and whether there is an X; made on first use */
    flt_match *match;         /* of the explanation evaluated last */
    flt_explanation *current;
    flt_cost strays_cost; /* the part of its cost that is for its mismatches */
    bool failed;
} flt_likelihood;

/* It starts with the empty explanation evaluated. It can be released even if this fails. */
bool flt_likelihood_init(flt_likelihood *l, const flt_tester *tester, const flt_faillog *log);
void flt_likelihood_release(flt_likelihood *l);

/* Notes the outcome of an allocation, and passes it on. */
static inline bool flt_check(flt_likelihood *l, bool allocated) {
    l->failed |= !allocated;
    return allocated;
}

/* Simulates an explanation, at the cost of how it differs from the last, and fills in its measure. */
void flt_evaluate(flt_likelihood *l, flt_explanation *e);

/* What the current explanation would cost with one more hypothesis, which mends so many bits on balance. */
flt_cost flt_cost_with(const flt_likelihood *l, const flt_hypothesis *more, int64_t n_mended);
/* The cost of so many bits that nothing explains. */
flt_cost flt_cost_of_strays(const flt_likelihood *l, uint64_t n_bits);
/* What an explanation costs even if it leaves nothing of the log to pay for. */
flt_cost flt_cost_of_hypotheses(const flt_likelihood *l, const flt_explanation *e);

/* The path defects that an explanation puts on a chain, from the highest cell down. Gives their number. */
size_t flt_explanation_path(const flt_scan *scan, const flt_explanation *e, uint32_t chain,
                            flt_path_defect path[FLT_MAX_HYPOTHESES]);

/* The nodes simulated and the points compared so far: a measure of effort that does not depend on the clock. */
uint64_t flt_likelihood_work(const flt_likelihood *l);

#endif
