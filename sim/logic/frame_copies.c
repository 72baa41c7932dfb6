/* A depth-first search from the responses, on a stack of its own, over pairs of a net and a frame. */
#include "sim/logic/frame_copies.h"

#include "model/pulses.h"
#include "model/scan.h"

#include <string.h>

/* Until a net has its copy in a frame, the table has one of these. */
#define UNSEEN FLT_NONE
#define ON_PATH (FLT_NONE - 1)

typedef struct {
    flt_net net;
    uint32_t frame;
} timed_net;

/* How a net gets its value in a frame. */
typedef struct {
    enum {
        AS_GATE,    /* from its pins */
        AS_UNKNOWN, /* X */
        AS_BEFORE,  /* it keeps that of from[0] */
        AS_TAKEN,   /* it takes that of from[0] */
        AS_LOADED,  /* it takes the stimulus from[0].net, ahead of any defect on that net */
        AS_INVERSE, /* or the inverse of that */
        AS_IF_0,    /* it is 0 where its stimulus is, and otherwise X */
        AS_IF_1,    /* the same for 1 */
        AS_LATCH    /* from[0] ? from[1] : from[2] */
    } way;
    uint32_t n_inputs;
    timed_net from[3];
    flt_pin pin; /* by which it takes its data, or FLT_NONE */
} rule;

typedef struct {
    timed_net at;
    uint32_t next_input;
} visit;

/* Frame n_frames is out of turn. It is the state before a shift that launches, or the end of a launch cycle after which
 * the inputs change. */
typedef struct {
    const flt_netlist *nl;
    const flt_procedure *procedure;
    const flt_circuit_params *params;
    flt_copies *copies;
    flt_tapped_sites tapped;
    uint32_t n_frames; /* with one after the last pulse */
    uint32_t measured; /* the first frame of the last cycle */
    uint32_t *link_of; /* [n_nets] */
    /* [n_nets] with launch on shift: for an input that shifting needs, its level then, or X; 0 for any other net */
    char *shift_level;
    uint32_t *table;  /* [n_frames + 1][n_nets] the copy of each net */
    uint32_t unknown; /* a copy that is X */
    FLT_VEC(visit) path;
    bool failed;
} unroller;

static uint32_t *entry(const unroller *u, timed_net at) { return &u->table[(size_t)at.frame * u->nl->n_nets + at.net]; }

/* Whether a frame comes before a transition. It shares no copy with those that come after. */
static bool is_early(const unroller *u, uint32_t frame) {
    return u->procedure->launch && (frame < u->measured || frame == u->n_frames);
}

/* A transition fault acts in no early frame. A defect does, but the frame out of turn matters only to a slow net beside
 * it, and so only on a die with taps. */
static bool is_exempt(const unroller *u, uint32_t frame) {
    if (!u->params->for_tester) return is_early(u, frame);
    return frame == u->n_frames && !(u->tapped.n && frame < flt_tapped_frame_count(u->nl));
}

/* Two frames then read each bit of the load, in neighbouring cells, and a defect of one cell must not reach the other.
 */
static bool shifts_past_defects(const unroller *u) {
    return u->procedure->launch == FLT_LAUNCH_ON_SHIFT && u->tapped.n;
}

static rule flip_flop_rule(const unroller *u, const flt_link *link, uint32_t frame) {
    if ((frame % 2 == 1) != (link->kind == FLT_LINK_LEADING))
        return (rule){AS_BEFORE, 1, {{link->state, frame - 1}}, FLT_NONE};
    if (link->data == FLT_NONE) return (rule){.way = AS_UNKNOWN};
    flt_pin d = flt_response_pin(u->nl, u->nl->n_outputs + link->flip_flop);
    return (rule){AS_TAKEN, 1, {{link->data, frame - 1}}, u->nl->fanin[d] == link->data ? d : FLT_NONE};
}

