/* Gives the pattern under way its cycles. A pattern is a load, the capture cycles of netlist/procedure.h
 * under the same inputs, and an unload; any part but the load may be missing. With launch columns, the inputs may
 * change before the last cycle. Whatever else a file does is refused. */
#include "parser/stil/stil.h"

#include "model/pulses.h"

#define CANNOT ", which cannot be simulated"

static flt_stil_wave wave_now(const flt_stil_reader *r, uint32_t signal) {
    return flt_stil_wave_of(r, signal, r->value[signal]);
}

typedef struct {
    uint32_t n_pulses, n_clock_pulses, n_reset_pulses;
    bool measures, measures_logic; /* any output, and one that is no scan-out */
    uint32_t odd;                  /* a signal that moves in a way that is not supported, or FLT_NONE */
    uint32_t codec_clock;          /* one that pulses and clocks a codec, or FLT_NONE */
} activity;

/* An input that is not a clock may pulse if it is a reset: one that shifting needs at the level that it leaves. */
static activity activity_now(const flt_stil_reader *r) {
    activity a = {.odd = FLT_NONE, .codec_clock = FLT_NONE};
    for (uint32_t i = 0; i < r->signals.n; i++) {
        flt_stil_wave wave = wave_now(r, i);
        bool pulses = wave >= FLT_WAVE_PULSE;
        a.measures |= flt_stil_expected_level(wave) != 'X';
        a.measures_logic |= flt_stil_expected_level(wave) != 'X' && !r->signals.at[i].is_scan;
        a.n_pulses += pulses;
        if (wave == FLT_WAVE_ODD_PULSE) a.odd = i;
        if (pulses && r->signals.at[i].clocks_codec) a.codec_clock = i;
        if (r->signals.at[i].port == FLT_NONE) continue;
        const flt_port *port = &r->netlist->test_access.ports[r->signals.at[i].port];
        char rest = flt_stil_resting_level(r, wave, port);
        if (port->role == FLT_PORT_CLOCK) {
            a.n_clock_pulses += pulses;
            if (rest != 'X' && rest != port->shift) a.odd = i;
        } else if (pulses) {
            a.n_reset_pulses++;
            if (port->role != FLT_PORT_DATA || port->shift == 'X' || rest != port->shift || port->column == FLT_NONE ||
                r->netlist->held[port->column] != FLT_NOT_HELD)
                a.odd = i;
        }
    }
    return a;
}

/* Where every pattern pulses all clocks, a file must do so too. */
static flt_status check_fixed_pulses(flt_stil_reader *r, activity a) {
    const flt_test_access *test_access = &r->netlist->test_access;
    if (a.n_reset_pulses && !test_access->n_chains)
        return flt_stil_refuse(r, "%s", "pulses a reset and no clock" CANNOT);
    if (a.n_reset_pulses) {
        r->patterns->needs.n_captures = test_access->procedure.n_cycles;
        return flt_stil_refuse(r, "pulses a reset and no clock; give --captures %" PRIu32,
                               test_access->procedure.n_cycles);
    }
    uint32_t n_clocks = 0;
    for (uint32_t i = 0; a.n_pulses && i < test_access->n_ports; i++)
        n_clocks += test_access->ports[i].role == FLT_PORT_CLOCK && !test_access->ports[i].only_shifts;
    if (a.n_clock_pulses < n_clocks)
        return flt_stil_refuse(
            r,
            "pulses %" PRIu32 " of the %" PRIu32
            " clocks, which needs a netlist with its own scan chains; if a set-up selects them, give --protocol",
            a.n_clock_pulses, n_clocks);
    return FLT_OK;
}

static flt_status check_clocks(flt_stil_reader *r, activity a) {
    const flt_procedure *p = &r->netlist->test_access.procedure;
    bool is_full = r->has_pulsed && (r->has_measured || r->n_cycles == p->n_cycles);
    if (is_full && a.n_pulses && p->launch == FLT_LAUNCH_ON_CAPTURE)
        return flt_stil_refuse(r, "%s",
                               "pulses again after it has measured its outputs, or more often than --captures gives");
    if (is_full && a.n_pulses)
        return flt_stil_refuse(
            r, "%s",
            "pulses a clock twice, as a transition test does, which needs --fault-model transition; stuck-at "
            "patterns may have as many cycles as --captures gives, with the outputs measured in the last");
    if (a.codec_clock != FLT_NONE)
        return flt_stil_refuse(r, "pulses '%s', a clock of the codec, in a capture" CANNOT,
                               flt_stil_signal_name(r, a.codec_clock));
    if (a.odd != FLT_NONE)
        return flt_stil_refuse(
            r,
            "moves '%s' in a way that cannot be simulated: only clocks and resets may pulse, once, and from "
            "the level at which they rest; --clock PIN=0 or PIN=1 gives that of a clock",
            flt_stil_signal_name(r, a.odd));
    if (a.measures && (is_full || (a.n_pulses && r->table && r->table->last_strobe > r->table->first_pulse)))
        return flt_stil_refuse(r, "%s", "measures its outputs after the clock" CANNOT);
    bool has_other_cycle = a.n_reset_pulses ? r->has_pulsed || r->n_cycles > 1 : r->has_reset;
    if ((a.n_reset_pulses && a.n_clock_pulses) || (has_other_cycle && (!p->n_launch_inputs || p->n_cycles > 2)))
        return flt_stil_refuse(r, "%s", "pulses a reset beside a clock, or goes on after it" CANNOT);
    return p->n_clocks ? FLT_OK : check_fixed_pulses(r, a);
}

