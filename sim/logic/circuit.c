/* Compiles a netlist into nodes, and maps each fault site to its line. */
#include "sim/logic/circuit.h"

#include "model/pulses.h"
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
    NET_ON_BRANCH = 2,      /* a folded buffer on one branch of its node, rather than on the node's output */
    NET_READ_BY_TESTER = 4, /* a stimulus, whose faults then lie behind a buffer */
    NET_LINKED = 8          /* a further state of a sequential netlist, which has its literal from the start */
};

typedef struct {
    const flt_netlist *nl; /* the circuit's own, or the graph of its time frames */
    flt_circuit *c;
    flt_lit *lit;          /* [n_nets] */
    uint8_t *state;        /* [n_nets] */
    operand *operands;     /* room for the widest gate */
    const flt_net *origin; /* that of the time frames, or NULL */
    const flt_circuit *trial;
    uint32_t *pad_of; /* by net of the netlist, or FLT_NONE; NULL if the pads need no gates */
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
        if (inputs[i].pin == FLT_NONE) continue;
        flt_node driver = flt_lit_node(inputs[i].lit);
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
    if (k->state[net] & NET_LINKED) return k->lit[net];
    if (k->state[net] & NET_READ_BY_TESTER) return add_buffer(k, constant(2 * flt_source(net)));
    if (kind == FLT_GATE_INPUT || kind == FLT_GATE_FLIP_FLOP) return 2 * flt_source(net);
    if (op == FLT_OP_NONE)
        return add_buffer(k, constant(kind == FLT_GATE_ZERO  ? FLT_LIT_ZERO
                                      : kind == FLT_GATE_ONE ? FLT_LIT_ONE
                                                             : FLT_LIT_X));
    bool is_or = op == FLT_OP_OR; /* an AND with its inputs and its output inverted */
    flt_lit lit = op == FLT_OP_COPY ? lower_buffer(k, net) : lower_tree(k, net, op == FLT_OP_XOR, is_or);
    return lit ^ is_or ^ flt_gate_inverts(kind);
}

/* Pads. */

enum { NODES_A_PAD = 5 }; /* the most that it takes in one time frame, or for the tester's gates and its sink */

bool flt_pad_is_always_driven(const flt_netlist *nl, const flt_pad *pad) {
    return pad->input >= flt_first_pulse_column(nl) || nl->held[pad->input] != FLT_NOT_HELD;
}

static flt_lit add_and(compiler *k, flt_lit a, flt_lit b) { return add_node(k, false, constant(a), constant(b)).lit; }

static flt_lit copy_of(const flt_lit *copy, flt_lit lit) { return copy[flt_lit_node(lit)] ^ flt_lit_inverted(lit); }

/* Copies the logic behind the pads' restrictions. `copy` starts as zeros, and gets a literal for each node of it. */
static void copy_trial(compiler *k, flt_lit *copy) {
    const flt_netlist *nl = k->c->netlist;
    const flt_circuit *trial = k->trial;
    for (const flt_pad *pad = nl->pads; pad < nl->pads + nl->n_pads; pad++)
        for (uint32_t i = 0; i < pad->n_restrictions && !flt_pad_is_always_driven(nl, pad); i++)
            copy[flt_lit_node(trial->required[pad->first_restriction + i])] = FLT_NONE;
    for (flt_node node = trial->first_sink; node-- > trial->first_gate;)
        for (unsigned i = 0; i < 2 && copy[node]; i++) copy[flt_lit_node(trial->gates[node].in[i])] = FLT_NONE;
    for (flt_node node = 0; node < trial->first_sink; node++) {
        if (!copy[node]) continue;
        const flt_gate *gate = &trial->gates[node];
        if (node >= FLT_FIRST_SOURCE && node < trial->first_gate)
            k->state[node - FLT_FIRST_SOURCE] |= NET_READ_BY_TESTER;
        copy[node] = node < trial->first_gate ? 2 * node
                                              : add_node(k, gate->is_xor, constant(copy_of(copy, gate->in[0])),
                                                         constant(copy_of(copy, gate->in[1])))
                                                    .lit;
    }
}

