#include "parser/patterns/pinout.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Takes a name that no pin has yet, by adding _2, _3 and so on. FLT_NONE when memory runs out. */
static uint32_t add_name(flt_names *names, const char *wanted) {
    uint32_t n_before = names->n, index = flt_names_add(names, wanted, strlen(wanted));
    for (uint32_t suffix = 2; index < n_before; suffix++) {
        char *name;
        int length = asprintf(&name, "%s_%u", wanted, suffix);
        if (length < 0) return FLT_NONE;
        index = flt_names_add(names, name, (size_t)length);
        free(name);
    }
    return index;
}

static bool add_input(flt_pinout *pins, const char *name, uint32_t column, char shift, char capture, bool is_clock) {
    flt_tester_pin pin = {add_name(&pins->names, name), column, FLT_NONE, FLT_NONE, shift, capture, is_clock, false};
    return pin.name != FLT_NONE && FLT_PUSH(pins->inputs, pin);
}

static bool add_output(flt_pinout *pins, const char *name, uint32_t column) {
    flt_tester_pin pin = {
        .name = add_name(&pins->names, name), .column = column, .scan_pin = FLT_NONE, .twin = FLT_NONE};
    return pin.name != FLT_NONE && FLT_PUSH(pins->outputs, pin);
}

/* The inputs come first among the names. */
static bool add_pad(flt_pinout *pins, const char *name, uint32_t column) {
    uint32_t input = flt_names_find(&pins->names, name, strlen(name));
    pins->inputs.at[input].twin = (uint32_t)pins->outputs.n;
    return FLT_PUSH(pins->outputs,
                    (flt_tester_pin){.name = input, .column = column, .scan_pin = FLT_NONE, .twin = input});
}

/* A constraint holds in every cycle, whether or not shifting needs it. */
static char shift_level(const flt_netlist *nl, const flt_port *port) {
    bool is_held = port->column != FLT_NONE && nl->held[port->column] != FLT_NOT_HELD;
    return (char)(port->shift == 'X' && is_held ? '0' + nl->held[port->column] : port->shift);
}

/* Repeated OUTPUT lines are one pin, which `pin_of` gives for each name. */
static bool add_own_pins(flt_pinout *pins, uint32_t *pin_of) {
    const flt_netlist *nl = pins->scan->netlist;
    bool ok = true;
    for (const flt_port *p = nl->test_access.ports; ok && p < nl->test_access.ports + nl->test_access.n_ports; p++)
        ok = add_input(pins, flt_names_get(&nl->names, p->name), p->column, shift_level(nl, p), p->capture,
                       p->role == FLT_PORT_CLOCK);
    for (uint32_t i = 0; ok && i < nl->test_access.n_ports; i++)
        pins->inputs.at[i].only_shifts = nl->test_access.ports[i].only_shifts;
    for (uint32_t column = 0; column < nl->n_outputs; column++) pin_of[nl->output_name[column]] = FLT_NONE;
    for (uint32_t column = 0, pad = 0; ok && column < nl->n_outputs; column++) {
        bool is_pad = pad < nl->n_pads && nl->pads[pad].output == column;
        pad += is_pad;
        if (pin_of[nl->output_name[column]] != FLT_NONE) continue;
        pin_of[nl->output_name[column]] = (uint32_t)pins->outputs.n;
        ok = (is_pad ? add_pad : add_output)(pins, flt_netlist_output_name(nl, column), column);
    }
    return ok;
}

static void take_own_scan_pins(flt_pinout *pins, const uint32_t *pin_of) {
    const flt_netlist *nl = pins->scan->netlist;
    const flt_test_access *access = &nl->test_access;
    const flt_codec *codec = access->codec;
    for (uint32_t i = 0; codec && i < codec->n_inputs; i++) pins->scan_in[pins->n_scan_ins++] = codec->input_ports[i];
    for (uint32_t i = 0; codec && i < codec->n_outputs; i++)
        pins->scan_out[pins->n_scan_outs++] = pin_of[nl->output_name[codec->output_ports[i]]];
    for (uint32_t chain = 0; !codec && chain < access->n_chains; chain++) {
        pins->scan_in[pins->n_scan_ins++] = access->chains[chain].scan_in;
        pins->scan_out[pins->n_scan_outs++] = pin_of[nl->output_name[access->chains[chain].scan_out]];
    }
}

/* The format that the netlist came in may have no word for its clock. */
static bool add_clock(flt_pinout *pins) {
    for (size_t i = 0; i < pins->inputs.n; i++)
        if (pins->inputs.at[i].is_clock) return true;
    return add_input(pins, "CK", FLT_NONE, '0', '0', true);
}

/* An input at the end of the list, which keeps one level for shifting and one for captures. */
static bool add_control(flt_pinout *pins, const char *name, char shift, char capture, uint32_t *place) {
    *place = (uint32_t)pins->inputs.n;
    return add_input(pins, name, FLT_NONE, shift, capture, false);
}

enum { NAME_SIZE = sizeof "channel_out4294967295" };

/* The first n_used of them take scan data, and the others rest. */
static bool add_numbered_inputs(flt_pinout *pins, const char *stem, uint32_t first, uint32_t end, uint32_t n_used) {
    for (uint32_t i = first; i < end; i++) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "%s%" PRIu32, stem, i);
        if (i < n_used) pins->scan_in[pins->n_scan_ins++] = (uint32_t)pins->inputs.n;
        if (!add_input(pins, name, FLT_NONE, i < n_used ? 'X' : '0', '0', false)) return false;
    }
    return true;
}

