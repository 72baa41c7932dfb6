/* Truth tables over three-valued signals. They let the symbolic die take each defect's behaviour from the tester. */
#ifndef FLT_ATPG_DISTINGUISH_TRUTH_TABLE_H
#define FLT_ATPG_DISTINGUISH_TRUTH_TABLE_H

#include "atpg/distinguish/signals.h"

/* A function of a signal and up to six more inputs. Bit i of tables[v] is its value if the signal is v, and the inputs
 * spell i, the first lowest. The result is X just where the values that the Xs could have give both 0 and 1. */
flt_signal flt_signal_by_tables(flt_signals *s, const uint64_t tables[2], flt_signal first, const flt_signal *inputs,
                                uint32_t n_inputs);

#endif
