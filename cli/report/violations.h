/* What `check` found, as text and as JSON. cli/report/html/violations.c has it as a page. */
#ifndef FLT_CLI_REPORT_VIOLATIONS_H
#define FLT_CLI_REPORT_VIOLATIONS_H

#include "cli/report/json.h"

#include <faultline/check.h>

typedef struct {
    const flt_netlist *netlist;
    flt_violation_info *list;
    uint64_t *n_lost; /* the faults that each costs */
    uint32_t n, n_by_severity[FLT_SEVERITY_ERROR + 1];
    uint64_t n_faults, n_lost_in_all;
} flt_check_result;

/* Release the result even after a failure. It borrows from the netlist. */
flt_status flt_check_result_init(flt_check_result *result, const flt_netlist *netlist, flt_error *err);
void flt_check_result_release(flt_check_result *result);

const char *flt_severity_name(flt_severity severity);
/* The index after the violations that break the same rule as this one. */
uint32_t flt_check_rule_end(const flt_check_result *result, uint32_t first);
/* New strings: "1 error, 2 warnings, 0 notes", and "u1, u2 and 7 more". */
char *flt_check_summary(const flt_check_result *result);
char *flt_check_cell_list(const flt_check_result *result, uint32_t index, uint32_t most);

/* The text names only the first few cells of each violation. */
void flt_check_print(const flt_check_result *result, FILE *out);
void flt_check_put(const flt_check_result *result, json_t *report);

#endif
