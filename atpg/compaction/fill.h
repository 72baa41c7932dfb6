/* Turns the cubes of a round into patterns, and records what those detect.
 *
 * Simulating one pattern costs as much as a block of 512. So the cubes share the lanes of one block, and a random fill
 * is the best of those in a cube's lanes, by the weight of the faults that each detects.
 *
 * Under a codec the fills are solutions of the cube's equations, and the compactor may hide a fault that the cube is
 * for. So the first lane has a pattern that is known to detect those faults, and only lanes that do so too compete. */
#ifndef FLT_ATPG_COMPACTION_FILL_H
#define FLT_ATPG_COMPACTION_FILL_H

#include "atpg/compaction/cube_builder.h"
#include "atpg/compaction/grading.h"

enum { FLT_MAX_WEIGHT_BITS = 8, FLT_MAX_ROUND_CUBES = FLT_LINE_WORDS };

/* A cube, and how to fill it. */
typedef struct {
    flt_cube_bits bits;
    const uint8_t *like;        /* a pattern that a random fill stays close to, or NULL */
    bool may_vary_fill;         /* where patterns have to differ, a few bits may depart from a fill of 0 or 1 */
    const flt_fault_queue *own; /* under a codec: the faults that it is for, */
    const uint8_t *fallback;    /* and a pattern that detects them */
} flt_packed_cube;

typedef struct {
    flt_grading grading;
    flt_generator *g;
    flt_patterns *block;
    const flt_packed_cube *cubes; /* in the block */
    bool *is_own;                 /* [n_classes] scratch */
    uint8_t *need;                /* [n_classes] the detections still needed */
    uint8_t *weight_bits;         /* [n_classes] a fault weighs 2 to this power; the caller sets it */
    uint8_t *cube, *pattern;      /* [width] scratch */
    flt_names made;               /* the patterns so far, if they have to differ */
    uint64_t n_fills;
    uint32_t n_cube_words;              /* of the block, for each cube */
    bool is_noted[FLT_MAX_ROUND_CUBES]; /* its one fill is among those made */
    bool has_fill[FLT_MAX_ROUND_CUBES];
} flt_filler;

/* A filler must not be moved in memory. Releasing is safe after a failure, and on a zeroed struct. */
bool flt_filler_init(flt_filler *filler, flt_generator *g);
void flt_filler_release(flt_filler *filler);

/* Draws fills for the cubes, whose number is a power of two, and simulates them. */
void flt_filler_try(flt_filler *filler, const flt_packed_cube *cubes, uint32_t n_cubes);
/* Adds the best fill of one of those cubes to the set, and lowers the needs. False if it has no new pattern. */
bool flt_filler_choose(flt_filler *filler, uint32_t cube, flt_patterns *set);

#endif
