/* Holds the traced chains to a protocol: they are the ones that it declares, and in each cycle of a load they shift or
 * keep their bits, as it says. Then finds the ports that captures must leave alone for that to stay true. */
#include "netlist/dft/protocol.h"

#include "base/lower_bound.h"

#include <string.h>

typedef struct {
    flt_dft *dft;
    flt_scan_trace *link;               /* [n_storage] what each takes in a plain shift */
    flt_scan_trace *ends;               /* [n_chains] what each scan-out shows then */
    uint8_t *rest;                      /* [n_storage] the level of each clock pin between those shifts */
    const flt_draft_storage **retimers; /* [n_chains] or NULL for each */
    uint32_t *ports;                    /* those that may stay */
    uint32_t n_ports;
    bool has_retimers;

    /* What the last check found wrong. */
    const char *flaw; /* NULL for nothing */
    const char *victim;
    uint32_t row;
} checker;

static flt_status check_declared_chain(flt_dft *dft, const flt_protocol_chain *declared, bool *is_missing) {
    flt_builder *b = dft->b;
    const flt_test_access *access = &b->test_access;
    uint32_t output = dft->protocol.output_of[declared->scan_out];
    size_t at = FLT_LOWER_BOUND(access->chains, access->n_chains, scan_out, output); /* they are in that order */
    const flt_own_chain *own = at < access->n_chains ? &access->chains[at] : NULL;
    if (own && own->scan_out == output && own->scan_in == dft->protocol.port_of[declared->scan_in]) {
        if (!declared->length || declared->length == own->n_cells) return FLT_OK;
        return flt_fail(b->err, FLT_ERR_INPUT, declared->loc, "the chain has %u cells here, but %u in the netlist",
                        declared->length, own->n_cells);
    }
    *is_missing = true;
    flt_wire shown = dft->has_breaks ? dft->scan_trace[b->observed.at[output]].source : FLT_NONE;
    bool is_reported = shown != FLT_NONE && !flt_dft_is_port(dft, shown) && dft->notes[dft->index[shown]].is_stranded;
    if (is_reported) return FLT_OK;
    flt_finding finding = {FLT_RULE_BROKEN_CHAIN, b->outputs.at[output], .remedy = FLT_PROTOCOL_REMEDY};
    return flt_draft_report(b, finding, "no chain runs from '%s' to '%s', as line %u of the protocol says",
                            flt_names_get(&b->protocol->names, declared->scan_in),
                            flt_names_get(&b->protocol->names, declared->scan_out), declared->loc.line);
}

static flt_status check_scan_bits(const flt_dft *dft) {
    const flt_test_access *access = &dft->b->test_access;
    const flt_sequence *sequence = &access->sequence;
    uint32_t longest = 0;
    for (uint32_t i = 0; i < access->n_chains; i++) longest = FLT_MAX(longest, access->chains[i].n_cells);
    for (uint32_t row = sequence->n_set_up; row < flt_sequence_end(sequence); row++) {
        if (!flt_sequence_shifts_in(sequence, row)) continue;
        for (const flt_own_chain *own = access->chains; own < access->chains + access->n_chains; own++)
            if (flt_sequence_row(sequence, row)[own->scan_in] != FLT_ROW_SCAN_BIT)
                return flt_fail(dft->b->err, FLT_ERR_INPUT, dft->b->protocol->load_loc,
                                "a vector that shifts gives scan-in '%s' no #", flt_dft_port_name(dft, own->scan_in));
    }
    if (flt_sequence_load(sequence, FLT_WHOLE_LOAD, longest).n_plain) return FLT_OK;
    return flt_fail(dft->b->err, FLT_ERR_INPUT, dft->b->protocol->load_loc,
                    "the vectors beside the Shift leave it none of the %u bits of a load", longest);
}

static void note_flaw(checker *c, const char *flaw, const char *victim, uint32_t row) {
    if (!c->flaw) c->flaw = flaw, c->victim = victim, c->row = row;
}

static bool is_same(flt_scan_trace a, flt_scan_trace b) { return a.source == b.source && a.inverted == b.inverted; }

