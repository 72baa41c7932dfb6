/* The multiplier patterns {SA} and {SAE} of Smith's Table 14.14. Each operand is a run of one to three ones that walks
 * from the top bit down, or the complement of that. For each value of A, B takes the runs of all three lengths. */
#include "bist/lfsr/register.h"
#include "model/patterns.h"

#include <inttypes.h>
#include <string.h>

enum { LONGEST_RUN = 3 };

typedef struct {
    flt_patterns *patterns;
    uint32_t a_bits, b_bits;
    char *stimulus;
} walk;

const char *flt_multiplier_set_name(size_t set) {
    static const char *const names[] = {"sa", "sae"};
    return set < FLT_COUNT(names) ? names[set] : NULL;
}

static void put_run(char *operand, uint32_t n_bits, uint32_t end, uint32_t length, bool complement) {
    memset(operand, complement ? '1' : '0', n_bits);
    memset(operand + end - length, complement ? '0' : '1', length);
}

static flt_status walk_b(const walk *w, bool complement, flt_error *err) {
    for (uint32_t length = 1; length <= LONGEST_RUN; length++) {
        for (uint32_t end = w->b_bits; end >= length; end--) {
            put_run(w->stimulus + w->a_bits, w->b_bits, end, length, complement);
            FLT_TRY(flt_patterns_append(w->patterns, w->stimulus, NULL, err));
        }
    }
    return FLT_OK;
}

static flt_status walk_a(const walk *w, uint32_t length, bool complement, flt_error *err) {
    for (uint32_t end = w->a_bits; end >= length; end--) {
        put_run(w->stimulus, w->a_bits, end, length, complement);
        FLT_TRY(walk_b(w, complement, err));
    }
    return FLT_OK;
}

static flt_status walk_set(const walk *w, flt_multiplier_set set, flt_error *err) {
    if (set == FLT_MULTIPLIER_SA) return walk_a(w, 1, false, err);
    for (uint32_t length = 1; length <= LONGEST_RUN; length++) {
        FLT_TRY(walk_a(w, length, false, err));
        FLT_TRY(walk_a(w, length, true, err));
    }
    return FLT_OK;
}

flt_status flt_multiplier_patterns(const flt_netlist *netlist, flt_multiplier_set set, uint32_t a_bits,
                                   flt_patterns **patterns, flt_error *err) {
    *patterns = NULL;
    uint32_t n = netlist->n_stimuli;
    if (!flt_multiplier_set_name(set)) return flt_refuse(err, "unknown set of multiplier patterns");
    if (!a_bits && n % 2)
        return flt_refuse(err, "%" PRIu32 " inputs make no two equal operands; give the bits of the first", n);
    if (!a_bits) a_bits = n / 2;
    uint32_t b_bits = a_bits < n ? n - a_bits : 0;
    if (a_bits < 2 || b_bits < 2 || a_bits > FLT_MAX_LFSR_WIDTH || b_bits > FLT_MAX_LFSR_WIDTH)
        return flt_refuse(err, "operands have 2 to %d bits, but these would have %" PRIu32 " and %" PRIu32,
                          FLT_MAX_LFSR_WIDTH, a_bits, b_bits);

    char stimulus[2 * FLT_MAX_LFSR_WIDTH];
    walk w = {.a_bits = a_bits, .b_bits = b_bits, .stimulus = stimulus};
    flt_status status = flt_patterns_new(netlist, &w.patterns, err);
    if (status == FLT_OK) status = walk_set(&w, set, err);
    if (status == FLT_OK)
        *patterns = w.patterns;
    else
        flt_patterns_free(w.patterns);
    return status;
}
