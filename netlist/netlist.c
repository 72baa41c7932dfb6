/* Queries on a finished netlist. */
#include "netlist/netlist.h"

#include "base/lower_bound.h"
#include "base/memory.h"
#include "netlist/rules.h"

const flt_gate_trait flt_gate_traits[] = {
    [FLT_GATE_INPUT] = {"input", .controlling = FLT_NO_CONTROLLING_LEVEL},
    [FLT_GATE_FLIP_FLOP] = {"flip-flop", .controlling = FLT_NO_CONTROLLING_LEVEL},
    [FLT_GATE_ZERO] = {"0", .controlling = FLT_NO_CONTROLLING_LEVEL},
    [FLT_GATE_ONE] = {"1", .controlling = FLT_NO_CONTROLLING_LEVEL},
    [FLT_GATE_UNKNOWN] = {"X", .controlling = FLT_NO_CONTROLLING_LEVEL},
    /* name, op, inverts, controlling, merged, inverse */
    [FLT_GATE_BUF] = {"buf", FLT_OP_COPY, false, FLT_NO_CONTROLLING_LEVEL, 3, FLT_GATE_NOT},
    [FLT_GATE_NOT] = {"not", FLT_OP_COPY, true, FLT_NO_CONTROLLING_LEVEL, 3, FLT_GATE_BUF},
    [FLT_GATE_AND] = {"and", FLT_OP_AND, false, 0, 1, FLT_GATE_NAND},
    [FLT_GATE_NAND] = {"nand", FLT_OP_AND, true, 0, 1, FLT_GATE_AND},
    [FLT_GATE_OR] = {"or", FLT_OP_OR, false, 1, 2, FLT_GATE_NOR},
    [FLT_GATE_NOR] = {"nor", FLT_OP_OR, true, 1, 2, FLT_GATE_OR},
    [FLT_GATE_XOR] = {"xor", FLT_OP_XOR, false, FLT_NO_CONTROLLING_LEVEL, 0, FLT_GATE_XNOR},
    [FLT_GATE_XNOR] = {"xnor", FLT_OP_XOR, true, FLT_NO_CONTROLLING_LEVEL, 0, FLT_GATE_XOR},
};

void flt_netlist_free(flt_netlist *netlist) {
    if (!netlist) return;
    flt_plain_instances_release(&netlist->plain_instances);
    free(netlist->kind);
    free(netlist->flags);
    free(netlist->fanin_at);
    free(netlist->fanin);
    free(netlist->pin_gate);
    free(netlist->reader_at);
    free(netlist->readers);
    free(netlist->complex_pins);
    free(netlist->pins_by_complex_gate);
    free(netlist->held);
    free(netlist->masked);
    free(netlist->restrictions);
    free(netlist->pads);
    flt_test_access_release(&netlist->test_access);
    flt_instance_pins_release(&netlist->instance_pins);
    flt_names_release(&netlist->names);
    flt_names_release(&netlist->included);
    free(netlist->net_name);
    free(netlist->named_net);
    free(netlist->output_name);
    free(netlist->name);
    flt_warnings_release(&netlist->warnings);
    flt_violations_release(&netlist->violations);
    free(netlist);
}

void flt_netlist_get_info(const flt_netlist *netlist, flt_netlist_info *info) {
    flt_netlist_info ours = {
        .name = netlist->name,
        .sha256 = netlist->sha256,
        .n_inputs = netlist->n_inputs,
        .n_outputs = netlist->n_outputs,
        .n_flip_flops = netlist->n_flip_flops,
        .n_gates = netlist->n_gates,
        .depth = netlist->depth,
        .n_warnings = (uint32_t)netlist->warnings.n,
        .n_chains = netlist->test_access.n_chains,
        .n_ports = netlist->test_access.n_ports,
        .n_pulse_columns = flt_pulse_count(&netlist->test_access.procedure),
        .n_captures = netlist->test_access.procedure.n_cycles,
        .n_set_up_cycles = netlist->test_access.sequence.n_set_up,
        .n_violations = (uint32_t)netlist->violations.list.n,
        .n_launch_columns = flt_launch_column_count(&netlist->test_access.procedure),
        .launch = netlist->test_access.procedure.launch,
    };
    if (info) *info = ours;
}

bool flt_netlist_get_warning(const flt_netlist *netlist, uint32_t index, flt_error *warning) {
    return flt_warnings_get(&netlist->warnings, index, warning);
}

bool flt_netlist_get_violation(const flt_netlist *netlist, uint32_t index, flt_violation_info *info) {
    if (index >= netlist->violations.list.n) return false;
    const flt_violation *v = &netlist->violations.list.at[index];
    const flt_names *texts = &netlist->violations.texts;
    flt_violation_info ours = {.rule = flt_rule_traits[v->rule].name,
                               .title = flt_rule_traits[v->rule].title,
                               .severity = flt_rule_traits[v->rule].severity,
                               .blame = flt_names_get(texts, v->blame),
                               .message = flt_names_get(texts, v->message),
                               .remedy = flt_names_get(texts, v->remedy),
                               .file = flt_names_get(texts, v->file),
                               .line = v->line,
                               .n_cells = (uint32_t)v->cells.n};
    if (info) *info = ours;
    return true;
}

