/* Finds the state of the ports in which the chains shift. Scan-enable is the port that the user names, or else those
 * that the scan cells' enable pins need, or else a port with a telling name if chains appear under it. */
#include "core/customs.h"
#include "core/view/view.h"

#include <string.h>

static void make_scan_enable(flt_view *v, uint32_t port, bool shifts_at) {
    v->ports[port].role = FLT_PORT_SCAN_ENABLE;
    v->ports[port].shift = shifts_at ? '1' : '0';
    v->ports[port].capture = shifts_at ? '0' : '1';
}

static void forget_scan(flt_view *v) {
    for (flt_port *port = v->ports; port < v->ports + v->b->inputs.n; port++)
        if (port->role != FLT_PORT_CLOCK) *port = (flt_port){port->name, FLT_PORT_DATA, port->column, 'X', 'X'};
}

/* Notes the ports that the graph has been given, and tells whether any is new. */
static bool keep_levels(flt_view *v) {
    bool any_is_new = false;
    for (uint32_t i = 0; i < v->b->inputs.n; i++) {
        uint8_t level = v->graph.level[v->b->inputs.at[i]];
        if (v->ports[i].role != FLT_PORT_DATA || level == FLT_LEVEL_X) continue;
        any_is_new |= v->ports[i].shift == 'X';
        v->ports[i].shift = level ? '1' : '0';
    }
    return any_is_new;
}

static void release_resets(flt_view *v, const flt_draft_storage *s) {
    if (s->clear != FLT_NONE) flt_view_justify(v, s->clear, false);
    if (s->preset != FLT_NONE) flt_view_justify(v, s->preset, false);
}

static void quiet_clock(flt_view *v, const flt_draft_storage *s) {
    if (v->graph.level[s->clock] == FLT_LEVEL_X && !flt_view_justify(v, s->clock, s->on_falling_edge))
        flt_view_justify(v, s->clock, !s->on_falling_edge);
}

static void pulse_clock(flt_view *v, const flt_draft_storage *s) {
    uint8_t off = v->notes[s - v->b->storage.at].off;
    if (off != FLT_LEVEL_X) flt_view_justify(v, s->clock, off == s->on_falling_edge);
}

/* Flip-flops behind a scan multiplexer get first choice of the ports. Tells whether a port got a level. */
static bool for_flip_flops(flt_view *v, void (*act)(flt_view *, const flt_draft_storage *)) {
    const flt_builder *b = v->b;
    for (unsigned is_muxed = 2; is_muxed-- > 0;) FLT_FOR_STORAGE(s, b)
    if (s->flip_flop != FLT_NONE && s->clock != FLT_NONE &&
        !(v->graph.from[s->next] & FLT_FROM_SCAN_ENABLE) == !is_muxed)
        act(v, s);
    return keep_levels(v);
}

static bool all_clocks_pulse(const flt_view *v) {
    for (size_t i = 0; i < v->b->storage.n; i++)
        if (v->notes[i].off == FLT_LEVEL_X || v->notes[i].on != !v->notes[i].off) return false;
    return true;
}

/* Finds the levels of the other ports that release the resets and let the clocks through. */
static void set_up_shift(flt_view *v) {
    flt_view_enter(v, FLT_MODE_FREE);
    flt_graph_clear(&v->graph, FLT_FROM_SCAN_ENABLE);
    for (uint32_t i = 0; i < v->b->inputs.n; i++)
        if (v->ports[i].role == FLT_PORT_SCAN_ENABLE)
            flt_graph_spread(&v->graph, v->b->inputs.at[i], FLT_FROM_SCAN_ENABLE);
    flt_view_enter(v, FLT_MODE_SHIFT);
    for_flip_flops(v, release_resets);
    flt_view_measure_clocks(v);
    for (unsigned on = 0; on < 2 && !all_clocks_pulse(v); on++) {
        uint32_t n_known = v->graph.n_known;
        flt_view_set_clocks(v, on);
        bool has_changed = for_flip_flops(v, on ? pulse_clock : quiet_clock);
        flt_graph_undo(&v->graph, n_known);
        v->knows_free_ports = false;
        if (!has_changed) continue;
        flt_view_enter(v, FLT_MODE_SHIFT);
        flt_view_measure_clocks(v);
    }
}

static flt_status try_port(flt_view *v, uint32_t port, bool shifts_at, bool is_certain) {
    make_scan_enable(v, port, shifts_at);
    set_up_shift(v);
    FLT_TRY(flt_view_trace_chains(v, is_certain));
    if (!v->b->wiring.n_chains) forget_scan(v);
    return FLT_OK;
}

/* What speaks for one level of scan-enable. Whole chains alone would not do: where the scan chain is broken, a delay
 * line of the design's own can make a longer one at the other level. */
typedef struct {
    uint32_t n_cells;  /* in whole chains */
    uint32_t n_linked; /* those, or the cells in pieces of chains if they are more */
    flt_hint scan_in;  /* the most telling name of a port that a cell follows */
} evidence;

