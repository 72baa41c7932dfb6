/* The life of a reader, and the bound on the work that repeats, loops and calls can make of a small file. */
#include "parser/stil/stil.h"

flt_status flt_stil_spend(flt_stil_reader *r, const flt_statement *s, uint64_t n_characters) {
    if (n_characters > r->n_characters_left)
        return flt_stil_fail(
            r, r->place ? r->place : s,
            "repeats, loops and calls make the patterns too long: the limit is %d characters more than "
            "a file of this size accounts for",
            FLT_MAX_STIL_EXPANSION);
    r->n_characters_left -= n_characters;
    return FLT_OK;
}

/* The limit allows each statement what a real one costs at most: a few passes over a pattern, or a procedure of modest
 * length. */
flt_status flt_stil_begin_declarations(flt_stil_reader *r, uint64_t n_statements) {
    enum { PASSES = 16, PROCEDURE_LENGTH = 256 };
    const flt_netlist *nl = r->netlist;
    uint64_t width = (uint64_t)nl->n_stimuli + nl->n_responses + nl->test_access.n_ports;
    r->n_characters_left = FLT_MAX_STIL_EXPANSION + PASSES * r->n_bytes +
                           n_statements * (PASSES * width + (uint64_t)PROCEDURE_LENGTH * FLT_STIL_STATEMENT_COST);
    r->patterns->has_masks = true;
    return flt_columns_init(&r->columns, nl, r->err);
}

flt_status flt_stil_begin_patterns(flt_stil_reader *r) {
    const flt_netlist *nl = r->netlist;
    r->value = FLT_NEW(char, r->signals.n + nl->n_stimuli + nl->n_responses + nl->n_inputs);
    if (!r->value) return flt_fail_memory(r->err);
    memset(r->value, 'X', r->signals.n);
    r->stimulus = r->value + r->signals.n;
    r->response = r->stimulus + nl->n_stimuli;
    r->inputs = r->response + nl->n_responses;
    return FLT_OK;
}

static flt_status report_skipped(flt_stil_reader *r) {
    flt_patterns *patterns = r->patterns;
    if (!patterns->skipped.n) return FLT_OK;
    if (!r->n_captured)
        return flt_stil_fail(
            r, r->first_skipped,
            "pattern %" PRIu32
            " captures while scan is enabled, as a launch-on-shift test does, which cannot be simulated",
            patterns->skipped.at[0]);
    return flt_patterns_warn(patterns, flt_statement_loc(&r->tree, r->first_skipped), r->err,
                             "captures while scan is enabled cannot be simulated, so nothing is compared in %zu of the "
                             "patterns; the first is %" PRIu32,
                             patterns->skipped.n, patterns->skipped.at[0]);
}

flt_status flt_stil_end_patterns(flt_stil_reader *r) {
    const flt_netlist *nl = r->netlist;
    FLT_TRY(report_skipped(r));
    if (r->channels.n_overruns)
        FLT_TRY(flt_patterns_warn(
            r->patterns, (flt_loc){.file = r->tree.file}, r->err,
            "%" PRIu64
            " expected bits come after the end of a chain, where they depend on the next load, and are not compared",
            r->channels.n_overruns));
    memset(r->stimulus, 'X', nl->n_stimuli);
    for (size_t i = 0; i < r->signals.n; i++) {
        uint32_t port = r->signals.at[i].port;
        if (port != FLT_NONE && nl->test_access.ports[port].column != FLT_NONE)
            r->stimulus[nl->test_access.ports[port].column] = '0';
    }
    for (size_t i = 0; i < r->cells.n; i++) r->stimulus[nl->n_inputs + r->cells.at[i].flip_flop] = '0';
    return flt_columns_warn_unset(r->patterns, r->stimulus, nl->n_inputs + flt_loaded_count(nl), r->tree.file, r->err);
}

void flt_stil_close(flt_stil_reader *r) {
    flt_statement_tree_release(&r->tree);
    flt_columns_release(&r->columns);
    flt_scan_free(r->channels.bypass);
    flt_names_release(&r->names);
    flt_names_release(&r->map_keys);
    for (size_t i = 0; i < r->texts.n; i++) flt_text_release(&r->texts.at[i]);
    for (size_t i = 0; i < r->tables.n; i++) free(r->tables.at[i].waves);
    void *blocks[] = {r->groups.at,
                      r->members.at,
                      r->selection.at,
                      r->signals.at,
                      r->tables.at,
                      r->chains.at,
                      r->cells.at,
                      r->value,
                      r->data.at,
                      r->given.at,
                      r->row.at,
                      r->texts.at,
                      r->map_values.at,
                      r->gathered.at,
                      r->channels.inputs.at,
                      r->channels.outputs.at,
                      r->channels.unload};
    for (size_t i = 0; i < FLT_COUNT(blocks); i++) free(blocks[i]);
}
