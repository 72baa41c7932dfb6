/* Sets of patterns, bound to the generator's codec if it has one. The calls that make a set give NULL when memory runs
 * out. */
#ifndef FLT_ATPG_COMPACTION_SET_H
#define FLT_ATPG_COMPACTION_SET_H

#include "atpg/generator.h"
#include "base/sort_keys.h"

flt_patterns *flt_set_new(flt_generator *g);
/* Random patterns, which need not be safe. */
flt_patterns *flt_set_random(flt_generator *g, uint32_t n, uint64_t seed);
void flt_set_get(const flt_patterns *set, uint32_t index, uint8_t *pattern);
/* With no generator. `text` is scratch, as long as the pattern. */
bool flt_set_append(flt_patterns *set, const uint8_t *pattern, char *text);
bool flt_set_add(flt_generator *g, flt_patterns *set, const uint8_t *pattern);
/* Adds n random fills of a cube, up to 32. The last `n_masking` of them leave the free masks to chance. */
bool flt_set_add_fills(flt_generator *g, flt_patterns *set, const uint8_t *cube, uint64_t seed, uint32_t n,
                       uint32_t n_masking);
/* Adds n patterns of another set: those that the low halves of the keys name or, if `keys` is NULL, the first. */
bool flt_set_extend(flt_generator *g, flt_patterns *set, const flt_patterns *from, const uint64_t *keys, uint32_t n);
/* Adds a pattern of the set to those seen. False if it is a repeat: one with the same inputs and load, and behind a
 * decompressor the same masks. Under other masks, a load may show a fault that nothing else does. */
bool flt_set_note(flt_generator *g, flt_names *seen, const flt_patterns *set, uint32_t index);
/* The set without its repeats. */
flt_patterns *flt_set_distinct(flt_generator *g, const flt_patterns *set);
/* A new set, extended by the keys. */
flt_patterns *flt_set_pick(flt_generator *g, const flt_patterns *from, const uint64_t *keys, uint32_t n);

#endif
