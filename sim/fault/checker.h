/* Fault simulation one block of 512 patterns at a time, for callers that need to know which patterns detect each fault,
 * and that decide themselves when to drop it. */
#ifndef FLT_SIM_FAULT_CHECKER_H
#define FLT_SIM_FAULT_CHECKER_H

#include "sim/fault/grader.h"

enum { FLT_BLOCK_PATTERNS = 64 * FLT_LINE_WORDS };

typedef struct {
    flt_grader grader;
    flt_faults faults; /* the caller's, but `first` only marks the classes that are dropped */
    flt_shape shape;
    flt_plan plan; /* classes merged into another are never reported */
    uint64_t *values;
    flt_care_map care_map;
    uint64_t *cares;
    bool finds_cares, has_guards; /* in the next block */
    flt_detections found;         /* by the last block */
    /* Dropped classes stay in the plan until passing over them has cost about as much as pruning it. */
    uint32_t n_live, n_stale;
    uint64_t n_passed_over;
} flt_checker;

/* Simulates the classes that have a nonzero entry in `wanted`, or all if that is NULL. The checker must not be moved in
 * memory. Releasing is safe after a failure, and on a zeroed struct. Every pattern captures, and every bit is
 * compared. */
bool flt_checker_init(flt_checker *checker, const flt_circuit *circuit, const flt_faults *faults, const uint8_t *wanted,
                      bool ternary);
/* The same for all classes and one set of patterns, with that set's masks, idle patterns and compactor. */
bool flt_checker_init_for(flt_checker *checker, const flt_circuit *circuit, const flt_faults *faults,
                          const flt_patterns *patterns);
/* As the first, but through the compactor of `bound`. It may then run on any set with the same scan architecture. */
bool flt_checker_init_through(flt_checker *checker, const flt_circuit *circuit, const flt_faults *faults,
                              const uint8_t *wanted, bool ternary, const flt_patterns *bound);
void flt_checker_release(flt_checker *checker);

static inline void flt_checker_drop(flt_checker *checker, uint32_t class_index) {
    if (checker->faults.first[class_index] != FLT_NONE) return;
    checker->faults.first[class_index] = 0;
    checker->n_live--;
    checker->n_stale++;
}

/* Simulates the block from pattern `first` on, which is a multiple of FLT_BLOCK_PATTERNS. */
const flt_detections *flt_checker_run(flt_checker *checker, const flt_patterns *patterns, uint32_t first);

static inline const uint64_t *flt_detecting(const flt_detections *found, uint32_t index) {
    return found->planes + (size_t)index * FLT_LINE_WORDS;
}

#endif
