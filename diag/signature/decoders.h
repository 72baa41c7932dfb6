/* The decoders. Each sees a syndrome, and sets the bits that it suspects in a log; false when memory runs out. */
#ifndef FLT_DIAG_SIGNATURE_DECODERS_H
#define FLT_DIAG_SIGNATURE_DECODERS_H

#include "diag/signature/matrix.h"
#include "sim/tester/tester.h"

bool flt_decode_balakrishnan(const flt_matrix *matrix, const uint32_t *syndrome, flt_faillog *found);
bool flt_decode_iterative(const flt_matrix *matrix, const uint32_t *syndrome, flt_faillog *found);

typedef struct flt_dictionary flt_dictionary;

/* The result of decoding a syndrome. */
typedef struct {
    flt_faillog *log;
    flt_decoding_info info;
    bool ambiguous; /* faults with different responses give the syndrome, and the log has what is common to them */
} flt_reading;

/* Runs any of the three; only the netlist decoder needs a dictionary. The caller frees the log in any case. */
bool flt_read_syndrome(flt_decoder decoder, const flt_matrix *matrix, const flt_dictionary *dictionary,
                       const uint32_t *syndrome, flt_reading *reading);

/* The bits of a response word whose rows are all wrong. */
static inline uint32_t flt_covered_bits(const flt_matrix *matrix, size_t word, const uint32_t *syndrome) {
    const uint32_t *taps = flt_matrix_taps(matrix, word);
    uint32_t bits = matrix->n_taps[word] ? UINT32_MAX : 0;
    for (unsigned i = 0; i < matrix->n_taps[word]; i++) bits &= flt_tap_read(taps[i], syndrome);
    return flt_matrix_compared(matrix, word, bits);
}

/* The patterns of a word on which any point fails. */
static inline uint64_t flt_log_patterns_word(const flt_faillog *log, size_t word) {
    uint64_t lanes = 0;
    for (uint32_t point = 0; point < log->program->n_points; point++) lanes |= flt_log_lanes(log, point, word);
    return lanes;
}

#endif
