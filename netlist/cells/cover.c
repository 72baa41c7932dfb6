/* A table that is no primitive becomes the sum of all its prime implicants, or the inverted sum of its complement's. A
 * smaller cover would do for 0 and 1, but only the full one is exact under X: whenever the known inputs settle the
 * output, they satisfy some prime or contradict every one.
 *
 * The primes of f come from those of its cofactors f0 and f1, for the two values of its last input. Those of f0 & f1 do
 * without that input. The other primes of each cofactor need it. So a simple function costs little, however wide it
 * is. */
#include "netlist/cells/cover.h"

#include "base/bits.h"

/* In wider tables, no product is marked as spare. */
enum { MAX_SPARING_INPUTS = 8 };

static bool find_primitive(const uint64_t *table, size_t n_inputs, flt_gate_kind *kind) {
    size_t n_rows = (size_t)1 << n_inputs, n_ones = 0, n_like_xor = 0;
    for (size_t row = 0; row < n_rows; row++) {
        n_ones += flt_bit(table, row);
        n_like_xor += flt_bit(table, row) == (flt_popcount(row) & 1);
    }
    bool first = flt_bit(table, 0), last = flt_bit(table, n_rows - 1);
    if (n_inputs == 0)
        *kind = first ? FLT_GATE_ONE : FLT_GATE_ZERO;
    else if (n_inputs == 1 && first != last)
        *kind = last ? FLT_GATE_BUF : FLT_GATE_NOT;
    else if (n_ones == 1 && first != last)
        *kind = last ? FLT_GATE_AND : FLT_GATE_NOR;
    else if (n_ones == n_rows - 1 && first != last)
        *kind = last ? FLT_GATE_OR : FLT_GATE_NAND;
    else if (n_like_xor == 0 || n_like_xor == n_rows)
        *kind = first ? FLT_GATE_XNOR : FLT_GATE_XOR;
    else
        return false;
    return true;
}

static uint64_t row_mask(unsigned n_inputs) {
    return n_inputs < 6 ? (UINT64_C(1) << (1U << n_inputs)) - 1 : UINT64_MAX;
}

static bool is_constant(const uint64_t *table, unsigned n_inputs, bool value) {
    for (size_t w = 0; w < flt_words_for((size_t)1 << n_inputs); w++)
        if ((table[w] ^ flt_spread(value)) & row_mask(n_inputs)) return false;
    return true;
}

/* Orders products by the last input in which they differ: 0, then 1, then don't-care. */
static bool comes_before(flt_product a, flt_product b) {
    unsigned differing = (unsigned)(a.ones ^ b.ones) | (unsigned)(a.zeros ^ b.zeros);
    if (!differing) return false;
    unsigned last = 1U << (31 - __builtin_clz(differing));
    return a.zeros & last || !((b.ones | b.zeros) & last);
}

/* Moves the primes of one cofactor down to `to` and adds `literal` to each, leaving out those that also appear from
 * `shared` on. Both lists are sorted alike. Returns the new end. */
static size_t keep_own(flt_products *primes, size_t to, size_t first, size_t end, size_t shared, flt_product literal) {
    for (size_t i = first; i < end; i++) {
        flt_product p = primes->at[i];
        while (shared < primes->n && comes_before(primes->at[shared], p)) shared++;
        if (shared == primes->n || comes_before(p, primes->at[shared]))
            primes->at[to++] = (flt_product){.ones = p.ones | literal.ones, .zeros = p.zeros | literal.zeros};
    }
    return to;
}

/* Appends the primes of a table, in the order of comes_before. `scratch` has room for a table of each smaller width. */
// NOLINTNEXTLINE(misc-no-recursion): once for each input
static bool add_primes(flt_products *primes, const uint64_t *table, unsigned n_inputs, uint64_t *scratch) {
    if (is_constant(table, n_inputs, false)) return true;
    if (!n_inputs || is_constant(table, n_inputs, true)) return FLT_PUSH(*primes, (flt_product){0});
    unsigned last = n_inputs - 1;
    size_t n_words = flt_words_for((size_t)1 << last), starts[3];
    uint64_t upper_bits = last < 6 ? table[0] >> (1U << last) : 0, *both = scratch;
    const uint64_t *halves[] = {table, last < 6 ? &upper_bits : table + n_words};
    for (size_t w = 0; w < n_words; w++) both[w] = halves[0][w] & halves[1][w];
    for (unsigned value = 0; value < 2; value++) {
        uint64_t own_rows = 0;
        for (size_t w = 0; w < n_words; w++) own_rows |= halves[value][w] & ~both[w] & row_mask(last);
        starts[value] = primes->n;
        if (own_rows && !add_primes(primes, halves[value], last, scratch + n_words)) return false;
    }
    starts[2] = primes->n;
    if (!add_primes(primes, both, last, scratch + n_words)) return false;

    uint16_t bit = (uint16_t)(1U << last);
    size_t end = keep_own(primes, starts[0], starts[0], starts[1], starts[2], (flt_product){.zeros = bit});
    end = keep_own(primes, end, starts[1], starts[2], starts[2], (flt_product){.ones = bit});
    for (size_t i = starts[2]; i < primes->n; i++) primes->at[end++] = primes->at[i];
    primes->n = end;
    return true;
}

static size_t cost_of(const flt_products *primes) {
    size_t cost = primes->n;
    for (size_t i = 0; i < primes->n; i++) cost += flt_popcount(primes->at[i].ones | primes->at[i].zeros);
    return cost;
}

static bool covers(flt_product product, unsigned row) { return !(product.ones & ~row) && !(product.zeros & row); }

static bool others_cover(const flt_cover *cover, size_t index) {
    const flt_product *all = cover->products.at;
    for (unsigned row = 0; row < 1U << cover->n_inputs; row++) {
        bool is_left = covers(all[index], row);
        for (size_t i = 0; is_left && i < cover->products.n; i++)
            is_left = i == index || all[i].is_spare || !covers(all[i], row);
        if (is_left) return false;
    }
    return true;
}

static bool take_primes(flt_cover *cover, const uint64_t *table) {
    size_t n_words = flt_words_for((size_t)1 << cover->n_inputs);
    uint64_t *inverse = FLT_NEW(uint64_t, 2 * n_words + 6); /* the six narrowest tables take a word each */
    if (!inverse) return false;
    uint64_t *scratch = inverse + n_words;
    for (size_t w = 0; w < n_words; w++) inverse[w] = ~table[w];
    flt_products primes[2] = {0}; /* of the complement, and of the function */
    bool ok = add_primes(&primes[0], inverse, cover->n_inputs, scratch) &&
              add_primes(&primes[1], table, cover->n_inputs, scratch);
    bool value = cost_of(&primes[1]) <= cost_of(&primes[0]);
    cover->kind = value ? FLT_GATE_OR : FLT_GATE_NOR;
    cover->products = primes[value];
    free(primes[!value].at);
    free(inverse);
    for (size_t i = 0; ok && cover->n_inputs <= MAX_SPARING_INPUTS && i < cover->products.n; i++)
        cover->products.at[i].is_spare = others_cover(cover, i);
    return ok;
}

bool flt_cover_init(flt_cover *cover, const uint64_t *table, uint32_t n_inputs) {
    *cover = (flt_cover){.n_inputs = n_inputs};
    if (find_primitive(table, n_inputs, &cover->kind)) return true;
    cover->kind = flt_bit(table, 0) ? FLT_GATE_ONE : FLT_GATE_ZERO;
    return is_constant(table, n_inputs, flt_bit(table, 0)) || take_primes(cover, table);
}
