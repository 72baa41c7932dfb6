/* Stuck-at faults as numbers: their sites and their equivalences.
 *
 * A site is a stem (a net, numbered as the net) or a branch (a pin, numbered n_nets + pin). A fault is twice its site
 * plus the stuck value. Not every number is a site: hidden nets have none, and a net with one reader has no branch
 * unless `all_pins` is set.
 *
 * In a netlist with a launch, the same numbers are transition faults: the value is the one that the site is slow to
 * leave. */
#ifndef FLT_NETLIST_FAULT_H
#define FLT_NETLIST_FAULT_H

#include "base/memory.h"
#include "netlist/netlist.h"

typedef uint32_t flt_site;
typedef uint32_t flt_fault;
typedef FLT_VEC(flt_fault) flt_fault_vec;

static inline flt_fault flt_fault_at(flt_site site, bool value) { return site << 1 | value; }
static inline flt_site flt_fault_site(flt_fault fault) { return fault >> 1; }
static inline bool flt_fault_value(flt_fault fault) { return fault & 1; }

/* One more than the highest number that a site can have. */
static inline uint32_t flt_site_limit(const flt_netlist *nl) { return nl->n_nets + nl->n_pins; }

/* The net that a site lies on. */
static inline flt_net flt_site_net(const flt_netlist *nl, flt_site site) {
    return site < nl->n_nets ? site : nl->fanin[site - nl->n_nets];
}

static inline bool flt_has_branches(const flt_netlist *nl, flt_net net) {
    return flt_reader_count(nl, net) > !nl->all_pins;
}

static inline bool flt_site_exists(const flt_netlist *nl, flt_site site) {
    flt_net net = flt_site_net(nl, site);
    return !(nl->flags[net] & FLT_NET_HIDDEN) && (site < nl->n_nets || flt_has_branches(nl, net));
}

/* The site just before a pin: its branch, or the stem if nothing else reads the net. */
static inline flt_site flt_pin_site(const flt_netlist *nl, flt_pin pin) {
    return flt_has_branches(nl, nl->fanin[pin]) ? nl->n_nets + pin : nl->fanin[pin];
}

static inline flt_launch flt_launch_of(const flt_netlist *nl) { return nl->test_access.procedure.launch; }

/* Bit v is set if each input of the gate stuck at v is equivalent to a fault on its output. Transition faults are so
 * only across a buffer or an inverter, since another gate's output can change while one of its inputs does not. */
static inline unsigned flt_merged_values(const flt_netlist *nl, flt_net gate) {
    if (flt_launch_of(nl) && flt_gate_traits[nl->kind[gate]].op != FLT_OP_COPY) return 0;
    return nl->flags[gate] & FLT_NET_COMPLEX_GATE ? 0 : flt_gate_traits[nl->kind[gate]].merged;
}

/* The fault at a gate's output that is equivalent to one of its pins stuck at `value`, or FLT_NONE. */
static inline flt_fault flt_fault_past_pin(const flt_netlist *nl, flt_pin pin, bool value) {
    flt_net gate = nl->pin_gate[pin];
    if (gate == FLT_NONE || !(flt_merged_values(nl, gate) >> value & 1)) return FLT_NONE;
    return flt_fault_at(gate, value != flt_gate_inverts(nl->kind[gate]));
}

/* The equivalent fault at the output of the gate that this fault's site feeds, or FLT_NONE. Each class is a tree under
 * this step. Its root, the member nearest the outputs, is its leader. */
flt_fault flt_fault_successor(const flt_netlist *nl, flt_fault fault);
flt_fault flt_fault_leader(const flt_netlist *nl, flt_fault fault);
/* Appends the other members of a leader's class. False when memory runs out. */
bool flt_fault_followers(const flt_netlist *nl, flt_fault leader, flt_fault_vec *followers);

/* What a class of faults, given by its leader, does to shifting. */
static inline flt_shift_harm flt_fault_harm(const flt_netlist *nl, flt_fault leader) {
    return nl->test_access.harm ? (flt_shift_harm)nl->test_access.harm[leader] : FLT_HARM_NONE;
}

#endif