const char *flt_netlist_violation_cell(const flt_netlist *netlist, uint32_t violation, uint32_t cell) {
    const flt_violations *all = &netlist->violations;
    if (violation >= all->list.n || cell >= all->list.at[violation].cells.n) return NULL;
    return flt_names_get(&all->texts, all->list.at[violation].cells.at[cell]);
}

bool flt_netlist_get_port(const flt_netlist *netlist, uint32_t index, flt_port_info *info) {
    if (index >= netlist->test_access.n_ports) return false;
    const flt_port *port = &netlist->test_access.ports[index];
    flt_port_info ours = {.name = flt_names_get(&netlist->names, port->name),
                          .role = port->role,
                          .column = port->column,
                          .shift = port->shift,
                          .is_held = port->is_held};
    if (info) *info = ours;
    return true;
}

const char *flt_netlist_input_name(const flt_netlist *netlist, uint32_t input) {
    return input < netlist->n_inputs ? flt_net_name(netlist, input) : NULL;
}

const char *flt_netlist_output_name(const flt_netlist *netlist, uint32_t output) {
    return output < netlist->n_outputs ? flt_names_get(&netlist->names, netlist->output_name[output]) : NULL;
}

const char *flt_netlist_flip_flop_name(const flt_netlist *netlist, uint32_t flip_flop) {
    return flip_flop < netlist->n_flip_flops ? flt_net_name(netlist, netlist->n_inputs + flip_flop) : NULL;
}

bool flt_netlist_link_pins(flt_netlist *nl) {
    nl->pin_gate = FLT_NEW(flt_net, nl->n_pins);
    nl->reader_at = FLT_NEW(uint32_t, (size_t)nl->n_nets + 1);
    nl->readers = FLT_NEW(flt_pin, nl->n_pins);
    if (!nl->pin_gate || !nl->reader_at || !nl->readers) return false;

    for (flt_net gate = 0; gate < nl->n_nets; gate++)
        for (flt_pin pin = nl->fanin_at[gate]; pin < nl->fanin_at[gate + 1]; pin++) nl->pin_gate[pin] = gate;
    for (uint32_t column = 0; column < nl->n_responses; column++) nl->pin_gate[flt_response_pin(nl, column)] = FLT_NONE;

    /* A counting sort: each entry first marks the end of its list, and falls to the start as the list fills. */
    for (flt_pin pin = 0; pin < nl->n_pins; pin++) nl->reader_at[nl->fanin[pin]]++;
    for (flt_net net = 0; net < nl->n_nets; net++) nl->reader_at[net + 1] += nl->reader_at[net];
    for (flt_pin pin = nl->n_pins; pin-- > 0;) nl->readers[--nl->reader_at[nl->fanin[pin]]] = pin;
    return true;
}

bool flt_netlist_has_flag(const flt_netlist *nl, uint8_t flags) {
    for (flt_net net = 0; net < nl->n_nets; net++)
        if (nl->flags[net] & flags) return true;
    return false;
}

const char *flt_net_name(const flt_netlist *nl, flt_net net) {
    if (nl->net_name[net] != FLT_NONE) return flt_names_get(&nl->names, nl->net_name[net]);
    const flt_procedure *p = &nl->test_access.procedure;
    if (net < 2 * p->n_launch_inputs) return flt_names_get(&nl->names, nl->net_name[net - p->n_launch_inputs]);
    if (net < nl->n_inputs) {
        uint32_t n_clocks = p->n_clocks;
        if (!n_clocks) return "launch pulse";
        uint32_t clock = n_clocks - 1 - (nl->n_inputs - 1 - net) % n_clocks;
        return flt_names_get(&nl->names, nl->test_access.ports[p->clocks[clock].port].name);
    }
    if (nl->kind[net] != FLT_GATE_FLIP_FLOP) return NULL;
    return flt_names_get(&nl->instance_pins.instances, nl->instance_pins.flip_flop_name[net - nl->n_inputs]);
}

flt_net flt_net_find(const flt_netlist *nl, const char *name, size_t length) {
    uint32_t index = flt_names_find(&nl->names, name, length);
    return index == FLT_NONE ? FLT_NONE : nl->named_net[index];
}

int flt_complex_pin_compare(const void *a, const void *b) {
    flt_net left = ((const flt_complex_pin *)a)->buffer, right = ((const flt_complex_pin *)b)->buffer;
    return (left > right) - (left < right);
}

const flt_complex_pin *flt_complex_pin_find(const flt_netlist *nl, flt_net buffer) {
    if (!nl->n_complex_pins) return NULL;
    flt_complex_pin key = {.buffer = buffer};
    return bsearch(&key, nl->complex_pins, nl->n_complex_pins, sizeof key, flt_complex_pin_compare);
}

const flt_complex_pin *flt_complex_pins_of(const flt_netlist *nl, flt_net output, uint32_t *n_pins) {
    uint32_t low = (uint32_t)FLT_LOWER_BOUND(nl->pins_by_complex_gate, nl->n_complex_pins, output, output), high = low;
    while (high < nl->n_complex_pins && nl->pins_by_complex_gate[high].output == output) high++;
    *n_pins = high - low;
    return nl->pins_by_complex_gate + low;
}

const char *flt_netlist_included_file(const flt_netlist *netlist, uint32_t index) {
    return index < netlist->included.n ? flt_names_get(&netlist->included, index) : NULL;
}
