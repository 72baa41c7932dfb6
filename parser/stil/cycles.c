/* STIL without scan: each vector is one cycle of the sequence. */
#include "model/pulses.h"
#include "parser/patterns/formats.h"
#include "parser/stil/stil.h"

/* A netlist with no clock port, such as one from .bench, takes any pulse of a signal that it lacks for its clock. */
static flt_status take_pulse(flt_stil_reader *r, uint32_t signal, flt_stil_wave wave) {
    uint32_t index = r->signals.at[signal].port;
    const flt_port *port = index == FLT_NONE ? NULL : &r->netlist->test_access.ports[index];
    const char *name = flt_stil_signal_name(r, signal);
    if (port && port->role != FLT_PORT_CLOCK)
        return flt_stil_fail(r, r->place, "'%s' pulses, but is no clock; if it is a reset, name it with --clock", name);
    if (wave == FLT_WAVE_ODD_PULSE || (port && flt_stil_resting_level(r, wave, port) != port->shift))
        return flt_stil_fail(r, r->place, "'%s' must rest, or pulse once from its resting level; see --clock", name);
    if (wave < FLT_WAVE_PULSE) return FLT_OK;
    r->has_pulsed = true;
    if (port && port->column != FLT_NONE) r->stimulus[port->column] = port->shift == '1' ? '0' : '1';
    return FLT_OK;
}

static flt_status take_signal(flt_stil_reader *r, uint32_t index) {
    const flt_stil_signal *signal = &r->signals.at[index];
    const flt_port *port = signal->port == FLT_NONE ? NULL : &r->netlist->test_access.ports[signal->port];
    flt_stil_wave wave = flt_stil_wave_of(r, index, r->value[index]);
    bool is_clock = port && port->role == FLT_PORT_CLOCK;
    if (wave >= FLT_WAVE_PULSE || (is_clock && flt_stil_driven_level(wave) != 'X')) return take_pulse(r, index, wave);
    if (port && !is_clock && port->column != FLT_NONE) r->stimulus[port->column] = flt_stil_driven_level(wave);
    if (signal->output != FLT_NONE) r->response[signal->output] = flt_stil_expected_level(wave);
    return FLT_OK;
}

flt_status flt_stil_take_cycle(flt_stil_reader *r, const flt_statement *vector) {
    const flt_netlist *nl = r->netlist;
    if (r->in_shift) return flt_stil_fail(r, vector, "a sequence without scan cannot have a Shift");
    FLT_TRY(flt_stil_spend(r, vector, (uint64_t)nl->n_stimuli + nl->n_responses));
    memset(r->stimulus, 'X', nl->n_stimuli);
    memset(r->response, 'X', nl->n_responses);
    flt_pulses_reset(nl, r->stimulus, false);
    r->has_pulsed = false;
    bool has_clock_port = false;
    for (uint32_t i = 0; i < r->signals.n; i++) {
        uint32_t port = r->signals.at[i].port;
        has_clock_port |= port != FLT_NONE && nl->test_access.ports[port].role == FLT_PORT_CLOCK;
        FLT_TRY(take_signal(r, i));
    }
    if (has_clock_port && !r->has_pulsed && !nl->test_access.procedure.n_clocks)
        return flt_stil_fail(r, r->place, FLT_NEEDS_PULSE);
    if (r->has_pulsed && r->table && r->table->last_strobe > r->table->first_pulse)
        return flt_stil_fail(r, r->place, "the outputs are measured after the pulse starts, but must be before it");
    flt_columns_repeat_outputs(&r->columns, nl, r->response);
    return flt_patterns_append(r->patterns, r->stimulus, r->response, r->err);
}
