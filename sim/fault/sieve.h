/* The sieve: compiled fault simulation with dropping. Once the easy faults are gone, nearly all patterns detect
 * nothing. One routine, made of the plan's effects within their noted cones (effects.h), tells for each region which
 * patterns might. Those few are packed into a block, where the engine grades each region on its own patterns alone. */
#ifndef FLT_SIM_FAULT_SIEVE_H
#define FLT_SIM_FAULT_SIEVE_H

#include "sim/code/routine.h"
#include "sim/fault/workers.h"

/* It starts as all zeros, and has no sifters while there is nothing to run. */
typedef struct {
    flt_routine routine;
    uint32_t n_vertices;   /* of the graph that it was made from */
    flt_cone read, unread; /* the plan's sources, by whether the routine needs them */
    flt_region *regions;   /* those that the plan had then */
    uint32_t n_regions;
    uint32_t *in_plan;   /* [n_regions] where each is now, or FLT_NONE */
    flt_sifter *sifters; /* one for each thread */
    int n_sifters;
} flt_sieve;

/* One thread's share of the work. */
struct flt_sifter {
    const flt_sieve *sieve;
    const flt_fsim_workers *workers;
    flt_fsim_worker *worker;
    flt_shape shape;
    uint64_t *slots;
    uint32_t *open; /* the regions that a line of patterns leaves to the engine */

    /* The packed block. Its sources are in the worker's values. */
    _Alignas(128) uint64_t taken[FLT_LINE_WORDS]; /* its lanes in use; aligned, so that threads share no cache line */
    uint32_t numbers[FLT_LINE_PATTERNS];          /* of the patterns on them */
    uint32_t first_packed;                        /* none is lower; FLT_NONE while the block is empty */
    uint64_t *lanes;                              /* for each region, a line of those that the engine is to grade */
    uint64_t *has_lanes;                          /* a bit for each region */
};

/* Each group of so many regions, the last one padded, has a term for each and then one for their union. */
enum { FLT_SIEVE_GROUP = 16 };

static inline size_t flt_sieve_term(size_t region) { return region + region / FLT_SIEVE_GROUP; }

/* Replaces the sieve. If memory runs out or it would be too large, there is none. */
void flt_sieve_compile(flt_sieve *sieve, const flt_fsim_workers *workers, const flt_cones *cones,
                       uint32_t max_vertices);
void flt_sieve_release(flt_sieve *sieve);

/* Grades n_lines whole cache lines of patterns from a word on, with all threads. */
void flt_sieve_run(flt_sieve *sieve, const flt_fsim_workers *workers, size_t first_word, size_t n_lines);

#endif
