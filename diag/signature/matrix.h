/* The compaction as the sparse matrix A of Balakrishnan and Touba, with a column for each response bit and a row for
 * each stored bit.
 *
 * The 32 columns of a response word share its taps. A tap is 32 times a stored word, plus the distance by which the
 * response word is rotated left on its way there. A word of the prefix has one tap, to a stored word of its own. A
 * syndrome is A times the errors: the stored words of a die, XOR those of a good one. */
#ifndef FLT_DIAG_SIGNATURE_MATRIX_H
#define FLT_DIAG_SIGNATURE_MATRIX_H

#include "base/bits.h"
#include "base/memory.h"
#include "model/compacted.h"
#include "model/faillog.h"

typedef struct {
    flt_word_store storage;
    size_t n_words;     /* of the whole response */
    uint32_t *taps;     /* [n_words][n_xors] */
    uint8_t *n_taps;    /* [n_words] fewer than n_xors where equal taps have cancelled */
    uint32_t *position; /* [n_points] in the bits of a pattern */
    uint32_t *point_at; /* [n_points] the reverse */
} flt_matrix;

/* Releasing is safe after a failure, and on a zeroed struct. */
bool flt_matrix_init(flt_matrix *matrix, const flt_word_store *storage);
void flt_matrix_release(flt_matrix *matrix);

static inline uint32_t flt_rotate_left(uint32_t word, uint32_t by) {
    return word << by % FLT_WORD_BITS | word >> -by % FLT_WORD_BITS;
}

static inline const uint32_t *flt_matrix_taps(const flt_matrix *matrix, size_t word) {
    return matrix->taps + word * matrix->storage.n_xors;
}

/* The stored bits that a tap reaches, lined up with the response word. */
static inline uint32_t flt_tap_read(uint32_t tap, const uint32_t *stored) {
    return flt_rotate_left(stored[tap / FLT_WORD_BITS], -tap);
}

/* XORs a response word into the stored words. */
static inline void flt_matrix_add_word(const flt_matrix *matrix, size_t word, uint32_t bits, uint32_t *stored) {
    const uint32_t *taps = flt_matrix_taps(matrix, word);
    for (unsigned i = 0, n = matrix->n_taps[word]; i < n; i++)
        stored[taps[i] / FLT_WORD_BITS] ^= flt_rotate_left(bits, taps[i]);
}

/* These XOR in the failing bits of a log, and the response of a good die. */
void flt_matrix_add_log(const flt_matrix *matrix, const flt_faillog *log, uint32_t *stored);
void flt_matrix_add_expected(const flt_matrix *matrix, uint32_t *stored);

/* The stored bits in which a syndrome differs from that of a log. `scratch` has room for a syndrome. */
uint64_t flt_unexplained_bits(const flt_matrix *matrix, const uint32_t *syndrome, const flt_faillog *log,
                              uint32_t *scratch);

/* Of some bits of a response word, those that the program compares. */
uint32_t flt_matrix_compared(const flt_matrix *matrix, size_t word, uint32_t bits);
/* Sets such bits in a log. False when memory runs out. */
bool flt_matrix_log_word(const flt_matrix *matrix, size_t word, uint32_t bits, flt_faillog *log);

static inline uint64_t flt_stored_weight(const uint32_t *stored, size_t n_words) {
    uint64_t weight = 0;
    for (size_t i = 0; i < n_words; i++) weight += flt_popcount(stored[i]);
    return weight;
}

#endif
