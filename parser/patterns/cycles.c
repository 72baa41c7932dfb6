#include "parser/patterns/cycles.h"

#include "model/masks.h"
#include "model/program.h"
#include "model/pulses.h"
#include "model/streams.h"

#include <string.h>

static uint32_t stream_length(const flt_scan *scan) { return scan->codec ? flt_stream_length(scan->codec) : 0; }

flt_status flt_cycles_begin(flt_pattern_writer *writer, flt_cycle_fn *put, flt_error *err) {
    const flt_netlist *nl = writer->netlist;
    const flt_scan *scan = writer->scan;
    flt_cycles *c = writer->state = FLT_NEW(flt_cycles, 1);
    if (!c) return flt_fail_memory(err);
    if (flt_test_access_steps(&nl->test_access) && writer->source && writer->source->idle.n)
        return flt_refuse(err, "the protocol steps a test controller, so each pattern needs a capture");
    c->put = put;
    c->masks = flt_masks_are_meant(writer->source) ? writer->source : NULL;
    c->flush_number = FLT_NONE;
    FLT_TRY(flt_pinout_init(&c->pins, scan, err));
    size_t size = c->pins.inputs.n + c->pins.outputs.n + nl->n_stimuli + stream_length(scan) + flt_unload_length(scan);
    c->inputs = FLT_NEW(char, size);
    if (!c->inputs || !flt_compactor_init_channels(&c->compactor, scan, 0)) return flt_fail_memory(err);
    memset(c->inputs, 'X', size);
    c->outputs = c->inputs + c->pins.inputs.n;
    c->flush = c->outputs + c->pins.outputs.n;
    c->stream = c->flush + nl->n_stimuli;
    c->unload = c->stream + stream_length(scan);
    for (uint32_t i = 0; !scan->codec && i < scan->n_cells; i++) {
        flt_scan_cell cell = scan->cells[i];
        bool bit = flt_patterns_flush_bit(writer->source, scan, cell.chain, i - scan->chain_at[cell.chain]);
        c->flush[nl->n_inputs + cell.flip_flop] = flt_invert_if(bit ? '1' : '0', cell.load_inverts);
    }
    return FLT_OK;
}

void flt_cycles_free(void *state) {
    flt_cycles *c = state;
    flt_pinout_release(&c->pins);
    flt_compactor_release(&c->compactor);
    free(c->inputs);
    free(c);
}

void flt_cycles_load_flush(flt_pattern_writer *writer, uint32_t number) {
    flt_cycles *c = writer->state;
    const flt_scan *scan = writer->scan;
    c->kind = number ? FLT_LOAD_BETWEEN_FLUSHES : FLT_FLUSH_LOAD;
    c->stimulus = c->flush;
    for (uint32_t bit = 0; bit < stream_length(scan); bit++)
        c->stream[bit] = flt_flush_stream_bit(&scan->flush, scan->codec, number, bit) ? '1' : '0';
}

void flt_cycles_load_pattern(flt_pattern_writer *writer, const char *stimulus) {
    flt_cycles *c = writer->state;
    uint32_t pattern = writer->n_written;
    c->kind = c->flush_number == FLT_NONE ? FLT_WHOLE_LOAD : FLT_LOAD_AFTER_FLUSH;
    c->stimulus = stimulus;
    for (uint32_t bit = 0; bit < stream_length(writer->scan); bit++)
        c->stream[bit] =
            stimulus && flt_patterns_streams(writer->source, pattern / 64)[bit] >> pattern % 64 & 1 ? '1' : '0';
}

/* Masks and quiet shifts bear on the unload, so the last one has them too. */
bool flt_cycles_drives(const flt_cycles *c, uint32_t scan_in) {
    const flt_scan *scan = c->pins.scan;
    return scan->codec || scan_in >= scan->n_chains || (c->stimulus && flt_chain_leads(scan, scan_in));
}

