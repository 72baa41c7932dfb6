/* A compacted response in memory: the first patterns' words uncompacted, then the words into which all other patterns
 * are compacted. */
#ifndef FLT_MODEL_COMPACTED_H
#define FLT_MODEL_COMPACTED_H

#include "model/program.h"
#include <faultline/signature.h>

enum { FLT_WORD_BITS = 32 };

/* How the stored words are divided. */
typedef struct {
    const flt_program *program;
    uint32_t ratio, n_xors, n_prefix, seed;
    uint32_t n_pattern_words; /* each pattern starts a new word */
    uint32_t n_prefix_words;
    uint32_t n_words; /* all that are stored */
} flt_word_store;

struct flt_compacted {
    flt_word_store storage;
    uint32_t words[];
};

/* Applies the defaults, and divides the storage. `loc` only locates the error. */
flt_status flt_word_store_plan(const flt_program *program, const flt_compaction_params *params, flt_loc loc,
                               flt_word_store *storage, flt_error *err);
void flt_word_store_describe(const flt_word_store *storage, flt_compacted_info *info);
/* All words are 0. NULL when memory runs out. */
flt_compacted *flt_compacted_blank(const flt_word_store *storage);

static inline flt_status flt_check_error_rate(double probability, flt_error *err) {
    if (probability >= 0 && probability <= 1) return FLT_OK;
    return flt_refuse(err, "an error rate is from 0 to 1, not %g", probability);
}

#endif
