/* A truth table applied to three-valued words. */
#ifndef FLT_SIM_TESTER_RAILS_TABLE_H
#define FLT_SIM_TESTER_RAILS_TABLE_H

#include "sim/logic/row.h"

/* Bit i of the table is the value where up to six inputs spell i, the first lowest. A lane is X if its inputs may spell
 * rows of both values. */
static inline flt_rails flt_rails_by_table(uint64_t table, const flt_rails *inputs, uint32_t n_inputs) {
    uint64_t may_be[2] = {0, 0};
    for (unsigned row = 0; row < 1U << n_inputs; row++) {
        uint64_t lanes = ~UINT64_C(0);
        for (unsigned i = 0; i < n_inputs; i++) lanes &= ~(row >> i & 1 ? inputs[i].zeros : inputs[i].ones);
        may_be[table >> row & 1] |= lanes;
    }
    return (flt_rails){~may_be[0], ~may_be[1]};
}

#endif
