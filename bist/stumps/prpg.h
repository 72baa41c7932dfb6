/* The PRPG and its phase shifter, run for many patterns at once: each stage is a plane, with a lane for a pattern. */
#ifndef FLT_BIST_STUMPS_PRPG_H
#define FLT_BIST_STUMPS_PRPG_H

#include "bist/stumps/stumps.h"

/* Chooses the phase shifter and sets up the patterns, once the chains are laid out. False when memory runs out. */
bool flt_prpg_connect(flt_stumps *stumps);

#endif
