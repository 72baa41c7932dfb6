/* Bit flipping, as for low-density parity-check codes, with priors that it learns on the way.
 *
 * The residue is the part of the syndrome that the errors found so far leave unexplained. If a share d of its bits is
 * set, each wrong row of a column multiplies the odds of a flip by (1 - d) / d, and each right row divides them by it.
 * A bit is flipped when that outweighs its prior. Taking found errors out of the residue uncovers the rows that they
 * had cancelled, and a false one is flipped back once its rows stand alone.
 *
 * A defect fails few cells many times, and often several in a pattern. So the prior of a bit grows with the errors that
 * its cell and its pattern have shown. Only operations that IEEE 754 rounds exactly are used. */
#include "base/search_limits.h"
#include "diag/signature/decoders.h"

#include <math.h>
#include <string.h>

typedef struct {
    const flt_matrix *matrix;
    uint32_t *residue;
    uint32_t *errors;     /* [matrix->n_words] */
    uint32_t *in_cell;    /* [n_points] errors found, by position */
    uint32_t *in_pattern; /* [n_patterns] */
    uint32_t *covered;    /* [n_points] bits that the paper's rule would take from the residue */
    uint64_t n_errors, n_failing_patterns;

    /* Fixed during a round. */
    double *rate;                  /* [n_points] of errors in a cell */
    double boost[2];               /* of that rate, in a pattern without and with other errors */
    double odds[FLT_MAX_XORS + 1]; /* from so many more wrong rows than right ones */
} decoder;

static void flip(decoder *d, size_t word, unsigned bit) {
    uint32_t n_pattern_words = d->matrix->storage.n_pattern_words;
    uint32_t *in_pattern = &d->in_pattern[word / n_pattern_words];
    int change = d->errors[word] >> bit & 1 ? -1 : 1;
    d->errors[word] ^= 1U << bit;
    flt_matrix_add_word(d->matrix, word, 1U << bit, d->residue);
    d->in_cell[word % n_pattern_words * FLT_WORD_BITS + bit] += change;
    d->n_errors += change;
    d->n_failing_patterns -= *in_pattern != 0;
    *in_pattern += change;
    d->n_failing_patterns += *in_pattern != 0;
}

static void count_covered(decoder *d) {
    const flt_matrix *m = d->matrix;
    memset(d->covered, 0, m->storage.program->n_points * sizeof *d->covered);
    for (size_t word = m->storage.n_prefix_words; word < m->n_words; word++)
        for (uint32_t bits = flt_covered_bits(m, word, d->residue); bits; bits &= bits - 1)
            d->covered[word % m->storage.n_pattern_words * FLT_WORD_BITS + flt_lowest_bit(bits)]++;
}

/* False if the residue is empty, or too dense to tell from noise. */
static bool learn(decoder *d) {
    const flt_word_store *s = &d->matrix->storage;
    uint32_t n_shared = s->n_words - s->n_prefix_words;
    double weight = (double)flt_stored_weight(d->residue + s->n_prefix_words, n_shared);
    double density = weight / ((double)n_shared * FLT_WORD_BITS);
    if (weight == 0 || density >= 0.5) return false;

    double n_patterns = s->program->n_patterns;
    double by_chance = n_patterns; /* the covered bits of a cell without errors */
    double survival = 1;           /* the chance that no row of an error is cancelled */
    d->odds[0] = 1;
    for (uint32_t i = 1; i <= s->n_xors; i++) {
        d->odds[i] = d->odds[i - 1] * (1 - density) / density;
        by_chance *= density;
        survival *= 1 - density;
    }
    count_covered(d);
    double least = weight / s->n_xors / s->program->n_points / 8;
    for (uint32_t cell = 0; cell < s->program->n_points; cell++) {
        double excess = d->covered[cell] - by_chance - 3 * sqrt(by_chance);
        d->rate[cell] = (d->in_cell[cell] + (excess > 1 ? (excess - 1) / survival : 0) + least) / n_patterns;
    }
    double errors = (double)d->n_errors + 1, failing = (double)d->n_failing_patterns + 1;
    d->boost[false] = failing / errors;
    d->boost[true] = FLT_MAX(1, (1 - failing / errors) * n_patterns / failing);
    return true;
}

