/* The chains of a file. If the netlist has chains, those are used, and the file must agree with them. Otherwise its
 * ScanCells say which flip-flop is where. */
#include "parser/stil/stil.h"

#include <inttypes.h>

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
    if (!s) return flt_stil_fail(r, chain, "a chain needs a ScanIn and a ScanOut; compressed scan is not supported");
    FLT_TRY(flt_stil_select(r, s, flt_statement_word(&r->tree, s, 1)));
    if (r->selection.n != 1) return flt_stil_fail(r, s, "a chain has one signal at each end");
    *signal = r->selection.at[0];
    r->signals.at[*signal].is_scan = true;
    r->signals.at[*signal].is_output |= strcmp(keyword, "SCANOUT") == 0;
    return FLT_OK;
}

static flt_status add_own_chain(flt_stil_reader *r, const flt_own_chain *own, uint32_t scan_in, uint32_t scan_out) {
    if (!FLT_PUSH(r->chains, (flt_stil_chain){scan_in, scan_out, r->cells.n, own->n_cells}))
        return flt_fail_memory(r->err);
    for (uint32_t cell = 0; cell < own->n_cells; cell++)
        if (!FLT_PUSH(r->cells, r->netlist->test_access.cells[own->first_cell + cell])) return flt_fail_memory(r->err);
    return FLT_OK;
}

static flt_status check_own_chain(flt_stil_reader *r, const flt_statement *s, const flt_own_chain *own) {
    const flt_statement *length = flt_statement_find(&r->tree, s, "SCANLENGTH"),
                        *cells = flt_statement_find(&r->tree, s, "SCANCELLS");
    flt_span digits = length ? flt_stil_word(r, length, 1) : (flt_span){0};
    uint32_t n = own->n_cells;
    if (length && (!flt_span_number(digits, &n) || n != own->n_cells))
        return flt_stil_fail(r, length, "the chain has %.*s cells here, but %" PRIu32 " in the netlist",
                             FLT_SHOW(digits), own->n_cells);
    for (uint32_t i = 1; cells && i < cells->n_words && n; i++) {
        flt_span name = flt_stil_word(r, cells, i);
        if (flt_span_spells(name, "!")) continue;
        uint32_t theirs = find_flip_flop(r, name),
                 ours = r->netlist->test_access.cells[own->first_cell + --n].flip_flop;
        if (theirs != FLT_NONE && theirs != ours)
            return flt_stil_fail(r, cells,
                                 "cell %" PRIu32 " of the chain is '%.*s' here, but '%s' in the netlist; were the "
                                 "patterns made for another version of it?",
                                 n, FLT_SHOW(name), flt_netlist_flip_flop_name(r->netlist, ours));
    }
    return FLT_OK;
}

static flt_status match_own_chain(flt_stil_reader *r, const flt_statement *s, uint32_t scan_in, uint32_t scan_out) {
    const flt_test_access *test_access = &r->netlist->test_access;
    for (uint32_t chain = 0; chain < test_access->n_chains; chain++) {
        const flt_own_chain *own = &test_access->chains[chain];
        if (own->scan_in != r->signals.at[scan_in].port || own->scan_out != r->signals.at[scan_out].output) continue;
        flt_span name = flt_stil_word(r, s, 1);
        FLT_TRY(flt_patterns_name_chain(r->patterns, name.at, name.length, chain, r->err));
        FLT_TRY(check_own_chain(r, s, own));
        if (r->cells.n + own->n_cells > test_access->n_cells)
            return flt_stil_fail(r, s, "some chain is declared twice");
        return add_own_chain(r, own, scan_in, scan_out);
    }
    return flt_stil_fail(r, s, "the netlist has no chain from '%s' to '%s'; 'faultline info' lists those that it has",
                         flt_stil_signal_name(r, scan_in), flt_stil_signal_name(r, scan_out));
}

