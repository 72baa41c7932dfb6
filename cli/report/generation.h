/* The report of atpg, below its heading, and the further runs that it compares. */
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

/* The runs that may follow the one that left `faults`. Each adds its set to `costs`. The top-up
 * is reported with the coverage of both. */
flt_status flt_generation_top_up(flt_generation *generation, const flt_atpg_params *params, flt_patterns **patterns,
                                 flt_error *err);
/* A whole run for plain scan, on the same faults and with the same options. It is made only to compare a set for a
 * codec with, and not for one that is diagnostic or was interrupted. */
flt_status flt_generation_compare(flt_generation *generation, const flt_atpg_params *params, flt_error *err);

/* Adds to a table of facts, and prints it and the coverage. */
void flt_generation_print(const flt_generation *generation, flt_table *facts, FILE *out);
void flt_generation_put(const flt_generation *generation, json_t *report);

#endif