static bool add_tester(compiler *k) {
    const flt_netlist *nl = k->c->netlist;
    flt_lit *copy = k->trial ? FLT_NEW(flt_lit, k->trial->first_sink) : NULL;
    if (k->trial && !copy) return false;
    if (copy) copy_trial(k, copy);
    for (uint32_t index = 0; index < nl->n_pads; index++) {
        const flt_pad *pad = &nl->pads[index];
        bool always = flt_pad_is_always_driven(nl, pad);
        flt_lit drives = always || copy ? FLT_LIT_ONE : FLT_LIT_ZERO;
        for (uint32_t i = 0; i < pad->n_restrictions && copy && !always; i++)
            drives = add_and(k, copy_of(copy, k->trial->required[pad->first_restriction + i]), drives);
        k->c->tester_drives[index] = drives;
        if (k->pad_of && pad->input < nl->n_stimuli) k->state[pad->input] |= NET_READ_BY_TESTER;
    }
    free(copy);
    return true;
}

static flt_net origin_of(const compiler *k, flt_net net) { return k->origin ? k->origin[net] : net; }

/* Gives a net's literal, and for a pad makes that X while it floats or has a fight. */
static flt_lit guard_pad(compiler *k, flt_net net, flt_lit lit) {
    const flt_netlist *nl = k->nl;
    uint32_t index = k->pad_of && origin_of(k, net) != FLT_NONE ? k->pad_of[origin_of(k, net)] : FLT_NONE;
    if (index == FLT_NONE) return lit;
    flt_net idle = flt_fanin_count(nl, net) ? nl->fanin[nl->fanin_at[net]] : net;
    flt_net released = flt_fanin_count(nl, idle) == 2 ? nl->fanin[nl->fanin_at[idle] + 1] : net;
    if (origin_of(k, released) != k->c->netlist->pads[index].released) return lit;
    operand is_wrong = add_node(k, true, constant(k->lit[released]), constant(k->c->tester_drives[index]));
    lit = add_node(k, true, constant(lit), add_node(k, false, is_wrong, constant(FLT_LIT_X))).lit;
    /* Another test might measure a pad that this one always drives. */
    k->c->gates[flt_lit_node(lit)].is_exposed = k->c->tester_drives[index] == FLT_LIT_ONE;
    return lit;
}

/* What the tester sees of a response. */
static operand read_response(compiler *k, uint32_t column) {
    const flt_netlist *nl = k->c->netlist;
    operand in = read_pin(k, flt_response_pin(k->nl, column));
    uint32_t index = k->pad_of ? k->pad_of[nl->fanin[flt_response_pin(nl, column)]] : FLT_NONE;
    if (index == FLT_NONE || nl->pads[index].output != column) return in;
    flt_net input = nl->pads[index].input;
    flt_lit level = input < nl->n_stimuli ? 2 * flt_source(input) : nl->kind[input] == FLT_GATE_ONE;
    flt_lit drives = k->c->tester_drives[index], measured = add_node(k, false, in, constant(drives ^ 1)).lit;
    return constant(add_and(k, measured ^ 1, add_and(k, level, drives) ^ 1) ^ 1);
}

static bool index_pads(compiler *k) {
    const flt_netlist *nl = k->c->netlist;
    k->pad_of = FLT_NEW(uint32_t, nl->n_nets);
    if (!k->pad_of) return false;
    memset(k->pad_of, 0xff, nl->n_nets * sizeof *k->pad_of); /* FLT_NONE */
    for (uint32_t i = 0; i < nl->n_pads; i++) k->pad_of[nl->pads[i].net] = i;
    return true;
}

/* The whole circuit. */

static uint32_t count_linked_states(const flt_netlist *nl) {
    return nl->sequential ? nl->test_access.procedure.n_links : 0;
}