static rule rule_in_captures(const unroller *u, timed_net at) {
    const flt_netlist *nl = u->nl;
    rule gate = {.way = AS_GATE, .n_inputs = flt_fanin_count(nl, at.net)};
    uint32_t n_later = u->procedure->n_cycles - FLT_MIN(at.frame / 2 + 1, u->procedure->n_cycles);
    if (n_later && at.net < nl->n_inputs && at.net + u->procedure->n_clocks >= nl->n_inputs)
        return (rule){AS_TAKEN, 1, {{at.net - n_later * u->procedure->n_clocks, 0}}, FLT_NONE};
    if (at.frame == 0 || u->link_of[at.net] == FLT_NONE) return gate;

    const flt_link *link = &u->procedure->links[u->link_of[at.net]];
    timed_net before = {at.net, at.frame - 1};
    if (link->flip_flop != FLT_NONE) return flip_flop_rule(u, link, at.frame);
    if (at.frame % 2 == 0 && link->kind != FLT_LINK_CLOSED_LATCH) return gate;
    if (at.frame % 2 == 0 || link->kind == FLT_LINK_SAMPLE) return (rule){AS_BEFORE, 1, {before}, FLT_NONE};
    if (link->data == FLT_NONE) return (rule){.way = AS_UNKNOWN};
    return (rule){AS_LATCH, 3, {{link->gate, at.frame}, {link->data, at.frame}, before}, FLT_NONE};
}

/* Before the last shift, each cell holds what its neighbour towards scan-out will. An input that has to change between
 * shifting and capturing does so at no fixed time, so it is X. */
static rule rule_before_shift(const unroller *u, flt_net net) {
    const flt_netlist *nl = u->nl;
    const flt_scan *scan = u->params->scan;
    char level = u->shift_level[net];
    if (level) return (rule){.way = level == 'X' ? AS_UNKNOWN : level == '1' ? AS_IF_1 : AS_IF_0};
    if (net < nl->n_inputs || net >= nl->n_stimuli) return (rule){.way = AS_GATE, .n_inputs = flt_fanin_count(nl, net)};
    uint32_t index = scan->cell_of[net - nl->n_inputs];
    if (index == FLT_NONE || index == scan->chain_at[scan->cells[index].chain]) return (rule){.way = AS_UNKNOWN};
    const flt_scan_cell *cell = &scan->cells[index], *next = cell - 1;
    return (rule){cell->load_inverts == next->load_inverts ? AS_LOADED : AS_INVERSE,
                  0,
                  {{nl->n_inputs + next->flip_flop, 0}},
                  FLT_NONE};
}

/* A state gets a copy of its own as the last cycle starts. If the launch cycle has no pulse, it is as the load and any
 * reset have left it. */
static rule rule_after_launch(const unroller *u, flt_net net, rule r) {
    if (r.way != AS_BEFORE && r.way != AS_TAKEN) return r;
    const flt_link *link = &u->procedure->links[u->link_of[net]];
    flt_net pulse = flt_launch_pulse_column(u->nl);
    if (pulse == FLT_NONE || link->data == FLT_NONE) return (rule){AS_TAKEN, 1, {r.from[0]}, r.pin};
    flt_net kept = link->flip_flop == FLT_NONE ? net : u->nl->test_access.flip_flop_sites[link->flip_flop].value;
    return (rule){AS_LATCH, 3, {{pulse, 0}, r.from[0], {kept, 0}}, r.pin};
}

/* Just before the inputs change, the states are already those of the last cycle. */
static rule rule_before_change(const unroller *u, flt_net net) {
    rule r = rule_in_captures(u, (timed_net){net, u->measured});
    if (r.way != AS_GATE) return (rule){AS_TAKEN, 1, {{net, u->measured}}, FLT_NONE};
    return rule_in_captures(u, (timed_net){net, 0});
}

static rule rule_of(const unroller *u, timed_net at) {
    if (at.net < u->procedure->n_launch_inputs && is_early(u, at.frame)) {
        flt_net column = flt_launch_column(u->nl, at.net);
        if (column != at.net) return (rule){AS_TAKEN, 1, {{column, 0}}, FLT_NONE};
    }
    if (at.frame == u->n_frames)
        return u->procedure->launch == FLT_LAUNCH_ON_SHIFT ? rule_before_shift(u, at.net)
                                                           : rule_before_change(u, at.net);
    if (!at.frame && at.net >= u->nl->n_inputs && at.net < u->nl->n_stimuli && shifts_past_defects(u))
        return (rule){AS_LOADED, 0, {at}, FLT_NONE};
    rule r = rule_in_captures(u, at);
    return u->procedure->launch && at.frame == u->measured ? rule_after_launch(u, at.net, r) : r;
}

