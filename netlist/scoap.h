/* Goldstein's combinational testability measures, as flt_graph_node defines them. */
#ifndef FLT_NETLIST_SCOAP_H
#define FLT_NETLIST_SCOAP_H

#include "netlist/netlist.h"

typedef struct {
    double control[2], observe;
} flt_scoap;

/* Whether a path grows by one at this net. So a cell counts once, however many hidden gates it has. */
static inline bool flt_is_named_gate(const flt_netlist *nl, flt_net net) {
    return flt_fanin_count(nl, net) && !(nl->flags[net] & FLT_NET_HIDDEN);
}

/* An array with an entry for each net, to be freed. NULL when memory runs out. */
flt_scoap *flt_scoap_measure(const flt_netlist *nl);

#endif
