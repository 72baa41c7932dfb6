/* How a tester drives a design, worked out from its logic. analyze.c runs these steps in order:
 *
 *   ports.h         the ports, and the levels at which the user holds them
 *   protocol.h      what a protocol says of the ports, and what its cycles leave in the flip-flops
 *   clocks.c        which ports are clocks
 *   clock_rest.c    the level at which each of them rests
 *   latches.c       which latches pass their input, in shifting and later in a capture
 *   shift_mode.c    the scan-enable, and the values of the other ports under which the chains shift
 *   shift_controls.c, scan_paths.c
 *                   among those values, the ones for clocks and resets, and the ones that open the scan paths
 *   scan_trace.c    which flip-flop feeds which
 *   chains.c        the chains that this makes
 *   own_codec.h     or the internal chains behind a codec, and later what that codec does
 *   shift_timing.c  whether each bit moves by just one cell, at any skew
 *   breaks.c        the scan paths that make none, and why
 *   held_ports.c    the ports that keep their values in captures
 *   free_inputs.c   levels in shifts for the other ports that act on resets and buses
 *   shift_faults.c  the faults that disturb shifting
 *   glitch.c        the gated clocks whose enable can change during a pulse
 *   capture.c       what each flip-flop holds after a pulse, and how the time frames are linked
 *   broadcast.c     which cells get the same bits, because their chains share a scan-in
 *   launch.c        the cycles and the columns of a test for transition faults
 *   domains.c       which clocks exchange data, and so must not pulse together
 *
 * A sequential netlist has no test mode. After clock_rest.c, steps.c takes the place of all the others, unless the
 * design is as plain as one from .bench. */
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
    uint8_t off, on;       /* the level of its clock wire in the mode last measured, with the clocks off and on */
    uint8_t off_in_shift;  /* `off` while the chains shift, once the capture has been measured */
    bool is_chained;       /* or, of a latch, it serves a chain though it is closed while the clocks rest */
    bool is_stranded;      /* it lies on a scan path that is no chain */
    bool is_break;         /* and that path breaks here */
    bool may_glitch;       /* its clock is gated by a value that changes during the pulse */
    bool reset_may_glitch; /* or its set, as the inputs change between a shift and a capture */
    bool reads_other_domain;
    bool is_in_codec;
    /* A flip-flop whose clock gate decides during the pulse gets its edge if this latch then has this level. */
    bool has_late_gate, gate_level;
    uint32_t gate_latch;
} flt_storage_notes;

/* A flip-flop or latch in the simulation of a protocol, with its pins as they were last seen. The clock is active at 1.
 */
typedef struct {
    uint8_t value, clock, data;
} flt_storage_state;

/* What is known under a protocol. Without one it is all zeros. */
typedef struct {
    uint32_t *port_of, *output_of; /* [n_signals] or FLT_NONE */
    bool *is_scan_out;             /* [n_outputs] */
    uint32_t n_scan_outs;
    char *levels;   /* [n_ports] those that it gives the data ports for shifting */
    bool *may_stay; /* [n_ports] the mode registers may need it at that level in captures too */

    /* Two runs of n_storage for each cycle of a load, and then for the capture: the levels before its pulse, and those
     * during it. A last run has the levels that never change. */
    uint8_t *states;
    const uint8_t *shift, *capture, *constant; /* three of those runs */
    bool *moves_early;                         /* [n_storage] it loses a known level as a pulse starts */
    flt_storage_state *after_set_up;           /* [n_storage] */
    uint64_t work;
} flt_protocol_notes;

typedef struct {
    uint32_t head, tail; /* entries of `storage`: the cell nearest the decompressor, and that nearest the compactor */
    flt_wire exit;       /* the last copy of the tail that all its ways into the compactor pass */
} flt_chain_ends;

typedef struct {
    bool is_traced;                /* the chains are internal ones */
    flt_index_vec inputs, outputs; /* the channels: ports, and primary outputs */
    flt_chain_ends *ends;          /* [n_chains] */

    /* If not, why something that looks like a codec has no chains; or an empty string. */
    char flaw[sizeof((flt_error *)0)->message];
    flt_wire blame;
    bool is_refused; /* that has been reported */
} flt_codec_notes;

