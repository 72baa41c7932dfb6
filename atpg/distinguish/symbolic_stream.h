/* A decompressor in terms of a formula.
 *
 * A ring generator would give the solver long sums, at which it is bad. So each linear vertex that is read becomes a
 * free variable instead, and only the other gates are built. That allows more loads than the decompressor can deliver,
 * so a proof holds all the more. A solution is checked by elimination. If no stream gives it, that shows some vertices
 * whose sum is a constant, and the question is asked again with this *relation*. */
#ifndef FLT_ATPG_DISTINGUISH_SYMBOLIC_STREAM_H
#define FLT_ATPG_DISTINGUISH_SYMBOLIC_STREAM_H

#include "atpg/distinguish/signals.h"
#include "atpg/distinguish/stream_solver.h"

/* The pattern's own load, or the next, which follows its unload and of which nothing is known. */
typedef enum { FLT_OWN_LOAD, FLT_NEXT_LOAD } flt_load_turn;

typedef struct {
    flt_signals *signals;
    flt_stream_solver solver;
    bool *is_linear;    /* [n_vertices] */
    flt_term *terms[2]; /* [n_vertices] by turn; FLT_NONE until it is read */
    FLT_VEC(uint32_t) stack;
    FLT_VEC(flt_xag_term) relations; /* the terms of each sum to 0, and end in FLT_XAG_ZERO */
    flt_xag_term *equations;         /* [n_unknowns] the term that each makes true */
    uint64_t *form;
} flt_symbolic_stream;

/* False when memory runs out. Releasing is safe after that, and on a zeroed struct. */
bool flt_symbolic_stream_init(flt_symbolic_stream *stream, const flt_codec *codec, flt_signals *signals);
void flt_symbolic_stream_release(flt_symbolic_stream *stream);

/* Forgets all terms for a new formula, and requires the relations in it. */
void flt_symbolic_stream_begin(flt_symbolic_stream *stream);
flt_term flt_symbolic_stream_term(flt_symbolic_stream *stream, flt_load_turn turn, flt_xag_term term);

/* These follow flt_signals_justify. The first gives the value that a vertex must have, or FLT_X. */
flt_value flt_symbolic_stream_needed(const flt_symbolic_stream *stream, uint32_t vertex);
/* Whether some stream gives all those values. It notes the relations between them. */
bool flt_symbolic_stream_delivers(flt_symbolic_stream *stream);

#endif
