/* What the phases of test generation share.
 *
 *   1. classify.c finds a witness, a pattern that detects it, for every fault that has one: first among random
 *      patterns, then by the structural search, then by SAT.
 *   2. pack.c builds a set from nothing, with as many faults in each pattern as it can fit: dynamic compaction.
 *   3. pack.c rebuilds the set a few times, so that its last patterns are no longer needed: static compaction.
 *
 * With a codec, step 1 runs twice. The first time it is for plain scan, which tells the faults that have no test at
 * all. The second time it looks for witnesses that get through the codec.
 *
 * A pattern on its own is a flt_value for each column, and then for each bit of its stream. Once memory runs out or the
 * caller interrupts, that is recorded and all phases stop. */
#ifndef FLT_ATPG_GENERATOR_H
#define FLT_ATPG_GENERATOR_H

#include "atpg/search/cube.h"
#include "sim/fault/checker.h"
#include <faultline/atpg.h>

/* The purposes of random draws. */
enum {
    FLT_DRAW_RANDOM_PHASE,
    FLT_DRAW_ORDER,
    FLT_DRAW_WITNESS,
    FLT_DRAW_FILL,
    FLT_DRAW_NOISE,
    FLT_DRAW_TOP_UP,
    FLT_DRAW_SHARE,
    FLT_DRAW_RETRY
};

typedef struct {
    flt_cube cube;
    char gap[128]; /* so that threads share no cache line */
} flt_worker;

typedef struct flt_generator {
    const flt_circuit *simulated; /* with what safe patterns require */
    const flt_circuit *circuit;   /* to search: the same, or that with a decompressor in front */
    const struct flt_safety *safety;
    flt_faults *faults;
    flt_atpg_params params;
    flt_atpg_stats stats;
    flt_guide guide;
    flt_worker *workers; /* one for each thread */
    uint32_t n_workers;
    uint32_t width; /* of a pattern */
    char *text;     /* scratch: a letter for each column, and for each chain of a codec */
    bool ternary, failed;

    /* By class. */
    uint32_t *n_members;          /* the faults that it stands for */
    uint8_t *need;                /* the detections that it still needs from new patterns */
    uint8_t *n_random_detections; /* how many random patterns detect it, up to some limit */
    uint32_t *witness;            /* in `witnesses`, or FLT_NONE */
    flt_clash *clashes;           /* why it last failed to fit a cube */
    flt_patterns *witnesses;

    /* With a codec, params.scan is set. */
    flt_encoding encoding;
    const struct flt_generator *plain; /* while classifying: the witnesses for plain scan */

    uint32_t phase, n_phases;
} flt_generator;

static inline uint32_t flt_class_target(const flt_generator *g, uint32_t class_index) {
    return flt_fault_target(g->circuit, g->faults->leader[class_index]);
}

/* Notes the outcome of an allocation, and passes it on. */
static inline bool flt_generator_check(flt_generator *g, bool allocated) {
    g->failed |= !allocated;
    return allocated;
}

static inline bool flt_generator_stopped(const flt_generator *g) { return g->failed || g->stats.interrupted; }

/* A generator must not be moved in memory. False when memory runs out; release it anyway. */
bool flt_generator_init(flt_generator *g, const flt_circuit *circuit, flt_faults *faults,
                        const flt_atpg_params *params);
void flt_generator_release(flt_generator *g);

/* Tells the caller how far the phase has come. False if the work is to stop. */
bool flt_generator_report(flt_generator *g, uint64_t done, uint64_t total);

/* Adds n random patterns, each made safe, to a set. `purpose` is that of the draw. */
bool flt_add_random(flt_generator *g, flt_patterns *set, unsigned purpose, uint32_t n);
/* Finds a witness for each class that needs detections, or else sets the status that says why it has none. */
void flt_classify(flt_generator *g);
/* Turns each redundant class into a constrained one if some member might be seen on an exposed net. */
void flt_review_exposed(flt_generator *g);

/* Taking the hardest faults first gives a short complete set. Taking the easiest first detects more under a pattern
 * limit. */
typedef enum { FLT_HARDEST_FIRST, FLT_EASIEST_FIRST } flt_pack_order;

/* Both return a new set, or NULL when memory runs out. flt_pack stops early at `limit` patterns, or when it is
 * interrupted, and tells whether it finished. Repacking gives NULL too if it has to give up. */
flt_patterns *flt_pack(flt_generator *g, flt_pack_order order, uint32_t limit, bool *complete);
flt_patterns *flt_repack(flt_generator *g, const flt_patterns *old);

#endif
