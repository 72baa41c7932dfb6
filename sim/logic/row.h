/* Rows: the values of one signal over a block of patterns. Each pattern has one bit position, its lane.
 *
 * A two-valued row is one plane. A three-valued row is two, "is 1" and then "is 0": an X is on neither, and inverting
 * swaps them. A plane is a whole number of cache lines, so any kernel can walk it with its own vectors.
 *
 * The functions here are for the edges of a simulation, such as scan loads; gates go through the kernels. */
#ifndef FLT_SIM_LOGIC_ROW_H
#define FLT_SIM_LOGIC_ROW_H

#include "base/bits.h"
#include "model/patterns.h"
#include <string.h>

/* The kernels have code of their own for planes of these two widths. */
enum { FLT_LINE_WORDS = 8, FLT_WIDE_WORDS = 32 };
enum { FLT_LINE_PATTERNS = 64 * FLT_LINE_WORDS };

typedef struct {
    size_t n_words; /* in a plane */
    bool ternary;
} flt_shape;

typedef enum { FLT_ZERO, FLT_ONE, FLT_X } flt_value;

static inline flt_value flt_value_invert(flt_value value) { return value == FLT_X ? FLT_X : (flt_value)(value ^ 1); }

static inline size_t flt_stride(flt_shape shape) { return shape.n_words << shape.ternary; }

/* The narrowest plane that holds so many patterns. */
static inline size_t flt_plane_words(size_t n_patterns) {
    return (FLT_MAX(flt_words_for(n_patterns), 1) + FLT_LINE_WORDS - 1) / FLT_LINE_WORDS * FLT_LINE_WORDS;
}

/* Aligned and not cleared, so rows that are never written cost no memory. The caller frees the result. */
uint64_t *flt_rows_new(size_t n_rows, flt_shape shape);

/* The same for large blocks that come and go with each die. Before glibc 2.38, aligned_alloc cannot fill the hole that
 * its own block has left, so the heap would grow by a block for each die. These go to flt_scratch_rows_free. */
uint64_t *flt_scratch_rows_new(size_t n_rows, flt_shape shape);
void flt_scratch_rows_free(uint64_t *rows);

static inline flt_rails flt_row_get(const uint64_t *row, size_t word, flt_shape shape) {
    return (flt_rails){row[word], shape.ternary ? row[shape.n_words + word] : ~row[word]};
}

static inline void flt_row_put(uint64_t *row, size_t word, flt_rails value, flt_shape shape) {
    row[word] = value.ones;
    if (shape.ternary) row[shape.n_words + word] = value.zeros;
}

static inline flt_value flt_row_value(const uint64_t *row, size_t pattern, flt_shape shape) {
    if (flt_bit(row, pattern)) return FLT_ONE;
    return !shape.ternary || flt_bit(row + shape.n_words, pattern) ? FLT_ZERO : FLT_X;
}

static inline flt_rails flt_rails_of(flt_value value) {
    return (flt_rails){flt_spread(value == FLT_ONE), flt_spread(value == FLT_ZERO)};
}

static inline flt_rails flt_rails_invert(flt_rails a, bool invert) { return invert ? (flt_rails){a.zeros, a.ones} : a; }
static inline flt_rails flt_rails_and(flt_rails a, flt_rails b) {
    return (flt_rails){a.ones & b.ones, a.zeros | b.zeros};
}
static inline flt_rails flt_rails_or(flt_rails a, flt_rails b) {
    return (flt_rails){a.ones | b.ones, a.zeros & b.zeros};
}

static inline flt_rails flt_rails_xor(flt_rails a, flt_rails b) {
    return (flt_rails){(a.ones & b.zeros) | (a.zeros & b.ones), (a.ones & b.ones) | (a.zeros & b.zeros)};
}

/* The lanes in which two values are not the same, X being a value like the others. */
static inline uint64_t flt_rails_differ(flt_rails a, flt_rails b) { return (a.ones ^ b.ones) | (a.zeros ^ b.zeros); }

/* `a` on the lanes of the mask, and `b` on the others. */
static inline flt_rails flt_rails_select(uint64_t mask, flt_rails a, flt_rails b) {
    return (flt_rails){(a.ones & mask) | (b.ones & ~mask), (a.zeros & mask) | (b.zeros & ~mask)};
}

/* Their value where both agree, and X elsewhere. */
static inline flt_rails flt_rails_either(flt_rails a, flt_rails b) {
    return (flt_rails){a.ones & b.ones, a.zeros & b.zeros};
}

/* In a two-valued row, X becomes 0. */
static inline void flt_row_fill(uint64_t *row, flt_value value, flt_shape shape) {
    for (size_t w = 0; w < shape.n_words; w++) flt_row_put(row, w, flt_rails_of(value), shape);
}

/* `to` may be `from`. */
static inline void flt_row_copy(uint64_t *to, const uint64_t *from, bool invert, flt_shape shape) {
    for (size_t w = 0; w < shape.n_words; w++)
        flt_row_put(to, w, flt_rails_invert(flt_row_get(from, w, shape), invert), shape);
}

/* XORs a row, or its inverse, into another. */
static inline void flt_row_xor(uint64_t *restrict to, const uint64_t *restrict from, bool invert, flt_shape shape) {
    for (size_t w = 0; !shape.ternary && w < shape.n_words; w++) to[w] ^= from[w] ^ flt_spread(invert);
    for (size_t w = 0; shape.ternary && w < shape.n_words; w++) {
        flt_rails bits = flt_rails_invert(flt_row_get(from, w, shape), invert);
        flt_row_put(to, w, flt_rails_xor(flt_row_get(to, w, shape), bits), shape);
    }
}

static inline bool flt_row_equal(const uint64_t *a, const uint64_t *b, flt_shape shape) {
    return memcmp(a, b, flt_stride(shape) * sizeof *a) == 0;
}

#endif
