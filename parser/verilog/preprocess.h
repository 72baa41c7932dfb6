/* The preprocessor: `define, `undef, `ifdef and its kin, and `include. Other directives are left to the scanner. */
#ifndef FLT_PARSER_VERILOG_PREPROCESS_H
#define FLT_PARSER_VERILOG_PREPROCESS_H

#include "parser/verilog/tree.h"

/* Expands `text`, which is the design's latest file, into `out`. The caller frees its arrays, even on failure. */
flt_status flt_vl_preprocess(flt_vl_design *design, const flt_text *text, flt_vl_source *out, flt_error *err);

#endif
