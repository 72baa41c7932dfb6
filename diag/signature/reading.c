/* Runs any of the three decoders on a syndrome, and measures how much of it the failing bits that were found
 * explain. */
#include "diag/signature/dictionary.h"

bool flt_read_syndrome(flt_decoder decoder, const flt_matrix *matrix, const flt_dictionary *dictionary,
                       const uint32_t *syndrome, flt_reading *reading) {
    *reading = (flt_reading){.info.n_syndrome_bits = flt_stored_weight(syndrome, matrix->storage.n_words)};
    bool by_netlist = decoder == FLT_DECODER_NETLIST;
    uint32_t *scratch = FLT_NEW(uint32_t, matrix->storage.n_words);
    bool ok = scratch;
    if (ok && by_netlist && reading->info.n_syndrome_bits)
        ok = flt_dictionary_look_up(dictionary, syndrome, scratch, reading);
    bool named = reading->log;
    if (ok && !named)
        ok = flt_faillog_new(matrix->storage.program, &reading->log, NULL) == FLT_OK &&
             (decoder == FLT_DECODER_BALAKRISHNAN ? flt_decode_balakrishnan(matrix, syndrome, reading->log)
                                                  : flt_decode_iterative(matrix, syndrome, reading->log));
    if (ok) {
        reading->log->has_flush = false;
        flt_faillog_info found = {0};
        flt_faillog_get_info(reading->log, &found);
        reading->info.n_failing_bits = found.n_scan_bits;
        reading->info.n_unexplained_bits = flt_unexplained_bits(matrix, syndrome, reading->log, scratch);
        reading->info.exact = by_netlist ? named : !reading->info.n_unexplained_bits;
        if (reading->info.n_unexplained_bits) reading->log->truncated = matrix->storage.n_prefix;
    }
    free(scratch);
    return ok;
}
