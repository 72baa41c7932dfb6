/* Compiles a netlist into nodes, and maps each fault site to its line. */
#include "sim/logic/circuit.h"

#include "sim/logic/frames.h"
#include "sim/logic/kernel.h"

#include <string.h>

/* A literal on its way into a node, and the netlist's pin that it stands for, if any. */
typedef struct {
    flt_lit lit;
    flt_pin pin;
} operand;

enum {
    NET_X_MASKED = 1,
    NET_ON_BRANCH = 2 /* a folded buffer on one branch of its node, rather than on the node's output */
};

typedef struct {
    const flt_netlist *nl; /* the circuit's own, or the graph of its time frames */
    flt_circuit *c;
    flt_lit *lit;      /* [n_nets] */
    uint8_t *state;    /* [n_nets] */
    operand *operands; /* room for the widest gate */
} compiler;

/* Whether a pin is all that reads the node behind its net. */
static bool sole_reader(const compiler *k, flt_pin pin) {
    flt_net net = k->nl->fanin[pin];
    return flt_reader_count(k->nl, net) == 1 && !(k->state[net] & NET_ON_BRANCH);
}

static void place_site(compiler *k, flt_site site, flt_line line) {
    k->c->place[site] = 2 * line + flt_lit_inverted(k->lit[flt_site_net(k->nl, site)]);
}

static operand constant(flt_lit lit) { return (operand){lit, FLT_NONE}; }

static operand read_pin(const compiler *k, flt_pin pin) { return (operand){k->lit[k->nl->fanin[pin]], pin}; }

static operand add_node(compiler *k, bool is_xor, operand a, operand b) {
    flt_node node = k->c->n_nodes++;
    k->c->gates[node] = (flt_gate){.in = {a.lit, b.lit}, .is_xor = is_xor};
    const operand inputs[2] = {a, b};
    for (unsigned i = 0; i < 2; i++) {
        flt_node driver = flt_lit_node(inputs[i].lit);
        if (driver >= FLT_FIRST_SOURCE) k->c->gates[driver].n_fanout++;
        if (inputs[i].pin == FLT_NONE) continue;
        flt_line line = sole_reader(k, inputs[i].pin) ? flt_output_line(driver) : 3 * node + 1 + i;
        place_site(k, k->nl->n_nets + inputs[i].pin, line);
    }
    return constant(2 * node);
}

static flt_lit add_buffer(compiler *k, operand in) { return add_node(k, false, in, constant(FLT_LIT_ONE)).lit; }

/* Whether a proof of redundancy must tell the input of a buffer from its output. */
static bool sides_differ(const flt_netlist *nl, flt_net buffer) {
    flt_net input = nl->fanin[nl->fanin_at[buffer]];
    return nl->flags[buffer] & (FLT_NET_EXPOSED | FLT_NET_ASSUMED) || nl->flags[input] & FLT_NET_EXPOSED;
}

static flt_lit lower_buffer(compiler *k, flt_net net) {
    flt_pin pin = k->nl->fanin_at[net];
    operand in = read_pin(k, pin);
    if (sides_differ(k->nl, net)) return add_buffer(k, in);
    if (sole_reader(k, pin))
        place_site(k, k->nl->n_nets + pin, flt_output_line(flt_lit_node(in.lit)));
    else if (flt_reader_count(k->nl, net) == 1 && !(k->state[net] & NET_X_MASKED))
        k->state[net] |= NET_ON_BRANCH;
    else
        return add_buffer(k, in);
    return in.lit;
}

static flt_lit lower_tree(compiler *k, flt_net net, bool is_xor, bool invert_inputs) {
    uint32_t n = flt_fanin_count(k->nl, net);
    for (uint32_t i = 0; i < n; i++) {
        k->operands[i] = read_pin(k, k->nl->fanin_at[net] + i);
        k->operands[i].lit ^= invert_inputs;
    }
    for (; n > 1; n = (n + 1) / 2)
        for (uint32_t i = 0; i < n; i += 2)
            k->operands[i / 2] = i + 1 < n ? add_node(k, is_xor, k->operands[i], k->operands[i + 1]) : k->operands[i];
    return k->operands[0].lit;
}

