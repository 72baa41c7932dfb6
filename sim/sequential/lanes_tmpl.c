/* The cycles of a window, for one instruction set. See lanes.h. */
#include "sim/logic/stepper.h"
#include "sim/logic/vector_tmpl.h"
#include "sim/sequential/lanes.h"

/* A step of time. */
typedef struct {
    flt_snapshot good;
    uint32_t cycle;
    bool measures;
} moment;

/* A vector of a row. */
typedef struct {
    vec ones, zeros;
} rails;

FLT_INLINE rails read_plane(const uint64_t *rows, size_t plane, size_t w) {
    return (rails){load(rows + plane + w), load(rows + (plane ^ FLT_LINE_WORDS) + w)};
}

FLT_INLINE rails read_row(const uint64_t *rows, size_t row, size_t w) {
    const uint64_t *ones = rows + row * FLT_ROW_WORDS + w;
    return (rails){load(ones), load(ones + FLT_LINE_WORDS)};
}

FLT_INLINE rails apply_force(rails value, rails force) {
    return (rails){(value.ones & ~force.zeros) | force.ones, (value.zeros & ~force.ones) | force.zeros};
}

/* `forced` may be NULL. */
FLT_INLINE void operate(uint64_t *rows, flt_sweep_operation op, const flt_forced_node *forced, size_t n_words) {
    uint64_t *out = rows + op.out;
    FOR_EACH_VECTOR(w, ((flt_shape){n_words, true})) {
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
FLT_INLINE bool differs(const uint64_t *rows, const uint64_t *live, uint32_t row, flt_value good) {
    vec lanes = {0};
    FOR_EACH_VECTOR(w, FLT_LANE_SHAPE) {
        rails a = read_row(rows, row, w), b = read_row(rows, good, w);
        lanes |= ((a.ones ^ b.ones) | (a.zeros ^ b.zeros)) & load(live + w);
    }
    return any(lanes);
}

static bool any_live(const flt_lanes *l) { return differs(l->rows, l->live, FLT_ZERO, FLT_ONE); }

FLT_INLINE void observe(flt_lanes *l, moment now, uint32_t output, uint32_t row) {
    flt_value good = flt_good_value(now.good, flt_sink(l->circuit, output));
    if (!now.measures || !(l->window->strobes[output] >> now.cycle & 1) || !differs(l->rows, l->live, row, good))
        return;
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
    flt_node first_state = flt_state_source(l->circuit, 0);
    for (uint32_t lane = l->first_upset[now.cycle]; lane != FLT_NONE; lane = l->next_upset[lane]) {
        uint32_t flip_flop = l->machines[lane].subject;
        flt_lanes_set(l, now.good, flip_flop, lane,
                      flt_value_invert(flt_good_value(now.good, first_state + flip_flop)));
    }
}

/* Waves. */

/* What a wave reads at each node. It is a copy, since the compiler must take any store to a row for a store to the
 * lanes. */
typedef struct {
    const flt_gate *gates;
    const flt_node *fanout;
    flt_snapshot good;
    const uint64_t *live;
    uint64_t *rows;
    uint32_t *row_of;
    flt_node *changed;
    uint32_t n_changed, next_row;
    flt_agenda agenda;
} wave;

FLT_INLINE void wake_readers(const wave *w, flt_node node) {
    const flt_node *readers = w->fanout + w->gates[node].fanout_at;
    for (uint32_t i = 0, n = w->gates[node].n_fanout; i < n; i++) flt_agenda_add(&w->agenda, readers[i]);
}

/* This and the next use masks for choices that no processor could predict. */
FLT_INLINE uint32_t plane_of(const wave *w, flt_lit lit) {
    uint32_t own = w->row_of[flt_lit_node(lit)], constant = flt_good_value(w->good, flt_lit_node(lit));
    return flt_plane_of(own | (constant & -(uint32_t)!own), flt_lit_inverted(lit));
}

FLT_INLINE void visit(wave *w, flt_node node, flt_gate gate, const flt_forced_node *forced) {
    uint32_t row = w->next_row++;
    operate(w->rows,
            (flt_sweep_operation){
                {plane_of(w, gate.in[0]), plane_of(w, gate.in[1])}, flt_plane_of(row, false), gate.is_xor},
            forced, FLT_LINE_WORDS);
    bool has_changed = differs(w->rows, w->live, row, flt_good_value(w->good, node));
    w->row_of[node] = row & -(uint32_t)has_changed;
    w->changed[w->n_changed] = node;
    w->n_changed += has_changed;
}

/* Leaves the nodes that have changed in l->changed. False if it gives up. */
static bool propagate(flt_lanes *l, flt_snapshot good) {
    const flt_circuit *c = l->circuit;
    uint32_t first_row = flt_first_work_row(c), end_row = first_row + l->max_wave;
    wave w = {c->gates, c->fanout, good, l->live, l->rows, l->row_of, l->changed, 0, first_row, l->agenda};
    for (uint32_t i = 0; i < l->n_differing; i++) wake_readers(&w, flt_state_source(c, l->differing[i]));
    uint32_t depth = 0;
    for (; depth < w.agenda.n_levels; depth++) {
        flt_agenda_level level = w.agenda.levels[depth];
        if (w.next_row + (level.end - level.first) > end_row) break;
        uint32_t n_earlier = w.n_changed;
        for (uint32_t i = level.first; i < level.end_of_forced; i++) {
            const flt_forced_node *forced = &l->forced[w.agenda.entries[i]];
            flt_node node = forced->node;
            visit(&w, node, depth ? w.gates[node] : (flt_gate){.in = {2 * node, FLT_LIT_ONE}}, forced);
        }
        for (uint32_t i = level.end_of_forced; i < level.end; i++) {
            flt_node node = w.agenda.entries[i];
            w.agenda.is_due[node] = false;
            visit(&w, node, w.gates[node], NULL);
        }
        w.agenda.levels[depth].end = level.end_of_forced;
        for (uint32_t i = n_earlier; i < w.n_changed; i++) wake_readers(&w, w.changed[i]);
    }
    l->n_changed = w.n_changed;
    l->n_gate_evals += w.next_row - first_row;
    return depth == w.agenda.n_levels;
}

/* Runs a step, unless its wave is too large. Then the states are as they were. */
static bool try_wave(flt_lanes *l, moment now) {
    const flt_circuit *c = l->circuit;
    const flt_netlist *nl = c->netlist;
    if (l->n_differing > l->max_wave) return false;
    bool is_whole = propagate(l, now.good);
    if (is_whole) flt_lanes_unlist_all(l);
    uint32_t n_inner = 0;
    for (; n_inner < l->n_changed && l->changed[n_inner] < c->first_sink; n_inner++) l->row_of[l->changed[n_inner]] = 0;
    if (!is_whole) {
        flt_agenda_clear(&l->agenda);
        for (uint32_t i = 0; i < l->n_differing; i++)
            l->row_of[flt_state_source(c, l->differing[i])] = flt_state_row(c, l->differing[i]);
    }
    for (uint32_t i = n_inner; i < l->n_changed; i++) {
        uint32_t column = l->changed[i] - c->first_sink, row = l->row_of[l->changed[i]];
        l->row_of[l->changed[i]] = 0;
        if (column < nl->n_outputs)
            observe(l, now, column, row);
        else
            flt_lanes_list(l, column - nl->n_outputs, row);
    }
    return is_whole;
}

/* Sweeps. */

FLT_INLINE void operate_all(const flt_lanes *l, size_t n_words) {
    const flt_sweep_operation *first = l->sweep->operations, *last = first + l->sweep->n_operations, *op = first;
    uint64_t *rows = l->rows;
    for (const flt_forced_node *forced = l->forced;; forced++) {
        for (const flt_sweep_operation *end = first + forced->position; op < end; op++)
            operate(rows, *op, NULL, n_words);
        if (op == last) break;
        operate(rows, *op++, forced, n_words);
    }
}

void FLT_VARIANT(flt_operate_on_half)(const flt_lanes *l);

#if FLT_VECTOR_WORDS == 8 /* Its vectors are too wide. */
void flt_operate_on_half_avx2(const flt_lanes *l);
void FLT_VARIANT(flt_operate_on_half)(const flt_lanes *l) { flt_operate_on_half_avx2(l); }
#else
void FLT_VARIANT(flt_operate_on_half)(const flt_lanes *l) { operate_all(l, FLT_HALF_WORDS); }
#endif

/* Every flip-flop must be listed. */
static void sweep(flt_lanes *l, moment now) {
    const flt_netlist *nl = l->circuit->netlist;
    for (uint32_t i = 0; i < nl->n_inputs; i++)
        memcpy(flt_lanes_row(l, flt_input_row(i)), flt_lanes_row(l, flt_good_value(now.good, flt_source(i))),
               FLT_ROW_WORDS * sizeof *l->rows);
    if (l->n_words <= FLT_HALF_WORDS)
        FLT_VARIANT(flt_operate_on_half)(l);
    else
        operate_all(l, FLT_LINE_WORDS);
    l->n_gate_evals += l->sweep->n_operations;
    for (uint32_t i = 0; i < nl->n_outputs; i++) observe(l, now, i, flt_output_row(l->circuit, i));
}

static bool state_differs(const flt_lanes *l, moment now, uint32_t state) {
    const flt_circuit *c = l->circuit;
    return differs(l->rows, l->live, flt_state_row(c, state), flt_good_value(now.good, flt_state_sink(c, state)));
}

/* After a sweep, leaves only the states listed that differ, if they are fewer than `limit`. */
static bool try_to_unlist(flt_lanes *l, moment now, uint32_t limit) {
    uint32_t n = 0, *row_of_state = l->row_of + flt_state_source(l->circuit, 0);
    for (uint32_t i = 0; i < l->n_differing && n < limit; i++) n += state_differs(l, now, i);
    if (n == limit) return false;
    l->n_differing = 0;
    for (uint32_t i = 0; i < l->circuit->n_states; i++) {
        if (state_differs(l, now, i))
            l->differing[l->n_differing++] = i;
        else
            row_of_state[i] = 0;
    }
    return true;
}

typedef struct {
    uint32_t n_sweeps; /* in a row */
    uint32_t too_many; /* the states that differed when the last wave gave up */
} pace;

/* Waves are tried again once half of those states agree, as after a reset. That is checked ever more seldom. */
static void run_step(flt_lanes *l, moment now, pace *p) {
    if (!p->n_sweeps) {
        if (try_wave(l, now)) return;
        p->too_many = FLT_MIN(l->n_differing, l->max_wave);
        for (uint32_t i = 0; i < l->circuit->n_states; i++)
            flt_lanes_list(l, i, flt_good_value(now.good, flt_state_source(l->circuit, i)));
    }
    sweep(l, now);
    p->n_sweeps++;
    if (flt_popcount(p->n_sweeps) == 1 && try_to_unlist(l, now, p->too_many / 2)) p->n_sweeps = 0;
}

void FLT_VARIANT(flt_run_window)(flt_lanes *lanes) {
    const flt_procedure *p = &lanes->circuit->netlist->test_access.procedure;
    const flt_window *window = lanes->window;
    pace so_far = {0, 0};
    for (uint32_t cycle = 0; cycle < window->n_cycles && any_live(lanes); cycle++)
        for (uint32_t step = 0; step < flt_step_count(p); step++) {
            moment now = {flt_snapshot_at(window->good, window->first_cycle + cycle, step), cycle,
                          step == flt_measured_step(p)};
            if (!step) upset(lanes, now);
            run_step(lanes, now, &so_far);
        }
}
