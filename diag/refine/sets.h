/* From dies that have been told apart, back to their suspects. */
#ifndef FLT_DIAG_REFINE_SETS_H
#define FLT_DIAG_REFINE_SETS_H

#include "diag/refine/rivals.h"
#include <faultline/refine.h>

typedef FLT_VEC(flt_suspect_set) flt_suspect_sets;

/* The names go into the arena. False when memory runs out. */
bool flt_list_suspect_sets(const flt_rival_dies *rivals, flt_arena *arena, flt_suspect_sets *sets);

#endif
