/* The good circuit over a stretch of the sequence, which is cut into 64 segments of equal length. A lane is a segment.
 *
 * Each segment starts in the state that the one before it leaves, which is not known yet. So all start from a guess,
 * and run again from what their predecessors left, until no start changes. A circuit that forgets its past, as resets
 * and pipelines make it do, needs a few rounds. One that never does needs a round for each segment, and that is just
 * the work of taking one cycle after another. */
#ifndef FLT_SIM_SEQUENTIAL_STRETCH_H
#define FLT_SIM_SEQUENTIAL_STRETCH_H

#include "sim/logic/circuit.h"
#include "sim/logic/row.h"

/* Longer segments would save rounds, but cost memory, and let fewer faults sleep. */
enum { FLT_MAX_SEGMENT = 16 };

typedef struct {
    const flt_circuit *circuit;
    const flt_patterns *patterns;
    uint32_t length;  /* of a segment, in cycles; a power of two */
    uint32_t n_steps; /* in a segment */
    uint32_t first_cycle, n_cycles;
    flt_rails *values; /* [n_steps][n_nodes] */
    uint8_t *state;    /* [n_states] after the stretch */
    flt_rails *kept;   /* [stretches][n_states] the starts of their segments */
    size_t n_kept, max_kept;
} flt_stretch;

/* Starts with an empty stretch ahead of cycle 0. False when memory runs out. Release it even then. */
bool flt_stretch_init(flt_stretch *s, const flt_circuit *circuit, const flt_patterns *patterns);
void flt_stretch_release(flt_stretch *s);

/* Makes a stretch take one round when it is simulated again, as far as a limit on memory allows. False when memory runs
 * out. */
bool flt_stretch_keep_starts(flt_stretch *s);

/* Simulates the next stretch. False at the end of the sequence. */
bool flt_stretch_next(flt_stretch *s);
/* Simulates a stretch again, given the state at its start. */
void flt_stretch_repeat(flt_stretch *s, uint32_t first_cycle, const uint8_t *state);

/* Takes a bit for each cycle of the stretch, in `length` words. Gives a word of lanes for each cycle of a segment. */
void flt_stretch_deal(const flt_stretch *s, const uint64_t *words, uint64_t *dealt);

static inline uint32_t flt_stretch_end(const flt_stretch *s) { return s->first_cycle + s->n_cycles; }
static inline uint32_t flt_steps_a_cycle(const flt_stretch *s) {
    return flt_step_count(&s->circuit->netlist->test_access.procedure);
}

static inline flt_rails *flt_stretch_step(const flt_stretch *s, uint32_t step) {
    return s->values + (size_t)step * s->circuit->n_nodes;
}

/* The lane of a cycle of the sequence. */
static inline uint32_t flt_stretch_lane(const flt_stretch *s, uint32_t cycle) {
    return (cycle - s->first_cycle) / s->length;
}

/* The lanes in which a step lies within the sequence. */
static inline uint64_t flt_stretch_lanes(const flt_stretch *s, uint32_t step) {
    return flt_prefix_word((s->n_cycles + s->length - 1 - step / flt_steps_a_cycle(s)) / s->length, 0);
}

/* A literal is the index of its plane "is 1", so an inversion costs nothing. */
static inline flt_rails flt_rails_of_lit(const flt_rails *values, flt_lit lit) {
    const uint64_t *planes = (const uint64_t *)values;
    return (flt_rails){planes[lit], planes[lit ^ 1]};
}

/* The good circuit in one step of one cycle. */
typedef struct {
    const flt_rails *values;
    uint32_t lane;
} flt_snapshot;

static inline flt_snapshot flt_snapshot_at(const flt_stretch *s, uint32_t cycle, uint32_t step) {
    return (flt_snapshot){flt_stretch_step(s, cycle % s->length * flt_steps_a_cycle(s) + step),
                          flt_stretch_lane(s, cycle)};
}

static inline flt_value flt_good_value(flt_snapshot good, flt_node node) {
    flt_rails value = good.values[node];
    return (flt_value)(FLT_X - (value.ones >> good.lane & 1) - 2 * (value.zeros >> good.lane & 1));
}

/* The last step of a cycle, whose sinks hold the state after it. */
static inline flt_snapshot flt_snapshot_after(const flt_stretch *s, uint32_t cycle) {
    return flt_snapshot_at(s, cycle, flt_steps_a_cycle(s) - 1);
}

/* The states as a step starts, and as it ends. */
static inline flt_rails *flt_states_before(const flt_stretch *s, uint32_t step) {
    return flt_stretch_step(s, step) + flt_state_source(s->circuit, 0);
}
static inline const flt_rails *flt_states_after(const flt_stretch *s, uint32_t step) {
    return flt_stretch_step(s, step) + flt_state_sink(s->circuit, 0);
}

#endif
