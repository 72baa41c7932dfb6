/* How a tester drives a design, worked out from its logic. analyze.c runs these steps in order:
 *
 *   clocks.c        which ports are clocks, and which latches are open while those are off
 *   shift_mode.c    the scan-enable, and the values of the other ports under which the chains shift
 *   shift_controls.c, scan_paths.c
 *                   among those values, the ones for clocks and resets, and the ones that open the scan paths
 *   scan_trace.c    which flip-flop feeds which
 *   chains.c        the chains that this makes
 *   hold.c          the ports that keep their values in captures
 *   shift_faults.c  the faults that disturb shifting
 *   glitch.c        the gated clocks whose enable can change during a pulse
 *   capture.c       what each flip-flop holds after the one pulse of a capture */
#ifndef FLT_NETLIST_DFT_DFT_H
#define FLT_NETLIST_DFT_DFT_H

#include "netlist/build/findings.h"
#include "netlist/dft/graph.h"

typedef enum { FLT_MODE_FREE, FLT_MODE_HELD, FLT_MODE_SHIFT, FLT_MODE_CAPTURE } flt_mode;

/* The source whose value a wire copies, or inverts, while the chains shift. */
typedef struct {
    flt_wire source; /* that port, or that flip-flop's state; FLT_NONE for any other wire */
    bool inverted;
    bool is_reconvergent; /* the copy passes reconvergent logic, which three-valued simulation cannot settle */
} flt_scan_trace;

typedef struct {
    uint8_t off, on;      /* the level of its clock wire in the mode last measured, with the clocks off and on */
    uint8_t off_in_shift; /* `off` while the chains shift, once the capture has been measured */
    bool is_chained;
    bool may_glitch; /* its clock is gated by a value that changes during the pulse */
} flt_storage_notes;

typedef struct {
    flt_builder *b;
    flt_graph graph;
    flt_port *ports;            /* those of b->test_access, in the order of b->inputs */
    char *held;                 /* [n_ports] the value that a constraint holds the port at: '0', '1' or 'X' */
    bool *steers;               /* [n_ports] it has its level for shifting in order to open a scan path */
    uint32_t *index;            /* [n_wires] the port that a wire is, or the storage whose state it is; or FLT_NONE */
    flt_storage_notes *notes;   /* [n_storage] */
    flt_scan_trace *scan_trace; /* [n_wires]; NULL until chains are sought */
    bool knows_free_ports;      /* FLT_FROM_FREE_PORT is up to date in the graph for this mode */
} flt_dft;

static inline bool flt_dft_is_port(const flt_dft *dft, flt_wire wire) {
    return dft->b->wires.at[wire].kind == FLT_GATE_INPUT;
}

/* Whether a storage element is a flip-flop that can change before the pulse ends. */
static inline bool flt_dft_may_change_early(const flt_dft *dft, size_t index) {
    return dft->b->storage.at[index].flip_flop != FLT_NONE &&
           (dft->notes[index].off != 1 || dft->notes[index].may_glitch);
}

static inline const char *flt_dft_port_name(const flt_dft *dft, uint32_t port) {
    return flt_builder_wire_name(dft->b, dft->ports[port].name);
}

/* FLT_NONE if there is none. */
uint32_t flt_dft_find_port(const flt_dft *dft, const char *name, size_t length);

/* Assigns the ports their values for a mode, in the graph. The clocks stay unknown. */
void flt_dft_enter(flt_dft *dft, flt_mode mode);
void flt_dft_set_clocks(flt_dft *dft, bool on);
/* Recomputes the given origin flags: which wires the free ports, the clocks and the storage can change. */
void flt_dft_spread(flt_dft *dft, uint8_t origins);
/* As flt_graph_justify, but quick where only buffers lie between the wire and a port. */
bool flt_dft_justify(flt_dft *dft, flt_wire wire, bool value);

/* The wire that keeps this one unknown in the graph: the nearest, among those that it depends on, of the flip-flops,
 * latches and wires that are always X. Failing that it is a port, or the wire itself. See blame.c. */
flt_wire flt_dft_root_cause(flt_dft *dft, flt_wire wire);
/* The nearest clock port that a wire depends on in the graph, or the wire itself. */
flt_wire flt_dft_clock_behind(flt_dft *dft, flt_wire wire);

/* The wire that this one copies or inverts. */
flt_wire flt_dft_behind_buffers(const flt_dft *dft, flt_wire wire);

flt_status flt_dft_find_clocks(flt_dft *dft);
flt_status flt_dft_open_latches(flt_dft *dft);
/* Fills `notes` for the mode that the graph is in. */
void flt_dft_measure_clocks(flt_dft *dft);

/* Leaves the chains, if there are any, in b->test_access. */
flt_status flt_dft_find_scan(flt_dft *dft);
/* False when memory runs out. */
bool flt_dft_trace_scan_paths(flt_dft *dft);
/* Lists in the graph's queue an unknown wire and the unknown ones that it depends on, nearest first. Returns their
 * number, or 0 if there are too many. */
uint32_t flt_dft_list_reconvergent(flt_dft *dft, flt_wire apex);
/* Whether an output is meant for a scan-out. */
bool flt_dft_is_scan_out(const flt_dft *dft, size_t output);
/* Traces the chains in shift mode. If `is_certain`, the design is known to have scan, and a broken chain or no chain is
 * an error. Otherwise neither is. */
flt_status flt_dft_trace_chains(flt_dft *dft, bool is_certain);

/* Adds to `held` the ports that captures need at their levels for shifting. Leaves the graph as tracing did. */
flt_status flt_dft_hold_ports(flt_dft *dft);

flt_status flt_dft_mark_faults(flt_dft *dft);
/* Sets `may_glitch`, once the clocks are measured in capture mode. False when memory runs out. */
bool flt_dft_find_glitches(flt_dft *dft);
flt_status flt_dft_capture(flt_dft *dft);

#endif