static bool add_numbered_outputs(flt_pinout *pins, const char *stem, uint32_t first, uint32_t end, uint32_t n_used) {
    for (uint32_t i = first; i < end; i++) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "%s%" PRIu32, stem, i);
        if (i < n_used) pins->scan_out[pins->n_scan_outs++] = (uint32_t)pins->outputs.n;
        if (!add_output(pins, name, FLT_NONE)) return false;
    }
    return true;
}

static bool add_chain_pins(flt_pinout *pins) {
    uint32_t n = pins->scan->n_chains;
    bool ok = true;
    for (uint32_t chain = 0; ok && chain < n; chain++)
        ok = add_numbered_inputs(pins, "scan_in", chain, chain + 1, n) &&
             add_numbered_outputs(pins, "scan_out", chain, chain + 1, n);
    return ok;
}

static bool add_decompressor_pins(flt_pinout *pins) {
    const flt_scan *scan = pins->scan;
    uint32_t n_inputs = scan->params.n_input_channels;
    pins->n_scan_ins = 0;
    pins->updates = flt_scan_updates(scan);
    char bypass = scan->params.bypass ? '1' : '0';
    return add_control(pins, "edt_clock", '0', '0', &pins->edt_clock) &&
           add_control(pins, "edt_update", '0', pins->updates ? '1' : '0', &pins->edt_update) &&
           add_control(pins, "edt_bypass", bypass, bypass, &pins->edt_bypass) &&
           add_numbered_inputs(pins, "channel_in", 0, n_inputs, scan->edt ? n_inputs : scan->n_chains);
}

static bool add_wrapper_pins(flt_pinout *pins) {
    const flt_scan *scan = pins->scan;
    uint32_t n = scan->n_chains;
    pins->first_wrapper_name = pins->names.n;
    pins->n_scan_outs = 0;
    bool ok = scan->params.n_input_channels ? add_decompressor_pins(pins)
                                            : (pins->n_scan_ins || add_numbered_inputs(pins, "scan_in", 0, n, n)) &&
                                                  add_numbered_inputs(pins, "chain_mask", 0, n, n);
    return ok && add_numbered_outputs(pins, "channel_out", 0, scan->params.n_channels, scan->n_channels);
}

static bool add_pins(flt_pinout *pins) {
    const flt_netlist *nl = pins->scan->netlist;
    bool is_stitched = pins->scan->n_chains && !nl->test_access.n_chains;
    uint32_t *pin_of = FLT_NEW(uint32_t, nl->names.n);
    bool ok = pin_of && add_own_pins(pins, pin_of);
    if (ok) take_own_scan_pins(pins, pin_of);
    free(pin_of);
    if (ok && (is_stitched || flt_scan_is_wrapped(pins->scan))) ok = add_clock(pins);
    if (ok && is_stitched) ok = add_control(pins, "scan_en", '1', '0', &pins->enable);
    if (pins->is_wrapped) return ok && add_wrapper_pins(pins);
    return ok && (!is_stitched || add_chain_pins(pins));
}

/* No multiplexer can stand before a pin that the design drives too. */
static flt_status check_scan_ins(const flt_pinout *pins, flt_error *err) {
    const flt_test_access *access = &pins->scan->netlist->test_access;
    for (uint32_t chain = 0; pins->edt_clock != FLT_NONE && chain < access->n_chains; chain++) {
        const flt_tester_pin *pin = &pins->inputs.at[access->chains[chain].scan_in];
        if (pin->twin != FLT_NONE)
            return flt_refuse(err, "a decompressor cannot drive the scan-in '%s', which is an inout pad",
                              flt_pin_name(pins, pin));
    }
    return FLT_OK;
}

static flt_status init(flt_pinout *pins, const flt_scan *scan, bool is_wrapped, flt_error *err) {
    size_t n_inputs = FLT_MAX(2 * (size_t)scan->n_chains, flt_scan_input_channel_count(scan));
    *pins = (flt_pinout){.scan = scan,
                         .scan_in = FLT_NEW(uint32_t, n_inputs),
                         .scan_out = FLT_NEW(uint32_t, FLT_MAX(scan->n_chains, scan->n_channels)),
                         .enable = FLT_NONE,
                         .is_wrapped = is_wrapped,
                         .first_wrapper_name = FLT_NONE,
                         .edt_clock = FLT_NONE,
                         .edt_update = FLT_NONE,
                         .edt_bypass = FLT_NONE};
    if (!pins->scan_in || !pins->scan_out || !add_pins(pins)) return flt_fail_memory(err);
    for (uint32_t i = 0; i < pins->n_scan_ins; i++) pins->inputs.at[pins->scan_in[i]].scan_pin = i;
    for (uint32_t i = 0; i < pins->n_scan_outs; i++) pins->outputs.at[pins->scan_out[i]].scan_pin = i;
    for (size_t i = 0; i < pins->inputs.n; i++) {
        flt_tester_pin *pin = &pins->inputs.at[i];
        if (pin->twin != FLT_NONE && pin->shift == 'X' && pin->scan_pin == FLT_NONE) pin->shift = 'Z';
    }
    return check_scan_ins(pins, err);
}

flt_status flt_pinout_init(flt_pinout *pins, const flt_scan *scan, flt_error *err) {
    return init(pins, scan, flt_scan_is_wrapped(scan), err);
}

flt_status flt_pinout_init_unwrapped(flt_pinout *pins, const flt_scan *scan, flt_error *err) {
    return init(pins, scan, false, err);
}

void flt_pinout_release(flt_pinout *pins) {
    flt_names_release(&pins->names);
    free(pins->inputs.at);
    free(pins->outputs.at);
    free(pins->scan_in);
    free(pins->scan_out);
}
