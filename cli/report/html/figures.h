/* The figures of a web page. Each call writes whole <figure> elements, or nothing if it has nothing to show. */
#ifndef FLT_CLI_REPORT_HTML_FIGURES_H
#define FLT_CLI_REPORT_HTML_FIGURES_H

#include "cli/report/hit_rates.h"

#include <faultline/nets.h>

void flt_draw_coverage(const flt_faults *faults, uint32_t n_patterns, FILE *out);
void flt_draw_hit_rates(const flt_campaign_method *methods, size_t n_methods, FILE *out);
/* A plot for each method that states probabilities. */
void flt_draw_calibration(const flt_campaign_method *methods, size_t n_methods, FILE *out);

/* The failing bits by pattern and cell. */
void flt_draw_failures(const flt_faillog *log, const flt_program *program, const flt_scan *scan, uint32_t n_patterns,
                       FILE *out);
/* Each chain that has a suspect at rank 1. */
void flt_draw_chains(const flt_diagnosis *diagnosis, const flt_scan *scan, FILE *out);
/* The gates around the first logic suspect of rank 1. */
flt_status flt_draw_logic(const flt_diagnosis *diagnosis, const flt_netlist *netlist, const flt_scan *scan, FILE *out,
                          flt_error *err);

#endif
