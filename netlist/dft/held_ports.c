/* Decides which ports keep their levels for shifting in captures too. Holding a port costs the faults that need its
 * other level, so a port is held only if it selects the test mode, or if some scan cell needs it to keep its clock or
 * its reset under the tester's control. */
#include "netlist/cells/pin_name_hints.h"
#include "netlist/dft/test_mode.h"

typedef struct {
    flt_dft *dft;
    uint8_t *rest;   /* [n_storage] the level at which each clock pin rests while the chains shift */
    uint32_t *ports; /* those that may be held */
    uint32_t n_ports;
    uint32_t least_harm; /* with all of them held */
} holder;

static bool follows_storage(flt_dft *dft, flt_wire control, bool *has_spread) {
    if (!flt_dft_follows_logic(dft, control)) return false;
    if (!*has_spread) flt_dft_spread(dft, FLT_FROM_STORAGE);
    *has_spread = true;
    return dft->graph.from[control] & FLT_FROM_STORAGE;
}

/* The harm that captures do under `held`: the scan cells whose clock or reset is out of control. */
static flt_status measure_harm(holder *h, uint32_t *harm) {
    flt_dft *dft = h->dft;
    const flt_builder *b = dft->b;
    bool has_spread = false;
    flt_dft_enter(dft, FLT_MODE_CAPTURE);
    flt_dft_measure_clocks(dft);
    if (!flt_dft_find_glitches(dft)) return flt_fail_memory(b->err);
    *harm = 0;
    for (size_t i = 0; i < b->storage.n; i++) {
        const flt_draft_storage *s = &b->storage.at[i];
        flt_storage_notes *notes = &dft->notes[i];
        *harm += flt_dft_is_scan_cell(dft, i) && s->flip_flop != FLT_NONE &&
                 (notes->off != h->rest[i] || notes->may_glitch || follows_storage(dft, s->clear, &has_spread) ||
                  follows_storage(dft, s->preset, &has_spread));
        notes->may_glitch = false;
    }
    return FLT_OK;
}

static void hold(holder *h, uint32_t first, uint32_t n, bool is_held) {
    for (const uint32_t *port = h->ports + first; port < h->ports + first + n; port++)
        h->dft->held[*port] = (char)(is_held ? h->dft->ports[*port].shift : 'X');
}

/* Lets go of as many of a run of ports as does no harm. Few are needed, so it tries whole halves. */
// NOLINTNEXTLINE(misc-no-recursion): each call halves the run
static flt_status release(holder *h, uint32_t first, uint32_t n) {
    uint32_t harm;
    hold(h, first, n, false);
    FLT_TRY(measure_harm(h, &harm));
    if (harm <= h->least_harm) return FLT_OK;
    hold(h, first, n, true);
    if (n == 1) return FLT_OK;
    FLT_TRY(release(h, first, n / 2));
    return release(h, first + n / 2, n - n / 2);
}

static bool is_scan_off(flt_dft *dft) {
    flt_dft_enter(dft, FLT_MODE_CAPTURE);
    for (size_t i = 0; i < dft->b->storage.n; i++) {
        const flt_draft_storage *s = &dft->b->storage.at[i];
        if (flt_dft_is_scan_cell(dft, i) && s->flip_flop != FLT_NONE &&
            (s->scan_enable == FLT_NONE || dft->graph.level[s->scan_enable] != s->shifts_when_low))
            return false;
    }
    return true;
}

/* Where scan cells shift on `test_mode & scan_en`, both ports look like scan-enables. One is the test mode if scan can
 * be off without it, and captures gain by its level for shifting. It stays without a column. */
