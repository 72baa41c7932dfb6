/* What a pattern does between its load and its unload: one or more capture cycles under the same inputs. Each pulses
 * some of the clocks, and the last measures the outputs before its pulse.
 *
 * A cycle is two time frames: frame 2c before the leading edge of the pulse, and frame 2c + 1 before its trailing
 * edge. The netlist's graph is the logic of one frame, in which a clock has the level that it takes in the pulse. Links
 * say what each flip-flop and latch holds in the frames after the first. Most designs have none, because all that they
 * capture is there in frame 0.
 *
 * Where patterns choose their clocks, the last input columns hold the level of each clock in the middle of each cycle:
 * a run of n_clocks columns for each cycle. Those of the last cycle are the nets of the clock ports.
 *
 * A test for transition faults has a launch frame before its last cycle: the start of the cycle before, or the state
 * before the last shift. Its faults act in the last cycle alone. If the inputs may change between the two frames,
 * launch columns come before the pulse columns, as faultline/netlist.h says.
 *
 * A sequential netlist has no load and no unload, and its cycles follow each other. Its graph is one step of time, and
 * a cycle is some steps before, in and after the pulse; the outputs are measured in the last one before it. Its links
 * are further states, beside the flip-flops. */
#ifndef FLT_NETLIST_PROCEDURE_H
#define FLT_NETLIST_PROCEDURE_H

#include <faultline/netlist.h>

typedef enum {
    FLT_LINK_LEADING,      /* a flip-flop that takes its data as the pulse starts */
    FLT_LINK_TRAILING,     /* as it ends */
    FLT_LINK_OPEN_LATCH,   /* a latch that is open while the clocks rest */
    FLT_LINK_CLOSED_LATCH, /* one that is closed then */
    FLT_LINK_SAMPLE,       /* a net that keeps, through each pulse, the value that it had as the pulse began */
    FLT_LINK_STEP          /* one that has the value of its data in the step before */
} flt_link_kind;

/* Its nets are wires while it is in a draft. */
typedef struct {
    flt_link_kind kind;
    uint32_t state;
    uint32_t data;      /* what a flip-flop holds after its edge, or a latch's input; FLT_NONE for X */
    uint32_t gate;      /* of a latch, which is open at 1 */
    uint32_t flip_flop; /* FLT_NONE for the other kinds */
} flt_link;

typedef struct {
    uint32_t port; /* in the test access */
    bool rests_high;
    bool shows_end; /* without scan: an output can change as its pulse ends */
} flt_pulsed_clock;

/* Without scan, what makes it matter whether a port changes before or after the end of a clock's pulse. */
enum {
    FLT_END_TAKES_PORT = 1, /* the end stores a value that the port can change */
    FLT_PORT_TAKES_END = 2  /* the port clocks storage whose data, clock or reset the end can change */
};

enum { FLT_BEFORE_PULSE, FLT_IN_PULSE, FLT_AFTER_PULSE, FLT_N_PHASES };

typedef struct {
    uint32_t n_cycles;
    uint32_t n_steps[FLT_N_PHASES]; /* all 0 if a cycle is one step, in which each flip-flop takes its data */
    flt_launch launch;
    uint32_t n_launch_inputs; /* 0, or the number of the data inputs */
    bool has_launch_pulse;    /* a column after those */

    uint32_t n_clocks; /* 0 if every pattern pulses every clock, once */
    flt_pulsed_clock *clocks;
    bool *crosses; /* [n_clocks][n_clocks] symmetric: data passes between the two, and they are not synchronous */
    /* Sets of clocks that are safe to pulse together. Each clock is in at least one. */
    uint32_t n_groups;
    bool *in_group;     /* [n_groups][n_clocks] */
    uint8_t *end_races; /* [n_clocks][n_ports] those two flags; NULL unless a cycle has steps */

    uint32_t n_links;
    flt_link *links;
} flt_procedure;

static inline uint32_t flt_pulse_count(const flt_procedure *p) { return p->n_cycles * p->n_clocks; }

static inline uint32_t flt_step_count(const flt_procedure *p) {
    return p->n_steps[FLT_IN_PULSE]
               ? p->n_steps[FLT_BEFORE_PULSE] + p->n_steps[FLT_IN_PULSE] + p->n_steps[FLT_AFTER_PULSE]
               : 1;
}

static inline uint32_t flt_measured_step(const flt_procedure *p) {
    return p->n_steps[FLT_IN_PULSE] ? p->n_steps[FLT_BEFORE_PULSE] - 1 : 0;
}

static inline uint32_t flt_launch_column_count(const flt_procedure *p) {
    return p->n_launch_inputs + p->has_launch_pulse;
}

static inline bool flt_has_frames(const flt_procedure *p) { return p->n_links || p->launch; }

static inline bool flt_clocks_cross(const flt_procedure *p, uint32_t a, uint32_t b) {
    return p->crosses[a * p->n_clocks + b];
}

#endif