static flt_lit lower_gate(compiler *k, flt_net net) {
    flt_gate_kind kind = k->nl->kind[net];
    flt_gate_op op = flt_gate_traits[kind].op;
    if (kind == FLT_GATE_INPUT || kind == FLT_GATE_FLIP_FLOP) return 2 * flt_source(net);
    if (op == FLT_OP_NONE)
        return add_buffer(k, constant(kind == FLT_GATE_ZERO  ? FLT_LIT_ZERO
                                      : kind == FLT_GATE_ONE ? FLT_LIT_ONE
                                                             : FLT_LIT_X));
    bool is_or = op == FLT_OP_OR; /* an AND with its inputs and its output inverted */
    flt_lit lit = op == FLT_OP_COPY ? lower_buffer(k, net) : lower_tree(k, net, op == FLT_OP_XOR, is_or);
    return lit ^ is_or ^ flt_gate_inverts(kind);
}

static void lower(compiler *k) {
    const flt_netlist *nl = k->nl;
    flt_circuit *c = k->c;
    c->n_nodes = c->first_gate = flt_source(nl->n_stimuli);
    for (flt_net net = 0; net < nl->n_nets; net++) {
        k->lit[net] = lower_gate(k, net);
        if (k->state[net] & NET_X_MASKED)
            k->lit[net] = add_node(k, true, constant(k->lit[net]), constant(FLT_LIT_X)).lit;
        place_site(k, net, flt_output_line(flt_lit_node(k->lit[net])));
    }
    c->first_sink = c->n_nodes;
    for (uint32_t column = 0; column < nl->n_responses; column++) {
        operand in = read_pin(k, flt_response_pin(nl, column));
        add_buffer(k, in);
        if (column >= nl->n_outputs || !nl->masked[column]) c->gates[flt_lit_node(in.lit)].observed = true;
    }
    /* Both sides of a buffer on a branch lie on the line that its reader got. */
    for (flt_net net = nl->n_nets; net-- > 0;) {
        if (!(k->state[net] & NET_ON_BRANCH)) continue;
        flt_line line = flt_site_line(c, nl->n_nets + nl->readers[nl->reader_at[net]]);
        place_site(k, net, line);
        place_site(k, nl->n_nets + nl->fanin_at[net], line);
    }
    for (flt_net net = 0; net < nl->n_nets; net++) {
        if (nl->flags[net] & FLT_NET_EXPOSED) c->gates[flt_site_driver(c, net)].is_exposed = true;
        if (nl->flags[net] & FLT_NET_ASSUMED) c->gates[flt_site_driver(c, net)].is_assumed = true;
    }
}

bool flt_circuit_link_fanout(flt_circuit *c) {
    uint32_t end = 0;
    for (flt_node node = 0; node < c->n_nodes; node++) c->gates[node].fanout_at = end += c->gates[node].n_fanout;
    c->fanout = FLT_NEW(flt_node, end);
    if (!c->fanout) return false;
    for (flt_node node = c->n_nodes; node-- > c->first_gate;)
        for (unsigned i = 0; i < 2; i++) {
            flt_node driver = flt_lit_node(c->gates[node].in[i]);
            if (driver >= FLT_FIRST_SOURCE) c->fanout[--c->gates[driver].fanout_at] = node;
        }
    return true;
}

static bool find_x(flt_circuit *c) {
    bool *reached = FLT_NEW(bool, c->n_nodes);
    if (!reached) return false;
    reached[FLT_NODE_X] = true;
    for (flt_node node = c->first_gate; node < c->n_nodes; node++) {
        reached[node] = reached[flt_lit_node(c->gates[node].in[0])] || reached[flt_lit_node(c->gates[node].in[1])];
        c->has_x |= reached[node] && node >= c->first_sink;
    }
    free(reached);
    return true;
}

