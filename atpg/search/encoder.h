/* What a codec asks of a growing cube: that a stream can load its cells, and that its faults show at the compactor.
 *
 * Behind a linear decompressor each cell is a sum of the stream's bits, so each specified cell is an equation
 * (Koenemann, "LFSR-coded test patterns for scan designs", 1991). The masks are bits of the same stream, and are asked
 * for by equations too. */
#ifndef FLT_ATPG_SEARCH_ENCODER_H
#define FLT_ATPG_SEARCH_ENCODER_H

#include "atpg/search/encoding.h"
#include "base/gf2/system.h"
#include "sim/logic/row.h"

typedef struct {
    const flt_encoding *encoding; /* NULL without a codec */
    flt_gf2_system system;
    flt_lit *lits;     /* [n_unknowns] by equation: the literal of its column's source */
    uint64_t *scratch; /* [n_unknowns] */
    uint64_t *form;    /* scratch too */

    /* Ways to try for a fault that the compactor has hidden. */
    uint64_t avoidance_seed; /* if not 0, it draws half the cells, at which no path is to end */
    bool wants_masks;        /* even where no X is in the way, as hiding chains at random undoes aliasing */
    bool risks_x;            /* a path may end at a cell whose bit often meets an X that no mask hides */
} flt_encoder;

/* False when memory runs out. Releasing is safe after that, and on a zeroed struct. */
bool flt_encoder_init(flt_encoder *encoder, const flt_encoding *encoding);
void flt_encoder_release(flt_encoder *encoder);

/* Whether there are equations, as only a linear decompressor has them. */
static inline bool flt_encoder_solves(const flt_encoder *encoder) { return encoder->system.n_unknowns; }
/* How many more independent equations fit. */
static inline uint32_t flt_encoder_room(const flt_encoder *e) { return e->system.n_unknowns - e->system.rank; }

static inline uint32_t flt_bit_column(flt_lit bit) { return flt_lit_node(bit) - FLT_FIRST_SOURCE; }
static inline flt_value flt_bit_value(flt_lit bit) { return flt_lit_inverted(bit) ? FLT_ZERO : FLT_ONE; }
static inline flt_lit flt_column_bit(uint32_t column, bool value) { return 2 * flt_source(column) + !value; }

/* Makes a source's literal true. False if the equations contradict it. The inputs, and the constants, are in none. */
bool flt_encoder_add(flt_encoder *encoder, flt_lit bit);

/* Sets the masks that let the tester see a response, or else changes nothing. They must agree with `model`, a pattern
 * that may be NULL. */
bool flt_encoder_show(flt_encoder *encoder, uint32_t response, const uint8_t *model);

enum { FLT_SHOWING_LANES = 32 };

/* Draws 64 streams for a cube that fits, a word for each bit. The cube has a flt_value for each column. The first
 * FLT_SHOWING_LANES show as many chains as there is room for, and the others leave the free masks to chance. It starts
 * the equations afresh. */
void flt_encoder_draw(flt_encoder *encoder, const uint8_t *cube, uint64_t seed, uint64_t *stream);

#endif
