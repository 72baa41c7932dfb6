/* Sets of patterns, and who in them detects what. The calls that make a set give NULL when memory runs out. */
#ifndef FLT_SIM_ATPG_SET_H
#define FLT_SIM_ATPG_SET_H

#include "sim/atpg/generator.h"
#include "sim/keys.h"

flt_patterns *flt_set_new(flt_generator *g);
void flt_set_get(const flt_patterns *set, uint32_t index, uint8_t *pattern);
bool flt_set_add(flt_generator *g, flt_patterns *set, const uint8_t *pattern);
/* Adds the first n patterns of another set. */
bool flt_set_extend(flt_generator *g, flt_patterns *set, const flt_patterns *from, uint32_t n);
/* Adds a pattern to those seen. False if it was among them. */
bool flt_pattern_note(flt_generator *g, flt_names *seen, const uint8_t *pattern);
/* The set without its repeats. */
flt_patterns *flt_set_distinct(flt_generator *g, const flt_patterns *set);
/* The patterns that the low halves of the keys name. */
flt_patterns *flt_set_pick(flt_generator *g, const flt_patterns *from, const uint64_t *keys, uint32_t n);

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