/* The sinks must be the last nodes, so all that they read is made first. */
static bool add_sinks(compiler *k) {
    const flt_netlist *nl = k->nl;
    operand *seen = FLT_NEW(operand, nl->n_responses);
    if (!seen) return false;
    for (uint32_t column = 0; column < nl->n_responses; column++) seen[column] = read_response(k, column);
    k->c->first_sink = k->c->n_nodes;
    for (uint32_t column = 0; column < nl->n_responses; column++) {
        add_buffer(k, seen[column]);
        if (column >= nl->n_outputs || !nl->masked[column]) k->c->gates[flt_lit_node(seen[column].lit)].observed = true;
    }
    for (uint32_t i = 0; i < count_linked_states(nl); i++)
        add_buffer(k, constant(k->lit[nl->test_access.procedure.links[i].data]));
    free(seen);
    return true;
}

static bool lower(compiler *k) {
    const flt_netlist *nl = k->nl;
    flt_circuit *c = k->c;
    c->n_states = nl->n_flip_flops + count_linked_states(nl);
    c->n_nodes = c->first_gate = flt_source(nl->n_stimuli + count_linked_states(nl));
    for (uint32_t i = 0; i < count_linked_states(nl); i++) {
        flt_net state = nl->test_access.procedure.links[i].state;
        k->state[state] |= NET_LINKED;
        k->lit[state] = 2 * flt_source(nl->n_stimuli + i);
    }
    if (!add_tester(k)) return false;
    c->first_chip_gate = c->n_nodes;
    for (flt_net net = 0; net < nl->n_nets; net++) {
        k->lit[net] = guard_pad(k, net, lower_gate(k, net));
        if (k->state[net] & NET_X_MASKED)
            k->lit[net] = add_node(k, true, constant(k->lit[net]), constant(FLT_LIT_X)).lit;
        place_site(k, net, flt_output_line(flt_lit_node(k->lit[net])));
    }
    if (!add_sinks(k)) return false;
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
    return true;
}

bool flt_circuit_link_fanout(flt_circuit *c) {
    for (flt_node node = 0; node < c->n_nodes; node++) {
        c->gates[node].n_fanout = 0;
        for (unsigned i = 0; i < 2 && node >= c->first_gate; i++) {
            flt_node driver = flt_lit_node(c->gates[node].in[i]);
            c->gates[driver].n_fanout += driver >= FLT_FIRST_SOURCE;
        }
    }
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
    for (flt_node node = 0; c->launch && node < c->n_nodes; node++) c->has_x |= reached[flt_lit_node(c->launch[node])];
    free(reached);
    return true;
}

static flt_status mark_x_masks(compiler *k, const flt_circuit_params *params, flt_error *err) {
    const flt_net *origin = k->origin;
    for (size_t i = 0; i < params->n_x_masks; i++) {
        const char *name = params->x_masks[i];
        flt_net net = flt_net_find(k->c->netlist, name, strlen(name));
        if (net == FLT_NONE) return flt_refuse(err, "cannot X-mask '%s': no net has that name", name);
        if (!FLT_PUSH(k->c->x_masks, net)) return flt_fail_memory(err);
        if (!origin) k->state[net] = NET_X_MASKED;
        for (flt_net copy = 0; origin && copy < k->nl->n_nets; copy++)
            if (origin[copy] == net) k->state[copy] = NET_X_MASKED;
    }
    return FLT_OK;
}

static size_t bound_nodes(const compiler *k, const flt_circuit_params *params) {
    const flt_netlist *nl = k->nl;
    size_t max_copies = 2 * (size_t)k->c->netlist->test_access.procedure.n_cycles + 2, n_pads = k->c->netlist->n_pads;
    size_t n = FLT_FIRST_SOURCE + nl->n_responses + params->n_x_masks * max_copies + count_linked_states(nl);
    if (n_pads) n += NODES_A_PAD * n_pads * (max_copies + 1) + nl->n_stimuli + (k->trial ? k->trial->first_sink : 0);
    for (flt_net net = 0; net < nl->n_nets; net++) n += FLT_MAX(flt_fanin_count(nl, net), 2) - 1;
    return n;
}

