/* Costs: the negative logarithms of probabilities, as integers.
 *
 * Costs add where probabilities multiply, and the likelier of two things is the cheaper. As integers they add up to the
 * same in any order, so that ties are exact. */
#ifndef FLT_DIAG_MATCH_COST_H
#define FLT_DIAG_MATCH_COST_H

#include <stdint.h>

typedef int64_t flt_cost;

/* The cost of being e times less likely. */
#define FLT_NAT INT64_C(1024)
/* Beyond any real cost, with room to add to it. */
#define FLT_IMPOSSIBLE (INT64_MAX / 4)

/* Of picking one of so many things that are equally likely. */
flt_cost flt_cost_of_choice(double n_things);
/* Of picking k things of n, where k is known. */
flt_cost flt_cost_of_subset(uint64_t n, uint64_t k);
/* Of a run of n trials of which k succeed, where any rate of success was as likely as any other. */
flt_cost flt_cost_of_chance(uint64_t n, uint64_t k);
/* What that run would cost on average if its true rate were known: half a nat more than at the rate that fits it best.
 * Some trials must succeed, and some fail. */
flt_cost flt_cost_at_known_rate(uint64_t n, uint64_t k);

/* How likely something is, against one that costs so much less. */
double flt_odds(flt_cost extra);

#endif
