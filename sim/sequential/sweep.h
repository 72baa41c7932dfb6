/* The circuit as a straight program, with an operation for each node, on rows of 512 lanes in three values.
 *
 * The order keeps an operation some way behind those whose results it needs, so that the processor seldom waits.
 * A row is used again once the last reader of its node has run, so that a large circuit stays in the cache. The first
 * rows are the constants, numbered as their flt_value. Then come a row for each source and one for each
 * output. A state's source copies its row, and its sink writes that row for the next step.
 *
 * A row is two planes, "is 1" and "is 0". An operand names the plane on which it is 1, so an inversion costs nothing.
 */
#ifndef FLT_SIM_SEQUENTIAL_SWEEP_H
#define FLT_SIM_SEQUENTIAL_SWEEP_H

#include "sim/logic/circuit.h"
#include "sim/logic/row.h"

/* Planes are named by their first word, counted from that of row 0. */
typedef struct {
    uint32_t in[2], out;
    bool is_xor;
} flt_sweep_operation;

enum { FLT_ROW_WORDS = 2 * FLT_LINE_WORDS, FLT_MAX_ROWS = UINT32_MAX / FLT_ROW_WORDS };

static inline uint32_t flt_plane_of(uint32_t row, bool inverted) {
    return row * FLT_ROW_WORDS + inverted * FLT_LINE_WORDS;
}

typedef struct {
    flt_sweep_operation *operations;
    uint32_t *position; /* [n_nodes] among the operations; the constants have none */
    uint32_t n_operations, n_rows;
} flt_sweep;

static inline uint32_t flt_input_row(uint32_t input) { return FLT_X + 1 + input; }
static inline uint32_t flt_state_row(const flt_circuit *c, uint32_t state) {
    return flt_input_row(c->netlist->n_inputs + state);
}
static inline uint32_t flt_output_row(const flt_circuit *c, uint32_t output) {
    return flt_state_row(c, c->n_states) + output;
}
static inline uint32_t flt_first_work_row(const flt_circuit *c) { return flt_output_row(c, c->netlist->n_outputs); }

/* False when memory runs out. Release it even then. */
bool flt_sweep_init(flt_sweep *sweep, const flt_circuit *c);
void flt_sweep_release(flt_sweep *sweep);

#endif
