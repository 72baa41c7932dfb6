/* What the chain defects of a die do to the flush test. */
#ifndef FLT_SIM_TESTER_FLUSH_TEST_H
#define FLT_SIM_TESTER_FLUSH_TEST_H

#include "sim/tester/die.h"

typedef struct {
    const flt_faulty_chain *at;
    size_t n;
} flt_faulty_chains;

/* Lists the faulty chains that a row of the flush test shows. `instead`, unless it is NULL, takes the place of what the
 * die has on one chain. The list lasts until the next call. */
flt_faulty_chains flt_die_faulty_chains(flt_die *die, uint32_t row, const flt_faulty_chain *instead);
/* Whether each bit of a row would fail, if just these chains were faulty: bit 0 of element c is cell c. Chains that the
 * row does not show are ignored. The result lasts until the next call. */
const flt_rails *flt_die_flush(flt_die *die, uint32_t row, flt_faulty_chains faulty);

#endif
