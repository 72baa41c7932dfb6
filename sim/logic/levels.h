/* Levels of logic. The nodes of one level do not depend on each other, so a processor can overlap their work. */
#ifndef FLT_SIM_LOGIC_LEVELS_H
#define FLT_SIM_LOGIC_LEVELS_H

#include "sim/logic/circuit.h"

/* Fills an array of zeros with the level of each node, and returns the number of levels. The constants and sources are
 * alone on level 0, and the sinks on the last. */
static inline uint32_t flt_find_levels(const flt_circuit *c, uint32_t *level_of) {
    uint32_t deepest = 0;
    for (flt_node node = c->first_gate; node < c->first_sink; node++) {
        const flt_lit *in = c->gates[node].in;
        level_of[node] = 1 + FLT_MAX(level_of[flt_lit_node(in[0])], level_of[flt_lit_node(in[1])]);
        deepest = FLT_MAX(deepest, level_of[node]);
    }
    for (flt_node node = c->first_sink; node < c->n_nodes; node++) level_of[node] = deepest + 1;
    return deepest + 2;
}

#endif
