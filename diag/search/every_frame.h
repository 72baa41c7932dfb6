/* The search scores a defect that depends on other values in one time frame, while on a die it acts in all. So where a
 * capture has several, the likely rivals in the logic are injected, each as the one defect of a die. */
#ifndef FLT_DIAG_SEARCH_EVERY_FRAME_H
#define FLT_DIAG_SEARCH_EVERY_FRAME_H

#include "diag/search/beam.h"

/* Adds an optimum if one of them gives the log. */
void flt_try_in_every_frame(flt_beam *beam);

#endif
