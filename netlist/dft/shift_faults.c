/* The faults that disturb shifting. They lie on a path of scan data or of a clock, or on what keeps such a path open.
 *
 * The flush test is sure to catch a fault that stops the only path. It may or may not catch one that lets other logic
 * interfere, such as the functional input of a scan multiplexer. A short chain gets few bits of the flush: they may
 * lack a 0 or a 1, and other logic may happen to give them all. */
#include "base/search_limits.h"
#include "netlist/dft/own_codec.h"
#include "netlist/dft/protocol.h"
#include "netlist/flush.h"

#include <string.h>

/* A cell that takes its functional input in shifts goes unseen if that gives every bit of its chain, in the flush and
 * in each load. From this many cells on, that is taken not to happen. */
enum { LEAST_TELLING_CELLS = 8 };

typedef struct {
    flt_draft_site site;
    flt_wire wire;
    flt_shift_harm harm;
} need;

typedef struct {
    flt_dft *dft;
    uint8_t *off, *on; /* [n_wires] levels in shift mode, with the clocks off and on */
    uint8_t *needed;   /* [n_wires] the flt_shift_harm with which a wire's level was last traced back */
    uint8_t *walked;   /* [n_wires] the same for a wire on a path */
    uint32_t *n_fed;   /* [n_ports] the chains that each is the scan-in of */
    uint32_t *longest; /* [n_ports] the cells of the longest of those */
    bool *may_freeze;  /* [n_flip_flops] its chain may pass the flush though it holds one value */
    FLT_VEC(need) needs;
    bool failed;
} marker;

static const uint8_t possible[2] = {FLT_HARM_POSSIBLE, FLT_HARM_POSSIBLE};
static const flt_shift_site off_path = {.chain = FLT_NONE};

static void mark(marker *m, flt_draft_site site, flt_wire wire, const uint8_t harm[2], flt_shift_site path) {
    flt_builder *b = m->dft->b;
    if (flt_draft_is_hidden(b, wire)) return;
    m->failed |= !FLT_PUSH(b->marks, (flt_draft_mark){site, {harm[0], harm[1]}, path});
}

static void add_need(marker *m, flt_wire gate, uint32_t position, flt_shift_harm harm) {
    m->failed |= !FLT_PUSH(m->needs, (need){{gate, position}, flt_draft_input(m->dft->b, gate, position), harm});
}

/* One of the inputs that have the controlling level: if it can be, one with no logic between it and a port. */
static uint32_t nearest_controlling(const flt_dft *dft, flt_wire gate, uint8_t controlling) {
    uint32_t found = FLT_NONE;
    for (uint32_t i = 0; i < dft->b->wires.at[gate].n_pins; i++) {
        flt_wire input = flt_draft_input(dft->b, gate, i);
        if (dft->graph.level[input] != controlling) continue;
        if (flt_dft_is_port(dft, flt_dft_behind_buffers(dft, input))) return i;
        if (found == FLT_NONE) found = i;
    }
    return found;
}

/* Traces back through the inputs that hold a gate at its level. Where several control it, a fault must flip them all,
 * so it is enough to follow one. */
static void need_inputs(marker *m, flt_wire gate, flt_shift_harm harm) {
    const flt_builder *b = m->dft->b;
    const uint8_t *level = m->dft->graph.level;
    const flt_draft_wire *w = &b->wires.at[gate];
    uint8_t controlling = flt_controlling_level(w->kind);
    uint32_t n_controlling = 0, n_unknown = 0;
    for (uint32_t i = 0; i < w->n_pins; i++) {
        n_unknown += level[flt_draft_input(b, gate, i)] == FLT_LEVEL_X;
        n_controlling += level[flt_draft_input(b, gate, i)] == controlling;
    }
    if (n_unknown || n_controlling > 1) harm = FLT_HARM_POSSIBLE;
    if (n_controlling)
        add_need(m, gate, nearest_controlling(m->dft, gate, controlling), harm);
    else
        for (uint32_t i = 0; i < w->n_pins; i++) add_need(m, gate, i, harm);
}

static void settle_needs(marker *m) {
    while (m->needs.n) {
        need n = m->needs.at[--m->needs.n];
        uint8_t harm[2] = {0};
        harm[!m->dft->graph.level[n.wire]] = n.harm;
        mark(m, n.site, n.wire, harm, off_path);
        if (m->needed[n.wire] >= n.harm) continue;
        m->needed[n.wire] = n.harm;
        mark(m, (flt_draft_site){n.wire, FLT_AT_STEM}, n.wire, harm, off_path);
        need_inputs(m, n.wire, n.harm);
    }
}

