/* A die on the tester (sim/tester/die.h), with terms of a formula in place of rows: loads that pass through its chain
 * defects, logic with its forces, unloads, masks and the compactor. Only what is asked for is built. */
#ifndef FLT_ATPG_DISTINGUISH_SYMBOLIC_DIE_H
#define FLT_ATPG_DISTINGUISH_SYMBOLIC_DIE_H

#include "atpg/distinguish/symbolic_stream.h"
#include "model/program.h"
#include "sim/tester/injected.h"
#include "sim/tester/logic_defects.h"

/* The one pattern that several dies get. */
typedef struct {
    flt_signals signals;
    const flt_program *program; /* for its chains and points alone */
    flt_term *columns;          /* [n_stimuli] a constant, a variable, or FLT_NONE until it is read */
    flt_symbolic_stream stream; /* if there is a decompressor, which then gives the columns of the scan cells */
} flt_symbolic_pattern;

flt_term flt_symbolic_column(flt_symbolic_pattern *pattern, uint32_t column);

typedef struct {
    flt_symbolic_pattern *pattern;
    const flt_circuit *circuit;

    flt_overlay forces; /* never settled */
    uint64_t *no_values;
    flt_logic_defects logic;
    FLT_VEC(flt_path_defect) path_defects;
    uint32_t *path_at; /* [n_chains + 1] where those of each chain start */

    uint32_t open_chain, lowest_cell; /* see flt_symbolic_die_free_cell */
    FLT_VEC(flt_term) lies_above;     /* whether that defect lies above each cell, from the lowest on */

    flt_signal *values; /* [n_nodes] */
    uint8_t *states;    /* [n_nodes] */
    FLT_VEC(flt_node) stack;
    uint32_t depth; /* of forces that are waiting for each other */
    bool lacks_input;
    bool has_loop; /* its defects feed themselves, so that some values are X here and not on the tester */
} flt_symbolic_die;

/* A die without defects. Releasing is safe after a failure, and on a zeroed struct. */
bool flt_symbolic_die_init(flt_symbolic_die *die, flt_symbolic_pattern *pattern, const flt_circuit *circuit);
void flt_symbolic_die_release(flt_symbolic_die *die);

/* Replaces the defects with a list from flt_rival_list_parts. False when memory runs out. */
bool flt_symbolic_die_set_defects(flt_symbolic_die *die, const flt_defect *parts, size_t n_parts);
/* Forgets all terms, as it must for each new formula. */
void flt_symbolic_die_forget(flt_symbolic_die *die);

/* After that: leaves it to the solver where the one path defect of a chain lies, from a cell up to its own. */
void flt_symbolic_die_free_cell(flt_symbolic_die *die, uint32_t chain, uint32_t lowest_cell);

/* As flt_die_path. */
flt_path flt_symbolic_die_path(const flt_symbolic_die *die, uint32_t chain);

flt_signal flt_symbolic_node(flt_symbolic_die *die, flt_node node);
static inline flt_signal flt_symbolic_lit(flt_symbolic_die *die, flt_lit lit) {
    return flt_signal_invert(flt_symbolic_node(die, flt_lit_node(lit)), flt_lit_inverted(lit));
}
/* The value at a point, after unloading and compaction. */
flt_signal flt_symbolic_point(flt_symbolic_die *die, flt_symbolic_die *good, uint32_t point);
/* The same for a point of a channel, but each chain that gives the same on `other` adds only 0, or X. A cube then need
 * not fix what cancels out, and a decompressor has few bits to spare. */
flt_signal flt_symbolic_point_beside(flt_symbolic_die *die, flt_symbolic_die *other, uint32_t point);

#endif