static bool is_released(const flt_dft *dft, const flt_draft_storage *s) {
    return !flt_dft_may_be_on(dft, s->clear) && !flt_dft_may_be_on(dft, s->preset);
}

static const char *flaw_of_cell(const checker *c, size_t index, bool shifts) {
    const flt_dft *dft = c->dft;
    const flt_draft_storage *s = &dft->b->storage.at[index];
    flt_storage_notes clock = dft->notes[index];
    flt_scan_trace taken = dft->scan_trace[s->next];
    if (!is_released(dft, s)) return "may set or reset";
    if (clock.off != c->rest[index]) return "may move the clock of";
    if (shifts) return clock.on == !clock.off && is_same(taken, c->link[index]) ? NULL : "does not shift a bit into";
    return clock.on == clock.off || (taken.source == s->state && !taken.inverted) ? NULL : "has no #, but may change";
}

static flt_status check_row(checker *c, uint32_t row) {
    flt_dft *dft = c->dft;
    const flt_builder *b = dft->b;
    bool shifts = flt_sequence_shifts_in(&b->test_access.sequence, row);
    flt_dft_enter_row(dft, row, false);
    flt_dft_measure_clocks(dft);
    if (!flt_dft_trace_scan_paths(dft)) return flt_fail_memory(b->err);
    for (size_t i = 0; i < b->storage.n; i++) {
        const char *flaw =
            b->storage.at[i].flip_flop != FLT_NONE && dft->notes[i].is_chained ? flaw_of_cell(c, i, shifts) : NULL;
        if (flaw) note_flaw(c, flaw, flt_draft_storage_name(b, &b->storage.at[i]), row);
    }
    for (uint32_t chain = 0; shifts && chain < b->test_access.n_chains; chain++) {
        uint32_t output = b->test_access.chains[chain].scan_out;
        const flt_draft_storage *s = c->retimers[chain];
        if (!is_same(dft->scan_trace[b->observed.at[output]], c->ends[chain]) || (s && !is_released(dft, s)))
            note_flaw(c, "does not show the chain at", flt_builder_wire_name(b, b->outputs.at[output]), row);
    }
    return FLT_OK;
}

/* In the cycle before a shift, each retimer must take the bit that is due next. That cycle may be the capture. */
static flt_status check_retimers(checker *c, uint32_t row) {
    flt_dft *dft = c->dft;
    const flt_builder *b = dft->b;
    const flt_sequence *sequence = &b->test_access.sequence;
    uint32_t capture = flt_sequence_end(sequence), next = row == capture ? sequence->n_set_up : row + 1;
    if (row != flt_sequence_shift_row(sequence) && (next == capture || !flt_sequence_shifts_in(sequence, next)))
        return FLT_OK;
    flt_dft_enter_row(dft, row, true);
    if (!flt_dft_trace_scan_paths(dft)) return flt_fail_memory(b->err);
    for (uint32_t chain = 0; chain < b->test_access.n_chains; chain++) {
        const flt_draft_storage *s = c->retimers[chain];
        if (!s) continue;
        bool pulses = dft->graph.level[s->clock] == FLT_LEVEL_X;
        if (!pulses || !is_released(dft, s) || !is_same(dft->scan_trace[s->next], c->link[s - b->storage.at]))
            note_flaw(c, "does not give the next bit to", flt_draft_storage_name(b, s), row);
    }
    return FLT_OK;
}

static flt_status check_rows(checker *c) {
    const flt_sequence *sequence = &c->dft->b->test_access.sequence;
    c->flaw = NULL;
    FLT_TRY(flt_dft_simulate_protocol(c->dft));
    for (uint32_t row = sequence->n_set_up; !c->flaw && row < flt_sequence_end(sequence); row++)
        FLT_TRY(check_row(c, row));
    for (uint32_t row = sequence->n_set_up; c->has_retimers && !c->flaw && row <= flt_sequence_end(sequence); row++)
        FLT_TRY(check_retimers(c, row));
    return FLT_OK;
}

