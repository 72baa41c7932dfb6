/* One form for each behaviour of a cell, however its library wrote it down. */
#ifndef FLT_NETLIST_CELLS_CELL_FORM_H
#define FLT_NETLIST_CELLS_CELL_FORM_H

#include "netlist/cells/function.h"

/* Afterwards a latch's set and reset are separate from its gate, storage elements with the same state are merged, all
 * storage affects some output, and an inout pin that never drives is an input. The pool records any failure. */
void flt_cell_type_normalize(flt_pool *pool, flt_cell_type *type);

/* Puts g in place of a signal in every function of the type. */
void flt_cell_type_replace(flt_pool *pool, flt_cell_type *type, uint32_t signal, flt_function g);

#endif