typedef struct {
    flt_builder *b;
    flt_dft_graph graph;
    flt_port *ports;            /* those of b->test_access, in the order of b->inputs */
    char *held;                 /* [n_ports] the value that a constraint holds the port at: '0', '1' or 'X' */
    bool *steers;               /* [n_ports] it has its level for shifting in order to open a scan path */
    uint32_t *index;            /* [n_wires] the port that a wire is, or the storage whose state it is; or FLT_NONE */
    flt_storage_notes *notes;   /* [n_storage] */
    flt_scan_trace *scan_trace; /* [n_wires]; NULL until chains are sought */
    bool knows_free_ports;      /* FLT_FROM_FREE_PORT is up to date in the graph for this mode */
    bool has_breaks;            /* some flip-flops are stranded */
    flt_protocol_notes protocol;
    flt_codec_notes codec;
} flt_dft;

/* A design whose chains are all broken is analysed only to be checked. */
static inline bool flt_dft_has_scan(const flt_dft *dft) { return dft->b->test_access.n_chains || dft->has_breaks; }

/* Whether the rules for scan cells apply to a storage element. A check takes the breaks of its chain as mended. */
static inline bool flt_dft_is_scan_cell(const flt_dft *dft, size_t index) {
    flt_storage_notes notes = dft->notes[index];
    return notes.is_chained || (notes.is_stranded && !notes.is_break && dft->b->params.only_to_check);
}

static inline bool flt_dft_is_port(const flt_dft *dft, flt_wire wire) {
    return dft->b->wires.at[wire].kind == FLT_GATE_INPUT;
}

/* These take the pins of a storage element, which are FLT_NONE where it lacks them. */
static inline uint8_t flt_dft_origins(const flt_dft *dft, flt_wire pin) {
    return pin == FLT_NONE ? 0 : dft->graph.from[pin];
}
static inline bool flt_dft_may_be_on(const flt_dft *dft, flt_wire control) {
    return control != FLT_NONE && dft->graph.level[control] != 0;
}
/* Whether a set or reset is unknown, and no mere copy of a port. */
bool flt_dft_follows_logic(const flt_dft *dft, flt_wire control);

/* Whether a latch passes its input in the graph. Otherwise it is X there. */
static inline bool flt_dft_is_open(const flt_dft *dft, const flt_draft_storage *latch) {
    return dft->b->wires.at[latch->state].kind == FLT_GATE_BUF;
}

/* Whether a storage element can take a new value of its own before the pulse ends. */
static inline bool flt_dft_may_change_early(const flt_dft *dft, size_t index) {
    const flt_draft_storage *s = &dft->b->storage.at[index];
    flt_storage_notes clock = dft->notes[index];
    if (s->flip_flop == FLT_NONE) return !flt_dft_is_open(dft, s) && clock.off == 0 && clock.on != 0;
    return clock.off != 1 || clock.may_glitch;
}

/* Whether a capture is one instant at which all clocks pulse. Chains that are only assumed have one clock
 * and one edge, unless several captures are asked for, and so had all designs for release 0.1.0. */
static inline bool flt_dft_has_one_frame(const flt_dft *dft) {
    return (!flt_dft_has_scan(dft) && dft->b->params.n_captures < 2) || dft->b->params.cells_as_written;
}

/* The level that a protocol keeps a flip-flop at in a mode, or X. */
static inline uint8_t flt_dft_register_level(const flt_dft *dft, size_t index, flt_mode mode) {
    const flt_protocol_notes *p = &dft->protocol;
    if (!p->shift || dft->b->storage.at[index].flip_flop == FLT_NONE) return FLT_LEVEL_X;
    return (mode == FLT_MODE_SHIFT ? p->shift : mode == FLT_MODE_CAPTURE ? p->capture : p->constant)[index];
}

