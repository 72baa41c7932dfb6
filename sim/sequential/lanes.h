/* Runs up to 512 machines side by side through a window of cycles. A machine is the circuit with one fault or upset.
 *
 * Between windows a machine is only the list of flip-flops, linked states included, in which it differs from the good
 * circuit, so any machines can share the lanes next time. A step of time is tried as a wave, which evaluates only what
 * differs in some lane. Once a wave grows too large for that to pay, steps are swept (sweep.h) until few states differ
 * again. */
#ifndef FLT_SIM_SEQUENTIAL_LANES_H
#define FLT_SIM_SEQUENTIAL_LANES_H

#include "sim/logic/kernel.h"
#include "sim/sequential/agenda.h"
#include "sim/sequential/stretch.h"
#include "sim/sequential/sweep.h"

enum { FLT_N_LANES = FLT_LINE_PATTERNS, FLT_MAX_WINDOW = 64 };

/* Machines that fit half of a plane are swept in little more than half the time. */
enum { FLT_HALF_WORDS = FLT_LINE_WORDS / 2, FLT_HALF_LANES = FLT_N_LANES / 2 };

#define FLT_LANE_SHAPE ((flt_shape){FLT_LINE_WORDS, true})

typedef struct {
    uint32_t flip_flop : 30;
    uint32_t value : 2;
} flt_difference;

typedef struct {
    const flt_difference *differences;
    uint32_t n_differences;
    uint32_t subject;   /* the class of its fault, or the flip-flop of its upset */
    uint32_t target;    /* its fault, as flt_fault_target gives it; or FLT_NONE */
    uint32_t upset_at;  /* a cycle, or FLT_NONE */
    uint32_t failed_at; /* the first cycle with 0 against 1 at an output, or FLT_NONE */
    /* Until then, some output was X where the good one was known; or known where the good one was X. */
    bool lost_output, gained_output;
} flt_machine;

/* Some consecutive cycles within a stretch. */
typedef struct {
    const flt_stretch *good;
    uint32_t first_cycle, n_cycles;
    uint64_t *strobes; /* [n_outputs] a bit for each of the cycles in which the output is compared */
} flt_window;

static inline uint32_t flt_window_end(const flt_window *window) { return window->first_cycle + window->n_cycles; }

/* A node with faults on its lines. Each line has a row, with the stuck values in their lanes and X in the others.
 * Those of the inputs apply behind the inversion of the edge. */
typedef struct {
    flt_node node;
    uint32_t position; /* in the sweep */
    uint32_t row[3];
} flt_forced_node;

/* One thread's workspace. */
struct flt_lanes {
    const flt_circuit *circuit;
    const flt_sweep *sweep;
    const flt_window *window;
    uint64_t *rows; /* as the sweep numbers them, and then those of the forces */
    uint32_t first_force_row;
    uint64_t n_gate_evals;

    flt_machine *machines;
    size_t n_words;                          /* of each plane, that have machines */
    uint64_t *live, *lost, *gained;          /* planes, which lie behind the rows */
    flt_forced_node forced[FLT_N_LANES + 1]; /* in the order of the sweep, and ended by the position after it */
    /* For each cycle of the window, the list of the lanes that are upset in it. FLT_NONE ends a list. */
    uint32_t first_upset[FLT_MAX_WINDOW], next_upset[FLT_N_LANES];

    /* The flip-flops that may differ in some lane. Outside a sweep, the rows of the others mean nothing. */
    uint32_t *differing, n_differing;
    uint32_t *row_of;  /* [n_nodes] 0 while a node has its good value; between waves only those flip-flops have a row */
    flt_node *changed; /* [max_wave] by the wave at hand */
    uint32_t n_changed;
    uint32_t max_wave; /* in nodes */
    flt_agenda agenda;
};

/* False when memory runs out. Release it even then. */
bool flt_lanes_init(flt_lanes *l, const flt_circuit *c, const flt_sweep *sweep, const flt_window *window);
void flt_lanes_release(flt_lanes *l);

/* Runs machines, whose faults are in the order of the sweep, to the end of the window. Their new differences lie in the
 * result, which the caller frees. NULL when memory runs out. */
flt_difference *flt_lanes_run(flt_lanes *l, flt_machine *machines, uint32_t n_machines);

static inline uint64_t *flt_lanes_row(const flt_lanes *l, size_t row) {
    return l->rows + row * flt_stride(FLT_LANE_SHAPE);
}

/* Lists a flip-flop as differing, with a copy of this row, unless it is listed. */
static inline void flt_lanes_list(flt_lanes *l, uint32_t flip_flop, uint32_t row) {
    uint32_t *own = &l->row_of[flt_state_source(l->circuit, flip_flop)];
    if (*own) return;
    *own = flt_state_row(l->circuit, flip_flop);
    memcpy(flt_lanes_row(l, *own), flt_lanes_row(l, row), flt_stride(FLT_LANE_SHAPE) * sizeof *l->rows);
    l->differing[l->n_differing++] = flip_flop;
}

static inline void flt_lanes_unlist_all(flt_lanes *l) {
    uint32_t *row_of_state = l->row_of + flt_state_source(l->circuit, 0);
    while (l->n_differing) row_of_state[l->differing[--l->n_differing]] = 0;
}

/* Gives a flip-flop a value in one lane, as a cycle with these good values starts. */
static inline void flt_lanes_set(flt_lanes *l, flt_snapshot good, uint32_t flip_flop, uint32_t lane, flt_value value) {
    flt_lanes_list(l, flip_flop, flt_good_value(good, flt_state_source(l->circuit, flip_flop)));
    uint64_t *row = flt_lanes_row(l, flt_state_row(l->circuit, flip_flop));
    flt_rails old = flt_row_get(row, lane / 64, FLT_LANE_SHAPE);
    flt_row_put(row, lane / 64, flt_rails_select(UINT64_C(1) << lane % 64, flt_rails_of(value), old), FLT_LANE_SHAPE);
}

#endif