uint32_t flt_cycles_first_shift(const flt_cycles *c, uint32_t scan_in) {
    const flt_scan *scan = c->pins.scan;
    return scan->codec || scan_in >= scan->n_chains ? 0 : scan->max_length - flt_chain_length(scan, scan_in);
}

/* A chain is masked once it has run out of cells, and in the flushes of the others. */
static bool is_masked(const flt_cycles *c, uint32_t chain, uint32_t t) {
    const flt_scan *scan = c->pins.scan;
    return t >= flt_chain_length(scan, chain) ||
           (c->flush_number != FLT_NONE && flt_chain_flush(scan, chain) != c->flush_number);
}

char flt_cycles_scan_in(const flt_cycles *c, uint32_t scan_in, uint32_t t) {
    const flt_scan *scan = c->pins.scan;
    const flt_codec *codec = scan->codec;
    if (codec) return (char)(t < codec->n_quiet ? '0' : c->stream[(t - codec->n_quiet) * codec->n_inputs + scan_in]);
    if (scan_in >= scan->n_chains) return is_masked(c, scan_in - scan->n_chains, t) ? '1' : '0';
    uint32_t n_filler = flt_cycles_first_shift(c, scan_in);
    if (!c->stimulus || t < n_filler) return '0';
    flt_scan_cell cell = flt_chain_cells(scan, scan_in)[t - n_filler];
    return flt_invert_if(c->stimulus[scan->netlist->n_inputs + cell.flip_flop], cell.load_inverts);
}

char flt_cycles_scan_out(const flt_cycles *c, uint32_t scan_out, uint32_t t) {
    const flt_scan *scan = c->pins.scan;
    return (char)(t < flt_scan_channel_length(scan, scan_out) ? c->unload[scan->unload_at[scan_out] + t] : 'X');
}

void flt_cycles_expect_flush(flt_pattern_writer *writer, uint32_t number) {
    flt_cycles *c = writer->state;
    const flt_scan *scan = writer->scan;
    memset(c->unload, 'X', flt_unload_length(scan));
    for (uint32_t channel = 0; channel < scan->n_channels; channel++) {
        if (number >= flt_channel_flush_count(scan, channel)) continue;
        uint32_t row = flt_channel_flush_row(scan, channel, number);
        char *unload = c->unload + scan->unload_at[channel];
        for (uint32_t cell = 0; cell < flt_flush_row_length(scan, row); cell++)
            unload[cell] = flt_flush_row_expected(writer->source, scan, row, cell) ? '1' : '0';
    }
    c->flush_number = number;
    c->has_unload = true;
}

/* A bit that the source masks may be unsafe to compare on a good chip, so it stays masked. */
static bool keeps_masks(const flt_pattern_writer *writer) {
    const flt_cycles *c = writer->state;
    return c->masks && writer->n_written < c->masks->n_patterns;
}

static bool in_lanes(const flt_pattern_writer *writer, uint64_t lanes) { return lanes >> writer->n_written % 64 & 1; }

static char expected(const flt_pattern_writer *writer, const char *response, uint32_t column) {
    bool is_compared =
        !keeps_masks(writer) || in_lanes(writer, flt_patterns_strobes(writer->source, column, writer->n_written / 64));
    return (char)(is_compared ? response[column] : 'X');
}

/* `cells` has a value for each flip-flop. */
static char compact(const flt_pattern_writer *writer, flt_compactor_inputs inputs, const char *cells) {
    char sum = '0';
    for (const flt_compactor_input *input = inputs.at; input < inputs.at + inputs.n; input++) {
        if (writer->scan->codec && input->chain != FLT_NONE &&
            !in_lanes(writer, flt_patterns_shown(writer->source, input->chain, writer->n_written / 64)))
            continue;
        char value = (char)(input->column == FLT_NONE ? '0' : cells[input->column - writer->netlist->n_outputs]);
        if (value == 'X') return 'X';
        sum = flt_invert_if(sum, (value == '1') != input->inverts);
    }
    return sum;
}

