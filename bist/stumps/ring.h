/* Arithmetic modulo a polynomial of degree up to 64, in one word. A type 2 LFSR multiplies its state by x. */
#ifndef FLT_BIST_STUMPS_RING_H
#define FLT_BIST_STUMPS_RING_H

#include "base/bits.h"

#include <assert.h>

typedef struct {
    uint32_t width; /* the degree */
    uint64_t taps;  /* the lower terms, among which is 1 */
} flt_ring;

static inline bool flt_parity(uint64_t state) { return __builtin_parityll(state); }

static inline uint64_t flt_ring_mask(flt_ring ring) { return flt_prefix_word(ring.width, 0); }

/* One clock. A MISR then adds its inputs. */
static inline uint64_t flt_ring_step(flt_ring ring, uint64_t a) {
    assert(ring.width > 0);
    return (a << 1 & flt_ring_mask(ring)) ^ (ring.taps & flt_spread(a >> (ring.width - 1)));
}

static inline uint64_t flt_ring_multiply(flt_ring ring, uint64_t a, uint64_t b) {
    uint64_t product = 0;
    for (; b; b >>= 1, a = flt_ring_step(ring, a)) product ^= a & flt_spread(b & 1);
    return product;
}

static inline uint64_t flt_ring_power(flt_ring ring, uint64_t base, uint64_t exponent) {
    uint64_t power = 1;
    for (; exponent; exponent >>= 1, base = flt_ring_multiply(ring, base, base))
        if (exponent & 1) power = flt_ring_multiply(ring, power, base);
    return power;
}

/* The state n_clocks later. */
static inline uint64_t flt_ring_advance(flt_ring ring, uint64_t a, uint64_t n_clocks) {
    return flt_ring_multiply(ring, a, flt_ring_power(ring, flt_ring_step(ring, 1), n_clocks));
}

/* The state n_clocks earlier. */
static inline uint64_t flt_ring_rewind(flt_ring ring, uint64_t a, uint64_t n_clocks) {
    uint64_t inverse_of_x = ring.taps >> 1 | UINT64_C(1) << (ring.width - 1);
    return flt_ring_multiply(ring, a, flt_ring_power(ring, inverse_of_x, n_clocks));
}

#endif
