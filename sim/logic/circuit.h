/* The compiled circuit: the netlist as two-input AND and XOR nodes, with inversions on the edges.
 *
 * One node shape lets every kernel run without a loop over inputs, and wide gates become balanced trees. A literal is
 * twice a node, plus one if inverted. Nodes are in topological order: the constants 0 and X, a source for each stimulus
 * column, the gates, and a sink for each response column. A buffer is an AND with 1.
 *
 * Faults and forces sit on lines. Line 3n is the output of node n. Lines 3n + 1 and 3n + 2 are its inputs, and are used
 * only where the node that drives them has other readers too. A line carries its driver's value, before any inversion
 * on the edge. An inverter or buffer of the netlist is folded away whenever both its sides then lie on one line.
 *
 * A tester fixes beforehand which pads it drives in a pattern, whatever the die then does. So the first gates are
 * the tester's own: they read the sources ahead of any fault, and carry none. A pad is X unless either the tester or
 * the chip drives it, and not both. While the tester does, the pad's response is the tester's level. */
#ifndef FLT_SIM_LOGIC_CIRCUIT_H
#define FLT_SIM_LOGIC_CIRCUIT_H

#include "sim/logic/frames.h"
#include <faultline/sim.h>

typedef uint32_t flt_node;
typedef uint32_t flt_lit;
typedef uint32_t flt_line;

enum { FLT_NODE_ZERO, FLT_NODE_X, FLT_FIRST_SOURCE };
enum { FLT_LIT_ZERO, FLT_LIT_ONE, FLT_LIT_X };

typedef struct {
    flt_lit in[2];
    uint32_t fanout_at;
    uint32_t n_fanout : 28;  /* not kept for the constants, which never change */
    uint32_t is_exposed : 1; /* it carries a net with FLT_NET_EXPOSED */
    uint32_t is_assumed : 1; /* or with FLT_NET_ASSUMED */
    uint32_t is_xor : 1;
    uint32_t observed : 1; /* read by a sink that is not masked */
} flt_gate;

typedef struct flt_kernel flt_kernel;

/* When a simulation is turned into a routine (sim/code/routine.h). Only tests and benchmarks choose. */
typedef enum { FLT_COMPILE_IF_IT_PAYS, FLT_COMPILE_ALWAYS, FLT_COMPILE_NEVER } flt_compiling;

struct flt_circuit {
    const flt_netlist *netlist;
    const flt_kernel *kernel;
    flt_compiling compiles;
    uint32_t n_nodes, first_gate, first_sink;
    bool has_x;      /* the constant X reaches a sink, or the launch of a fault */
    bool for_tester; /* with a launch: it is compiled for defects, and not for transition faults */
    /* Of a sequential netlist: the flip-flops and then the links, each with a source and a sink. */
    uint32_t n_states;
    bool starts_at_zero;
    flt_gate *gates;   /* [n_nodes] */
    flt_node *fanout;  /* the readers of each node, ascending, once for each input that it drives */
    uint32_t *place;   /* [n_places] twice a site's line, plus one if the site carries the inverse */
    uint32_t n_places; /* flt_site_limit, or with time frames the further sites of frames.h too */
    /* [n_nodes] for a node with fault sites, its value in the launch frame; NULL without a launch. A transition fault
     * is a stuck-at fault on the patterns in which its line had the stuck value then. */
    flt_lit *launch;
    flt_lit *required; /* what each generated pattern must make true; only sim/logic/restricted.h adds any */
    uint32_t n_required;
    flt_lit *tester_drives;   /* [n_pads] */
    flt_node first_chip_gate; /* after the tester's */

    /* How it was compiled, for compile.h. */
    FLT_VEC(flt_net) x_masks;
    bool weak_pads;
    flt_tapped_sites tapped; /* borrowed */
};

/* Compiles the netlist with the tester on those pads that the chip leaves alone in `trial`, a restricted circuit
 * (restricted.h) of the same netlist. If that is NULL, the tester drives only the pads that it always does. */
flt_status flt_circuit_lower(const flt_netlist *netlist, const flt_circuit_params *params, const flt_circuit *trial,
                             flt_tapped_sites tapped, flt_circuit **circuit, flt_error *err);

