/* Irreducibility, by Rabin's test, and periods, from the prime factors of 2^n - 1. Periods are 256-bit integers, kept
 * in the same words as polynomials. */
#include "base/gf2/gf2.h"

#include <string.h>

static const flt_gf2 one = {{1}};

/* ---- Integers ---- */

static bool is_below(flt_gf2 a, flt_gf2 b) {
    size_t w = FLT_GF2_WORDS - 1;
    while (w && a.word[w] == b.word[w]) w--;
    return a.word[w] < b.word[w];
}

static flt_gf2 subtract(flt_gf2 a, flt_gf2 b) {
    bool borrow = false;
    for (size_t w = 0; w < FLT_GF2_WORDS; w++) {
        uint64_t difference = a.word[w] - b.word[w] - borrow;
        borrow = a.word[w] < b.word[w] || (a.word[w] == b.word[w] && borrow);
        a.word[w] = difference;
    }
    return a;
}

/* a * factor + carry, for small factors and carries. */
static flt_gf2 scale(flt_gf2 a, uint64_t factor, uint64_t carry) {
    for (size_t w = 0; w < FLT_GF2_WORDS; w++) {
        uint64_t low = (a.word[w] & UINT32_MAX) * factor + carry, high = (a.word[w] >> 32) * factor + (low >> 32);
        a.word[w] = high << 32 | (low & UINT32_MAX);
        carry = high >> 32;
    }
    return a;
}

static flt_gf2 divide(flt_gf2 a, flt_gf2 divisor, flt_gf2 *rest) {
    flt_gf2 quotient = {0};
    *rest = (flt_gf2){0};
    for (size_t i = FLT_GF2_BITS; i-- > 0;) {
        *rest = scale(*rest, 2, flt_bit(a.word, i));
        if (is_below(*rest, divisor)) continue;
        *rest = subtract(*rest, divisor);
        flt_bit_set(quotient.word, i);
    }
    return quotient;
}

/* Reads a number and the blank after it. */
static flt_gf2 read_decimal(const char **at) {
    flt_gf2 number = {0};
    for (; **at && **at != ' '; ++*at) number = scale(number, 10, (uint64_t)(**at - '0'));
    *at += **at == ' ';
    return number;
}

const char *flt_gf2_format_decimal(flt_gf2 number, char text[FLT_GF2_DECIMAL_SIZE]) {
    size_t first = FLT_GF2_DECIMAL_SIZE - 1;
    text[first] = '\0';
    do {
        flt_gf2 digit;
        number = divide(number, (flt_gf2){{10}}, &digit);
        text[--first] = (char)('0' + digit.word[0]);
    } while (!flt_gf2_is_zero(number));
    return memmove(text, text + first, FLT_GF2_DECIMAL_SIZE - first);
}

/* ---- Polynomials ---- */

static flt_gf2 all_ones(const flt_gf2_poly *poly) { return flt_gf2_register_of(poly, 2).mask; }

/* If x^(2^n) = x, the polynomial is a product of distinct factors whose degrees divide n. It is irreducible if it
 * shares no factor with x^(2^d) - x for any proper divisor d of n, that is, if the product of those terms is
 * invertible. The order of every invertible residue divides 2^n - 1, so raising to that power tests this without a
 * gcd. */
bool flt_gf2_is_irreducible(const flt_gf2_poly *poly) {
    flt_gf2 x = flt_gf2_x(poly), power = x, product = one;
    for (uint32_t d = 1; d <= poly->degree; d++) {
        power = flt_gf2_multiply(poly, power, power);
        if (d < poly->degree && poly->degree % d == 0) product = flt_gf2_multiply(poly, product, flt_gf2_add(power, x));
    }
    return flt_gf2_equal(power, x) && flt_gf2_equal(flt_gf2_power(poly, product, all_ones(poly)), one);
}

/* Divides a multiple of the period by a prime, for as long as the quotient is still a multiple of the period. */
static flt_gf2 strip(const flt_gf2_poly *poly, flt_gf2 multiple, flt_gf2 prime) {
    for (;;) {
        flt_gf2 rest, part = divide(multiple, prime, &rest);
        if (!flt_gf2_is_zero(rest) || !flt_gf2_equal(flt_gf2_power(poly, flt_gf2_x(poly), part), one)) return multiple;
        multiple = part;
    }
}

flt_gf2 flt_gf2_period(const flt_gf2_poly *irreducible) {
    flt_gf2 period = all_ones(irreducible);
    for (uint32_t order = 2; order <= irreducible->degree; order++) {
        if (irreducible->degree % order) continue;
        for (const char *at = flt_gf2_primes_of_order(order); *at;)
            period = strip(irreducible, period, read_decimal(&at));
    }
    return period;
}
