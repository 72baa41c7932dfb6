/* The X-path check: which lines can still be observed under a growing cube. It is kept up at a cost that is linear over
 * a whole pattern, and turns most further targets down before any search. It looks at single paths, so it turns down a
 * few too many. */
#ifndef FLT_ATPG_SEARCH_X_PATHS_H
#define FLT_ATPG_SEARCH_X_PATHS_H

#include "atpg/search/implier.h"

typedef struct {
    uint32_t *n_open;   /* by line: how many ways go on from it; those of an input line are 0 or 1 */
    uint32_t *at_start; /* the same under an empty cube */
    flt_line *closing;  /* a stack */
    uint32_t n_seen;    /* of the trail */
} flt_x_paths;

/* The implier must be empty. X-paths that are all zeros, or failed here, can be released. */
bool flt_x_paths_init(flt_x_paths *x_paths, const flt_implier *m);
void flt_x_paths_release(flt_x_paths *x_paths);

/* Follow a cube that was cleared, and one that grew. */
void flt_x_paths_reset(flt_x_paths *x_paths, const flt_implier *m);
void flt_x_paths_update(flt_x_paths *x_paths, const flt_implier *m);

static inline bool flt_x_paths_admit(const flt_x_paths *x_paths, const flt_implier *m, uint32_t target) {
    return x_paths->n_open[target >> 1] && m->value[flt_exciting_lit(m->circuit, target)] >= 0;
}

#endif
