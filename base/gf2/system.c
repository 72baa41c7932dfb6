#include "base/gf2/system.h"

#include "base/memory.h"

#include <string.h>

bool flt_gf2_system_init(flt_gf2_system *system, uint32_t n_unknowns) {
    size_t n_words = flt_gf2_form_words(n_unknowns), n_rows = (size_t)n_unknowns + 1;
    *system = (flt_gf2_system){.n_unknowns = n_unknowns,
                               .n_words = (uint32_t)n_words,
                               .rows = FLT_NEW(uint64_t, n_rows * n_words),
                               .parts = FLT_NEW(uint64_t, n_rows * n_words),
                               .lead = FLT_NEW(uint32_t, n_rows),
                               .row_of = FLT_NEW(uint32_t, n_rows)};
    return system->rows && system->parts && system->lead && system->row_of;
}

void flt_gf2_system_release(flt_gf2_system *system) {
    free(system->rows);
    free(system->parts);
    free(system->lead);
    free(system->row_of);
}

static uint64_t *row_at(const flt_gf2_system *system, size_t row) { return system->rows + row * system->n_words; }
static uint64_t *parts_at(const flt_gf2_system *system, size_t row) { return system->parts + row * system->n_words; }
static unsigned highest_bit(uint64_t nonzero) { return 63 - (unsigned)__builtin_clzll(nonzero); }

static void add_words(uint64_t *restrict sum, const uint64_t *restrict term, size_t n_words) {
    for (size_t w = 0; w < n_words; w++) sum[w] ^= term[w];
}

flt_gf2_verdict flt_gf2_system_try(flt_gf2_system *system, const uint64_t *form, bool value) {
    uint64_t *row = row_at(system, system->rank), *parts = parts_at(system, system->rank);
    memcpy(row, form, system->n_words * sizeof *row);
    memset(parts, 0, system->n_words * sizeof *parts);
    row[0] ^= value;
    for (size_t w = system->n_words; w-- > 0;)
        for (uint64_t top = row[w]; top;) { /* a copy, so that choosing the next row need not wait for memory */
            uint32_t lead = system->lead[system->rank] = (uint32_t)(64 * w + highest_bit(top));
            if (!system->row_of[lead]) return lead ? FLT_GF2_INDEPENDENT : FLT_GF2_CONTRADICTED;
            const uint64_t *other = row_at(system, system->row_of[lead] - 1);
            add_words(row, other, w);
            row[w] = top ^= other[w];
            flt_bit_set(parts, system->row_of[lead] - 1);
        }
    return FLT_GF2_IMPLIED;
}

flt_gf2_verdict flt_gf2_system_add(flt_gf2_system *system, const uint64_t *form, bool value) {
    flt_gf2_verdict verdict = flt_gf2_system_try(system, form, value);
    if (verdict != FLT_GF2_INDEPENDENT) return verdict;
    uint32_t row = system->rank++;
    system->row_of[system->lead[row]] = row + 1;
    return verdict;
}

void flt_gf2_system_undo(flt_gf2_system *system, uint32_t rank) {
    while (system->rank > rank) system->row_of[system->lead[--system->rank]] = 0;
}

/* A row is its own equation plus its parts. So, from the last row down, each row of the sum gives way to those. */
const uint64_t *flt_gf2_system_explain(flt_gf2_system *system) {
    uint64_t *sum = parts_at(system, system->rank);
    for (size_t w = flt_words_for(system->rank); w-- > 0;)
        for (uint64_t left = sum[w]; left;) {
            unsigned bit = highest_bit(left);
            add_words(sum, parts_at(system, 64 * w + bit), w + 1);
            left = sum[w] & ((UINT64_C(1) << bit) - 1);
        }
    return sum;
}

void flt_gf2_system_solve(const flt_gf2_system *system, uint64_t *values) {
    for (size_t lead = 1; lead <= system->n_unknowns; lead++) {
        if (!system->row_of[lead]) continue;
        const uint64_t *row = row_at(system, system->row_of[lead] - 1);
        uint64_t sum = flt_spread(row[0] & 1);
        values[lead - 1] = 0;
        for (size_t w = 0; w <= lead / 64; w++)
            for (uint64_t bits = row[w] & ~flt_prefix_word(1, w); bits; bits &= bits - 1)
                sum ^= values[64 * w + flt_lowest_bit(bits) - 1];
        values[lead - 1] = sum;
    }
}
