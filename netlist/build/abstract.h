/* Turning a small netlist, the model of a library cell, into a cell type. */
#ifndef FLT_NETLIST_BUILD_ABSTRACT_H
#define FLT_NETLIST_BUILD_ABSTRACT_H

#include "netlist/build/builder.h"
#include "netlist/cells/library.h"

/* Whether the statements so far drive the wire, if only at times. */
bool flt_builder_drives(const flt_builder *builder, flt_wire wire);
/* Whether the statements so far give the wire a tri-state driver. */
bool flt_builder_can_float(const flt_builder *builder, flt_wire wire);

/* Gives the functions and the storage of the builder's netlist to a type whose pins have their names and directions.
 * `wires` has the wire of each pin. What is made lives in the pool. After this the builder can only be freed. */
flt_status flt_builder_abstract(flt_builder *builder, flt_cell_type *type, const flt_wire *wires, flt_pool *pool,
                                flt_loc loc);

/* Refuses a model of more than FLT_MAX_MODEL_NETS. */
flt_status flt_fail_large_model(flt_loc loc, flt_error *err);

#endif
