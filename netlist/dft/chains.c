/* Traces a chain back from scan-out to scan-in, through the flip-flop that each one copies while shifting. */
#include "netlist/dft/own_codec.h"

/* A scan path, traced back from an output. */
typedef struct {
    uint32_t output, length;
    uint32_t scan_in;
    bool is_named, is_muxed;
    bool is_broken; /* it stops short of a port that it can have */
} trace;

static trace trace_back(flt_dft *dft, uint32_t output, const bool *port_is_taken) {
    const flt_builder *b = dft->b;
    trace t = {.output = output, .is_named = flt_dft_is_scan_out(dft, output)};
    flt_wire source = flt_dft_trace_of_output(dft, output).source;
    while (source != FLT_NONE && !flt_dft_is_port(dft, source)) {
        uint32_t head = dft->index[source];
        t.is_broken = dft->notes[head].is_chained || t.length == b->q.n;
        if (t.is_broken) return t;
        t.length++;
        t.is_muxed |= dft->graph.from[b->storage.at[head].next] & FLT_FROM_SCAN_ENABLE;
        t.is_broken =
            flt_dft_obstacle(dft, head).text || (t.length == 1 && flt_dft_mistiming(dft, b->observed.at[output], NULL));
        if (t.is_broken) return t;
        source = dft->scan_trace[b->storage.at[head].next].source;
    }
    if (!t.length) return t;
    t.scan_in = dft->index[source];
    /* Many a register loads one input into several bits, which makes no chains. Release 0.1.0 knew no sharing. */
    bool may_share = (t.is_named || t.length > 1) && !b->params.cells_as_written;
    t.is_broken = port_is_taken[t.scan_in] && !may_share;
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

static void claim(flt_dft *dft, const trace *t) {
    flt_wire source = flt_dft_trace_of_output(dft, t->output).source;
    for (uint32_t cell = 0; cell < t->length; cell++) {
        uint32_t index = dft->index[source];
        dft->notes[index].is_chained = true;
        source = dft->scan_trace[dft->b->storage.at[index].next].source;
    }
}

/* Leaves the chains in `traces`, and returns their number. An output that merely shows a cell of some chain is passed
 * over. */
static uint32_t choose(flt_dft *dft, trace *traces, bool *port_is_taken) {
    uint32_t n_outputs = (uint32_t)dft->b->outputs.n, n_chains = 0;
    for (uint32_t i = 0; i < n_outputs; i++) traces[i] = trace_back(dft, i, port_is_taken);
    qsort(traces, n_outputs, sizeof *traces, by_promise);
    for (uint32_t i = 0; i < n_outputs; i++) {
        trace t = trace_back(dft, traces[i].output, port_is_taken);
        if (!t.is_muxed || t.is_broken || (dft->protocol.n_scan_outs && !t.is_named)) continue;
        claim(dft, &t);
        port_is_taken[t.scan_in] = true;
        traces[n_chains++] = t;
    }
    qsort(traces, n_chains, sizeof *traces, by_output);
    return n_chains;
}

static void add_chain(flt_dft *dft, const trace *t) {
    flt_test_access *w = &dft->b->test_access;
    flt_scan_cell *cells = w->cells + w->n_cells;
    flt_scan_trace scan_trace = flt_dft_trace_of_output(dft, t->output);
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
    flt_dft_forget_chains(dft);
    if (!w->chains) w->chains = FLT_NEW(flt_own_chain, b->outputs.n);
    if (!w->cells) w->cells = FLT_NEW(flt_scan_cell, b->q.n);
    trace *traces = FLT_NEW(trace, b->outputs.n);
    bool *port_is_taken = FLT_NEW(bool, b->inputs.n);
    bool allocated = w->chains && w->cells && traces && port_is_taken && flt_dft_trace_scan_paths(dft);
    uint32_t n_chains = allocated ? choose(dft, traces, port_is_taken) : 0;
    for (uint32_t i = 0; i < n_chains; i++) add_chain(dft, &traces[i]);
    free(traces);
    free(port_is_taken);
    if (!allocated) return flt_fail_memory(b->err);
    if (dft->codec.is_traced) FLT_TRY(flt_dft_find_internal_chains(dft));
    if (!is_certain) return FLT_OK;
    FLT_TRY(flt_dft_report_codec_flaw(dft));
    return dft->codec.is_refused ? FLT_OK : flt_dft_report_breaks(dft);
}
