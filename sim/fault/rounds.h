/* Runs a fault simulation: cuts the patterns into blocks and rounds, and shares them among threads.
 *
 * Between rounds the plan forgets the detected faults, and may be compiled (compiled.h). In a round, each thread takes
 * blocks of its own. When there are too few blocks for that, or the circuit is too large for a copy of its values on
 * each thread, the threads share one block at a time and split its regions. */
#ifndef FLT_SIM_FAULT_ROUNDS_H
#define FLT_SIM_FAULT_ROUNDS_H

#include "sim/fault/workers.h"

/* Prepares the workers, and takes them through all patterns. Their graders then hold the results. */
flt_status flt_fsim_run_rounds(flt_fsim_workers *workers, const flt_fsim_params *params, flt_error *err);

#endif
