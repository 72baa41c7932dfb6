/* Whether the bits that a set of patterns does not expect are masked on purpose. */
#ifndef FLT_MODEL_MASKS_H
#define FLT_MODEL_MASKS_H

#include "model/patterns.h"

/* Such a bit may be unsafe to compare on a good chip, so it must stay masked. But a program that expects nothing at all
 * is a list of stimuli, whose responses are yet to be filled in. `patterns` may be NULL. */
static inline bool flt_masks_are_meant(const flt_patterns *patterns) {
    if (!patterns || !patterns->has_masks) return false;
    for (size_t i = 0; i < patterns->responses.n; i++)
        if (patterns->responses.at[i].ones | patterns->responses.at[i].zeros) return true;
    for (size_t i = 0; i < patterns->unloads.n; i++)
        if (patterns->unloads.at[i].ones | patterns->unloads.at[i].zeros) return true;
    return false;
}

/* Turns the bits of a simulated response into X where the patterns expect nothing, and returns whether one was known.
 * If they are bound to a compactor, `unload` gets its bits, masked likewise. */
bool flt_masks_apply(const flt_patterns *patterns, uint32_t pattern, char *response, char *unload);

#endif
