/* The figures of a web page. Each call writes whole <figure> elements, or nothing if it has nothing to show. */
#ifndef FLT_CLI_REPORT_HTML_FIGURES_H
#define FLT_CLI_REPORT_HTML_FIGURES_H

#include "cli/report/die.h"
#include "cli/report/hit_rates.h"
#include "cli/report/lot.h"
#include "cli/report/suspect_list.h"
#include "cli/report/upsets.h"
#include "cli/report/violations.h"

#include <faultline/nets.h>
#include <faultline/resolution.h>

void flt_draw_coverage(const flt_faults *faults, uint32_t n_patterns, FILE *out);
/* No figure, but a heading and a table: the faults that are not detected, by module. */
void flt_draw_missed_faults(const flt_netlist *netlist, const flt_faults *faults, FILE *out);
void flt_draw_resolution(const flt_resolution *resolution, FILE *out);
void flt_draw_upsets(const flt_upset_tally *tally, FILE *out);
void flt_draw_hit_rates(const flt_campaign_method *methods, size_t n_methods, FILE *out);
/* The causes of a lot, and its kinds of defect. */
void flt_draw_pareto(const flt_lot_report *lot, FILE *out);
/* A plot for each method that states probabilities. */
void flt_draw_calibration(const flt_campaign_method *methods, size_t n_methods, FILE *out);
/* The costliest violations, and after that figure a table for each rule. */
void flt_draw_violations(const flt_check_result *result, FILE *out);

/* The test that the dies had. */
typedef struct {
    const flt_netlist *netlist;
    const flt_scan *scan;
    const flt_program *program;
    uint32_t n_patterns;
} flt_scan_test;

/* The failing bits by pattern and cell, in the colours of the defects that account for them, and the suspect cells.
 * With a `group` other than 0, only its bits. */
void flt_draw_failures(const flt_scan_test *test, const flt_reported_die *die, uint32_t group, FILE *out);
/* Each chain that holds one of the prime suspects. */
void flt_draw_chains(const flt_scan_test *test, const flt_suspect_list *suspects, FILE *out);
/* The gates around the first of the prime suspects that lies in the logic. */
flt_status flt_draw_logic(const flt_scan_test *test, const flt_suspect_list *suspects, FILE *out, flt_error *err);

#endif
