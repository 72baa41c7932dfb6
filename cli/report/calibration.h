/* Calibration: how often the suspects to which a method gives a probability are right. Each function takes the
 * FLT_N_CALIBRATION_BINS bins of a method's totals. */
#ifndef FLT_CLI_REPORT_CALIBRATION_H
#define FLT_CLI_REPORT_CALIBRATION_H

#include "cli/report/json.h"
#include "cli/report/percent.h"

#include <faultline/campaign.h>

static inline double flt_bin_stated(const flt_calibration_bin *bin) {
    return flt_percent(bin->probabilities, FLT_MILLION * bin->n_suspects);
}

static inline double flt_bin_right(const flt_calibration_bin *bin) {
    return flt_percent(bin->n_right, bin->n_suspects);
}

bool flt_calibration_is_empty(const flt_calibration_bin *bins);
/* Prints nothing if it is empty. */
void flt_calibration_print(const char *method, const flt_calibration_bin *bins, FILE *out);
json_t *flt_calibration_json(const flt_calibration_bin *bins);

#endif
