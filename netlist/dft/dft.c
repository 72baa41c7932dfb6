#include "netlist/dft/dft.h"

#include "netlist/cells/pin_name_hints.h"

#include <inttypes.h>
#include <string.h>

uint32_t flt_dft_find_port(const flt_dft *dft, const char *name, size_t length) {
    flt_wire wire = flt_names_find(&dft->b->names, name, length);
    if (wire >= dft->graph.n_wires) return FLT_NONE;
    wire = flt_draft_root(dft->b, wire);
    return flt_dft_is_port(dft, wire) ? dft->index[wire] : FLT_NONE;
}

void flt_dft_enter(flt_dft *dft, flt_mode mode) {
    flt_graph_reset(&dft->graph);
    dft->knows_free_ports = false;
    for (uint32_t i = 0; i < dft->b->inputs.n; i++) {
        const flt_port *port = &dft->ports[i];
        char level = (char)(mode == FLT_MODE_FREE ? 'X' : dft->held[i]);
        if (mode == FLT_MODE_SHIFT && port->shift != 'X') level = port->shift;
        if (mode == FLT_MODE_CAPTURE && port->capture != 'X') level = port->capture;
        if (level != 'X' && port->role != FLT_PORT_CLOCK)
            flt_graph_assign(&dft->graph, dft->b->inputs.at[i], level == '1');
    }
}

void flt_dft_set_clocks(flt_dft *dft, bool on) {
    for (uint32_t i = 0; i < dft->b->inputs.n; i++)
        if (dft->ports[i].role == FLT_PORT_CLOCK) flt_graph_assign(&dft->graph, dft->b->inputs.at[i], on);
}

void flt_dft_spread(flt_dft *dft, uint8_t origins) {
    const flt_builder *b = dft->b;
    flt_graph_clear(&dft->graph, origins);
    for (uint32_t i = 0; i < b->inputs.n; i++) {
        uint8_t origin = dft->ports[i].role == FLT_PORT_CLOCK ? FLT_FROM_CLOCK : FLT_FROM_FREE_PORT;
        if (origin & origins) flt_graph_spread(&dft->graph, b->inputs.at[i], origin);
    }
    for (size_t i = 0; origins & FLT_FROM_STORAGE && i < b->storage.n; i++)
        if (b->wires.at[b->storage.at[i].state].kind != FLT_GATE_BUF)
            flt_graph_spread(&dft->graph, b->storage.at[i].state, FLT_FROM_STORAGE);
}

bool flt_dft_justify(flt_dft *dft, flt_wire wire, bool value) {
    flt_graph *g = &dft->graph;
    if (g->level[wire] != FLT_LEVEL_X) return g->level[wire] == value;
    flt_wire root = flt_dft_behind_buffers(dft, wire);
    if (flt_dft_is_port(dft, root) && dft->ports[dft->index[root]].role != FLT_PORT_CLOCK) {
        for (; wire != root; wire = flt_draft_input(dft->b, wire, 0))
            value ^= flt_gate_inverts(dft->b->wires.at[wire].kind);
        flt_graph_assign(g, root, value);
        return true;
    }
    if (!dft->knows_free_ports) flt_dft_spread(dft, FLT_FROM_FREE_PORT | FLT_FROM_STORAGE);
    dft->knows_free_ports = true;
    return flt_graph_justify(g, wire, value);
}

flt_status flt_trouble_warn(const flt_dft *dft, flt_trouble trouble, const char *text) {
    if (!trouble.n) return FLT_OK;
    const char *kind = trouble.first->flip_flop == FLT_NONE ? "latch" : "flip-flop";
    const char *name = flt_draft_storage_name(dft->b, trouble.first);
    flt_loc loc = flt_draft_loc(dft->b, trouble.first->state);
    if (trouble.n == 1) return flt_builder_warn(dft->b, loc, "%s '%s': %s", kind, name, text);
    return flt_builder_warn(dft->b, loc, "%s '%s' and %" PRIu32 " more: %s", kind, name, trouble.n - 1, text);
}

