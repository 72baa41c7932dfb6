/* A copy of a compiled circuit with more gates, which tell whether a pattern keeps the netlist's restrictions
 * (netlist/restriction.h). No sink reads them, so the same patterns detect the same faults. */
#ifndef FLT_SIM_LOGIC_RESTRICTED_H
#define FLT_SIM_LOGIC_RESTRICTED_H

#include "sim/logic/circuit.h"

/* Its `required` has a literal for each restriction, in their order. NULL when memory runs out. */
flt_circuit *flt_restricted_circuit_new(const flt_circuit *circuit);

#endif
