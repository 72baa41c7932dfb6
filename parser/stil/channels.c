/* Files whose scan pins are channels: those of a netlist's own codec, or those that the block ScanArchitecture
 * describes. The architecture is then known, so ScanStructures has nothing to add. A decompressor's data is a stream,
 * and a compactor's data is the unload bits; see model/streams.h. */
#include "parser/stil/stil.h"

#include "parser/patterns/pinout.h"

static flt_status read_params(flt_stil_reader *r, const flt_statement *block, flt_scan_params *params) {
    FLT_FOR_BLOCK(s, block) {
        uint32_t *count = flt_statement_is(&r->tree, s, "CHAINS")           ? &params->n_chains
                          : flt_statement_is(&r->tree, s, "INPUTCHANNELS")  ? &params->n_input_channels
                          : flt_statement_is(&r->tree, s, "OUTPUTCHANNELS") ? &params->n_channels
                                                                            : NULL;
        if (flt_statement_is(&r->tree, s, "BYPASS") && s->n_words == 1)
            params->bypass = true;
        else if (!count || s->n_words != 2 || !flt_span_number(flt_stil_word(r, s, 1), count))
            return flt_stil_fail(r, s, "expected Chains, InputChannels or OutputChannels with a number, or Bypass");
    }
    if (params->n_channels || params->n_input_channels) return FLT_OK;
    return flt_stil_fail(r, block, "a ScanArchitecture needs its InputChannels or OutputChannels");
}

/* The netlist may be the design as `convert` wrote it, with the codec that the block describes. */
static flt_status match_own_codec(flt_stil_reader *r, const flt_statement *block, flt_scan_params *params) {
    const flt_codec *own = r->netlist->test_access.codec;
    bool fits = !params->bypass && (!params->n_chains || params->n_chains == own->n_chains) &&
                params->n_input_channels == own->n_inputs &&
                (params->n_channels ? params->n_channels : params->n_input_channels) == own->n_outputs;
    *params = (flt_scan_params){0};
    if (fits) return FLT_OK;
    return flt_stil_fail(r, block,
                         "this architecture does not fit: the netlist's own codec has %" PRIu32 " chains, %" PRIu32
                         " input and %" PRIu32 " output channels, and is not bypassed",
                         own->n_chains, own->n_inputs, own->n_outputs);
}

static flt_status make_scan(flt_stil_reader *r, const flt_statement *block) {
    flt_scan_params params = {0};
    if (block) FLT_TRY(read_params(r, block, &params));
    if (block && r->netlist->test_access.codec) FLT_TRY(match_own_codec(r, block, &params));
    flt_error cause = {0};
    flt_status status = params.bypass ? flt_scan_new(r->netlist, &params, &r->channels.bypass, &cause)
                                      : flt_patterns_bind_new(r->patterns, &params, &cause);
    r->channels.scan = params.bypass ? r->channels.bypass : r->patterns->scan;
    if (status == FLT_OK || status == FLT_ERR_MEMORY) return status == FLT_OK ? FLT_OK : flt_fail_memory(r->err);
    return flt_stil_fail(r, block ? block : r->tree.statements.at, "this architecture does not fit: %s", cause.message);
}

/* The netlist's ports go by any of the names that a signal may have for them. FLT_NONE if the file lacks the pin. */
static uint32_t find_signal(const flt_stil_reader *r, const flt_pinout *pins, uint32_t place, bool is_output) {
    const flt_tester_pin *pin = is_output ? &pins->outputs.at[place] : &pins->inputs.at[place];
    bool is_port = is_output ? pin->column != FLT_NONE : place < r->netlist->test_access.n_ports;
    for (uint32_t i = 0; is_port && i < r->signals.n; i++)
        if (is_output ? r->signals.at[i].output == pin->column : r->signals.at[i].port == place) return i;
    const char *name = flt_pin_name(pins, pin);
    uint32_t group = is_port ? FLT_NONE : flt_names_find(&r->names, name, strlen(name));
    return group != FLT_NONE && r->groups.at[group].n == 1 ? r->members.at[r->groups.at[group].first] : FLT_NONE;
}

