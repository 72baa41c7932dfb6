/* Stuck-at faults as numbers: their sites, their equivalences and their names.
 *
 * A site is a stem (a net, numbered as the net) or a branch (a pin, numbered n_nets + pin). A fault is twice its site
 * plus the stuck value. Not every number is a site: hidden nets have none, nor has the only reader of a net
 * unless all pins count. */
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

/* Bit v is set if each input of the gate stuck at v is equivalent to a fault on its output. */
static inline unsigned flt_merged_values(const flt_netlist *nl, flt_net gate) {
    static const uint8_t values[FLT_GATE_XNOR + 1] = {[FLT_GATE_BUF] = 3,  [FLT_GATE_NOT] = 3, [FLT_GATE_AND] = 1,
                                                      [FLT_GATE_NAND] = 1, [FLT_GATE_OR] = 2,  [FLT_GATE_NOR] = 2};
    return nl->flags[gate] & FLT_NET_COMPLEX_GATE ? 0 : values[nl->kind[gate]];
}

/* Whether equivalent faults before and after a gate have opposite values. */
static inline bool flt_merge_inverts(flt_gate_kind kind) {
    return (1U << FLT_GATE_NOT | 1U << FLT_GATE_NAND | 1U << FLT_GATE_NOR) >> kind & 1;
}

/* The fault at a gate's output that is equivalent to one of its pins stuck at `value`, or FLT_NONE. */
static inline flt_fault flt_fault_past_pin(const flt_netlist *nl, flt_pin pin, bool value) {
    flt_net gate = nl->pin_gate[pin];
    if (gate == FLT_NONE || !(flt_merged_values(nl, gate) >> value & 1)) return FLT_NONE;
    return flt_fault_at(gate, value != flt_merge_inverts(nl->kind[gate]));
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

/* Whether a text ends in /0 or /1, as the name of every fault does. */
static inline bool flt_ends_in_value(const char *text, size_t length) {
    return length >= 2 && text[length - 2] == '/' && (text[length - 1] == '0' || text[length - 1] == '1');
}

/* Writes the name and returns its whole length, as snprintf does. */
size_t flt_fault_format(const flt_netlist *nl, flt_fault fault, char *buffer, size_t capacity);
/* A fault on a cell's pin can go by its net, and by the pin that alone reads that net. This writes such a name, or
 * gives 0 if the fault has none of that kind. */
typedef enum { FLT_ALIAS_READER, FLT_ALIAS_NET, FLT_N_ALIASES } flt_alias_kind;
size_t flt_fault_format_alias(const flt_netlist *nl, flt_fault fault, flt_alias_kind kind, char *buffer,
                              size_t capacity);
/* Reads a name. A branch of a net with one reader means its stem. `loc` only locates the error. */
flt_status flt_fault_parse(const flt_netlist *nl, const char *name, size_t length, flt_loc loc, flt_fault *fault,
                           flt_error *err);

#endif
