/* Stored patterns grow a word at a time. Random ones are computed from their position whenever they are asked for. */
#include "model/patterns.h"

#include "base/bits.h"
#include "base/random.h"
#include "model/pulses.h"
#include "model/scan.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

static const flt_rails all_x = {0, 0};

static flt_rails known(uint64_t ones) { return (flt_rails){.ones = ones, .zeros = ~ones}; }

static flt_rails without(flt_rails rails, uint64_t lanes) {
    return (flt_rails){rails.ones & ~lanes, rails.zeros & ~lanes};
}

static unsigned held_value(const flt_netlist *nl, uint32_t column) {
    return column < nl->n_inputs ? nl->held[column] : FLT_NOT_HELD;
}

flt_status flt_patterns_new(const flt_netlist *nl, flt_patterns **patterns, flt_error *err) {
    *patterns = FLT_NEW(flt_patterns, 1);
    if (!*patterns) return flt_fail_memory(err);
    (*patterns)->netlist = nl;
    return FLT_OK;
}

/* The copy in which all patterns capture shares the binding. */
static void share_binding(flt_patterns *patterns) {
    flt_patterns *copy = patterns->all_capturing;
    if (!copy) return;
    copy->scan = patterns->scan;
    copy->compactor = patterns->compactor;
}

flt_status flt_patterns_bind(flt_patterns *patterns, const flt_scan *scan, flt_error *err) {
    patterns->scan = flt_scan_share(scan);
    const flt_codec *codec = patterns->scan->codec;
    patterns->codec_values = FLT_NEW(uint64_t, codec ? codec->logic.n_vertices : 0);
    bool ok = patterns->codec_values && flt_compactor_init_channels(&patterns->compactor, patterns->scan, 0);
    (ok ? share_binding : flt_patterns_unbind)(patterns);
    return ok ? FLT_OK : flt_fail_memory(err);
}

flt_status flt_patterns_bind_new(flt_patterns *patterns, const flt_scan_params *params, flt_error *err) {
    flt_scan *scan = NULL;
    FLT_TRY(flt_scan_new(patterns->netlist, params, &scan, err));
    flt_status status = flt_patterns_bind(patterns, scan, err);
    flt_scan_free(scan);
    return status;
}

void flt_patterns_unbind(flt_patterns *patterns) {
    flt_scan_free(patterns->scan);
    flt_compactor_release(&patterns->compactor);
    free(patterns->codec_values);
    patterns->scan = NULL;
    patterns->compactor = (flt_compactor){0};
    patterns->codec_values = NULL;
    patterns->unloads.n = patterns->streams.n = patterns->shown.n = 0;
}

void flt_patterns_free(flt_patterns *patterns) {
    if (!patterns) return;
    flt_patterns_unbind(patterns);
    free(patterns->unloads.at);
    free(patterns->streams.at);
    free(patterns->shown.at);
    free(patterns->stimuli.at);
    free(patterns->responses.at);
    free(patterns->idle.at);
    free(patterns->all_capturing);
    free(patterns->chain_test);
    free(patterns->chain_responses.at);
    free(patterns->skipped.at);
    free(patterns->unmeasured.at);
    free(patterns->timeline.runs.at);
    free(patterns->needs.scan_outs.at);
    flt_names_release(&patterns->included);
    flt_names_release(&patterns->chain_names);
    free(patterns->named_chain.at);
    flt_warnings_release(&patterns->warnings);
    free(patterns);
}

uint32_t flt_patterns_count(const flt_patterns *patterns) { return patterns->n_patterns; }

bool flt_patterns_have_responses(const flt_patterns *patterns) { return patterns->responses.n || patterns->unloads.n; }

bool flt_patterns_have_masks(const flt_patterns *patterns) { return patterns->has_masks; }

const char *flt_patterns_included_file(const flt_patterns *patterns, uint32_t index) {
    return index < patterns->included.n ? flt_names_get(&patterns->included, index) : NULL;
}

bool flt_patterns_has_capture(const flt_patterns *patterns, uint32_t pattern) {
    if (pattern == FLT_CHAIN_TEST) return false;
    return patterns->pulses_idle || !(flt_patterns_idle(patterns, pattern / 64) >> pattern % 64 & 1);
}

const flt_patterns *flt_patterns_all_capturing(const flt_patterns *patterns) {
    return patterns->all_capturing ? patterns->all_capturing : patterns;
}

flt_status flt_patterns_warn(flt_patterns *patterns, flt_loc loc, flt_error *err, const char *format, ...) {
    va_list args;
    va_start(args, format);
    flt_status status = flt_warnings_add(&patterns->warnings, loc, err, format, args);
    va_end(args);
    return status;
}