static timed_net input_of(const unroller *u, timed_net at, const rule *r, uint32_t i) {
    return r->way == AS_GATE ? (timed_net){u->nl->fanin[u->nl->fanin_at[at.net] + i], at.frame} : r->from[i];
}

static uint32_t *tap(const unroller *u, uint32_t index, uint32_t frame) {
    return &u->copies->taps[(size_t)index * flt_tapped_frame_count(u->nl) + frame];
}

static uint32_t count_taps(const unroller *u, uint32_t frame) {
    return frame < flt_tapped_frame_count(u->nl) ? u->tapped.n : 0;
}

/* What reaches a pin, which may be FLT_NONE, from a net that has its copy: that copy, or the last tap behind it. */
static uint32_t past_taps(const unroller *u, timed_net from, flt_pin pin) {
    uint32_t copy = *entry(u, from);
    for (uint32_t i = 0; i < count_taps(u, from.frame); i++) {
        if (pin != FLT_NONE && u->tapped.at[i] == u->nl->n_nets + pin) return *tap(u, i, from.frame);
        if (u->tapped.at[i] == from.net) copy = *tap(u, i, from.frame);
    }
    return copy;
}

/* A loop, which latches can close within a frame, is X where it is met again. Storage keeps its own value, whatever
 * happens to the net that it drives. */
static flt_copy_input read_input(const unroller *u, timed_net at, const rule *r, uint32_t i) {
    timed_net from = input_of(u, at, r, i);
    flt_pin pin = r->way == AS_GATE ? u->nl->fanin_at[at.net] + i : r->way == AS_LATCH && i != 1 ? FLT_NONE : r->pin;
    bool is_kept = (r->way == AS_LATCH && i == 2) || (from.net == at.net && pin == FLT_NONE);
    uint32_t copy = *entry(u, from);
    if (copy == ON_PATH)
        copy = u->unknown;
    else if (!is_kept)
        copy = past_taps(u, from, pin);
    return (flt_copy_input){copy, is_exempt(u, from.frame) ? FLT_NONE : pin};
}

static void add_input(unroller *u, flt_copy_input input) { u->failed |= !FLT_PUSH(u->copies->inputs, input); }

/* It reads the inputs that were added last. */
static uint32_t add_copy(unroller *u, flt_net net, flt_gate_kind kind, uint8_t flags, uint32_t n_inputs) {
    flt_copy copy = {net, (uint32_t)u->copies->inputs.n - n_inputs, n_inputs, (uint8_t)kind, flags, false};
    u->failed |= !FLT_PUSH(u->copies->list, copy);
    return (uint32_t)u->copies->list.n - 1;
}

static uint32_t add_gate(unroller *u, flt_gate_kind kind, const uint32_t *inputs, uint32_t n_inputs) {
    for (uint32_t i = 0; i < n_inputs; i++) add_input(u, (flt_copy_input){inputs[i], FLT_NONE});
    return add_copy(u, FLT_NONE, kind, 0, n_inputs);
}

/* The third product keeps the result known when both values agree. */
static uint32_t add_choice(unroller *u, uint32_t select, uint32_t at_1, uint32_t at_0) {
    uint32_t inverse = add_gate(u, FLT_GATE_NOT, &select, 1), products[3];
    products[0] = add_gate(u, FLT_GATE_AND, (uint32_t[]){select, at_1}, 2);
    products[1] = add_gate(u, FLT_GATE_AND, (uint32_t[]){inverse, at_0}, 2);
    products[2] = add_gate(u, FLT_GATE_AND, (uint32_t[]){at_1, at_0}, 2);
    return add_gate(u, FLT_GATE_OR, products, 3);
}

