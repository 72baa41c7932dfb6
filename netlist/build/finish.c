/* Turning a draft into a netlist. One depth-first search, on a stack of its own, numbers the nets and finds loops. */
#include "netlist/build/findings.h"

#include <assert.h>
#include <string.h>

/* While the search runs, `named_net` has a wire's net, or one of these. */
#define UNSEEN FLT_NONE
#define ON_PATH (FLT_NONE - 1)

/* The stack of the search: each wire reads the next. */
typedef struct {
    flt_wire *wire;
    uint32_t *next_input;
    size_t length;
} search_path;

/* Aliases and clocks make these sizes a little generous. */
static bool allocate_graph(const flt_builder *b, flt_netlist *nl) {
    size_t n_wires = b->wires.n, max_nets = n_wires - b->n_aliases, max_pins = b->pins.n + b->outputs.n + b->d.n;
    nl->kind = FLT_NEW(uint8_t, max_nets);
    nl->flags = FLT_NEW(uint8_t, max_nets);
    nl->fanin_at = FLT_NEW(flt_pin, max_nets + 1);
    nl->fanin = FLT_NEW(flt_net, max_pins);
    nl->net_name = FLT_NEW(uint32_t, max_nets);
    nl->named_net = FLT_NEW(flt_net, n_wires);
    return nl->kind && nl->flags && nl->fanin_at && nl->fanin && nl->net_name && nl->named_net;
}

static void free_graph(flt_netlist *nl) {
    free(nl->kind);
    free(nl->flags);
    free(nl->fanin_at);
    free(nl->fanin);
    free(nl->net_name);
    free(nl->named_net);
    nl->kind = nl->flags = NULL;
    nl->fanin_at = nl->fanin = nl->net_name = nl->named_net = NULL;
}

/* Makes the next net from a wire whose inputs all have their nets. */
static void add_net(const flt_builder *b, flt_netlist *nl, flt_wire wire) {
    const flt_draft_wire *w = &b->wires.at[wire];
    flt_net net = nl->n_nets++;
    nl->kind[net] = w->kind;
    nl->flags[net] = w->flags;
    nl->net_name[net] = w->flags & FLT_NET_HIDDEN ? FLT_NONE : wire;
    nl->named_net[wire] = net;
    for (uint32_t i = 0; i < w->n_pins; i++) nl->fanin[nl->n_pins++] = nl->named_net[b->pins.at[w->first_pin + i]];
    nl->fanin_at[net + 1] = nl->n_pins;
}

static void descend(const flt_builder *b, flt_netlist *nl, search_path *path, flt_wire wire) {
    const flt_draft_wire *w = &b->wires.at[wire];
    /* The search jumps all over a large draft. Prefetching all inputs at once overlaps their cache misses. */
    for (uint32_t i = 0; i < w->n_pins; i++) {
        __builtin_prefetch(&nl->named_net[b->pins.at[w->first_pin + i]]);
        __builtin_prefetch(&b->wires.at[b->pins.at[w->first_pin + i]]);
    }
    nl->named_net[wire] = ON_PATH;
    path->wire[path->length] = wire;
    path->next_input[path->length++] = 0;
}

/* False if it meets a loop. */
static bool add_cone(const flt_builder *b, flt_netlist *nl, search_path *path, flt_wire apex) {
    if (nl->named_net[apex] == UNSEEN) descend(b, nl, path, apex);
    while (path->length) {
        size_t top = path->length - 1;
        const flt_draft_wire *w = &b->wires.at[path->wire[top]];
        if (path->next_input[top] == w->n_pins) {
            add_net(b, nl, path->wire[--path->length]);
            continue;
        }
        flt_wire input = b->pins.at[w->first_pin + path->next_input[top]++];
        if (nl->named_net[input] == ON_PATH) return false;
        if (nl->named_net[input] == UNSEEN) descend(b, nl, path, input);
    }
    return true;
}

static flt_wire response_wire(const flt_builder *b, size_t column) {
    return column < b->outputs.n ? b->observed.at[column] : b->d.at[column - b->outputs.n];
}

