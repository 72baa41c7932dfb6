/* The bits of the flush test, in rows. A row is what one channel unloads in one flush.
 *
 * Mostly a row shows one chain alone, and has that chain's number. A codec without masks has a single flush, which
 * shows all chains at once, and a row for each channel. Behind any codec a row is as long as its channel, since a short
 * chain overruns. */
#ifndef FLT_MODEL_FLUSH_ROWS_H
#define FLT_MODEL_FLUSH_ROWS_H

#include "base/lower_bound.h"
#include "model/scan.h"

/* Cell c of row r is bit scan->flush_at[r] + c of all rows. */
static inline uint32_t flt_flush_bit_count(const flt_scan *scan) { return scan->flush_at[scan->n_flush_rows]; }

static inline uint32_t flt_flush_row_length(const flt_scan *scan, uint32_t row) {
    return scan->flush_at[row + 1] - scan->flush_at[row];
}

static inline uint32_t flt_flush_row_channel(const flt_scan *scan, uint32_t row) {
    return scan->flush.shows_all ? row : flt_chain_channel(scan, row);
}

/* The number of its flush. */
static inline uint32_t flt_flush_row_number(const flt_scan *scan, uint32_t row) {
    return scan->flush.shows_all ? 0 : flt_chain_flush(scan, row);
}

/* The rows of a channel, by the number of the flush. */
static inline uint32_t flt_channel_flush_count(const flt_scan *scan, uint32_t channel) {
    return scan->flush.shows_all ? 1 : flt_channel_chain_count(scan, channel);
}

static inline uint32_t flt_channel_flush_row(const flt_scan *scan, uint32_t channel, uint32_t number) {
    return scan->flush.shows_all ? channel : flt_channel_chain(scan, channel, number);
}

/* The rows that show a chain. */
static inline uint32_t flt_chain_flush_row_count(const flt_scan *scan, uint32_t chain) {
    return scan->flush.shows_all ? flt_chain_channel_count(scan, chain) : 1;
}

static inline uint32_t flt_chain_flush_row(const flt_scan *scan, uint32_t chain, uint32_t index) {
    return scan->flush.shows_all ? flt_chain_channels(scan, chain)[index] : chain;
}

/* The chains that a row shows. */
static inline uint32_t flt_flush_row_chain_count(const flt_scan *scan, uint32_t row) {
    return scan->flush.shows_all ? flt_channel_chain_count(scan, row) : 1;
}

static inline uint32_t flt_flush_row_chain(const flt_scan *scan, uint32_t row, uint32_t index) {
    return scan->flush.shows_all ? flt_channel_chain(scan, row, index) : row;
}

static inline bool flt_flush_row_shows(const flt_scan *scan, uint32_t row, uint32_t chain) {
    return scan->flush.shows_all ? flt_chain_enters(scan, chain, row) : row == chain;
}

static inline uint32_t flt_flush_row_of_bit(const flt_scan *scan, size_t bit) {
    return (uint32_t)flt_lower_bound(scan->flush_at, scan->n_flush_rows, sizeof *scan->flush_at, 0, bit + 1) - 1;
}

#endif