/* The copy of another frame that has the same kind and inputs, or FLT_NONE. */
static uint32_t find_twin(const unroller *u, timed_net at, const rule *r, flt_gate_kind kind) {
    for (uint32_t frame = 0; frame < u->n_frames; frame++) {
        uint32_t twin = *entry(u, (timed_net){at.net, frame}), i = 0;
        if (twin >= ON_PATH || is_early(u, frame) != is_early(u, at.frame)) continue;
        const flt_copy *copy = &u->copies->list.at[twin];
        if (copy->kind != kind || copy->n_inputs != r->n_inputs) continue;
        while (i < r->n_inputs && u->copies->inputs.at[copy->first_input + i].copy == read_input(u, at, r, i).copy) i++;
        if (i == r->n_inputs) return twin;
    }
    return FLT_NONE;
}

/* A state that a link gives is assumed: outside a test the storage can hold any value, which proofs must allow for. */
static uint32_t make_copy(unroller *u, timed_net at, const rule *r) {
    uint8_t flags = u->nl->flags[at.net] | (r->way == AS_GATE ? 0 : FLT_NET_ASSUMED);
    if (r->way == AS_BEFORE) return read_input(u, at, r, 0).copy;
    if (r->way == AS_UNKNOWN) return add_copy(u, at.net, FLT_GATE_UNKNOWN, flags, 0);
    if (r->way == AS_GATE && at.net < u->nl->n_stimuli) return at.net;
    if (r->way == AS_LOADED || r->way == AS_INVERSE) {
        add_input(u, (flt_copy_input){r->from[0].net, FLT_NONE});
        return add_copy(u, at.net, r->way == AS_LOADED ? FLT_GATE_BUF : FLT_GATE_NOT, flags, 1);
    }
    if (r->way == AS_IF_0 || r->way == AS_IF_1) {
        add_input(u, (flt_copy_input){at.net, FLT_NONE});
        add_input(u, (flt_copy_input){u->unknown, FLT_NONE});
        return add_copy(u, at.net, r->way == AS_IF_1 ? FLT_GATE_OR : FLT_GATE_AND, flags, 2);
    }
    if (r->way == AS_LATCH) {
        uint32_t gate = read_input(u, at, r, 0).copy, data = read_input(u, at, r, 1).copy;
        if (r->pin != FLT_NONE) {
            add_input(u, read_input(u, at, r, 1));
            data = add_copy(u, FLT_NONE, FLT_GATE_BUF, 0, 1);
        }
        add_input(u, (flt_copy_input){add_choice(u, gate, data, read_input(u, at, r, 2).copy), FLT_NONE});
        return add_copy(u, at.net, FLT_GATE_BUF, flags, 1);
    }
    flt_gate_kind kind = r->way == AS_GATE ? u->nl->kind[at.net] : FLT_GATE_BUF;
    uint32_t twin = find_twin(u, at, r, kind);
    if (twin != FLT_NONE) return twin;
    for (uint32_t i = 0; i < r->n_inputs; i++) add_input(u, read_input(u, at, r, i));
    return add_copy(u, at.net, kind, flags, r->n_inputs);
}

/* The tap of a stem comes before those of its branches. An AND of two equal inputs is never folded away. */
static void add_taps(unroller *u, timed_net at) {
    uint32_t copy = *entry(u, at);
    for (unsigned on_branch = 0; on_branch < 2; on_branch++)
        for (uint32_t i = 0; i < count_taps(u, at.frame); i++) {
            flt_site site = u->tapped.at[i];
            if (flt_site_net(u->nl, site) != at.net || (site != at.net) != on_branch) continue;
            *tap(u, i, at.frame) = add_gate(u, FLT_GATE_AND, (uint32_t[]){copy, copy}, 2);
            if (!on_branch) copy = *tap(u, i, at.frame);
        }
}

static void descend(unroller *u, timed_net at) {
    if (*entry(u, at) != UNSEEN) return;
    *entry(u, at) = ON_PATH;
    u->failed |= !FLT_PUSH(u->path, (visit){at, 0});
}

static uint32_t copy_of(unroller *u, timed_net apex) {
    descend(u, apex);
    while (u->path.n && !u->failed) {
        visit *top = &u->path.at[u->path.n - 1];
        rule r = rule_of(u, top->at);
        if (top->next_input < r.n_inputs) {
            descend(u, input_of(u, top->at, &r, top->next_input++));
        } else {
            size_t n_before = u->copies->list.n;
            uint32_t copy = *entry(u, top->at) = make_copy(u, top->at, &r);
            if (!u->failed && copy >= n_before) u->copies->list.at[copy].is_exempt = is_exempt(u, top->at.frame);
            add_taps(u, top->at);
            u->path.n--;
        }
    }
    return *entry(u, apex);
}

