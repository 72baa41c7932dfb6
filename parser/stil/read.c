#include "parser/patterns/formats.h"
#include "parser/stil/stil.h"

bool flt_stil_recognize(const flt_text *text) { return flt_span_spells(flt_first_word(text), "STIL"); }

/* Repeats, loops and calls multiply, so a few bytes can ask for any amount of work. The limit allows each statement
 * what a real one costs at most: a few passes over a pattern, or a procedure of modest length. */
static uint64_t expansion_allowed(const flt_stil_reader *r, const flt_text *text) {
    enum { PASSES = 16, PROCEDURE_LENGTH = 256 };
    const flt_netlist *nl = r->netlist;
    uint64_t width = (uint64_t)nl->n_stimuli + nl->n_responses + nl->test_access.n_ports;
    uint64_t n_statements = 0;
    FLT_FOR_BLOCK(block, r->tree.statements.at) {
        if (flt_statement_is(&r->tree, block, "PATTERN")) n_statements += block->size;
    }
    return FLT_MAX_STIL_EXPANSION + PASSES * (uint64_t)text->length +
           n_statements * (PASSES * width + (uint64_t)PROCEDURE_LENGTH * FLT_STIL_STATEMENT_COST);
}

static flt_status warn_of_missing_columns(flt_stil_reader *r) {
    const flt_netlist *nl = r->netlist;
    memset(r->stimulus, 'X', nl->n_stimuli);
    for (size_t i = 0; i < r->signals.n; i++) {
        uint32_t port = r->signals.at[i].port;
        if (port != FLT_NONE && nl->test_access.ports[port].column != FLT_NONE)
            r->stimulus[nl->test_access.ports[port].column] = '0';
    }
    for (size_t i = 0; i < r->cells.n; i++) r->stimulus[nl->n_inputs + r->cells.at[i].flip_flop] = '0';
    return flt_columns_warn_unset(r->patterns, r->stimulus, nl->n_inputs + flt_loaded_count(nl), r->tree.file, r->err);
}

flt_status flt_stil_open(flt_stil_reader *r, const flt_text *text) {
    FLT_TRY(flt_stil_parse_tree(text, &r->tree, r->err));
    const flt_statement *include = flt_statement_find(&r->tree, r->tree.statements.at, "INCLUDE");
    return include ? flt_stil_fail(r, include, "Include is not supported; put the files together") : FLT_OK;
}

void flt_stil_close(flt_stil_reader *r) {
    flt_statement_tree_release(&r->tree);
    flt_columns_release(&r->columns);
    flt_names_release(&r->names);
    for (size_t i = 0; i < r->tables.n; i++) free(r->tables.at[i].waves);
    void *blocks[] = {r->groups.at, r->members.at, r->selection.at, r->signals.at, r->tables.at, r->chains.at,
                      r->cells.at,  r->value,      r->data.at,      r->given.at,   r->row.at};
    for (size_t i = 0; i < FLT_COUNT(blocks); i++) free(blocks[i]);
}

static flt_status read_all(flt_stil_reader *r, const flt_text *text) {
    const flt_netlist *nl = r->netlist;
    FLT_TRY(flt_stil_open(r, text));
    r->n_characters_left = expansion_allowed(r, text);
    FLT_TRY(flt_columns_init(&r->columns, nl, r->err));
    FLT_TRY(flt_stil_read_signals(r));
    FLT_TRY(flt_stil_read_timing(r));
    if (nl->sequential)
        r->take_vector = flt_stil_take_cycle;
    else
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
    flt_stil_close(&r);
    return status;
}
