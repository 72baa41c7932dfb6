/* Chooses the level at which each clock rests. That is 0, unless the design is built for 1: an OR that gates a clock
 * holds it at 1, and the latches that go with falling-edge flip-flops are open at 1. */
#include "base/limits.h"
#include "netlist/dft/dft.h"

#include <string.h>

/* The storage elements on each wire that is a clock pin, as linked lists. */
typedef struct {
    uint32_t *first; /* [n_wires] */
    uint32_t *next;  /* [n_storage] */
    uint32_t *seen;  /* [n_storage] one more than the last clock port that settled its pin at the level 0 */
} pin_index;

typedef enum { AND_GATED, OR_GATED, UNGATED, N_GATINGS } gating;

/* What a clock drives. A gate shows by the one level of the clock that settles the pin behind it. */
typedef struct {
    uint32_t n_rising[N_GATINGS], n_falling[N_GATINGS]; /* flip-flops, by the edge of the port that clocks them */
    uint32_t n_open[2];                                 /* latches, by the level that opens them */
} tally;

/* Call it for the level 0, and then for 1. */
static void count_at(flt_dft *dft, pin_index pins, uint32_t port, bool level, tally *t) {
    flt_dft_graph *g = &dft->graph;
    uint32_t start = g->n_known;
    flt_dft_graph_assign(g, dft->b->inputs.at[port], level);
    for (const flt_wire *wire = g->trail + start; wire < g->trail + g->n_known; wire++)
        for (uint32_t i = pins.first[*wire]; i != FLT_NONE; i = pins.next[i]) {
            const flt_draft_storage *s = &dft->b->storage.at[i];
            uint32_t *n = (g->level[*wire] ^ s->on_falling_edge) == level ? t->n_rising : t->n_falling;
            if (s->flip_flop == FLT_NONE)
                t->n_open[level] += g->level[*wire];
            else if (!level)
                pins.seen[i] = port + 1, n[AND_GATED]++;
            else if (pins.seen[i] == port + 1)
                n[AND_GATED]--, n[UNGATED]++;
            else
                n[OR_GATED]++;
        }
    flt_dft_graph_undo(g, start);
}

static void set_rest(flt_port *port, char level) { port->shift = port->capture = level; }

/* A flip-flop on the falling edge behind an AND needs a rest at 0, and one on the rising edge behind an OR a rest at 1.
 * But an OR with no latch may be no gate at all, and must not overrule much else. */
static void settle(flt_port *port, tally t) {
    uint32_t n_falling = t.n_falling[AND_GATED] + t.n_falling[OR_GATED] + t.n_falling[UNGATED];
    bool has_rising = t.n_rising[AND_GATED] || t.n_rising[OR_GATED] || t.n_rising[UNGATED];
    bool needs_high =
        t.n_rising[OR_GATED] && (t.n_open[1] || (!n_falling && t.n_rising[OR_GATED] > t.n_rising[AND_GATED]));
    bool suits_high = n_falling && !has_rising && (t.n_falling[OR_GATED] || t.n_open[1] > t.n_open[0]);
    port->has_fixed_rest = needs_high || t.n_falling[AND_GATED];
    if (!t.n_falling[AND_GATED] && (needs_high || suits_high)) set_rest(port, '1');
}

/* The other clocks rest meanwhile, so that an OR of two clocks is no gate. */
static void rest_others(flt_dft *dft, uint32_t port) {
    for (uint32_t i = 0; i < dft->b->inputs.n; i++)
        if (i != port && dft->ports[i].role == FLT_PORT_CLOCK)
            flt_dft_graph_assign(&dft->graph, dft->b->inputs.at[i], dft->ports[i].shift == '1');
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
        if (port->role != FLT_PORT_CLOCK || port->has_fixed_rest) continue;
        uint32_t n_known = dft->graph.n_known;
        rest_others(dft, i);
        tally t = {0};
        count_at(dft, pins, i, false, &t);
        count_at(dft, pins, i, true, &t);
        settle(port, t);
        flt_dft_graph_undo(&dft->graph, n_known);
    }
}

/* Release 0.1.0 had every clock rest at 0. */
static bool may_choose(const flt_dft *dft) {
    return !dft->b->params.cells_as_written && flt_dft_count_clocks(dft) <= FLT_MAX_CLOCKS;
}

flt_status flt_dft_choose_rests(flt_dft *dft) {
    if (!may_choose(dft)) return FLT_OK;
    pin_index pins = {FLT_NEW(uint32_t, dft->graph.n_wires), FLT_NEW(uint32_t, dft->b->storage.n),
                      FLT_NEW(uint32_t, dft->b->storage.n)};
    bool allocated = pins.first && pins.next && pins.seen;
    if (allocated) choose(dft, pins);
    free(pins.first);
    free(pins.next);
    free(pins.seen);
    return allocated ? FLT_OK : flt_fail_memory(dft->b->err);
}

/* Tries a level on the clocks among the ports first .. end - 1, and keeps it if it is better. A race is no reason to
 * raise a clock: that would hide a lock-up latch that is missing, behind a waveform that nobody has asked for. */
static void try_rest(flt_dft *dft, uint32_t first, uint32_t end, char level, flt_shift_flaws *least) {
    uint32_t changed[FLT_MAX_CLOCKS], n_changed = 0;
    for (uint32_t i = first; i < end; i++)
        if (dft->ports[i].role == FLT_PORT_CLOCK && !dft->ports[i].has_fixed_rest && dft->ports[i].shift != level)
            changed[n_changed++] = i;
    if (!n_changed || !least->may_blame_rest) return;
    for (uint32_t i = 0; i < n_changed; i++) set_rest(&dft->ports[changed[i]], level);
    flt_dft_measure_clocks(dft);
    flt_shift_flaws flaws = flt_dft_count_shift_flaws(dft);
    if (flaws.n_mistimed < least->n_mistimed ||
        (flaws.n_mistimed == least->n_mistimed && flaws.n_races < least->n_races && level == '0'))
        *least = flaws;
    else
        for (uint32_t i = 0; i < n_changed; i++) set_rest(&dft->ports[changed[i]], level == '0' ? '1' : '0');
}

void flt_dft_fit_rests(flt_dft *dft) {
    uint32_t n_ports = (uint32_t)dft->b->inputs.n;
    if (dft->b->storage.n == dft->b->q.n || !may_choose(dft)) return;
    flt_shift_flaws least = flt_dft_count_shift_flaws(dft);
    if (!least.may_blame_rest) return;
    for (const char *level = "01"; *level; level++) {
        try_rest(dft, 0, n_ports, *level, &least);
        for (uint32_t i = 0; i < n_ports; i++) try_rest(dft, i, i + 1, *level, &least);
    }
    flt_dft_measure_clocks(dft);
}