/* A net that no response needs gets a copy too, as its faults must have a place. */
static uint32_t chief_copy(unroller *u, flt_net net) {
    uint32_t measured = u->measured;
    if (net < u->nl->n_stimuli) return u->procedure->launch ? copy_of(u, (timed_net){net, measured}) : net;
    for (uint32_t frame = u->n_frames; *entry(u, (timed_net){net, measured}) == UNSEEN && frame-- > 0;)
        if (*entry(u, (timed_net){net, frame}) != UNSEEN && !is_early(u, frame))
            return *entry(u, (timed_net){net, frame});
    return copy_of(u, (timed_net){net, measured});
}

/* The terms after the pulse are taken in this frame, and the others in `start`, as its cycle begins. */
static uint32_t add_breach(unroller *u, const flt_restriction *r, uint32_t start, uint32_t frame) {
    uint32_t terms[FLT_MAX_RESTRICTION_TERMS];
    for (uint32_t i = 0; i < r->n_terms; i++) {
        terms[i] = copy_of(u, (timed_net){r->terms[i].net, r->terms[i].after_pulse ? frame : start});
        if (!r->terms[i].value) terms[i] = add_gate(u, FLT_GATE_NOT, &terms[i], 1);
    }
    return add_gate(u, r->n_terms > 1 ? FLT_GATE_AND : FLT_GATE_BUF, terms, r->n_terms);
}

static uint32_t add_restriction(unroller *u, const flt_restriction *r) {
    uint32_t breaches[2 * FLT_MAX_CAPTURES];
    uint32_t n = 0;
    for (uint32_t frame = 1; frame < u->n_frames; frame++) breaches[n++] = add_breach(u, r, (frame - 1) / 2 * 2, frame);
    if (u->procedure->n_launch_inputs && u->procedure->launch == FLT_LAUNCH_ON_CAPTURE)
        breaches[n++] = add_breach(u, r, 0, u->n_frames);
    return add_gate(u, FLT_GATE_OR, breaches, n);
}

/* Whether a net may differ between the launch frame and the last cycle. Its inputs have their entries in of_launch. */
static bool may_change(const unroller *u, flt_net net) {
    const flt_netlist *nl = u->nl;
    if (u->link_of[net] != FLT_NONE || (u->shift_level && u->shift_level[net])) return true;
    if (net < nl->n_stimuli) return net >= flt_first_pulse_column(nl) || flt_launch_column(nl, net) != net;
    for (flt_pin pin = nl->fanin_at[net]; pin < nl->fanin_at[net + 1]; pin++)
        if (u->copies->of_launch[nl->fanin[pin]] != u->copies->chief[nl->fanin[pin]]) return true;
    return false;
}

static void add_launch_frame(unroller *u) {
    for (flt_net net = 0; net < u->nl->n_nets; net++)
        u->copies->of_launch[net] = may_change(u, net) ? FLT_NONE : u->copies->chief[net];
    for (flt_net net = 0; net < u->nl->n_nets; net++)
        if (u->copies->of_launch[net] == FLT_NONE && !(u->nl->flags[net] & FLT_NET_HIDDEN))
            u->copies->of_launch[net] = copy_of(u, (timed_net){net, flt_launch_frame(u->nl)});
}