/* False if the draft has a loop. */
static bool add_all_nets(const flt_builder *b, flt_netlist *nl, search_path *path) {
    nl->n_nets = nl->n_pins = 0;
    for (flt_wire wire = 0; wire < b->wires.n; wire++) nl->named_net[wire] = UNSEEN;
    for (size_t i = 0; i < b->inputs.n; i++) add_net(b, nl, b->inputs.at[i]);
    for (size_t i = 0; i < b->q.n; i++) add_net(b, nl, b->q.at[i]);
    for (uint32_t column = 0; column < nl->n_responses; column++)
        if (!add_cone(b, nl, path, response_wire(b, column))) return false;
    for (flt_wire wire = 0; wire < b->wires.n; wire++)
        if (b->wires.at[wire].state == FLT_WIRE_DRIVEN && !add_cone(b, nl, path, wire)) return false;
    return true;
}

static flt_status order_nets(const flt_builder *b, flt_netlist *nl, bool *has_loop) {
    search_path path = {FLT_NEW(flt_wire, b->wires.n), FLT_NEW(uint32_t, b->wires.n), 0};
    bool allocated = path.wire && path.next_input && allocate_graph(b, nl);
    *has_loop = allocated && !add_all_nets(b, nl, &path);
    free(path.wire);
    free(path.next_input);
    return allocated ? FLT_OK : flt_fail_memory(b->err);
}

static flt_status build_graph(flt_builder *b, flt_netlist *nl) {
    nl->n_inputs = (uint32_t)b->inputs.n;
    nl->n_outputs = (uint32_t)b->outputs.n;
    nl->n_flip_flops = (uint32_t)b->q.n;
    nl->n_stimuli = nl->n_inputs + nl->n_flip_flops;
    nl->n_responses = nl->n_outputs + nl->n_flip_flops;

    /* Few designs have loops, so only those pay for seeking them all. */
    bool has_loop;
    FLT_TRY(order_nets(b, nl, &has_loop));
    if (has_loop) {
        free_graph(nl);
        FLT_TRY(flt_draft_cut_loops(b));
        FLT_TRY(order_nets(b, nl, &has_loop));
        assert(!has_loop);
    }

    for (uint32_t column = 0; column < nl->n_responses; column++)
        nl->fanin[nl->n_pins++] = nl->named_net[response_wire(b, column)];
    for (flt_wire wire = 0; wire < b->wires.n; wire++) nl->named_net[wire] = nl->named_net[flt_draft_root(b, wire)];
    return FLT_OK;
}

static void replace_by_nets(const flt_netlist *nl, flt_index_vec *wires) {
    size_t n_nets = 0;
    for (size_t i = 0; i < wires->n; i++)
        if (nl->named_net[wires->at[i]] != FLT_NONE) wires->at[n_nets++] = nl->named_net[wires->at[i]];
    wires->n = n_nets;
}

static void move_violations(flt_builder *b, flt_netlist *nl) {
    nl->violations = b->violations;
    b->violations = (flt_violations){0};
    for (size_t i = 0; i < nl->violations.list.n; i++) {
        replace_by_nets(nl, &nl->violations.list.at[i].unknowns);
        replace_by_nets(nl, &nl->violations.list.at[i].unread);
    }
}

/* Moves arrays that need no conversion to the netlist, and frees most of the draft to make room for the reader
 * lists. */
static void empty_draft(flt_builder *b, flt_netlist *nl) {
    for (size_t i = 0; i < b->complex_pins.n; i++) {
        flt_complex_pin *pin = &b->complex_pins.at[i];
        pin->buffer = nl->named_net[pin->buffer];
        pin->output = nl->named_net[pin->output];
    }
    if (b->complex_pins.n)
        qsort(b->complex_pins.at, b->complex_pins.n, sizeof *b->complex_pins.at, flt_complex_pin_compare);
    nl->complex_pins = b->complex_pins.at;
    nl->n_complex_pins = (uint32_t)b->complex_pins.n;
    nl->warnings = b->warnings;
    nl->output_name = b->outputs.at;
    nl->names = b->names;
    nl->name = b->name;
    free(b->wires.at);
    free(b->pins.at);
    b->wires.at = NULL;
    b->pins.at = b->outputs.at = NULL;
    b->complex_pins.at = NULL;
    b->warnings = (flt_warnings){0};
    b->names = (flt_names){0};
    b->name = NULL;
}

