#include "netlist/dft/held_levels.h"

#include <string.h>

static void mark_ports(flt_graph *g) {
    const flt_test_access *access = &g->b->test_access;
    for (uint32_t i = 0; i < access->n_ports; i++) g->from[access->ports[i].name] |= FLT_FROM_PROBE;
}

/* A constraint that is wrong is reported once the netlist is made. */
static void hold_constraints(flt_graph *g) {
    const flt_builder *b = g->b;
    for (size_t i = 0; i < b->params.n_constraints; i++) {
        const char *text = b->params.constraints[i], *equals = strrchr(text, '=');
        flt_wire wire = equals ? flt_names_find(&b->names, text, (size_t)(equals - text)) : FLT_NONE;
        if (wire < g->n_wires && b->wires.at[wire].kind == FLT_GATE_INPUT) flt_graph_assign(g, wire, equals[1] == '1');
    }
}

/* A port without a column is a constant by now, but only captures hold it at that. */
void flt_graph_hold_levels(flt_graph *g, bool shifts) {
    const flt_builder *b = g->b;
    flt_graph_undo(g, 0);
    if (shifts) mark_ports(g);
    for (size_t i = 0; i < g->constants.n; i++)
        if (!(g->from[g->constants.at[i]] & FLT_FROM_PROBE))
            flt_graph_assign(g, g->constants.at[i], b->wires.at[g->constants.at[i]].kind == FLT_GATE_ONE);
    flt_graph_clear(g, FLT_FROM_PROBE);
    for (uint32_t i = 0; i < b->test_access.n_ports; i++) {
        const flt_port *port = &b->test_access.ports[i];
        if (port->shift != 'X' && (shifts || port->is_held) && !b->wires.at[port->name].n_pins)
            flt_graph_assign(g, port->name, port->shift == '1');
    }
    hold_constraints(g);
}
