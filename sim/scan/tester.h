/* The good chip under one test: what every injection and diagnosis starts from. All patterns form one block. */
#ifndef FLT_SIM_SCAN_TESTER_H
#define FLT_SIM_SCAN_TESTER_H

#include "core/faillog.h"
#include "sim/fault/index.h"
#include "sim/logic/row.h"
#include <faultline/tester.h>

typedef struct flt_good_cache flt_good_cache;

struct flt_tester {
    const flt_circuit *circuit;
    const flt_patterns *patterns;
    const flt_scan *scan;
    flt_program *program;
    flt_fault_index faults;
    flt_shape shape; /* three-valued only if the circuit or the patterns have an X */
    flt_good_cache *good;
};

/* The good values in the tester's own shape, or in the three-valued one. NULL when memory runs out. */
const uint64_t *flt_tester_good(const flt_tester *tester, bool ternary);

/* The patterns of a word on which a value seen at a point is the opposite of the expected one. */
static inline uint64_t flt_failing_lanes(const flt_program *program, uint32_t point, size_t word, flt_rails seen) {
    size_t at = point * program->n_words + word;
    return ((seen.ones & ~program->expected[at]) | (seen.zeros & program->expected[at])) & program->compared[at];
}

/* The patterns of a word on which a log has a point fail. */
static inline uint64_t flt_log_lanes(const flt_faillog *log, uint32_t point, size_t word) {
    return log->fails[point] ? log->fails[point][word] : 0;
}

#endif
