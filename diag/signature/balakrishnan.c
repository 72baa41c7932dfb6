/* The decoding rule of Balakrishnan and Touba: a column is a suspect if the syndrome has a 1 in each of its rows. */
#include "diag/signature/decoders.h"

bool flt_decode_balakrishnan(const flt_matrix *matrix, const uint32_t *syndrome, flt_faillog *found) {
    for (size_t word = 0; word < matrix->n_words; word++)
        if (!flt_matrix_log_word(matrix, word, flt_covered_bits(matrix, word, syndrome), found)) return false;
    return true;
}
