/* For readers that make names up, or join them into paths. Two nets must not become one because they are spelled alike,
 * so the later of them gets a suffix, such as $1. */
#ifndef FLT_PARSER_NETLIST_NAMER_H
#define FLT_PARSER_NETLIST_NAMER_H

#include "base/span.h"
#include "netlist/build/builder.h"

/* It starts with its first two fields, and ends with free(namer.name.at). All named wires must come from it. */
typedef struct {
    flt_builder *builder;
    flt_error *err;
    flt_wire first_free; /* the builder numbers its wires in order, so any from this one on is new */
    uint32_t n_renamed;
    FLT_VEC(char) name;
} flt_namer;

/* Spells two parts in a row into namer->name, which is no string. The parts may be the names of wires. */
flt_status flt_namer_spell(flt_namer *namer, flt_span head, flt_span tail, flt_loc loc);
/* A new wire, named by two such parts. */
flt_status flt_namer_wire(flt_namer *namer, flt_span head, flt_span tail, flt_loc loc, flt_wire *wire);
/* A new wire with the name of another, and a suffix. */
flt_status flt_namer_beside(flt_namer *namer, flt_wire other, const char *suffix, flt_loc loc, flt_wire *wire);

#endif
