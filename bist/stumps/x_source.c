#include "bist/stumps/x_source.h"

#include "bist/column.h"

static bool is_x(const flt_die *die, flt_net net, size_t lane) {
    return flt_row_value(die->overlay.wave.row[flt_site_driver(die->tester->circuit, net)], lane, die->shape) == FLT_X;
}

/* An input that gives the gate its X, or FLT_NONE. An X-mask gate is itself the source. */
static flt_net x_input(const flt_die *die, flt_net gate, size_t lane) {
    const flt_circuit *c = die->tester->circuit;
    const flt_netlist *nl = c->netlist;
    flt_node node = flt_site_driver(c, gate);
    bool is_mask = node >= c->first_gate && c->gates[node].in[1] == FLT_LIT_X;
    for (flt_pin pin = nl->fanin_at[gate]; pin < nl->fanin_at[gate + 1]; pin++)
        if (is_mask ? flt_site_driver(c, nl->fanin[pin]) == node : is_x(die, nl->fanin[pin], lane))
            return nl->fanin[pin];
    return FLT_NONE;
}

void flt_stumps_x_source(const flt_die *die, size_t lane, flt_stumps_unknown *unknown) {
    const flt_netlist *nl = die->tester->circuit->netlist;
    uint32_t column = unknown->column;
    if (flt_row_value(flt_die_response(die, column), lane, die->shape) != FLT_X) return;
    flt_net net = nl->fanin[flt_response_pin(nl, column)];
    for (; net != FLT_NONE && is_x(die, net, lane); net = x_input(die, net, lane))
        if (flt_net_name(nl, net)) unknown->source = flt_net_name(nl, net);
    unknown->is_own_capture = !unknown->source;
    if (unknown->is_own_capture) unknown->source = flt_column_name(nl, column);
}