static int compare_by_complex_gate(const void *a, const void *b) {
    const flt_complex_pin *left = a, *right = b;
    if (left->output != right->output) return left->output < right->output ? -1 : 1;
    return (left->position > right->position) - (left->position < right->position);
}

static bool index_complex_gates(flt_netlist *nl) {
    nl->pins_by_complex_gate = FLT_NEW(flt_complex_pin, nl->n_complex_pins);
    if (!nl->pins_by_complex_gate) return false;
    for (uint32_t i = 0; i < nl->n_complex_pins; i++) nl->pins_by_complex_gate[i] = nl->complex_pins[i];
    qsort(nl->pins_by_complex_gate, nl->n_complex_pins, sizeof *nl->pins_by_complex_gate, compare_by_complex_gate);
    return true;
}

static bool is_users_gate(const flt_netlist *nl, flt_net net) {
    return nl->flags[net] & FLT_NET_COMPLEX_GATE ? !(nl->flags[net] & (FLT_NET_HIDDEN | FLT_NET_NO_GATE))
                                                 : nl->kind[net] >= FLT_GATE_BUF;
}

static bool measure(flt_netlist *nl) {
    uint32_t *level = FLT_NEW(uint32_t, nl->n_nets);
    if (!level) return false;
    for (flt_net net = 0; net < nl->n_nets; net++) {
        uint32_t below = 0;
        for (flt_pin pin = nl->fanin_at[net]; pin < nl->fanin_at[net + 1]; pin++)
            below = FLT_MAX(below, level[nl->fanin[pin]]);
        bool counts = is_users_gate(nl, net);
        level[net] = below + counts;
        nl->n_gates += counts;
        nl->depth = FLT_MAX(nl->depth, level[net]);
    }
    free(level);
    return true;
}

static bool set_defaults(flt_netlist *nl) {
    nl->held = FLT_NEW(uint8_t, nl->n_inputs);
    nl->masked = FLT_NEW(bool, nl->n_outputs);
    if (!nl->name) nl->name = strdup("");
    if (nl->held) memset(nl->held, FLT_NOT_HELD, nl->n_inputs);
    for (uint32_t i = 0; nl->held && i < nl->test_access.n_ports; i++) {
        const flt_port *port = &nl->test_access.ports[i];
        char level = (char)(port->is_held ? port->shift : port->constraint);
        if (level != 'X' && port->column != FLT_NONE) nl->held[port->column] = level == '1';
    }
    return nl->held && nl->masked && nl->name;
}

static flt_status fill(flt_builder *b, flt_netlist *nl) {
    nl->all_pins = b->params.all_pins;
    nl->sequential = b->params.sequential;
    FLT_TRY(flt_draft_join_buses(b));
    flt_draft_resolve_aliases(b);
    FLT_TRY(flt_draft_analyze_dft(b));
    FLT_TRY(flt_draft_check_buses(b));
    FLT_TRY(flt_draft_settle_black_boxes(b));
    flt_draft_mark_exposed(b);
    FLT_TRY(flt_draft_prune(b));
    FLT_TRY(build_graph(b, nl));
    FLT_TRY(flt_draft_close_findings(b));
    move_violations(b, nl);
    empty_draft(b, nl);
    bool ok = measure(nl) && flt_netlist_link_pins(nl) && index_complex_gates(nl) && flt_draft_place_sites(b, nl) &&
              set_defaults(nl);
    return ok ? FLT_OK : flt_fail_memory(b->err);
}

flt_status flt_builder_finish(flt_builder *builder, flt_netlist **netlist) {
    flt_netlist *nl = FLT_NEW(flt_netlist, 1);
    flt_status status = nl ? fill(builder, nl) : flt_fail_memory(builder->err);
    if (status != FLT_OK) flt_netlist_free(nl);
    *netlist = status == FLT_OK ? nl : NULL;
    return status;
}
