/* Reports the scan paths that are no chains. A path is followed past each break for as long as
 * its cells copy each other, so that one run finds them all. */
#include "netlist/cells/pin_name_hints.h"
#include "netlist/dft/dft.h"

#include <stdio.h>
#include <string.h>

flt_obstacle flt_dft_obstacle(flt_dft *dft, uint32_t index) {
    const flt_draft_storage *s = &dft->b->storage.at[index];
    flt_storage_notes clock = dft->notes[index];
    if (flt_dft_may_be_on(dft, s->clear) || flt_dft_may_be_on(dft, s->preset))
        return (flt_obstacle){"the inputs cannot keep its set or reset off",
                              flt_dft_may_be_on(dft, s->clear) ? s->clear : s->preset,
                              "gate the reset off with scan-enable, or take it from an input in test mode"};
    if (clock.off == FLT_LEVEL_X || clock.on != !clock.off)
        return (flt_obstacle){"no clock reaches it while the chains shift", s->clock,
                              "in test mode, take the clock from an input, and open its gates with scan-enable"};
    if (dft->scan_trace[s->next].source == FLT_NONE) {
        bool is_enabled = s->scan_enable == FLT_NONE || dft->graph.level[s->scan_enable] == !s->shifts_when_low;
        return (flt_obstacle){"its input follows no single flip-flop or port while the chains shift",
                              is_enabled ? s->next : s->scan_enable,
                              is_enabled ? NULL : "connect its scan-enable pin to the input that enables the others"};
    }
    return (flt_obstacle){
        flt_dft_mistiming(dft, s->next, s), FLT_NONE,
        "put the cells of the trailing edge first in the chain, and mend or remove the latch if it has one"};
}

/* Follows an unknown wire back for as long as it has one unknown input, to the gate at which others join it. */
static flt_wire first_junction(const flt_dft *dft, flt_wire wire) {
    for (uint32_t n_steps = 0; n_steps < dft->graph.n_wires && dft->index[wire] == FLT_NONE; n_steps++) {
        flt_wire unknown = FLT_NONE;
        for (uint32_t i = 0; i < dft->b->wires.at[wire].n_pins; i++) {
            flt_wire input = flt_draft_input(dft->b, wire, i);
            if (dft->graph.level[input] != FLT_LEVEL_X) continue;
            if (unknown != FLT_NONE) return wire;
            unknown = input;
        }
        if (unknown == FLT_NONE) break;
        wire = unknown;
    }
    return wire;
}

/* The pin, net or flip-flop at the root of an obstacle. */
static flt_wire find_cause(flt_dft *dft, const flt_draft_storage *s, flt_wire wire) {
    if (wire == FLT_NONE) return s->state;
    return wire == s->next && dft->graph.level[wire] == FLT_LEVEL_X ? first_junction(dft, wire)
                                                                    : flt_dft_root_cause(dft, wire);
}

/* Cells one behind the other, from an output or a loose end back to a port, a gap, or a cell of another path. */
typedef struct {
    uint32_t output; /* FLT_NONE for a loose end */
    uint32_t length;
    flt_wire first, end; /* the state of the first cell, and what the last cell copies */
    bool is_named, is_muxed;
} path;

static bool is_loose_cell(const flt_dft *dft, flt_wire source) {
    if (source == FLT_NONE || flt_dft_is_port(dft, source)) return false;
    flt_storage_notes notes = dft->notes[dft->index[source]];
    return !notes.is_chained && !notes.is_stranded;
}

static path measure(flt_dft *dft, flt_wire first, uint32_t output) {
    const flt_builder *b = dft->b;
    path p = {.output = output, .first = first, .is_named = output != FLT_NONE && flt_dft_is_scan_out(dft, output)};
    for (p.end = first; is_loose_cell(dft, p.end); p.length++) {
        flt_wire next = b->storage.at[dft->index[p.end]].next;
        dft->notes[dft->index[p.end]].is_stranded = true; /* for now, to end a ring */
        p.is_muxed |= dft->graph.from[next] & FLT_FROM_SCAN_ENABLE;
        p.end = dft->scan_trace[next].source;
    }
    for (uint32_t cell = 0; cell < p.length; cell++) {
        dft->notes[dft->index[first]].is_stranded = false;
        first = dft->scan_trace[b->storage.at[dft->index[first]].next].source;
    }
    return p;
}

