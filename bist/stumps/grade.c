/* Fault coverage of the self-test, and the faults that alias.
 *
 * The MISR is linear, so a fault aliases if its errors alone sum to 0: s = the sum of x^(exponent - n_shifts * pattern)
 * over its failing bits, which is the change of the signature up to an invertible factor. And s is 0 exactly when the
 * top coefficients of s, xs, ..., x^(width - 1) s are. Each of those is a parity check. One simulation pass makes eight
 * checks, and leaves about one fault in 256 to the next. */
#include "bist/stumps/stumps.h"
#include "model/faults.h"
#include "sim/fault/observation.h"
#include "sim/fault/parity.h"
#include "sim/logic/good.h"

#include <string.h>

/* Bit p of plane e is the top coefficient of x^(first_check + e - n_shifts * p). */
typedef struct {
    flt_ring misr;
    size_t n_planes;
    uint32_t first_check;
    uint64_t word_leap;                            /* what 64 patterns multiply by */
    uint64_t first_word[2 * FLT_MAX_STUMPS_WIDTH]; /* of the planes of the first pass */
} sequence;

static sequence sequence_of(const flt_stumps *s) {
    sequence q = {.misr = s->misr, .n_planes = flt_stumps_exponent_limit(s) + FLT_N_CHECKS, .word_leap = 1};
    uint64_t leap = flt_ring_rewind(q.misr, 1, s->n_shifts);
    for (unsigned p = 0; p < 64; p++, q.word_leap = flt_ring_multiply(q.misr, q.word_leap, leap)) {
        uint64_t power = q.word_leap;
        for (size_t e = 0; e < FLT_COUNT(q.first_word); e++, power = flt_ring_step(q.misr, power))
            q.first_word[e] |= power >> (q.misr.width - 1) << p;
    }
    return q;
}

static void fill(const void *context, size_t first_word, size_t n_words, uint64_t *planes) {
    const sequence *q = context;
    flt_ring misr = q->misr;
    memset(planes, 0, q->n_planes * n_words * sizeof *planes);
    uint64_t factor = flt_ring_advance(misr, flt_ring_power(misr, q->word_leap, first_word), q->first_check);
    for (size_t w = 0; w < n_words; w++, factor = flt_ring_multiply(misr, factor, q->word_leap))
        for (uint64_t rest = factor; rest; rest &= rest - 1)
            for (size_t e = 0; e < misr.width; e++) planes[e * n_words + w] ^= q->first_word[flt_lowest_bit(rest) + e];
    /* The later planes follow by the recurrence of the polynomial. */
    for (size_t e = misr.width; e < q->n_planes; e++)
        for (uint64_t taps = misr.taps; taps; taps &= taps - 1) {
            const uint64_t *earlier = planes + (e - misr.width + flt_lowest_bit(taps)) * n_words;
            for (size_t w = 0; w < n_words; w++) planes[e * n_words + w] ^= earlier[w];
        }
}

static flt_status find_aliased(const flt_stumps *s, const flt_circuit *observed_circuit, const flt_faults *faults,
                               const flt_fsim_params *params, bool *aliased, flt_error *err) {
    uint32_t *exponents = FLT_NEW(uint32_t, s->netlist->n_responses);
    if (!exponents) return flt_fail_memory(err);
    for (uint32_t column = 0; column < s->netlist->n_responses; column++)
        if (!s->masked[column]) exponents[column] = flt_stumps_exponent(s, column);
    for (uint32_t k = 0; k < faults->n_classes; k++) aliased[k] = faults->first[k] != FLT_NONE;

    sequence q = sequence_of(s);
    flt_checks checks = {exponents, q.n_planes, fill, &q};
    flt_status status = FLT_OK;
    for (; status == FLT_OK && q.first_check < s->misr.width && memchr(aliased, true, faults->n_classes);
         q.first_check += FLT_N_CHECKS)
        status = flt_fsim_check(observed_circuit, &s->patterns, faults, &checks, params, aliased, err);
    free(exponents);
    return status;
}

flt_status flt_stumps_grade(const flt_stumps *stumps, const flt_circuit *circuit, flt_faults *faults,
                            const flt_fsim_params *params, bool *aliased, flt_error *err) {
    FLT_TRY(flt_check_patterns(circuit, &stumps->patterns, err));
    flt_circuit observed_circuit;
    flt_status status = flt_observation_init(&observed_circuit, circuit, stumps->masked, FLT_OBSERVE_AT_DRIVERS)
                            ? flt_fsim_run(&observed_circuit, &stumps->patterns, faults, params, NULL, err)
                            : flt_fail_memory(err);
    if (status == FLT_OK && aliased) status = find_aliased(stumps, &observed_circuit, faults, params, aliased, err);
    flt_observation_release(&observed_circuit);
    return status;
}
