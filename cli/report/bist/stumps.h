/* The report of bist run: signatures, the cells that unload X, and the faults that alias. */
#ifndef FLT_CLI_REPORT_BIST_STUMPS_H
#define FLT_CLI_REPORT_BIST_STUMPS_H

#include "cli/report/json.h"
#include "cli/report/table.h"

#include <faultline/stumps.h>

typedef struct {
    const flt_netlist *netlist;
    const flt_circuit *circuit;
    const flt_stumps *stumps;
    const flt_faults *faults;
    bool is_listed, no_drop; /* the faults are those of a file; their detections were counted */
    const char *const *defects;
    size_t n_defects;
    double seconds;
    flt_stumps_result *golden;
    flt_stumps_result *faulty;   /* NULL without defects */
    flt_stumps_result *unmasked; /* the run whose X cells were then masked, or NULL */
    bool *aliased;               /* for each class of faults; NULL unless they were sought */
} flt_stumps_report;

/* The output or the flip-flop of a response column; NULL past the last. */
const char *flt_response_name(const flt_netlist *netlist, uint32_t column);

/* The hardware and the signatures. */
void flt_stumps_add_facts(const flt_stumps_report *report, flt_table *facts);
/* The coverage, and then the aliased faults and the X cells, each after a blank line. */
void flt_stumps_print(const flt_stumps_report *report, FILE *out);
void flt_stumps_put(const flt_stumps_report *report, json_t *json);
/* Adds "patterns" and "stumps". */
void flt_stumps_put_hardware(const flt_stumps_info *info, json_t *report);

#endif