static int by_promise(const void *left, const void *right) {
    const path *a = left, *b = right;
    if (a->is_named != b->is_named) return a->is_named ? -1 : 1;
    if (a->length != b->length) return a->length > b->length ? -1 : 1;
    return a->output < b->output ? -1 : 1;
}

static const char *destination(const flt_dft *dft, const path *p) {
    const flt_builder *b = dft->b;
    if (p->output == FLT_NONE) return flt_draft_storage_name(b, &b->storage.at[dft->index[p->first]]);
    return flt_builder_wire_name(b, b->outputs.at[p->output]);
}

static flt_status report_break(flt_dft *dft, flt_finding finding, const path *p, uint32_t cell, flt_obstacle obstacle) {
    flt_builder *b = dft->b;
    flt_wire cause = find_cause(dft, finding.storage, obstacle.wire);
    const char *name = flt_draft_storage_name(b, finding.storage);
    FLT_TRY(flt_draft_blame_name(b, cause, &finding.blame_name));
    finding.blame = finding.storage->state;
    finding.remedy = obstacle.remedy;
    char reason[sizeof b->err->message] = "";
    const flt_draft_wire *w = &b->wires.at[cause];
    if (w->traits & FLT_WIRE_OPEN_PIN) {
        snprintf(reason, sizeof reason, ", as pin '%s' is not connected", finding.blame_name);
        finding.remedy = "connect the pin";
    } else if (w->state == FLT_WIRE_UNDRIVEN && w->kind == FLT_GATE_UNKNOWN && !(w->traits & FLT_WIRE_QUIET)) {
        snprintf(reason, sizeof reason, ", as net '%s' has no driver", finding.blame_name);
        finding.remedy = "drive the net";
    } else if (strcmp(finding.blame_name, name) != 0) {
        snprintf(reason, sizeof reason, ", because of '%s'", finding.blame_name);
    }
    return flt_draft_report(b, finding, "the scan chain to '%s' breaks at '%s', its cell %u: %s%s", destination(dft, p),
                            name, cell, obstacle.text, reason);
}

/* What keeps the last cell of a path out of the chains, if it shifts. */
static const char *dead_end(const flt_dft *dft, const path *p) {
    if (flt_dft_is_port(dft, p->end)) return "it shares its scan-in port with another chain";
    return dft->notes[dft->index[p->end]].is_chained
               ? "it branches off another chain"
               : "it lies on a ring of flip-flops, or branches off a broken chain";
}

/* Each break is charged with the cells from there to the break before it, and the last with the rest too. */
static flt_status report_path(flt_dft *dft, flt_finding finding, const path *p) {
    flt_builder *b = dft->b;
    flt_wire source = p->first, uncharged = p->first;
    uint32_t n_charged = 0;
    bool has_output = p->output != FLT_NONE;
    for (uint32_t cell = 0; cell < p->length; cell++) {
        uint32_t index = dft->index[source];
        bool is_last = cell + 1 == p->length;
        finding.storage = &b->storage.at[index];
        flt_obstacle obstacle = flt_dft_obstacle(dft, index);
        if (!obstacle.text && !cell && has_output)
            obstacle.text = flt_dft_mistiming(dft, b->observed.at[p->output], NULL);
        if (!obstacle.text && is_last && has_output && !(n_charged && flt_dft_is_port(dft, p->end)))
            obstacle = (flt_obstacle){dead_end(dft, p), FLT_NONE, NULL};
        dft->notes[index].is_stranded = true;
        dft->notes[index].is_break = obstacle.text;
        if (obstacle.text) FLT_TRY(report_break(dft, finding, p, cell, obstacle));
        for (; (obstacle.text || is_last) && n_charged <= cell; n_charged++) {
            const flt_draft_storage *s = &b->storage.at[dft->index[uncharged]];
            FLT_TRY(flt_draft_report_lost(b, s));
            uncharged = dft->scan_trace[s->next].source;
        }
        source = dft->scan_trace[finding.storage->next].source;
    }
    return FLT_OK;
}

