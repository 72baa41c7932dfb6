/* The levels that the tester holds the ports at, for the steps that follow the analysis of dft.h. */
#ifndef FLT_NETLIST_DFT_HELD_LEVELS_H
#define FLT_NETLIST_DFT_HELD_LEVELS_H

#include "netlist/dft/graph.h"

/* Leaves in the graph just what holds in every capture, or else before every shift. */
void flt_dft_graph_hold_levels(flt_dft_graph *g, bool shifts);

#endif
