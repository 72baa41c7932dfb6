/* The actions of the .bench grammar. */
#ifndef FLT_PARSER_BENCH_READER_H
#define FLT_PARSER_BENCH_READER_H

#include "netlist/build/builder.h"
#include "parser/text/scanner.h"

/* A set, reset or enable pin, checked at the end because its constant may be defined further down. */
typedef struct {
    flt_wire wire, q;
    flt_loc loc;
} flt_bench_control;

typedef struct {
    flt_builder *builder;
    flt_error *err;
    flt_status status;
    FLT_VEC(flt_wire) inputs; /* of the gate being read */
    FLT_VEC(flt_bench_control) controls;
    flt_loc starts_at_1; /* the first DFF1 */
} flt_bench_reader;

/* Runs the scanner and the grammar. */
flt_status flt_bench_scan(const flt_text *text, uint32_t n_threads, flt_bench_reader *reader);

flt_status flt_bench_net(flt_bench_reader *reader, flt_span name, flt_loc loc, flt_wire *wire);
flt_status flt_bench_port(flt_bench_reader *reader, flt_span keyword, flt_wire wire, flt_loc loc, flt_loc wire_loc);
flt_status flt_bench_add_input(flt_bench_reader *reader, flt_span name, flt_loc loc);

/* Both consume the inputs added so far. */
flt_status flt_bench_gate(flt_bench_reader *reader, flt_wire out, flt_span type, flt_loc loc, flt_loc type_loc);
flt_status flt_bench_lut(flt_bench_reader *reader, flt_wire out, flt_span type, flt_span hex, flt_loc loc,
                         flt_loc hex_loc);

#endif
