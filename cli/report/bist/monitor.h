/* The report of bist monitor. */
#ifndef FLT_CLI_REPORT_BIST_MONITOR_H
#define FLT_CLI_REPORT_BIST_MONITOR_H

#include "cli/report/json.h"

#include <faultline/monitor.h>

enum { FLT_N_SCHEMES = FLT_MONITOR_MICSET_SC + 1 };

typedef struct {
    uint64_t gate_equivalents;
    uint32_t depth;
    bool checked;
    flt_monitor_stats stats;
} flt_scheme_result;

typedef struct {
    const flt_netlist *netlist;
    bool assumes_full_scan;
    const flt_monitor *monitor;
    flt_scheme_result schemes[FLT_N_SCHEMES];
    flt_monitor_scheme chosen;
    char *signal; /* `error` of the chosen scheme for each pattern, if there are defects */
} flt_monitor_report;

void flt_monitor_report_print(const flt_monitor_report *report, FILE *out);
void flt_monitor_report_put(const flt_monitor_report *report, json_t *json);

#endif
