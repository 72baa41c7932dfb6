/* Bounds on the figures of a job, such as "fault_coverage >= 95". They stand in the suite, so no baseline can move
 * them. */
#ifndef FLT_CLI_RUN_REGRESS_BOUNDS_H
#define FLT_CLI_RUN_REGRESS_BOUNDS_H

#include "cli/report/json.h"

#include <faultline/base.h>

typedef struct flt_relation flt_relation;

typedef struct {
    char *pattern; /* of the figures that it holds for */
    const flt_relation *relation;
    char *limit;
} flt_bound;

/* It starts as all zeros. */
typedef struct {
    flt_bound *at;
    size_t n;
} flt_bounds;

/* Whether the text of a check is meant as a bound. */
bool flt_is_bound(const char *text);
/* Adds the bound that the text states. An error has no file or line. */
flt_status flt_bounds_parse(flt_bounds *bounds, const char *text, flt_error *err);
flt_bounds flt_bounds_copy(const flt_bounds *bounds);
void flt_bounds_release(flt_bounds *bounds);

/* Adds an object with "figure", "value" and "bound" to the list `broken` for each figure that breaks a bound. A bound
 * that matches no figure, or one that it cannot be compared with, is refused. With `must_succeed`, the exit status
 * must be 0 unless a bound names it. */
flt_status flt_bounds_check(const flt_bounds *bounds, bool must_succeed, json_t *figures, json_t *broken,
                            flt_error *err);

#endif