/* A mode has one value for a register, so the cells must not see one change while the clocks are on. */
static flt_status check_early_moves(const checker *c) {
    flt_dft *dft = c->dft;
    const flt_builder *b = dft->b;
    flt_dft_graph *g = &dft->graph;
    flt_dft_enter(dft, FLT_MODE_HELD);
    flt_dft_set_clocks(dft, true);
    FLT_FOR_STORAGE(s, b)
    if (s->flip_flop == FLT_NONE && g->level[s->clock] == 0) g->from[s->state] |= FLT_FROM_PROBE;
    for (size_t i = 0; i < b->storage.n; i++)
        if (dft->protocol.moves_early[i] && flt_dft_is_mode_register(dft, i))
            flt_dft_graph_spread(g, b->storage.at[i].state, FLT_FROM_PROBE);
    const flt_draft_storage *victim = NULL;
    for (size_t i = 0; !victim && i < b->storage.n; i++) {
        const flt_draft_storage *s = &b->storage.at[i];
        if (dft->notes[i].is_chained && (g->from[s->clock] | (c->rest[i] ? g->from[s->next] : 0)) & FLT_FROM_PROBE)
            victim = s;
    }
    flt_dft_graph_clear(g, FLT_FROM_PROBE);
    if (!victim) return FLT_OK;
    return flt_fail(b->err, FLT_ERR_INPUT, b->protocol->load_loc,
                    "the test controller changes the clock or the input of '%s' in the middle of a pulse",
                    flt_draft_storage_name(b, victim));
}

static void let_stay(const checker *c, uint32_t first, uint32_t n, bool may_stay) {
    for (uint32_t i = first; i < first + n; i++) c->dft->protocol.may_stay[c->ports[i]] = may_stay;
}

/* Frees as many of a run of ports as the chains can bear. Few are needed, so it tries whole halves. */
// NOLINTNEXTLINE(misc-no-recursion): each call halves the run
static flt_status free_ports(checker *c, uint32_t first, uint32_t n) {
    let_stay(c, first, n, false);
    FLT_TRY(check_rows(c));
    if (!c->flaw) return FLT_OK;
    let_stay(c, first, n, true);
    if (n == 1) return FLT_OK;
    FLT_TRY(free_ports(c, first, n / 2));
    return free_ports(c, first + n / 2, n - n / 2);
}

/* Takes the plain shift as it was traced. Scan-ins become data again, so that their paths are traced anew. */
static void take_reference(checker *c) {
    flt_dft *dft = c->dft;
    const flt_builder *b = dft->b;
    for (size_t i = 0; i < b->storage.n; i++) {
        c->link[i] = dft->scan_trace[b->storage.at[i].next];
        c->rest[i] = dft->notes[i].off;
    }
    for (uint32_t chain = 0; chain < b->test_access.n_chains; chain++) {
        c->ends[chain] = dft->scan_trace[b->observed.at[b->test_access.chains[chain].scan_out]];
        c->retimers[chain] = flt_dft_retimer(dft, b->test_access.chains[chain].scan_out);
        c->has_retimers |= c->retimers[chain] != NULL;
        dft->ports[b->test_access.chains[chain].scan_in].role = FLT_PORT_DATA;
    }
    for (uint32_t i = 0; i < b->inputs.n; i++) {
        dft->protocol.may_stay[i] &= dft->ports[i].role == FLT_PORT_DATA;
        if (dft->protocol.may_stay[i]) c->ports[c->n_ports++] = i;
    }
}

static flt_status check_cycles(checker *c) {
    flt_dft *dft = c->dft;
    const flt_builder *b = dft->b;
    take_reference(c);
    FLT_TRY(check_rows(c));
    if (c->flaw && c->row == flt_sequence_end(&b->test_access.sequence))
        return flt_fail(b->err, FLT_ERR_INPUT, b->protocol->load_loc, "the capture before this procedure %s '%s'",
                        c->flaw, c->victim);
    if (c->flaw)
        return flt_fail(b->err, FLT_ERR_INPUT, b->protocol->load_loc, "cycle %u of this procedure %s '%s'",
                        c->row - b->test_access.sequence.n_set_up + 1, c->flaw, c->victim);
    if (c->n_ports) FLT_TRY(free_ports(c, 0, c->n_ports));
    if (c->flaw) FLT_TRY(flt_dft_simulate_protocol(dft)); /* the last trial was taken back */
    for (uint32_t i = 0; i < b->inputs.n; i++)
        if (dft->protocol.may_stay[i]) dft->held[i] = dft->ports[i].shift;
    FLT_TRY(check_early_moves(c));
    FLT_TRY(check_row(c, flt_sequence_shift_row(&b->test_access.sequence)));
    for (uint32_t chain = 0; chain < b->test_access.n_chains; chain++)
        dft->ports[b->test_access.chains[chain].scan_in].role = FLT_PORT_SCAN_IN;
    return FLT_OK;
}