/* With no capture, the chains give back what they were loaded with. */
static void expect_unload(flt_pattern_writer *writer, bool captures, const char *stimulus, const char *response) {
    flt_cycles *c = writer->state;
    const char *cells = captures ? response + writer->netlist->n_outputs : stimulus + writer->netlist->n_inputs;
    for (uint32_t bit = 0; bit < flt_unload_length(writer->scan); bit++) {
        flt_compactor_inputs inputs = flt_compactor_inputs_of(&c->compactor, bit);
        bool is_compared =
            !captures || !keeps_masks(writer) ||
            in_lanes(writer, flt_patterns_unload_strobes(writer->source, bit, inputs, writer->n_written / 64));
        c->unload[bit] = (char)(is_compared ? compact(writer, inputs, cells) : 'X');
    }
    c->flush_number = FLT_NONE;
    c->has_unload = true;
}

/* A clock pulses only if its column surely says so. */
static char capture_level(const flt_netlist *nl, const flt_tester_pin *pin, uint32_t cycle, const char *stimulus) {
    const flt_procedure *p = &nl->test_access.procedure;
    bool is_last = cycle + 1 == p->n_cycles;
    bool rests = !is_last && p->has_launch_pulse && stimulus[flt_launch_pulse_column(nl)] != '1';
    if (pin->only_shifts) return pin->shift;
    if (pin->column == FLT_NONE) return (char)(pin->is_clock && !rests ? 'P' : pin->capture);
    if (!pin->is_clock) return stimulus[is_last ? pin->column : flt_launch_column(nl, pin->column)];
    char level = stimulus[pin->column - (p->n_cycles - 1 - cycle) * p->n_clocks];
    return (char)(level == 'X' || level == pin->capture ? pin->capture : 'P');
}

void flt_cycles_capture(flt_pattern_writer *writer, uint32_t cycle, const char *stimulus, const char *response) {
    flt_cycles *c = writer->state;
    const flt_netlist *nl = writer->netlist;
    bool is_last = cycle + 1 == nl->test_access.procedure.n_cycles;
    bool captures = !writer->source || flt_patterns_has_capture(writer->source, writer->n_written);
    for (size_t i = 0; i < c->pins.inputs.n; i++) {
        const flt_tester_pin *pin = &c->pins.inputs.at[i];
        c->inputs[i] = (char)(pin->is_clock && !captures ? pin->shift : capture_level(nl, pin, cycle, stimulus));
    }
    for (size_t i = 0; i < c->pins.outputs.n; i++) {
        uint32_t column = c->pins.outputs.at[i].column;
        c->outputs[i] =
            (char)(!is_last || column == FLT_NONE || nl->masked[column] ? 'X' : expected(writer, response, column));
        uint32_t twin = c->pins.outputs.at[i].twin;
        if (twin != FLT_NONE && c->inputs[twin] == 'X') c->inputs[twin] = 'Z';
        if (twin != FLT_NONE && c->inputs[twin] != 'Z') c->outputs[i] = 'X';
    }
    if (is_last) expect_unload(writer, captures, stimulus, response);
}

/* Between shifts, edt_update gives the design its own scan-ins. The lock-ups of the bypass then go on sampling. */
void flt_cycles_take_row(flt_cycles *c, uint32_t row) {
    const flt_pinout *pins = &c->pins;
    const flt_sequence *sequence = &pins->scan->netlist->test_access.sequence;
    bool shifts = flt_sequence_shifts_in(sequence, row);
    for (uint32_t i = 0; row != FLT_NONE && i < sequence->width; i++)
        if (flt_sequence_row(sequence, row)[i] != 'X') c->inputs[i] = flt_sequence_row(sequence, row)[i];
    if (!pins->updates) return;
    c->inputs[pins->edt_clock] = shifts || pins->scan->params.bypass ? 'P' : '0';
    c->inputs[pins->edt_update] = shifts ? '0' : '1';
}

