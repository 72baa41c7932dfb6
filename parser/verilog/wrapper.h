/* The top module of a design with our codec. It instantiates the two, and has the pins of parser/patterns/pinout.h. */
#ifndef FLT_PARSER_VERILOG_WRAPPER_H
#define FLT_PARSER_VERILOG_WRAPPER_H

#include "parser/netlist/labels.h"

/* Writes the modules of the codec and of the wrapper. `labels` are those of the stitched design, or NULL if the netlist
 * has chains of its own. */
flt_status flt_write_wrapper(FILE *out, const flt_scan *scan, const flt_labels *labels, flt_error *err);

#endif
