/* The actions of the .isc grammar. */
#ifndef FLT_PARSER_ISC_READER_H
#define FLT_PARSER_ISC_READER_H

#include "netlist/build/builder.h"
#include "parser/text/scanner.h"

typedef struct {
    flt_span address, name, type, fanout, fanin;
} flt_isc_fields;

/* A line of the circuit, which is a gate's output or a branch. */
typedef struct {
    flt_wire wire;
    flt_gate_kind kind;
    bool is_branch;
    bool awaits_reader; /* it declares a fan-out of one, and no gate has read it yet */
    uint32_t n_inputs;
    flt_loc loc;
} flt_isc_line;

typedef struct {
    flt_span address;
    flt_loc loc;
} flt_isc_pin;

typedef struct {
    flt_builder *builder;
    flt_error *err;
    flt_status status;
    flt_names addresses;
    FLT_VEC(flt_isc_line) lines; /* in the order of `addresses` */
    FLT_VEC(flt_isc_pin) pins;   /* of all gates, in their order */
    uint32_t n_missing;          /* inputs of the latest gate still to come */
} flt_isc_reader;

/* Runs the scanner and the grammar. */
flt_status flt_isc_scan(const flt_text *text, flt_isc_reader *reader);

flt_status flt_isc_gate(flt_isc_reader *reader, flt_isc_fields fields, flt_loc loc);
flt_status flt_isc_branch(flt_isc_reader *reader, flt_span address, flt_span name, flt_span stem, flt_loc loc);
flt_status flt_isc_add_input(flt_isc_reader *reader, flt_span address, flt_loc loc);

#endif
