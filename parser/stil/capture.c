/* Groups a STIL file's shifts and cycles into patterns. A pattern is a load, a measurement of the outputs, one pulse of
 * all clocks under the same inputs, and an unload; any part but the load may be missing. Whatever else a file does is
 * refused. */
#include "parser/stil/stil.h"

#include "model/scan.h"

#include <inttypes.h>

#define CANNOT ", which cannot be simulated"
#define refuse(r, format, ...)                                                                                         \
    flt_stil_fail(r, (r)->place, "pattern %" PRIu32 " " format, (r)->patterns->n_patterns, __VA_ARGS__)

static char driven_level(flt_stil_wave wave) {
    return (char)(wave == FLT_WAVE_DRIVE_0 ? '0' : wave == FLT_WAVE_DRIVE_1 ? '1' : 'X');
}
static char expected_level(flt_stil_wave wave) {
    return (char)(wave == FLT_WAVE_EXPECT_0 ? '0' : wave == FLT_WAVE_EXPECT_1 ? '1' : 'X');
}

static flt_stil_wave wave_now(const flt_stil_reader *r, uint32_t signal) {
    return flt_stil_wave_of(r, signal, r->value[signal]);
}

static void begin_pattern(flt_stil_reader *r) {
    memset(r->stimulus, 'X', r->netlist->n_stimuli);
    memset(r->response, 'X', r->netlist->n_responses);
    r->is_loaded = true;
    r->has_inputs = r->has_pulsed = false;
    r->is_unnumbered = flt_span_spells(r->label, "CHAIN TEST");
    r->is_labelled = r->label.length > 0;
    r->label = FLT_EMPTY_SPAN;
}

/* The first pattern that loads every cell and does not capture serves as the flush test. */
static flt_status keep_as_chain_test(flt_stil_reader *r, uint32_t number) {
    const flt_netlist *nl = r->netlist;
    flt_patterns *patterns = r->patterns;
    for (size_t i = 0; i < r->cells.n; i++)
        if (r->stimulus[nl->n_inputs + r->cells.at[i].flip_flop] == 'X') return FLT_OK;
    if (patterns->chain_test || r->cells.n < (nl->test_access.n_chains ? nl->test_access.n_cells : nl->n_flip_flops))
        return FLT_OK;
    patterns->chain_test = FLT_NEW(char, (size_t)nl->n_stimuli + nl->n_responses);
    if (!patterns->chain_test) return flt_fail_memory(r->err);
    memcpy(patterns->chain_test, r->stimulus, nl->n_stimuli);
    memcpy(patterns->chain_test + nl->n_stimuli, r->response, nl->n_responses);
    patterns->chain_test_number = number;
    return FLT_OK;
}

flt_status flt_stil_end_pattern(flt_stil_reader *r) {
    if (!r->is_loaded) return FLT_OK;
    r->is_loaded = false;
    FLT_TRY(flt_stil_spend(r, r->place, (uint64_t)r->netlist->n_stimuli + r->netlist->n_responses));
    flt_columns_repeat_outputs(&r->columns, r->netlist, r->response);
    bool is_idle = r->netlist->n_flip_flops && !r->has_pulsed;
    if (is_idle && r->is_unnumbered) return keep_as_chain_test(r, FLT_CHAIN_TEST);
    if (is_idle) FLT_TRY(keep_as_chain_test(r, r->patterns->n_patterns));
    FLT_TRY(flt_patterns_append(r->patterns, r->stimulus, r->response, r->err));
    return is_idle ? flt_patterns_mark_idle(r->patterns, r->err) : FLT_OK;
}

static flt_status scan_wave(flt_stil_reader *r, uint32_t signal, size_t position, flt_stil_wave *wave) {
    flt_stil_argument argument = r->signals.at[signal].argument;
    char character = r->data.at[argument.first + position * argument.stride];
    *wave = flt_stil_wave_of(r, signal, character);
    bool is_output = *wave == FLT_WAVE_EXPECT_0 || *wave == FLT_WAVE_EXPECT_1;
    if (*wave == FLT_WAVE_NOTHING ||
        (*wave && *wave < FLT_WAVE_PULSE && is_output == (r->signals.at[signal].is_output)))
        return FLT_OK;
    return flt_stil_fail(r, r->place, "'%c' has no place in the scan data of '%s'", character,
                         flt_stil_signal_name(r, signal));
}

