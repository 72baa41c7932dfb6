/* A truth table as gates: a primitive, or a sum of products that is exact under X. */
#ifndef FLT_NETLIST_CELLS_COVER_H
#define FLT_NETLIST_CELLS_COVER_H

#include "netlist/cells/cell_type.h"
#include "netlist/netlist.h"

typedef struct {
    uint16_t ones, zeros; /* the inputs that must be 1, and those that must be 0 */
    bool is_spare;        /* redundant for 0 and 1; it matters only under X */
} flt_product;

typedef FLT_VEC(flt_product) flt_products;

typedef struct {
    uint32_t n_inputs;
    flt_gate_kind kind; /* the primitive; with products, the gate that sums them: OR or NOR */
    flt_products products;
} flt_cover;

/* The table is a bit plane whose index has the first input as its lowest bit. False when memory runs out. Either way
 * the cover ends with free(cover->products.at). */
bool flt_cover_init(flt_cover *cover, const uint64_t *table, uint32_t n_inputs);

/* Whether one gate of `kind` on all the inputs is the function. A constant that has inputs is not. */
static inline bool flt_cover_is_primitive(const flt_cover *cover) {
    return !cover->products.n && (cover->kind >= FLT_GATE_BUF || !cover->n_inputs);
}

#endif
