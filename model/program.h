/* The test program: every bit that the tester compares, and the value that it expects there.
 *
 * A point is a place that is compared once a pattern: a primary output, or one cell position of a channel. Points are
 * numbered in the order of a fail log: outputs, then channel by channel from cell 0. Repeated OUTPUT lines share one.
 */
#ifndef FLT_MODEL_PROGRAM_H
#define FLT_MODEL_PROGRAM_H

#include "model/compactor.h"
#include "model/flush_rows.h"
#include "model/patterns.h"
#include <faultline/faillog.h>

struct flt_program {
    const flt_netlist *netlist;
    const flt_scan *scan;
    const flt_patterns *patterns; /* for their chain test; may be NULL */
    uint32_t n_patterns;
    size_t n_words; /* in a plane over the patterns; it may have whole words of padding */

    uint32_t n_points, n_output_points;
    uint32_t *channel_at;    /* [n_channels + 1]; cell c of channel m is point channel_at[m] + c */
    uint32_t *output_point;  /* [n_outputs] */
    uint32_t *first_output;  /* [n_output_points] the first output column at a point */
    uint32_t *next_output;   /* [n_outputs] the next column at the same point, or FLT_NONE */
    uint32_t *point_channel; /* [n_points] FLT_NONE for an output */
    flt_names output_names;  /* numbered as the output points */
    flt_compactor compactor; /* its outputs are the points; those of primary outputs have no inputs */

    uint64_t *expected; /* [n_points][n_words]; `compared` follows in the same allocation */
    uint64_t *compared; /* [n_points][n_words] clear for X, on a masked output, and past the last pattern */
};

/* Numbers the points. Both planes start clear, for the simulator to fill. */
flt_status flt_program_new(const flt_scan *scan, uint32_t n_patterns, size_t n_words, flt_program **program,
                           flt_error *err);
void flt_program_free(flt_program *program);

/* The point of a cell on the first channel of its chain. */
static inline uint32_t flt_program_point(const flt_program *program, uint32_t chain, uint32_t cell) {
    return program->channel_at[flt_chain_channel(program->scan, chain)] + cell;
}

static inline uint32_t flt_channel_length(const flt_program *program, uint32_t channel) {
    return program->channel_at[channel + 1] - program->channel_at[channel];
}

/* The bit that the flush test shifts in for a cell. */
static inline bool flt_flush_bit(const flt_program *program, uint32_t chain, uint32_t cell) {
    return flt_patterns_flush_bit(program->patterns, program->scan, chain, cell);
}

/* What a good die shows in a row of the flush test. `patterns` may be NULL. */
bool flt_flush_row_expected(const flt_patterns *patterns, const flt_scan *scan, uint32_t row, uint32_t cell);

static inline bool flt_flush_expected(const flt_program *program, uint32_t row, uint32_t cell) {
    return flt_flush_row_expected(program->patterns, program->scan, row, cell);
}

/* Whether the unload of a pattern is the flush test. With a compactor it is not, as a flush masks the other chains. */
static inline bool flt_program_flushes_in(const flt_program *program, uint32_t pattern) {
    const flt_patterns *patterns = program->patterns;
    return patterns && patterns->chain_test && patterns->chain_test_number == pattern && !program->scan->compacted;
}

#endif