void flt_cycles_take_update(flt_cycles *c) {
    for (size_t i = 0; i < c->pins.inputs.n; i++)
        if (c->pins.inputs.at[i].is_clock) c->inputs[i] = c->pins.inputs.at[i].shift;
    c->inputs[c->pins.edt_clock] = 'P';
    c->inputs[c->pins.edt_update] = '1';
}

/* Inputs that shifting leaves free have the first values of the pattern being loaded. */
static void take_shift_levels(flt_cycles *c, const char *stimulus) {
    for (size_t i = 0; i < c->pins.inputs.n; i++) {
        const flt_tester_pin *pin = &c->pins.inputs.at[i];
        c->inputs[i] = (char)(pin->is_clock ? 'P' : pin->shift);
        if (c->inputs[i] == 'X' && pin->column != FLT_NONE && stimulus)
            c->inputs[i] = stimulus[flt_launch_column(c->pins.scan->netlist, pin->column)];
    }
    memset(c->outputs, 'X', c->pins.outputs.n);
}

static void put_load(flt_pattern_writer *writer) {
    flt_cycles *c = writer->state;
    const flt_pinout *pins = &c->pins;
    const flt_sequence *sequence = &writer->netlist->test_access.sequence;
    flt_load load = flt_test_access_load(&writer->netlist->test_access, c->kind, flt_scan_shift_count(writer->scan));
    if (pins->updates) {
        take_shift_levels(c, c->stimulus);
        flt_cycles_take_update(c);
        c->put(writer);
    }
    for (uint32_t cycle = 0, t = 0; cycle < load.n_cycles; cycle++) {
        uint32_t row = flt_load_row(sequence, load, cycle);
        if (!cycle || flt_sequence_steps(sequence)) take_shift_levels(c, c->stimulus);
        flt_cycles_take_row(c, row);
        bool shifts = flt_sequence_shifts_in(sequence, row);
        for (size_t i = 0; row != FLT_NONE && i < pins->inputs.n; i++)
            if (c->inputs[i] == FLT_ROW_SCAN_BIT) c->inputs[i] = 'X';
        for (uint32_t i = 0; shifts && i < pins->n_scan_ins; i++)
            if (flt_cycles_drives(c, i) || !c->stimulus) c->inputs[pins->scan_in[i]] = flt_cycles_scan_in(c, i, t);
        for (uint32_t i = 0; shifts && i < pins->n_scan_outs; i++)
            c->outputs[pins->scan_out[i]] = flt_cycles_scan_out(c, i, t);
        t += shifts;
        c->put(writer);
    }
}

void flt_cycles_put_flush(flt_pattern_writer *writer) {
    flt_cycles *c = writer->state;
    for (uint32_t row = 0; row < writer->netlist->test_access.sequence.n_set_up; row++) {
        take_shift_levels(c, NULL);
        flt_cycles_take_row(c, row);
        c->put(writer);
    }
    for (uint32_t number = 0; number < flt_own_flush_count(writer->scan, writer->source); number++) {
        flt_cycles_load_flush(writer, number);
        put_load(writer);
        flt_cycles_expect_flush(writer, number);
    }
}

void flt_cycles_put_pattern(flt_pattern_writer *writer, const char *stimulus, const char *response) {
    flt_cycles_load_pattern(writer, stimulus);
    put_load(writer);
    for (uint32_t cycle = 0; cycle < writer->netlist->test_access.procedure.n_cycles; cycle++) {
        flt_cycles_capture(writer, cycle, stimulus, response);
        ((flt_cycles *)writer->state)->put(writer);
    }
}

void flt_cycles_put_last_unload(flt_pattern_writer *writer) {
    flt_cycles_load_pattern(writer, NULL);
    put_load(writer);
}
