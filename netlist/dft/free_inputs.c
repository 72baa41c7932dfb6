/* Gives levels to inputs that shifting leaves free, where other values could do harm.
 *
 * The inputs change all at once, and in no sure order, as a capture begins and as it ends. A reset that scan-enable
 * holds off would glitch then, if its own input changed the other way. So each input behind a set or reset shifts at
 * the level that releases it. Every change into a capture then tends to turn it on, and every change back to turn it
 * off. Where that cannot be arranged, the cell is marked. */
#include "netlist/dft/dft.h"

#include <string.h>

/* What a wire may do as a capture begins. */
enum { MAY_RISE = 1, MAY_FALL = 2, MAY_DO_BOTH = MAY_RISE | MAY_FALL };

typedef struct {
    flt_dft *dft;
    uint8_t *moves;  /* [n_wires] */
    flt_wire *queue; /* [2 * n_wires] */
    uint32_t n_queued;
} search;

static uint8_t moves_through(flt_gate_kind kind, uint8_t moves) {
    if (flt_gate_traits[kind].op == FLT_OP_XOR) return MAY_DO_BOTH;
    return flt_gate_inverts(kind) && moves != MAY_DO_BOTH ? moves ^ MAY_DO_BOTH : moves;
}

static void add_moves(search *s, flt_wire wire, uint8_t moves) {
    if (wire == FLT_NONE || s->dft->graph.level[wire] != FLT_LEVEL_X || !(moves & ~s->moves[wire])) return;
    s->moves[wire] |= moves;
    s->queue[s->n_queued++] = wire;
}

static bool is_free(const search *s, uint32_t port) {
    const flt_port *p = &s->dft->ports[port];
    bool is_pad = p->input != p->name;
    return p->role == FLT_PORT_DATA && p->shift == 'X' && !is_pad;
}

static bool is_scan_flip_flop(const flt_dft *dft, size_t index) {
    return flt_dft_is_scan_cell(dft, index) && dft->b->storage.at[index].flip_flop != FLT_NONE;
}

/* Works back from the sets and resets, nearest first. Here `moves` has the changes that tend to turn them on. */
static void release_controls(search *s) {
    flt_dft *dft = s->dft;
    for (size_t i = 0; i < dft->b->storage.n; i++) {
        if (!is_scan_flip_flop(dft, i)) continue;
        add_moves(s, flt_draft_clear_request(&dft->b->storage.at[i]), MAY_RISE);
        add_moves(s, flt_draft_preset_request(&dft->b->storage.at[i]), MAY_RISE);
    }
    for (uint32_t next = 0; next < s->n_queued; next++) {
        flt_wire wire = s->queue[next];
        const flt_draft_wire *w = &dft->b->wires.at[wire];
        if (flt_dft_is_port(dft, wire) && is_free(s, dft->index[wire]))
            dft->ports[dft->index[wire]].shift = s->moves[wire] == MAY_FALL ? '1' : '0';
        for (uint32_t i = 0; w->kind >= FLT_GATE_BUF && i < w->n_pins; i++)
            add_moves(s, flt_draft_input(dft->b, wire, i), moves_through(w->kind, s->moves[wire]));
    }
}

/* A free input has the value of the pattern that is being loaded, and so does not move. */
static uint8_t moves_of_port(const search *s, uint32_t index) {
    const flt_port *port = &s->dft->ports[index];
    if (port->role == FLT_PORT_CLOCK || is_free(s, index)) return 0;
    return port->shift == 'X' || port->role == FLT_PORT_SCAN_IN ? MAY_DO_BOTH
           : port->shift == '1'                                 ? MAY_FALL
                                                                : MAY_RISE;
}

static bool may_fall(const search *s, flt_wire wire) { return wire != FLT_NONE && s->moves[wire] & MAY_FALL; }

/* A set or reset is off in shifts, so one that may fall as a capture begins may have been on for a moment. */
static void find_glitches(search *s) {
    flt_dft *dft = s->dft;
    const flt_builder *b = dft->b;
    const flt_dft_graph *g = &dft->graph;
    memset(s->moves, 0, g->n_wires);
    s->n_queued = 0;
    for (uint32_t i = 0; i < b->inputs.n; i++) add_moves(s, b->inputs.at[i], moves_of_port(s, i));
    for (uint32_t next = 0; next < s->n_queued; next++) {
        flt_wire wire = s->queue[next];
        for (uint32_t i = g->reader_at[wire]; i < g->reader_at[wire + 1]; i++) {
            flt_gate_kind kind = b->wires.at[g->readers[i]].kind;
            if (kind >= FLT_GATE_BUF) add_moves(s, g->readers[i], moves_through(kind, s->moves[wire]));
        }
    }
    for (size_t i = 0; i < b->storage.n; i++)
        dft->notes[i].reset_may_glitch =
            is_scan_flip_flop(dft, i) && (may_fall(s, flt_draft_clear_request(&b->storage.at[i])) ||
                                          may_fall(s, flt_draft_preset_request(&b->storage.at[i])));
}

/* The first term of a fight is that several drivers are on. */
static void part_drivers(const search *s) {
    flt_dft *dft = s->dft;
    const flt_builder *b = dft->b;
    flt_dft_graph *g = &dft->graph;
    flt_dft_enter(dft, FLT_MODE_SHIFT);
    flt_dft_spread(dft, FLT_FROM_STORAGE);
    flt_dft_graph_clear(g, FLT_FROM_FREE_PORT);
    for (uint32_t i = 0; i < b->inputs.n; i++)
        if (is_free(s, i)) flt_dft_graph_spread(g, b->inputs.at[i], FLT_FROM_FREE_PORT);
    for (size_t i = 0; i < b->restrictions.n; i++) {
        const flt_restriction *r = &b->restrictions.at[i];
        if (strcmp(r->danger, FLT_BUS_FIGHT) == 0 && !r->terms->after_pulse)
            flt_dft_graph_justify(g, flt_draft_root(b, r->terms->net), !r->terms->value);
    }
    for (uint32_t i = 0; i < b->inputs.n; i++)
        if (is_free(s, i) && dft->held[i] == 'X' && g->level[b->inputs.at[i]] != FLT_LEVEL_X)
            dft->ports[i].shift = g->level[b->inputs.at[i]] ? '1' : '0';
}

static bool has_controls(const flt_builder *b) {
    FLT_FOR_STORAGE(s, b) {
        if (s->clear != FLT_NONE || s->preset != FLT_NONE) return true;
    }
    return false;
}

static void run(search *s) {
    flt_dft *dft = s->dft;
    const flt_builder *b = dft->b;
    flt_dft_enter(dft, FLT_MODE_CAPTURE);
    release_controls(s);
    if (b->drivers.n) {
        part_drivers(s);
        flt_dft_enter(dft, FLT_MODE_CAPTURE);
    }
    find_glitches(s);
    flt_dft_enter(dft, FLT_MODE_SHIFT);
}

flt_status flt_dft_settle_free_inputs(flt_dft *dft) {
    const flt_builder *b = dft->b;
    if (flt_dft_has_one_frame(dft) || (!b->drivers.n && !has_controls(b))) return FLT_OK;
    search s = {.dft = dft,

                .moves = FLT_NEW(uint8_t, dft->graph.n_wires),
                .queue = FLT_NEW(flt_wire, 2 * (size_t)dft->graph.n_wires)};
    bool allocated = s.moves && s.queue;
    if (allocated) run(&s);
    free(s.moves);
    free(s.queue);
    return allocated ? FLT_OK : flt_fail_memory(b->err);
}