static bool list_ports(flt_builder *b) {
    flt_port *ports = b->test_access.ports = FLT_NEW(flt_port, b->inputs.n);
    if (!ports) return false;
    b->test_access.n_ports = (uint32_t)b->inputs.n;
    for (size_t i = 0, k = 0; i < b->inputs.n; i++) {
        ports[i] = (flt_port){b->inputs.at[i], FLT_PORT_DATA, (uint32_t)i, 'X', 'X'};
        while (k < b->inouts.n && b->inouts.at[k].tester_side == FLT_NONE) k++;
        if (k < b->inouts.n && b->inouts.at[k].tester_side == ports[i].name) ports[i].name = b->inouts.at[k++].wire;
    }
    return true;
}

/* A constraint that is wrong is reported once the netlist is made. */
static void read_constraints(flt_dft *dft) {
    memset(dft->held, 'X', dft->b->inputs.n);
    for (size_t i = 0; i < dft->b->params.n_constraints; i++) {
        const char *text = dft->b->params.constraints[i], *equals = strrchr(text, '=');
        uint32_t port = equals ? flt_dft_find_port(dft, text, (size_t)(equals - text)) : FLT_NONE;
        if (port != FLT_NONE && (equals[1] == '0' || equals[1] == '1')) dft->held[port] = equals[1];
    }
}

/* A netlist with implicit clocks, such as one from .bench, is its own capture view. */
static bool needs_analysis(const flt_builder *b) {
    if (b->params.scan_enable || b->params.n_clocks) return true;
    for (size_t i = 0; i < b->storage.n; i++)
        if (b->storage.at[i].clock != FLT_NONE) return true;
    for (size_t i = 0; b->seeks_scan && b->storage.n && i < b->inputs.n; i++)
        if (flt_named_like_scan_enable(flt_builder_wire_name(b, b->inputs.at[i]))) return true;
    return false;
}

/* A port without a column is a constant net, so that it and all that it feeds keep their faults. */
static void tie_ports(flt_dft *dft) {
    flt_builder *b = dft->b;
    uint32_t n_columns = 0;
    for (uint32_t i = 0; i < b->test_access.n_ports; i++) {
        flt_port *port = &dft->ports[i];
        flt_draft_wire *w = &b->wires.at[b->inputs.at[i]];
        port->column = port->capture == 'X' ? n_columns : FLT_NONE;
        if (port->capture == 'X')
            b->inputs.at[n_columns++] = b->inputs.at[i];
        else
            w->kind = port->role == FLT_PORT_CLOCK || port->capture == '1' ? FLT_GATE_ONE : FLT_GATE_ZERO;
        if (port->capture != 'X') w->flags |= FLT_NET_ASSUMED;
        if (port->role == FLT_PORT_CLOCK) w->traits |= FLT_WIRE_CLOCK_PORT;
    }
    b->inputs.n = n_columns;
}

static flt_status take(flt_dft *dft) {
    const flt_builder *b = dft->b;
    memset(dft->index, 0xff, b->wires.n * sizeof *dft->index); /* FLT_NONE */
    for (uint32_t i = 0; i < b->inputs.n; i++) dft->index[b->inputs.at[i]] = i;
    for (uint32_t i = 0; i < b->storage.n; i++) dft->index[b->storage.at[i].state] = i;
    read_constraints(dft);
    FLT_TRY(flt_dft_find_clocks(dft));
    FLT_TRY(flt_dft_open_latches(dft));
    FLT_TRY(flt_dft_find_scan(dft));
    FLT_TRY(flt_dft_mark_faults(dft));
    FLT_TRY(flt_dft_capture(dft));
    tie_ports(dft);
    return FLT_OK;
}

flt_status flt_draft_analyze_dft(flt_builder *builder) {
    if (!list_ports(builder)) return flt_fail_memory(builder->err);
    for (size_t i = 0; i < builder->outputs.n; i++)
        FLT_TRY(flt_draft_push(builder, &builder->observed, flt_draft_root(builder, builder->outputs.at[i])));
    if (!needs_analysis(builder)) return FLT_OK;
    flt_dft dft = {.b = builder,
                   .ports = builder->test_access.ports,
                   .held = FLT_NEW(char, builder->inputs.n),
                   .index = FLT_NEW(uint32_t, builder->wires.n),
                   .notes = FLT_NEW(flt_storage_notes, builder->storage.n)};
    bool allocated = dft.held && dft.index && dft.notes && flt_graph_init(&dft.graph, builder);
    flt_status status = allocated ? take(&dft) : flt_fail_memory(builder->err);
    flt_graph_release(&dft.graph);
    free(dft.held);
    free(dft.index);
    free(dft.notes);
    free(dft.scan_trace);
    return status;
}