static flt_status take_scan_pins(flt_stil_reader *r, const flt_pinout *pins, bool is_output, flt_stil_list *signals) {
    for (uint32_t i = 0; i < (is_output ? pins->n_scan_outs : pins->n_scan_ins); i++) {
        uint32_t place = is_output ? pins->scan_out[i] : pins->scan_in[i];
        FLT_TRY(flt_stil_spend(r, r->tree.statements.at, r->signals.n));
        uint32_t signal = find_signal(r, pins, place, is_output);
        if (signal == FLT_NONE)
            return flt_stil_fail(r, r->tree.statements.at, "the file has no signal for the channel '%s'",
                                 flt_pin_name(pins, is_output ? &pins->outputs.at[place] : &pins->inputs.at[place]));
        flt_stil_signal *s = &r->signals.at[signal];
        s->is_scan = true;
        s->is_output |= is_output;
        s->chain_length = pins->scan->max_length;
        if (!FLT_PUSH(*signals, signal)) return flt_fail_memory(r->err);
    }
    return FLT_OK;
}

static flt_status take_pins(flt_stil_reader *r, const flt_pinout *pins) {
    FLT_TRY(take_scan_pins(r, pins, false, &r->channels.inputs));
    FLT_TRY(take_scan_pins(r, pins, true, &r->channels.outputs));
    for (flt_stil_signal *s = r->signals.at; s < r->signals.at + r->signals.n; s++)
        s->clocks_codec = s->port != FLT_NONE && r->netlist->test_access.ports[s->port].only_shifts;
    for (uint32_t i = r->netlist->test_access.n_ports; i < pins->inputs.n; i++) {
        uint32_t signal = find_signal(r, pins, i, false);
        if (signal != FLT_NONE) r->signals.at[signal].is_added = true;
        if (signal != FLT_NONE) r->signals.at[signal].clocks_codec = i == pins->edt_clock;
    }
    for (uint32_t i = 0; i < pins->outputs.n; i++) {
        uint32_t signal = pins->outputs.at[i].column == FLT_NONE ? find_signal(r, pins, i, true) : FLT_NONE;
        if (signal != FLT_NONE) r->signals.at[signal].is_added = true;
    }
    return FLT_OK;
}

/* Behind a decompressor, a chain has no signal of its own, and takes no data. */
static flt_status take_chains(flt_stil_reader *r) {
    const flt_scan *scan = r->channels.scan;
    for (uint32_t chain = 0; chain < scan->n_chains; chain++) {
        flt_stil_chain taken = {r->channels.inputs.at[scan->codec ? 0 : chain],
                                r->channels.outputs.at[flt_chain_channel(scan, chain)], scan->chain_at[chain],
                                flt_chain_length(scan, chain)};
        if (!FLT_PUSH(r->chains, taken)) return flt_fail_memory(r->err);
    }
    for (uint32_t i = 0; i < scan->n_cells; i++)
        if (!FLT_PUSH(r->cells, scan->cells[i])) return flt_fail_memory(r->err);
    return FLT_OK;
}