/* Whether the wire carries the scan data of `source`, or a clock if `source` is FLT_NONE. */
static bool carries(const marker *m, flt_wire wire, flt_wire source) {
    if (source != FLT_NONE) return m->dft->scan_trace[wire].source == source;
    return m->dft->graph.from[wire] & FLT_FROM_CLOCK && (m->on[wire] != m->off[wire] || m->on[wire] == FLT_LEVEL_X);
}

/* Tracing has left out the logic that is blocked, so this goes back through it while one unknown input decides. */
static bool copies(const flt_dft *dft, flt_wire wire, flt_scan_trace wanted) {
    for (uint32_t n_steps = 0; dft->scan_trace[wire].source == FLT_NONE; n_steps++) {
        const flt_draft_wire *w = &dft->b->wires.at[wire];
        flt_wire gate = wire;
        uint32_t n_unknown = 0;
        for (uint32_t i = 0; w->kind >= FLT_GATE_BUF && i < w->n_pins; i++) {
            flt_wire input = flt_draft_input(dft->b, gate, i);
            if (dft->graph.level[input] == FLT_LEVEL_X) wire = input, n_unknown++;
            wanted.inverted ^= dft->graph.level[input] == 1 && flt_gate_traits[w->kind].op == FLT_OP_XOR;
        }
        if (n_unknown != 1 || n_steps == FLT_TRACE_CONE_NETS) return false;
        wanted.inverted ^= flt_gate_inverts(w->kind);
    }
    return dft->scan_trace[wire].source == wanted.source && dft->scan_trace[wire].inverted == wanted.inverted;
}

/* The pin of a cell that a product term inside it reads. */
static flt_wire pin_behind(const flt_builder *b, flt_wire literal) {
    return b->wires.at[literal].kind == FLT_GATE_NOT ? flt_draft_input(b, literal, 0) : literal;
}

/* Where a multiplexer cell has the same data, or a clock, on its other input, it shifts whichever way its select is
 * stuck. Returns that select if `gate` joins the two terms of such a cell, or else FLT_NONE. */
static flt_wire needless_select(const marker *m, flt_wire gate, flt_wire source) {
    const flt_builder *b = m->dft->b;
    const uint8_t *level = m->dft->graph.level;
    for (uint32_t i = 0; i < b->wires.at[gate].n_pins; i++) {
        flt_wire term = flt_draft_input(b, gate, i);
        const flt_draft_wire *w = &b->wires.at[term];
        if (!(w->flags & FLT_NET_HIDDEN) || w->kind != FLT_GATE_AND || w->n_pins != 2 || level[term] != 0) continue;
        bool select_is_second = level[flt_draft_input(b, term, 1)] == 0;
        flt_wire blocked = flt_draft_input(b, term, !select_is_second);
        flt_scan_trace wanted = m->dft->scan_trace ? m->dft->scan_trace[gate] : (flt_scan_trace){0};
        wanted.inverted ^= flt_gate_inverts(b->wires.at[gate].kind);
        if (source == FLT_NONE ? carries(m, blocked, source) : copies(m->dft, blocked, wanted))
            return pin_behind(b, flt_draft_input(b, term, select_is_second));
    }
    return FLT_NONE;
}

/* The input by which a path enters a gate, or FLT_NONE. Where paths rejoin, neither is the only one. */
static uint32_t step_back(marker *m, flt_wire gate, flt_wire source, flt_wire needless, flt_shift_harm *harm) {
    const flt_builder *b = m->dft->b;
    const flt_draft_wire *w = &b->wires.at[gate];
    uint32_t position = FLT_NONE;
    for (uint32_t i = w->n_pins; i-- > 0;) {
        if (!carries(m, flt_draft_input(b, gate, i), source)) continue;
        if (position != FLT_NONE) *harm = FLT_HARM_POSSIBLE;
        position = i;
    }
    for (uint32_t i = 0; b->test_access.n_chains && i < w->n_pins; i++) {
        flt_wire side = flt_draft_input(b, gate, i);
        bool may_pass = flt_gate_traits[w->kind].op == FLT_OP_XOR || pin_behind(b, side) == needless;
        if (m->dft->graph.level[side] != FLT_LEVEL_X) add_need(m, gate, i, may_pass ? FLT_HARM_POSSIBLE : *harm);
    }
    return position;
}

