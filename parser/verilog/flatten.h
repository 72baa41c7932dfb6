/* The elaborator: a hierarchy of modules as one flat netlist. */
#ifndef FLT_PARSER_VERILOG_FLATTEN_H
#define FLT_PARSER_VERILOG_FLATTEN_H

#include "netlist/build/builder.h"
#include "parser/verilog/hierarchy.h"

flt_status flt_vl_flatten(const flt_vl_design *design, const flt_vl_module *top, const flt_vl_options *options,
                          flt_builder *builder, flt_error *err);

#endif
