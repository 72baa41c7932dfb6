/* Keeping a ring oscillator still in generated patterns. It would hang a simulation without delays. */
#ifndef FLT_NETLIST_DFT_OSCILLATION_H
#define FLT_NETLIST_DFT_OSCILLATION_H

#include "netlist/dft/graph.h"

/* Each wire of the loop reads the next, and the last reads the first. `name` is the one to show in messages. The graph
 * has the held levels, and FLT_FROM_PROBE on each wire that a response column reads. */
flt_status flt_draft_restrict_oscillation(flt_builder *b, const flt_dft_graph *g, const flt_wire *loop, uint32_t length,
                                          flt_wire name);

#endif
