#include "diag/match/flush.h"

flt_type_set flt_timing_types(void) {
    flt_type_set types = 0;
    for (uint32_t type = 0; type < FLT_N_RULED_CHAIN_TYPES; type++)
        if (flt_path_defect_side(type)) types |= 1U << type;
    return types;
}

static bool row_fails(const flt_faillog *log, uint32_t row) {
    const uint32_t *flush_at = log->program->scan->flush_at;
    uint32_t end = flush_at[row + 1];
    return flt_next_bit(log->flush_fails, flt_words_for(end), flush_at[row]) < end;
}

bool flt_flush_fails(const flt_faillog *log, uint32_t chain) {
    const flt_scan *scan = log->program->scan;
    for (uint32_t i = 0; i < flt_chain_flush_row_count(scan, chain); i++)
        if (!row_fails(log, flt_chain_flush_row(scan, chain, i))) return false;
    return log->has_flush;
}

/* The types with the fewest mismatches, if those are at most `limit`. */
static flt_type_set best_types(flt_match *match, uint32_t chain, flt_activity activity, uint64_t limit) {
    flt_type_set types = 0;
    for (uint32_t type = 0; type < FLT_N_RULED_CHAIN_TYPES; type++) {
        uint64_t n =
            flt_mismatches(flt_match_flush(match, chain, &(flt_path_defect){.type = type, .activity = activity}, 1));
        if (n > limit) continue;
        types = (n < limit ? 0 : types) | 1U << type;
        limit = n;
    }
    return types;
}

flt_type_set flt_flush_types(flt_match *match, uint32_t chain, flt_activity activity) {
    return best_types(match, chain, activity, 0);
}

flt_type_set flt_flush_closest_types(flt_match *match, uint32_t chain) {
    return best_types(match, chain, FLT_ACTS_ALWAYS, UINT64_MAX);
}
