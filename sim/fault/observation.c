#include "sim/fault/observation.h"

#include <string.h>

bool flt_observation_init(flt_circuit *observed_circuit, const flt_circuit *circuit, const bool *hidden,
                          flt_observation observation) {
    const flt_netlist *nl = circuit->netlist;
    *observed_circuit = *circuit;
    observed_circuit->gates = FLT_NEW(flt_gate, circuit->n_nodes);
    if (!observed_circuit->gates) return false;
    memcpy(observed_circuit->gates, circuit->gates, circuit->n_nodes * sizeof *observed_circuit->gates);
    for (flt_node node = 0; node < observed_circuit->n_nodes; node++) observed_circuit->gates[node].observed = false;
    for (uint32_t column = 0; column < nl->n_responses; column++) {
        flt_lit *in = observed_circuit->gates[flt_sink(observed_circuit, column)].in;
        if ((hidden && hidden[column]) || (column < nl->n_outputs && nl->masked[column])) *in = FLT_LIT_ZERO;
        if (*in != FLT_LIT_ZERO && observation == FLT_OBSERVE_AT_DRIVERS)
            observed_circuit->gates[flt_lit_node(*in)].observed = true;
    }
    return true;
}

void flt_observation_release(flt_circuit *observed_circuit) { free(observed_circuit->gates); }
