/* The first words after the comments nearly always tell the format. Failing that, a telltale line further down does,
 * so that a slip at the top of a netlist is reported by its own grammar, with a line number. */
#include "parser/netlist_format.h"

#include "parser/scanner.h"
#include <string.h>

static bool starts_with(const char *at, const char *prefix) { return strncmp(at, prefix, strlen(prefix)) == 0; }

static const char *skip_blanks(const char *at) { return at + strspn(at, " \t\f\v"); }

static const char *next_line(const char *at) {
    at += strcspn(at, "\n");
    return *at ? at + 1 : at;
}

/* The comments of any format. An unclosed block is left for the Verilog reader to locate. */
static const char *skip_comments(const char *at) {
    for (;;) {
        at = skip_blanks(at);
        const char *close = starts_with(at, "/*") ? strstr(at + 2, "*/") : NULL;
        if (close)
            at = close + 2;
        else if (*at == '\n' || *at == '#' || *at == '*' || starts_with(at, "//"))
            at = next_line(at);
        else
            return at;
    }
}

/* Moves past a word and the blanks behind it. */
static flt_span take_word(const char **at) {
    flt_span word = {*at, strcspn(*at, " \t\f\v\n()=,#;")};
    *at = skip_blanks(*at + word.length);
    return word;
}

static bool is_number(flt_span word) { return word.length && strspn(word.at, "0123456789") == word.length; }

static bool is_bench_port(const char *at) {
    flt_span word = take_word(&at);
    return *at == '(' && (flt_span_spells(word, "INPUT") || flt_span_spells(word, "OUTPUT"));
}

static bool is_bench_gate(const char *at) {
    if (!take_word(&at).length || *at != '=') return false;
    at = skip_blanks(at + 1);
    return take_word(&at).length && *at == '(';
}

static bool is_isc_gate(const char *at) {
    return is_number(take_word(&at)) && take_word(&at).length && !is_number(take_word(&at)) &&
           is_number(take_word(&at)) && is_number(take_word(&at));
}

static bool is_module(const char *at) {
    flt_span word = take_word(&at);
    return *at != '=' && (flt_span_spells(word, "MODULE") || flt_span_spells(word, "MACROMODULE") ||
                          flt_span_spells(word, "PRIMITIVE"));
}

static bool opens_verilog(const char *at) {
    return (*at == '`' && at[1] != '`') || starts_with(at, "(*") || starts_with(at, "/*") || is_module(at);
}

static bool tell_by_opening(const char *at, flt_netlist_format *format) {
    if (is_bench_gate(at))
        *format = FLT_FORMAT_BENCH;
    else if (opens_verilog(at))
        *format = FLT_FORMAT_VERILOG;
    else
        return false;
    return true;
}

static bool tell_by_any_line(const char *at, flt_netlist_format *format) {
    for (; *at; at = skip_blanks(next_line(at))) {
        if (is_bench_port(at))
            *format = FLT_FORMAT_BENCH;
        else if (is_isc_gate(at))
            *format = FLT_FORMAT_ISC;
        else if (starts_with(at, "endmodule"))
            *format = FLT_FORMAT_VERILOG;
        else
            continue;
        return true;
    }
    return false;
}

/* Files that are often given in place of a netlist; NULL for any other. */
static const char *describe_impostor(const char *at) {
    if (!*at) return "it is empty, or has only comments";
    if (*at == '<' && !is_bench_gate(at)) return "it is an HTML or XML page, as a failed download leaves behind";
    if (starts_with(at, "version https://git-lfs")) return "it is a Git LFS pointer; 'git lfs pull' fetches the file";
    if (starts_with(at, "STIL ")) return "it holds STIL patterns";
    if (starts_with(at, "faillog ")) return "it is a fail log";
    if (starts_with(at, "library") && *skip_blanks(at + strlen("library")) == '(') return "it is a Liberty library";
    return NULL;
}

flt_status flt_netlist_format_of(const flt_text *text, flt_netlist_format *format, flt_error *err) {
    const char *start = skip_comments(text->bytes), *impostor = describe_impostor(start);
    if (!impostor && (tell_by_opening(start, format) || tell_by_any_line(start, format))) return FLT_OK;
    return flt_fail(err, FLT_ERR_INPUT, (flt_loc){.file = text->name}, "this file is not a netlist: %s",
                    impostor ? impostor : "expected .bench, .isc or structural Verilog");
}
