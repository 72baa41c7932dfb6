/* The reports of bist diagnose, as text or as JSON. */
#ifndef FLT_CLI_REPORT_BIST_SIGNATURE_H
#define FLT_CLI_REPORT_BIST_SIGNATURE_H

#include "cli/report/json.h"
#include "cli/report/table.h"

#include <faultline/signature.h>

/* The decoders that can read a file, and then NULL. */
static inline const char *flt_file_decoder_name(size_t decoder) {
    return decoder <= FLT_DECODER_BALAKRISHNAN ? flt_decoder_name(decoder) : NULL;
}

void flt_compaction_add_facts(const flt_compacted_info *info, flt_table *facts);
void flt_compaction_put(const flt_compacted_info *info, json_t *report);

/* Both printers add to the facts, and print those first. */
void flt_decoding_print(const flt_decoding *decoding, flt_table *facts, FILE *out);
void flt_decoding_put(const flt_decoding *decoding, json_t *report);

void flt_experiment_print(const flt_experiment *experiment, flt_table *facts, FILE *out);
void flt_experiment_put(const flt_experiment *experiment, json_t *report);
size_t flt_experiment_case_count(const flt_experiment *experiment);

#endif
