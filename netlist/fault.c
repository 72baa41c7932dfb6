/* Equivalence of stuck-at faults across one gate: a controlling value on an input cannot be told from its effect on the
 * output. A site feeds one pin at most, so a fault has one successor at most and the classes are trees. */
#include "netlist/fault.h"

flt_fault flt_fault_successor(const flt_netlist *nl, flt_fault fault) {
    flt_site site = flt_fault_site(fault);
    if (site >= nl->n_nets) return flt_fault_past_pin(nl, site - nl->n_nets, flt_fault_value(fault));
    if (flt_reader_count(nl, site) != 1) return FLT_NONE;
    flt_pin reader = nl->readers[nl->reader_at[site]];
    if (nl->all_pins) return flt_fault_at(nl->n_nets + reader, flt_fault_value(fault));
    return flt_fault_past_pin(nl, reader, flt_fault_value(fault));
}

flt_fault flt_fault_leader(const flt_netlist *nl, flt_fault fault) {
    for (;;) {
        flt_fault next = flt_fault_successor(nl, fault);
        if (next == FLT_NONE) return fault;
        fault = next;
    }
}

static bool push_predecessors(const flt_netlist *nl, flt_fault fault, flt_fault_vec *list) {
    flt_net gate = flt_fault_site(fault);
    if (gate >= nl->n_nets) {
        flt_net net = flt_site_net(nl, gate);
        return flt_reader_count(nl, net) > 1 || FLT_PUSH(*list, flt_fault_at(net, flt_fault_value(fault)));
    }
    bool value = flt_fault_value(fault) != flt_gate_inverts(nl->kind[gate]);
    if (!(flt_merged_values(nl, gate) >> value & 1)) return true;
    for (flt_pin pin = nl->fanin_at[gate]; pin < nl->fanin_at[gate + 1]; pin++)
        if (!FLT_PUSH(*list, flt_fault_at(flt_pin_site(nl, pin), value))) return false;
    return true;
}

bool flt_fault_followers(const flt_netlist *nl, flt_fault leader, flt_fault_vec *followers) {
    size_t next = followers->n; /* the appended faults serve as the queue of the search */
    bool ok = push_predecessors(nl, leader, followers);
    while (ok && next < followers->n) ok = push_predecessors(nl, followers->at[next++], followers);
    return ok;
}
