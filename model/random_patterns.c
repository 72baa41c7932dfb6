/* Sets of random patterns. They are computed from their position whenever they are asked for, unless they come through
 * a decompressor. */
#include "model/streams.h"

static flt_status draw(flt_patterns wanted, flt_patterns **patterns, flt_error *err) {
    *patterns = NULL;
    FLT_TRY(flt_check_pattern_count(wanted.n_patterns, err));
    FLT_TRY(flt_patterns_new(wanted.netlist, patterns, err));
    **patterns = wanted;
    (*patterns)->random = true;
    if (!wanted.netlist->test_access.codec) return FLT_OK;
    flt_status status = flt_patterns_bind_new(*patterns, NULL, err);
    if (status == FLT_OK) status = flt_patterns_draw_streams(*patterns, err);
    if (status == FLT_OK) return FLT_OK;
    flt_patterns_free(*patterns);
    *patterns = NULL;
    return status;
}

flt_status flt_patterns_random(const flt_netlist *netlist, uint32_t n_patterns, uint64_t seed, flt_patterns **patterns,
                               flt_error *err) {
    return draw((flt_patterns){.netlist = netlist, .n_patterns = n_patterns, .seed = seed}, patterns, err);
}

flt_status flt_patterns_random_one_capture(const flt_netlist *netlist, uint32_t n_patterns, uint64_t seed,
                                           flt_patterns **patterns, flt_error *err) {
    return draw((flt_patterns){.netlist = netlist, .n_patterns = n_patterns, .seed = seed, .captures_once = true},
                patterns, err);
}
