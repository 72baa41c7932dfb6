#include "diag/signature/matrix.h"

#include "base/random.h"

#include <string.h>

/* The generator of Mitchell and Moore: X[n] = X[n - 24] + X[n - 55], modulo 2^32. */
enum { SHORT_LAG = 24, LONG_LAG = 55 };

typedef struct {
    uint32_t x[LONG_LAG];
    unsigned oldest;
} generator;

static generator generator_of(uint32_t seed) {
    generator g = {0};
    for (unsigned i = 0; i < LONG_LAG; i++) g.x[i] = (uint32_t)flt_splitmix(seed, i);
    g.x[0] |= 1; /* The full period needs an odd number. */
    return g;
}

/* From the high bits, which are the better ones. */
static uint32_t draw_below(generator *g, uint32_t bound) {
    uint64_t x = g->x[g->oldest] += g->x[(g->oldest + LONG_LAG - SHORT_LAG) % LONG_LAG];
    g->oldest = (g->oldest + 1) % LONG_LAG;
    return (uint32_t)(x * bound >> 32);
}

static uint8_t draw_taps(const flt_word_store *s, generator *g, uint32_t *taps) {
    uint8_t n = 0;
    for (uint32_t i = 0; i < s->n_xors; i++) {
        uint32_t location = s->n_prefix_words + draw_below(g, s->n_words - s->n_prefix_words);
        uint32_t tap = location * FLT_WORD_BITS + draw_below(g, FLT_WORD_BITS);
        uint8_t equal = 0;
        while (equal < n && taps[equal] != tap) equal++;
        if (equal < n)
            taps[equal] = taps[--n];
        else
            taps[n++] = tap;
    }
    return n;
}

/* The outputs come first, and then the cells as they shift out: cell 0 of every channel, cell 1, and so on. */
static void order_points(flt_matrix *matrix) {
    const flt_program *program = matrix->storage.program;
    uint32_t n = 0;
    for (; n < program->n_output_points; n++) matrix->point_at[n] = n;
    for (uint32_t cell = 0; n < program->n_points; cell++)
        for (uint32_t channel = 0; channel < program->scan->n_channels; channel++)
            if (cell < flt_channel_length(program, channel))
                matrix->point_at[n++] = program->channel_at[channel] + cell;
    for (uint32_t i = 0; i < n; i++) matrix->position[matrix->point_at[i]] = i;
}

bool flt_matrix_init(flt_matrix *matrix, const flt_word_store *storage) {
    size_t n_words = (size_t)storage->program->n_patterns * storage->n_pattern_words;
    *matrix = (flt_matrix){.storage = *storage,
                           .n_words = n_words,
                           .taps = FLT_NEW(uint32_t, n_words * storage->n_xors),
                           .n_taps = FLT_NEW(uint8_t, n_words),
                           .position = FLT_NEW(uint32_t, storage->program->n_points),
                           .point_at = FLT_NEW(uint32_t, storage->program->n_points)};
    if (!matrix->taps || !matrix->n_taps || !matrix->position || !matrix->point_at) return false;
    order_points(matrix);
    generator g = generator_of(storage->seed);
    for (size_t word = 0; word < n_words; word++) {
        uint32_t *taps = matrix->taps + word * storage->n_xors;
        bool whole = word < storage->n_prefix_words;
        if (whole) taps[0] = (uint32_t)word * FLT_WORD_BITS;
        matrix->n_taps[word] = whole ? 1 : draw_taps(storage, &g, taps);
    }
    return true;
}

void flt_matrix_release(flt_matrix *matrix) {
    free(matrix->taps);
    free(matrix->n_taps);
    free(matrix->position);
    free(matrix->point_at);
}

static void add_plane(const flt_matrix *matrix, uint32_t point, const uint64_t *plane, uint32_t *stored) {
    uint32_t position = matrix->position[point];
    for (size_t w = 0; w < matrix->storage.program->n_words; w++)
        for (uint64_t lanes = plane[w]; lanes; lanes &= lanes - 1) {
            size_t first_word = (w * 64 + flt_lowest_bit(lanes)) * matrix->storage.n_pattern_words;
            flt_matrix_add_word(matrix, first_word + position / FLT_WORD_BITS, 1U << position % FLT_WORD_BITS, stored);
        }
}

void flt_matrix_add_log(const flt_matrix *matrix, const flt_faillog *log, uint32_t *stored) {
    for (uint32_t point = 0; point < log->program->n_points; point++)
        if (log->fails[point]) add_plane(matrix, point, log->fails[point], stored);
}

void flt_matrix_add_expected(const flt_matrix *matrix, uint32_t *stored) {
    const flt_program *program = matrix->storage.program;
    for (uint32_t point = 0; point < program->n_points; point++)
        add_plane(matrix, point, program->expected + point * program->n_words, stored);
}

uint64_t flt_unexplained_bits(const flt_matrix *matrix, const uint32_t *syndrome, const flt_faillog *log,
                              uint32_t *scratch) {
    memcpy(scratch, syndrome, matrix->storage.n_words * sizeof *scratch);
    flt_matrix_add_log(matrix, log, scratch);
    return flt_stored_weight(scratch, matrix->storage.n_words);
}

static uint32_t lowest_point(const flt_matrix *matrix, size_t word, uint32_t bits) {
    return matrix->point_at[word % matrix->storage.n_pattern_words * FLT_WORD_BITS + flt_lowest_bit(bits)];
}

/* The bits of a response word that stand for a point, and are not padding. */
static uint32_t used_bits(const flt_matrix *matrix, size_t word) {
    size_t first = word % matrix->storage.n_pattern_words * FLT_WORD_BITS;
    return (uint32_t)flt_prefix_word(matrix->storage.program->n_points - first, 0);
}

uint32_t flt_matrix_compared(const flt_matrix *matrix, size_t word, uint32_t bits) {
    const flt_program *program = matrix->storage.program;
    uint32_t compared = 0;
    if (bits) bits &= used_bits(matrix, word);
    for (; bits; bits &= bits - 1) {
        const uint64_t *plane = program->compared + lowest_point(matrix, word, bits) * program->n_words;
        if (flt_bit(plane, word / matrix->storage.n_pattern_words)) compared |= bits & -bits;
    }
    return compared;
}

bool flt_matrix_log_word(const flt_matrix *matrix, size_t word, uint32_t bits, flt_faillog *log) {
    for (; bits; bits &= bits - 1) {
        uint64_t *plane = flt_faillog_plane(log, lowest_point(matrix, word, bits));
        if (!plane) return false;
        flt_bit_set(plane, word / matrix->storage.n_pattern_words);
    }
    return true;
}
