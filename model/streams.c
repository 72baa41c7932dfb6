#include "model/streams.h"

#include "base/random.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { DRAW_STREAMS = 1, OPTIONS_SIZE = 96 };

static const char *spell_options(const flt_scan *scan, char text[OPTIONS_SIZE]) {
    int n = snprintf(text, OPTIONS_SIZE, "%" PRIu32 " chains, ", scan->n_chains);
    if (scan->codec) n += snprintf(text + n, OPTIONS_SIZE - (size_t)n, "%" PRIu32 " input and ", scan->codec->n_inputs);
    if (scan->compacted)
        snprintf(text + n, OPTIONS_SIZE - (size_t)n, "%" PRIu32 " output channels", scan->n_channels);
    else
        snprintf(text + n, OPTIONS_SIZE - (size_t)n, "each with its own pins");
    return text;
}

flt_status flt_patterns_check_scan(const flt_patterns *patterns, const flt_scan *scan, flt_error *err) {
    char ours[OPTIONS_SIZE], theirs[OPTIONS_SIZE];
    if (patterns->netlist != scan->netlist) return flt_refuse(err, "the patterns belong to another netlist");
    if (!patterns->scan && scan->codec)
        return flt_refuse(err, "the patterns give the value of each cell, but a decompressor takes streams; make them "
                               "with 'faultline atpg' and the same scan options");
    if (!patterns->scan || flt_scan_equal(patterns->scan, scan)) return FLT_OK;
    return flt_refuse(err, "the patterns are for %s, and not for %s; leave out the scan options",
                      spell_options(patterns->scan, theirs), spell_options(scan, ours));
}

flt_status flt_patterns_set_scan(flt_patterns *patterns, const flt_scan *scan, flt_error *err) {
    bool is_drawn = patterns->random && !patterns->scan && patterns->netlist == scan->netlist;
    if (!is_drawn) FLT_TRY(flt_patterns_check_scan(patterns, scan, err));
    if (patterns->scan || !scan->compacted) return FLT_OK;
    FLT_TRY(flt_patterns_bind(patterns, scan, err));
    flt_status status = scan->codec ? flt_patterns_draw_streams(patterns, err) : FLT_OK;
    if (status != FLT_OK) flt_patterns_unbind(patterns);
    return status;
}

const flt_scan *flt_patterns_scan(const flt_patterns *patterns) { return patterns->scan; }

void flt_patterns_decompress(flt_patterns *patterns, size_t word) {
    const flt_scan *scan = patterns->scan;
    const flt_codec *codec = scan->codec;
    uint64_t *values = patterns->codec_values;
    memcpy(flt_xag_inputs(values), flt_patterns_streams(patterns, word), flt_stream_length(codec) * sizeof *values);
    flt_xag_evaluate(&codec->logic, values);
    flt_rails *loads = patterns->stimuli.at + word * scan->netlist->n_stimuli + scan->netlist->n_inputs;
    for (uint32_t chain = 0; chain < scan->n_chains; chain++) {
        const flt_scan_cell *cells = flt_chain_cells(scan, chain);
        const flt_xag_term *load = flt_codec_load(codec, chain, flt_chain_length(scan, chain));
        for (uint32_t c = 0; c < flt_chain_length(scan, chain); c++) {
            uint64_t ones = flt_xag_value(values, load[c] ^ cells[c].load_inverts);
            loads[cells[c].flip_flop] = (flt_rails){ones, ~ones};
        }
        patterns->shown.at[word * scan->n_chains + chain] = flt_xag_value(values, codec->shows[chain]);
    }
}

/* Extends the streams and the masks to n_words. */
static bool extend_streams(flt_patterns *patterns, size_t n_words) {
    size_t n_bits = n_words * flt_stream_length(patterns->scan->codec), n_masks = n_words * patterns->scan->n_chains;
    if (!FLT_RESERVE(patterns->streams, n_bits) || !FLT_RESERVE(patterns->shown, n_masks)) return false;
    while (patterns->streams.n < n_bits) patterns->streams.at[patterns->streams.n++] = 0;
    while (patterns->shown.n < n_masks) patterns->shown.at[patterns->shown.n++] = UINT64_MAX;
    return true;
}