/* Whether it has one level in shifts and the other in captures, as a scan-enable does. */
static inline bool flt_dft_register_enables_scan(const flt_dft *dft, size_t index) {
    return (flt_dft_register_level(dft, index, FLT_MODE_SHIFT) ^
            flt_dft_register_level(dft, index, FLT_MODE_CAPTURE)) == 1;
}

static inline const char *flt_dft_port_name(const flt_dft *dft, uint32_t port) {
    return flt_builder_wire_name(dft->b, dft->ports[port].name);
}

/* FLT_NONE if there is none. */
uint32_t flt_dft_find_port(const flt_dft *dft, const char *name, size_t length);

/* Assigns the ports and the mode registers their values for a mode, in the graph. The clocks stay unknown. */
void flt_dft_enter(flt_dft *dft, flt_mode mode);
void flt_dft_set_clocks(flt_dft *dft, bool on);
/* Recomputes the given origin flags: which wires the free ports, the clocks and the storage can change. */
void flt_dft_spread(flt_dft *dft, uint8_t origins);
/* As flt_dft_graph_justify, but quick where only buffers lie between the wire and a port. */
bool flt_dft_justify(flt_dft *dft, flt_wire wire, bool value);

/* The wire that keeps this one unknown in the graph: the nearest, among those that it depends on, of the flip-flops,
 * latches and wires that are always X. For a known wire it is the nearest constant that settles it. Failing
 * that it is a port, or the wire itself. See blame.c. */
flt_wire flt_dft_root_cause(flt_dft *dft, flt_wire wire);
/* The nearest clock port that a wire depends on in the graph, or the wire itself. */
flt_wire flt_dft_clock_behind(flt_dft *dft, flt_wire wire);
/* Likewise the nearest state that can change before the pulse ends. */
flt_wire flt_dft_early_source(flt_dft *dft, flt_wire wire);

/* Puts a hidden source behind the net of a flip-flop or latch that is no cell, so that it can hold its value without a
 * branch of that net, whose faults would lie on no pin. `*held` is that source, or the state of a cell. */
flt_status flt_dft_hide_state(flt_builder *b, flt_draft_storage *s, flt_wire *held);
/* Names a flip-flop after its net, before the two are parted. */
flt_status flt_dft_name_after_net(flt_builder *b, flt_draft_storage *s);

/* The wire that this one copies or inverts. */
flt_wire flt_dft_behind_buffers(const flt_dft *dft, flt_wire wire);
/* Goes back from an unknown wire for as long as one unknown input decides it. The wire that is returned has the new
 * *level exactly when this one has the old. */
flt_wire flt_dft_deciding_wire(const flt_dft *dft, flt_wire wire, bool *level);

flt_status flt_dft_find_clocks(flt_dft *dft);
uint32_t flt_dft_count_clocks(const flt_dft *dft);
flt_status flt_dft_choose_rests(flt_dft *dft);
/* Once the scan paths are traced, changes those levels if that makes their lock-up latches work. */
void flt_dft_fit_rests(flt_dft *dft);

/* Lets each latch that a clock may open pass its input, so that chains can be traced through it. */
void flt_dft_open_latches(flt_dft *dft);
/* Closes those that shifting cannot rely on, and traces the chains again if they did. */
flt_status flt_dft_review_latches(flt_dft *dft);
/* Leaves open only those that are so while the clocks rest in a capture. */
void flt_dft_close_latches(flt_dft *dft);
/* Sets `has_late_gate`, once the clocks are measured in capture mode. Returns whether there is such a gate. */
bool flt_dft_find_late_gates(flt_dft *dft);
flt_status flt_dft_report_latches(flt_dft *dft);

/* Fills `notes` for the mode that the graph is in. */
void flt_dft_measure_clocks(flt_dft *dft);

/* Leaves the chains, if there are any, in b->test_access. */
flt_status flt_dft_find_scan(flt_dft *dft);
/* False when memory runs out. */
bool flt_dft_trace_scan_paths(flt_dft *dft);
/* Lists in the graph's queue an unknown wire and the unknown ones that it depends on, nearest first. Returns their
 * number, or 0 if there are too many. */
