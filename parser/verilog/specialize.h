/* Makes a version of a module for each instance whose parameters change that module's structure. */
#ifndef FLT_PARSER_VERILOG_SPECIALIZE_H
#define FLT_PARSER_VERILOG_SPECIALIZE_H

#include "parser/verilog/tree.h"

/* Points each such instance at a version of the module that has its values. This adds modules, and so moves them. */
flt_status flt_vl_specialize(flt_vl_design *design, flt_error *err);

#endif
