/* The cycles of a window, for one instruction set. See lanes.h. */
#include "sim/logic/stepper.h"
#include "sim/logic/vector_tmpl.h"
#include "sim/sequential/lanes.h"

/* A step of time. */
typedef struct {
    const uint8_t *good;
    uint32_t cycle;
    bool measures;
} moment;

/* A vector of a row. */
typedef struct {
    vec ones, zeros;
} rails;

FLT_INLINE rails read_plane(const uint64_t *rows, size_t plane, size_t w) {
    return (rails){load(rows + plane * FLT_LINE_WORDS + w), load(rows + (plane ^ 1) * FLT_LINE_WORDS + w)};
}

FLT_INLINE rails read_row(const uint64_t *rows, size_t row, size_t w) { return read_plane(rows, 2 * row, w); }

FLT_INLINE rails apply_force(rails value, rails force) {
    return (rails){(value.ones & ~force.zeros) | force.ones, (value.zeros & ~force.ones) | force.zeros};
}

/* `forced` may be NULL. */
FLT_INLINE void operate(uint64_t *rows, flt_operation op, const flt_forced_node *forced) {
    uint64_t *out = rows + op.out * flt_stride(FLT_LANE_SHAPE);
    FOR_EACH_VECTOR(w, FLT_LANE_SHAPE) {
        rails a = read_plane(rows, op.in[0], w), b = read_plane(rows, op.in[1], w);
        if (forced) {
            a = apply_force(a, read_row(rows, forced->row[1], w));
            b = apply_force(b, read_row(rows, forced->row[2], w));
        }
        rails value = {a.ones & b.ones, a.zeros | b.zeros};
        if (__builtin_expect(op.is_xor, false))
            value = (rails){(a.ones & b.zeros) | (a.zeros & b.ones), (a.ones & b.ones) | (a.zeros & b.zeros)};
        if (forced) value = apply_force(value, read_row(rows, forced->row[0], w));
        store(out + w, value.ones);
        store(out + FLT_LINE_WORDS + w, value.zeros);
    }
}

/* Whether a row differs from a constant in some live lane. */
FLT_INLINE bool differs(const flt_lanes *l, uint32_t row, flt_value good) {
    vec lanes = {0};
    FOR_EACH_VECTOR(w, FLT_LANE_SHAPE) {
        rails a = read_row(l->rows, row, w), b = read_row(l->rows, good, w);
        vec live;
        memcpy(&live, l->live + w, sizeof live); /* It need not be aligned. */
        lanes |= ((a.ones ^ b.ones) | (a.zeros ^ b.zeros)) & live;
    }
    return any(lanes);
}

static bool any_live(const flt_lanes *l) { return differs(l, FLT_ZERO, FLT_ONE); }

static void observe(flt_lanes *l, moment now, uint32_t output, uint32_t row) {
    flt_value good = now.good[flt_sink(l->circuit, output)];
    if (!now.measures || !(l->window->strobes[output] >> now.cycle & 1) || !differs(l, row, good)) return;
    for (size_t w = 0; w < FLT_LINE_WORDS; w++) {
        flt_rails seen = flt_row_get(flt_lanes_row(l, row), w, FLT_LANE_SHAPE);
        if (good == FLT_X) {
            l->gained[w] |= l->live[w] & (seen.ones | seen.zeros);
            continue;
        }
        l->lost[w] |= l->live[w] & ~(seen.ones | seen.zeros);
        uint64_t failing = l->live[w] & (good == FLT_ONE ? seen.zeros : seen.ones);
        l->live[w] &= ~failing;
        for (; failing; failing &= failing - 1)
            l->machines[64 * w + flt_lowest_bit(failing)].failed_at = l->window->first_cycle + now.cycle;
    }
}

/* Until its upset, a machine is the good one. */
static void upset(flt_lanes *l, moment now) {
    const uint8_t *state = now.good + flt_source(l->circuit->netlist->n_inputs);
    for (uint32_t lane = l->first_upset[now.cycle]; lane != FLT_NONE; lane = l->next_upset[lane]) {
        uint32_t flip_flop = l->machines[lane].subject;
        flt_lanes_set(l, now.good, flip_flop, lane, flt_value_invert(state[flip_flop]));
    }
}

/* Waves. */

FLT_INLINE void wake_readers(flt_lanes *l, flt_node node) {
    const flt_gate *gate = &l->circuit->gates[node];
    const flt_node *readers = l->circuit->fanout + gate->fanout_at;
    for (uint32_t i = 0, n = gate->n_fanout; i < n; i++) flt_queue_push(&l->queue, readers[i]);
}

FLT_INLINE uint32_t plane_of(const flt_lanes *l, const uint8_t *good, flt_lit lit) {
    uint32_t own = l->row_of[flt_lit_node(lit)], constant = good[flt_lit_node(lit)];
    return 2 * (own ? own : constant) + flt_lit_inverted(lit);
}

