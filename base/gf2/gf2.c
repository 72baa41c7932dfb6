#include "base/gf2/gf2.h"

flt_gf2_register flt_gf2_register_of(const flt_gf2_poly *poly, uint32_t type) {
    flt_gf2_register reg = {.width = poly->degree, .type = type};
    for (size_t w = 0; w < FLT_GF2_WORDS; w++) reg.mask.word[w] = flt_prefix_word(reg.width, w);
    if (type == 2) {
        reg.taps = poly->low;
        return reg;
    }
    for (uint32_t i = 0; i < reg.width; i++)
        if (flt_bit(poly->low.word, i)) flt_bit_set(reg.taps.word, reg.width - 1 - i);
    return reg;
}

flt_gf2_poly flt_gf2_reciprocal(const flt_gf2_poly *poly) {
    flt_gf2_poly mirror = {.degree = poly->degree, .low = {{1}}};
    for (uint32_t i = 1; i < poly->degree; i++)
        if (flt_bit(poly->low.word, i)) flt_bit_set(mirror.low.word, poly->degree - i);
    return mirror;
}

/* Applies f(step) to a state, by Horner's rule. */
static flt_gf2 apply(const flt_gf2_register *reg, flt_gf2 f, flt_gf2 state) {
    flt_gf2 sum = {0};
    for (uint32_t i = reg->width; i-- > 0;) {
        sum = flt_gf2_step(reg, sum);
        if (flt_bit(f.word, i)) sum = flt_gf2_add(sum, state);
    }
    return sum;
}

flt_gf2 flt_gf2_multiply(const flt_gf2_poly *modulus, flt_gf2 a, flt_gf2 b) {
    flt_gf2_register times_x = flt_gf2_register_of(modulus, 2);
    return apply(&times_x, a, b);
}

flt_gf2 flt_gf2_power(const flt_gf2_poly *modulus, flt_gf2 base, flt_gf2 exponent) {
    flt_gf2 power = {{1}};
    size_t n_bits = FLT_GF2_BITS;
    while (n_bits && !flt_bit(exponent.word, n_bits - 1)) n_bits--;
    while (n_bits--) {
        power = flt_gf2_multiply(modulus, power, power);
        if (flt_bit(exponent.word, n_bits)) power = flt_gf2_multiply(modulus, base, power);
    }
    return power;
}

/* A step is a root of its characteristic polynomial, so step^n is (x^n mod poly)(step). */
flt_gf2 flt_gf2_jump(const flt_gf2_poly *poly, uint32_t type, flt_gf2 state, uint64_t n_clocks) {
    flt_gf2_register reg = flt_gf2_register_of(poly, type);
    return apply(&reg, flt_gf2_power(poly, flt_gf2_x(poly), (flt_gf2){{n_clocks}}), state);
}
