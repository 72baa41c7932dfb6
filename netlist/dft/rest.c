/* Chooses the level at which each clock rests. That is 0, unless the design is built for 1: an OR that gates a clock
 * holds it at 1, and the latches that go with falling-edge flip-flops are open at 1. */
#include "base/limits.h"
#include "netlist/dft/dft.h"

#include <string.h>

/* The storage elements on each wire that is a clock pin, as linked lists. */
typedef struct {
    uint32_t *first; /* [n_wires] */
    uint32_t *next;  /* [n_storage] */
} pin_index;

/* What one level of a clock settles, whatever the other inputs and the flip-flops are. */
typedef struct {
    uint32_t n_rising, n_falling; /* flip-flops, by the edge of the port that clocks them */
    uint32_t n_open;              /* latches */
} tally;

static tally count_at(flt_dft *dft, pin_index pins, flt_wire clock, bool level) {
    flt_graph *g = &dft->graph;
    uint32_t start = g->n_known;
    tally t = {0};
    flt_graph_assign(g, clock, level);
    for (const flt_wire *wire = g->trail + start; wire < g->trail + g->n_known; wire++)
        for (uint32_t i = pins.first[*wire]; i != FLT_NONE; i = pins.next[i]) {
            const flt_draft_storage *s = &dft->b->storage.at[i];
            if (s->flip_flop == FLT_NONE)
                t.n_open += g->level[*wire];
            else if ((g->level[*wire] ^ s->on_falling_edge) == level)
                t.n_rising++;
            else
                t.n_falling++;
        }
    flt_graph_undo(g, start);
    return t;
}

/* A flip-flop behind a gate counts only at the level at which the gate holds its clock. On the rising edge behind an
 * OR it needs a rest at 1, and on the falling edge behind an AND one at 0. Chains with both edges are ordered for a
 * rest at 0, so it takes a gate with a latch to overrule them. */
static bool suits_high_rest(tally low, tally high) {
    if (low.n_falling > high.n_falling) return false;
    if (high.n_rising > low.n_rising) return !high.n_falling || high.n_open;
    return !low.n_rising && high.n_falling && (high.n_falling > low.n_falling || high.n_open > low.n_open);
}

/* The other clocks rest meanwhile, so that an OR of two clocks is no gate. */
static void rest_others(flt_dft *dft, uint32_t port) {
    for (uint32_t i = 0; i < dft->b->inputs.n; i++)
        if (i != port && dft->ports[i].role == FLT_PORT_CLOCK)
            flt_graph_assign(&dft->graph, dft->b->inputs.at[i], dft->ports[i].shift == '1');
}

/* Among scan cells, other flip-flops have no say. */
static void index_pins(const flt_dft *dft, pin_index pins) {
    const flt_builder *b = dft->b;
    bool has_scan_cells = false;
    for (size_t i = 0; i < b->storage.n; i++) has_scan_cells |= b->storage.at[i].scan_enable != FLT_NONE;
    memset(pins.first, 0xff, dft->graph.n_wires * sizeof *pins.first); /* FLT_NONE */
    for (uint32_t i = 0; i < b->storage.n; i++) {
        const flt_draft_storage *s = &b->storage.at[i];
        if (s->clock == FLT_NONE || (has_scan_cells && s->flip_flop != FLT_NONE && s->scan_enable == FLT_NONE))
            continue;
        pins.next[i] = pins.first[s->clock];
        pins.first[s->clock] = i;
    }
}

static void choose(flt_dft *dft, pin_index pins) {
    const flt_builder *b = dft->b;
    index_pins(dft, pins);
    flt_dft_enter(dft, FLT_MODE_HELD);
    for (uint32_t i = 0; i < b->inputs.n; i++) {
        flt_port *port = &dft->ports[i];
        if (port->role != FLT_PORT_CLOCK || port->has_given_rest) continue;
        uint32_t n_known = dft->graph.n_known;
        rest_others(dft, i);
        tally low = count_at(dft, pins, b->inputs.at[i], false), high = count_at(dft, pins, b->inputs.at[i], true);
        if (suits_high_rest(low, high)) port->shift = port->capture = '1';
        flt_graph_undo(&dft->graph, n_known);
    }
}

flt_status flt_dft_choose_rests(flt_dft *dft) {
    /* Release 0.1.0 had every clock rest at 0. */
    if (dft->b->params.cells_as_written || flt_dft_count_clocks(dft) > FLT_MAX_CLOCKS) return FLT_OK;
    pin_index pins = {FLT_NEW(uint32_t, dft->graph.n_wires), FLT_NEW(uint32_t, dft->b->storage.n)};
    bool allocated = pins.first && pins.next;
    if (allocated) choose(dft, pins);
    free(pins.first);
    free(pins.next);
    return allocated ? FLT_OK : flt_fail_memory(dft->b->err);
}