static evidence weigh_level(const flt_view *v) {
    evidence e = {.n_cells = v->b->wiring.n_cells};
    bool has_head = false;
    FLT_FOR_STORAGE(s, v->b) {
        if (s->flip_flop == FLT_NONE || !(v->graph.from[s->next] & FLT_FROM_SCAN_ENABLE)) continue;
        flt_wire source = v->echo[s->next].source;
        if (source == FLT_NONE || source == s->state) continue;
        if (flt_view_is_port(v, source)) {
            flt_hint hint = flt_named_like_scan_in(flt_view_port_name(v, v->index[source]));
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

/* Names decide unless one level links over twice as many cells, and a name such as scan_in even then. */
static flt_status choose_level(const flt_view *v, uint32_t port, const evidence at[2], bool *level) {
    const char *name = flt_view_port_name(v, port);
    *level = at[1].n_linked >= at[0].n_linked;
    evidence more = at[*level], fewer = at[!*level];
    bool is_close = fewer.n_linked >= more.n_linked - fewer.n_linked;
    if (more.scan_in != fewer.scan_in && (is_close || fewer.scan_in == FLT_HINT_SURELY))
        *level = at[1].scan_in > at[0].scan_in;
    else if (is_close && flt_named_like_scan_enable(name) != FLT_HINT_NONE)
        *level = !flt_named_active_low(name);
    else if (is_close && more.n_cells)
        return flt_builder_warn(v->b, flt_draft_loc(v->b, v->b->inputs.at[port]),
                                "flip-flops shift at both levels of '%s', and %d is taken for scan; if that is wrong, "
                                "give --scan-enable %s=%d",
                                name, *level, name, !*level);
    return FLT_OK;
}

/* The level that is chosen is traced again, for the sake of the errors. */
static flt_status try_both_levels(flt_view *v, uint32_t port, bool is_certain) {
    evidence at[2];
    for (unsigned level = 0; level < 2; level++) {
        FLT_TRY(try_port(v, port, level, false));
        at[level] = weigh_level(v);
        forget_scan(v);
    }
    if (!at[0].n_cells && !at[1].n_cells && !is_certain) return FLT_OK;
    bool level;
    FLT_TRY(choose_level(v, port, at, &level));
    return try_port(v, port, level, true);
}

static flt_status use_given_port(flt_view *v, const char *given) {
    size_t length = strlen(given);
    bool has_level = length > 2 && given[length - 2] == '=' && strchr("01", given[length - 1]);
    uint32_t port = flt_view_find_port(v, given, has_level ? length - 2 : length);
    if (port == FLT_NONE || v->ports[port].role == FLT_PORT_CLOCK)
        return flt_refuse(v->b->err, "cannot take '%s' for scan-enable: %s", given,
                          port == FLT_NONE ? "there is no input of that name" : "it is a clock");
    return has_level ? try_port(v, port, given[length - 1] == '1', true) : try_both_levels(v, port, true);
}

/* Gives the ports that turn on the scan cells' enable pins that role, and tells whether there are any. */
static bool enable_scan_cells(flt_view *v, flt_trouble *stuck) {
    const flt_builder *b = v->b;
    bool found = false;
    *stuck = (flt_trouble){0};
    FLT_FOR_STORAGE(s, b)
    if (s->scan_enable != FLT_NONE && v->graph.level[s->scan_enable] == FLT_LEVEL_X &&
        !flt_view_justify(v, s->scan_enable, !s->shifts_when_low))
        flt_trouble_add(stuck, s);
    for (uint32_t i = 0; i < b->inputs.n; i++) {
        uint8_t level = v->graph.level[b->inputs.at[i]];
        if (level == FLT_LEVEL_X || v->held[i] == '0' + level) continue;
        make_scan_enable(v, i, level);
        found = true;
    }
    return found;
}

static bool has_scan_out_name(const flt_builder *b) {
    for (size_t i = 0; i < b->outputs.n; i++)
        if (flt_named_like_scan_out(flt_builder_wire_name(b, b->outputs.at[i]))) return true;
    return false;
}

static flt_status try_telling_names(flt_view *v) {
    flt_hint least = has_scan_out_name(v->b) ? FLT_HINT_PERHAPS : FLT_HINT_SURELY;
    for (uint32_t i = 0; i < v->b->inputs.n && !v->b->wiring.n_chains; i++) {
        flt_hint hint = flt_named_like_scan_enable(flt_view_port_name(v, i));
        if (v->ports[i].role == FLT_PORT_DATA && hint >= least)
            FLT_TRY(try_both_levels(v, i, hint == FLT_HINT_SURELY && least == FLT_HINT_PERHAPS));
    }
    return FLT_OK;
}

flt_status flt_view_find_scan(flt_view *v) {
    const char *given = v->b->params.scan_enable;
    if (!v->b->seeks_scan || (given && strcmp(given, "none") == 0)) return FLT_OK;
    if (given) return use_given_port(v, given);

    flt_trouble stuck;
    flt_view_enter(v, FLT_MODE_HELD);
    bool found = enable_scan_cells(v, &stuck);
    if (!found) { /* A constraint may hold scan-enable itself at its level for capture. */
        flt_view_enter(v, FLT_MODE_FREE);
        found = enable_scan_cells(v, &stuck);
    }
    if (found) {
        set_up_shift(v);
        return flt_view_trace_chains(v, true);
    }
    FLT_TRY(try_telling_names(v));
    if (v->b->wiring.n_chains) return FLT_OK;
    return flt_trouble_warn(v, stuck, "no input turns on the scan-enable pin, so no chains are traced");
}
