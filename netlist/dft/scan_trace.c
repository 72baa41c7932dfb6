/* Finds the wires that copy a port or a flip-flop in shift mode, whatever logic lies between.
 *
 * Each source is set to 0 and to 1 with all others X, which settles nearly everything. But synthesis can merge a scan
 * multiplexer into the logic before it, so that another signal meets its own inverse there, and X hides the answer.
 * Such reconvergent logic is settled by splitting cases. */
#include "base/search_limits.h"
#include "netlist/dft/dft.h"

/* Sets `driven` to 0 and to 1, and records the wires that follow it as copies of `source`. */
static void probe(flt_dft *dft, flt_wire driven, flt_wire source) {
    flt_dft_graph *g = &dft->graph;
    uint32_t start = g->n_known;
    flt_dft_graph_assign(g, driven, false);
    uint32_t n = g->n_known - start;
    for (uint32_t i = 0; i < n; i++) g->queue[i] = g->trail[start + i] << 1 | g->level[g->trail[start + i]];
    flt_dft_graph_undo(g, start);
    flt_dft_graph_assign(g, driven, true);
    for (uint32_t i = 0; i < n; i++) {
        flt_wire wire = g->queue[i] >> 1;
        bool at_0 = g->queue[i] & 1;
        if (g->level[wire] == !at_0) dft->scan_trace[wire] = (flt_scan_trace){source, at_0, false};
    }
    flt_dft_graph_undo(g, start);
}

uint32_t flt_dft_list_reconvergent(flt_dft *dft, flt_wire apex) {
    flt_dft_graph *g = &dft->graph;
    uint32_t n = 0;
    g->queue[n++] = apex;
    g->from[apex] |= FLT_FROM_PROBE;
    for (uint32_t next = 0; next < n && n <= FLT_TRACE_CONE_NETS; next++)
        for (uint32_t i = 0; i < dft->b->wires.at[g->queue[next]].n_pins; i++) {
            flt_wire input = flt_draft_input(dft->b, g->queue[next], i);
            if (g->level[input] == FLT_LEVEL_X) flt_dft_graph_visit(g, input, &n);
        }
    flt_dft_graph_end_visits(g, n);
    return n <= FLT_TRACE_CONE_NETS ? n : 0;
}

typedef struct {
    flt_dft_graph *g;
    flt_wire apex;
    uint32_t n_wires; /* behind the apex; the graph's queue lists them */
    flt_wire sources[FLT_TRACE_SOURCES];
    uint32_t n_sources, n_splits_left;
} reconvergence;

static void assign(const reconvergence *t, flt_wire source, bool value) {
    flt_dft_graph_assign_among(t->g, source, value, t->g->queue, t->n_wires);
}

/* The level of the apex when one source has a value and all others have another. */
static uint8_t sample(const reconvergence *t, uint32_t odd_one, bool its_value, bool others) {
    uint32_t start = t->g->n_known;
    for (uint32_t i = 0; i < t->n_sources; i++) assign(t, t->sources[i], i == odd_one ? its_value : others);
    uint8_t level = t->g->level[t->apex];
    flt_dft_graph_undo(t->g, start);
    return level;
}

/* Whether the apex has a level for all values of the unknown sources from `next` on. */
// NOLINTNEXTLINE(misc-no-recursion): once for each source
static bool always_is(reconvergence *t, uint32_t next, uint8_t level) {
    if (t->g->level[t->apex] != FLT_LEVEL_X) return t->g->level[t->apex] == level;
    while (next < t->n_sources && t->g->level[t->sources[next]] != FLT_LEVEL_X) next++;
    if (next == t->n_sources || !t->n_splits_left) return false;
    t->n_splits_left--;
    bool holds = true;
    for (uint32_t value = 0, start = t->g->n_known; holds && value < 2; value++) {
        assign(t, t->sources[next], value);
        holds = always_is(t, next + 1, level);
        flt_dft_graph_undo(t->g, start);
    }
    return holds;
}

static bool follows(reconvergence *t, uint32_t index, bool inverted) {
    for (unsigned i = 0; i < 4; i++)
        if (sample(t, index, i & 1, i >> 1) != ((i & 1) ^ inverted)) return false;
    bool holds = true;
    for (uint32_t value = 0, start = t->g->n_known; holds && value < 2; value++) {
        assign(t, t->sources[index], value);
        holds = always_is(t, 0, value ^ inverted);
        flt_dft_graph_undo(t->g, start);
    }
    return holds;
}