/* Most protocols give only levels, and tracing has shown all that there is to show. */
static bool has_more_to_check(flt_dft *dft) {
    const flt_test_access *access = &dft->b->test_access;
    bool has_more = flt_sequence_steps(&access->sequence);
    for (size_t i = 0; i < dft->b->storage.n; i++) has_more |= flt_dft_is_mode_register(dft, i);
    for (uint32_t chain = 0; chain < access->n_chains; chain++)
        has_more |= flt_dft_retimer(dft, access->chains[chain].scan_out) != NULL;
    return has_more;
}

flt_status flt_dft_check_protocol(flt_dft *dft) {
    flt_builder *b = dft->b;
    if (!b->protocol || dft->codec.is_refused) return FLT_OK;
    if (b->protocol->has_codec && !dft->codec.is_traced)
        return flt_draft_report(
            b, (flt_finding){FLT_RULE_BROKEN_CHAIN, b->inputs.at[0], .remedy = FLT_PROTOCOL_REMEDY},
            "the protocol describes a codec, by its ScanArchitecture or a chain that lacks a ScanIn "
            "or a ScanOut, but the netlist has none in this mode");
    bool is_missing = false;
    for (size_t i = 0; !dft->codec.is_traced && i < b->protocol->chains.n; i++)
        FLT_TRY(check_declared_chain(dft, &b->protocol->chains.at[i], &is_missing));
    if (is_missing) return FLT_OK;
    if (!b->test_access.n_chains)
        return flt_draft_report(b, (flt_finding){FLT_RULE_BROKEN_CHAIN, b->inputs.at[0], .remedy = FLT_PROTOCOL_REMEDY},
                                "no chain shifts under the protocol");
    FLT_TRY(check_scan_bits(dft));
    if (!has_more_to_check(dft)) return FLT_OK;
    checker c = {.dft = dft,
                 .link = FLT_NEW(flt_scan_trace, b->storage.n),
                 .ends = FLT_NEW(flt_scan_trace, b->test_access.n_chains),
                 .retimers = FLT_NEW(const flt_draft_storage *, b->test_access.n_chains),
                 .rest = FLT_NEW(uint8_t, b->storage.n),
                 .ports = FLT_NEW(uint32_t, b->inputs.n)};
    flt_status status =
        c.link && c.ends && c.retimers && c.rest && c.ports ? check_cycles(&c) : flt_fail_memory(b->err);
    void *blocks[] = {c.link, c.ends, c.retimers, c.rest, c.ports};
    for (size_t i = 0; i < FLT_COUNT(blocks); i++) free(blocks[i]);
    return status;
}

void flt_dft_tie_mode_registers(flt_dft *dft) {
    for (size_t i = 0; dft->b->test_access.n_chains && i < dft->b->storage.n; i++) {
        uint8_t level = flt_dft_register_level(dft, i, FLT_MODE_CAPTURE);
        if (level == FLT_LEVEL_X) continue;
        flt_draft_wire *w = &dft->b->wires.at[dft->b->storage.at[i].state];
        w->kind = level ? FLT_GATE_ONE : FLT_GATE_ZERO;
        w->flags |= FLT_NET_ASSUMED;
    }
    flt_procedure *p = &dft->b->test_access.procedure;
    uint32_t n_kept = 0;
    for (uint32_t i = 0; i < p->n_links; i++) {
        uint8_t kind = dft->b->wires.at[p->links[i].state].kind;
        if (kind != FLT_GATE_ZERO && kind != FLT_GATE_ONE) p->links[n_kept++] = p->links[i];
    }
    p->n_links = n_kept;
}
