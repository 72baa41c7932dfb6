/* Traces an X that reaches the MISR back to the net that makes it. */
#ifndef FLT_BIST_STUMPS_X_SOURCE_H
#define FLT_BIST_STUMPS_X_SOURCE_H

#include "sim/tester/die.h"
#include <faultline/stumps.h>

/* Finds the source of the X that the unknown's column has captured on a lane. It has none if it has captured no X. */
void flt_stumps_x_source(const flt_die *die, size_t lane, flt_stumps_unknown *unknown);

#endif
