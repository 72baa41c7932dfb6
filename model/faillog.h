/* A fail log in memory: a bit plane over the patterns for each point that ever fails. */
#ifndef FLT_MODEL_FAILLOG_H
#define FLT_MODEL_FAILLOG_H

#include "model/program.h"

/* Some of the failing bits, laid out as `fails` and `flush_fails` are. Both are NULL until there is one. */
typedef struct {
    uint64_t **scan;
    uint64_t *flush;
} flt_log_subset;

struct flt_faillog {
    const flt_program *program;
    uint64_t **fails;      /* [n_points] planes of program->n_words; NULL where nothing fails */
    uint64_t *flush_fails; /* a plane over the rows of the flush test; see flush_rows.h */
    bool has_flush;
    uint32_t truncated; /* from this pattern on, bits that do not fail are unknown; FLT_NONE if the log is whole */
    flt_unused_bits unused;

    /* A failing bit was observed as the opposite of the expected value, unless it is in one of these subsets. */
    flt_log_subset unknown;  /* observed as X or Z */
    flt_log_subset undriven; /* the unknown bits that were Z */
};

static inline size_t flt_flush_words(const flt_faillog *log) {
    return flt_words_for(flt_flush_bit_count(log->program->scan));
}

/* One word of a point's plane in a subset. */
static inline uint64_t flt_subset_lanes(const flt_log_subset *subset, uint32_t point, size_t word) {
    return subset->scan && subset->scan[point] ? subset->scan[point][word] : 0;
}

/* The log of a die that passes, flush test included. */
flt_status flt_faillog_new(const flt_program *program, flt_faillog **log, flt_error *err);
/* The plane of a point, to set bits in; it is made on first use. NULL when memory runs out. */
uint64_t *flt_faillog_plane(flt_faillog *log, uint32_t point);
/* These note a failing bit that was observed as '0', '1', 'X' or 'Z'. False when memory runs out. */
bool flt_faillog_add(flt_faillog *log, uint32_t point, uint32_t pattern, char observed);
bool flt_faillog_add_flush(flt_faillog *log, uint32_t row, uint32_t cell, char observed);
/* Keeps the first `limit` failing bits of the scan patterns, by pattern and then by point, as a tester's buffer does.
 */
flt_status flt_faillog_truncate(flt_faillog *log, uint64_t limit, flt_error *err);

#endif