uint32_t flt_dft_list_reconvergent(flt_dft *dft, flt_wire apex);
/* Why the bit on a scan path comes too early or too late for `reader`, or for a scan-out if that is NULL. Returns NULL
 * if it is in time. */
const char *flt_dft_mistiming(flt_dft *dft, flt_wire wire, const flt_draft_storage *reader);
typedef struct {
    uint32_t n_mistimed, n_races; /* scan paths, as last traced */
    bool may_blame_rest;          /* a path races, or one is mistimed where latches have a part */
} flt_shift_flaws;

flt_shift_flaws flt_dft_count_shift_flaws(flt_dft *dft);
/* The flip-flop that delays the last cell's bit to the trailing edge on its way to an output, as a JTAG port has one
 * for tdo; or NULL. It is no cell. Only under a protocol can it be known to hold that bit as an unload starts. */
const flt_draft_storage *flt_dft_retimer(flt_dft *dft, uint32_t output);
/* What an output shows while the chains shift, past any such flip-flop. */
flt_scan_trace flt_dft_trace_of_output(flt_dft *dft, uint32_t output);
/* Reports the places at which skew between two clocks can spoil the traced chains. */
flt_status flt_dft_check_lock_ups(flt_dft *dft);
/* Whether an output is meant for a scan-out. */
bool flt_dft_is_scan_out(const flt_dft *dft, size_t output);
/* Both leave the notes and the ports as they were before tracing. */
void flt_dft_forget_chains(flt_dft *dft);
void flt_dft_forget_codec(flt_dft *dft);
/* Traces the chains in shift mode. If `is_certain`, the design is known to have scan, and a broken chain or no chain is
 * an error. Otherwise neither is. */
flt_status flt_dft_trace_chains(flt_dft *dft, bool is_certain);

/* Why a flip-flop does not take a bit from a port or another flip-flop in each shift. */
typedef struct {
    const char *text;   /* NULL if it does */
    flt_wire wire;      /* behind the pin that is at fault, or FLT_NONE */
    const char *remedy; /* NULL for the rule's */
} flt_obstacle;

flt_obstacle flt_dft_obstacle(flt_dft *dft, uint32_t index);
/* Once the chains are traced. */
flt_status flt_dft_report_breaks(flt_dft *dft);

/* Adds to `held` the ports that captures need at their levels for shifting. Leaves the graph as tracing did. */
flt_status flt_dft_hold_ports(flt_dft *dft);
/* Sets `reset_may_glitch`, and leaves the graph in shift mode. */
flt_status flt_dft_settle_free_inputs(flt_dft *dft);

flt_status flt_dft_mark_faults(flt_dft *dft);
/* Sets `may_glitch`, once the clocks are measured in capture mode. False when memory runs out. */
bool flt_dft_find_glitches(flt_dft *dft);
flt_status flt_dft_capture(flt_dft *dft);
flt_status flt_dft_find_broadcasts(flt_dft *dft);

flt_status flt_dft_check_synchronous(const flt_dft *dft);
bool flt_dft_are_synchronous(const flt_dft *dft, uint32_t port, uint32_t other);
/* Whether a cycle without scan is more than that each flip-flop takes its data. */
bool flt_dft_needs_steps(flt_dft *dft);
flt_status flt_dft_make_steps(flt_dft *dft);
/* Fills the procedure's `end_races` and `shows_end`, once no path in the graph runs through a latch. */
flt_status flt_dft_find_end_races(flt_dft *dft);

/* Lists all clocks in the procedure, in no group yet. */
flt_status flt_dft_list_clocks(flt_dft *dft);
/* Lists in the procedure the clocks that patterns choose among, and keeps those that cross from pulsing together. */
flt_status flt_dft_find_domains(flt_dft *dft);
/* Appends the procedure's pulse columns to the inputs. */
flt_status flt_dft_add_pulse_columns(flt_builder *b, const flt_wire *clock_wires);

/* launch.c. The plan comes before all other steps, and the columns just before those of the pulses. */
flt_status flt_dft_plan_launch(flt_builder *b);
flt_status flt_dft_add_launch_columns(flt_builder *b);

#endif
