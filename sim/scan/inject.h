/* Tests a chip with known defects, and logs what fails. */
#ifndef FLT_SIM_SCAN_INJECT_H
#define FLT_SIM_SCAN_INJECT_H

#include "core/defect.h"
#include "sim/scan/die.h"

/* Refuses the sets of defects that flt_inject does. `err` may be NULL. */
flt_status flt_inject_check(const flt_scan *scan, const flt_defect *defects, size_t n_defects, flt_error *err);

/* Reads and checks the defects of a chip under self-test. Each stuck-at fault on a scan path brings its chain defect
 * along. The list ends with free(), even after a failure. */
flt_status flt_self_test_defects(const flt_scan *scan, const char *const *names, size_t n_names, flt_defect **defects,
                                 size_t *n_defects, flt_error *err);

/* As flt_tester_inject, with the names read already. `params` is whole. */
flt_status flt_inject(const flt_tester *tester, const flt_defect *defects, size_t n_defects,
                      const flt_inject_params *params, flt_faillog **log, flt_error *err);

/* The break that a chain defect makes, with its draws from the defect seed. */
flt_break flt_break_of(const flt_scan *scan, const flt_defect *defect, uint64_t seed);
/* Lists and counts the breaks on one chain, from the highest cell down, and within a cell in the defects' order. */
size_t flt_breaks_on(const flt_scan *scan, uint32_t chain, const flt_defect *defects, size_t n_defects, uint64_t seed,
                     flt_break *breaks);
/* The defects, each with the patterns in which it acts, as drawn from the defect seed for the words of a block. Ends
 * with free(). NULL when memory runs out. */
flt_acting_defect *flt_draw_activity(const flt_defect *defects, size_t n_defects, uint64_t seed, size_t first_word,
                                     size_t n_words);
/* Gives a die without breaks those of the chain defects. False when memory runs out. */
bool flt_die_break_chains(flt_die *die, const flt_defect *defects, size_t n_defects, uint64_t seed);
/* Logs the bits that fail at the points which a settled die has touched. False when memory runs out. */
bool flt_log_patterns(flt_die *die, flt_faillog *log);

#endif
