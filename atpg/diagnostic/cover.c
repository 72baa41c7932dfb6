/* A greedy set cover. A pair weighs less the more patterns part it, since later ones are then likely to part it too. */
#include "atpg/diagnostic/cover.h"

#include "base/search_limits.h"

typedef struct {
    const flt_classes *classes;
    const flt_patterns *candidates;
    flt_block_plane *parting; /* [n_open] the patterns that part each pair; none once it is parted */
    uint64_t gain[FLT_WALKER_PATTERNS];
} cover;

static bool find_parting(void *context, flt_walker *walker, uint32_t i) {
    cover *c = context;
    if (!flt_is_pair(c->classes, i)) return true;
    if (!flt_walker_step(walker, flt_defect_on(c->classes, flt_open_die(c->classes, i - 1))) ||
        !flt_walker_step(walker, flt_defect_on(c->classes, flt_open_die(c->classes, i))))
        return false;
    c->parting[i] = walker->changed;
    return true;
}

static uint64_t weight_of(const flt_block_plane *parting) {
    uint64_t n = 0;
    for (size_t w = 0; w < FLT_LINE_WORDS; w++) n += flt_popcount(parting->word[w]);
    return (UINT64_C(1) << 20) / (n + FLT_WALKER_PATTERNS / 16);
}

static void add_gains(cover *c, const flt_block_plane *parting, bool takes_back) {
    uint64_t weight = takes_back ? -weight_of(parting) : weight_of(parting);
    for (size_t w = 0; w < FLT_LINE_WORDS; w++)
        for (uint64_t lanes = parting->word[w]; lanes; lanes &= lanes - 1)
            c->gain[64 * w + flt_lowest_bit(lanes)] += weight;
}

static uint32_t best_pattern(const cover *c) {
    uint32_t best = 0;
    for (uint32_t lane = 1; lane < FLT_WALKER_PATTERNS; lane++)
        if (c->gain[lane] > c->gain[best]) best = lane;
    return best;
}

static void take(cover *c, uint32_t lane) {
    for (flt_block_plane *parting = c->parting; parting < c->parting + c->classes->n_open; parting++) {
        if (!flt_bit(parting->word, lane)) continue;
        add_gains(c, parting, true);
        *parting = (flt_block_plane){0};
    }
}

/* The patterns go into both sets. */
static bool choose(cover *c, uint32_t most, flt_patterns *set, flt_patterns *chosen) {
    for (uint32_t i = 0; i < c->classes->n_open; i++) add_gains(c, &c->parting[i], false);
    uint64_t least = FLT_MAX(c->gain[best_pattern(c)] * FLT_DIAGNOSTIC_LEAST_GAIN / 100, 1);
    for (uint32_t lane = best_pattern(c); c->gain[lane] >= least && chosen->n_patterns < most; lane = best_pattern(c)) {
        take(c, lane);
        if (flt_patterns_append_from(set, c->candidates, lane, NULL, NULL) != FLT_OK ||
            flt_patterns_append_from(chosen, c->candidates, lane, NULL, NULL) != FLT_OK)
            return false;
    }
    return true;
}

bool flt_cover_pairs(flt_classes *classes, const flt_patterns *candidates, uint32_t most, flt_patterns *set) {
    cover c = {.classes = classes, .candidates = candidates, .parting = FLT_NEW(flt_block_plane, classes->n_open)};
    flt_patterns *chosen = NULL;
    bool ok = c.parting && flt_patterns_new_for(classes->walk.scan, &chosen, NULL) == FLT_OK &&
              flt_walk(&classes->walk, candidates, 0, classes->n_open, find_parting, &c) &&
              choose(&c, most, set, chosen) && flt_classes_split(classes, chosen, NULL, NULL, NULL) == FLT_OK;
    flt_patterns_free(chosen);
    free(c.parting);
    return ok;
}