/* Until a clock pulses, the inputs before the last change are those of the launch. */
static void force_inputs(flt_stil_reader *r) {
    uint32_t n_inputs = flt_data_input_count(r->netlist);
    bool is_open = r->netlist->test_access.procedure.launch != FLT_LAUNCH_ON_SHIFT;
    if (is_open && memcmp(r->inputs, r->stimulus, n_inputs) != 0) flt_launch_copy_inputs(r->netlist, r->stimulus);
    memcpy(r->stimulus, r->inputs, n_inputs);
    if (is_open && !r->has_forced) flt_launch_copy_inputs(r->netlist, r->stimulus);
    r->has_forced = true;
}

/* `follows_pulse` says that this vector starts another cycle. */
static flt_status take_inputs(flt_stil_reader *r, bool follows_pulse) {
    const flt_netlist *nl = r->netlist;
    const flt_procedure *p = &nl->test_access.procedure;
    bool changes = r->has_inputs && memcmp(r->inputs, r->stimulus, flt_data_input_count(nl)) != 0;
    if (changes && follows_pulse && p->launch && !p->n_launch_inputs)
        return flt_stil_refuse(r, "%s", "changes its inputs after the launch; give --change-inputs");
    if (changes && !(follows_pulse && p->n_launch_inputs))
        return flt_stil_refuse(r, "%s",
                               "changes its inputs after it has measured the outputs or pulsed a clock" CANNOT);
    if (follows_pulse) flt_launch_copy_inputs(nl, r->stimulus);
    if (follows_pulse && p->has_launch_pulse) r->stimulus[flt_launch_pulse_column(nl)] = '1';
    force_inputs(r);
    r->has_inputs = true;
    return FLT_OK;
}

/* The cycle at hand is always the procedure's last, so those before it move up. */
static void start_cycle(flt_stil_reader *r) {
    const flt_procedure *p = &r->netlist->test_access.procedure;
    char *pulses = r->stimulus + flt_first_pulse_column(r->netlist);
    memmove(pulses, pulses + p->n_clocks, flt_pulse_count(p) - p->n_clocks);
    for (uint32_t clock = 0; clock < p->n_clocks; clock++)
        pulses[flt_pulse_count(p) - p->n_clocks + clock] = flt_pulse_letter(r->netlist, clock, false);
    r->n_cycles++;
    r->has_pulsed = false;
}

/* A reset that pulses with no clock leaves the state that it would if it were on all through the cycle. But the outputs
 * were measured before it acted, and so are not compared. */
static void take_pulses(flt_stil_reader *r, activity a) {
    const flt_netlist *nl = r->netlist;
    for (uint32_t i = 0; a.n_pulses && i < r->signals.n; i++) {
        if (r->signals.at[i].port == FLT_NONE || wave_now(r, i) < FLT_WAVE_PULSE) continue;
        const flt_port *port = &nl->test_access.ports[r->signals.at[i].port];
        if (port->column != FLT_NONE) r->stimulus[port->column] = port->shift == '1' ? '0' : '1';
    }
    if (a.n_reset_pulses) flt_stil_drop_outputs(r);
    r->has_reset |= a.n_reset_pulses > 0;
    r->has_pulsed |= a.n_pulses > 0;
}

static flt_status take_cycle(flt_stil_reader *r, activity a) {
    bool shifts = flt_stil_read_inputs(r), follows_pulse = r->has_pulsed && (a.n_pulses || a.measures);
    FLT_TRY(check_clocks(r, a));
    FLT_TRY(take_inputs(r, follows_pulse));
    r->captures_shifting |= shifts && a.n_pulses;
    if (r->captures_shifting && !r->patterns->skipped.n) r->first_skipped = r->place;
    if (!r->n_cycles || follows_pulse) start_cycle(r);
    for (uint32_t i = 0; !shifts && i < r->signals.n; i++) {
        char level = flt_stil_expected_level(wave_now(r, i));
        if (level != 'X' && r->signals.at[i].output != FLT_NONE) r->response[r->signals.at[i].output] = level;
    }
    r->has_measured |= a.measures;
    r->n_masked_strobes = 0;
    r->drops_outputs |= shifts && a.measures;
    take_pulses(r, a);
    return a.measures ? flt_stil_note_cycle(r, flt_stil_place(r, FLT_CYCLE_MEASURES)) : FLT_OK;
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
    if (!r->is_loaded) flt_stil_begin_pattern(r);
    r->has_inputs = false; /* until the outputs are measured, inputs may come a few at a time */
    FLT_TRY(take_cycle(r, a));
    return ends ? flt_stil_end_pattern(r) : FLT_OK;
}

