#include "sim/tester/chain_ends.h"

uint32_t flt_chain_lead_length(const flt_scan *scan, uint32_t chain) {
    return scan->codec ? FLT_MIN(flt_scan_shift_count(scan) - flt_chain_length(scan, chain), FLT_END_REACH) : 0;
}

uint32_t flt_chain_trail_length(const flt_scan *scan, uint32_t chain) {
    if (!scan->codec) return 0;
    uint32_t length = flt_chain_length(scan, chain), n_unloaded = length;
    for (uint32_t i = 0; i < flt_chain_channel_count(scan, chain); i++)
        n_unloaded = FLT_MAX(n_unloaded, flt_scan_channel_length(scan, flt_chain_channels(scan, chain)[i]));
    return FLT_MIN(n_unloaded - length + FLT_END_REACH, flt_scan_shift_count(scan));
}

static uint64_t stream_word(const flt_patterns *patterns, uint32_t bit, size_t word) {
    uint64_t lanes = flt_prefix_word(patterns->n_patterns, word);
    return lanes ? flt_patterns_streams(patterns, word)[bit] & lanes : 0;
}

void flt_decompress_word(const flt_patterns *patterns, size_t word, uint64_t *values) {
    const flt_codec *codec = patterns->scan->codec;
    values[0] = 0;
    for (uint32_t bit = 0; bit < flt_stream_length(codec); bit++)
        flt_xag_inputs(values)[bit] = stream_word(patterns, bit, word);
    flt_xag_evaluate(&codec->logic, values);
}

void flt_decompress_flush(const flt_patterns *patterns, uint32_t number, uint64_t *values) {
    const flt_scan *scan = patterns->scan;
    values[0] = 0;
    for (uint32_t bit = 0; bit < flt_stream_length(scan->codec); bit++)
        flt_xag_inputs(values)[bit] =
            flt_spread(number < scan->n_flushes ? flt_flush_stream_bit(&scan->flush, scan->codec, number, bit)
                                                : stream_word(patterns, bit, 0) & 1);
    flt_xag_evaluate(&scan->codec->logic, values);
}

/* What the decompressor gives for an end bit: in the chain's own load for the lead, and in the next for the trail. */
static uint64_t end_bit(const flt_chain_ends *ends, const flt_scan *scan, uint32_t chain, uint32_t index,
                        const uint64_t *values) {
    uint32_t n_lead = ends->n_lead[chain];
    const flt_xag_term *lead = flt_codec_load(scan->codec, chain, flt_chain_length(scan, chain) + n_lead);
    return flt_xag_value(values, index < n_lead ? lead[index] : flt_codec_scan_in(scan->codec, chain)[index - n_lead]);
}

/* A word gives the last lane of the trail in the word before it. */
static void fill_planes(flt_chain_ends *ends, const flt_scan *scan, const flt_patterns *patterns, uint64_t *values) {
    for (size_t word = 0; word <= ends->n_words; word++) {
        flt_decompress_word(patterns, word, values);
        for (uint32_t chain = 0; chain < scan->n_chains; chain++)
            for (uint32_t i = 0; i < ends->at[chain + 1] - ends->at[chain]; i++) {
                uint64_t *plane = ends->planes + (ends->at[chain] + i) * ends->n_words;
                uint64_t bits = end_bit(ends, scan, chain, i, values);
                bool trails = i >= ends->n_lead[chain];
                if (word < ends->n_words) plane[word] = bits >> trails;
                if (word && trails) plane[word - 1] |= bits << 63;
            }
    }
}

static void fill_flushes(flt_chain_ends *ends, const flt_scan *scan, const flt_patterns *patterns, uint64_t *values) {
    for (uint32_t number = 0; number <= scan->n_flushes; number++) {
        flt_decompress_flush(patterns, number, values);
        for (uint32_t chain = 0; chain < scan->n_chains; chain++)
            for (uint32_t i = 0; i < ends->at[chain + 1] - ends->at[chain]; i++)
                if (number == flt_chain_flush(scan, chain) + (i >= ends->n_lead[chain]))
                    ends->in_flush[ends->at[chain] + i] = end_bit(ends, scan, chain, i, values) & 1;
    }
}

bool flt_chain_ends_init(flt_chain_ends *ends, const flt_scan *scan, const flt_patterns *patterns) {
    *ends = (flt_chain_ends){.n_words = flt_words_for(patterns->n_patterns)};
    if (!scan->codec) return true;
    ends->at = FLT_NEW(uint32_t, (size_t)scan->n_chains + 1);
    ends->n_lead = FLT_NEW(uint32_t, scan->n_chains);
    if (!ends->at || !ends->n_lead) return false;
    for (uint32_t chain = 0; chain < scan->n_chains; chain++) {
        ends->n_lead[chain] = flt_chain_lead_length(scan, chain);
        ends->at[chain + 1] = ends->at[chain] + ends->n_lead[chain] + flt_chain_trail_length(scan, chain);
    }
    ends->planes = FLT_NEW(uint64_t, ends->at[scan->n_chains] * ends->n_words);
    ends->in_flush = FLT_NEW(bool, ends->at[scan->n_chains]);
    uint64_t *values = FLT_NEW(uint64_t, scan->codec->logic.n_vertices);
    bool ok = ends->planes && ends->in_flush && values;
    if (ok) fill_planes(ends, scan, patterns, values);
    if (ok) fill_flushes(ends, scan, patterns, values);
    free(values);
    return ok;
}

void flt_chain_ends_release(flt_chain_ends *ends) {
    free(ends->at);
    free(ends->n_lead);
    free(ends->planes);
    free(ends->in_flush);
}