/* The bits of a chain that is shorter than the shift come out first, and go in last. */
static flt_status move_bits(flt_stil_reader *r, const flt_stil_chain *chain, bool loads) {
    uint32_t signal = loads ? chain->scan_in : chain->scan_out;
    size_t n = r->signals.at[signal].argument.n;
    if (n && n < chain->n_cells)
        return flt_stil_fail(r, r->place, "'%s' is given %zu bits, but its chain has %zu cells",
                             flt_stil_signal_name(r, signal), n, chain->n_cells);
    for (size_t c = 0; n && c < chain->n_cells; c++) {
        flt_scan_cell cell = r->cells.at[chain->first_cell + c];
        flt_stil_wave wave;
        FLT_TRY(scan_wave(r, signal, loads ? n - chain->n_cells + c : c, &wave));
        if (loads)
            r->stimulus[r->netlist->n_inputs + cell.flip_flop] = flt_invert_if(driven_level(wave), cell.load_inverts);
        else if (r->is_loaded)
            r->response[r->netlist->n_outputs + cell.flip_flop] =
                flt_invert_if(expected_level(wave), cell.unload_inverts);
        else if (wave != FLT_WAVE_NOTHING)
            return flt_stil_fail(r, r->place, "this unload expects values, but nothing was loaded before it");
    }
    return FLT_OK;
}

flt_status flt_stil_shift(flt_stil_reader *r) {
    if (!r->chains.n)
        return flt_stil_fail(r, r->place, "this shifts, but neither the file nor the netlist has scan chains");
    FLT_TRY(flt_stil_spend(r, r->place, r->cells.n + r->chains.n));
    bool loads = false;
    for (size_t i = 0; i < r->chains.n; i++) {
        FLT_TRY(move_bits(r, &r->chains.at[i], false));
        loads |= r->signals.at[r->chains.at[i].scan_in].argument.n > 0;
    }
    FLT_TRY(flt_stil_end_pattern(r));
    if (loads) begin_pattern(r);
    for (size_t i = 0; loads && i < r->chains.n; i++) FLT_TRY(move_bits(r, &r->chains.at[i], true));
    return FLT_OK;
}

typedef struct {
    uint32_t n_pulses, n_clock_pulses;
    bool measures;
    uint32_t odd; /* a signal with a kind of pulse that is not supported, or FLT_NONE */
} activity;

static activity activity_now(const flt_stil_reader *r) {
    activity a = {.odd = FLT_NONE};
    for (uint32_t i = 0; i < r->signals.n; i++) {
        flt_stil_wave wave = wave_now(r, i);
        uint32_t port = r->signals.at[i].port;
        bool is_clock = port != FLT_NONE && r->netlist->test_access.ports[port].role == FLT_PORT_CLOCK;
        a.measures |= expected_level(wave) != 'X';
        a.n_pulses += wave >= FLT_WAVE_PULSE;
        a.n_clock_pulses += wave >= FLT_WAVE_PULSE && is_clock;
        if (wave == FLT_WAVE_ODD_PULSE || (wave == FLT_WAVE_PULSE && port != FLT_NONE && !is_clock) ||
            (is_clock && wave == FLT_WAVE_DRIVE_1))
            a.odd = i;
    }
    return a;
}

static flt_status check_clocks(flt_stil_reader *r, activity a) {
    const flt_test_access *test_access = &r->netlist->test_access;
    if (r->has_pulsed && a.n_pulses)
        return refuse(r, "%s",
                      "pulses a clock twice, as a two-clock transition test does; only stuck-at patterns with one "
                      "capture can be simulated");
    if (a.odd != FLT_NONE)
        return refuse(r,
                      "moves '%s' in a way that cannot be simulated: only clocks may pulse, once, and they rest at 0",
                      flt_stil_signal_name(r, a.odd));
    if (a.measures && (r->has_pulsed || (a.n_pulses && r->table && r->table->last_strobe > r->table->first_pulse)))
        return refuse(r, "%s", "measures its outputs after the clock" CANNOT);
    uint32_t n_clocks = 0;
    for (uint32_t i = 0; a.n_pulses && i < test_access->n_ports; i++)
        n_clocks += test_access->ports[i].role == FLT_PORT_CLOCK;
    if (a.n_clock_pulses < n_clocks)
        return refuse(r, "pulses %" PRIu32 " of the %" PRIu32 " clocks; only a capture by all at once can be simulated",
                      a.n_clock_pulses, n_clocks);
    return FLT_OK;
}