static flt_status hold_scan_enables(holder *h) {
    flt_dft *dft = h->dft;
    for (uint32_t i = 0; h->least_harm && i < dft->b->inputs.n; i++) {
        flt_port *port = &dft->ports[i];
        char capture = port->capture;
        uint32_t harm = h->least_harm;
        if (port->role != FLT_PORT_SCAN_ENABLE || dft->held[i] != 'X') continue;
        port->capture = port->shift;
        if (is_scan_off(dft)) FLT_TRY(measure_harm(h, &harm));
        if (harm < h->least_harm) {
            port->role = FLT_PORT_DATA;
            dft->held[i] = port->shift;
            h->least_harm = harm;
        } else {
            port->capture = capture;
        }
    }
    return FLT_OK;
}

/* Whether a port reaches a flip-flop, or an output that is more than a scan-out. The graph is in capture mode. */
static bool has_function(flt_dft *dft, uint32_t port) {
    const flt_builder *b = dft->b;
    flt_dft_graph *g = &dft->graph;
    bool found = false;
    flt_dft_graph_spread(g, b->inputs.at[port], FLT_FROM_PROBE);
    for (size_t i = 0; i < b->observed.n; i++)
        found |= g->from[b->observed.at[i]] & FLT_FROM_PROBE && !flt_dft_is_scan_out(dft, i);
    FLT_FOR_STORAGE(s, b) {
        const flt_wire pins[] = {s->next, s->clock, s->clear, s->preset};
        for (size_t i = 0; s->flip_flop != FLT_NONE && i < FLT_COUNT(pins); i++)
            found |= pins[i] != FLT_NONE && g->from[pins[i]] & FLT_FROM_PROBE;
    }
    flt_dft_graph_clear(g, FLT_FROM_PROBE);
    return found;
}

/* Unlike a reset or an enable, such a port opens the scan paths and does nothing else, or has the name of one. */
static bool selects_test_mode(flt_dft *dft, uint32_t port) {
    if (!dft->steers[port]) return false;
    flt_dft_enter(dft, FLT_MODE_CAPTURE);
    return flt_named_like_test_mode(flt_dft_port_name(dft, port)) || !has_function(dft, port);
}

static flt_status choose(holder *h) {
    flt_dft *dft = h->dft;
    uint32_t n_enables = 0;
    for (size_t i = 0; i < dft->b->storage.n; i++) h->rest[i] = dft->notes[i].off;
    for (uint32_t i = 0; i < dft->b->inputs.n; i++) {
        n_enables += dft->ports[i].role == FLT_PORT_SCAN_ENABLE;
        if (dft->ports[i].role != FLT_PORT_DATA || dft->ports[i].shift == 'X' || dft->held[i] != 'X') continue;
        if (selects_test_mode(dft, i))
            dft->held[i] = dft->ports[i].shift;
        else
            h->ports[h->n_ports++] = i;
    }
    /* Release 0.1.0 held no port for a clock or a reset, so its patterns may use either level. */
    if (!dft->b->params.cells_as_written && (h->n_ports || n_enables > 1)) {
        hold(h, 0, h->n_ports, true);
        FLT_TRY(measure_harm(h, &h->least_harm));
        if (n_enables > 1 && !dft->b->protocol) FLT_TRY(hold_scan_enables(h));
        if (h->n_ports) FLT_TRY(release(h, 0, h->n_ports));
    }
    for (uint32_t i = 0; i < dft->b->inputs.n; i++)
        dft->ports[i].is_held =
            dft->ports[i].role == FLT_PORT_DATA && dft->held[i] != 'X' && dft->held[i] == dft->ports[i].shift;
    flt_dft_enter(dft, FLT_MODE_SHIFT);
    flt_dft_measure_clocks(dft);
    return FLT_OK;
}

flt_status flt_dft_hold_ports(flt_dft *dft) {
    if (!flt_dft_has_scan(dft)) return FLT_OK;
    holder h = {.dft = dft, .rest = FLT_NEW(uint8_t, dft->b->storage.n), .ports = FLT_NEW(uint32_t, dft->b->inputs.n)};
    flt_status status = h.rest && h.ports ? choose(&h) : flt_fail_memory(dft->b->err);
    free(h.rest);
    free(h.ports);
    return status;
}
