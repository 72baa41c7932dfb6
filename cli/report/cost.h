/* Reports on what a generated test costs on a tester, and under a codec on how that compares with plain scan. */
#ifndef FLT_CLI_REPORT_COST_H
#define FLT_CLI_REPORT_COST_H

#include "cli/report/json.h"
#include "cli/report/table.h"

#include <faultline/atpg.h>

typedef struct {
    bool is_made;
    uint32_t n_patterns;
    flt_test_cost cost;
    flt_faults_info faults; /* for a top-up: with the written set before it */
} flt_set_report;

typedef struct {
    flt_set_report written, top_up, plain;
} flt_cost_report;

/* `scan` and `mode` are as for flt_test_cost_get. */
flt_set_report flt_set_report_of(const flt_netlist *netlist, const flt_scan *scan, flt_cost_mode mode,
                                 const flt_patterns *patterns, const flt_faults *faults);

/* The line for the written set. */
void flt_cost_add_fact(const flt_cost_report *costs, flt_table *facts);
/* A table after a blank line, if there is more than that set. */
void flt_cost_print(const flt_cost_report *costs, FILE *out);
void flt_cost_put(const flt_cost_report *costs, json_t *report);

#endif
