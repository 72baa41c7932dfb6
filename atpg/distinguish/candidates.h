/* A block of candidate patterns, made of cubes that are merged and filled in many ways. */
#ifndef FLT_ATPG_DISTINGUISH_CANDIDATES_H
#define FLT_ATPG_DISTINGUISH_CANDIDATES_H

#include "atpg/distinguish/stream_solver.h"
#include "sim/logic/row.h"
#include <faultline/atpg.h>

enum { FLT_N_CANDIDATES = 64 * FLT_LINE_WORDS };

/* The specified bits of a cube, each as twice its column plus its value. It ends with free(cube.at). */
typedef FLT_VEC(uint32_t) flt_sparse_cube;

/* Takes the bits from a flt_value for each column, or none from NULL. False when memory runs out. */
bool flt_sparse_cube_set(flt_sparse_cube *sparse, const uint8_t *cube, uint32_t n_columns);

/* The cubes take turns to begin a candidate, so none is crowded out. There must be one, and the fill cannot be X.
 * Behind a decompressor, the cubes are as flt_cube_width describes them. NULL when memory runs out. */
flt_patterns *flt_candidates_new(const flt_scan *scan, const flt_sparse_cube *cubes, uint32_t n_cubes, flt_fill fill,
                                 uint64_t seed);

#endif