/* Whether a pad is a clock, a scan-enable or a held input, so that the patterns must keep the chip off it. */
bool flt_pad_is_always_driven(const flt_netlist *nl, const flt_pad *pad);

/* Counts and lists the readers of each node, from the gates' inputs. False when memory runs out. */
bool flt_circuit_link_fanout(flt_circuit *c);

static inline flt_node flt_lit_node(flt_lit lit) { return lit >> 1; }
static inline bool flt_lit_inverted(flt_lit lit) { return lit & 1; }

static inline flt_node flt_source(uint32_t stimulus) { return FLT_FIRST_SOURCE + stimulus; }
static inline flt_node flt_sink(const flt_circuit *c, uint32_t response) { return c->first_sink + response; }

/* Those of a flip-flop, or of any other state of a sequential netlist. */
static inline flt_node flt_state_source(const flt_circuit *c, uint32_t state) {
    return flt_source(c->netlist->n_inputs + state);
}
static inline flt_node flt_state_sink(const flt_circuit *c, uint32_t state) {
    return flt_sink(c, c->netlist->n_outputs + state);
}

/* Whether a node is the root of a fan-out-free region. */
static inline bool flt_is_stem(const flt_circuit *c, flt_node node) {
    const flt_gate *gate = &c->gates[node];
    return gate->n_fanout != 1 || c->fanout[gate->fanout_at] >= c->first_sink;
}

static inline uint32_t flt_line_count(const flt_circuit *c) { return 3 * c->n_nodes; }
static inline flt_line flt_output_line(flt_node node) { return 3 * node; }
/* The node that a force on the line acts on. */
static inline flt_node flt_line_node(flt_line line) { return line / 3; }

/* The line that reaches an input of a node. */
static inline flt_line flt_input_line(const flt_circuit *c, flt_node node, unsigned input) {
    flt_node driver = flt_lit_node(c->gates[node].in[input]);
    return c->gates[driver].n_fanout == 1 ? flt_output_line(driver) : 3 * node + 1 + input;
}

/* The node whose value the line carries. */
static inline flt_node flt_line_driver(const flt_circuit *c, flt_line line) {
    return line % 3 ? flt_lit_node(c->gates[line / 3].in[line % 3 - 1]) : line / 3;
}

static inline flt_line flt_site_line(const flt_circuit *c, flt_site site) { return c->place[site] >> 1; }

/* The node whose value the site carries, or the inverse of it. */
static inline flt_node flt_site_driver(const flt_circuit *c, flt_site site) {
    return flt_line_driver(c, flt_site_line(c, site));
}

static inline bool flt_site_inverted(const flt_circuit *c, flt_site site) { return c->place[site] & 1; }

/* A tapped site's tap in a frame. Any other site stands for itself. */
static inline flt_site flt_site_in_frame(const flt_circuit *c, flt_site site, uint32_t frame) {
    for (uint32_t i = 0; i < c->tapped.n; i++)
        if (c->tapped.at[i] == site) return flt_tap_site(c->netlist, i, frame);
    return site;
}

/* The site to hold at the fault's value: its own, or the control by which it acts in several time frames. */
static inline flt_site flt_acting_site(const flt_circuit *c, flt_fault fault) {
    flt_site control = flt_site_limit(c->netlist) + fault;
    return control < c->n_places && c->place[control] != FLT_NONE ? control : flt_fault_site(fault);
}

static inline flt_line flt_fault_line(const flt_circuit *c, flt_fault fault) {
    return flt_site_line(c, flt_acting_site(c, fault));
}

/* A fault as the circuit sees it: twice its line, plus the value at which the line is stuck. */
static inline uint32_t flt_fault_target(const flt_circuit *c, flt_fault fault) {
    return c->place[flt_acting_site(c, fault)] ^ flt_fault_value(fault);
}

/* The literal that must be true to launch a target's transition. The circuit must have a launch. */
static inline flt_lit flt_launching_lit(const flt_circuit *c, uint32_t target) {
    return c->launch[flt_line_driver(c, target >> 1)] ^ !(target & 1);
}

#endif