/* Gives this scan trace to `wire` and to the buffers between it and the apex, the output of its reconvergent logic. */
static void adopt(flt_dft *dft, flt_wire wire, flt_wire apex, flt_scan_trace scan_trace) {
    dft->scan_trace[apex] = scan_trace;
    scan_trace.is_reconvergent = false;
    for (flt_wire w = wire; w != apex; w = flt_draft_input(dft->b, w, 0))
        scan_trace.inverted ^= flt_gate_inverts(dft->b->wires.at[w].kind);
    for (flt_wire w = wire; w != apex; w = flt_draft_input(dft->b, w, 0)) {
        dft->scan_trace[w] = scan_trace;
        scan_trace.inverted ^= flt_gate_inverts(dft->b->wires.at[w].kind);
    }
}

static void trace_reconvergent(flt_dft *dft, flt_wire wire) {
    flt_dft_graph *g = &dft->graph;
    if (dft->scan_trace[wire].source != FLT_NONE || g->level[wire] != FLT_LEVEL_X ||
        !(g->from[wire] & FLT_FROM_SCAN_ENABLE))
        return;
    reconvergence t = {.g = g, .apex = flt_dft_behind_buffers(dft, wire), .n_splits_left = FLT_TRACE_SPLITS};
    t.n_wires = flt_dft_list_reconvergent(dft, t.apex);
    for (uint32_t i = 0; i < t.n_wires; i++) {
        if (dft->scan_trace[g->queue[i]].source != g->queue[i]) continue;
        if (t.n_sources == FLT_TRACE_SOURCES) return;
        t.sources[t.n_sources++] = g->queue[i];
    }
    for (uint32_t i = 0; i < t.n_wires; i++) g->from[g->queue[i]] |= FLT_FROM_PROBE;
    bool inverted = sample(&t, FLT_NONE, false, false) == 1;
    uint32_t followed = 0;
    while (followed < t.n_sources && !follows(&t, followed, inverted)) followed++;
    flt_dft_graph_end_visits(g, t.n_wires);
    if (followed < t.n_sources) adopt(dft, wire, t.apex, (flt_scan_trace){t.sources[followed], inverted, true});
}

/* A pseudo-level for a wire that is to be ignored: implication does not enter it. */
enum { IGNORED = FLT_LEVEL_X + 1 };

static void include(flt_dft_graph *g, flt_wire wire, uint32_t *n) {
    if (g->level[wire] != IGNORED) return;
    g->level[wire] = FLT_LEVEL_X;
    g->queue[(*n)++] = wire;
}

/* The scan multiplexers cut off most of the logic, and the probes need not go there. */
static void ignore_cut_off_logic(flt_dft *dft) {
    const flt_builder *b = dft->b;
    flt_dft_graph *g = &dft->graph;
    uint32_t n = 0;
    for (flt_wire wire = 0; wire < g->n_wires; wire++)
        if (g->level[wire] == FLT_LEVEL_X) g->level[wire] = IGNORED;
    for (size_t i = 0; i < b->storage.n; i++) include(g, b->storage.at[i].next, &n);
    for (size_t i = 0; i < b->observed.n; i++) include(g, b->observed.at[i], &n);
    for (uint32_t next = 0; next < n; next++)
        for (uint32_t i = 0; i < b->wires.at[g->queue[next]].n_pins; i++)
            include(g, flt_draft_input(b, g->queue[next], i), &n);
}

bool flt_dft_trace_scan_paths(flt_dft *dft) {
    const flt_builder *b = dft->b;
    if (!dft->scan_trace) dft->scan_trace = FLT_NEW(flt_scan_trace, dft->graph.n_wires);
    if (!dft->scan_trace) return false;
    for (flt_wire wire = 0; wire < dft->graph.n_wires; wire++)
        dft->scan_trace[wire] = (flt_scan_trace){.source = FLT_NONE};
    ignore_cut_off_logic(dft);
    for (size_t i = 0; i < b->inputs.n; i++)
        if (dft->ports[i].role == FLT_PORT_DATA) probe(dft, b->inputs.at[i], b->inputs.at[i]);
    FLT_FOR_STORAGE(s, b) {
        if (s->flip_flop == FLT_NONE) continue;
        probe(dft, s->state, s->state);
        /* Probe past a reset that cannot be held off, so that the chain is reported as broken here and not further
         * on. */
        if (dft->scan_trace[s->value].source == FLT_NONE) probe(dft, s->value, s->state);
    }
    for (size_t i = 0; i < b->storage.n; i++) trace_reconvergent(dft, b->storage.at[i].next);
    for (size_t i = 0; i < b->observed.n; i++) trace_reconvergent(dft, b->observed.at[i]);
    for (flt_wire wire = 0; wire < dft->graph.n_wires; wire++)
        if (dft->graph.level[wire] == IGNORED) dft->graph.level[wire] = FLT_LEVEL_X;
    return true;
}
