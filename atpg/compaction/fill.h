/* Turns cubes into patterns, and records what those detect.
 *
 * Simulating one pattern costs as much as a block of 512. So a random fill is the best of 512, by the weight of the
 * faults that each detects. */
#ifndef FLT_ATPG_COMPACTION_FILL_H
#define FLT_ATPG_COMPACTION_FILL_H

#include "atpg/generator.h"

enum { FLT_MAX_WEIGHT_BITS = 8 };

typedef struct {
    flt_checker checker;
    flt_generator *g;
    flt_patterns block;
    uint8_t *need;        /* [n_classes] the detections still needed */
    uint8_t *weight_bits; /* [n_classes] a fault weighs 2 to this power; the caller sets it */
    uint8_t *pattern;     /* the last one made */
    flt_names made;       /* the patterns so far, if they have to differ */
    uint64_t n_fills;
} flt_filler;

/* A filler must not be moved in memory. Releasing is safe after a failure, and on a zeroed struct. */
bool flt_filler_init(flt_filler *filler, flt_generator *g);
void flt_filler_release(flt_filler *filler);

/* Fills the cube, adds it to the set, and lowers the needs. A random fill stays close to `like`, unless that is NULL.
 * Where the patterns have to differ, `may_vary_fill` lets a few bits depart from a fill of 0 or 1 to avoid a repeat.
 * False if no new pattern was found. */
bool flt_fill_cube(flt_filler *filler, const flt_cube *cube, const uint8_t *like, bool may_vary_fill,
                   flt_patterns *set);

#endif
