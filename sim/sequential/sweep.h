/* The circuit as a straight program, with an operation for each node, on rows of 512 lanes in three values.
 *
 * A row is used again once the last reader of its node has run, so that a large circuit stays in the cache. The first
 * rows are the constants, numbered as their flt_value. Then come a row for each source and one for each
 * output. A state's source copies its row, and its sink writes that row for the next step.
 *
 * Operations name planes: 2r is the plane "is 1" of row r, and 2r + 1 its plane "is 0", so an inversion costs nothing.
 */
#ifndef FLT_SIM_SEQUENTIAL_SWEEP_H
#define FLT_SIM_SEQUENTIAL_SWEEP_H

#include "sim/logic/circuit.h"
#include "sim/logic/row.h"

typedef struct {
    uint32_t in[2]; /* for each operand, the plane on which it is 1 */
    uint32_t out : 31;
    uint32_t is_xor : 1;
} flt_operation;

typedef struct {
    flt_operation *operations; /* [n_nodes]; the constants have none */
    uint32_t n_rows;
} flt_sweep;

static inline uint32_t flt_input_row(uint32_t input) { return FLT_X + 1 + input; }
static inline uint32_t flt_state_row(const flt_circuit *c, uint32_t state) {
    return flt_input_row(c->netlist->n_inputs + state);
}
static inline uint32_t flt_output_row(const flt_circuit *c, uint32_t output) {
    return flt_state_row(c, c->n_states) + output;
}
static inline uint32_t flt_first_work_row(const flt_circuit *c) { return flt_output_row(c, c->netlist->n_outputs); }

/* False when memory runs out. The caller frees `operations`. */
bool flt_sweep_init(flt_sweep *sweep, const flt_circuit *c);

#endif
