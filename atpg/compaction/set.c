#include "atpg/compaction/set.h"

flt_patterns *flt_set_new(flt_generator *g) {
    flt_patterns *set = NULL;
    flt_generator_check(g, flt_patterns_new(g->circuit->netlist, &set, NULL) == FLT_OK);
    return set;
}

void flt_set_get(const flt_patterns *set, uint32_t index, uint8_t *pattern) {
    for (uint32_t column = 0; column < set->netlist->n_stimuli; column++) {
        flt_rails word = flt_patterns_stimulus(set, column, index / 64);
        pattern[column] = (word.ones | word.zeros) >> index % 64 & 1 ? word.ones >> index % 64 & 1 : FLT_X;
    }
}

static const char *spell(flt_generator *g, const uint8_t *pattern) {
    for (uint32_t column = 0; column < g->width; column++) g->text[column] = "01X"[pattern[column]];
    flt_stimulus_share_loads(g->circuit->netlist, g->text);
    return g->text;
}

bool flt_set_add(flt_generator *g, flt_patterns *set, const uint8_t *pattern) {
    return flt_generator_check(g, flt_patterns_append(set, spell(g, pattern), NULL, NULL) == FLT_OK);
}

bool flt_pattern_note(flt_generator *g, flt_names *seen, const uint8_t *pattern) {
    uint32_t n_before = seen->n;
    flt_generator_check(g, flt_names_add(seen, spell(g, pattern), g->width) != FLT_NONE);
    return seen->n > n_before;
}

flt_patterns *flt_set_distinct(flt_generator *g, const flt_patterns *set) {
    flt_names seen = {0};
    flt_patterns *distinct = flt_set_new(g);
    uint8_t *pattern = FLT_NEW(uint8_t, g->width);
    flt_generator_check(g, pattern);
    for (uint32_t i = 0; pattern && !g->failed && i < set->n_patterns; i++) {
        flt_set_get(set, i, pattern);
        if (flt_pattern_note(g, &seen, pattern)) flt_set_add(g, distinct, pattern);
    }
    flt_names_release(&seen);
    free(pattern);
    if (!g->failed) return distinct;
    flt_patterns_free(distinct);
    return NULL;
}

/* Copies the patterns that the sort keys name or, without keys, the first ones in order. */
static bool copy_patterns(flt_generator *g, flt_patterns *set, const flt_patterns *from, const uint64_t *keys,
                          uint32_t n) {
    uint8_t *pattern = FLT_NEW(uint8_t, g->width);
    bool ok = flt_generator_check(g, pattern);
    for (uint32_t i = 0; ok && i < n; i++) {
        flt_set_get(from, keys ? (uint32_t)keys[i] : i, pattern);
        ok = flt_set_add(g, set, pattern);
    }
    free(pattern);
    return ok;
}

bool flt_set_extend(flt_generator *g, flt_patterns *set, const flt_patterns *from, uint32_t n) {
    return copy_patterns(g, set, from, NULL, n);
}

flt_patterns *flt_set_pick(flt_generator *g, const flt_patterns *from, const uint64_t *keys, uint32_t n) {
    flt_patterns *set = flt_set_new(g);
    if (set && copy_patterns(g, set, from, keys, n)) return set;
    flt_patterns_free(set);
    return NULL;
}
