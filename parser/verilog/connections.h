/* An instance of a design, with a wire on each of its tester's pins: in the testbench, and in the wrapper that gives
 * it a codec. */
#ifndef FLT_PARSER_VERILOG_CONNECTIONS_H
#define FLT_PARSER_VERILOG_CONNECTIONS_H

#include "parser/netlist/writers.h"
#include "parser/patterns/pinout.h"

/* The module names of a wrapper and of its codec are the design's with these. */
#define FLT_WRAPPER_SUFFIX "_with_codec"
#define FLT_CODEC_SUFFIX "_codec"

/* What an instance does with one name of the pinout. */
typedef struct {
    const char *port;         /* as the design's Verilog spells it; NULL if that has no such port */
    const char *reading_side; /* the second port that `convert` gives an inout, or NULL */
    uint32_t input, output;   /* either may be FLT_NONE */
    bool is_apart;            /* a port of its own, even if it was a bit of a bus */
    const flt_bus *bus;       /* the port that it is a bit of, or NULL */
} flt_vl_connection;

typedef struct {
    const flt_pinout *pins;
    const char *design;         /* the name of its module */
    flt_vl_connection *of;      /* by name */
    FLT_VEC(uint32_t) bus_bits; /* the names of each bus in turn, from its left; FLT_NONE for a bit with no pin */
} flt_vl_connections;

/* The ports have the names that `convert` writes under these labels, or with NULL the netlist's own. False when memory
 * runs out; release them anyway. */
bool flt_vl_connections_init(flt_vl_connections *ports, const flt_pinout *pins, const flt_labels *labels);
void flt_vl_connections_release(flt_vl_connections *ports);

/* Writes the wire for one bit of a port. */
typedef void flt_wire_fn(FILE *out, const flt_vl_connection *bit, const void *context);

/* Writes the list of connections, without its brackets. */
void flt_vl_put_connections(FILE *out, const flt_vl_connections *ports, flt_wire_fn *put_wire, const void *context);

/* The name of a module: the design's, and a suffix. False when memory runs out. */
bool flt_put_module_name(FILE *out, const char *before, const char *design, const char *suffix, const char *after);

#endif
