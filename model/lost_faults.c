/* Counts the faults that violations cost, from the structure alone.
 *
 * A pass forward finds the values that each net can take, and a pass backward the nets that can be seen. A fault is
 * lost if its site cannot take the other value, or cannot be seen. All inputs of a gate count as independent, and
 * constants as free, so no fault is called lost that a capture detects.
 *
 * Each bit of a word is a lane: a version of the design in which some violations stand, and the others are mended. */
#include "netlist/fault.h"
#include <faultline/check.h>

#include <string.h>

enum { ALL_MENDED, NONE_MENDED, FIRST_SINGLE, N_LANES = 64 };

#define EVERY_LANE UINT64_MAX

typedef struct {
    uint64_t seen; /* along a path whose side inputs can let a change pass */
    /* A value that the good circuit lacks can open side inputs, once it has fanned out. */
    uint64_t seen_if_new;
    uint64_t connected; /* along any path */
} sight;

typedef struct {
    uint64_t unknown, can_be[2];
    sight sight;
} net_lanes;

typedef struct {
    const flt_netlist *nl;
    net_lanes *nets;
    uint64_t *uncaptured; /* [n_flip_flops] */
    uint64_t n_lost[N_LANES];
} counter;

static sight seen_in(uint64_t lanes) { return (sight){lanes, lanes, lanes}; }

static void widen(sight *s, sight more) {
    s->seen |= more.seen;
    s->seen_if_new |= more.seen_if_new;
    s->connected |= more.connected;
}

static void let_stand(counter *c, const flt_violation *v, uint64_t lanes) {
    for (size_t i = 0; i < v->unknowns.n; i++) /* A flip-flop keeps its load where full scan is assumed. */
        if (c->nl->kind[v->unknowns.at[i]] != FLT_GATE_FLIP_FLOP) c->nets[v->unknowns.at[i]].unknown |= lanes;
    for (size_t i = 0; i < v->unread.n; i++) widen(&c->nets[v->unread.at[i]].sight, seen_in(~lanes));
    for (size_t i = 0; i < v->uncaptured.n; i++) c->uncaptured[v->uncaptured.at[i]] |= lanes;
}

/* The lanes in which an input can have a value that does not settle its gate. */
static uint64_t lets_pass(const counter *c, flt_net gate, flt_pin pin) {
    const uint64_t *can_be = c->nets[c->nl->fanin[pin]].can_be;
    uint8_t controlling = flt_controlling_level(c->nl->kind[gate]);
    return controlling == FLT_NO_CONTROLLING_LEVEL ? can_be[0] | can_be[1] : can_be[!controlling];
}

static void find_values(counter *c, flt_net gate) {
    const flt_netlist *nl = c->nl;
    uint8_t controlling = flt_controlling_level(nl->kind[gate]);
    uint64_t can_be[2] = {EVERY_LANE, flt_fanin_count(nl, gate) ? 0 : EVERY_LANE};
    if (controlling == 0) can_be[0] = 0, can_be[1] = EVERY_LANE;
    for (flt_pin pin = nl->fanin_at[gate]; pin < nl->fanin_at[gate + 1]; pin++) {
        const uint64_t *input = c->nets[nl->fanin[pin]].can_be;
        if (controlling == FLT_NO_CONTROLLING_LEVEL) {
            uint64_t even = (can_be[0] & input[0]) | (can_be[1] & input[1]);
            can_be[1] = (can_be[0] & input[1]) | (can_be[1] & input[0]);
            can_be[0] = even;
        } else {
            can_be[controlling] |= input[controlling];
            can_be[!controlling] &= input[!controlling];
        }
    }
    for (unsigned value = 0; value < 2; value++)
        c->nets[gate].can_be[value ^ flt_gate_inverts(nl->kind[gate])] = can_be[value] & ~c->nets[gate].unknown;
}

static void count_site(counter *c, flt_site site, sight s) {
    if (!flt_site_exists(c->nl, site) || !(s.seen >> ALL_MENDED & 1)) return;
    const uint64_t *can_be = c->nets[flt_site_net(c->nl, site)].can_be;
    for (unsigned stuck = 0; stuck < 2; stuck++) {
        uint64_t lost = ~(can_be[!stuck] & (s.seen | (s.seen_if_new & ~can_be[stuck])));
        if (!lost || flt_fault_harm(c->nl, flt_fault_leader(c->nl, flt_fault_at(site, stuck))) == FLT_HARM_CAUGHT)
            continue;
        for (; lost; lost &= lost - 1) c->n_lost[__builtin_ctzll(lost)]++;
    }
}

