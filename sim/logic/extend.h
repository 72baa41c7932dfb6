/* Adds patterns to a tester's program, which keeps its masks, its chain test and its patterns that do not capture. */
#ifndef FLT_SIM_LOGIC_EXTEND_H
#define FLT_SIM_LOGIC_EXTEND_H

#include <faultline/sim.h>

/* Appends the patterns of `added`, which may be NULL, from number `first` on, and seals the program. */
flt_status flt_extend_program(const flt_circuit *circuit, flt_patterns *program, const flt_patterns *added,
                              uint32_t first, flt_error *err);

#endif
