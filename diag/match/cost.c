#include "diag/match/cost.h"

#include <math.h>

static flt_cost from_nats(double nats) { return (flt_cost)(nats * FLT_NAT + (nats < 0 ? -0.5 : 0.5)); }

/* By Stirling's series, which from 2 on is off by less than a unit of cost. */
static double log_factorial(uint64_t whole) {
    const double log_root_two_pi = 0.9189385332046727;
    double n = (double)whole;
    return whole < 2 ? 0 : (n + 0.5) * log(n) - n + log_root_two_pi + 1 / (12 * n);
}

static double log_subsets(uint64_t n, uint64_t k) {
    return k == 0 || k >= n ? 0 : log_factorial(n) - log_factorial(k) - log_factorial(n - k);
}

flt_cost flt_cost_of_choice(double n_things) { return from_nats(log(n_things)); }

flt_cost flt_cost_of_subset(uint64_t n, uint64_t k) { return from_nats(log_subsets(n, k)); }

flt_cost flt_cost_of_chance(uint64_t n, uint64_t k) {
    return n ? from_nats(log((double)n + 1) + log_subsets(n, k)) : 0;
}

flt_cost flt_cost_at_known_rate(uint64_t n, uint64_t k) {
    double rate = (double)k / (double)n;
    return from_nats(0.5 - (double)k * log(rate) - (double)(n - k) * log(1 - rate));
}

double flt_odds(flt_cost extra) { return exp(-(double)extra / FLT_NAT); }
