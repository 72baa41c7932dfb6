#include "core/view/view.h"

#include "core/customs.h"

#include <inttypes.h>
#include <string.h>

uint32_t flt_view_find_port(const flt_view *v, const char *name, size_t length) {
    flt_wire wire = flt_names_find(&v->b->names, name, length);
    if (wire >= v->graph.n_wires) return FLT_NONE;
    wire = flt_draft_root(v->b, wire);
    return flt_view_is_port(v, wire) ? v->index[wire] : FLT_NONE;
}

void flt_view_enter(flt_view *v, flt_mode mode) {
    flt_graph_reset(&v->graph);
    v->knows_free_ports = false;
    for (uint32_t i = 0; i < v->b->inputs.n; i++) {
        const flt_port *port = &v->ports[i];
        char level = (char)(mode == FLT_MODE_FREE ? 'X' : v->held[i]);
        if (mode == FLT_MODE_SHIFT && port->shift != 'X') level = port->shift;
        if (mode == FLT_MODE_CAPTURE && port->capture != 'X') level = port->capture;
        if (level != 'X' && port->role != FLT_PORT_CLOCK) flt_graph_assign(&v->graph, v->b->inputs.at[i], level == '1');
    }
}

void flt_view_set_clocks(flt_view *v, bool on) {
    for (uint32_t i = 0; i < v->b->inputs.n; i++)
        if (v->ports[i].role == FLT_PORT_CLOCK) flt_graph_assign(&v->graph, v->b->inputs.at[i], on);
}

void flt_view_spread(flt_view *v, uint8_t origins) {
    const flt_builder *b = v->b;
    flt_graph_clear(&v->graph, origins);
    for (uint32_t i = 0; i < b->inputs.n; i++) {
        uint8_t origin = v->ports[i].role == FLT_PORT_CLOCK ? FLT_FROM_CLOCK : FLT_FROM_FREE_PORT;
        if (origin & origins) flt_graph_spread(&v->graph, b->inputs.at[i], origin);
    }
    for (size_t i = 0; origins & FLT_FROM_STORAGE && i < b->storage.n; i++)
        if (b->wires.at[b->storage.at[i].state].kind != FLT_GATE_BUF)
            flt_graph_spread(&v->graph, b->storage.at[i].state, FLT_FROM_STORAGE);
}

bool flt_view_justify(flt_view *v, flt_wire wire, bool value) {
    flt_graph *g = &v->graph;
    if (g->level[wire] != FLT_LEVEL_X) return g->level[wire] == value;
    flt_wire root = flt_view_behind_buffers(v, wire);
    if (flt_view_is_port(v, root) && v->ports[v->index[root]].role != FLT_PORT_CLOCK) {
        for (; wire != root; wire = flt_draft_input(v->b, wire, 0))
            value ^= flt_gate_inverts(v->b->wires.at[wire].kind);
        flt_graph_assign(g, root, value);
        return true;
    }
    if (!v->knows_free_ports) flt_view_spread(v, FLT_FROM_FREE_PORT | FLT_FROM_STORAGE);
    v->knows_free_ports = true;
    return flt_graph_justify(g, wire, value);
}

flt_status flt_trouble_warn(const flt_view *v, flt_trouble trouble, const char *text) {
    if (!trouble.n) return FLT_OK;
    const char *kind = trouble.first->flip_flop == FLT_NONE ? "latch" : "flip-flop";
    const char *name = flt_draft_storage_name(v->b, trouble.first);
    flt_loc loc = flt_draft_loc(v->b, trouble.first->state);
    if (trouble.n == 1) return flt_builder_warn(v->b, loc, "%s '%s': %s", kind, name, text);
    return flt_builder_warn(v->b, loc, "%s '%s' and %" PRIu32 " more: %s", kind, name, trouble.n - 1, text);
}

