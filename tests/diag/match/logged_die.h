/* The log of a random die, and slow ways to hold other defects against it. */
#ifndef FLT_TESTS_DIAG_MATCH_LOGGED_DIE_H
#define FLT_TESTS_DIAG_MATCH_LOGGED_DIE_H

#include "diag/match/explanation.h"
#include "tests/diag/search/random_die.h"
#include "tests/support/trial.h"

typedef struct {
    trial t;
    diag_fixture bench;
    random_die truth;
    flt_faillog *log;
} logged_die;

/* The seed also decides on X, a compactor, the flush test and a limit on the log. */
void logged_die_begin(logged_die *d, uint64_t seed);
void logged_die_end(logged_die *d);

/* Hypotheses that act just as the defects do when they are injected. The planes last until the next call. */
flt_explanation explanation_of(const logged_die *d, const random_die *defects);

/* Whether a simulated log and the tester's differ at a bit of which the tester's says something. */
bool logs_differ_at(const flt_faillog *log, const flt_faillog *simulated, uint32_t point, uint32_t pattern);

/* How the mismatches of one pattern change between two simulated logs. */
typedef struct {
    int mended, spoiled;
} pattern_change;

pattern_change change_in_pattern(const flt_faillog *log, const flt_faillog *before, const flt_faillog *after,
                                 uint32_t pattern);

/* The whole log of some defects, whatever the limit on the tester's. */
flt_faillog *simulate_by_injection(const logged_die *d, const random_die *defects);

/* Whether a change of a net can reach what a bridge, an open, a flip or a wrong row reads. */
bool feeds_a_dependent_defect(const flt_netlist *nl, const random_die *defects, flt_net net);

#endif