bool flt_patterns_get_warning(const flt_patterns *patterns, uint32_t index, flt_error *warning) {
    return flt_warnings_get(&patterns->warnings, index, warning);
}

/* Extends the planes to n_words, with the values that stand past the last pattern. */
static bool extend(flt_patterns *patterns, size_t n_words, bool with_responses) {
    const flt_netlist *nl = patterns->netlist;
    size_t n_stimuli = n_words * nl->n_stimuli, n_responses = with_responses ? n_words * nl->n_responses : 0;
    if (!FLT_RESERVE(patterns->stimuli, n_stimuli) || !FLT_RESERVE(patterns->responses, n_responses)) return false;
    for (uint32_t column = 0; patterns->stimuli.n < n_stimuli; column++)
        patterns->stimuli.at[patterns->stimuli.n++] = known(flt_spread(held_value(nl, column) == FLT_HELD_1));
    while (patterns->responses.n < n_responses) patterns->responses.at[patterns->responses.n++] = all_x;
    return true;
}

void flt_stimulus_share_loads(const flt_netlist *nl, char *stimulus) {
    char *load = stimulus + nl->n_inputs;
    for (uint32_t i = 0; nl->test_access.copies && i < nl->n_flip_flops; i++) {
        flt_load_copy copy = nl->test_access.copies[i];
        if (copy.leader != FLT_NONE) load[i] = flt_invert_if(load[copy.leader], copy.inverts);
    }
}

flt_status flt_patterns_check_load(const flt_patterns *patterns, const char *stimulus, flt_loc loc, flt_error *err) {
    const flt_netlist *nl = patterns->netlist;
    const char *load = stimulus + nl->n_inputs;
    for (uint32_t i = 0; nl->test_access.copies && i < nl->n_flip_flops; i++) {
        flt_load_copy copy = nl->test_access.copies[i];
        if (copy.leader == FLT_NONE || load[i] == flt_invert_if(load[copy.leader], copy.inverts)) continue;
        return flt_fail(err, FLT_ERR_INPUT, loc,
                        "pattern %" PRIu32
                        " loads %c into '%s' and %c into '%s', but one bit of a shared scan-in loads both",
                        patterns->n_patterns, load[copy.leader], flt_netlist_flip_flop_name(nl, copy.leader), load[i],
                        flt_netlist_flip_flop_name(nl, i));
    }
    return FLT_OK;
}

flt_status flt_patterns_check_launch(const flt_patterns *patterns, const char *stimulus, flt_loc loc, flt_error *err) {
    const flt_netlist *nl = patterns->netlist;
    uint32_t n = nl->test_access.procedure.n_launch_inputs;
    for (uint32_t i = 0; nl->test_access.procedure.launch == FLT_LAUNCH_ON_CAPTURE && i < nl->n_pads; i++) {
        uint32_t input = nl->pads[i].input;
        if (input < n && nl->held[input] == FLT_NOT_HELD && stimulus[input] != stimulus[n + input])
            return flt_fail(err, FLT_ERR_INPUT, loc,
                            "pattern %" PRIu32 " changes the pad '%s' after its launch, which cannot be simulated",
                            patterns->n_patterns, flt_net_name(nl, input));
    }
    return FLT_OK;
}

flt_status flt_patterns_append(flt_patterns *patterns, const char *stimulus, const char *response, flt_error *err) {
    const flt_netlist *nl = patterns->netlist;
    if (patterns->scan && patterns->scan->codec) return flt_refuse(err, "a pattern for a decompressor needs a stream");
    return flt_patterns_append_part(patterns, stimulus, nl->n_inputs + flt_loaded_count(nl), response,
                                    nl->n_outputs + flt_loaded_count(nl), err);
}

flt_status flt_patterns_append_part(flt_patterns *patterns, const char *stimulus, uint32_t n_stimuli,
                                    const char *response, uint32_t n_responses, flt_error *err) {
    const flt_netlist *nl = patterns->netlist;
    if (patterns->n_patterns == FLT_MAX_PATTERNS)
        return flt_refuse(err, "there are more than %u patterns", FLT_MAX_PATTERNS);
    if (n_stimuli > nl->n_inputs) FLT_TRY(flt_patterns_check_load(patterns, stimulus, FLT_NOWHERE, err));
    size_t word = patterns->n_patterns / 64;
    uint64_t lane = UINT64_C(1) << patterns->n_patterns % 64;
    if (!extend(patterns, word + 1, response || patterns->responses.n)) return flt_fail_memory(err);

    for (uint32_t column = 0; column < n_stimuli; column++) {
        if (held_value(nl, column) != FLT_NOT_HELD) continue;
        flt_rails_put(&patterns->stimuli.at[word * nl->n_stimuli + column], lane, stimulus[column]);
        patterns->has_x |= stimulus[column] == 'X';
    }
    for (uint32_t column = 0; response && column < n_responses; column++)
        flt_rails_put(&patterns->responses.at[word * nl->n_responses + column], lane, response[column]);
    patterns->n_patterns++;
    return FLT_OK;
}