flt_status flt_patterns_draw_streams(flt_patterns *patterns, flt_error *err) {
    const flt_codec *codec = patterns->scan->codec;
    size_t n_words = flt_words_for(patterns->n_patterns), width = patterns->netlist->n_stimuli;
    if (!FLT_RESERVE(patterns->stimuli, n_words * width) || !extend_streams(patterns, n_words))
        return flt_fail(err, FLT_ERR_MEMORY, FLT_NOWHERE,
                        "out of memory: behind a decompressor, all %" PRIu32 " random patterns are stored",
                        patterns->n_patterns);
    for (size_t word = 0; word < n_words; word++) {
        for (uint32_t column = 0; column < width; column++)
            patterns->stimuli.at[word * width + column] = flt_patterns_stimulus(patterns, column, word);
        uint64_t *stream = flt_patterns_streams(patterns, word), seed = flt_random(patterns->seed, DRAW_STREAMS, word);
        for (uint32_t bit = 0; bit < flt_stream_length(codec); bit++)
            stream[bit] = flt_splitmix(seed, bit) & flt_prefix_word(patterns->n_patterns, word);
        if (codec->mask_bits) stream[codec->mask_enable] = 0;
        flt_patterns_decompress(patterns, word);
    }
    patterns->stimuli.n = n_words * width;
    patterns->random = false;
    return FLT_OK;
}

static bool extend_unloads(flt_patterns *patterns, size_t n_words) {
    size_t n = n_words * flt_unload_length(patterns->scan);
    if (!FLT_RESERVE(patterns->unloads, n)) return false;
    while (patterns->unloads.n < n) patterns->unloads.at[patterns->unloads.n++] = (flt_rails){0, 0};
    return true;
}

flt_status flt_patterns_append_stream(flt_patterns *patterns, flt_pin_pattern pattern, flt_error *err) {
    const flt_scan *scan = patterns->scan;
    const flt_netlist *nl = scan->netlist;
    size_t word = patterns->n_patterns / 64;
    uint64_t lane = UINT64_C(1) << patterns->n_patterns % 64;
    if ((scan->codec && !extend_streams(patterns, word + 1)) || (pattern.unload && !extend_unloads(patterns, word + 1)))
        return flt_fail_memory(err);
    uint32_t n_given = scan->codec ? nl->n_inputs : nl->n_stimuli;
    FLT_TRY(flt_patterns_append_part(patterns, pattern.stimulus, n_given, pattern.response, nl->n_outputs, err));
    for (uint32_t bit = 0; pattern.unload && bit < flt_unload_length(scan); bit++)
        flt_rails_put(&patterns->unloads.at[word * flt_unload_length(scan) + bit], lane, pattern.unload[bit]);
    if (!scan->codec) return FLT_OK;
    for (uint32_t bit = 0; bit < flt_stream_length(scan->codec); bit++)
        flt_patterns_streams(patterns, word)[bit] |= lane & flt_spread(pattern.stream[bit] == '1');
    flt_patterns_decompress(patterns, word);
    return FLT_OK;
}

flt_status flt_patterns_new_for(const flt_scan *scan, flt_patterns **patterns, flt_error *err) {
    FLT_TRY(flt_patterns_new(scan->netlist, patterns, err));
    return scan->codec ? flt_patterns_bind(*patterns, scan, err) : FLT_OK;
}

