/* The text of each format. A failed write is left for the caller to find with ferror. */
#ifndef FLT_PARSER_NETLIST_WRITERS_H
#define FLT_PARSER_NETLIST_WRITERS_H

#include "parser/netlist/labels.h"

void flt_write_bench(FILE *out, const flt_labels *labels, const flt_write_params *params);
void flt_write_verilog(FILE *out, const flt_labels *labels, const flt_write_params *params);

/* A name between two texts, escaped if it must be. */
void flt_put_verilog_name(FILE *out, const char *before, const char *name, const char *after);

/* A netlist as it will be written. The testbench takes its names from here, so that the two fit. */
typedef struct {
    flt_labels labels;
    flt_netlist *rebuilt; /* the netlist that is labelled, if flip-flops are cut out or stitched */
} flt_write_plan;

/* Release the plan even after a failure. */
flt_status flt_write_plan_init(flt_write_plan *plan, const flt_netlist *netlist, flt_write_params params,
                               flt_error *err);
void flt_write_plan_release(flt_write_plan *plan);

/* A copy of the labelled netlist whose flip-flops are stitched into these chains or, if that is NULL, cut out. */
flt_status flt_netlist_cut_or_stitch(flt_labels *labels, const flt_scan *scan, flt_netlist **rebuilt, flt_error *err);

#endif
