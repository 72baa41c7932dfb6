/* A routine computes some terms of a graph on a cache line of patterns, with no netlist to follow and no branch.
 *
 * It is machine code if the kernel has an instruction set for that and the system lets the process run what it has
 * written. Otherwise the kernel interprets the same operations. The code is never writable and executable at once. */
#ifndef FLT_SIM_CODE_ROUTINE_H
#define FLT_SIM_CODE_ROUTINE_H

#include "sim/code/mapping.h"
#include "sim/logic/kernel.h"

typedef struct {
    const flt_kernel *kernel;
    flt_mapping mapping;
    uint8_t *code; /* NULL if it is interpreted */
    size_t code_bytes;
} flt_routine;

/* False if memory runs out or the graph is too large. Releasing is safe then, and on a zeroed struct. */
bool flt_routine_init(flt_routine *routine, const flt_kernel *kernel, const flt_xag *xag, const flt_xag_term *wanted,
                      uint32_t n_wanted);
void flt_routine_release(flt_routine *routine);

/* A line for each slot of a mapping. The caller frees them. Threads can share a routine, but not these. */
uint64_t *flt_slots_new(uint32_t n_slots);
/* The caller has filled the lines of the inputs that the wanted terms depend on. They stay as they are. */
void flt_routine_run(const flt_routine *routine, uint64_t *slots);

/* A wanted term after a run: each word of its line, XORed with `inverts`. */
typedef struct {
    const uint64_t *lanes;
    uint64_t inverts;
} flt_result;

/* `place` is one of a mapping's results. */
static inline flt_result flt_result_at(const uint64_t *slots, uint32_t place) {
    return (flt_result){slots + (size_t)(place >> 1) * FLT_LINE_WORDS, flt_spread(place & 1)};
}

/* Rough nanoseconds, for deciding whether a routine will pay: to make it, and to run it once, for each vertex. */
typedef struct {
    double make, run;
} flt_routine_costs;

flt_routine_costs flt_routine_costs_on(const flt_kernel *kernel);

/* The estimates are rough, so a saving must be this many times its price. */
#define FLT_PAYOFF_MARGIN 1.5

#endif
