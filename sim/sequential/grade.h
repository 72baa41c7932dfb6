/* Fault simulation without scan. */
#ifndef FLT_SIM_SEQUENTIAL_GRADE_H
#define FLT_SIM_SEQUENTIAL_GRADE_H

#include <faultline/sim.h>

/* What flt_fsim_run does for a sequential netlist, once it has checked its arguments. */
flt_status flt_sequential_grade(const flt_circuit *circuit, const flt_patterns *patterns, flt_faults *faults,
                                flt_fsim_params params, flt_fsim_stats *stats, flt_error *err);

#endif
