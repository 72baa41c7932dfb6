/* The chains of a file. If the netlist has chains, those are used, and the file must agree with them. Otherwise its
 * ScanCells say which flip-flop is where. */
#include "parser/stil/stil.h"

#include "base/lower_bound.h"

/* A cell's name may have the design before it and a pin after it, each separated by a dot or a slash. */
static uint32_t find_flip_flop(const flt_stil_reader *r, flt_span name) {
    const char *end = name.at + name.length, *after_first = name.at, *last = end;
    while (after_first < end && !strchr("./", *after_first++)) continue;
    while (last > name.at && !strchr("./", *--last)) continue;
    const flt_span readings[] = {flt_span_between(name.at, end),
                                 flt_span_between(after_first, FLT_MAX(after_first, last)),
                                 flt_span_between(after_first, end), flt_span_between(name.at, last)};
    for (size_t i = 0; i < FLT_COUNT(readings); i++) {
        uint32_t found =
            readings[i].length ? flt_columns_find(&r->columns, FLT_NAMED_FLIP_FLOP, readings[i]) : FLT_NONE;
        if (found != FLT_NONE) return found;
    }
    return FLT_NONE;
}

flt_status flt_stil_read_scan_port(flt_stil_reader *r, const flt_statement *chain, const char *keyword,
                                   uint32_t *signal) {
    const flt_statement *s = flt_statement_find(&r->tree, chain, keyword);
    if (!s) return flt_stil_fail(r, chain, "a chain needs a ScanIn and a ScanOut");
    FLT_TRY(flt_stil_select(r, s, flt_statement_word(&r->tree, s, 1)));
    if (r->selection.n != 1) return flt_stil_fail(r, s, "a chain has one signal at each end");
    *signal = r->selection.at[0];
    r->signals.at[*signal].is_scan = true;
    r->signals.at[*signal].is_output |= strcmp(keyword, "SCANOUT") == 0;
    return FLT_OK;
}

static flt_status push_chain(flt_stil_reader *r, flt_stil_chain chain) {
    flt_stil_signal *in = &r->signals.at[chain.scan_in], *out = &r->signals.at[chain.scan_out];
    in->is_scan = out->is_scan = out->is_output = true;
    in->chain_length = FLT_MAX(in->chain_length, (uint32_t)chain.n_cells);
    out->chain_length = (uint32_t)chain.n_cells;
    return FLT_PUSH(r->chains, chain) ? FLT_OK : flt_fail_memory(r->err);
}

static flt_status add_own_chain(flt_stil_reader *r, const flt_own_chain *own, uint32_t scan_in, uint32_t scan_out) {
    FLT_TRY(push_chain(r, (flt_stil_chain){scan_in, scan_out, r->cells.n, own->n_cells}));
    for (uint32_t cell = 0; cell < own->n_cells; cell++)
        if (!FLT_PUSH(r->cells, r->netlist->test_access.cells[own->first_cell + cell])) return flt_fail_memory(r->err);
    return FLT_OK;
}

static flt_status check_own_chain(flt_stil_reader *r, const flt_stil_declared_chain *chain, const flt_own_chain *own) {
    uint32_t n;
    if (chain->length_place && (!flt_span_number(chain->length, &n) || n != own->n_cells))
        return flt_stil_fail(r, chain->length_place, "the chain has %.*s cells here, but %" PRIu32 " in the netlist",
                             FLT_SHOW(chain->length), own->n_cells);
    n = own->n_cells;
    for (size_t i = chain->cells.n; i-- > 0 && n;) {
        const flt_stil_declared_cell *cell = &chain->cells.at[i];
        uint32_t theirs = find_flip_flop(r, cell->name),
                 ours = r->netlist->test_access.cells[own->first_cell + --n].flip_flop;
        if (theirs != FLT_NONE && theirs != ours)
            return flt_stil_fail(r, cell->place,
                                 "cell %" PRIu32 " of the chain is '%.*s' here, but '%s' in the netlist; were the "
                                 "patterns made for another version of it?",
                                 n, FLT_SHOW(cell->name), flt_netlist_flip_flop_name(r->netlist, ours));
    }
    return FLT_OK;
}

