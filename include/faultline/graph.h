/* A netlist as arrays, for graph algorithms and for learning.
 *
 * A node is a named net together with what drives it, and a library cell is one node for each of its outputs. A
 * flip-flop cell has one more for its state, which goes by the instance. Nodes are in topological order: first the
 * stimulus columns, so node i is column i. */
#ifndef FAULTLINE_GRAPH_H
#define FAULTLINE_GRAPH_H

#include <faultline/nets.h>

FLT_BEGIN_DECLS

typedef struct flt_graph flt_graph;

typedef struct {
    uint32_t net;     /* for flt_net_get_info */
    const char *type; /* the library's name for its cell, or such as "nand2"; NULL for an input or a constant */
    uint32_t level;   /* the edges on the longest path to it; 0 for a stimulus column */
    /* Goldstein's combinational measures (SCOAP): the effort to set the net to 0 and to 1, and to observe it. A
     * stimulus column takes 1 to set, a response column 0 to observe, and each gate or cell on the way adds 1. They are
     * INFINITY where constants, X, held inputs or masked outputs rule it out. */
    double cc0, cc1, co;
} flt_graph_node;

/* The target reads the source. An edge into a stimulus column is what a flip-flop captures, and is on no path. */
typedef struct {
    uint32_t source, target;
} flt_graph_edge;

typedef struct {
    const flt_graph_node *nodes;
    size_t n_nodes;
    const flt_graph_edge *edges; /* by target, and each once */
    size_t n_edges;
} flt_graph_info;

FLT_API flt_status flt_graph_new(const flt_netlist *netlist, flt_graph **graph, flt_error *err);
FLT_API void flt_graph_free(flt_graph *graph);
FLT_API void flt_graph_get_info(const flt_graph *graph, flt_graph_info *info);
/* FLT_NONE if the number is that of no named net. */
FLT_API uint32_t flt_graph_node_of(const flt_graph *graph, uint32_t net);

FLT_END_DECLS

#endif
