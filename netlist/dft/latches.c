/* Decides which latches are buffers in the graph, and which are X.
 *
 * A latch that is open while the clocks rest passes its input before each pulse. That covers most lock-up latches and
 * those of most clock gates. One that a pulse opens starts a capture with what the last shift left there, which is X.
 * It can still serve a chain in two ways: on a scan path, and in a late gate. That is a clock gate which holds its
 * output at the level of the pulse, and so decides whether the trailing edge comes. */
#include "netlist/dft/dft.h"

static bool is_latch(const flt_draft_storage *s) { return s->flip_flop == FLT_NONE; }

static void set_open(flt_builder *b, const flt_draft_storage *latch, bool is_open) {
    b->wires.at[latch->state].kind = is_open ? FLT_GATE_BUF : FLT_GATE_UNKNOWN;
    b->wires.at[latch->state].n_pins = is_open;
}

/* No latch is taken to be open on the word of another. */
static void enter_with_all_closed(flt_dft *dft, flt_mode mode) {
    FLT_FOR_STORAGE(s, dft->b) {
        if (is_latch(s)) set_open(dft->b, s, false);
    }
    flt_dft_enter(dft, mode);
}

void flt_dft_open_latches(flt_dft *dft) {
    flt_builder *b = dft->b;
    if (b->storage.n == b->q.n) return;
    enter_with_all_closed(dft, FLT_MODE_HELD);
    flt_dft_spread(dft, FLT_FROM_CLOCK);
    flt_dft_set_clocks(dft, false);
    FLT_FOR_STORAGE(s, b) {
        if (is_latch(s)) set_open(b, s, dft->graph.level[s->clock] == 1 || dft->graph.from[s->clock] & FLT_FROM_CLOCK);
    }
    flt_dft_graph_clear(&dft->graph, FLT_FROM_CLOCK);
}

/* Closes the latches that are not open at rest, and yet have a level while the chains shift: that level may be stale in
 * the first shift after a capture. Marks them as chained, and returns whether there are any. */
static bool close_stale_latches(flt_dft *dft) {
    flt_builder *b = dft->b;
    bool any = false;
    for (uint32_t on = 0, n_known = dft->graph.n_known; on < 2; on++) {
        flt_dft_set_clocks(dft, on);
        for (size_t i = 0; i < b->storage.n; i++) {
            const flt_draft_storage *s = &b->storage.at[i];
            if (is_latch(s) && dft->notes[i].off != 1 && dft->graph.level[s->state] != FLT_LEVEL_X)
                any = dft->notes[i].is_chained = true;
        }
        flt_dft_graph_undo(&dft->graph, n_known);
    }
    for (size_t i = 0; i < b->storage.n; i++)
        if (is_latch(&b->storage.at[i]) && dft->notes[i].is_chained) set_open(b, &b->storage.at[i], false);
    return any;
}

static bool is_probed(const flt_dft *dft, flt_wire wire) { return flt_dft_origins(dft, wire) & FLT_FROM_PROBE; }

/* Whether the latches that were just closed act on the chains through late gates alone. */
static bool only_gate_late(flt_dft *dft) {
    const flt_builder *b = dft->b;
    bool holds = !flt_dft_has_one_frame(dft);
    flt_dft_enter(dft, FLT_MODE_SHIFT);
    for (size_t i = 0; i < b->storage.n; i++)
        if (is_latch(&b->storage.at[i]) && dft->notes[i].is_chained)
            flt_dft_graph_spread(&dft->graph, b->storage.at[i].state, FLT_FROM_PROBE);
    flt_dft_set_clocks(dft, true);
    for (uint32_t chain = 0; chain < b->test_access.n_chains; chain++)
        holds &= !is_probed(dft, b->observed.at[b->test_access.chains[chain].scan_out]);
    for (size_t i = 0; i < b->storage.n; i++) {
        const flt_draft_storage *s = &b->storage.at[i];
        flt_storage_notes notes = dft->notes[i];
        if (is_latch(s)) holds &= !notes.is_chained || (notes.off == 0 && notes.on == 1 && !is_probed(dft, s->clock));
        if (is_latch(s) || !notes.is_chained) continue;
        holds &= !is_probed(dft, s->next) && !is_probed(dft, s->clear) && !is_probed(dft, s->preset);
        holds &= !is_probed(dft, s->clock) || (notes.off == 1 && dft->graph.level[s->clock] != FLT_LEVEL_X);
    }
    flt_dft_graph_clear(&dft->graph, FLT_FROM_PROBE);
    return holds;
}

