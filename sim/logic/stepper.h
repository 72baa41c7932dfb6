/* The good circuit without scan, one clock cycle after another. Each cycle needs the last, so there are no lanes to
 * fill: a node is one byte, which holds a flt_value. */
#ifndef FLT_SIM_LOGIC_STEPPER_H
#define FLT_SIM_LOGIC_STEPPER_H

#include "sim/logic/circuit.h"
#include "sim/logic/row.h"

/* A gate as a table, with two bits for each pair of values at its inputs. */
typedef struct {
    flt_node in[2], out;
    uint32_t table;
} flt_lookup;

typedef struct {
    const flt_circuit *circuit;
    const flt_patterns *patterns;
    flt_lookup *lookups; /* the gates and sinks, level by level */
    uint32_t cycle;      /* the next to run */
    uint8_t *state;      /* [n_states] as that cycle starts */
    uint8_t *values;     /* [steps of a cycle][n_nodes] in the cycle before it */
} flt_stepper;

/* False when memory runs out. Release it even then. */
bool flt_stepper_init(flt_stepper *s, const flt_circuit *circuit, const flt_patterns *patterns);
void flt_stepper_release(flt_stepper *s);

void flt_stepper_run_cycle(flt_stepper *s);

/* The columns of the cycle that has just run. */
flt_value flt_stepper_stimulus(const flt_stepper *s, uint32_t column);
flt_value flt_stepper_response(const flt_stepper *s, uint32_t column);

/* Whether the clocks that pulse in a cycle are off their rest in this step of it. */
static inline bool flt_is_in_pulse(const flt_procedure *p, uint32_t step) {
    return step > flt_measured_step(p) && step <= flt_measured_step(p) + p->n_steps[FLT_IN_PULSE];
}

/* The size of `values`. */
static inline size_t flt_values_a_cycle(const flt_circuit *c) {
    return (size_t)flt_step_count(&c->netlist->test_access.procedure) * c->n_nodes;
}

#endif
