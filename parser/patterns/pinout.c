#include "parser/patterns/pinout.h"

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
    flt_tester_pin pin = {add_name(&pins->names, name), column, FLT_NONE, FLT_NONE, shift, capture, is_clock};
    return pin.name != FLT_NONE && FLT_PUSH(pins->inputs, pin);
}

static bool add_output(flt_pinout *pins, const char *name, uint32_t column) {
    flt_tester_pin pin = {.name = add_name(&pins->names, name), .column = column, .chain = FLT_NONE, .twin = FLT_NONE};
    return pin.name != FLT_NONE && FLT_PUSH(pins->outputs, pin);
}

/* The inputs come first among the names. */
static bool add_pad(flt_pinout *pins, const char *name, uint32_t column) {
    uint32_t input = flt_names_find(&pins->names, name, strlen(name));
    pins->inputs.at[input].twin = (uint32_t)pins->outputs.n;
    return FLT_PUSH(pins->outputs, (flt_tester_pin){.name = input, .column = column, .chain = FLT_NONE, .twin = input});
}

/* A constraint holds in every cycle, whether or not shifting needs it. */
static char shift_level(const flt_netlist *nl, const flt_port *port) {
    bool is_held = port->column != FLT_NONE && nl->held[port->column] != FLT_NOT_HELD;
    return (char)(port->shift == 'X' && is_held ? '0' + nl->held[port->column] : port->shift);
}

/* Repeated OUTPUT lines are one pin. */
static bool add_own_pins(flt_pinout *pins) {
    const flt_netlist *nl = pins->scan->netlist;
    bool *is_listed = FLT_NEW(bool, nl->names.n), ok = is_listed;
    for (const flt_port *p = nl->test_access.ports; ok && p < nl->test_access.ports + nl->test_access.n_ports; p++)
        ok = add_input(pins, flt_names_get(&nl->names, p->name), p->column, shift_level(nl, p), p->capture,
                       p->role == FLT_PORT_CLOCK);
    for (uint32_t column = 0, pad = 0; ok && column < nl->n_outputs; column++) {
        bool is_pad = pad < nl->n_pads && nl->pads[pad].output == column;
        pad += is_pad;
        if (is_listed[nl->output_name[column]]) continue;
        is_listed[nl->output_name[column]] = true;
        for (uint32_t chain = 0; chain < nl->test_access.n_chains; chain++)
            if (nl->test_access.chains[chain].scan_out == column) pins->scan_out[chain] = (uint32_t)pins->outputs.n;
        ok = (is_pad ? add_pad : add_output)(pins, flt_netlist_output_name(nl, column), column);
    }
    for (uint32_t chain = 0; chain < nl->test_access.n_chains; chain++)
        pins->scan_in[chain] = nl->test_access.chains[chain].scan_in;
    free(is_listed);
    return ok;
}

static bool add_scan_pins(flt_pinout *pins) {
    bool has_clock = false;
    for (size_t i = 0; i < pins->inputs.n; i++) has_clock |= pins->inputs.at[i].is_clock;
    bool ok = (has_clock || add_input(pins, "CK", FLT_NONE, '0', '0', true)) &&
              add_input(pins, "scan_en", FLT_NONE, '1', '0', false);
    for (uint32_t chain = 0; ok && chain < pins->scan->n_chains; chain++) {
        char in[32], out[32];
        snprintf(in, sizeof in, "scan_in%u", chain);
        snprintf(out, sizeof out, "scan_out%u", chain);
        pins->scan_in[chain] = (uint32_t)pins->inputs.n;
        pins->scan_out[chain] = (uint32_t)pins->outputs.n;
        ok = add_input(pins, in, FLT_NONE, 'X', '0', false) && add_output(pins, out, FLT_NONE);
    }
    return ok;
}

flt_status flt_pinout_init(flt_pinout *pins, const flt_scan *scan, flt_error *err) {
    *pins = (flt_pinout){
        .scan = scan, .scan_in = FLT_NEW(uint32_t, scan->n_chains), .scan_out = FLT_NEW(uint32_t, scan->n_chains)};
    if (scan->compacted) return flt_refuse(err, "a tester's cycles need a pin for each chain; leave out --channels");
    bool needs_scan_pins = scan->n_chains && !scan->netlist->test_access.n_chains;
    if (!pins->scan_in || !pins->scan_out || !add_own_pins(pins) || (needs_scan_pins && !add_scan_pins(pins)))
        return flt_fail_memory(err);
    for (uint32_t chain = 0; chain < scan->n_chains; chain++)
        pins->inputs.at[pins->scan_in[chain]].chain = pins->outputs.at[pins->scan_out[chain]].chain = chain;
    for (flt_tester_pin *pin = pins->inputs.at; pin && pin < pins->inputs.at + pins->inputs.n; pin++)
        if (pin->twin != FLT_NONE && pin->shift == 'X' && pin->chain == FLT_NONE) pin->shift = 'Z';
    return FLT_OK;
}

void flt_pinout_release(flt_pinout *pins) {
    flt_names_release(&pins->names);
    free(pins->inputs.at);
    free(pins->outputs.at);
    free(pins->scan_in);
    free(pins->scan_out);
}
