/* Finds the state of the ports in which the chains shift. Scan-enable is the port that the user names, or else those
 * that the scan cells' enable pins need, or else a port whose name suggests it, if asserting that port forms chains. */
#include "netlist/cells/pin_name_hints.h"
#include "netlist/dft/own_codec.h"
#include "netlist/dft/ports.h"
#include "netlist/dft/test_mode.h"

#include <string.h>

static void make_scan_enable(flt_dft *dft, uint32_t port, bool shifts_at) {
    dft->ports[port].role = FLT_PORT_SCAN_ENABLE;
    dft->ports[port].shift = shifts_at ? '1' : '0';
    dft->ports[port].capture = shifts_at ? '0' : '1';
}

static void forget_scan(flt_dft *dft) {
    for (flt_port *port = dft->ports; port < dft->ports + dft->b->inputs.n; port++)
        if (port->role != FLT_PORT_CLOCK) port->role = FLT_PORT_DATA, port->shift = port->capture = 'X';
}

/* What is known of a design as its chains are traced. */
typedef enum {
    GUESSED, /* it may have no scan, so only chains that shift as they are count */
    LIKELY,  /* a test mode is sought, but nothing is reported */
    CERTAIN  /* a broken chain is an error, too */
} certainty;

/* Traces the chains under the scan-enable at hand. */
static flt_status trace(flt_dft *dft, certainty scan) {
    memset(dft->steers, 0, dft->b->inputs.n * sizeof *dft->steers);
    flt_dft_forget_codec(dft);
    flt_dft_forget_levels(dft);
    flt_dft_set_up_shift(dft);
    FLT_TRY(flt_dft_trace_chains(dft, false));
    if (scan == GUESSED || (flt_dft_chains_are_complete(dft) && scan == LIKELY)) return FLT_OK;
    bool has_codec = dft->b->protocol && dft->b->protocol->has_codec;
    if (!flt_dft_chains_are_complete(dft)) FLT_TRY(flt_dft_find_internal_chains(dft));
    if (!flt_dft_chains_are_complete(dft) && !has_codec) FLT_TRY(flt_dft_open_scan_paths(dft));
    if (*dft->codec.flaw && !has_codec) { /* it is beside the point if those levels give all chains */
        FLT_TRY(flt_dft_trace_chains(dft, false));
        if (flt_dft_chains_are_complete(dft)) flt_dft_forget_codec(dft);
    }
    if (scan == CERTAIN) flt_dft_fit_rests(dft);
    return flt_dft_trace_chains(dft, scan == CERTAIN);
}