/* Whether some chain takes in what the channels carried in another shift, or has a mask. False when memory runs out. */
static bool find_memory(const flt_codec *codec, bool *remembers) {
    enum { CONSTANT = 0, SEVERAL = -1 }; /* otherwise 1 + the one cycle of the stream that a vertex depends on */
    const flt_xag *logic = &codec->logic;
    int64_t *cycle = FLT_NEW(int64_t, logic->n_vertices);
    if (!cycle) return false;
    for (uint32_t bit = 0; bit < flt_stream_length(codec); bit++)
        cycle[flt_stream_term(bit) / 2] = 1 + bit / codec->n_inputs;
    for (uint32_t v = logic->first_gate; v < logic->n_vertices; v++) {
        int64_t a = cycle[logic->vertices[v].in[0] / 2], b = cycle[logic->vertices[v].in[1] / 2];
        cycle[v] = a == b ? a : SEVERAL;
    }
    for (uint32_t chain = 0; chain < codec->n_chains; chain++) {
        *remembers |= cycle[codec->shows[chain] / 2] != CONSTANT;
        for (uint32_t t = 0; t < codec->n_cycles; t++)
            *remembers |= cycle[flt_codec_scan_in(codec, chain)[codec->n_quiet + t] / 2] != 1 + (int64_t)t;
    }
    free(cycle);
    return true;
}

flt_status flt_stil_read_channels(flt_stil_reader *r) {
    const flt_statement *block = flt_statement_find(&r->tree, r->tree.statements.at, "SCANARCHITECTURE");
    if (!block && !r->netlist->test_access.codec) return FLT_OK;
    FLT_TRY(make_scan(r, block));
    const flt_scan *scan = r->channels.scan;
    r->channels.unload =
        FLT_NEW(char, (size_t)flt_unload_length(scan) + (scan->codec ? flt_stream_length(scan->codec) : 0));
    if (!r->channels.unload || (scan->codec && !find_memory(scan->codec, &r->channels.remembers)))
        return flt_fail_memory(r->err);
    r->channels.stream = scan->codec ? r->channels.unload + flt_unload_length(scan) : NULL;
    flt_pinout pins;
    flt_status status = flt_pinout_init(&pins, scan, r->err);
    if (status == FLT_OK) status = take_pins(r, &pins);
    flt_pinout_release(&pins);
    return status == FLT_OK ? take_chains(r) : status;
}

flt_stil_bits flt_stil_argument_bits(const flt_stil_reader *r, uint32_t signal) {
    flt_stil_argument a = r->signals.at[signal].argument;
    return (flt_stil_bits){a.n ? r->data.at + a.first : NULL, a.stride, a.n};
}

flt_status flt_stil_scan_wave(flt_stil_reader *r, uint32_t signal, char character, flt_stil_wave *wave) {
    *wave = flt_stil_wave_of(r, signal, character);
    bool is_output = *wave == FLT_WAVE_EXPECT_0 || *wave == FLT_WAVE_EXPECT_1;
    if (*wave == FLT_WAVE_NOTHING ||
        (*wave && *wave < FLT_WAVE_PULSE && is_output == (r->signals.at[signal].is_output)))
        return FLT_OK;
    return flt_stil_fail(r, r->place, "'%c' has no place in the scan data of '%s'", character,
                         flt_stil_signal_name(r, signal));
}

/* Whether the load of the call at hand has its quiet shifts. */
static bool opens_quietly(const flt_stil_reader *r) {
    const flt_codec *codec = r->channels.scan->codec;
    for (uint32_t i = 0; codec->n_quiet && i < codec->n_inputs; i++) {
        flt_stil_bits bits = flt_stil_argument_bits(r, r->channels.inputs.at[i]);
        if (!bits.at || bits.n != flt_codec_shift_count(codec)) return false;
        for (size_t t = 0; t < codec->n_quiet; t++)
            if (flt_stil_wave_of(r, r->channels.inputs.at[i], bits.at[t * bits.stride]) != FLT_WAVE_DRIVE_0)
                return false;
    }
    return true;
}

/* Without quiet shifts, what a channel gives after its shortest chain has run out depends on the next pattern. */
static uint32_t count_usable_bits(const flt_scan *scan, uint32_t channel, bool is_quiet) {
    uint32_t n = flt_scan_channel_length(scan, channel);
    for (uint32_t i = 0; !is_quiet && i < flt_channel_chain_count(scan, channel); i++)
        n = FLT_MIN(n, flt_chain_length(scan, flt_channel_chain(scan, channel, i)));
    return n;
}

