/* A copy of a compiled circuit with other observation points, for fault simulation. It has its own gates, and borrows
 * all else. */
#ifndef FLT_SIM_FAULT_OBSERVATION_H
#define FLT_SIM_FAULT_OBSERVATION_H

#include "sim/logic/circuit.h"

typedef enum {
    FLT_OBSERVE_AT_DRIVERS, /* as in a compiled circuit: a flip is followed until something is sure to see it */
    FLT_OBSERVE_AT_SINKS    /* no node is `observed`, so every stem is followed to its end */
} flt_observation;

/* `hidden` may be NULL, or else marks response columns whose sinks are tied to 0. Release it even on failure. */
bool flt_observation_init(flt_circuit *observed_circuit, const flt_circuit *circuit, const bool *hidden,
                          flt_observation observation);
void flt_observation_release(flt_circuit *observed_circuit);

/* No sink of a compiled circuit reads a constant node. */
static inline bool flt_observation_hides(const flt_circuit *observed_circuit, flt_node sink) {
    return observed_circuit->gates[sink].in[0] == FLT_LIT_ZERO;
}

#endif
