/* The graph as its user knows it: a step from one named net to the next passes through the hidden nets of a cell. */
#include "model/nets.h"

#include "base/key_set.h"
#include "base/random.h"
#include "model/defect.h"

#include <string.h>

/* The state of a flip-flop cell is a hidden net, which its outputs buffer or invert. */
static bool is_flip_flop(const flt_netlist *nl, flt_net net) {
    while (nl->flags[net] & FLT_NET_COMPLEX_GATE && flt_fanin_count(nl, net) == 1) {
        net = nl->fanin[nl->fanin_at[net]];
        if (!(nl->flags[net] & FLT_NET_HIDDEN)) return false;
    }
    return nl->kind[net] == FLT_GATE_FLIP_FLOP;
}

static const char *gate_name(const flt_netlist *nl, flt_net net) {
    if (is_flip_flop(nl, net)) return flt_gate_traits[FLT_GATE_FLIP_FLOP].name;
    return nl->flags[net] & FLT_NET_COMPLEX_GATE && flt_fanin_count(nl, net) ? "cell"
                                                                             : flt_gate_traits[nl->kind[net]].name;
}

uint32_t flt_net_by_name(const flt_netlist *netlist, const char *name) {
    return flt_net_find(netlist, name, strlen(name));
}

bool flt_net_get_info(const flt_netlist *netlist, uint32_t net, flt_net_info *info) {
    if (net >= netlist->n_nets || !flt_net_name(netlist, net)) return false;
    const flt_instance_pin *driver = flt_instance_pin_at(&netlist->instance_pins, net);
    flt_net_info ours = {.name = flt_net_name(netlist, net),
                         .gate = gate_name(netlist, net),
                         .instance =
                             driver ? flt_names_get(&netlist->instance_pins.instances, driver->instance) : NULL};
    for (uint32_t at = netlist->reader_at[net]; at < netlist->reader_at[net + 1]; at++)
        ours.is_output |= flt_pin_owner(netlist, netlist->readers[at]) == FLT_NONE;
    if (info) *info = ours;
    return true;
}

/* Breadth first, which keeps the pins of a cell in their order. */
flt_status flt_net_neighbours(const flt_netlist *netlist, uint32_t net, flt_direction direction, uint32_t *nets,
                              size_t capacity, size_t *n_nets, flt_error *err) {
    *n_nets = 0;
    if (net >= netlist->n_nets) return flt_refuse(err, "there is no such net");
    if (direction == FLT_FAN_IN && is_flip_flop(netlist, net)) return FLT_OK;
    const uint32_t *edges_at = direction == FLT_FAN_IN ? netlist->fanin_at : netlist->reader_at;
    FLT_VEC(flt_net) passed = {0};
    flt_key_set met = {0};
    bool ok = FLT_PUSH(passed, net);
    for (size_t i = 0; ok && i < passed.n; i++) {
        flt_net from = passed.at[i];
        for (uint32_t at = edges_at[from]; ok && at < edges_at[from + 1] && *n_nets < capacity; at++) {
            flt_net next = direction == FLT_FAN_IN ? netlist->fanin[at] : flt_pin_owner(netlist, netlist->readers[at]);
            uint64_t key = flt_splitmix(0, next);
            if (next == FLT_NONE || flt_key_set_has(&met, key)) continue;
            if (flt_net_name(netlist, next))
                nets[(*n_nets)++] = next;
            else
                ok = FLT_PUSH(passed, next);
            ok = ok && flt_key_set_add(&met, key);
        }
    }
    free(passed.at);
    free(met.at);
    return ok ? FLT_OK : flt_fail_memory(err);
}

flt_status flt_site_locate(const flt_netlist *nl, flt_site site, flt_defect_place *place, flt_error *err) {
    place->net = flt_site_net(nl, site);
    place->on_branch = site >= nl->n_nets;
    flt_net owner = place->on_branch ? flt_pin_owner(nl, site - nl->n_nets) : FLT_NONE;
    if (owner == FLT_NONE || flt_net_name(nl, owner)) {
        place->reader = owner;
        return FLT_OK;
    }
    size_t n = 0;
    return flt_net_neighbours(nl, owner, FLT_FAN_OUT, &place->reader, 1, &n, err);
}

flt_status flt_defect_locate(const flt_scan *scan, const char *defect, flt_defect_place *place, flt_error *err) {
    flt_defect parsed;
    FLT_TRY(flt_defect_parse(scan, defect, &parsed, err));
    flt_fault on_pin = flt_defect_freezes(&parsed) ? parsed.fault : flt_scan_enable_fault(scan->netlist, &parsed);
    if (on_pin != FLT_NONE) parsed = flt_stuck_defect(on_pin);
    flt_defect_place ours = {.net = FLT_NONE, .other_net = FLT_NONE, .reader = FLT_NONE};
    if (flt_kind_is_at_site(parsed.kind))
        FLT_TRY(flt_site_locate(scan->netlist, flt_fault_site(parsed.fault), &ours, err));
    else
        ours.net = flt_defect_net(scan->netlist, &parsed);
    if (flt_kind_joins_nets(parsed.kind)) ours.other_net = parsed.nets[1];
    if (place) *place = ours;
    return FLT_OK;
}