/* Reconvergent logic has no single path, so any fault in it may disturb shifting. Returns the pin or the net by which
 * the scan data enters it, or FLT_NONE if there are several. */
static flt_wire mark_reconvergent(marker *m, flt_wire apex, flt_wire source) {
    const flt_builder *b = m->dft->b;
    flt_wire entry = FLT_NONE;
    uint32_t n_entries = 0;
    for (uint32_t k = 0, n = flt_dft_list_reconvergent(m->dft, apex); k < n; k++) {
        flt_wire gate = m->dft->graph.queue[k];
        const flt_draft_wire *w = &b->wires.at[gate];
        bool is_entry = w->flags & FLT_NET_NO_GATE || (!w->n_pins && !(w->flags & FLT_NET_HIDDEN));
        if (is_entry && carries(m, gate, source)) entry = gate, n_entries++;
        if (is_entry) continue; /* it has a path of its own */
        mark(m, (flt_draft_site){gate, FLT_AT_STEM}, gate, possible, off_path);
        for (uint32_t i = 0; i < w->n_pins; i++) {
            flt_wire input = flt_draft_input(b, gate, i);
            if (m->dft->graph.level[input] == FLT_LEVEL_X)
                mark(m, (flt_draft_site){gate, i}, input, possible, off_path);
            else
                add_need(m, gate, i, FLT_HARM_POSSIBLE);
        }
    }
    return n_entries == 1 ? entry : FLT_NONE;
}

static bool is_short(const flt_builder *b, uint32_t chain) {
    return chain != FLT_NONE && b->test_access.chains[chain].n_cells < LEAST_TELLING_CELLS;
}

/* Whether a gate on a path has a side input behind which other data is blocked, as in a multiplexer. */
static bool joins_other_data(const flt_dft *dft, flt_wire gate) {
    const flt_builder *b = dft->b;
    for (uint32_t i = 0; i < b->wires.at[gate].n_pins; i++) {
        flt_wire side = flt_dft_behind_buffers(dft, flt_draft_input(b, gate, i));
        for (uint32_t j = 0; dft->graph.level[side] != FLT_LEVEL_X && j < b->wires.at[side].n_pins; j++)
            if (dft->graph.level[flt_draft_input(b, side, j)] == FLT_LEVEL_X) return true;
    }
    return false;
}

static void doubt_needs(marker *m, size_t first) {
    for (size_t i = first; i < m->needs.n; i++) m->needs.at[i].harm = FLT_HARM_POSSIBLE;
}

static void walk(marker *m, flt_draft_site site, flt_wire wire, flt_shift_site path, flt_shift_harm harm) {
    bool may_be_mimicked = false;
    flt_wire source = path.chain == FLT_NONE ? FLT_NONE : m->dft->scan_trace[wire].source;
    flt_wire needless = FLT_NONE;
    while (carries(m, wire, source)) {
        if (source != FLT_NONE) path.inverted = m->dft->scan_trace[wire].inverted;
        if (harm != FLT_HARM_CAUGHT) path.chain = FLT_NONE;
        const uint8_t both[2] = {harm, harm};
        mark(m, site, wire, both, path);
        if (m->walked[wire] >= harm) return;
        m->walked[wire] = harm;
        mark(m, (flt_draft_site){wire, FLT_AT_STEM}, wire, both, path);
        if (source != FLT_NONE && m->dft->scan_trace[wire].is_reconvergent) {
            wire = mark_reconvergent(m, wire, source);
            site = (flt_draft_site){wire, FLT_AT_STEM};
            if (wire == FLT_NONE) return;
            continue;
        }
        size_t n_needs = m->needs.n;
        site = (flt_draft_site){wire, step_back(m, wire, source, needless, &harm)};
        if (may_be_mimicked) doubt_needs(m, n_needs);
        may_be_mimicked |= is_short(m->dft->b, path.chain) && joins_other_data(m->dft, wire);
        needless = needless_select(m, wire, source);
        if (site.position == FLT_NONE) return;
        wire = flt_draft_input(m->dft->b, wire, site.position);
    }
}

/* A fault on a shared scan-in is a defect of several chains, and so of none alone. Only the first of the marks from
 * `first` on, at the pin of the chain's own cell, keeps its place on the path. */
static void leave_shared_scan_in(const marker *m, const flt_own_chain *own, size_t first) {
    flt_builder *b = m->dft->b;
    for (size_t i = first + 1; m->n_fed[own->scan_in] > 1 && i < b->marks.n; i++) b->marks.at[i].path.chain = FLT_NONE;
}

