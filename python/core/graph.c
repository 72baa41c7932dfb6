/* The netlist as a graph. */
#include "python/core/functions.h"

static PyObject *new_graph(flt_py_call *call) {
    const flt_netlist *netlist = flt_py_object(call, FLT_PY_NETLIST);
    flt_graph **graph = flt_py_make(call, FLT_PY_GRAPH);
    FLT_PY_RUN(call, flt_graph_new(netlist, graph, &call->err));
    flt_graph_info info = {0};
    flt_graph_get_info(*graph, &info);

    PyObject *names = flt_py_list(call), *gates = flt_py_list(call), *types = flt_py_list(call);
    double(*figures)[5] = NULL;
    PyObject *figure_bytes = flt_py_buffer(call, info.n_nodes, sizeof *figures, &figures);
    for (size_t i = 0; i < info.n_nodes; i++) {
        const flt_graph_node *node = &info.nodes[i];
        flt_net_info net = {0};
        flt_net_get_info(netlist, node->net, &net);
        flt_py_append_text(call, names, net.name);
        flt_py_append_text(call, gates, net.gate);
        flt_py_append_text(call, types, node->type ? node->type : net.gate);
        memcpy(figures[i], (double[]){net.is_output, node->level, node->cc0, node->cc1, node->co}, sizeof *figures);
    }
    uint32_t *ends = NULL;
    PyObject *edge_bytes = flt_py_buffer(call, info.n_edges, sizeof *info.edges, &ends);
    if (info.n_edges) memcpy(ends, info.edges, info.n_edges * sizeof *info.edges);
    return flt_py_build(call, "OOOOOO", flt_py_made(call, FLT_PY_GRAPH), names, gates, types, figure_bytes, edge_bytes);
}

static PyObject *node_by_name(flt_py_call *call) {
    const flt_graph *graph = flt_py_object(call, FLT_PY_GRAPH);
    uint32_t net = flt_net_by_name(flt_py_object(call, FLT_PY_NETLIST), flt_py_required_text(call, "name"));
    uint32_t node = flt_graph_node_of(graph, net);
    return node == FLT_NONE ? Py_None : flt_py_build(call, "I", node);
}

static PyObject *defect_nodes(flt_py_call *call) {
    const flt_graph *graph = flt_py_object(call, FLT_PY_GRAPH);
    const flt_scan *scan = flt_py_object(call, FLT_PY_SCAN);
    flt_defect_place place = {0};
    flt_py_check(call, flt_defect_locate(scan, flt_py_required_text(call, "defect"), &place, &call->err));
    const uint32_t nodes[] = {flt_graph_node_of(graph, place.net), flt_graph_node_of(graph, place.other_net)};
    PyObject *list = flt_py_list(call);
    for (size_t i = 0; i < Py_ARRAY_LENGTH(nodes); i++)
        if (nodes[i] != FLT_NONE) flt_py_append(call, list, flt_py_build(call, "I", nodes[i]));
    return list;
}

const flt_py_function flt_py_graph_functions[] = {
    {"new_graph", new_graph},
    {"node_by_name", node_by_name},
    {"defect_nodes", defect_nodes},
    {0},
};
