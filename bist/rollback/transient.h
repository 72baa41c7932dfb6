/* When and where transients strike. */
#ifndef FLT_BIST_ROLLBACK_TRANSIENT_H
#define FLT_BIST_ROLLBACK_TRANSIENT_H

#include "bist/rollback/trial_runner.h"

/* What becomes of a flip of a cell. Phase 0 is just before the pattern's capture, and phase t just before shift t - 1
 * of its unload. False if the bit is one that nothing uses. */
bool flt_cell_flip(const flt_stumps *stumps, uint32_t chain, uint32_t cell, uint32_t pattern, uint32_t phase,
                   flt_flip *flip);

/* The number of transients in a run, from a Poisson process. */
uint32_t flt_draw_count(flt_trial *trial);

/* A transient at any time in a run of a session. It may spoil the first load of the next. False if it flips nothing. */
bool flt_draw_flip(flt_trial *trial, uint32_t session, flt_flip *flip);

typedef struct {
    flt_flip flip;
    uint64_t error;   /* in the MISR, once its pattern is unloaded */
    uint32_t n_drawn; /* this one included */
} flt_hit;

/* Draws until a transient leaves the MISR wrong within the session. The chip then holds its inputs. Fails as a trial
 * does. */
flt_status flt_draw_hit(flt_trial *trial, uint32_t session, flt_hit *hit);

#endif
