/* What happens on the die: random errors, and the compaction of a response into the stored words. */
#include "base/random.h"
#include "diag/signature/matrix.h"

flt_status flt_compacted_new(const flt_faillog *log, const flt_compaction_params *params, flt_compacted **compacted,
                             flt_error *err) {
    *compacted = NULL;
    if (log->truncated != FLT_NONE) return flt_refuse(err, "a truncated log does not give the whole response");
    if (log->unknown.scan) return flt_refuse(err, "a response with X or Z in it has no signature");
    flt_word_store storage;
    FLT_TRY(flt_word_store_plan(log->program, params, FLT_NOWHERE, &storage, err));
    flt_matrix matrix;
    if (flt_matrix_init(&matrix, &storage)) *compacted = flt_compacted_blank(&storage);
    if (*compacted) {
        flt_matrix_add_expected(&matrix, (*compacted)->words);
        flt_matrix_add_log(&matrix, log, (*compacted)->words);
    }
    flt_matrix_release(&matrix);
    return *compacted ? FLT_OK : flt_fail_memory(err);
}

flt_status flt_faillog_scatter(flt_faillog *log, double probability, uint64_t seed, flt_error *err) {
    FLT_TRY(flt_check_error_rate(probability, err));
    const flt_program *program = log->program;
    uint64_t threshold = (uint64_t)(probability * 0x1p63);
    for (uint32_t point = 0; threshold && point < program->n_points; point++) {
        const uint64_t *compared = program->compared + point * program->n_words;
        uint64_t stream = flt_splitmix(seed, point);
        for (uint32_t pattern = 0; pattern < program->n_patterns; pattern++) {
            if (flt_splitmix(stream, pattern) >> 1 >= threshold || !flt_bit(compared, pattern)) continue;
            if (flt_subset_lanes(&log->unknown, point, pattern / 64) >> pattern % 64 & 1) continue;
            uint64_t *plane = flt_faillog_plane(log, point);
            if (!plane) return flt_fail_memory(err);
            plane[pattern / 64] ^= UINT64_C(1) << pattern % 64;
        }
    }
    return FLT_OK;
}