static bool has_scan_in(const flt_dft *dft, const path *p) {
    return p->end != FLT_NONE && flt_dft_is_port(dft, p->end) &&
           dft->ports[dft->index[p->end]].role != FLT_PORT_SCAN_IN &&
           flt_named_like_scan_in(flt_dft_port_name(dft, dft->index[p->end])) != FLT_HINT_NONE;
}

/* A path is surely meant for a chain if a port of it has a name of scan, or if the design has no other. The test can
 * do without one whose output is no scan-out, unless it is the only one. */
static flt_finding weigh(const flt_dft *dft, const path *p) {
    bool stops_test = p->is_named || !flt_dft_has_scan(dft);
    return (flt_finding){.rule = stops_test || has_scan_in(dft, p) ? FLT_RULE_BROKEN_CHAIN : FLT_RULE_PARTIAL_CHAIN,
                         .lets_test_go_on = !stops_test};
}

static flt_status report_paths(flt_dft *dft, path *paths) {
    flt_builder *b = dft->b;
    for (uint32_t i = 0; i < b->outputs.n; i++) paths[i] = measure(dft, flt_dft_trace_of_output(dft, i).source, i);
    qsort(paths, b->outputs.n, sizeof *paths, by_promise);
    for (uint32_t i = 0; i < b->outputs.n; i++) {
        path p = measure(dft, paths[i].first, paths[i].output);
        if (!p.is_muxed || (dft->protocol.n_scan_outs && !p.is_named)) continue;
        FLT_TRY(report_path(dft, weigh(dft, &p), &p));
        dft->has_breaks = true;
    }
    if (flt_dft_has_scan(dft) || b->protocol) return FLT_OK; /* which is held to the chains later */
    flt_finding finding = {.rule = FLT_RULE_BROKEN_CHAIN, .blame = b->outputs.n ? b->outputs.at[0] : b->inputs.at[0]};
    return flt_draft_report(b, finding, "no flip-flop reaches an output while scan is enabled");
}

/* The far side of a gap: scan cells that shift towards one which nothing copies. */
static flt_status report_loose_ends(flt_dft *dft, bool *is_copied) {
    flt_builder *b = dft->b;
    FLT_FOR_STORAGE(s, b) {
        flt_wire source = dft->scan_trace[s->next].source;
        if (s->scan_enable != FLT_NONE && is_loose_cell(dft, source)) is_copied[dft->index[source]] = true;
    }
    FLT_FOR_STORAGE(s, b) {
        if (s->scan_enable == FLT_NONE || is_copied[s - b->storage.at]) continue;
        path p = measure(dft, s->state, FLT_NONE);
        if (!p.is_muxed || (p.length < 2 && !has_scan_in(dft, &p))) continue;
        flt_finding finding = {FLT_RULE_PARTIAL_CHAIN, s->state, .storage = s,
                               .remedy = "connect it to the scan input of the next cell, or to a scan-out"};
        FLT_TRY(flt_draft_report(b, finding, "a scan path of %u cell%s ends here, and reaches no scan-out", p.length,
                                 p.length == 1 ? "" : "s"));
        FLT_TRY(report_path(dft, finding, &p));
    }
    return FLT_OK;
}

flt_status flt_dft_report_breaks(flt_dft *dft) {
    path *paths = FLT_NEW(path, dft->b->outputs.n);
    bool *is_copied = FLT_NEW(bool, dft->b->storage.n);
    flt_status status = paths && is_copied ? report_paths(dft, paths) : flt_fail_memory(dft->b->err);
    if (status == FLT_OK) status = report_loose_ends(dft, is_copied);
    free(paths);
    free(is_copied);
    return status;
}
