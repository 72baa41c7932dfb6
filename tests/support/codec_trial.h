/* A random circuit behind a codec, with a slow reference tester that moves every bit through it, a cycle at a time.
 *
 * The codec is ours, or one like a netlist's own: a few gates for a decompressor, no masks, and each chain on three of
 * five channels, one of which inverts. The reference takes from the library only the wiring of our ring, and the
 * streams of the flushes. */
#ifndef FLT_TESTS_SUPPORT_CODEC_TRIAL_H
#define FLT_TESTS_SUPPORT_CODEC_TRIAL_H

#include "tests/support/diag_fixture.h"
#include "tests/support/oracle.h"
#include "tests/support/trial.h"

typedef struct {
    trial_plan circuit;
    int n_chains;            /* from 3 to 10 for the other codec */
    int n_inputs, n_outputs; /* channels of ours; 0 for the other */
    int n_patterns;          /* 0 for every input and stream once. Some of ours mask chains. */
} codec_plan;

typedef struct {
    trial t;
    codec_plan plan;
    flt_patterns *patterns;
    diag_fixture bench;
    int n_bits;
    char *pins; /* for each pattern, its inputs and then its stream */
} codec_trial;

codec_trial codec_trial_begin(codec_plan plan);
void codec_trial_end(codec_trial *c);

int codec_chain_length(const codec_trial *c, int chain);
/* As oracle_tester_log, for permanent defects. */
char *codec_oracle_log(const codec_trial *c, const oracle_defect *defects, int n_defects, bool with_flush);

#endif
