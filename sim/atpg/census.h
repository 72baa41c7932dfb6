/* Which patterns of a set detect each fault, and so what each pattern is worth. The calls that make a set give NULL
 * when memory runs out. */
#ifndef FLT_SIM_ATPG_CENSUS_H
#define FLT_SIM_ATPG_CENSUS_H

#include "sim/atpg/set.h"

typedef struct {
    uint8_t *count;  /* [n_classes] of detecting patterns, up to the limit */
    uint32_t *first; /* [n_classes][n_detect] the first of them */
} flt_census;

/* Covers the classes that have a need. A census that is all zeros, or failed here, can be released. */
bool flt_census_take(flt_generator *g, const flt_patterns *set, uint32_t limit, flt_census *census);
void flt_census_release(flt_census *census);

static inline const uint32_t *flt_census_first(const flt_generator *g, const flt_census *census, uint32_t class_index) {
    return census->first + (size_t)class_index * g->params.n_detect;
}

/* The patterns that are among the first to meet some need, in their order or reversed. */
flt_patterns *flt_set_prune(flt_generator *g, const flt_patterns *set, bool reverse);
/* The patterns by how much each adds to those before it, most first. */
flt_patterns *flt_set_sort_by_gain(flt_generator *g, const flt_patterns *set);
/* The owed detections, over all faults, that the first n patterns give. */
uint64_t flt_set_gain(flt_generator *g, const flt_patterns *set, uint32_t n);

#endif