/* Evaluates nodes until the queue is empty, or the wave too large. Returns how many have changed. */
static uint32_t propagate(flt_lanes *l, const uint8_t *good) {
    const flt_circuit *c = l->circuit;
    const flt_forced_node *forced = l->forced;
    uint32_t n_changed = 0, n_evals = 0, first_row = flt_first_work_row(c);
    for (flt_node node = 0; l->queue.count && n_evals < l->max_wave; n_evals++) {
        node = flt_queue_pop(&l->queue, node);
        flt_gate gate = node < c->first_gate ? (flt_gate){.in = {2 * node, FLT_LIT_ONE}} : c->gates[node];
        flt_operation op = {
            {plane_of(l, good, gate.in[0]), plane_of(l, good, gate.in[1])}, first_row + n_changed, gate.is_xor};
        if (node == forced->node)
            operate(l->rows, op, forced++);
        else
            operate(l->rows, op, NULL);
        /* A fault can hide the difference that its flip-flop holds. */
        if (!differs(l, op.out, good[node]) && !l->row_of[node]) continue;
        l->row_of[node] = op.out;
        l->changed[n_changed++] = node;
        wake_readers(l, node);
    }
    l->n_gate_evals += n_evals;
    return n_changed;
}

/* Runs a step, unless its wave is too large. Then the rows of the flip-flops are as they were. */
static bool try_wave(flt_lanes *l, moment now) {
    const flt_circuit *c = l->circuit;
    const flt_netlist *nl = c->netlist;
    if (l->n_differing > l->max_wave) return false;
    for (uint32_t i = 0; i < l->n_differing; i++) wake_readers(l, flt_source(nl->n_inputs + l->differing[i]));
    for (const flt_forced_node *f = l->forced; f->node < c->n_nodes; f++) flt_queue_push(&l->queue, f->node);
    uint32_t n_changed = propagate(l, now.good);
    for (uint32_t i = 0; i < n_changed; i++) l->row_of[l->changed[i]] = 0;

    if (l->queue.count) {
        for (flt_node node = 0; l->queue.count;) node = flt_queue_pop(&l->queue, node);
        for (uint32_t i = 0; i < l->n_differing; i++)
            l->row_of[flt_source(nl->n_inputs + l->differing[i])] = flt_state_row(l->circuit, l->differing[i]);
        return false;
    }
    flt_lanes_unlist_all(l);
    for (uint32_t i = n_changed; i-- > 0 && l->changed[i] >= c->first_sink;) {
        uint32_t column = l->changed[i] - c->first_sink, row = flt_first_work_row(l->circuit) + i;
        if (column < nl->n_outputs)
            observe(l, now, column, row);
        else
            flt_lanes_list(l, column - nl->n_outputs, row);
    }
    return true;
}

/* Sweeps. */

/* Every flip-flop must be listed. */
static void sweep(flt_lanes *l, moment now) {
    const flt_netlist *nl = l->circuit->netlist;
    const flt_operation *operations = l->sweep->operations;
    uint64_t *rows = l->rows;
    for (uint32_t i = 0; i < nl->n_inputs; i++)
        operate(rows, (flt_operation){{2U * now.good[flt_source(i)], 2 * FLT_ONE}, flt_input_row(i), false}, NULL);
    flt_node node = FLT_FIRST_SOURCE;
    for (const flt_forced_node *forced = l->forced;; forced++) {
        for (flt_node end = forced->node; node < end; node++) operate(rows, operations[node], NULL);
        if (node == l->circuit->n_nodes) break;
        operate(rows, operations[node++], forced);
    }
    l->n_gate_evals += node;
    for (uint32_t i = 0; i < nl->n_outputs; i++) observe(l, now, i, flt_output_row(l->circuit, i));
}

void FLT_VARIANT(flt_run_window)(flt_lanes *lanes) {
    const flt_netlist *nl = lanes->circuit->netlist;
    bool sweeps = false;
    const flt_procedure *p = &nl->test_access.procedure;
    uint32_t n_steps = flt_step_count(p);
    for (uint32_t step = 0; step < lanes->window->n_cycles * n_steps && any_live(lanes); step++) {
        moment now = {flt_lanes_good(lanes, step), step / n_steps, step % n_steps == flt_measured_step(p)};
        if (step % n_steps == 0) upset(lanes, now);
        if (!sweeps && try_wave(lanes, now)) continue;
        for (uint32_t i = 0; !sweeps && i < lanes->circuit->n_states; i++)
            flt_lanes_list(lanes, i, now.good[flt_source(nl->n_inputs + i)]);
        sweeps = true;
        sweep(lanes, now);
    }
}
