/* Finds the unsafe patterns of a set, and makes them safe. */
#ifndef FLT_ATPG_REPAIR_H
#define FLT_ATPG_REPAIR_H

#include "atpg/safety.h"

/* A copy of the stimuli, with a few bits changed in each unsafe pattern. Behind a decompressor such a pattern gets
 * a new stream, or is left out if none is found. NULL when memory runs out. */
flt_patterns *flt_safety_repair(const flt_safety *safety, const flt_patterns *patterns);

#endif
