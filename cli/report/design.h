/* The report of info: the size of a netlist, its controls and its scan chains. */
#ifndef FLT_CLI_REPORT_DESIGN_H
#define FLT_CLI_REPORT_DESIGN_H

#include "cli/report/json.h"
#include "cli/report/table.h"

#include <faultline/faults.h>
#include <faultline/scan.h>

typedef struct {
    const flt_netlist *netlist;
    const flt_scan *scan; /* or NULL */
} flt_design;

/* Adds to a table of facts, and prints it and the chains. */
void flt_design_print(const flt_design *design, flt_table *facts, FILE *out);
void flt_design_put(const flt_design *design, json_t *report);

/* The part of those that tells of a codec. Nothing if the scan has none, or is NULL. */
void flt_add_codec_facts(const flt_scan *scan, flt_table *facts);
void flt_put_codec(const flt_scan *scan, json_t *report);

#endif