/* The netlist's chains are in the order of their scan-outs. */
static flt_status match_own_chain(flt_stil_reader *r, const flt_stil_declared_chain *chain) {
    const flt_test_access *test_access = &r->netlist->test_access;
    uint32_t output = r->signals.at[chain->scan_out].output;
    uint32_t index = (uint32_t)FLT_LOWER_BOUND(test_access->chains, test_access->n_chains, scan_out, output);
    const flt_own_chain *own = &test_access->chains[index];
    if (index < test_access->n_chains && own->scan_out == output &&
        own->scan_in == r->signals.at[chain->scan_in].port) {
        FLT_TRY(flt_patterns_name_chain(r->patterns, chain->name.at, chain->name.length, index, r->err));
        FLT_TRY(check_own_chain(r, chain, own));
        if (r->cells.n + own->n_cells > test_access->n_cells)
            return flt_stil_fail(r, chain->place, "some chain is declared twice");
        return add_own_chain(r, own, chain->scan_in, chain->scan_out);
    }
    r->patterns->needs.has_other_scan_out = true;
    return flt_stil_fail(r, chain->place,
                         "the netlist has no chain from '%s' to '%s'; 'faultline info' lists those that it has",
                         flt_stil_signal_name(r, chain->scan_in), flt_stil_signal_name(r, chain->scan_out));
}

static flt_status place_cells(flt_stil_reader *r, const flt_stil_declared_chain *chain) {
    if (!chain->cells.n)
        return flt_stil_fail(r, chain->place, "the chain needs its ScanCells, as the netlist has no chains of its own");
    FLT_TRY(flt_patterns_name_chain(r->patterns, chain->name.at, chain->name.length, (uint32_t)r->chains.n, r->err));
    const char *scan_out = flt_stil_signal_name(r, chain->scan_out);
    FLT_TRY(flt_patterns_name_chain(r->patterns, scan_out, strlen(scan_out), (uint32_t)r->chains.n, r->err));
    FLT_TRY(push_chain(r, (flt_stil_chain){chain->scan_in, chain->scan_out, r->cells.n, chain->cells.n}));
    for (const flt_stil_declared_cell *c = chain->cells.at; c < chain->cells.at + chain->cells.n; c++) {
        flt_scan_cell cell = {.flip_flop = find_flip_flop(r, c->name),
                              .load_inverts = c->load_inverts,
                              .unload_inverts = c->unload_inverts};
        if (cell.flip_flop == FLT_NONE)
            return flt_stil_fail(r, c->place, "the netlist has no flip-flop '%.*s'", FLT_SHOW(c->name));
        if (!FLT_PUSH(r->cells, cell)) return flt_fail_memory(r->err);
    }
    return FLT_OK;
}

flt_status flt_stil_add_chain(flt_stil_reader *r, const flt_stil_declared_chain *chain) {
    return (r->netlist->test_access.n_chains ? match_own_chain : place_cells)(r, chain);
}

flt_status flt_stil_note_scan_out(flt_stil_reader *r, uint32_t signal) {
    uint32_t output = r->signals.at[signal].output;
    return output == FLT_NONE || FLT_PUSH(r->patterns->needs.scan_outs, output) ? FLT_OK : flt_fail_memory(r->err);
}

/* The list runs from scan-in to scan-out, and has a ! for each inversion. */
static flt_status read_cells(flt_stil_reader *r, flt_stil_declared_chain *chain) {
    const flt_statement *cells = flt_statement_find(&r->tree, chain->place, "SCANCELLS"),
                        *inversion = flt_statement_find(&r->tree, chain->place, "SCANINVERSION");
    if (!cells) return FLT_OK;
    bool inverts = false;
    for (uint32_t i = cells->n_words; i-- > 1;) {
        flt_span name = flt_stil_word(r, cells, i);
        if (flt_span_spells(name, "!"))
            inverts = !inverts;
        else if (!FLT_PUSH(chain->cells, (flt_stil_declared_cell){cells, name, false, inverts}))
            return flt_fail_memory(r->err);
    }
    for (size_t i = 0; i < chain->cells.n; i++)
        chain->cells.at[i].load_inverts = chain->cells.at[i].unload_inverts != inverts;
    if (inversion && !r->netlist->test_access.n_chains &&
        flt_span_spells(flt_stil_word(r, inversion, 1), "1") != inverts)
        return flt_stil_fail(r, inversion, "ScanInversion disagrees with the ! marks among the ScanCells");
    return FLT_OK;
}

