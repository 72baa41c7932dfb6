/* The X-path check: which lines can still be observed under a growing cube. Updating it costs linear time over a whole
 * pattern, and it rejects most secondary faults before any search. It considers single paths only, so it also rejects a
 * few that would fit. */
#ifndef FLT_ATPG_SEARCH_X_PATHS_H
#define FLT_ATPG_SEARCH_X_PATHS_H

#include "atpg/search/implier.h"

typedef struct {
    uint32_t *n_open;   /* by line: how many open paths leave it; 0 or 1 for an input line */
    uint32_t *at_start; /* the same under an empty cube */
    flt_line *closing;  /* a stack */
    uint32_t n_seen;    /* how much of the trail has been processed */
} flt_x_paths;

/* The implier must be empty. Releasing is safe after a failure, and on a zeroed struct. */
bool flt_x_paths_init(flt_x_paths *x_paths, const flt_implier *m);
void flt_x_paths_release(flt_x_paths *x_paths);

/* Update the paths after the cube was cleared, and after it grew. */
void flt_x_paths_reset(flt_x_paths *x_paths, const flt_implier *m);
void flt_x_paths_update(flt_x_paths *x_paths, const flt_implier *m);

static inline bool flt_x_paths_admit(const flt_x_paths *x_paths, const flt_implier *m, uint32_t target) {
    const flt_circuit *c = m->circuit;
    return x_paths->n_open[target >> 1] && m->value[flt_exciting_lit(c, target)] >= 0 &&
           (!c->launch || m->value[flt_launching_lit(c, target)] >= 0);
}

#endif
