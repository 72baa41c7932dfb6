/* The size of a compacted response follows from its parameters, for the reader and the compactor alike. */
#include "model/compacted.h"
#include "base/memory.h"

#include <inttypes.h>

enum { PREFIX_SHARE = 10 };

flt_status flt_word_store_plan(const flt_program *program, const flt_compaction_params *params, flt_loc loc,
                               flt_word_store *storage, flt_error *err) {
    flt_compaction_params p = params ? *params : (flt_compaction_params){0};
    flt_word_store s = {.program = program,
                        .ratio = p.ratio ? p.ratio : FLT_DEFAULT_RATIO,
                        .n_xors = p.n_xors ? p.n_xors : FLT_DEFAULT_XORS,
                        .seed = p.seed,
                        .n_pattern_words = (program->n_points + FLT_WORD_BITS - 1) / FLT_WORD_BITS};
    if (s.n_xors > FLT_MAX_XORS)
        return flt_fail(err, FLT_ERR_INPUT, loc, "numxors is %" PRIu32 ", and can be at most %d", s.n_xors,
                        FLT_MAX_XORS);
    if (s.ratio > INT32_MAX || s.seed > INT32_MAX)
        return flt_fail(err, FLT_ERR_INPUT, loc, "the ratio and the seed can be at most %" PRId32, INT32_MAX);
    if (!program->n_points || !program->n_patterns)
        return flt_fail(err, FLT_ERR_INPUT, loc, "the test has no response to compact");
    uint64_t n_stored_bits = (uint64_t)program->n_patterns * program->n_points / s.ratio;
    if (n_stored_bits > UINT32_MAX)
        return flt_fail(err, FLT_ERR_INPUT, loc, "ratio %" PRIu32 " would store over 512 MiB; raise it", s.ratio);
    s.n_words = FLT_MAX((uint32_t)n_stored_bits / FLT_WORD_BITS, 1);

    uint32_t most = (s.n_words - 1) / s.n_pattern_words;
    if (!p.no_prefix) s.n_prefix = p.n_prefix ? p.n_prefix : s.n_words / PREFIX_SHARE / s.n_pattern_words;
    if (s.n_prefix > most)
        return flt_fail(err, FLT_ERR_INPUT, loc,
                        "a prefix of %" PRIu32 " patterns leaves no room for the others: at ratio %" PRIu32
                        " it can have at most %" PRIu32,
                        s.n_prefix, s.ratio, most);
    s.n_prefix_words = s.n_prefix * s.n_pattern_words;
    *storage = s;
    return FLT_OK;
}

void flt_word_store_describe(const flt_word_store *storage, flt_compacted_info *info) {
    flt_compacted_info ours = {.ratio = storage->ratio,
                               .n_xors = storage->n_xors,
                               .n_prefix = storage->n_prefix,
                               .seed = storage->seed,
                               .n_response_bits = (uint64_t)storage->program->n_patterns * storage->program->n_points,
                               .n_stored_bits = (uint64_t)storage->n_words * FLT_WORD_BITS};
    if (info) *info = ours;
}

flt_compacted *flt_compacted_blank(const flt_word_store *storage) {
    flt_compacted *compacted = calloc(1, sizeof *compacted + storage->n_words * sizeof *compacted->words);
    if (compacted) compacted->storage = *storage;
    return compacted;
}

void flt_compacted_free(flt_compacted *compacted) { free(compacted); }

void flt_compacted_get_info(const flt_compacted *compacted, flt_compacted_info *info) {
    flt_word_store_describe(&compacted->storage, info);
}
