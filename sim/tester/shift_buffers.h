/* The chains in the middle of a shift, for simulating it cycle by cycle.
 *
 * Each chain has a shift buffer of rows in the polarity of scan-in, and a lane for each shift. On cycle t, cell c holds
 * row c + t: nothing moves, and a defect at cell k rewrites row k + t as it leaves. A shift takes T cycles: as many as
 * the longest chain has cells, or as a decompressor needs. So rows 0 to L - 1 are unloaded and rows T to T + L - 1
 * loaded. The rows between them are filler, or what the decompressor gives first. */
#ifndef FLT_SIM_TESTER_SHIFT_BUFFERS_H
#define FLT_SIM_TESTER_SHIFT_BUFFERS_H

#include "sim/tester/tester.h"

typedef struct {
    const flt_tester *tester;
    flt_shape shape;
    const uint64_t *good; /* a row for each node, in that shape */
    size_t n_rows;        /* of each chain: enough for two shifts in a row */
    uint64_t *rows;
    uint32_t n_cycles; /* T */
    size_t first_word; /* of the block whose streams a decompressor gets; past the last pattern they are 0 */
} flt_shift_buffers;

/* Free buffers->rows after either call. The first is for one block, and leaves `good` for the caller to set. The second
 * is for all patterns. */
bool flt_shift_buffers_init_block(flt_shift_buffers *buffers, const flt_tester *tester, flt_shape shape);
bool flt_shift_buffers_init(flt_shift_buffers *buffers, const flt_tester *tester, flt_shape shape);

static inline uint64_t *flt_shift_buffer_row(const flt_shift_buffers *buffers, uint32_t chain, size_t index) {
    return buffers->rows + (chain * buffers->n_rows + index) * flt_stride(buffers->shape);
}

/* Queues each pattern's load in the buffers, behind any filler of zeros. The rows to unload are left as they are. */
void flt_shift_buffers_feed_patterns(flt_shift_buffers *buffers);
/* Queues the flush stream for chains whose flip-flops hold 0, with enough filler to shift it out again. There
 * must be no decompressor. */
void flt_shift_buffers_feed_flush(flt_shift_buffers *buffers);

/* The same as flt_shift_buffers_feed_patterns, with one load of flt_decompress_flush in every lane. */
void flt_shift_buffers_feed_codec_flush(flt_shift_buffers *buffers, uint32_t number);

/* A stimulus on a cycle. Inputs, and flip-flops outside the chains, are as in the pattern being loaded. */
void flt_shift_buffers_read(const flt_shift_buffers *buffers, uint32_t column, size_t cycle, uint64_t *row);

/* Moves each pattern's bit to the lane of the shift that unloads it, the next one. The first lane becomes `first`, and
 * those past the last pattern 0. `to` may be `from`. */
void flt_row_delay(const uint64_t *from, flt_value first, uint32_t n_patterns, uint64_t *to, flt_shape shape);

#endif