/* Whether the flush is sure to shift a value into a chain without a codec. On a shared scan-in, a chain gets the last
 * bits of the longest. A decompressor may be added later, and gives a chain of one cell either value. */
static bool is_flushed_with(const marker *m, uint32_t chain, bool value) {
    const flt_own_chain *own = &m->dft->b->test_access.chains[chain];
    if (own->n_cells != 2) return own->n_cells > 2;
    uint32_t longest = m->longest[own->scan_in];
    return flt_plain_flush_bit(longest - 1) == value || flt_plain_flush_bit(longest - 2) == value;
}

static bool is_flushed_with_both(const marker *m, uint32_t chain) {
    return m->dft->b->test_access.codec || (is_flushed_with(m, chain, false) && is_flushed_with(m, chain, true));
}

/* Takes back the credit for what leaves a chain with a value that the flush may give it anyway. */
static void review_chain(marker *m, uint32_t chain, size_t first_mark, size_t first_need) {
    flt_builder *b = m->dft->b;
    const flt_own_chain *own = &b->test_access.chains[chain];
    const flt_scan_cell *cells = b->test_access.cells + own->first_cell;
    if (is_flushed_with_both(m, chain)) return;
    for (size_t i = first_mark; i < b->marks.n; i++) {
        flt_draft_mark *mark = &b->marks.at[i];
        if (mark->path.chain == FLT_NONE) continue;
        bool inverts = mark->path.inverted != (mark->path.cell < own->n_cells && cells[mark->path.cell].load_inverts);
        for (unsigned value = 0; value < 2; value++)
            if (!is_flushed_with(m, chain, value == inverts)) mark->harm[value] = FLT_HARM_POSSIBLE;
    }
    doubt_needs(m, first_need);
    for (uint32_t cell = 0; cell < own->n_cells; cell++) m->may_freeze[cells[cell].flip_flop] = true;
}

static void walk_chain(marker *m, uint32_t chain) {
    const flt_builder *b = m->dft->b;
    const flt_own_chain *own = &b->test_access.chains[chain];
    size_t first_mark = b->marks.n, first_need = m->needs.n;
    flt_draft_site site = {own->scan_out, FLT_AT_OUTPUT};
    flt_wire wire = b->observed.at[own->scan_out];
    const flt_draft_storage *retimer = flt_dft_retimer(m->dft, own->scan_out);
    if (retimer) {
        size_t first = b->marks.n;
        walk(m, site, wire, (flt_shift_site){.chain = chain}, FLT_HARM_CAUGHT);
        site = (flt_draft_site){(uint32_t)(retimer - b->storage.at), FLT_AT_D};
        wire = retimer->next;
        for (size_t i = first; i < b->marks.n; i++) b->marks.at[i].path.inverted ^= m->dft->scan_trace[wire].inverted;
    }
    for (uint32_t cell = 0;; cell++) {
        size_t n_marks = b->marks.n;
        walk(m, site, wire, (flt_shift_site){.chain = chain, .cell = cell}, FLT_HARM_CAUGHT);
        if (cell == own->n_cells) {
            review_chain(m, chain, first_mark, first_need);
            leave_shared_scan_in(m, own, n_marks);
            return;
        }
        site = (flt_draft_site){m->dft->index[m->dft->scan_trace[wire].source], FLT_AT_D};
        wire = b->storage.at[site.owner].next;
    }
}

static bool is_spare(const flt_builder *b, flt_wire wire) { return b->wires.at[wire].traits & FLT_WIRE_SPARE; }

/* The position of a gate's only unknown input, or FLT_NONE. */
static uint32_t only_unknown(const flt_dft *dft, flt_wire gate) {
    uint32_t position = FLT_NONE, n_unknown = 0;
    for (uint32_t i = 0; i < dft->b->wires.at[gate].n_pins; i++) {
        flt_wire input = flt_draft_input(dft->b, gate, i);
        if (dft->graph.level[input] == FLT_LEVEL_X && !is_spare(dft->b, input)) position = i, n_unknown++;
    }
    return n_unknown == 1 && dft->index[gate] == FLT_NONE ? position : FLT_NONE;
}

