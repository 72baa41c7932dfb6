#include "parser/patterns/formats.h"
#include "parser/stil/stil.h"

bool flt_stil_recognize(const flt_text *text) { return flt_span_spells(flt_first_word(text), "STIL"); }

static uint64_t count_pattern_statements(const flt_stil_reader *r) {
    uint64_t n = 0;
    FLT_FOR_BLOCK(block, r->tree.statements.at) {
        if (flt_statement_is(&r->tree, block, "PATTERN")) n += block->size;
    }
    return n;
}

static bool has_shift(const flt_statement_tree *tree) {
    for (const flt_statement *s = tree->statements.at; s < tree->statements.at + tree->statements.n; s++)
        if (s->size > 1 && flt_statement_is(tree, s, "SHIFT")) return true;
    return false;
}

/* Tessent declares a channel as if it were a chain, and only a note in the header tells. */
static flt_status blame_compression(flt_stil_reader *r, const flt_text *text, flt_status status) {
    const char *note = strstr(text->bytes, "test_set_type");
    bool is_compressed = (note && memmem(note, strcspn(note, "\n"), "EDT_", 4)) ||
                         flt_statement_find(&r->tree, r->tree.statements.at, "COMPRESSORSTRUCTURES");
    if (status != FLT_ERR_INPUT || !is_compressed || r->netlist->test_access.codec) return status;
    return flt_fail(r->err, FLT_ERR_INPUT, (flt_loc){.file = text->name},
                    "these are patterns for compressed scan; give the --protocol of that mode, so that the netlist's "
                    "codec is traced");
}

/* Vectors before the first load set the chip up, and may well read a test controller back. */
static flt_status report_set_up(flt_stil_reader *r) {
    if (!r->set_up_strobe) return FLT_OK;
    if (!r->has_begun)
        return flt_stil_fail(r, r->set_up_strobe,
                             "pattern 0 has no scan load, as in a sequential test, which needs --sequential");
    return flt_patterns_warn(r->patterns, flt_statement_loc(&r->tree, r->set_up_strobe), r->err,
                             "the vectors before the first load are taken as set-up; what they expect is not checked");
}

static flt_status list_included(flt_stil_reader *r) {
    for (size_t i = 0; i < r->tree.included.n; i++)
        if (flt_names_add(&r->patterns->included, r->tree.included.at[i], strlen(r->tree.included.at[i])) == FLT_NONE)
            return flt_fail_memory(r->err);
    return FLT_OK;
}

static flt_status read_all(flt_stil_reader *r, const flt_text *text) {
    FLT_TRY(flt_stil_open(r, text));
    FLT_TRY(list_included(r));
    FLT_TRY(flt_stil_begin_declarations(r, count_pattern_statements(r)));
    FLT_TRY(flt_stil_read_signals(r));
    FLT_TRY(flt_stil_read_timing(r));
    if (r->netlist->sequential)
        r->take_vector = flt_stil_take_cycle;
    else
        FLT_TRY(blame_compression(r, text, flt_stil_read_chains(r)));
    r->shifts_by_vectors = r->chains.n && !has_shift(&r->tree);
    if (r->shifts_by_vectors && r->channels.scan)
        return flt_stil_fail(r, r->tree.statements.at, "patterns for channels need a procedure with a Shift");
    FLT_TRY(flt_stil_begin_patterns(r));
    FLT_TRY(flt_stil_run(r));
    FLT_TRY(report_set_up(r));
    return flt_stil_end_patterns(r);
}

flt_status flt_stil_read(const flt_text *text, flt_patterns *patterns, flt_error *err) {
    flt_stil_reader r = {.patterns = patterns, .netlist = patterns->netlist, .err = err, .label = {"", 0}};
    flt_status status = read_all(&r, text);
    flt_stil_close(&r);
    return status;
}
