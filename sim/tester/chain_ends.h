/* The bits that pass through a chain just before and after those of its cells. Only a decompressor makes them known.
 *
 * The *lead* is what a load shifts in before the bit of cell 0; a slow path mixes it into that bit. The *trail* is what
 * follows an unload: the first bits of the next load. A short chain overruns into it, and a fast path shows it early.
 * The flushes come first and in order, and after the last pattern the input channels stay at 0. */
#ifndef FLT_SIM_TESTER_CHAIN_ENDS_H
#define FLT_SIM_TESTER_CHAIN_ENDS_H

#include "model/streams.h"

/* Each timing defect on a chain looks one bit further. So many on one chain are followed beyond its ends. */
enum { FLT_END_REACH = 4 };

/* Both are 0 without a decompressor. */
uint32_t flt_chain_lead_length(const flt_scan *scan, uint32_t chain);
uint32_t flt_chain_trail_length(const flt_scan *scan, uint32_t chain);

/* A chain's end bits are its lead and then its trail, in the order of time and the polarity of scan-in. */
typedef struct {
    uint32_t *at;     /* [n_chains + 1] where those of each chain start; NULL without a decompressor */
    uint32_t *n_lead; /* [n_chains] */
    size_t n_words;   /* of a plane */
    uint64_t *planes; /* for each bit, a plane over the patterns */
    bool *in_flush;   /* and its value in the flush that shows the chain */
} flt_chain_ends;

/* False when memory runs out. Releasing is safe after that, and on a zeroed struct. */
bool flt_chain_ends_init(flt_chain_ends *ends, const flt_scan *scan, const flt_patterns *patterns);
void flt_chain_ends_release(flt_chain_ends *ends);

static inline uint32_t flt_ends_lead(const flt_chain_ends *ends, uint32_t chain) {
    return ends->at ? ends->n_lead[chain] : 0;
}

static inline uint32_t flt_ends_trail(const flt_chain_ends *ends, uint32_t chain) {
    return ends->at ? ends->at[chain + 1] - ends->at[chain] - ends->n_lead[chain] : 0;
}

/* Any word of one of a chain's end bits. */
static inline uint64_t flt_ends_word(const flt_chain_ends *ends, uint32_t chain, uint32_t index, size_t word) {
    return word < ends->n_words ? ends->planes[(ends->at[chain] + index) * ends->n_words + word] : 0;
}

/* These run the decompressor of some patterns, and fill a word for each of its vertices. The first takes a word of the
 * patterns, with streams of 0 past the last. */
void flt_decompress_word(const flt_patterns *patterns, size_t word, uint64_t *values);
/* This gives all lanes one load: a flush, or the first pattern for the number after the last flush. */
void flt_decompress_flush(const flt_patterns *patterns, uint32_t number, uint64_t *values);

#endif
