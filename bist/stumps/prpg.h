/* The PRPG and its phase shifter, run for many patterns at once: each stage is a plane, with a lane for a pattern. */
#ifndef FLT_BIST_STUMPS_PRPG_H
#define FLT_BIST_STUMPS_PRPG_H

#include "bist/stumps/stumps.h"
#include "sim/logic/row.h"

typedef struct {
    flt_ring ring;
    uint32_t turn; /* stage i is planes[(turn + i) % FLT_MAX_STUMPS_WIDTH], so that a clock moves no data */
    uint64_t planes[FLT_MAX_STUMPS_WIDTH][FLT_LINE_WORDS];
} flt_prpg;

/* Chooses the phase shifter and sets up the patterns, once the chains are laid out. False when memory runs out. */
bool flt_prpg_connect(flt_stumps *stumps);

/* Starts the loads of the FLT_LINE_WORDS words of patterns from `first_word` on. */
void flt_prpg_start(flt_prpg *prpg, const flt_stumps *stumps, size_t first_word);
void flt_prpg_clock(flt_prpg *prpg);
/* The XOR of some stages, into a plane of FLT_LINE_WORDS. */
void flt_prpg_tap(const flt_prpg *prpg, uint64_t taps, bool invert, uint64_t *plane);

#endif