flt_status flt_patterns_append_from(flt_patterns *patterns, const flt_patterns *from, uint32_t pattern,
                                    const char *response, flt_error *err) {
    const flt_scan *scan = patterns->scan;
    size_t n_stimuli = from->netlist->n_stimuli, n_bits = scan && scan->codec ? flt_stream_length(scan->codec) : 0;
    char *stimulus = FLT_NEW(char, n_stimuli + n_bits + (scan ? flt_unload_length(scan) : 0));
    if (!stimulus) return flt_fail_memory(err);
    char *stream = stimulus + n_stimuli, *unload = stream + n_bits;
    flt_patterns_get(from, pattern, stimulus, NULL);
    for (size_t bit = 0; bit < n_bits; bit++)
        stream[bit] = "01"[flt_patterns_streams(from, pattern / 64)[bit] >> pattern % 64 & 1];
    bool by_pin = scan && (n_bits || patterns->unloads.n);
    if (by_pin && response) flt_patterns_spell_unload(n_bits ? from : patterns, pattern, response, unload);
    flt_pin_pattern at_pins = {stimulus, stream, response, response ? unload : NULL};
    flt_status status = by_pin ? flt_patterns_append_stream(patterns, at_pins, err)
                               : flt_patterns_append(patterns, stimulus, response, err);
    free(stimulus);
    return status;
}

flt_rails flt_patterns_unload(const flt_patterns *patterns, uint32_t bit, size_t word) {
    size_t at = word * flt_unload_length(patterns->scan) + bit;
    flt_rails stored = at < patterns->unloads.n ? patterns->unloads.at[at] : (flt_rails){0, 0};
    uint64_t captures = ~flt_patterns_idle(patterns, word);
    return (flt_rails){stored.ones & captures, stored.zeros & captures};
}

/* A program that expects the value of each cell compares their sum only where it expects them all. */
uint64_t flt_patterns_unload_strobes(const flt_patterns *patterns, uint32_t bit, flt_compactor_inputs inputs,
                                     size_t word) {
    uint64_t lanes = UINT64_MAX;
    if (!patterns->has_masks) return lanes;
    if (patterns->unloads.n) {
        flt_rails expected = flt_patterns_unload(patterns, bit, word);
        return expected.ones | expected.zeros | (patterns->pulses_idle ? flt_patterns_idle(patterns, word) : 0);
    }
    for (const flt_compactor_input *input = inputs.at; input < inputs.at + inputs.n; input++)
        if (input->column != FLT_NONE) lanes &= flt_patterns_strobes(patterns, input->column, word);
    return lanes;
}

/* Adds an input of the compactor to a sum, on the lanes on which its chain shows. */
static flt_rails add_input(const flt_patterns *patterns, const flt_compactor_input *input, size_t word, flt_rails value,
                           flt_rails sum) {
    uint64_t shown = input->chain == FLT_NONE ? UINT64_MAX : flt_patterns_shown(patterns, input->chain, word);
    uint64_t known = (sum.ones | sum.zeros) & (value.ones | value.zeros | ~shown);
    uint64_t ones = sum.ones ^ ((input->inverts ? value.zeros : value.ones) & shown);
    return (flt_rails){ones & known, ~ones & known};
}

static const flt_rails all_zeros = {0, UINT64_MAX};

flt_rails flt_patterns_compact(const flt_patterns *patterns, uint32_t bit, size_t word, const flt_rails *responses) {
    flt_compactor_inputs inputs = flt_compactor_inputs_of(&patterns->compactor, bit);
    flt_rails sum = all_zeros;
    for (const flt_compactor_input *input = inputs.at; input < inputs.at + inputs.n; input++)
        sum = add_input(patterns, input, word, input->column == FLT_NONE ? all_zeros : responses[input->column], sum);
    return sum;
}

void flt_patterns_spell_unload(const flt_patterns *patterns, uint32_t pattern, const char *response, char *unload) {
    for (uint32_t bit = 0; bit < flt_unload_length(patterns->scan); bit++) {
        flt_compactor_inputs inputs = flt_compactor_inputs_of(&patterns->compactor, bit);
        flt_rails sum = all_zeros;
        for (const flt_compactor_input *input = inputs.at; input < inputs.at + inputs.n; input++) {
            flt_rails value = all_zeros;
            if (input->column != FLT_NONE) flt_rails_put(&value, UINT64_MAX, response[input->column]);
            sum = add_input(patterns, input, pattern / 64, value, sum);
        }
        unload[bit] = flt_rails_letter(sum, pattern % 64);
    }
}
