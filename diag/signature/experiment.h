/* An experiment in memory. */
#ifndef FLT_DIAG_SIGNATURE_EXPERIMENT_H
#define FLT_DIAG_SIGNATURE_EXPERIMENT_H

#include "diag/signature/dictionary.h"

enum { FLT_N_DECODERS = FLT_DECODER_GHOSH_DASTIDAR + 1 };

typedef struct {
    flt_defect defects[2];
    size_t n_defects; /* 0 for random errors */
    char *names[2];
    flt_outcome outcomes[FLT_N_DECODERS];
} flt_experiment_die;

struct flt_experiment {
    const flt_tester *tester;
    flt_experiment_params params; /* with the defaults applied */
    flt_word_store storage;
    FLT_VEC(flt_experiment_die) dies;
};

/* Adds the dies, with their defects and names. A longer experiment extends a shorter one. */
flt_status flt_experiment_draw(flt_experiment *experiment, const flt_dictionary *dictionary, flt_error *err);

#endif
