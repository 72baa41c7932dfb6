/* The counter: compiled fault simulation without dropping. Its routines give each class's detections outright, from the
 * whole waves of effects.h, so they evaluate more gates than the engine does, but each at a hundredth of the cost.
 *
 * All that code would not stay in the cache. So the regions are compiled in parts, and one part takes many lines of
 * patterns before the next. */
#ifndef FLT_SIM_FAULT_COUNTER_H
#define FLT_SIM_FAULT_COUNTER_H

#include "sim/code/routine.h"
#include "sim/fault/workers.h"

typedef struct flt_counter_part {
    flt_routine routine;
    flt_cone sources;  /* that it reads */
    uint32_t *classes; /* one for each result */
} flt_counter_part;

/* It starts as all zeros, and has no slots while there is nothing to run. */
typedef struct {
    FLT_VEC(flt_counter_part) parts;
    uint64_t **slots_of; /* [n_threads] */
    int n_threads;
} flt_counter;

/* About how many vertices the counter would have, from a sample of the stems. The sampling stops once they exceed the
 * limit. HUGE_VAL if memory runs out. */
double flt_counter_estimate(const flt_fsim_workers *workers, double limit);

/* Compiles on all threads. If memory runs out or it would be larger than this, there is no counter. */
void flt_counter_compile(flt_counter *counter, const flt_fsim_workers *workers, uint64_t max_vertices);
void flt_counter_release(flt_counter *counter);

/* Grades n_lines whole cache lines of patterns from a word on, with all threads. */
void flt_counter_run(const flt_counter *counter, const flt_fsim_workers *workers, size_t first_word, size_t n_lines);

#endif
