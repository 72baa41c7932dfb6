/* Reports on a fault list that has been simulated: its counts, and how coverage grows with the patterns. */
#ifndef FLT_CLI_REPORT_COVERAGE_H
#define FLT_CLI_REPORT_COVERAGE_H

#include "cli/os/output.h"
#include "cli/report/json.h"

#include <faultline/faults.h>

/* What every report says, after "Assumed", of a netlist that has flip-flops but no chains. */
#define FLT_FULL_SCAN_NOTE "full scan, as no scan chains were traced"

/* In percent, over all faults. */
double flt_test_coverage(const flt_faults_info *info);

void flt_coverage_print(const flt_faults *faults, FILE *out);
/* The same with the missed faults by status, and with test coverage. */
void flt_coverage_print_statuses(const flt_faults *faults, FILE *out);
/* Adds the counts under "faults", the coverages, and a "curve" at 1, 2, 5, 10, 20, ... patterns and at the end. */
void flt_coverage_put(const flt_faults *faults, uint32_t n_patterns, json_t *report);
/* Adds the counts of untestable and aborted faults, and the test coverages. */
void flt_coverage_put_statuses(const flt_faults *faults, json_t *report);

/* Writes the fault list, and the curve as CSV, at every count of patterns that has two significant digits and at the
 * end. Either output may be one that nobody asked for. */
flt_status flt_coverage_write(const flt_faults *faults, uint32_t n_patterns, const flt_output *list_file,
                              flt_list_format format, const flt_output *curve_file, flt_error *err);

#endif