flt_status flt_check_pattern_count(size_t n_patterns, flt_error *err) {
    if (n_patterns > 0 && n_patterns <= FLT_MAX_PATTERNS) return FLT_OK;
    return flt_refuse(err, "the number of patterns must be from 1 to %u, not %zu", FLT_MAX_PATTERNS, n_patterns);
}

flt_status flt_patterns_mark_idle(flt_patterns *patterns, flt_error *err) {
    while (patterns->idle.n < flt_words_for(patterns->n_patterns))
        if (!FLT_PUSH(patterns->idle, 0)) return flt_fail_memory(err);
    flt_bit_set(patterns->idle.at, patterns->n_patterns - 1);
    return FLT_OK;
}

flt_status flt_patterns_name_chain(flt_patterns *patterns, const char *name, size_t length, uint32_t chain,
                                   flt_error *err) {
    uint32_t index = flt_names_add(&patterns->chain_names, name, length);
    bool ok = index < patterns->named_chain.n || (index != FLT_NONE && FLT_PUSH(patterns->named_chain, chain));
    return ok ? FLT_OK : flt_fail_memory(err);
}

flt_status flt_patterns_seal(flt_patterns *patterns, flt_error *err) {
    if (!patterns->idle.n) return FLT_OK;
    flt_patterns *copy = FLT_NEW(flt_patterns, 1);
    if (!copy) return flt_fail_memory(err);
    *copy = *patterns;
    copy->pulses_idle = true;
    copy->chain_test_number = FLT_CHAIN_TEST;
    copy->all_capturing = NULL;
    free(patterns->all_capturing);
    patterns->all_capturing = copy;
    return FLT_OK;
}

static bool copy_tester_fields(const flt_patterns *from, flt_patterns *to) {
    to->has_masks = from->has_masks;
    to->chain_test_number = from->chain_test_number;
    size_t size = (size_t)from->netlist->n_stimuli + from->netlist->n_responses;
    to->chain_test = from->chain_test ? FLT_NEW(char, size) : NULL;
    bool ok = to->chain_test || !from->chain_test;
    if (to->chain_test) memcpy(to->chain_test, from->chain_test, size);
    for (size_t w = 0; ok && w < from->idle.n; w++) ok = FLT_PUSH(to->idle, from->idle.at[w]);
    for (uint32_t i = 0; ok && i < from->named_chain.n; i++) {
        const char *name = flt_names_get(&from->chain_names, i);
        ok = flt_patterns_name_chain(to, name, strlen(name), from->named_chain.at[i], NULL) == FLT_OK;
    }
    return ok;
}

static bool copy_binding(const flt_patterns *from, flt_patterns *to) {
    bool ok = !from->scan || flt_patterns_bind(to, from->scan, NULL) == FLT_OK;
    for (size_t i = 0; ok && i < from->unloads.n; i++) ok = FLT_PUSH(to->unloads, from->unloads.at[i]);
    for (size_t i = 0; ok && i < from->streams.n; i++) ok = FLT_PUSH(to->streams, from->streams.at[i]);
    for (size_t i = 0; ok && i < from->shown.n; i++) ok = FLT_PUSH(to->shown, from->shown.at[i]);
    return ok;
}

flt_status flt_patterns_copy(const flt_patterns *from, flt_patterns **copy, flt_error *err) {
    FLT_TRY(flt_patterns_new(from->netlist, copy, err));
    flt_patterns *to = *copy;
    uint32_t width = from->netlist->n_stimuli;
    if (!extend(to, flt_words_for(from->n_patterns), from->responses.n) || !copy_tester_fields(from, to) ||
        !copy_binding(from, to))
        return flt_fail_memory(err);
    for (size_t i = 0; i < to->stimuli.n; i++) to->stimuli.at[i] = flt_patterns_stimulus(from, i % width, i / width);
    for (size_t i = 0; i < FLT_MIN(from->responses.n, to->responses.n); i++)
        to->responses.at[i] = from->responses.at[i];
    to->n_patterns = from->n_patterns;
    to->has_x = from->has_x;
    return FLT_OK;
}

