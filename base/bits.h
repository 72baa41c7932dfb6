/* Bit planes: bit i of a plane is bit i % 64 of word i / 64. */
#ifndef FLT_BASE_BITS_H
#define FLT_BASE_BITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline size_t flt_words_for(size_t n_bits) { return (n_bits + 63) / 64; }

static inline bool flt_bit(const uint64_t *plane, size_t i) { return plane[i / 64] >> i % 64 & 1; }

static inline void flt_bit_set(uint64_t *plane, size_t i) { plane[i / 64] |= UINT64_C(1) << i % 64; }

static inline void flt_bit_clear(uint64_t *plane, size_t i) { plane[i / 64] &= ~(UINT64_C(1) << i % 64); }

/* All ones or all zeros. */
static inline uint64_t flt_spread(bool bit) { return -(uint64_t)bit; }

/* The given word of the plane whose first n_bits bits are set. */
static inline uint64_t flt_prefix_word(size_t n_bits, size_t word) {
    if (n_bits <= word * 64) return 0;
    return n_bits - word * 64 >= 64 ? ~UINT64_C(0) : (UINT64_C(1) << n_bits % 64) - 1;
}

static inline unsigned flt_lowest_bit(uint64_t nonzero) { return (unsigned)__builtin_ctzll(nonzero); }

static inline unsigned flt_popcount(uint64_t word) { return (unsigned)__builtin_popcountll(word); }

/* The first set bit at or after `from`, or 64 * n_words if there is none. */
static inline size_t flt_next_bit(const uint64_t *plane, size_t n_words, size_t from) {
    for (size_t w = from / 64; w < n_words; w++) {
        uint64_t word = plane[w] & ~flt_prefix_word(from, w);
        if (word) return w * 64 + flt_lowest_bit(word);
    }
    return n_words * 64;
}

#endif