/* The scan-in wire of an internal chain starts where the decompressor's logic ends, or forks. */
static void walk_head(marker *m, uint32_t chain) {
    static const uint8_t caught[2] = {FLT_HARM_CAUGHT, FLT_HARM_CAUGHT};
    const flt_builder *b = m->dft->b;
    const flt_dft_graph *g = &m->dft->graph;
    flt_shift_site path = {.chain = chain, .cell = b->test_access.chains[chain].n_cells};
    flt_draft_site site = {flt_dft_chain_head(m->dft, chain), FLT_AT_D};
    bool may_be_mimicked = false;
    for (flt_wire wire = b->storage.at[site.owner].next; site.position != FLT_NONE;) {
        const flt_draft_wire *w = &b->wires.at[wire];
        mark(m, site, wire, caught, path);
        if (!(w->flags & FLT_NET_HIDDEN) && g->reader_at[wire + 1] - g->reader_at[wire] != (site.position != FLT_AT_D))
            return;
        site = (flt_draft_site){wire, only_unknown(m->dft, wire)};
        if (site.position == FLT_NONE) return;
        mark(m, (flt_draft_site){wire, FLT_AT_STEM}, wire, caught, path);
        bool is_xor = flt_gate_traits[w->kind].op == FLT_OP_XOR;
        path.inverted ^= flt_gate_inverts(w->kind);
        for (uint32_t i = 0; i < w->n_pins; i++) {
            uint8_t side = g->level[flt_draft_input(b, wire, i)];
            path.inverted ^= is_xor && side == 1;
            if (side != FLT_LEVEL_X)
                add_need(m, wire, i, is_xor || may_be_mimicked ? FLT_HARM_POSSIBLE : FLT_HARM_CAUGHT);
        }
        may_be_mimicked |= is_short(b, chain) && joins_other_data(m->dft, wire);
        wire = flt_draft_input(b, wire, site.position);
    }
}

/* Likewise its scan-out wire ends where the compactor's logic starts, or where it forks. */
static void walk_internal_chain(marker *m, uint32_t chain) {
    const flt_builder *b = m->dft->b;
    flt_wire wire = m->dft->codec.ends[chain].exit;
    flt_draft_site site = {wire, FLT_AT_STEM};
    for (uint32_t cell = 0; cell < b->test_access.chains[chain].n_cells; cell++) {
        walk(m, site, wire, (flt_shift_site){.chain = chain, .cell = cell}, FLT_HARM_CAUGHT);
        site = (flt_draft_site){m->dft->index[m->dft->scan_trace[wire].source], FLT_AT_D};
        wire = b->storage.at[site.owner].next;
    }
    walk_head(m, chain);
}

/* Any fault in the test controller may keep a mode register from the level that shifting needs. The controller is all
 * that lies behind those registers, as far as the ports and the scan cells. */
static void mark_controller(marker *m) {
    flt_dft *dft = m->dft;
    const flt_builder *b = dft->b;
    flt_dft_graph *g = &dft->graph;
    uint32_t n = 0;
    FLT_FOR_STORAGE(s, b)
    if (s->flip_flop != FLT_NONE && m->needed[s->state]) flt_dft_graph_visit(g, s->state, &n);
    for (uint32_t next = 0; next < n; next++) {
        flt_wire wire = g->queue[next];
        uint32_t index = flt_dft_is_port(dft, wire) ? FLT_NONE : dft->index[wire];
        mark(m, (flt_draft_site){wire, FLT_AT_STEM}, wire, possible, off_path);
        for (uint32_t i = 0; i < b->wires.at[wire].n_pins; i++) {
            mark(m, (flt_draft_site){wire, i}, flt_draft_input(b, wire, i), possible, off_path);
            flt_dft_graph_visit(g, flt_draft_input(b, wire, i), &n);
        }
        if (index == FLT_NONE || dft->notes[index].is_chained) continue;
        const flt_draft_storage *s = &b->storage.at[index];
        if (s->flip_flop != FLT_NONE) mark(m, (flt_draft_site){index, FLT_AT_D}, s->next, possible, off_path);
        const flt_wire pins[] = {s->next, s->clock, s->clear, s->preset};
        for (size_t i = 0; i < FLT_COUNT(pins); i++) flt_dft_graph_visit(g, pins[i], &n);
    }
    flt_dft_graph_end_visits(g, n);
}

