/* What the engine would do for the regions of a plan, written as a graph: the good logic, the care pass, the tracing of
 * a region, and the wave of its stem.
 *
 * A wave can be confined to its noted cone (cones.h). Where a flip then changes a node outside, it *escapes*, and is
 * taken to be seen. On all other patterns the graph is exact. So cones bear on how many patterns seem to detect a
 * fault, but no detection is ever missed. */
#ifndef FLT_SIM_FAULT_EFFECTS_H
#define FLT_SIM_FAULT_EFFECTS_H

#include "sim/code/signal.h"
#include "sim/fault/care.h"
#include "sim/fault/cones.h"
#include "sim/fault/plan.h"
#include "sim/logic/queue.h"

typedef struct flt_stem_flip flt_stem_flip;
typedef struct flt_visit flt_visit;

typedef struct {
    flt_xag xag;
    const flt_plan *plan;
    const flt_cones *cones; /* NULL if waves go as far as they can */
    flt_xag_signal *good;   /* [n_nodes] */
    flt_xag_term *cares;    /* [first_sink]; NULL for no care pass */
    uint32_t n_common;      /* the vertices of those two */
    flt_stem_flip *flips;   /* [first_sink] */
    flt_visit *visits;      /* [first_sink] */
    uint32_t n_waves;       /* that have been followed; each has its number, from 1 */
    uint32_t first_wave;    /* that is still in the graph */
    flt_xag_term *paths;    /* for each step of a region */
    flt_queue queue;
} flt_effects;

/* `cones` and `care_map` may be NULL. False when memory runs out. Release it either way. */
bool flt_effects_init(flt_effects *effects, const flt_plan *plan, const flt_patterns *patterns, const flt_cones *cones,
                      const flt_care_map *care_map, uint32_t max_vertices);
void flt_effects_release(flt_effects *effects);
/* Empties the graph but for the good logic and the cares. */
void flt_effects_rewind(flt_effects *effects);

/* Where some live fault of a region is seen. */
flt_xag_term flt_effects_of_region(flt_effects *effects, flt_region region);

typedef struct {
    FLT_VEC(flt_xag_term) terms;
    FLT_VEC(uint32_t) classes;
} flt_class_terms;

/* Appends each live class of a region, with where it is seen. False when memory runs out. */
bool flt_effects_of_classes(flt_effects *effects, flt_region region, flt_class_terms *found);

/* The vertices of a stem's wave, as far as the stem to which it narrows. This rewinds the graph. */
uint32_t flt_effects_measure_wave(flt_effects *effects, flt_node stem);

#endif