/* The list runs from scan-in to scan-out, and has a ! for each inversion. */
static flt_status read_cells(flt_stil_reader *r, const flt_statement *s, uint32_t scan_in, uint32_t scan_out) {
    const flt_statement *cells = flt_statement_find(&r->tree, s, "SCANCELLS");
    if (!cells) return flt_stil_fail(r, s, "the chain needs its ScanCells, as the netlist has no chains of its own");
    flt_stil_chain chain = {scan_in, scan_out, r->cells.n, 0};
    bool inverts = false;
    for (uint32_t i = cells->n_words; i-- > 1;) {
        flt_span name = flt_stil_word(r, cells, i);
        inverts ^= flt_span_spells(name, "!");
        if (flt_span_spells(name, "!")) continue;
        flt_scan_cell cell = {.flip_flop = find_flip_flop(r, name), .unload_inverts = inverts};
        if (cell.flip_flop == FLT_NONE)
            return flt_stil_fail(r, cells, "the netlist has no flip-flop '%.*s'", FLT_SHOW(name));
        if (!FLT_PUSH(r->cells, cell)) return flt_fail_memory(r->err);
        chain.n_cells++;
    }
    for (size_t i = chain.first_cell; i < r->cells.n; i++)
        r->cells.at[i].load_inverts = r->cells.at[i].unload_inverts != inverts;
    const flt_statement *inversion = flt_statement_find(&r->tree, s, "SCANINVERSION");
    if (inversion && flt_span_spells(flt_stil_word(r, inversion, 1), "1") != inverts)
        return flt_stil_fail(r, inversion, "ScanInversion disagrees with the ! marks among the ScanCells");
    flt_span name = flt_stil_word(r, s, 1);
    FLT_TRY(flt_patterns_name_chain(r->patterns, name.at, name.length, (uint32_t)r->chains.n, r->err));
    return FLT_PUSH(r->chains, chain) ? FLT_OK : flt_fail_memory(r->err);
}

static flt_status take_undeclared_chains(flt_stil_reader *r) {
    const flt_test_access *test_access = &r->netlist->test_access;
    for (uint32_t chain = 0; chain < test_access->n_chains; chain++) {
        const flt_own_chain *own = &test_access->chains[chain];
        uint32_t scan_in = FLT_NONE, scan_out = FLT_NONE;
        for (uint32_t i = 0; i < r->signals.n; i++) {
            if (r->signals.at[i].port == own->scan_in) scan_in = i;
            if (r->signals.at[i].output == own->scan_out) scan_out = i;
        }
        if (scan_in == FLT_NONE || scan_out == FLT_NONE) continue;
        r->signals.at[scan_out].is_output = true;
        FLT_TRY(add_own_chain(r, own, scan_in, scan_out));
    }
    return FLT_OK;
}

/* A netlist without chains lacks their ports, a scan-enable, and perhaps a clock. */
static flt_status check_signals(flt_stil_reader *r) {
    const flt_netlist *nl = r->netlist;
    for (uint32_t i = 0; i < r->signals.n; i++) {
        const flt_stil_signal *s = &r->signals.at[i];
        bool is_excused = nl->n_flip_flops && !nl->test_access.n_chains && (s->is_scan || !s->is_output);
        if (s->declaration && s->port == FLT_NONE && s->output == FLT_NONE && !is_excused)
            return flt_stil_fail(r, s->declaration, "%s has no %s '%s'", nl->name, s->is_output ? "output" : "input",
                                 flt_stil_signal_name(r, i));
    }
    return FLT_OK;
}

flt_status flt_stil_read_chains(flt_stil_reader *r) {
    FLT_FOR_BLOCK(block, r->tree.statements.at) {
        if (!flt_statement_is(&r->tree, block, "SCANSTRUCTURES")) continue;
        FLT_FOR_BLOCK(s, block) {
            if (!flt_statement_is(&r->tree, s, "SCANCHAIN")) continue;
            uint32_t scan_in, scan_out;
            FLT_TRY(flt_stil_read_scan_port(r, s, "SCANIN", &scan_in));
            FLT_TRY(flt_stil_read_scan_port(r, s, "SCANOUT", &scan_out));
            FLT_TRY((r->netlist->test_access.n_chains ? match_own_chain : read_cells)(r, s, scan_in, scan_out));
        }
    }
    if (!r->chains.n) FLT_TRY(take_undeclared_chains(r));
    return check_signals(r);
}