static flt_status read_chain(flt_stil_reader *r, const flt_statement *s) {
    flt_stil_declared_chain chain = {
        .place = s, .name = flt_stil_word(r, s, 1), .length_place = flt_statement_find(&r->tree, s, "SCANLENGTH")};
    if (chain.length_place) chain.length = flt_stil_word(r, chain.length_place, 1);
    FLT_TRY(flt_stil_read_scan_port(r, s, "SCANIN", &chain.scan_in));
    FLT_TRY(flt_stil_read_scan_port(r, s, "SCANOUT", &chain.scan_out));
    flt_status status = read_cells(r, &chain);
    if (status == FLT_OK) status = flt_stil_add_chain(r, &chain);
    free(chain.cells.at);
    return status;
}

static flt_status note_scan_out(flt_stil_reader *r, const flt_statement *chain) {
    uint32_t signal;
    FLT_TRY(flt_stil_read_scan_port(r, chain, "SCANOUT", &signal));
    return flt_stil_note_scan_out(r, signal);
}

static flt_status take_undeclared_chains(flt_stil_reader *r) {
    const flt_test_access *test_access = &r->netlist->test_access;
    size_t n_pins = (size_t)test_access->n_ports + r->netlist->n_outputs;
    uint32_t *at_port = FLT_NEW(uint32_t, n_pins); /* the signal of each port, and then that of each output */
    if (!at_port) return flt_fail_memory(r->err);
    uint32_t *at_output = at_port + test_access->n_ports;
    memset(at_port, 0xff, n_pins * sizeof *at_port); /* FLT_NONE */
    for (uint32_t i = 0; i < r->signals.n; i++) {
        if (r->signals.at[i].port != FLT_NONE) at_port[r->signals.at[i].port] = i;
        if (r->signals.at[i].output != FLT_NONE) at_output[r->signals.at[i].output] = i;
    }
    flt_status status = FLT_OK;
    for (uint32_t chain = 0; status == FLT_OK && chain < test_access->n_chains; chain++) {
        const flt_own_chain *own = &test_access->chains[chain];
        if (own->scan_in < test_access->n_ports && own->scan_out < r->netlist->n_outputs &&
            at_port[own->scan_in] != FLT_NONE && at_output[own->scan_out] != FLT_NONE)
            status = add_own_chain(r, own, at_port[own->scan_in], at_output[own->scan_out]);
    }
    free(at_port);
    return status;
}

/* A netlist without chains lacks their ports, a scan-enable, and perhaps a clock. */
static flt_status check_signals(flt_stil_reader *r) {
    const flt_netlist *nl = r->netlist;
    for (uint32_t i = 0; i < r->signals.n; i++) {
        const flt_stil_signal *s = &r->signals.at[i];
        bool is_excused =
            s->is_added || (nl->n_flip_flops && !nl->test_access.n_chains && (s->is_scan || !s->is_output));
        if (s->declaration && s->port == FLT_NONE && s->output == FLT_NONE && !is_excused)
            return flt_stil_fail(r, s->declaration, "%s has no %s '%s'", nl->name, s->is_output ? "output" : "input",
                                 flt_stil_signal_name(r, i));
    }
    return FLT_OK;
}

flt_status flt_stil_end_chains(flt_stil_reader *r) {
    if (!r->chains.n) FLT_TRY(take_undeclared_chains(r));
    return check_signals(r);
}

typedef flt_status chain_fn(flt_stil_reader *r, const flt_statement *chain);

static flt_status for_each_chain(flt_stil_reader *r, chain_fn *take) {
    FLT_FOR_BLOCK(block, r->tree.statements.at) {
        if (!flt_statement_is(&r->tree, block, "SCANSTRUCTURES")) continue;
        FLT_FOR_BLOCK(s, block) {
            if (flt_statement_is(&r->tree, s, "SCANCHAIN")) FLT_TRY(take(r, s));
        }
    }
    return FLT_OK;
}

flt_status flt_stil_read_chains(flt_stil_reader *r) {
    FLT_TRY(flt_stil_read_channels(r));
    if (r->channels.scan) return check_signals(r);
    FLT_TRY(for_each_chain(r, note_scan_out));
    FLT_TRY(for_each_chain(r, read_chain));
    return flt_stil_end_chains(r);
}
