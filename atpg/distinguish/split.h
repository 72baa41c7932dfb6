/* Few patterns that tell many dies apart, and proofs for those that no pattern does. */
#ifndef FLT_ATPG_DISTINGUISH_SPLIT_H
#define FLT_ATPG_DISTINGUISH_SPLIT_H

#include "atpg/distinguish/distinguish.h"

typedef struct {
    flt_defect_list defects;
    /* The results, as numbers of dies. */
    uint32_t same_as;  /* the first that the virtual tester gives the same log on the patterns */
    uint32_t alike_to; /* the first that no pattern can part from it, by proof */
} flt_split_die;

typedef struct {
    const flt_circuit *circuit; /* as flt_distinguisher_new takes these three */
    const flt_safety *safety;
    const flt_scan *scan;
    const flt_patterns *earlier; /* may be NULL: those that the tester will apply first */
    uint64_t seed;               /* for the bits that are free */
    uint64_t max_conflicts;      /* for each pair; it bounds the work on all of them too */
    uint32_t n_repeats;          /* how many patterns should part each pair; at least 1 */
    /* May be NULL. Returning false ends the search, and the cubes found by then still become patterns. */
    flt_progress_fn *on_progress;
    void *context;
} flt_split_params;

/* Appends patterns of 0 and 1 to an empty set from flt_patterns_new_for. It works fastest if similar dies are
 * neighbours. False when memory runs out. */
bool flt_split_dies(const flt_split_params *params, flt_split_die *dies, uint32_t n_dies, flt_patterns *patterns);

#endif
