/* Finds streams that give some vertices of a decompressor the values that are asked of them.
 *
 * A vertex is *linear* if it is a bit of the stream, or a sum of such bits. A value for it is then an equation. */
#ifndef FLT_ATPG_DISTINGUISH_STREAM_SOLVER_H
#define FLT_ATPG_DISTINGUISH_STREAM_SOLVER_H

#include "base/gf2/system.h"
#include "model/scan.h"

/* A cube has a flt_value for each stimulus column. Behind a decompressor those of the scan cells are X, and one for
 * each vertex follows them, which is X unless the vertex is linear. */
static inline uint32_t flt_cube_width(const flt_scan *scan) {
    return scan->netlist->n_stimuli + (scan->codec ? scan->codec->logic.n_vertices : 0);
}

typedef struct {
    const flt_xag *logic;
    flt_gf2_system system; /* its unknowns are the bits of the stream */
    bool *is_odd;          /* [n_vertices] scratch, all false between calls */
} flt_stream_solver;

/* False when memory runs out. Releasing is safe after that, and on a zeroed struct. */
bool flt_stream_solver_init(flt_stream_solver *solver, const flt_codec *codec);
void flt_stream_solver_release(flt_stream_solver *solver);

/* Writes a linear vertex as a form of the system. */
void flt_stream_solver_form(flt_stream_solver *solver, uint32_t vertex, uint64_t *form);

#endif
