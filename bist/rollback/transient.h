/* When and where transients strike. */
#ifndef FLT_BIST_ROLLBACK_TRANSIENT_H
#define FLT_BIST_ROLLBACK_TRANSIENT_H

#include "bist/rollback/trial_runner.h"

/* The effect of flipping a scan cell. Phase 0 is just before the pattern's capture, and phase t just before shift t - 1
 * of its unload. False if the bit is one that nothing uses. */
bool flt_cell_flip(const flt_stumps *stumps, uint32_t chain, uint32_t cell, uint32_t pattern, uint32_t phase,
                   flt_transient *flip);

/* The number of transients in a run, from a Poisson process. */
uint32_t flt_draw_count(flt_trial *trial);

/* A transient at any time in a run of a session. It may corrupt the first load of the next. False if it flips
 * nothing. */
bool flt_draw_flip(flt_trial *trial, uint32_t session, flt_transient *flip);

typedef struct {
    flt_transient flip;
    uint64_t error;   /* in the MISR, once its pattern is unloaded */
    uint32_t n_drawn; /* this one included */
} flt_hit;

/* Draws transients until one leaves the MISR wrong within the session. The die's `inputs` then hold its errors. Fails
 * with FLT_ERR_INPUT if none reaches the MISR. */
flt_status flt_draw_hit(flt_trial *trial, uint32_t session, flt_hit *hit);

#endif
