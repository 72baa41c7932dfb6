/* Percentages as reports show them. */
#ifndef FLT_CLI_REPORT_PERCENT_H
#define FLT_CLI_REPORT_PERCENT_H

#include <math.h>
#include <stdint.h>

/* Decimals for people and for programs. */
enum { FLT_TEXT_DECIMALS = 2, FLT_DATA_DECIMALS = 6 };

static inline double flt_percent(uint64_t part, uint64_t whole) {
    return whole ? 100.0 * (double)part / (double)whole : 0.0;
}

/* Never rounds up to 100, which promises that no fault is left or no bit differs. */
static inline double flt_percent_round(double percent, int decimals) {
    double scale = pow(10, decimals);
    double steps = round(percent * scale);
    if (percent < 100 && steps >= 100 * scale) steps -= 1;
    return steps / scale;
}

static inline double flt_percent_shown(double percent) { return flt_percent_round(percent, FLT_TEXT_DECIMALS); }

#endif
