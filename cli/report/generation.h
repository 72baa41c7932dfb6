/* The report of atpg, below its heading. */
#ifndef FLT_CLI_REPORT_GENERATION_H
#define FLT_CLI_REPORT_GENERATION_H

#include "cli/report/cost.h"
#include "cli/report/responses.h"

#include <faultline/resolution.h>

typedef struct {
    const flt_netlist *netlist;
    const flt_circuit *circuit;
    const flt_faults *faults;
    const flt_resolution *resolution; /* of a diagnostic set; otherwise NULL */
    uint32_t n_detect;
    double seconds;
    flt_atpg_stats stats;
    flt_diagnostic_stats diagnostic;
    uint32_t n_given;
    bool given_responses;
    flt_response_check responses; /* of the given patterns */
    flt_cost_report costs;
} flt_generation;

/* "random", "0", "1" or "X"; NULL past those. */
const char *flt_fill_name(size_t fill);

/* Adds to a table of facts, and prints it and the coverage. */
void flt_generation_print(const flt_generation *generation, flt_table *facts, FILE *out);
void flt_generation_put(const flt_generation *generation, json_t *report);

#endif
