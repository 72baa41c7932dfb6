/* Wilson's score interval for a rate, which holds near 0 and 100 too. */
#ifndef FLT_BASE_WILSON_H
#define FLT_BASE_WILSON_H

#include <math.h>
#include <stdint.h>

/* In percent, for z standard deviations. With no trials it is 0 to 100. */
static inline void flt_wilson_interval(uint64_t n_successes, uint64_t n_trials, double z, double *low, double *high) {
    double n = (double)n_trials, k = fmin((double)n_successes, n);
    double centre = (k + z * z / 2) / (n + z * z);
    double spread = n_trials ? z * sqrt(k * (n - k) / n + z * z / 4) / (n + z * z) : 0;
    /* The ends are exact, whatever the rounding. */
    *low = k > 0 ? 100 * (centre - spread) : 0;
    *high = k < n ? 100 * (centre + spread) : 100;
}

#endif
