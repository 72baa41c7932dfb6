/* Flips: what inverting a site of a committed die would do to its mismatches, pattern by pattern.
 *
 * Nearly every logic defect inverts a site in some patterns, and patterns do not affect each other. So one simulation,
 * with the site inverted in all of them, scores every rule for when it flips. Inside a fan-out-free region not even
 * that is needed: a flip does what a flip of the region's stem does, in the patterns in which it gets there. */
#ifndef FLT_DIAG_MATCH_FLIPS_H
#define FLT_DIAG_MATCH_FLIPS_H

#include "base/arena.h"
#include "diag/match/match.h"

/* All are planes over the patterns. */
typedef struct {
    const uint64_t *shows; /* it mends or spoils some bit */
    const uint64_t *helps; /* it mends more than it spoils */
    const uint64_t *mends; /* it mends some, and spoils none */
    /* How many bits it mends and spoils, in binary: `depth` pairs of planes, the lowest digits first. They hold only
     * where it shows. */
    const uint64_t *counts;
    uint32_t depth;
    int64_t best_gain; /* the bits mended less those spoiled, where it helps */
} flt_flip;

/* The flips of one committed die. Each is simulated when it is first asked for. */
typedef struct {
    flt_match *match;
    flt_shape shape;
    const flt_flip **of_line;  /* [flt_line_count] */
    FLT_VEC(flt_line) known;   /* the lines that have one */
    const uint64_t *residues;  /* a plane for each of the match's wrong points */
    const uint64_t *wrong;     /* the patterns in which the die mismatches */
    const flt_flip *no_effect; /* stands in for a flip when memory runs out */
    uint64_t *counters, *spare;
    flt_arena arena;
    bool failed;
} flt_flips;

/* Forgets all flips, and turns to a die as it is now. Flips start as all zeros. False when memory runs out. */
bool flt_flips_reset(flt_flips *flips, flt_match *match);
void flt_flips_release(flt_flips *flips);

/* Both results last until the next reset. */
const flt_flip *flt_flip_site(flt_flips *flips, flt_site site);
const flt_flip *flt_flip_together(flt_flips *flips, const flt_site *sites, size_t n_sites);

/* The bits that a flip mends less those that it spoils, in some lanes of a word in which it shows. */
static inline int64_t flt_flip_word_gain(const flt_flip *flip, uint64_t lanes, size_t word, size_t n_words) {
    int64_t gain = 0;
    for (size_t d = 0; lanes && d < flip->depth; d++) {
        const uint64_t *digit = flip->counts + 2 * d * n_words + word;
        gain += ((int64_t)flt_popcount(lanes & digit[0]) - flt_popcount(lanes & digit[n_words])) * ((int64_t)1 << d);
    }
    return gain;
}

/* The values of a site on the committed die. */
typedef struct {
    const uint64_t *row;
    bool inverted;
} flt_site_values;

flt_site_values flt_values_under_forces(flt_flips *flips, flt_site site);

static inline flt_site_values flt_values_at(flt_flips *flips, flt_site site) {
    const flt_overlay *overlay = &flips->match->die.overlay;
    const flt_circuit *c = overlay->wave.circuit;
    flt_line line = flt_site_line(c, site);
    if (overlay->last_force[flt_line_node(line)]) return flt_values_under_forces(flips, site);
    return (flt_site_values){overlay->wave.row[flt_line_driver(c, line)], flt_site_inverted(c, site)};
}

static inline flt_rails flt_values_word(const flt_flips *flips, flt_site_values signal, size_t word) {
    return flt_rails_invert(flt_row_get(signal.row, word, flips->shape), signal.inverted);
}

#endif
