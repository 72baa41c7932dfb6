/* Compares a die's responses with the program's expected values, and logs the failing bits. */
#ifndef FLT_SIM_TESTER_COMPARE_H
#define FLT_SIM_TESTER_COMPARE_H

#include "sim/tester/die.h"

/* As flt_tester_new. The good values of all patterns are kept from the start if they fit in `max_bytes`. */
flt_status flt_tester_new_within(const flt_circuit *circuit, const flt_patterns *patterns, const flt_scan *scan,
                                 size_t max_bytes, flt_tester **tester, flt_error *err);

/* These add failing bits to a log, and give false when memory runs out: of one word of the values seen at a point, and
 * of the points that a settled die has touched in its block. */
bool flt_log_word(flt_faillog *log, uint32_t point, size_t word, flt_rails seen);
bool flt_log_touched(flt_faillog *log, flt_die *die);

#endif