/* With a launch, the vector before the one that measures gives the inputs to start from. A pattern that measures
 * nothing ends at the next label. */
static flt_status take_combinational_launch(flt_stil_reader *r, activity a) {
    if (r->is_setting_up && !a.measures) return FLT_OK;
    if (r->label.length) FLT_TRY(flt_stil_end_pattern(r));
    if (!r->is_loaded) flt_stil_begin_pattern(r);
    uint32_t n_inputs = flt_data_input_count(r->netlist);
    flt_stil_read_inputs(r);
    if (r->has_forced && !r->netlist->test_access.procedure.n_launch_inputs &&
        memcmp(r->inputs, r->stimulus, n_inputs) != 0)
        return flt_stil_refuse(r, "%s", "changes its inputs after the launch; give --change-inputs");
    r->has_inputs = false;
    FLT_TRY(take_cycle(r, a));
    return a.measures ? flt_stil_end_pattern(r) : FLT_OK;
}

static flt_status take_shift(flt_stil_reader *r, activity a) {
    if (a.measures && r->table && r->table->last_strobe > r->table->first_pulse)
        return flt_stil_refuse(r, "%s", "measures its scan-outs after the clock" CANNOT);
    if (a.odd != FLT_NONE || a.n_reset_pulses)
        return flt_stil_refuse(r, "%s", "shifts with more than one plain pulse of each clock" CANNOT);
    return flt_stil_gather_shift(r);
}

/* A vector that neither measures nor pulses is no cycle, but its inputs may be those of a launch. And it may be a
 * measurement whose outputs are all masked. After a launch from inputs of its own, that is the last cycle for sure. */
static flt_status take_quiet_vector(flt_stil_reader *r, activity a) {
    const flt_procedure *p = &r->netlist->test_access.procedure;
    a.measures = r->is_strobe && p->n_clocks && r->is_loaded && r->has_pulsed && !r->has_measured &&
                 r->n_cycles < p->n_cycles && !flt_stil_read_inputs(r);
    if (a.measures && p->n_launch_inputs) return take_cycle(r, a);
    r->n_masked_strobes += a.measures;
    if ((p->n_launch_inputs || r->is_strobe) && r->is_loaded && !r->has_inputs && !flt_stil_read_inputs(r))
        force_inputs(r);
    if (r->has_pulsed && r->pauses[r->n_cycles - 1] < FLT_MAX_CAPTURES) r->pauses[r->n_cycles - 1]++;
    return FLT_OK;
}

flt_status flt_stil_cycle(flt_stil_reader *r) {
    activity a = activity_now(r);
    if (!r->netlist->n_flip_flops && r->netlist->test_access.procedure.launch) return take_combinational_launch(r, a);
    if (!r->netlist->n_flip_flops) return take_combinational_cycle(r, a);
    if (!a.measures && !a.n_pulses) return take_quiet_vector(r, a);
    bool is_shifting = flt_stil_read_inputs(r) && !a.measures_logic;
    if (is_shifting && a.n_clock_pulses && r->shifts_by_vectors) return take_shift(r, a);
    /* A look at the scan-outs before the first shift only repeats a bit of the unload. */
    if (is_shifting && !a.n_pulses && r->has_pulsed && !r->gathered.n)
        return flt_stil_note_cycle(r, flt_stil_place(r, FLT_CYCLE_UNLOADS));
    if (!r->has_begun) {
        r->gathered.n = 0;
        if (a.measures && !r->set_up_strobe) r->set_up_strobe = r->place;
        return FLT_OK;
    }
    FLT_TRY(flt_stil_end_gathering(r));
    if (!r->is_loaded && !a.measures) return FLT_OK; /* a pulse after a closing unload, whose effect nothing sees */
    if (!r->is_loaded) return flt_stil_refuse(r, "%s", "has no scan load, as in a sequential test" CANNOT);
    return take_cycle(r, a);
}

flt_status flt_stil_event(flt_stil_reader *r) {
    activity a = activity_now(r);
    if (a.measures || a.n_pulses) return take_cycle(r, a);
    if (!r->has_inputs && !flt_stil_read_inputs(r)) force_inputs(r);
    return FLT_OK;
}
