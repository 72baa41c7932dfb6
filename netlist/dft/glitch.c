/* Finds the storage whose gated clock can glitch, because the clock gate's enable changes while the clocks are on.
 *
 * Such a change starts at a flip-flop that the pulse has clocked or a latch that it has opened, and a closed latch
 * stops it. The latch of a nested clock gate may not close: it stays open if the outer gate blocks the pulse. But then
 * the inner gate has no pulse that could glitch. So a change that passes such a latch is followed under the values that
 * keep the latch open. */
#include "netlist/dft/dft.h"

/* A latch that may be open while the clocks are on. It is open exactly when `wire` has `level`. */
typedef struct {
    flt_wire state, wire;
    bool level;
} open_latch;

typedef FLT_VEC(open_latch) open_latch_vec;

/* The condition is the signal that the latch shares with its clock gate. */
static open_latch open_condition(const flt_dft *dft, const flt_draft_storage *latch) {
    open_latch l = {latch->state, latch->clock, true};
    l.wire = flt_dft_deciding_wire(dft, l.wire, &l.level);
    return l;
}

static int by_condition(const void *left, const void *right) {
    const open_latch *a = left, *b = right;
    if (a->wire != b->wire) return a->wire < b->wire ? -1 : 1;
    return a->level - b->level;
}

/* Marks the latches whose gate pin is at `level`, so that a probe does not enter them. */
static void bar_latches(flt_dft *dft, uint8_t level) {
    FLT_FOR_STORAGE(s, dft->b) {
        if (flt_dft_is_open(dft, s) && dft->graph.level[s->clock] == level) dft->graph.from[s->state] |= FLT_FROM_PROBE;
    }
}

/* Marks the wires that a change of `source` reaches without passing a barred latch. With `keeps_probe`, they also keep
 * the probe's own mark. */
static void follow(flt_dft_graph *g, flt_wire source, bool keeps_probe) {
    for (uint32_t n = flt_dft_graph_spread(g, source, FLT_FROM_PROBE); n-- > 0;) {
        g->from[g->queue[n]] |= FLT_FROM_MID_PULSE;
        if (!keeps_probe) g->from[g->queue[n]] &= (uint8_t)~FLT_FROM_PROBE;
    }
}

static void follow_flip_flops(flt_dft *dft) {
    for (size_t i = 0; i < dft->b->storage.n; i++)
        if (flt_dft_may_change_early(dft, i)) follow(&dft->graph, dft->b->storage.at[i].state, true);
}

/* Lists the possibly open latches that a change can reach. False when memory runs out. */
static bool list_open_latches(flt_dft *dft, open_latch_vec *latches) {
    flt_dft_graph *g = &dft->graph;
    bool ok = true;
    bar_latches(dft, 0);
    follow_flip_flops(dft);
    FLT_FOR_STORAGE(s, dft->b) {
        if (flt_dft_is_open(dft, s) && g->level[s->clock] == FLT_LEVEL_X && g->from[s->state] & FLT_FROM_MID_PULSE)
            ok = ok && FLT_PUSH(*latches, open_condition(dft, s));
    }
    flt_dft_graph_clear(g, FLT_FROM_PROBE | FLT_FROM_MID_PULSE);
    return ok;
}

/* Thousands of clock gates can depend on one outer gate, so latches with the same condition are followed together. */
static void follow_open_latches(flt_dft *dft, open_latch_vec latches) {
    flt_dft_graph *g = &dft->graph;
    uint32_t n_known = g->n_known;
    if (latches.n) qsort(latches.at, latches.n, sizeof *latches.at, by_condition);
    for (size_t i = 0; i < latches.n; i++) {
        const open_latch *l = &latches.at[i];
        if (i == 0 || by_condition(l - 1, l) != 0) {
            flt_dft_graph_undo(g, n_known);
            flt_dft_graph_assign(g, l->wire, l->level);
        }
        g->from[l->state] &= (uint8_t)~FLT_FROM_PROBE;
        follow(g, l->state, false);
        g->from[l->state] |= FLT_FROM_PROBE;
    }
    flt_dft_graph_undo(g, n_known);
}

static bool is_gated(const flt_dft *dft, size_t index) {
    return dft->notes[index].off != FLT_LEVEL_X && dft->notes[index].on == FLT_LEVEL_X;
}

/* With the clocks on. False when memory runs out. */
static bool note_glitches(flt_dft *dft) {
    const flt_builder *b = dft->b;
    open_latch_vec latches = {0};
    bool ok = list_open_latches(dft, &latches);
    bar_latches(dft, 0);
    bar_latches(dft, FLT_LEVEL_X);
    follow_flip_flops(dft);
    follow_open_latches(dft, latches);
    for (size_t i = 0; i < b->storage.n; i++)
        dft->notes[i].may_glitch = is_gated(dft, i) && dft->graph.from[b->storage.at[i].clock] & FLT_FROM_MID_PULSE;
    flt_dft_graph_clear(&dft->graph, FLT_FROM_PROBE | FLT_FROM_MID_PULSE);
    free(latches.at);
    return ok;
}

bool flt_dft_find_glitches(flt_dft *dft) {
    size_t n_storage = dft->b->storage.n;
    bool has_gate = false, late_edge_glitches = false;
    for (size_t i = 0; i < n_storage; i++) has_gate |= is_gated(dft, i);
    if (!has_gate) return true;

    uint32_t n_known = dft->graph.n_known;
    flt_dft_set_clocks(dft, true);
    bool ok = note_glitches(dft);
    /* A glitch makes a flip-flop of the falling edge change early, which may cause the next glitch, and so on. To
     * settle that in one more round, every such flip-flop behind a gate is taken to change early. */
    for (size_t i = 0; i < n_storage; i++)
        late_edge_glitches |=
            dft->b->storage.at[i].flip_flop != FLT_NONE && dft->notes[i].may_glitch && dft->notes[i].off == 1;
    if (ok && late_edge_glitches) {
        for (size_t i = 0; i < n_storage; i++) dft->notes[i].may_glitch = is_gated(dft, i);
        ok = note_glitches(dft);
    }
    flt_dft_graph_undo(&dft->graph, n_known);
    return ok;
}
