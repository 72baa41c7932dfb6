/* How a response was compacted. */
#include "cli/os/message.h"
#include "cli/report/bist/signature.h"

#include <inttypes.h>

void flt_compaction_add_facts(const flt_compacted_info *info, flt_table *facts) {
    flt_table_add_fact(
        facts, "Compaction", "%" PRIu64 " bits in %" PRIu64 "; numxors %" PRIu32 ", %" PRIu32 " pattern%s stored whole",
        info->n_response_bits, info->n_stored_bits, info->n_xors, info->n_prefix, flt_plural(info->n_prefix));
}

void flt_compaction_put(const flt_compacted_info *info, json_t *report) {
    flt_json_put_count(report, "compaction.ratio", info->ratio);
    flt_json_put_count(report, "compaction.numxors", info->n_xors);
    flt_json_put_count(report, "compaction.prefix", info->n_prefix);
    flt_json_put_count(report, "compaction.seed", info->seed);
    flt_json_put_count(report, "compaction.response_bits", info->n_response_bits);
    flt_json_put_count(report, "compaction.stored_bits", info->n_stored_bits);
}
