#include "atpg/compaction/set.h"

#include "base/random.h"
#include "model/streams.h"

flt_patterns *flt_set_new(flt_generator *g) {
    flt_patterns *set = NULL;
    flt_status status = flt_patterns_new(g->faults->netlist, &set, NULL);
    if (status == FLT_OK && g->params.scan) status = flt_patterns_bind(set, g->params.scan, NULL);
    if (flt_generator_check(g, status == FLT_OK)) return set;
    flt_patterns_free(set);
    return NULL;
}

flt_patterns *flt_set_random(flt_generator *g, uint32_t n, uint64_t seed) {
    flt_patterns *set = flt_set_new(g);
    if (!set) return NULL;
    set->n_patterns = n;
    set->random = true;
    set->seed = seed;
    if (!g->encoding.n_bits || flt_generator_check(g, flt_patterns_draw_streams(set, NULL) == FLT_OK)) return set;
    flt_patterns_free(set);
    return NULL;
}

void flt_set_get(const flt_patterns *set, uint32_t index, uint8_t *pattern) {
    for (uint32_t column = 0; column < set->netlist->n_stimuli; column++) {
        flt_rails word = flt_patterns_stimulus(set, column, index / 64);
        pattern[column] = (word.ones | word.zeros) >> index % 64 & 1 ? word.ones >> index % 64 & 1 : FLT_X;
    }
    for (uint32_t bit = 0; set->streams.n && bit < flt_stream_length(set->scan->codec); bit++)
        pattern[set->netlist->n_stimuli + bit] = flt_patterns_streams(set, index / 64)[bit] >> index % 64 & 1;
}

bool flt_set_append(flt_patterns *set, const uint8_t *pattern, char *text) {
    uint32_t n_stimuli = set->netlist->n_stimuli;
    uint32_t n_bits = set->scan && set->scan->codec ? flt_stream_length(set->scan->codec) : 0;
    for (uint32_t column = 0; column < n_stimuli + n_bits; column++) text[column] = "01X"[pattern[column]];
    flt_stimulus_share_loads(set->netlist, text);
    flt_pin_pattern pins = {.stimulus = text, .stream = text + n_stimuli};
    return (set->scan ? flt_patterns_append_stream(set, pins, NULL) : flt_patterns_append(set, text, NULL, NULL)) ==
           FLT_OK;
}

bool flt_set_add(flt_generator *g, flt_patterns *set, const uint8_t *pattern) {
    return flt_generator_check(g, flt_set_append(set, pattern, g->text));
}

bool flt_set_add_fills(flt_generator *g, flt_patterns *set, const uint8_t *cube, uint64_t seed, uint32_t n,
                       uint32_t n_masking) {
    uint32_t n_stimuli = set->netlist->n_stimuli, n_bits = g->encoding.n_bits;
    uint8_t *pattern = FLT_NEW(uint8_t, g->width);
    uint64_t *stream = FLT_NEW(uint64_t, n_bits);
    bool ok = flt_generator_check(g, pattern && stream);
    if (ok && n_bits) flt_encoder_draw(&g->workers[0].cube.encoder, cube, seed, stream);
    for (uint32_t i = 0; ok && i < n; i++, seed = flt_splitmix(seed, 1)) {
        uint64_t draw = 0;
        for (uint32_t column = 0; column < n_stimuli; column++, draw >>= 1) {
            if (column % 64 == 0) draw = flt_splitmix(seed, column);
            pattern[column] = cube[column] == FLT_X ? draw & 1 : cube[column];
        }
        uint32_t lane = FLT_SHOWING_LANES - (n - n_masking) + i;
        for (uint32_t bit = 0; bit < n_bits; bit++) pattern[n_stimuli + bit] = stream[bit] >> lane & 1;
        ok = flt_set_add(g, set, pattern);
    }
    free(pattern);
    free(stream);
    return ok;
}

bool flt_set_note(flt_generator *g, flt_names *seen, const flt_patterns *set, uint32_t index) {
    uint32_t n_before = seen->n, length = 0;
    for (; length < set->netlist->n_stimuli; length++)
        g->text[length] = flt_rails_letter(flt_patterns_stimulus(set, length, index / 64), index % 64);
    flt_stimulus_share_loads(set->netlist, g->text);
    for (uint32_t chain = 0; g->encoding.n_bits && chain < g->params.scan->n_chains; chain++)
        g->text[length++] = "01"[flt_patterns_shown(set, chain, index / 64) >> index % 64 & 1];
    flt_generator_check(g, flt_names_add(seen, g->text, length) != FLT_NONE);
    return seen->n > n_before;
}

bool flt_set_extend(flt_generator *g, flt_patterns *set, const flt_patterns *from, const uint64_t *keys, uint32_t n) {
    uint8_t *pattern = FLT_NEW(uint8_t, g->width);
    bool ok = flt_generator_check(g, pattern);
    for (uint32_t i = 0; ok && i < n; i++) {
        flt_set_get(from, keys ? (uint32_t)keys[i] : i, pattern);
        ok = flt_set_add(g, set, pattern);
    }
    free(pattern);
    return ok;
}

flt_patterns *flt_set_pick(flt_generator *g, const flt_patterns *from, const uint64_t *keys, uint32_t n) {
    flt_patterns *set = flt_set_new(g);
    if (set && flt_set_extend(g, set, from, keys, n)) return set;
    flt_patterns_free(set);
    return NULL;
}

flt_patterns *flt_set_distinct(flt_generator *g, const flt_patterns *set) {
    flt_names seen = {0};
    uint64_t *keys = FLT_NEW(uint64_t, set->n_patterns);
    uint32_t n = 0;
    for (uint32_t i = 0; keys && !g->failed && i < set->n_patterns; i++)
        if (flt_set_note(g, &seen, set, i)) keys[n++] = i;
    flt_patterns *distinct = flt_generator_check(g, keys) && !g->failed ? flt_set_pick(g, set, keys, n) : NULL;
    flt_names_release(&seen);
    free(keys);
    return distinct;
}
