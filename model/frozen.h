/* Stuck-at faults that freeze scan cells: they stop the clock, or hold a set or a reset on. Such a fault lies on the
 * pin of a cell, or on a tree of buffers and gates that leads to several. Each of those cells then keeps one value. */
#ifndef FLT_MODEL_FROZEN_H
#define FLT_MODEL_FROZEN_H

#include "model/defect.h"

/* A defect can give the values of so many of its cells. */
enum { FLT_MAX_HELD_VALUES = 64 };

/* These give false when memory runs out. */

/* Appends the cells that a fault freezes, by chain and from cell 0, each stuck at the value that its set or reset
 * gives, or else at 0. There are none if the fault disturbs shifting in some other way too. If there are any, `whole`
 * becomes the defect that stands for them all. */
bool flt_fault_frozen_cells(const flt_netlist *nl, flt_fault fault, flt_defect_vec *cells, flt_defect *whole);
/* The same for a defect, with the values that it gives them. */
bool flt_defect_frozen_cells(const flt_netlist *nl, const flt_defect *defect, flt_defect_vec *cells);
/* Appends the faults on a cell's own pins that freeze it, each with those further up its tree. */
bool flt_freezing_faults(const flt_netlist *nl, uint32_t chain, uint32_t cell, flt_fault_vec *faults);

/* Whether a defect holds all the outputs of a cell still, and if so the scan-cell defect that it is. That takes in a
 * stuck-at fault on the only output that the cell uses. */
bool flt_defect_holds_cell(const flt_scan *scan, const flt_defect *defect, flt_defect *in_cell);

#endif
