#include "parser/patterns/formats.h"
#include "parser/stil/stil.h"

bool flt_stil_recognize(const flt_text *text) { return flt_span_spells(flt_first_word(text), "STIL"); }

static flt_status warn_of_missing_columns(flt_stil_reader *r) {
    const flt_netlist *nl = r->netlist;
    memset(r->stimulus, 'X', nl->n_stimuli);
    for (const flt_stil_signal *s = r->signals.at; s < r->signals.at + r->signals.n; s++)
        if (s->port != FLT_NONE && nl->wiring.ports[s->port].column != FLT_NONE)
            r->stimulus[nl->wiring.ports[s->port].column] = '0';
    for (size_t i = 0; i < r->cells.n; i++) r->stimulus[nl->n_inputs + r->cells.at[i].flip_flop] = '0';
    return flt_columns_warn_unset(r->patterns, r->stimulus, nl->n_stimuli, r->outline.file, r->err);
}

static flt_status read_all(flt_stil_reader *r, const flt_text *text) {
    const flt_netlist *nl = r->netlist;
    FLT_TRY(flt_stil_outline(text, &r->outline, r->err));
    const flt_statement *include = flt_statement_find(&r->outline, r->outline.statements.at, "INCLUDE");
    if (include) return flt_stil_fail(r, include, "Include is not supported; put the files together");
    FLT_TRY(flt_columns_init(&r->columns, nl, r->err));
    FLT_TRY(flt_stil_read_signals(r));
    FLT_TRY(flt_stil_read_timing(r));
    FLT_TRY(flt_stil_read_chains(r));
    r->value = FLT_NEW(char, r->signals.n + nl->n_stimuli + nl->n_responses + nl->n_inputs);
    if (!r->value) return flt_fail_memory(r->err);
    memset(r->value, 'X', r->signals.n);
    r->stimulus = r->value + r->signals.n;
    r->response = r->stimulus + nl->n_stimuli;
    r->inputs = r->response + nl->n_responses;
    FLT_TRY(flt_stil_run(r));
    return warn_of_missing_columns(r);
}

flt_status flt_stil_read(const flt_text *text, flt_patterns *patterns, flt_error *err) {
    flt_stil_reader r = {.patterns = patterns, .netlist = patterns->netlist, .err = err, .label = {"", 0}};
    patterns->has_masks = true;
    flt_status status = read_all(&r, text);
    flt_outline_release(&r.outline);
    flt_columns_release(&r.columns);
    flt_names_release(&r.names);
    for (size_t i = 0; i < r.tables.n; i++) free(r.tables.at[i].waves);
    void *blocks[] = {r.groups.at, r.members.at, r.selection.at, r.signals.at, r.tables.at,
                      r.chains.at, r.cells.at,   r.value,        r.data.at};
    for (size_t i = 0; i < FLT_COUNT(blocks); i++) free(blocks[i]);
    return status;
}
