/* The tester: a circuit, its patterns and chains, and the good responses. Every injection, self-test and diagnosis
 * starts from one. */
#ifndef FLT_SIM_TESTER_TESTER_H
#define FLT_SIM_TESTER_TESTER_H

#include "model/faillog.h"
#include "model/streams.h"
#include "sim/fault/index.h"
#include "sim/logic/row.h"
#include "sim/tester/chain_ends.h"
#include <faultline/tester.h>

typedef struct flt_good_cache flt_good_cache;

struct flt_tester {
    const flt_circuit *circuit;
    const flt_patterns *patterns; /* the source of loads: stored, random, or made by hardware such as a PRPG */
    const flt_scan *scan;
    flt_program *program;
    flt_fault_index faults;
    flt_chain_ends ends;
    flt_shape shape; /* of all patterns; three-valued only if the circuit or the patterns have an X */
    flt_good_cache *good;
};

/* A tester with no program and no index of faults, which takes no memory for each pattern. Its dies load, capture and
 * unload, but have no points: the caller brings its own compactor, as a self-test does its MISR. */
flt_status flt_tester_new_bare(const flt_circuit *circuit, const flt_patterns *patterns, const flt_scan *scan,
                               flt_tester **tester, flt_error *err);

/* The good values for all patterns, in the tester's own shape or in the three-valued one. They are made on first use,
 * and kept. NULL when memory runs out; the call below reports that, with their size. */
const uint64_t *flt_tester_good(const flt_tester *tester, bool ternary);
flt_status flt_tester_fail_memory(const flt_tester *tester, flt_error *err);
/* The best block to test a die in: all patterns if their good values are kept, and otherwise 512 or 2,048. */
flt_shape flt_tester_block(const flt_tester *tester);

/* The patterns of a word on which a value seen at a point is the opposite of the expected one. */
static inline uint64_t flt_failing_lanes(const flt_program *program, uint32_t point, size_t word, flt_rails seen) {
    size_t at = point * program->n_words + word;
    return ((seen.ones & ~program->expected[at]) | (seen.zeros & program->expected[at])) & program->compared[at];
}

/* The patterns of a word on which a point fails in a log. */
static inline uint64_t flt_log_lanes(const flt_faillog *log, uint32_t point, size_t word) {
    return log->fails[point] ? log->fails[point][word] : 0;
}

#endif
