/* Finds the state of the ports in which the chains shift. Scan-enable is the port that the user names, or else those
 * that the scan cells' enable pins need, or else a port whose name suggests it, if asserting that port forms chains. */
#include "netlist/cells/pin_name_hints.h"
#include "netlist/dft/dft.h"

#include <string.h>

static void make_scan_enable(flt_dft *dft, uint32_t port, bool shifts_at) {
    dft->ports[port].role = FLT_PORT_SCAN_ENABLE;
    dft->ports[port].shift = shifts_at ? '1' : '0';
    dft->ports[port].capture = shifts_at ? '0' : '1';
}

static void forget_scan(flt_dft *dft) {
    for (flt_port *port = dft->ports; port < dft->ports + dft->b->inputs.n; port++)
        if (port->role != FLT_PORT_CLOCK) *port = (flt_port){port->name, FLT_PORT_DATA, port->column, 'X', 'X'};
}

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

static void release_resets(flt_dft *dft, const flt_draft_storage *s) {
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

/* Finds the levels of the other ports that release the resets and let the clocks through. */
static void set_up_shift(flt_dft *dft) {
    flt_dft_enter(dft, FLT_MODE_FREE);
    flt_graph_clear(&dft->graph, FLT_FROM_SCAN_ENABLE);
    for (uint32_t i = 0; i < dft->b->inputs.n; i++)
        if (dft->ports[i].role == FLT_PORT_SCAN_ENABLE)
            flt_graph_spread(&dft->graph, dft->b->inputs.at[i], FLT_FROM_SCAN_ENABLE);
    flt_dft_enter(dft, FLT_MODE_SHIFT);
    for_flip_flops(dft, release_resets);
    flt_dft_measure_clocks(dft);
    for (unsigned on = 0; on < 2 && !all_clocks_pulse(dft); on++) {
        uint32_t n_known = dft->graph.n_known;
        flt_dft_set_clocks(dft, on);
        bool has_changed = for_flip_flops(dft, on ? pulse_clock : quiet_clock);
        flt_graph_undo(&dft->graph, n_known);
        dft->knows_free_ports = false;
        if (!has_changed) continue;
        flt_dft_enter(dft, FLT_MODE_SHIFT);
        flt_dft_measure_clocks(dft);
    }
}

static flt_status try_port(flt_dft *dft, uint32_t port, bool shifts_at, bool is_certain) {
    make_scan_enable(dft, port, shifts_at);
    set_up_shift(dft);
    FLT_TRY(flt_dft_trace_chains(dft, is_certain));
    if (!dft->b->test_access.n_chains) forget_scan(dft);
    return FLT_OK;
}

/* The evidence that a level of scan-enable is the shift level. Counting whole chains is not enough: if the scan chain
 * is broken, a functional shift register can form a longer chain at the other level. */
typedef struct {
    uint32_t n_cells;  /* in whole chains */
    uint32_t n_linked; /* the larger of n_cells and the cells in partial chains */
    flt_hint scan_in;  /* the strongest scan-in hint among the ports that feed a cell */
} evidence;

static evidence weigh_level(const flt_dft *dft) {
    evidence e = {.n_cells = dft->b->test_access.n_cells};
    bool has_head = false;
    FLT_FOR_STORAGE(s, dft->b) {
        if (s->flip_flop == FLT_NONE || !(dft->graph.from[s->next] & FLT_FROM_SCAN_ENABLE)) continue;
        flt_wire source = dft->scan_trace[s->next].source;
        if (source == FLT_NONE || source == s->state) continue;
        if (flt_dft_is_port(dft, source)) {
            flt_hint hint = flt_named_like_scan_in(flt_dft_port_name(dft, dft->index[source]));
            if (hint > e.scan_in) e.scan_in = hint;
            has_head = true;
        } else {
            e.n_linked++;
        }
    }
    e.n_linked += has_head; /* Only one counts, or a register that loads from ports would look like many chains. */
    if (e.n_linked < e.n_cells) e.n_linked = e.n_cells;
    return e;
}

/* Port names decide, unless the other level links over twice as many cells. A name such as scan_in decides even
 * then. */
static flt_status choose_level(const flt_dft *dft, uint32_t port, const evidence at[2], bool *level) {
    const char *name = flt_dft_port_name(dft, port);
    *level = at[1].n_linked >= at[0].n_linked;
    evidence more = at[*level], fewer = at[!*level];
    bool is_close = fewer.n_linked >= more.n_linked - fewer.n_linked;
    if (more.scan_in != fewer.scan_in && (is_close || fewer.scan_in == FLT_HINT_SURELY))
        *level = at[1].scan_in > at[0].scan_in;
    else if (is_close && flt_named_like_scan_enable(name) != FLT_HINT_NONE)
        *level = !flt_named_active_low(name);
    else if (is_close && more.n_cells)
        return flt_draft_report(dft->b, (flt_finding){.rule = FLT_RULE_SCAN_ENABLE, .blame = dft->b->inputs.at[port]},
                                "flip-flops shift at both levels of '%s', and %d is taken for scan; if that is wrong, "
                                "give --scan-enable %s=%d",
                                name, *level, name, !*level);
    return FLT_OK;
}

/* The chosen level is traced a second time, to report its errors. */
static flt_status try_both_levels(flt_dft *dft, uint32_t port, bool is_certain) {
    evidence at[2];
    for (unsigned level = 0; level < 2; level++) {
        FLT_TRY(try_port(dft, port, level, false));
        at[level] = weigh_level(dft);
        forget_scan(dft);
    }
    if (!at[0].n_cells && !at[1].n_cells && !is_certain) return FLT_OK;
    bool level;
    FLT_TRY(choose_level(dft, port, at, &level));
    return try_port(dft, port, level, true);
}

static flt_status use_given_port(flt_dft *dft, const char *given) {
    size_t length = strlen(given);
    bool has_level = length > 2 && given[length - 2] == '=' && strchr("01", given[length - 1]);
    uint32_t port = flt_dft_find_port(dft, given, has_level ? length - 2 : length);
    if (port == FLT_NONE || dft->ports[port].role == FLT_PORT_CLOCK)
        return flt_refuse(dft->b->err, "cannot take '%s' for scan-enable: %s", given,
                          port == FLT_NONE ? "there is no input of that name" : "it is a clock");
    return has_level ? try_port(dft, port, given[length - 1] == '1', true) : try_both_levels(dft, port, true);
}

/* Marks as scan-enable the ports that turn on the scan cells' enable pins, and returns whether there are any. */
static bool enable_scan_cells(flt_dft *dft) {
    const flt_builder *b = dft->b;
    bool found = false;
    FLT_FOR_STORAGE(s, b)
    if (s->scan_enable != FLT_NONE && dft->graph.level[s->scan_enable] == FLT_LEVEL_X)
        flt_dft_justify(dft, s->scan_enable, !s->shifts_when_low);
    for (uint32_t i = 0; i < b->inputs.n; i++) {
        uint8_t level = dft->graph.level[b->inputs.at[i]];
        if (level == FLT_LEVEL_X || dft->held[i] == '0' + level) continue;
        make_scan_enable(dft, i, level);
        found = true;
    }
    return found;
}

static bool has_scan_out_name(const flt_builder *b) {
    for (size_t i = 0; i < b->outputs.n; i++)
        if (flt_named_like_scan_out(flt_builder_wire_name(b, b->outputs.at[i]))) return true;
    return false;
}

static flt_status try_telling_names(flt_dft *dft) {
    flt_hint least = has_scan_out_name(dft->b) ? FLT_HINT_PERHAPS : FLT_HINT_SURELY;
    for (uint32_t i = 0; i < dft->b->inputs.n && !dft->b->test_access.n_chains; i++) {
        flt_hint hint = flt_named_like_scan_enable(flt_dft_port_name(dft, i));
        if (dft->ports[i].role == FLT_PORT_DATA && hint >= least)
            FLT_TRY(try_both_levels(dft, i, hint == FLT_HINT_SURELY && least == FLT_HINT_PERHAPS));
    }
    return FLT_OK;
}

static flt_status report_stuck_enables(flt_dft *dft) {
    flt_dft_enter(dft, FLT_MODE_FREE);
    FLT_FOR_STORAGE(s, dft->b) {
        if (s->scan_enable == FLT_NONE || dft->graph.level[s->scan_enable] != FLT_LEVEL_X) continue;
        flt_finding finding = {FLT_RULE_SCAN_ENABLE, flt_dft_root_cause(dft, s->scan_enable), .storage = s};
        FLT_TRY(flt_draft_report(dft->b, finding, "no input turns on the scan-enable pin, so no chains are traced"));
    }
    return FLT_OK;
}

flt_status flt_dft_find_scan(flt_dft *dft) {
    const char *given = dft->b->params.scan_enable;
    if (!dft->b->seeks_scan || (given && strcmp(given, "none") == 0)) return FLT_OK;
    if (given) return use_given_port(dft, given);

    flt_dft_enter(dft, FLT_MODE_HELD);
    bool found = enable_scan_cells(dft);
    if (!found) { /* A constraint may hold scan-enable itself at its level for capture. */
        flt_dft_enter(dft, FLT_MODE_FREE);
        found = enable_scan_cells(dft);
    }
    if (found) {
        set_up_shift(dft);
        return flt_dft_trace_chains(dft, true);
    }
    FLT_TRY(try_telling_names(dft));
    return dft->b->test_access.n_chains ? FLT_OK : report_stuck_enables(dft);
}