static void unroll(unroller *u) {
    const flt_netlist *nl = u->nl;
    const flt_procedure *p = u->procedure;
    uint32_t measured = u->measured, *of_response = u->copies->of_response;
    memset(u->link_of, 0xff, nl->n_nets * sizeof *u->link_of);                         /* FLT_NONE */
    memset(u->table, 0xff, (size_t)(u->n_frames + 1) * nl->n_nets * sizeof *u->table); /* UNSEEN */
    for (flt_net net = 0; net < nl->n_stimuli; net++) add_copy(u, net, nl->kind[net], nl->flags[net], 0);
    for (flt_net net = nl->n_inputs; !u->failed && net < nl->n_stimuli; net++)
        u->copies->list.at[net].is_exempt = is_exempt(u, 0) || shifts_past_defects(u);
    u->unknown = add_gate(u, FLT_GATE_UNKNOWN, NULL, 0);

    for (uint32_t column = 0; column < nl->n_responses; column++) of_response[column] = measured; /* for now, a frame */
    for (uint32_t i = 0; i < p->n_links; i++) {
        u->link_of[p->links[i].state] = i;
        if (p->links[i].kind == FLT_LINK_TRAILING) of_response[nl->n_outputs + p->links[i].flip_flop]++;
    }
    for (uint32_t column = 0; column < nl->n_responses; column++) {
        timed_net seen = {nl->fanin[flt_response_pin(nl, column)], of_response[column]};
        copy_of(u, seen);
        of_response[column] = past_taps(u, seen, flt_response_pin(nl, column));
    }
    for (uint32_t i = 0; i < u->tapped.n; i++)
        for (uint32_t frame = 0; frame < flt_tapped_frame_count(nl); frame++)
            copy_of(u, (timed_net){flt_site_net(nl, u->tapped.at[i]), frame});
    for (flt_net net = nl->n_nets; net-- > 0;) u->copies->chief[net] = chief_copy(u, net);
    if (p->launch) add_launch_frame(u);
    for (uint32_t i = 0; i < nl->n_restrictions; i++)
        u->copies->of_restriction[i] = add_restriction(u, &nl->restrictions[i]);
}

static char *find_shift_levels(const flt_netlist *nl) {
    char *levels = FLT_NEW(char, nl->n_nets);
    for (uint32_t i = 0; levels && i < nl->test_access.n_ports; i++) {
        const flt_port *port = &nl->test_access.ports[i];
        flt_net net = port->column != FLT_NONE ? port->column : nl->named_net[port->name];
        if (net == FLT_NONE || port->role == FLT_PORT_CLOCK || port->is_held) continue;
        if (port->role == FLT_PORT_SCAN_IN || (port->column == FLT_NONE && port->shift != port->capture))
            levels[net] = 'X';
        else if (port->column != FLT_NONE && port->shift != 'X')
            levels[net] = port->shift;
    }
    return levels;
}

bool flt_copies_init(flt_copies *copies, const flt_netlist *nl, const flt_circuit_params *params,
                     flt_tapped_sites tapped) {
    *copies = (flt_copies){.of_response = FLT_NEW(uint32_t, nl->n_responses),
                           .of_restriction = FLT_NEW(uint32_t, nl->n_restrictions),
                           .chief = FLT_NEW(uint32_t, nl->n_nets),
                           .taps = FLT_NEW(uint32_t, (size_t)tapped.n * flt_tapped_frame_count(nl))};
    unroller u = {
        .nl = nl, .procedure = &nl->test_access.procedure, .params = params, .copies = copies, .tapped = tapped};
    u.n_frames = flt_frame_count(nl);
    u.measured = flt_measured_frame(nl);
    if (u.procedure->launch) copies->of_launch = FLT_NEW(uint32_t, nl->n_nets);
    u.link_of = FLT_NEW(uint32_t, nl->n_nets);
    u.table = FLT_NEW(uint32_t, (size_t)(u.n_frames + 1) * nl->n_nets);
    u.failed = !copies->of_response || !copies->of_restriction || !copies->chief || !copies->taps || !u.link_of ||
               !u.table || (u.procedure->launch && !copies->of_launch);
    if (u.procedure->launch == FLT_LAUNCH_ON_SHIFT) {
        u.shift_level = find_shift_levels(nl);
        u.failed |= !u.shift_level;
    }
    if (!u.failed) unroll(&u);
    free(u.shift_level);
    free(u.link_of);
    free(u.table);
    free(u.path.at);
    return !u.failed;
}

void flt_copies_release(flt_copies *copies) {
    free(copies->list.at);
    free(copies->inputs.at);
    free(copies->of_response);
    free(copies->of_restriction);
    free(copies->chief);
    free(copies->taps);
    free(copies->of_launch);
}