flt_rails flt_patterns_stimulus(const flt_patterns *patterns, uint32_t column, size_t word) {
    unsigned held = held_value(patterns->netlist, column);
    if (held != FLT_NOT_HELD) return known(flt_spread(held == FLT_HELD_1));
    if (column >= patterns->netlist->n_inputs && patterns->netlist->sequential) return all_x;
    const flt_pattern_source *source = &patterns->source;
    if ((source->context || patterns->random) && flt_is_pulse_column(patterns->netlist, column))
        return known((patterns->captures_once ? flt_pulses_once : flt_pulses_in_turn)(patterns->netlist, column, word));
    if (source->context)
        return source->drives(source->context, column) ? known(source->word(source->context, column, word)) : all_x;
    if (patterns->random && flt_is_copied_column(patterns->netlist, column)) {
        flt_load_copy copy = patterns->netlist->test_access.copies[column - patterns->netlist->n_inputs];
        uint64_t at = flt_random_position(patterns->netlist, patterns->netlist->n_inputs + copy.leader, word);
        return known(flt_splitmix(patterns->seed, at) ^ flt_spread(copy.inverts));
    }
    if (patterns->random)
        return known(flt_splitmix(patterns->seed, flt_random_position(patterns->netlist, column, word)));
    uint64_t at = (uint64_t)word * patterns->netlist->n_stimuli + column;
    return at < patterns->stimuli.n ? patterns->stimuli.at[at] : known(0);
}

bool flt_patterns_column_has_x(const flt_patterns *patterns, uint32_t column) {
    size_t n_words = patterns->stimuli.n ? flt_words_for(patterns->n_patterns) : 1; /* a source drives all or none */
    for (size_t word = 0; patterns->has_x && word < n_words; word++) {
        flt_rails rails = flt_patterns_stimulus(patterns, column, word);
        if (~(rails.ones | rails.zeros)) return true;
    }
    return false;
}

static flt_rails stored_response(const flt_patterns *patterns, uint32_t column, size_t word) {
    uint64_t at = (uint64_t)word * patterns->netlist->n_responses + column;
    return at < patterns->responses.n ? patterns->responses.at[at] : all_x;
}

flt_rails flt_patterns_response(const flt_patterns *patterns, uint32_t column, size_t word) {
    bool is_output = column < patterns->netlist->n_outputs;
    return without(stored_response(patterns, column, word), is_output ? 0 : flt_patterns_idle(patterns, word));
}

uint64_t flt_patterns_strobes(const flt_patterns *patterns, uint32_t column, size_t word) {
    const flt_netlist *nl = patterns->netlist;
    bool is_output = column < nl->n_outputs;
    if (is_output && nl->masked[column]) return 0;
    if (!patterns->has_masks) return UINT64_MAX;
    flt_rails expected = flt_patterns_response(patterns, column, word);
    uint64_t pulsed = !is_output && patterns->pulses_idle ? flt_patterns_idle(patterns, word) : 0;
    return expected.ones | expected.zeros | pulsed;
}

bool flt_patterns_get(const flt_patterns *patterns, uint32_t pattern, char *stimulus, char *response) {
    const flt_netlist *nl = patterns->netlist;
    if (patterns->chain_test && pattern == patterns->chain_test_number) {
        if (stimulus) memcpy(stimulus, patterns->chain_test, nl->n_stimuli);
        if (response) memcpy(response, patterns->chain_test + nl->n_stimuli, nl->n_responses);
        return true;
    }
    if (pattern >= patterns->n_patterns) return false;
    for (uint32_t column = 0; stimulus && column < nl->n_stimuli; column++)
        stimulus[column] = flt_rails_letter(flt_patterns_stimulus(patterns, column, pattern / 64), pattern % 64);
    for (uint32_t column = 0; response && column < nl->n_responses; column++)
        response[column] = flt_rails_letter(stored_response(patterns, column, pattern / 64), pattern % 64);
    return true;
}

bool flt_patterns_flush_bit(const flt_patterns *patterns, const flt_scan *scan, uint32_t chain, uint32_t cell) {
    if (scan->codec) return flt_bit(scan->flush.loads, scan->chain_at[chain] + cell);
    const flt_test_access *access = &scan->netlist->test_access;
    uint32_t n_longer =
        access->copies ? flt_chain_length(scan, access->chains[chain].leader) - flt_chain_length(scan, chain) : 0;
    if (!patterns || !patterns->chain_test) return flt_plain_flush_bit(cell + n_longer);
    const flt_scan_cell *at = flt_chain_cells(scan, chain) + cell;
    return (patterns->chain_test[scan->netlist->n_inputs + at->flip_flop] == '1') != at->load_inverts;
}
