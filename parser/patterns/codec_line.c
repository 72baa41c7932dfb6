#include "parser/patterns/codec_line.h"

#include <inttypes.h>

static bool take_count(flt_lines *lines, const char *keyword, uint32_t *count) {
    flt_span word, number;
    return flt_lines_field(lines, &word) && flt_span_spells(word, keyword) && flt_lines_field(lines, &number) &&
           flt_span_number(number, count) && *count;
}

/* The netlist's own chains and its own codec take no parameters, but must agree with the file. */
flt_status flt_codec_line_read(flt_lines *lines, flt_patterns *patterns, flt_error *err) {
    flt_span field = {lines->cursor, 0};
    if (flt_lines_next(lines)) flt_lines_field(lines, &field);
    flt_loc loc = flt_lines_loc(lines, field.at);
    flt_scan_params said = {0};
    if (!flt_span_spells(field, "codec") || !take_count(lines, "chains", &said.n_chains) ||
        !take_count(lines, "input-channels", &said.n_input_channels) ||
        !take_count(lines, "channels", &said.n_channels) || flt_lines_more(lines))
        return flt_fail(
            err, FLT_ERR_INPUT, loc,
            "expected a line that describes the codec, as in 'codec chains 32 input-channels 2 channels 2'");

    const flt_test_access *access = &patterns->netlist->test_access;
    flt_scan_params params = access->codec ? (flt_scan_params){0} : said;
    if (access->n_chains) params.n_chains = 0;
    flt_status status = flt_patterns_bind_new(patterns, &params, NULL);
    if (status == FLT_ERR_MEMORY) return flt_fail_memory(err);
    const flt_scan *scan = patterns->scan;
    if (status == FLT_OK && scan->n_chains == said.n_chains && scan->codec->n_inputs == said.n_input_channels &&
        scan->n_channels == said.n_channels)
        return FLT_OK;
    if (patterns->netlist->sequential)
        return flt_fail(err, FLT_ERR_INPUT, loc,
                        "compressed patterns need scan, and cannot be run as a sequence of clock cycles");
    return flt_fail(err, FLT_ERR_INPUT, loc,
                    "this codec does not fit the netlist, which has %" PRIu32 " flip-flops, %" PRIu32
                    " chain%s of its own and %s codec; are the patterns for another netlist or test mode?",
                    patterns->netlist->n_flip_flops, access->n_chains, access->n_chains == 1 ? "" : "s",
                    access->codec ? "another" : "no");
}

void flt_codec_line_write(FILE *out, const flt_scan *scan) {
    fprintf(out, "codec chains %" PRIu32 " input-channels %" PRIu32 " channels %" PRIu32 "\n", scan->n_chains,
            scan->codec->n_inputs, scan->n_channels);
}
