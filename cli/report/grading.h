/* The report of sim, below its heading. */
#ifndef FLT_CLI_REPORT_GRADING_H
#define FLT_CLI_REPORT_GRADING_H

#include "cli/report/responses.h"
#include "cli/report/unknown_state.h"

#include <faultline/resolution.h>

typedef struct {
    const flt_netlist *netlist;
    const flt_circuit *circuit;
    const flt_patterns *patterns;
    const flt_faults *faults;
    const flt_resolution *resolution; /* or NULL */
    bool is_listed;                   /* the faults are those of a file, */
    flt_faults_info listed;           /* with these counts before the simulation */
    bool no_drop, is_sequential;
    flt_response_check responses;
    flt_unknown_state unknown; /* without scan */
    double seconds, resolving_seconds;
} flt_grading_report;

void flt_grading_print(const flt_grading_report *grading, FILE *out);
void flt_grading_put(const flt_grading_report *grading, json_t *report);

#endif