flt_status flt_dft_review_latches(flt_dft *dft) {
    flt_builder *b = dft->b;
    if (!b->test_access.n_chains || b->storage.n == b->q.n || !close_stale_latches(dft)) return FLT_OK;
    bool are_harmless = only_gate_late(dft);
    for (size_t i = 0; i < b->storage.n; i++) {
        if (!is_latch(&b->storage.at[i]) || !dft->notes[i].is_chained) continue;
        set_open(b, &b->storage.at[i], are_harmless);
        dft->notes[i].is_chained = false;
    }
    flt_dft_enter(dft, FLT_MODE_SHIFT);
    flt_dft_measure_clocks(dft);
    return are_harmless ? FLT_OK : flt_dft_trace_chains(dft, true);
}

void flt_dft_close_latches(flt_dft *dft) {
    flt_builder *b = dft->b;
    if (b->storage.n == b->q.n) return;
    enter_with_all_closed(dft, FLT_MODE_CAPTURE);
    flt_dft_set_clocks(dft, false);
    FLT_FOR_STORAGE(s, b) {
        if (is_latch(s)) set_open(b, s, dft->graph.level[s->clock] == 1);
    }
}

/* With the clocks at rest. */
static void try_late_gate(flt_dft *dft, uint32_t index) {
    const flt_draft_storage *s = &dft->b->storage.at[index];
    bool level = !s->on_falling_edge;
    flt_wire decider = flt_dft_deciding_wire(dft, s->clock, &level);
    uint32_t latch = flt_dft_is_port(dft, decider) ? FLT_NONE : dft->index[decider];
    if (latch == FLT_NONE || !is_latch(&dft->b->storage.at[latch])) return;
    if (dft->notes[latch].off != 0 || dft->notes[latch].on != 1) return;
    flt_storage_notes *notes = &dft->notes[index];
    notes->has_late_gate = dft->notes[latch].is_chained = true;
    notes->gate_latch = latch;
    notes->gate_level = level;
    notes->off = 1;
}

bool flt_dft_find_late_gates(flt_dft *dft) {
    const flt_builder *b = dft->b;
    if (b->storage.n == b->q.n || flt_dft_has_one_frame(dft)) return false;
    uint32_t n_known = dft->graph.n_known;
    bool any = false;
    flt_dft_set_clocks(dft, false);
    for (uint32_t i = 0; i < b->storage.n; i++) {
        if (!is_latch(&b->storage.at[i]) && dft->notes[i].off == FLT_LEVEL_X && dft->notes[i].on == 0)
            try_late_gate(dft, i);
        any |= dft->notes[i].has_late_gate;
    }
    flt_dft_graph_undo(&dft->graph, n_known);
    return any;
}

flt_status flt_dft_report_latches(flt_dft *dft) {
    flt_builder *b = dft->b;
    uint32_t n_known = dft->graph.n_known;
    if (b->storage.n == b->q.n) return FLT_OK;
    flt_dft_set_clocks(dft, false);
    for (size_t i = 0; i < b->storage.n; i++) {
        const flt_draft_storage *s = &b->storage.at[i];
        if (!is_latch(s) || flt_dft_is_open(dft, s) || dft->notes[i].is_chained || dft->notes[i].is_in_codec) continue;
        flt_finding finding = {FLT_RULE_CLOSED_LATCH, flt_dft_root_cause(dft, s->clock), .storage = s};
        FLT_TRY(flt_draft_report(b, finding, "not sure to be open while the clocks are off, so the output is X"));
        FLT_TRY(flt_draft_report_unknown(b, s->state));
    }
    flt_dft_graph_undo(&dft->graph, n_known);
    return FLT_OK;
}
