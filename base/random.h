/* Random numbers as pure functions of a seed and a position, so that no result depends on the order of the draws.
 * The generator is SplitMix64 (Steele, Lea and Flood), whose n-th output needs none of those before it. */
#ifndef FLT_BASE_RANDOM_H
#define FLT_BASE_RANDOM_H

#include <stdint.h>

#define FLT_SPLITMIX_STEP UINT64_C(0x9e3779b97f4a7c15)

/* Turns states into outputs, in place. A macro, so that it serves vectors too. */
#define FLT_SPLITMIX_FINISH(z)                                                                                         \
    ((z) = ((z) ^ (z) >> 30) * UINT64_C(0xbf58476d1ce4e5b9), (z) = ((z) ^ (z) >> 27) * UINT64_C(0x94d049bb133111eb),   \
     (z) ^= (z) >> 31)

/* Output number `position`, from 0, of the generator whose state starts as `seed`. */
static inline uint64_t flt_splitmix(uint64_t seed, uint64_t position) {
    uint64_t z = seed + (position + 1) * FLT_SPLITMIX_STEP;
    FLT_SPLITMIX_FINISH(z);
    return z;
}

/* A draw that is independent of those for any other purpose or position. The result can seed further draws. */
static inline uint64_t flt_random(uint64_t seed, uint64_t purpose, uint64_t position) {
    return flt_splitmix(flt_splitmix(seed, purpose), position);
}

/* Scales a draw to [0, bound). */
static inline uint32_t flt_random_below(uint64_t draw, uint32_t bound) {
    return (uint32_t)((draw >> 32) * bound >> 32);
}

#endif
