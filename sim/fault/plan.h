/* What is left to simulate: the live faults, arranged for tracing inside their fan-out-free regions.
 *
 * A region is a tree of lines under a stem. A fault in it reaches the stem exactly when the side inputs on its only
 * path are non-controlling, so only stems need propagating. The plan holds just the lines on paths to live faults, and
 * shrinks as faults are dropped. */
#ifndef FLT_SIM_FAULT_PLAN_H
#define FLT_SIM_FAULT_PLAN_H

#include "sim/fault/index.h"
#include "sim/logic/good.h"

/* A line of a region. Steps are in preorder, so a subtree is a run. */
typedef struct {
    flt_node node;        /* whose value the line carries */
    flt_lit side;         /* the other input of the gate that the line feeds */
    uint32_t parent : 31; /* the step of that gate's output, counted from the region's first */
    uint32_t feeds_xor : 1;
    uint32_t n_below;     /* the steps in its subtree, without itself */
    uint32_t class_of[2]; /* the live fault class with the line stuck at 0 and at 1, or FLT_NONE */
} flt_step;

typedef struct {
    flt_node stem;       /* FLT_NONE if the region's root is observed directly */
    uint32_t first_step; /* the root */
    flt_node root;       /* the node that its line belongs to: a sink, for a branch into one */
} flt_region;

/* How much of a response the tester sees. Unless it sees all, an observed node may go unseen on some patterns, so it is
 * a stem like any other. */
typedef enum {
    FLT_SEES_ALL,
    FLT_SEES_STROBED,
    FLT_SEES_CHANNELS /* an X in any cell may hide a fault, so the cone has the drivers of them all */
} flt_sight;

static inline flt_sight flt_sight_of(const flt_patterns *patterns) {
    return patterns->scan ? FLT_SEES_CHANNELS : patterns->has_masks ? FLT_SEES_STROBED : FLT_SEES_ALL;
}

typedef struct {
    const flt_circuit *circuit;
    flt_sight sight;
    flt_region *regions; /* downstream ones first */
    uint32_t n_regions;
    flt_step *steps;
    uint32_t largest; /* the most steps in a region */
    flt_cone cone;    /* the good values that the live faults need */
    flt_duplicate_vec duplicates;
    uint32_t *work; /* a word for each step of the largest region */
    bool *marks;    /* [n_nodes] */
} flt_plan;

/* Releasing is safe after a failure, and on a zeroed struct. */
bool flt_plan_init(flt_plan *plan, const flt_circuit *circuit, const flt_faults *faults, flt_sight sight);
void flt_plan_release(flt_plan *plan);
static inline uint32_t flt_plan_step_count(const flt_plan *plan) {
    uint32_t last = plan->n_regions ? plan->regions[plan->n_regions - 1].first_step : 0;
    return plan->n_regions ? last + plan->steps[last].n_below + 1 : 0;
}

/* Forgets the classes whose entry in `first` is not FLT_NONE. */
void flt_plan_drop(flt_plan *plan, const uint32_t *first);

#endif
