/* Traces a chain back from scan-out to scan-in, through the flip-flop that each one copies while shifting. */
#include "netlist/cells/pin_name_hints.h"
#include "netlist/dft/dft.h"

bool flt_dft_is_scan_out(const flt_dft *dft, size_t output) {
    if (dft->protocol.n_scan_outs) return dft->protocol.is_scan_out[output];
    return flt_named_like_scan_out(flt_builder_wire_name(dft->b, dft->b->outputs.at[output]));
}

static bool is_released(const flt_dft *dft, flt_wire control) {
    return control == FLT_NONE || dft->graph.level[control] == 0;
}

/* Why a flip-flop does not take a bit from a port or another flip-flop in each shift; NULL if it does. */
static const char *obstacle(flt_dft *dft, uint32_t index) {
    const flt_draft_storage *s = &dft->b->storage.at[index];
    flt_storage_notes clock = dft->notes[index];
    if (!is_released(dft, s->clear) || !is_released(dft, s->preset))
        return "the inputs cannot keep its set or reset off";
    if (clock.off == FLT_LEVEL_X || clock.on != !clock.off) return "no clock reaches it while the chains shift";
    flt_wire source = dft->scan_trace[s->next].source;
    if (source == FLT_NONE) return "its input follows no single flip-flop or port while the chains shift";
    return flt_dft_mistiming(dft, s->next, s);
}

/* A scan path, traced back from an output. */
typedef struct {
    uint32_t output, length;
    uint32_t head; /* the storage at which it ends */
    uint32_t scan_in;
    bool is_named, is_muxed;
    const char *obstacle; /* why it stops at `head`; NULL if it reaches a port */
} trace;

static trace trace_back(flt_dft *dft, uint32_t output, const bool *port_is_taken) {
    const flt_builder *b = dft->b;
    trace t = {.output = output, .is_named = flt_dft_is_scan_out(dft, output)};
    flt_wire source = dft->scan_trace[b->observed.at[output]].source;
    while (source != FLT_NONE && !flt_dft_is_port(dft, source)) {
        if (dft->notes[dft->index[source]].is_chained || t.length == b->q.n) {
            t.obstacle = t.length == b->q.n ? "it lies on a ring of flip-flops" : "it branches off another chain";
            return t;
        }
        t.head = dft->index[source];
        t.length++;
        t.is_muxed |= dft->graph.from[b->storage.at[t.head].next] & FLT_FROM_SCAN_ENABLE;
        t.obstacle = obstacle(dft, t.head);
        if (!t.obstacle && t.length == 1) t.obstacle = flt_dft_mistiming(dft, b->observed.at[output], NULL);
        if (t.obstacle) return t;
        source = dft->scan_trace[b->storage.at[t.head].next].source;
    }
    if (!t.length) return t;
    t.scan_in = dft->index[source];
    /* Many a register loads one input into several bits, which makes no chains. Release 0.1.0 knew no sharing. */
    bool may_share = (t.is_named || t.length > 1) && !b->params.cells_as_written;
    if (port_is_taken[t.scan_in] && !may_share) t.obstacle = "it shares its scan-in port with another chain";
    return t;
}

static int by_promise(const void *left, const void *right) {
    const trace *a = left, *b = right;
    if (a->is_named != b->is_named) return a->is_named ? -1 : 1;
    if (a->length != b->length) return a->length > b->length ? -1 : 1;
    return a->output < b->output ? -1 : 1;
}

static int by_output(const void *left, const void *right) {
    return ((const trace *)left)->output < ((const trace *)right)->output ? -1 : 1;
}

static flt_status report_break(flt_dft *dft, flt_design_rule rule, const trace *t) {
    flt_builder *b = dft->b;
    if (!t)
        return flt_draft_report(b,
                                (flt_finding){.rule = rule, .blame = b->outputs.n ? b->outputs.at[0] : b->inputs.at[0]},
                                "no flip-flop reaches an output while scan is enabled");
    const flt_draft_storage *s = &b->storage.at[t->head];
    return flt_draft_report(
        b, (flt_finding){rule, s->state, .storage = s}, "the scan chain to '%s' breaks at '%s', its cell %u: %s",
        flt_builder_wire_name(b, b->outputs.at[t->output]), flt_draft_storage_name(b, s), t->length - 1, t->obstacle);
}

