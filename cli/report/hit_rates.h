/* The summary of a campaign: a column of figures for each method. */
#ifndef FLT_CLI_REPORT_HIT_RATES_H
#define FLT_CLI_REPORT_HIT_RATES_H

#include "cli/report/json.h"

#include <faultline/dataset.h>

/* A method in a campaign, and how it has done so far. */
typedef struct {
    char *name;
    flt_method_fn *run; /* NULL for a file of predictions, whose path is the context */
    void *context;
    flt_predictions *predictions;
    flt_totals totals;
} flt_campaign_method;

void flt_hit_rates_print(const flt_campaign_method *methods, size_t n_methods, FILE *out);
/* Adds the object "methods". */
void flt_hit_rates_put(const flt_campaign_method *methods, size_t n_methods, json_t *report);

#endif
