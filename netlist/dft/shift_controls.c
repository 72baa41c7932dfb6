/* Finds the levels of the ports that release the resets and let the clocks through while the chains shift. */
#include "netlist/dft/test_mode.h"

/* Records the port values assigned in the graph, and returns whether any is new. */
static bool keep_levels(flt_dft *dft) {
    bool any_is_new = false;
    for (uint32_t i = 0; i < dft->b->inputs.n; i++) {
        uint8_t level = dft->graph.level[dft->b->inputs.at[i]];
        if (dft->ports[i].role != FLT_PORT_DATA || level == FLT_LEVEL_X) continue;
        any_is_new |= dft->ports[i].shift == 'X';
        dft->ports[i].shift = level ? '1' : '0';
    }
    return any_is_new;
}

void flt_dft_release_resets(flt_dft *dft, const flt_draft_storage *s) {
    if (s->clear != FLT_NONE) flt_dft_justify(dft, s->clear, false);
    if (s->preset != FLT_NONE) flt_dft_justify(dft, s->preset, false);
}

static void quiet_clock(flt_dft *dft, const flt_draft_storage *s) {
    if (dft->graph.level[s->clock] == FLT_LEVEL_X && !flt_dft_justify(dft, s->clock, s->on_falling_edge))
        flt_dft_justify(dft, s->clock, !s->on_falling_edge);
}

static void pulse_clock(flt_dft *dft, const flt_draft_storage *s) {
    uint8_t off = dft->notes[s - dft->b->storage.at].off;
    if (off != FLT_LEVEL_X) flt_dft_justify(dft, s->clock, off == s->on_falling_edge);
}

/* Calls `act` on the flip-flops, first those behind a scan multiplexer, whose needs take priority. Returns whether a
 * port got a level. */
static bool for_flip_flops(flt_dft *dft, void (*act)(flt_dft *, const flt_draft_storage *)) {
    const flt_builder *b = dft->b;
    for (unsigned is_muxed = 2; is_muxed-- > 0;) FLT_FOR_STORAGE(s, b)
    if (s->flip_flop != FLT_NONE && s->clock != FLT_NONE &&
        !(dft->graph.from[s->next] & FLT_FROM_SCAN_ENABLE) == !is_muxed)
        act(dft, s);
    return keep_levels(dft);
}

static bool all_clocks_pulse(const flt_dft *dft) {
    for (size_t i = 0; i < dft->b->storage.n; i++)
        if (dft->notes[i].off == FLT_LEVEL_X || dft->notes[i].on != !dft->notes[i].off) return false;
    return true;
}

void flt_dft_set_up_shift(flt_dft *dft) {
    flt_dft_enter(dft, FLT_MODE_FREE);
    flt_dft_graph_clear(&dft->graph, FLT_FROM_SCAN_ENABLE);
    for (uint32_t i = 0; i < dft->b->inputs.n; i++)
        if (dft->ports[i].role == FLT_PORT_SCAN_ENABLE)
            flt_dft_graph_spread(&dft->graph, dft->b->inputs.at[i], FLT_FROM_SCAN_ENABLE);
    for (size_t i = 0; dft->protocol.shift && i < dft->b->storage.n; i++)
        if (flt_dft_register_enables_scan(dft, i))
            flt_dft_graph_spread(&dft->graph, dft->b->storage.at[i].state, FLT_FROM_SCAN_ENABLE);
    flt_dft_enter(dft, FLT_MODE_SHIFT);
    for_flip_flops(dft, flt_dft_release_resets);
    flt_dft_measure_clocks(dft);
    for (unsigned on = 0; on < 2 && !all_clocks_pulse(dft); on++) {
        uint32_t n_known = dft->graph.n_known;
        flt_dft_set_clocks(dft, on);
        bool has_changed = for_flip_flops(dft, on ? pulse_clock : quiet_clock);
        flt_dft_graph_undo(&dft->graph, n_known);
        dft->knows_free_ports = false;
        if (!has_changed) continue;
        flt_dft_enter(dft, FLT_MODE_SHIFT);
        flt_dft_measure_clocks(dft);
    }
}

void flt_dft_forget_levels(flt_dft *dft) {
    for (flt_port *port = dft->ports; port < dft->ports + dft->b->inputs.n; port++) {
        if (port->role == FLT_PORT_SCAN_IN) port->role = FLT_PORT_DATA;
        if (port->role == FLT_PORT_DATA)
            port->shift = (char)(dft->protocol.levels ? dft->protocol.levels[port - dft->ports] : 'X');
    }
}
