#include "netlist/dft/held_levels.h"

static void mark_ports(flt_dft_graph *g) {
    const flt_test_access *access = &g->b->test_access;
    for (uint32_t i = 0; i < access->n_ports; i++) g->from[access->ports[i].input] |= FLT_FROM_PROBE;
}

/* A port without a column is a constant by now, but only captures hold it at that. */
void flt_dft_graph_hold_levels(flt_dft_graph *g, bool shifts) {
    const flt_builder *b = g->b;
    flt_dft_graph_undo(g, 0);
    if (shifts) mark_ports(g);
    for (size_t i = 0; i < g->constants.n; i++)
        if (!(g->from[g->constants.at[i]] & FLT_FROM_PROBE))
            flt_dft_graph_assign(g, g->constants.at[i], b->wires.at[g->constants.at[i]].kind == FLT_GATE_ONE);
    flt_dft_graph_clear(g, FLT_FROM_PROBE);
    for (uint32_t i = 0; i < b->test_access.n_ports; i++) {
        const flt_port *port = &b->test_access.ports[i];
        char level = (char)(port->shift != 'X' && (shifts || port->is_held) ? port->shift : port->constraint);
        if (level != 'X') flt_dft_graph_assign(g, port->input, level == '1');
    }
}