/* `origin` is that of the time frames, or NULL. */
static flt_status mark_x_masks(compiler *k, const flt_net *origin, const flt_circuit_params *params, flt_error *err) {
    for (size_t i = 0; i < params->n_x_masks; i++) {
        const char *name = params->x_masks[i];
        flt_net net = flt_net_find(k->c->netlist, name, strlen(name));
        if (net == FLT_NONE) return flt_refuse(err, "cannot X-mask '%s': no net has that name", name);
        if (!origin) k->state[net] = NET_X_MASKED;
        for (flt_net copy = 0; origin && copy < k->nl->n_nets; copy++)
            if (origin[copy] == net) k->state[copy] = NET_X_MASKED;
    }
    return FLT_OK;
}

static flt_status compile(flt_circuit *c, const flt_netlist *nl, const flt_net *origin,
                          const flt_circuit_params *params, flt_error *err) {
    size_t max_copies = 2 * (size_t)c->netlist->test_access.procedure.n_cycles + 1;
    size_t max_nodes = FLT_FIRST_SOURCE + nl->n_responses + params->n_x_masks * max_copies;
    uint32_t widest = 0;
    for (flt_net net = 0; net < nl->n_nets; net++) {
        widest = FLT_MAX(widest, flt_fanin_count(nl, net));
        max_nodes += FLT_MAX(flt_fanin_count(nl, net), 2) - 1;
    }
    compiler k = {nl, c, FLT_NEW(flt_lit, nl->n_nets), FLT_NEW(uint8_t, nl->n_nets), FLT_NEW(operand, widest)};
    c->gates = FLT_NEW(flt_gate, max_nodes);
    c->n_places = flt_site_limit(nl);
    c->place = FLT_NEW(uint32_t, c->n_places);
    bool allocated = k.lit && k.state && k.operands && c->gates && c->place;
    flt_status status = allocated ? mark_x_masks(&k, origin, params, err) : flt_fail_memory(err);
    if (status == FLT_OK) lower(&k);
    free(k.lit);
    free(k.state);
    free(k.operands);
    if (status == FLT_OK && !(flt_circuit_link_fanout(c) && find_x(c))) status = flt_fail_memory(err);
    return status;
}

/* Turns the places of the graph's sites into those of the netlist's. The frames give up their list of sites for it. */
static void take_places(flt_circuit *c, flt_frames *frames) {
    c->n_places = flt_frames_site_count(c->netlist);
    for (flt_site *site = frames->sites; site < frames->sites + c->n_places; site++)
        if (*site != FLT_NONE) *site = c->place[*site];
    free(c->place);
    c->place = frames->sites;
    frames->sites = NULL;
}

static flt_status compile_frames(flt_circuit *c, const flt_circuit_params *params, flt_error *err) {
    flt_frames frames;
    flt_status status = flt_frames_init(&frames, c->netlist, err);
    if (status == FLT_OK) status = compile(c, &frames.graph, frames.origin, params, err);
    if (status == FLT_OK) take_places(c, &frames);
    flt_frames_release(&frames);
    return status;
}

flt_status flt_circuit_new(const flt_netlist *netlist, const flt_circuit_params *params, flt_circuit **circuit,
                           flt_error *err) {
    *circuit = NULL;
    flt_circuit_params p = params ? *params : (flt_circuit_params){0};
    flt_circuit *c = FLT_NEW(flt_circuit, 1);
    if (!c) return flt_fail_memory(err);
    c->netlist = netlist;
    flt_status status = flt_kernel_choose(p.kernel, &c->kernel, err);
    if (status == FLT_OK)
        status =
            netlist->test_access.procedure.n_links ? compile_frames(c, &p, err) : compile(c, netlist, NULL, &p, err);
    if (status == FLT_OK)
        *circuit = c;
    else
        flt_circuit_free(c);
    return status;
}

void flt_circuit_free(flt_circuit *circuit) {
    if (!circuit) return;
    free(circuit->gates);
    free(circuit->fanout);
    free(circuit->place);
    free(circuit->required);
    free(circuit);
}

const char *flt_circuit_kernel(const flt_circuit *circuit) { return circuit->kernel->name; }
