#include "model/cell_types.h"
#include "netlist/scoap.h"

#include <faultline/graph.h>

struct flt_graph {
    const flt_netlist *netlist;
    flt_cell_types types;
    uint32_t *node_of; /* [n_nets] */
    FLT_VEC(flt_graph_node) nodes;
    FLT_VEC(flt_graph_edge) edges;
};

static bool add_nodes(flt_graph *graph) {
    const flt_netlist *nl = graph->netlist;
    flt_scoap *scoap = flt_scoap_measure(nl);
    uint32_t *level = FLT_NEW(uint32_t, nl->n_nets);
    bool ok = scoap && level;
    for (flt_net net = 0; ok && net < nl->n_nets; net++) {
        for (flt_pin pin = nl->fanin_at[net]; pin < nl->fanin_at[net + 1]; pin++)
            level[net] = FLT_MAX(level[net], level[nl->fanin[pin]]);
        level[net] += flt_is_named_gate(nl, net);
        graph->node_of[net] = flt_net_name(nl, net) ? (uint32_t)graph->nodes.n : FLT_NONE;
        if (graph->node_of[net] == FLT_NONE) continue;
        uint32_t type = graph->types.of_site[net];
        flt_graph_node node = {.net = net,
                               .type = type == FLT_NONE ? NULL : flt_names_get(&graph->types.names, type),
                               .level = level[net],
                               .cc0 = scoap[net].control[0],
                               .cc1 = scoap[net].control[1],
                               .co = scoap[net].observe};
        ok = FLT_PUSH(graph->nodes, node);
    }
    free(scoap);
    free(level);
    return ok;
}

/* A search back from one node, through hidden nets. */
typedef struct {
    uint32_t *seen_by; /* [n_nets] one more than the last target that has reached it */
    FLT_VEC(flt_net) queue;
} search;

static bool reach(search *s, flt_net net, uint32_t target) {
    if (s->seen_by[net] == target + 1) return true;
    s->seen_by[net] = target + 1;
    return FLT_PUSH(s->queue, net);
}

static bool reach_inputs(search *s, const flt_netlist *nl, flt_net gate, uint32_t target) {
    bool ok = true;
    for (flt_pin pin = nl->fanin_at[gate]; ok && pin < nl->fanin_at[gate + 1]; pin++)
        ok = reach(s, nl->fanin[pin], target);
    return ok;
}

static bool add_edges_into(flt_graph *graph, search *s, uint32_t target) {
    const flt_netlist *nl = graph->netlist;
    flt_net net = graph->nodes.at[target].net;
    s->queue.n = 0;
    bool is_flip_flop = net >= nl->n_inputs && net < nl->n_stimuli;
    bool ok = is_flip_flop ? reach(s, nl->fanin[flt_response_pin(nl, nl->n_outputs + net - nl->n_inputs)], target)
                           : reach_inputs(s, nl, net, target);
    for (size_t i = 0; ok && i < s->queue.n; i++) {
        uint32_t source = graph->node_of[s->queue.at[i]];
        ok = source == FLT_NONE ? reach_inputs(s, nl, s->queue.at[i], target)
                                : FLT_PUSH(graph->edges, (flt_graph_edge){source, target});
    }
    return ok;
}

static bool add_edges(flt_graph *graph) {
    search s = {.seen_by = FLT_NEW(uint32_t, graph->netlist->n_nets)};
    bool ok = s.seen_by != NULL;
    for (uint32_t target = 0; ok && target < graph->nodes.n; target++) ok = add_edges_into(graph, &s, target);
    free(s.seen_by);
    free(s.queue.at);
    return ok;
}

flt_status flt_graph_new(const flt_netlist *netlist, flt_graph **graph, flt_error *err) {
    *graph = NULL;
    flt_graph *made = FLT_NEW(flt_graph, 1);
    if (!made) return flt_fail_memory(err);
    made->netlist = netlist;
    made->node_of = FLT_NEW(uint32_t, netlist->n_nets);
    if (!made->node_of || !flt_cell_types_init(&made->types, netlist) || !add_nodes(made) || !add_edges(made)) {
        flt_graph_free(made);
        return flt_fail_memory(err);
    }
    *graph = made;
    return FLT_OK;
}

void flt_graph_free(flt_graph *graph) {
    if (!graph) return;
    flt_cell_types_release(&graph->types);
    free(graph->node_of);
    free(graph->nodes.at);
    free(graph->edges.at);
    free(graph);
}

void flt_graph_get_info(const flt_graph *graph, flt_graph_info *info) {
    if (info) *info = (flt_graph_info){graph->nodes.at, graph->nodes.n, graph->edges.at, graph->edges.n};
}

uint32_t flt_graph_node_of(const flt_graph *graph, uint32_t net) {
    return net < graph->netlist->n_nets ? graph->node_of[net] : FLT_NONE;
}
