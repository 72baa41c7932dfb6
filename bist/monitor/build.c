/* A scheme as a netlist, alone or around a copy of the circuit. The copy has a buffer at each port, so that it keeps
 * its fault sites and the monitor sees the inputs as they arrive, before any fault. */
#include "bist/column.h"
#include "bist/monitor/unit.h"

typedef enum {
    ALONE,
    WITH_CIRCUIT,
    WITH_LOGIC /* with the circuit's logic only: flip-flops cut open, outputs read only by the monitor */
} surroundings;

static void add_ports(flt_unit *u, surroundings around) {
    flt_schematic *s = &u->schematic;
    const flt_netlist *nl = u->monitor->netlist;
    for (uint32_t i = 0; i < nl->n_stimuli; i++) {
        u->stimulus[i] = flt_schematic_wire(s, "in_", flt_net_name(nl, i));
        if (around != WITH_CIRCUIT || i < nl->n_inputs) flt_schematic_input(s, u->stimulus[i]);
    }
    for (uint32_t i = 0; i < nl->n_responses; i++) {
        flt_wire wire = u->response[i] =
            flt_schematic_wire(s, i < nl->n_outputs ? "out_" : "next_", flt_column_name(nl, i));
        if (around == ALONE) flt_schematic_input(s, wire);
        if (around != WITH_CIRCUIT) continue;
        if (i < nl->n_outputs)
            flt_schematic_output(s, wire);
        else
            flt_schematic_flip_flop(s, u->stimulus[nl->n_inputs + i - nl->n_outputs], wire);
    }
}

/* The wire of net n becomes `first + n`, and `first` is returned. */
static flt_wire copy_circuit(flt_unit *u) {
    flt_schematic *s = &u->schematic;
    const flt_netlist *nl = u->monitor->netlist;
    flt_wire first = s->n_wires;
    for (flt_net net = 0; net < nl->n_nets && s->status == FLT_OK; net++) {
        const char *name = flt_net_name(nl, net);
        flt_wire wire = name ? flt_schematic_wire(s, name, "") : flt_schematic_numbered_wire(s, "cell_", net);
        if (net < nl->n_stimuli)
            flt_schematic_drive(s, wire, FLT_GATE_BUF, &u->stimulus[net], 1);
        else
            flt_schematic_copy_gate(s, nl, net, first);
    }
    for (uint32_t i = 0; i < nl->n_responses; i++)
        flt_schematic_drive(s, u->response[i], FLT_GATE_BUF, &(flt_wire){first + nl->fanin[flt_response_pin(nl, i)]},
                            1);
    return first;
}

static flt_wire add_scheme(flt_unit *u, flt_monitor_scheme scheme, flt_wire reset) {
    switch (scheme) {
    case FLT_MONITOR_NEMO: flt_unit_decode_tree(u, &u->monitor->consecutive); break;
    case FLT_MONITOR_NEMO_PAIRED: flt_unit_decode_tree(u, &u->monitor->paired); break;
    case FLT_MONITOR_BICST: flt_unit_decode_flat(u); break;
    default: flt_unit_decode_selected(u);
    }
    if (scheme == FLT_MONITOR_MICSET_RV) return flt_unit_accumulate(u, reset);
    return flt_unit_compare(u, scheme != FLT_MONITOR_BICST && scheme != FLT_MONITOR_MICSET_COMPARATOR);
}

/* Returns the first wire of the copy of the circuit. */
static flt_wire draw(flt_unit *u, flt_monitor_scheme scheme, surroundings around) {
    flt_schematic *s = &u->schematic;
    flt_schematic_name(s, u->monitor->netlist, around == ALONE ? "monitor" : "monitored");
    /* These wires are made first, so that they keep their names whatever the circuit's nets are called. */
    flt_wire error = flt_schematic_wire(s, "error", "");
    flt_wire reset = scheme == FLT_MONITOR_MICSET_RV ? flt_schematic_wire(s, "reset", "") : FLT_NONE;
    add_ports(u, around);
    flt_wire first = around == ALONE ? FLT_NONE : copy_circuit(u);
    flt_schematic_drive(s, error, FLT_GATE_BUF, &(flt_wire){add_scheme(u, scheme, reset)}, 1);
    flt_schematic_output(s, error);
    return first;
}

static flt_site copied_site(const flt_unit *u, const flt_netlist *joint, flt_wire first, flt_site site) {
    const flt_netlist *nl = u->monitor->netlist;
    if (site < nl->n_nets) return joint->named_net[first + site];
    flt_pin pin = site - nl->n_nets;
    flt_net gate = nl->pin_gate[pin];
    if (gate != FLT_NONE)
        return joint->n_nets + joint->fanin_at[joint->named_net[first + gate]] + pin - nl->fanin_at[gate];
    return joint->n_nets + joint->fanin_at[joint->named_net[u->response[pin - flt_response_pin(nl, 0)]]];
}

static flt_status build(const flt_monitor *m, flt_monitor_scheme scheme, surroundings around, flt_fault *faults,
                        size_t n_faults, flt_netlist **netlist, flt_error *err) {
    *netlist = NULL;
    if (!flt_monitor_scheme_name(scheme)) return flt_refuse(err, "unknown monitor scheme %d", (int)scheme);
    flt_unit u = {.monitor = m, .confirmed = FLT_NONE};
    flt_schematic_begin(&u.schematic, err);
    u.stimulus = flt_schematic_array(&u.schematic, m->netlist->n_stimuli, sizeof *u.stimulus);
    u.response = flt_schematic_array(&u.schematic, m->netlist->n_responses, sizeof *u.response);
    u.row = flt_schematic_array(&u.schematic, m->table.n_rows, sizeof *u.row);
    u.values = flt_schematic_array(&u.schematic, m->table.n_rows, sizeof *u.values);
    flt_wire first = u.schematic.status == FLT_OK ? draw(&u, scheme, around) : FLT_NONE;
    flt_status status = flt_schematic_end(&u.schematic, netlist);
    for (size_t i = 0; status == FLT_OK && i < n_faults; i++)
        faults[i] =
            flt_fault_at(copied_site(&u, *netlist, first, flt_fault_site(faults[i])), flt_fault_value(faults[i]));
    free(u.stimulus);
    free(u.response);
    free(u.row);
    free(u.values);
    return status;
}

flt_status flt_monitor_build(const flt_monitor *monitor, flt_monitor_scheme scheme, bool with_circuit,
                             flt_netlist **netlist, flt_error *err) {
    return build(monitor, scheme, with_circuit ? WITH_CIRCUIT : ALONE, NULL, 0, netlist, err);
}

flt_status flt_monitor_build_joint(const flt_monitor *monitor, flt_monitor_scheme scheme, flt_fault *faults,
                                   size_t n_faults, flt_netlist **netlist, flt_error *err) {
    return build(monitor, scheme, WITH_LOGIC, faults, n_faults, netlist, err);
}