static bool worth_flipping(const decoder *d, size_t word, unsigned bit) {
    const flt_matrix *m = d->matrix;
    int margin = 0;
    for (unsigned i = 0; i < m->n_taps[word]; i++)
        margin += flt_tap_read(flt_matrix_taps(m, word)[i], d->residue) >> bit & 1 ? 1 : -1;
    if (margin <= 0) return false;
    if (d->errors[word] >> bit & 1) return true;
    double prior = d->rate[word % m->storage.n_pattern_words * FLT_WORD_BITS + bit] *
                   d->boost[d->in_pattern[word / m->storage.n_pattern_words] != 0];
    return d->odds[margin] * FLT_MIN(prior, 0.5) > 1;
}

/* The bits of a word that have at most `slack` right rows. */
static uint32_t nearly_covered(const decoder *d, size_t word, unsigned slack) {
    uint32_t within[FLT_MAX_XORS / 2];
    for (unsigned n = 0; n <= slack; n++) within[n] = UINT32_MAX;
    for (unsigned i = 0; i < d->matrix->n_taps[word]; i++) {
        uint32_t wrong = flt_tap_read(flt_matrix_taps(d->matrix, word)[i], d->residue);
        for (unsigned n = slack; n > 0; n--) within[n] = (within[n] & wrong) | within[n - 1];
        within[0] &= wrong;
    }
    return flt_matrix_compared(d->matrix, word, within[slack]);
}

static bool sweep(decoder *d, unsigned slack) {
    bool changed = false;
    for (size_t word = d->matrix->storage.n_prefix_words; word < d->matrix->n_words; word++)
        for (uint32_t bits = nearly_covered(d, word, slack); bits; bits &= bits - 1) {
            if (!worth_flipping(d, word, flt_lowest_bit(bits))) continue;
            flip(d, word, flt_lowest_bit(bits));
            changed = true;
        }
    return changed;
}

static void solve(decoder *d) {
    const flt_word_store *s = &d->matrix->storage;
    for (size_t word = 0; word < s->n_prefix_words; word++)
        for (uint32_t bits = flt_covered_bits(d->matrix, word, d->residue); bits; bits &= bits - 1)
            flip(d, word, flt_lowest_bit(bits));
    /* Bits with weaker evidence are flipped only when no bit with stronger evidence is left. */
    bool changed = true;
    for (unsigned round = 0; changed && round < FLT_DECODER_ROUNDS && learn(d); round++) {
        uint64_t before = d->n_errors;
        changed = false;
        for (unsigned slack = 0; 2 * slack < s->n_xors && d->n_errors <= before + before / 16; slack++)
            changed |= sweep(d, slack);
    }
}

bool flt_decode_iterative(const flt_matrix *matrix, const uint32_t *syndrome, flt_faillog *found) {
    const flt_program *program = matrix->storage.program;
    decoder d = {.matrix = matrix,
                 .residue = FLT_NEW(uint32_t, matrix->storage.n_words),
                 .errors = FLT_NEW(uint32_t, matrix->n_words),
                 .in_cell = FLT_NEW(uint32_t, program->n_points),
                 .in_pattern = FLT_NEW(uint32_t, program->n_patterns),
                 .covered = FLT_NEW(uint32_t, program->n_points),
                 .rate = FLT_NEW(double, program->n_points)};
    bool ok = d.residue && d.errors && d.in_cell && d.in_pattern && d.covered && d.rate;
    if (ok) {
        memcpy(d.residue, syndrome, matrix->storage.n_words * sizeof *syndrome);
        solve(&d);
    }
    for (size_t word = 0; ok && word < matrix->n_words; word++)
        ok = flt_matrix_log_word(matrix, word, d.errors[word], found);
    free(d.residue);
    free(d.errors);
    free(d.in_cell);
    free(d.in_pattern);
    free(d.covered);
    free(d.rate);
    return ok;
}