flt_status flt_stil_unload_channels(flt_stil_reader *r) {
    const flt_scan *scan = r->channels.scan;
    bool is_quiet = !scan->codec || opens_quietly(r);
    for (uint32_t channel = 0; channel < scan->n_channels; channel++) {
        uint32_t signal = r->channels.outputs.at[channel], n_usable = count_usable_bits(scan, channel, is_quiet);
        flt_stil_bits bits = flt_stil_argument_bits(r, signal);
        if (bits.n && bits.n < n_usable)
            return flt_stil_fail(r, r->place, "'%s' is given %zu bits, but its channel unloads %" PRIu32,
                                 flt_stil_signal_name(r, signal), bits.n, n_usable);
        for (size_t cell = 0; cell < bits.n; cell++) {
            flt_stil_wave wave;
            FLT_TRY(flt_stil_scan_wave(r, signal, bits.at[cell * bits.stride], &wave));
            if (wave == FLT_WAVE_NOTHING) continue;
            if (!r->is_loaded)
                return flt_stil_fail(r, r->place, "this unload expects values, but nothing was loaded before it");
            if (cell < n_usable) r->channels.unload[scan->unload_at[channel] + cell] = flt_stil_expected_level(wave);
            r->channels.n_overruns += cell >= n_usable;
        }
    }
    return FLT_OK;
}

/* What a decompressor without state takes in its first shifts only passes through the chains, so those may be missing,
 * or not quiet. A bit that the tester leaves open is taken as 0. */
flt_status flt_stil_load_stream(flt_stil_reader *r) {
    const flt_codec *codec = r->channels.scan->codec;
    uint32_t most = flt_codec_shift_count(codec), least = r->channels.remembers ? most : codec->n_cycles;
    for (uint32_t i = 0; i < codec->n_inputs; i++) {
        uint32_t signal = r->channels.inputs.at[i];
        flt_stil_bits bits = flt_stil_argument_bits(r, signal);
        if (bits.n < least || bits.n > most)
            return flt_stil_fail(r, r->place, "'%s' is given %zu bits, but a load of the decompressor takes %" PRIu32,
                                 flt_stil_signal_name(r, signal), bits.n, bits.n < least ? least : most);
        for (size_t cycle = 0; cycle < codec->n_cycles; cycle++) {
            flt_stil_wave wave;
            FLT_TRY(flt_stil_scan_wave(r, signal, bits.at[(bits.n - codec->n_cycles + cycle) * bits.stride], &wave));
            r->channels.stream[cycle * codec->n_inputs + i] = wave == FLT_WAVE_DRIVE_1 ? '1' : '0';
        }
    }
    if (!r->channels.remembers || opens_quietly(r)) return FLT_OK;
    return flt_stil_fail(r, r->place, "a load must open with %" PRIu32 " shifts in which all channels are 0",
                         codec->n_quiet);
}

static bool is_flush(const flt_stil_reader *r, uint32_t number) {
    const flt_scan *scan = r->channels.scan;
    for (uint32_t bit = 0; scan->codec && bit < flt_stream_length(scan->codec); bit++)
        if (flt_flush_stream_bit(&scan->flush, scan->codec, number, bit) != (r->channels.stream[bit] == '1'))
            return false;
    return true;
}

/* Another tool has chain tests of its own for a netlist's codec. */
flt_status flt_stil_count_flush(flt_stil_reader *r) {
    const flt_scan *scan = r->channels.scan;
    uint32_t number = r->patterns->n_chain_tests;
    if (number != r->patterns->n_flushes || number >= scan->n_flushes) return FLT_OK;
    r->patterns->n_flushes += is_flush(r, number);
    if (r->patterns->n_flushes > number || !scan->edt) return FLT_OK;
    return flt_stil_fail(r, r->place, "the chain test before this is not flush %" PRIu32 " of the decompressor",
                         number);
}