static flt_status try_port(flt_dft *dft, uint32_t port, bool shifts_at, certainty scan) {
    make_scan_enable(dft, port, shifts_at);
    FLT_TRY(trace(dft, scan));
    if (!flt_dft_has_scan(dft)) forget_scan(dft);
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
        if (!flt_dft_is_muxed(dft, s)) continue;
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

static flt_status weigh_both_levels(flt_dft *dft, uint32_t port, certainty scan, evidence at[2]) {
    for (unsigned level = 0; level < 2; level++) {
        FLT_TRY(try_port(dft, port, level, scan));
        at[level] = weigh_level(dft);
        forget_scan(dft);
    }
    return FLT_OK;
}

/* Some levels of the inputs can make a shift register of functional logic, so a test mode counts as evidence only where
 * nothing shifts without one. The chosen level is traced a second time, to report its errors. */
static flt_status try_both_levels(flt_dft *dft, uint32_t port, bool is_certain) {
    evidence at[2];
    FLT_TRY(weigh_both_levels(dft, port, GUESSED, at));
    if (!at[0].n_cells && !at[1].n_cells && is_certain) FLT_TRY(weigh_both_levels(dft, port, LIKELY, at));
    if (!at[0].n_cells && !at[1].n_cells && !is_certain) return FLT_OK;
    bool level;
    FLT_TRY(choose_level(dft, port, at, &level));
    return try_port(dft, port, level, CERTAIN);
}

static flt_status use_given_port(flt_dft *dft, const char *given) {
    size_t length;
    char level = flt_split_level(given, &length);
    uint32_t port = flt_dft_find_port(dft, given, length);
    if (port == FLT_NONE || dft->ports[port].role == FLT_PORT_CLOCK)
        return flt_refuse(dft->b->err, "cannot take '%s' for scan-enable: %s", given,
                          port == FLT_NONE ? "there is no input of that name" : "it is a clock");
    return level == 'X' ? try_both_levels(dft, port, true) : try_port(dft, port, level == '1', CERTAIN);
}

/* Marks as scan-enable the ports that turn on the scan cells' enable pins, and returns whether there are any. */
static bool enable_scan_cells(flt_dft *dft) {
    const flt_builder *b = dft->b;
    const flt_dft_graph *g = &dft->graph;
    bool found = false;
    for (size_t i = 0; i < b->storage.n; i++) /* A port that only keeps the test mode from being reset is none. */
        if (flt_dft_register_level(dft, i, FLT_MODE_HELD) != FLT_LEVEL_X)
            flt_dft_release_resets(dft, &b->storage.at[i]);
    uint32_t n_known = g->n_known;
    FLT_FOR_STORAGE(s, b)
    if (s->scan_enable != FLT_NONE && dft->graph.level[s->scan_enable] == FLT_LEVEL_X)
        flt_dft_justify(dft, s->scan_enable, !s->shifts_when_low);
    for (const flt_wire *wire = g->trail + n_known; wire < g->trail + g->n_known; wire++) {
        if (!flt_dft_is_port(dft, *wire) || dft->held[dft->index[*wire]] == '0' + g->level[*wire]) continue;
        make_scan_enable(dft, dft->index[*wire], g->level[*wire]);
        found = true;
    }
    return found;
}

static bool has_scan_out_name(const flt_builder *b) {
    if (b->protocol) return true;
    for (size_t i = 0; i < b->outputs.n; i++)
        if (flt_named_like_scan_out(flt_builder_wire_name(b, b->outputs.at[i]))) return true;
    return false;
}

static flt_status try_telling_names(flt_dft *dft) {
    flt_hint least = has_scan_out_name(dft->b) ? FLT_HINT_PERHAPS : FLT_HINT_SURELY;
    for (uint32_t i = 0; i < dft->b->inputs.n && !flt_dft_has_scan(dft); i++) {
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

static bool has_scan_names(const flt_dft *dft) {
    for (uint32_t i = 0; i < dft->b->inputs.n; i++) {
        const char *name = flt_dft_port_name(dft, i);
        if (flt_named_like_scan_enable(name) != FLT_HINT_NONE || flt_named_like_scan_in(name) != FLT_HINT_NONE)
            return true;
    }
    return has_scan_out_name(dft->b);
}

/* Whether some scan cell copies another, as last traced. */
static bool has_link(const flt_dft *dft) {
    FLT_FOR_STORAGE(s, dft->b) {
        flt_wire source = s->scan_enable == FLT_NONE ? FLT_NONE : dft->scan_trace[s->next].source;
        if (source != FLT_NONE && source != s->state && !flt_dft_is_port(dft, source)) return true;
    }
    return false;
}

static flt_status report_cells_as_logic(flt_dft *dft) {
    FLT_FOR_STORAGE(s, dft->b) {
        if (s->scan_enable == FLT_NONE) continue;
        flt_finding finding = {FLT_RULE_SCAN_ENABLE, flt_dft_behind_buffers(dft, s->scan_enable), .storage = s};
        FLT_TRY(flt_draft_report(dft->b, finding, "the scan pins form no chain, so they are taken for logic"));
    }
    return FLT_OK;
}

/* Synthesis also uses scan cells for their multiplexers. So it takes a port with a name of scan to make a break an
 * error, and that or a link between the cells to seek a test mode. */
static flt_status use_scan_cells(flt_dft *dft) {
    if (has_scan_names(dft)) return trace(dft, CERTAIN);
    FLT_TRY(trace(dft, GUESSED));
    if (has_link(dft) && !flt_dft_chains_are_complete(dft)) FLT_TRY(trace(dft, LIKELY));
    if (dft->b->test_access.n_chains) return flt_dft_trace_chains(dft, true);
    forget_scan(dft);
    return report_cells_as_logic(dft);
}

static bool protocol_enables_scan(const flt_dft *dft) {
    for (uint32_t i = 0; i < dft->b->inputs.n; i++)
        if (dft->ports[i].role == FLT_PORT_SCAN_ENABLE) return true;
    for (size_t i = 0; i < dft->b->storage.n; i++)
        if (flt_dft_register_enables_scan(dft, i)) return true;
    return false;
}

flt_status flt_dft_find_scan(flt_dft *dft) {
    const char *given = dft->b->params.scan_enable;
    if (!dft->b->seeks_scan || (given && strcmp(given, "none") == 0)) return FLT_OK;
    if (given) return use_given_port(dft, given);
    if (dft->b->protocol && protocol_enables_scan(dft)) return trace(dft, CERTAIN);

    flt_dft_enter(dft, FLT_MODE_HELD);
    bool found = enable_scan_cells(dft);
    if (!found) { /* A constraint may hold scan-enable itself at its level for capture. */
        flt_dft_enter(dft, FLT_MODE_FREE);
        found = enable_scan_cells(dft);
    }
    if (found) return use_scan_cells(dft);
    FLT_TRY(try_telling_names(dft));
    return flt_dft_has_scan(dft) ? FLT_OK : report_stuck_enables(dft);
}
