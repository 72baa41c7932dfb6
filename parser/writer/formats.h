/* The text of each format. A failed write is left for the caller to find with ferror. */
#ifndef FLT_PARSER_WRITER_FORMATS_H
#define FLT_PARSER_WRITER_FORMATS_H

#include "parser/writer/labels.h"

void flt_write_bench(FILE *out, const flt_labels *labels, const flt_write_params *params);
void flt_write_verilog(FILE *out, const flt_labels *labels, const flt_write_params *params);

/* A name between two texts, escaped if it must be. */
void flt_put_verilog_name(FILE *out, const char *before, const char *name, const char *after);

/* A copy of the labelled netlist whose flip-flops are stitched into these chains or, if that is NULL, cut out. */
flt_status flt_netlist_rework(flt_labels *labels, const flt_scan *scan, flt_netlist **reworked, flt_error *err);

#endif
