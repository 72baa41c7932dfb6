/* A pool of any number of machines (lanes.h), which goes through a sequence a window of cycles at a time:
 *
 *     while (flt_machine_pool_next_window(&pool, n_cycles)) {
 *         add machines; flt_machine_pool_run(&pool, err); remove those that are settled;
 *     }
 *
 * So all share one good circuit, memory has no term for the length of the sequence, and the lanes stay full. Threads
 * share the machines of a window. No machine affects another, so neither does the order of the work. */
#ifndef FLT_SIM_SEQUENTIAL_MACHINE_POOL_H
#define FLT_SIM_SEQUENTIAL_MACHINE_POOL_H

#include "sim/sequential/lanes.h"
#include "sim/sequential/stretch.h"

typedef struct {
    /* With their faults in the order of the sweep. Neighbours should have their cones in common. */
    FLT_VEC(flt_machine) machines;
    flt_window window;
    flt_stretch good; /* the window is a part of it */

    flt_sweep sweep;
    int n_threads;
    flt_lanes *lanes;      /* [n_threads] */
    FLT_VEC(void *) lists; /* the memory of the machines' differences */
} flt_machine_pool;

/* False when memory runs out. Release it even then. */
bool flt_machine_pool_init(flt_machine_pool *pool, const flt_circuit *circuit, const flt_patterns *patterns,
                           uint32_t n_threads);
void flt_machine_pool_release(flt_machine_pool *pool);

/* Moves the window to at most so many further cycles. False at the end of the sequence. */
bool flt_machine_pool_next_window(flt_machine_pool *pool, uint32_t n_cycles);
/* `on_progress` may be NULL. */
flt_status flt_machine_pool_run(flt_machine_pool *pool, flt_progress_fn *on_progress, void *context, flt_error *err);

uint64_t flt_machine_pool_gate_evals(const flt_machine_pool *pool);

#endif
