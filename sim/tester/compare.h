/* Holds what a die shows against what the program expects. */
#ifndef FLT_SIM_TESTER_COMPARE_H
#define FLT_SIM_TESTER_COMPARE_H

#include "sim/tester/die.h"

/* As flt_tester_new, which keeps the good values of all patterns from the start if they take up to so many bytes. */
flt_status flt_tester_new_within(const flt_circuit *circuit, const flt_patterns *patterns, const flt_scan *scan,
                                 size_t max_bytes, flt_tester **tester, flt_error *err);

/* These add failing bits to a log, and give false when memory runs out: of one word of the values seen at a point, and
 * of the points that a settled die has touched in its block. */
bool flt_log_word(flt_faillog *log, uint32_t point, size_t word, flt_rails seen);
bool flt_log_touched(flt_faillog *log, flt_die *die);

#endif
