/* Testability measures in the manner of SCOAP (Goldstein): about how many inputs it takes to make a literal true, and
 * to observe a node. They only guide the search, except that FLT_IMPOSSIBLE is certain. */
#ifndef FLT_ATPG_SEARCH_TESTABILITY_H
#define FLT_ATPG_SEARCH_TESTABILITY_H

#include "sim/logic/circuit.h"

#define FLT_IMPOSSIBLE (UINT32_C(1) << 30)

typedef struct {
    uint32_t *control; /* by literal */
    uint32_t *observe; /* by node */
} flt_measures;

/* Releasing is safe after a failure, and on a zeroed struct. */
bool flt_measures_init(flt_measures *measures, const flt_circuit *circuit);
void flt_measures_release(flt_measures *measures);

static inline uint32_t flt_cost_add(uint32_t a, uint32_t b) {
    return a == FLT_IMPOSSIBLE || b == FLT_IMPOSSIBLE ? FLT_IMPOSSIBLE : FLT_MIN(a + b, FLT_IMPOSSIBLE - 1);
}

/* The literal that must be true to excite a target. */
static inline flt_lit flt_exciting_lit(const flt_circuit *c, uint32_t target) {
    return 2 * flt_line_driver(c, target >> 1) + (target & 1);
}

/* The cost of exciting and observing a target. */
uint32_t flt_target_cost(const flt_measures *measures, const flt_circuit *circuit, uint32_t target);

#endif