static flt_status compile(compiler k, const flt_circuit_params *params, flt_error *err) {
    const flt_netlist *nl = k.nl;
    flt_circuit *c = k.c;
    uint32_t widest = 0, n_pads = c->netlist->n_pads;
    for (flt_net net = 0; net < nl->n_nets; net++) widest = FLT_MAX(widest, flt_fanin_count(nl, net));
    k.lit = FLT_NEW(flt_lit, nl->n_nets);
    k.state = FLT_NEW(uint8_t, nl->n_nets);
    k.operands = FLT_NEW(operand, widest);
    c->gates = FLT_NEW(flt_gate, bound_nodes(&k, params));
    c->n_places = flt_site_limit(nl);
    c->place = FLT_NEW(uint32_t, c->n_places);
    c->tester_drives = FLT_NEW(flt_lit, n_pads);
    bool allocated = k.lit && k.state && k.operands && c->gates && c->place && c->tester_drives &&
                     (!n_pads || params->weak_pads || index_pads(&k));
    flt_status status = allocated ? mark_x_masks(&k, params, err) : flt_fail_memory(err);
    if (status == FLT_OK && !lower(&k)) status = flt_fail_memory(err);
    free(k.lit);
    free(k.state);
    free(k.operands);
    free(k.pad_of);
    if (status == FLT_OK && !flt_circuit_link_fanout(c)) status = flt_fail_memory(err);
    return status;
}

/* Turns the places of the graph's sites into those of the netlist's. The frames give up their list of sites for it. */
static void take_places(flt_circuit *c, flt_frames *frames) {
    c->n_places = frames->n_sites;
    for (flt_site *site = frames->sites; site < frames->sites + c->n_places; site++)
        if (*site != FLT_NONE) *site = c->place[*site];
    free(c->place);
    c->place = frames->sites;
    frames->sites = NULL;
}

static bool map_launches(flt_circuit *c) {
    const flt_netlist *nl = c->netlist;
    c->launch = FLT_NEW(flt_lit, c->n_nodes);
    for (flt_site site = 0; c->launch && site < flt_site_limit(nl); site++) {
        if (!flt_site_exists(nl, site)) continue;
        flt_site before = flt_launch_site(nl, flt_site_net(nl, site));
        flt_lit lit = 2 * flt_site_driver(c, before) + flt_site_inverted(c, before);
        for (unsigned value = 0; value < 2; value++) {
            flt_site acting = flt_acting_site(c, flt_fault_at(site, value));
            c->launch[flt_site_driver(c, acting)] = lit ^ flt_site_inverted(c, acting);
        }
    }
    return c->launch;
}

static flt_status compile_frames(compiler k, const flt_circuit_params *params, flt_error *err) {
    flt_frames frames;
    flt_status status = flt_frames_init(&frames, k.nl, params, k.c->tapped, err);
    k.nl = &frames.graph;
    k.origin = frames.origin;
    if (status == FLT_OK) status = compile(k, params, err);
    if (status == FLT_OK) take_places(k.c, &frames);
    flt_frames_release(&frames);
    if (status == FLT_OK && flt_launch_of(k.c->netlist) && !map_launches(k.c)) status = flt_fail_memory(err);
    return status;
}

flt_status flt_circuit_lower(const flt_netlist *netlist, const flt_circuit_params *params, const flt_circuit *trial,
                             flt_tapped_sites tapped, flt_circuit **circuit, flt_error *err) {
    *circuit = NULL;
    flt_circuit *c = FLT_NEW(flt_circuit, 1);
    if (!c) return flt_fail_memory(err);
    *c = (flt_circuit){.netlist = netlist, .weak_pads = params->weak_pads, .tapped = tapped};
    c->for_tester = params->for_tester && flt_launch_of(netlist);
    compiler k = {.nl = netlist, .c = c, .trial = trial};
    flt_status status = flt_kernel_choose(params->kernel, &c->kernel, err);
    c->starts_at_zero = params->start_at_zero;
    bool has_frames = flt_has_frames(&netlist->test_access.procedure) && !netlist->sequential;
    if (status == FLT_OK) status = (has_frames ? compile_frames : compile)(k, params, err);
    if (status == FLT_OK && !find_x(c)) status = flt_fail_memory(err);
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
    free(circuit->launch);
    free(circuit->required);
    free(circuit->tester_drives);
    free(circuit->x_masks.at);
    free(circuit);
}

const char *flt_circuit_kernel(const flt_circuit *circuit) { return circuit->kernel->name; }