static void visit_pin(counter *c, flt_pin pin, sight s) {
    count_site(c, c->nl->n_nets + pin, s);
    widen(&c->nets[c->nl->fanin[pin]].sight, s);
}

static void visit_gate(counter *c, flt_net gate) {
    const flt_netlist *nl = c->nl;
    sight s = c->nets[gate].sight;
    if (flt_reader_count(nl, gate) > 1)
        s.seen_if_new = s.seen | (s.connected & ~(c->nets[gate].can_be[0] & c->nets[gate].can_be[1]));
    count_site(c, gate, s);
    uint64_t one_blocks = 0, two_block = 0;
    for (flt_pin pin = nl->fanin_at[gate]; pin < nl->fanin_at[gate + 1]; pin++) {
        two_block |= one_blocks & ~lets_pass(c, gate, pin);
        one_blocks |= ~lets_pass(c, gate, pin);
    }
    for (flt_pin pin = nl->fanin_at[gate]; pin < nl->fanin_at[gate + 1]; pin++) {
        uint64_t others_pass = ~two_block & ~(one_blocks & lets_pass(c, gate, pin));
        visit_pin(c, pin, (sight){s.seen & others_pass, s.seen_if_new & others_pass, s.connected});
    }
}

static void count_lanes(counter *c) {
    const flt_netlist *nl = c->nl;
    for (flt_net net = 0; net < nl->n_nets; net++) find_values(c, net);
    for (uint32_t column = 0; column < nl->n_responses; column++) {
        uint64_t seen = column >= nl->n_outputs ? ~c->uncaptured[column - nl->n_outputs]
                        : nl->masked[column]    ? 0
                                                : EVERY_LANE;
        visit_pin(c, flt_response_pin(nl, column), seen_in(seen));
    }
    for (flt_net net = nl->n_nets; net-- > 0;) visit_gate(c, net);
}

static bool has_effect(const flt_violation *v) { return v->unknowns.n || v->unread.n || v->uncaptured.n; }

/* Gives a lane each to as many violations from `first` on as fit, and returns the index after them. */
static size_t count_batch(counter *c, size_t first, uint64_t *n_lost) {
    const flt_violation *list = c->nl->violations.list.at;
    memset(c->nets, 0, c->nl->n_nets * sizeof *c->nets);
    memset(c->uncaptured, 0, c->nl->n_flip_flops * sizeof *c->uncaptured);
    memset(c->n_lost, 0, sizeof c->n_lost);
    size_t end = first;
    unsigned lane = FIRST_SINGLE;
    for (size_t i = 0; i < c->nl->violations.list.n; i++) {
        uint64_t lanes = 1 << NONE_MENDED;
        if (i >= first && lane < N_LANES) {
            end = i + 1;
            if (has_effect(&list[i])) lanes |= UINT64_C(1) << lane++;
        }
        let_stand(c, &list[i], lanes);
    }
    count_lanes(c);
    lane = FIRST_SINGLE;
    for (size_t i = first; i < end; i++) n_lost[i] = has_effect(&list[i]) ? c->n_lost[lane++] : 0;
    return end;
}

flt_status flt_netlist_count_lost_faults(const flt_netlist *netlist, uint64_t *n_lost, size_t n_violations,
                                         uint64_t *n_lost_in_all, flt_error *err) {
    if (n_violations != netlist->violations.list.n)
        return flt_refuse(err, "the netlist has %zu violations, not %zu", netlist->violations.list.n, n_violations);
    counter c = {.nl = netlist,
                 .nets = FLT_NEW(net_lanes, netlist->n_nets),
                 .uncaptured = FLT_NEW(uint64_t, netlist->n_flip_flops)};
    bool allocated = c.nets && c.uncaptured;
    for (size_t first = 0; allocated && first < n_violations;) first = count_batch(&c, first, n_lost);
    if (n_lost_in_all) *n_lost_in_all = c.n_lost[NONE_MENDED];
    free(c.nets);
    free(c.uncaptured);
    return allocated ? FLT_OK : flt_fail_memory(err);
}
