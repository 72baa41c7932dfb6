/* Recognizes a netlist's format. The first words after the comments nearly always show it. Failing that, a typical line
 * further down does, so that a mistake at the top of a netlist is reported by the right grammar, with a line number. */
#include "parser/netlist/format.h"

#include <stdio.h>

static const flt_netlist_format *const formats[] = {
    &flt_bench_format, &flt_isc_format, &flt_verilog_format, &flt_blif_format, &flt_aag_format, &flt_aig_format, NULL};

static const flt_netlist_format *tell_by_opening(const char *at) {
    for (size_t i = 0; formats[i]; i++)
        if (formats[i]->opens && formats[i]->opens(at)) return formats[i];
    return NULL;
}

static const flt_netlist_format *tell_by_any_line(const char *at) {
    for (; *at; at = flt_skip_blanks(flt_next_line(at)))
        for (size_t i = 0; formats[i]; i++)
            if (formats[i]->is_telltale(at)) return formats[i];
    return NULL;
}

/* Files that are often given in place of a netlist; NULL for any other. */
static const char *describe_other_file(const char *at) {
    if (!*at) return "it is empty, or has only comments";
    if (*at == '<' && !tell_by_opening(at)) return "it is an HTML or XML page, as a failed download leaves behind";
    if (flt_starts_with(at, "version https://git-lfs"))
        return "it is a Git LFS pointer; 'git lfs pull' fetches the file";
    if (flt_starts_with(at, "STIL ")) return "it holds STIL patterns";
    if (flt_starts_with(at, "faillog ")) return "it is a fail log";
    if (flt_starts_with(at, "library") && *flt_skip_blanks(at + strlen("library")) == '(')
        return "it is a Liberty library";
    return NULL;
}

static bool is_edif(const char *at) {
    if (*at != '(') return false;
    at = flt_skip_comments(at + 1);
    return flt_span_spells(flt_take_word(&at), "edif");
}

static bool is_yosys_json(const char *at) { return *at == '{' && strstr(at, "\"modules\""); }

static bool is_rtlil(const char *at) {
    flt_span word = flt_take_word(&at);
    return (flt_span_spells(word, "autoidx") && *at >= '0' && *at <= '9') ||
           (flt_span_spells(word, "attribute") && *at == '\\');
}

static bool is_vhdl(const char *at) {
    while (flt_starts_with(at, "--")) at = flt_skip_comments(flt_next_line(at));
    flt_span keyword = flt_take_word(&at);
    return flt_take_word(&at).length && (flt_span_spells(keyword, "library") || flt_span_spells(keyword, "use") ||
                                         flt_span_spells(keyword, "entity") || flt_span_spells(keyword, "package"));
}

static bool is_pla(const char *at) {
    flt_span word = flt_take_word(&at);
    return flt_span_spells(word, ".i") && *at >= '0' && *at <= '9';
}

#define TO_GATES "; hierarchy -auto-top; proc; memory; techmap; opt_clean; write_verilog -noattr -noexpr out.v'"

/* Netlists that another program must convert. The file's name goes between the two halves of the command. */
static const struct {
    bool (*matches)(const char *at);
    const char *name, *before, *after;
} convertible[] = {
    {is_yosys_json, "Yosys's JSON", "yosys -p 'read_json ", TO_GATES},
    {is_rtlil, "Yosys's RTLIL", "yosys -p 'read_rtlil ", TO_GATES},
    {is_vhdl, "VHDL", "ghdl --synth -fsynopsys --out=verilog ", " -e > rtl.v && yosys -p 'read_verilog rtl.v" TO_GATES},
    {is_edif, "EDIF", "yosys -p 'verific -edif ",
     "; write_verilog -noattr out.v' (this needs a Yosys with Verific; without one, have the tool that made the "
     "file write Verilog)"},
    {is_pla, "an Espresso PLA", "yosys-abc -c 'read_pla ", "; write_blif out.blif'"},
};

/* A name that a shell or Yosys could misread is not put into the command. */
static const char *name_for_command(const char *path) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_./+-";
    return *path == '-' || path[strspn(path, plain)] || strlen(path) > 200 ? "FILE" : path;
}

flt_status flt_netlist_format_of(const flt_text *text, const flt_netlist_format **format, flt_error *err) {
    const char *start = flt_skip_comments(text->bytes), *other_file = describe_other_file(start);
    flt_loc loc = {.file = text->name};
    if (other_file) return flt_fail(err, FLT_ERR_INPUT, loc, "this file is not a netlist: %s", other_file);
    *format = tell_by_opening(start);
    for (size_t i = 0; !*format && i < FLT_COUNT(convertible); i++)
        if (convertible[i].matches(start))
            return flt_fail(err, FLT_ERR_INPUT, loc, "this is %s, which faultline does not read; convert it: %s%s%s",
                            convertible[i].name, convertible[i].before, name_for_command(text->name),
                            convertible[i].after);
    if (!*format) *format = tell_by_any_line(start);
    if (*format) return FLT_OK;
    char list[256] = "";
    for (size_t i = 0; formats[i]; i++)
        snprintf(list + strlen(list), sizeof list - strlen(list), "%s%s",
                 !i               ? ""
                 : formats[i + 1] ? ", "
                                  : " or ",
                 formats[i]->name);
    return flt_fail(err, FLT_ERR_INPUT, loc, "this file is not a netlist: expected %s", list);
}

static flt_span without_suffix(flt_span name, const char *suffix) {
    size_t length = strlen(suffix);
    if (name.length > length && flt_span_ends_with(name, suffix)) name.length -= length;
    return name;
}

/* Only known suffixes are removed, since a dot can belong to the name, as in s208.1. */
flt_span flt_netlist_file_stem(const char *path) {
    const char *slash = strrchr(path, '/');
    flt_span name = without_suffix(without_suffix(flt_span_of(slash ? slash + 1 : path), ".gz"), ".txt");
    for (size_t i = 0; formats[i]; i++) name = without_suffix(name, formats[i]->suffix);
    return name;
}
