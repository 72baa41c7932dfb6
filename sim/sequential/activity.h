/* Tells the faults that can change no output and no state in some steps, so that a machine with the good state may
 * sleep through them. Here the lanes are the steps, 64 at a time, and one backward pass serves all faults.
 *
 * Within a fan-out-free region the answer is exact. Beyond its stem, a node is *cared for* unless a gate is settled by
 * its other input, which then is. So no sink changes as long as no node does while it is cared for. */
#ifndef FLT_SIM_SEQUENTIAL_ACTIVITY_H
#define FLT_SIM_SEQUENTIAL_ACTIVITY_H

#include "sim/logic/circuit.h"
#include "sim/logic/row.h"

typedef struct {
    flt_rails good;
    uint64_t cared;
    uint64_t shows[FLT_X + 1]; /* for each value, the steps in which the node's having it may change a sink */
} flt_activity;

/* Fills an entry for each node from the good values of up to 64 steps, each of them n_nodes bytes. */
void flt_activity_find(flt_activity *nodes, const flt_circuit *c, const uint8_t *values, size_t n_steps);

/* Whether a fault, as flt_fault_target gives it, may change a sink in one of those steps. */
bool flt_activity_has(const flt_activity *nodes, const flt_circuit *c, uint32_t target);

#endif
