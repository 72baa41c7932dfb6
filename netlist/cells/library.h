/* Cell types by name. The first definition of a name wins.
 *
 * The pins of a bus are adjacent, from left to right, and have names such as D[3]. An inout pin P that the cell both
 * drives and reads is two pins: the output P, and after all the others an input, which belongs on the same wire. */
#ifndef FLT_NETLIST_CELLS_LIBRARY_H
#define FLT_NETLIST_CELLS_LIBRARY_H

#include "base/error.h"
#include "base/names.h"
#include "netlist/cells/function.h"

/* The reading side of an inout pin has the pin's name and then this. */
#define FLT_READING_SIDE ":in"

typedef struct {
    const flt_cell_type *type; /* NULL if the cell is refused */
    const char *refusal;
    flt_loc refusal_loc;
} flt_library_entry;

/* It starts as all zeros. */
typedef struct {
    flt_names names;
    FLT_VEC(flt_library_entry) entries; /* by name */
    flt_pool pool;
    bool as_written; /* for the types that are made for it */
} flt_library;

void flt_library_release(flt_library *library);

bool flt_library_has(const flt_library *library, const char *name);

/* Adds a copy of the type. */
flt_status flt_library_add(flt_library *library, const flt_cell_type *type, flt_error *err);
/* Adds a cell that has no model, for the reason and at the place that `why` gives. */
flt_status flt_library_refuse(flt_library *library, const char *name, const flt_error *why, flt_error *err);

/* *type lasts as long as the library, and is NULL for an unknown name. A refused cell fails with FLT_ERR_INPUT. */
flt_status flt_library_find(const flt_library *library, const char *name, const flt_cell_type **type, flt_error *err);

/* A copy that lives in the pool; NULL when memory runs out. */
const flt_cell_type *flt_cell_type_copy(flt_pool *pool, const flt_cell_type *type);

/* The input pin that reads an inout pin, or FLT_NONE for any other pin. */
uint32_t flt_cell_reading_side(const flt_cell_type *type, uint32_t pin);

#endif