static bool list_ports(flt_builder *b) {
    flt_port *ports = b->wiring.ports = FLT_NEW(flt_port, b->inputs.n);
    if (!ports) return false;
    b->wiring.n_ports = (uint32_t)b->inputs.n;
    for (size_t i = 0, k = 0; i < b->inputs.n; i++) {
        ports[i] = (flt_port){b->inputs.at[i], FLT_PORT_DATA, (uint32_t)i, 'X', 'X'};
        while (k < b->inouts.n && b->inouts.at[k].tester_side == FLT_NONE) k++;
        if (k < b->inouts.n && b->inouts.at[k].tester_side == ports[i].name) ports[i].name = b->inouts.at[k++].wire;
    }
    return true;
}

/* A constraint that is wrong is reported once the netlist is made. */
static void read_constraints(flt_view *v) {
    memset(v->held, 'X', v->b->inputs.n);
    for (size_t i = 0; i < v->b->params.n_constraints; i++) {
        const char *text = v->b->params.constraints[i], *equals = strrchr(text, '=');
        uint32_t port = equals ? flt_view_find_port(v, text, (size_t)(equals - text)) : FLT_NONE;
        if (port != FLT_NONE && (equals[1] == '0' || equals[1] == '1')) v->held[port] = equals[1];
    }
}

/* A netlist with implicit clocks, such as one from .bench, is its own capture view. */
static bool needs_view(const flt_builder *b) {
    if (b->params.scan_enable || b->params.n_clocks) return true;
    for (size_t i = 0; i < b->storage.n; i++)
        if (b->storage.at[i].clock != FLT_NONE) return true;
    for (size_t i = 0; b->seeks_scan && b->storage.n && i < b->inputs.n; i++)
        if (flt_named_like_scan_enable(flt_builder_wire_name(b, b->inputs.at[i]))) return true;
    return false;
}

/* A port without a column is a constant net, so that it and all that it feeds keep their faults. */
static void tie_ports(flt_view *v) {
    flt_builder *b = v->b;
    uint32_t n_columns = 0;
    for (uint32_t i = 0; i < b->wiring.n_ports; i++) {
        flt_port *port = &v->ports[i];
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

static flt_status take(flt_view *v) {
    const flt_builder *b = v->b;
    memset(v->index, 0xff, b->wires.n * sizeof *v->index); /* FLT_NONE */
    for (uint32_t i = 0; i < b->inputs.n; i++) v->index[b->inputs.at[i]] = i;
    for (uint32_t i = 0; i < b->storage.n; i++) v->index[b->storage.at[i].state] = i;
    read_constraints(v);
    FLT_TRY(flt_view_find_clocks(v));
    FLT_TRY(flt_view_open_latches(v));
    FLT_TRY(flt_view_find_scan(v));
    FLT_TRY(flt_view_mark_faults(v));
    FLT_TRY(flt_view_capture(v));
    tie_ports(v);
    return FLT_OK;
}

flt_status flt_draft_take_view(flt_builder *builder) {
    if (!list_ports(builder)) return flt_fail_memory(builder->err);
    for (size_t i = 0; i < builder->outputs.n; i++)
        FLT_TRY(flt_draft_push(builder, &builder->observed, flt_draft_root(builder, builder->outputs.at[i])));
    if (!needs_view(builder)) return FLT_OK;
    flt_view v = {.b = builder,
                  .ports = builder->wiring.ports,
                  .held = FLT_NEW(char, builder->inputs.n),
                  .index = FLT_NEW(uint32_t, builder->wires.n),
                  .notes = FLT_NEW(flt_storage_notes, builder->storage.n)};
    bool allocated = v.held && v.index && v.notes && flt_graph_init(&v.graph, builder);
    flt_status status = allocated ? take(&v) : flt_fail_memory(builder->err);
    flt_graph_release(&v.graph);
    free(v.held);
    free(v.index);
    free(v.notes);
    free(v.echo);
    return status;
}
