/* From text to modules: preprocessing if there is need, then the scanner and the grammar. */
#include "parser/netlist/format.h"
#include "parser/verilog/parse.h"
#include "parser/verilog/preprocess.h"

#include <string.h>

bool flt_vl_opens(const char *at) {
    if ((*at == '`' && at[1] != '`') || flt_starts_with(at, "(*") || flt_starts_with(at, "/*")) return true;
    flt_span word = flt_take_word(&at);
    return *at != '=' && (flt_span_spells(word, "module") || flt_span_spells(word, "macromodule") ||
                          flt_span_spells(word, "primitive"));
}

bool flt_vl_ends_module(const char *at) { return flt_starts_with(at, "endmodule"); }

bool flt_vl_recognize(const flt_text *text) {
    const char *at = flt_skip_comments(text->bytes);
    if (flt_vl_opens(at)) return true;
    while (*at && !flt_vl_ends_module(at)) at = flt_skip_blanks(flt_next_line(at));
    return *at;
}

/* `text` is scanned in place, and two NULs follow it. */
static flt_status parse(flt_vl_parser *p, flt_text text, const flt_vl_origin *origins, size_t n_origins) {
    FLT_TRY(flt_scanner_init(&p->scanner, &text, p->err));
    p->scanner.line = origins->line;
    p->origin = origins;
    p->last_origin = origins + n_origins - 1;
    flt_status status = flt_vl_run_grammar(p, &text);
    free(p->row.at);
    free(p->events.at);
    free(p->statements.at);
    return status;
}

static bool seal(flt_vl_source *source) {
    static const char nuls[2] = {0};
    return flt_vl_append(&source->text, nuls, nuls + sizeof nuls);
}

static flt_status parse_source(flt_vl_parser *p, const flt_vl_source *source) {
    const char *name = p->design->files.at[source->origins.at[0].place.file];
    flt_text text = {.name = name, .bytes = source->text.at, .length = source->text.n - 2};
    return parse(p, text, source->origins.at, source->origins.n);
}

flt_status flt_vl_read_text(flt_vl_design *design, const flt_text *text, flt_error *err) {
    flt_vl_parser p = {.design = design, .err = err};
    flt_vl_origin start = {1, {.file = (uint32_t)design->files.n, .line = 1}};
    if (!FLT_PUSH(design->files, text->name)) return flt_fail_memory(err);
    if (!memchr(text->bytes, '`', text->length)) return parse(&p, *text, &start, 1);

    flt_vl_source source = {0};
    flt_status status = flt_vl_preprocess(design, text, &source, err);
    if (status == FLT_OK) status = seal(&source) ? parse_source(&p, &source) : flt_fail_memory(err);
    flt_vl_source_release(&source);
    return status;
}

flt_status flt_vl_read_version(flt_vl_design *design, const flt_vl_source *source, const flt_vl_parameter *settings,
                               size_t n_settings, flt_error *err) {
    flt_vl_parser p = {.design = design, .err = err, .settings = settings, .n_settings = n_settings};
    return parse_source(&p, source);
}

flt_status flt_vl_keep_source(flt_vl_parser *p) {
    flt_vl_source *source = p->module->source = FLT_NEW(flt_vl_source, 1);
    if (!source || !FLT_PUSH(source->origins, (flt_vl_origin){p->module_start.line, p->module->place}))
        return flt_fail_memory(p->err);
    for (const flt_vl_origin *origin = p->module_start.origin + 1; origin <= p->origin; origin++)
        if (!FLT_PUSH(source->origins, *origin)) return flt_fail_memory(p->err);
    bool is_copied = flt_vl_append(&source->text, p->module_start.at, p->token.at + p->token.length);
    return is_copied && seal(source) ? FLT_OK : flt_fail_memory(p->err);
}