/* *shifts says that scan is enabled. */
static flt_status take_inputs(flt_stil_reader *r, bool *shifts) {
    const flt_netlist *nl = r->netlist;
    memset(r->inputs, 'X', nl->n_inputs);
    for (uint32_t i = 0; i < r->signals.n; i++) {
        if (r->signals.at[i].port == FLT_NONE) continue;
        const flt_port *port = &nl->test_access.ports[r->signals.at[i].port];
        char level = driven_level(wave_now(r, i));
        if (port->column != FLT_NONE) r->inputs[port->column] = level;
        *shifts |= port->role == FLT_PORT_SCAN_ENABLE && level == port->shift;
    }
    if (r->has_inputs && memcmp(r->inputs, r->stimulus, nl->n_inputs) != 0)
        return refuse(r, "%s", "changes its inputs after it has measured the outputs" CANNOT);
    memcpy(r->stimulus, r->inputs, nl->n_inputs);
    r->has_inputs = true;
    return FLT_OK;
}

static flt_status take_cycle(flt_stil_reader *r, activity a) {
    bool shifts = false;
    FLT_TRY(check_clocks(r, a));
    FLT_TRY(take_inputs(r, &shifts));
    if (shifts && a.n_pulses)
        return refuse(r, "%s", "captures while scan is enabled, as a launch-on-shift test does" CANNOT);
    for (uint32_t i = 0; !shifts && i < r->signals.n; i++) {
        char level = expected_level(wave_now(r, i));
        if (level != 'X' && r->signals.at[i].output != FLT_NONE) r->response[r->signals.at[i].output] = level;
    }
    r->has_pulsed |= a.n_pulses > 0;
    return FLT_OK;
}

static bool is_fresh_input(const flt_stil_signal *signal) { return signal->is_fresh && !signal->is_output; }

/* Whether the vector at hand gives an input its data for another pattern. Under one label, it may repeat the data. */
static bool replaces_stimulus(const flt_stil_reader *r) {
    bool may_repeat = r->is_labelled && !r->label.length;
    for (uint32_t i = 0; i < r->signals.n; i++) {
        const flt_stil_signal *signal = &r->signals.at[i];
        if (is_fresh_input(signal) && signal->applied && !(may_repeat && signal->applied == r->value[i])) return true;
    }
    return false;
}

/* Without scan loads to separate them, a pattern ends when it is measured, or else when its stimulus is replaced. So it
 * keeps its number even if every output is masked. */
static flt_status take_combinational_cycle(flt_stil_reader *r, activity a) {
    bool ends = a.measures || (!r->is_setting_up && (a.n_pulses || r->is_strobe)), applies = false;
    if (r->is_loaded && replaces_stimulus(r)) FLT_TRY(flt_stil_end_pattern(r));
    for (uint32_t i = 0; i < r->signals.n; i++) {
        flt_stil_signal *signal = &r->signals.at[i];
        applies |= is_fresh_input(signal) && !r->is_setting_up;
        if (!r->is_loaded) signal->applied = 0;
        if (is_fresh_input(signal)) signal->applied = r->value[i];
        signal->is_fresh = false;
    }
    if (!ends && !applies) return FLT_OK;
    if (!r->is_loaded) begin_pattern(r);
    r->has_inputs = false; /* until the outputs are measured, inputs may come a few at a time */
    FLT_TRY(take_cycle(r, a));
    return ends ? flt_stil_end_pattern(r) : FLT_OK;
}

flt_status flt_stil_cycle(flt_stil_reader *r) {
    activity a = activity_now(r);
    if (!r->netlist->n_flip_flops) return take_combinational_cycle(r, a);
    if (!a.measures && !a.n_pulses) return FLT_OK;
    if (!r->is_loaded && !a.measures && !r->patterns->n_patterns) return FLT_OK; /* setting up */
    if (!r->is_loaded) return refuse(r, "%s", "has no scan load, as in a sequential test" CANNOT);
    return take_cycle(r, a);
}