static void claim(flt_dft *dft, const trace *t) {
    flt_wire wire = dft->b->observed.at[t->output];
    for (uint32_t cell = 0; cell < t->length; cell++) {
        uint32_t index = dft->index[dft->scan_trace[wire].source];
        dft->notes[index].is_chained = true;
        wire = dft->b->storage.at[index].next;
    }
}

/* Leaves the chains in `traces`. An output that merely shows a cell of some chain is passed over. */
static flt_status choose(flt_dft *dft, trace *traces, bool *port_is_taken, bool is_certain, uint32_t *n_chains) {
    uint32_t n_outputs = (uint32_t)dft->b->outputs.n;
    trace longest_broken = {0};
    bool is_broken = false;
    for (uint32_t i = 0; i < n_outputs; i++) traces[i] = trace_back(dft, i, port_is_taken);
    qsort(traces, n_outputs, sizeof *traces, by_promise);
    for (uint32_t i = 0; i < n_outputs; i++) {
        trace t = trace_back(dft, traces[i].output, port_is_taken);
        if (!t.is_muxed || (dft->protocol.n_scan_outs && !t.is_named)) continue;
        if (t.obstacle && t.is_named && is_certain) {
            FLT_TRY(report_break(dft, FLT_RULE_BROKEN_CHAIN, &t));
            is_broken = true;
        }
        if (t.obstacle && t.length > longest_broken.length) longest_broken = t;
        if (t.obstacle) continue;
        claim(dft, &t);
        port_is_taken[t.scan_in] = true;
        traces[(*n_chains)++] = t;
    }
    if (!*n_chains && is_certain && !is_broken && !dft->b->protocol)
        return report_break(dft, FLT_RULE_BROKEN_CHAIN, longest_broken.length ? &longest_broken : NULL);
    qsort(traces, *n_chains, sizeof *traces, by_output);
    if (is_broken || !longest_broken.length || !is_certain || dft->notes[longest_broken.head].is_chained) return FLT_OK;
    return report_break(dft, FLT_RULE_PARTIAL_CHAIN, &longest_broken);
}

static void add_chain(flt_dft *dft, const trace *t) {
    flt_test_access *w = &dft->b->test_access;
    flt_scan_cell *cells = w->cells + w->n_cells;
    flt_scan_trace scan_trace = dft->scan_trace[dft->b->observed.at[t->output]];
    bool inverts = scan_trace.inverted;
    for (uint32_t cell = 0; cell < t->length; cell++) {
        const flt_draft_storage *s = &dft->b->storage.at[dft->index[scan_trace.source]];
        cells[cell] = (flt_scan_cell){.flip_flop = s->flip_flop, .chain = w->n_chains, .unload_inverts = inverts};
        scan_trace = dft->scan_trace[s->next];
        inverts ^= scan_trace.inverted;
    }
    for (uint32_t cell = 0; cell < t->length; cell++) cells[cell].load_inverts = cells[cell].unload_inverts != inverts;
    dft->ports[t->scan_in].role = FLT_PORT_SCAN_IN;
    w->chains[w->n_chains] = (flt_own_chain){t->scan_in, t->output, w->n_cells, t->length, w->n_chains};
    w->n_chains++;
    w->n_cells += t->length;
}

flt_status flt_dft_trace_chains(flt_dft *dft, bool is_certain) {
    flt_builder *b = dft->b;
    flt_test_access *w = &b->test_access;
    w->n_chains = w->n_cells = 0;
    for (size_t i = 0; i < b->storage.n; i++) dft->notes[i].is_chained = false;
    for (size_t i = 0; i < b->inputs.n; i++)
        if (dft->ports[i].role == FLT_PORT_SCAN_IN) dft->ports[i].role = FLT_PORT_DATA;
    if (!w->chains) w->chains = FLT_NEW(flt_own_chain, b->outputs.n);
    if (!w->cells) w->cells = FLT_NEW(flt_scan_cell, b->q.n);
    trace *traces = FLT_NEW(trace, b->outputs.n);
    bool *port_is_taken = FLT_NEW(bool, b->inputs.n);
    uint32_t n_chains = 0;
    bool allocated = w->chains && w->cells && traces && port_is_taken && flt_dft_trace_scan_paths(dft);
    flt_status status = allocated ? choose(dft, traces, port_is_taken, is_certain, &n_chains) : flt_fail_memory(b->err);
    for (uint32_t i = 0; status == FLT_OK && i < n_chains; i++) add_chain(dft, &traces[i]);
    free(traces);
    free(port_is_taken);
    return status;
}