/* In the other cycles of a load, the chains depend on each level that stops a cell's clock or selects its input. */
static void mark_step(marker *m, uint32_t row) {
    flt_dft *dft = m->dft;
    const flt_builder *b = dft->b;
    flt_dft_graph *g = &dft->graph;
    uint32_t n = 0;
    flt_dft_enter_row(dft, row, false);
    memset(m->needed, 0, g->n_wires);
    for (size_t i = 0; i < b->storage.n; i++) {
        const flt_draft_storage *s = &b->storage.at[i];
        if (!dft->notes[i].is_chained) continue;
        flt_dft_graph_visit(g, s->clock, &n);
        if (s->clock != FLT_NONE && g->level[s->clock] == FLT_LEVEL_X) flt_dft_graph_visit(g, s->next, &n);
    }
    for (uint32_t next = 0; next < n; next++) {
        flt_wire wire = g->queue[next];
        if (g->level[wire] != FLT_LEVEL_X) {
            m->failed |= !FLT_PUSH(m->needs, (need){{wire, FLT_AT_STEM}, wire, FLT_HARM_POSSIBLE});
            continue;
        }
        for (uint32_t i = 0; i < b->wires.at[wire].n_pins; i++) {
            if (g->level[flt_draft_input(b, wire, i)] == FLT_LEVEL_X)
                flt_dft_graph_visit(g, flt_draft_input(b, wire, i), &n);
            else
                add_need(m, wire, i, FLT_HARM_POSSIBLE);
        }
    }
    flt_dft_graph_end_visits(g, n);
    settle_needs(m);
    mark_controller(m);
}

static void mark_all(marker *m) {
    flt_dft *dft = m->dft;
    const flt_builder *b = dft->b;
    if (!b->test_access.n_chains) flt_dft_enter(dft, FLT_MODE_SHIFT); /* or else tracing has left it so */
    flt_dft_spread(dft, FLT_FROM_CLOCK);
    uint32_t n_known = dft->graph.n_known;
    for (unsigned on = 0; on < 2; on++) {
        flt_dft_set_clocks(dft, on);
        memcpy(on ? m->on : m->off, dft->graph.level, dft->graph.n_wires);
        flt_dft_graph_undo(&dft->graph, n_known);
    }
    for (uint32_t chain = 0; !b->test_access.codec && chain < b->test_access.n_chains; chain++) {
        const flt_own_chain *own = &b->test_access.chains[chain];
        m->n_fed[own->scan_in]++;
        m->longest[own->scan_in] = FLT_MAX(m->longest[own->scan_in], own->n_cells);
    }
    /* A wire that chains share is walked once, so those that earn it the most credit go first. */
    for (unsigned is_late = 0; is_late < 2; is_late++)
        for (uint32_t chain = 0; chain < b->test_access.n_chains; chain++)
            if (is_flushed_with_both(m, chain) != is_late)
                (b->test_access.codec ? walk_internal_chain : walk_chain)(m, chain);
    for (uint32_t i = 0; i < b->storage.n; i++) {
        const flt_draft_storage *s = &b->storage.at[i];
        bool shifts = s->flip_flop != FLT_NONE && (dft->notes[i].is_chained || !b->test_access.n_chains);
        if (s->clock != FLT_NONE)
            walk(m, (flt_draft_site){s->clock, FLT_AT_STEM}, s->clock, off_path,
                 shifts && !m->may_freeze[s->flip_flop] ? FLT_HARM_CAUGHT : FLT_HARM_POSSIBLE);
    }
    settle_needs(m);
    if (!b->protocol || !b->test_access.n_chains) return;
    mark_controller(m);
    const flt_sequence *sequence = &b->test_access.sequence;
    for (uint32_t row = sequence->n_set_up; row < flt_sequence_end(sequence); row++)
        if (row != flt_sequence_shift_row(sequence)) mark_step(m, row);
}

flt_status flt_dft_mark_faults(flt_dft *dft) {
    size_t n = dft->graph.n_wires, n_ports = dft->b->inputs.n;
    uint8_t *block = FLT_NEW(uint8_t, 4 * n);
    if (!block) return flt_fail_memory(dft->b->err);
    marker m = {.dft = dft, .off = block, .on = block + n, .needed = block + 2 * n, .walked = block + 3 * n};
    m.n_fed = FLT_NEW(uint32_t, n_ports);
    m.longest = FLT_NEW(uint32_t, n_ports);
    m.may_freeze = FLT_NEW(bool, dft->b->storage.n);
    m.failed = !m.n_fed || !m.longest || !m.may_freeze;
    if (!m.failed) mark_all(&m);
    free(m.n_fed);
    free(m.longest);
    free(m.may_freeze);
    free(block);
    free(m.needs.at);
    return m.failed ? flt_fail_memory(dft->b->err) : FLT_OK;
}
