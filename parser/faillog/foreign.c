#include "parser/faillog/foreign.h"

#include "base/bits.h"
#include "parser/faillog/level.h"
#include "parser/faillog/line.h"

#include <inttypes.h>

/* If two chains have the same scan-out name, the first gets it. */
static bool name_scan_outs(flt_translator *t) {
    const flt_scan *scan = t->program->scan;
    for (uint32_t chain = 0; chain < scan->n_chains; chain++) {
        char made_up[sizeof "scan_out4294967295"];
        snprintf(made_up, sizeof made_up, "scan_out%" PRIu32, chain);
        const char *name = flt_scan_out_port(scan, chain) ? flt_scan_out_port(scan, chain) : made_up;
        uint32_t index = flt_names_add(&t->scan_outs, name, strlen(name));
        if (index == FLT_NONE || (index < chain && flt_names_add_blank(&t->scan_outs) == FLT_NONE)) return false;
    }
    return true;
}

/* The names in the pattern file come first, since other tools count their chains from 1. */
static uint32_t find_chain(const flt_translator *t, flt_span name) {
    const flt_scan *scan = t->program->scan;
    const flt_patterns *patterns = t->program->patterns;
    uint32_t chain = patterns ? flt_names_find(&patterns->chain_names, name.at, name.length) : FLT_NONE;
    if (scan->compacted) return FLT_NONE;
    if (chain != FLT_NONE) return patterns->named_chain.at[chain];
    if (!flt_span_numbered(name, "chain", &chain) || chain >= scan->n_chains) chain = FLT_NONE;
    uint32_t by_port = flt_names_find(&t->scan_outs, name.at, name.length);
    return FLT_MIN(chain, by_port);
}

char flt_foreign_level(flt_span field) {
    if (field.length != 1) return field.length ? '\0' : '-';
    return flt_tester_level(*field.at);
}

/* For a line that gives no expected value: '0', '1', or 'X' where nothing is compared. A bit that does not exist gets
 * '0', and is refused later. */
static char our_expectation(const flt_translator *t, flt_foreign_bit bit, uint32_t pattern, uint32_t chain,
                            uint32_t cell) {
    const flt_program *program = t->program;
    if (bit.cell.length && (chain >= program->scan->n_chains || cell >= flt_chain_length(program->scan, chain)))
        return '0';
    if (bit.cell.length && (bit.in_flush || flt_program_flushes_in(program, pattern)))
        return flt_flush_expected(program, chain, cell) ? '1' : '0';
    uint32_t point = bit.cell.length ? flt_program_point(program, chain, cell)
                                     : flt_names_find(&program->output_names, bit.pin.at, bit.pin.length);
    if (point == FLT_NONE || pattern >= program->n_patterns) return '0';
    return flt_program_expected(program, point, pattern);
}

static bool is_unknown(char level) { return level == 'X' || level == 'Z'; }

flt_status flt_translate_bit(flt_translator *t, flt_foreign_bit bit) {
    uint32_t pattern, cell = 0, chain = bit.cell.length ? find_chain(t, bit.pin) : FLT_NONE;
    char expected = flt_foreign_level(bit.expected), observed = flt_foreign_level(bit.observed);
    if (!flt_span_index(bit.pattern, &pattern))
        return flt_translate_fail(t, "expected a pattern number, found '%.*s'", FLT_SHOW(bit.pattern));
    if (bit.cell.length && !flt_span_index(bit.cell, &cell))
        return flt_translate_fail(t, "expected a cell number, found '%.*s'", FLT_SHOW(bit.cell));
    if (!bit.pin.length || strcspn(bit.pin.at, " \t\n") < bit.pin.length)
        return flt_translate_fail(t, "expected one pin, found '%.*s'", FLT_SHOW(bit.pin));
    if (!expected || !observed) return flt_translate_fail(t, "a value is 0, 1, L, H, X or Z");
    bool is_channel = t->program->scan->compacted && bit.cell.length;
    if (bit.cell.length && chain == FLT_NONE && !is_channel)
        return flt_translate_fail(
            t, "'%.*s' is no chain: expected a scan-out port, a chain of the STIL file, or chainN", FLT_SHOW(bit.pin));
    if (is_unknown(expected)) return FLT_OK;
    if (expected == '-' && (observed == '0' || observed == '1')) expected = (char)(observed ^ 1);
    if (expected == '-' && is_channel) return flt_translate_fail(t, "a bit of a channel needs its expected value");
    if (expected == '-') expected = our_expectation(t, bit, pattern, chain, cell);
    if (expected == 'X' && is_unknown(observed)) return FLT_OK;
    if (expected == 'X') expected = '0'; /* the reader then reports that the good circuit gives X */
    if (observed == '-') observed = (char)(expected ^ 1);

    if (!FLT_PUSH(t->source_lines, t->lines.number)) return flt_fail_memory(t->err);
    fprintf(t->out, "%s %" PRIu32 " ", bit.in_flush ? "flush" : "scan", pattern);
    if (chain == FLT_NONE)
        fwrite(bit.pin.at, 1, bit.pin.length, t->out);
    else
        fprintf(t->out, "chain%" PRIu32, chain);
    fprintf(t->out, " %.*s %c %c\n", bit.cell.length ? (int)bit.cell.length : 1, bit.cell.length ? bit.cell.at : "-",
            expected, observed);
    t->has_flush |= bit.in_flush;
    if (!bit.in_flush) t->last_pattern = FLT_MAX(t->last_pattern, pattern);
    return FLT_OK;
}

enum { MAX_FIELDS = 6 };

/* The fields before a // comment. Gives MAX_FIELDS + 1 if there are more. */
static size_t split(flt_lines lines, flt_span fields[MAX_FIELDS + 1]) {
    size_t n = 0;
    while (n <= MAX_FIELDS && flt_lines_name(&lines, &fields[n]) && strncmp(fields[n].at, "//", 2) != 0) n++;
    for (size_t i = n; i <= MAX_FIELDS; i++) fields[i] = FLT_EMPTY_SPAN;
    return n;
}

#define CYCLE_BASED "this log counts cycles; only logs that give patterns and cells can be read"

static flt_status take_tessent_keyword(flt_translator *t, const flt_span *f, bool *in_flush, bool *is_full) {
    uint32_t last;
    if (flt_span_spells(f[0], "failures_begin") ||
        (flt_span_spells(f[0], "format") && !flt_span_spells(f[1], "pattern")))
        return flt_translate_fail(t, CYCLE_BASED);
    if (flt_span_spells(f[0], "chain_test") || flt_span_spells(f[0], "scan_test")) {
        *in_flush = flt_span_spells(f[0], "chain_test");
        t->has_flush |= *in_flush;
    } else if (flt_span_spells(f[0], "last_pattern_applied")) {
        if (!flt_span_index(f[1], &last)) return flt_translate_fail(t, "last_pattern_applied needs a number");
        if (!*in_flush && last + 1 < t->program->n_patterns) t->truncated = last + 1;
    } else if (flt_span_spells(f[0], "failure_buffer_limit_reached")) {
        *is_full = !flt_span_spells(f[1], "none");
    } else if (!flt_span_spells(f[0], "format") && !flt_span_spells(f[0], "failure_file_end") &&
               !(flt_span_spells(f[0], "data_reference") && flt_span_spells(f[1], "cell"))) {
        return flt_translate_fail(t, "'%.*s' is no keyword that is known in a pattern-based log", FLT_SHOW(f[0]));
    }
    return FLT_OK;
}

/* "7 chainA 12 H L", or "9 ready L H" for an output. */
static flt_status translate_tessent(flt_translator *t) {
    bool in_flush = false, in_tracking = false, is_full = false, has_ended = false;
    do {
        flt_span f[MAX_FIELDS + 1];
        size_t n = split(t->lines, f);
        in_tracking |= flt_span_spells(f[0], "tracking_info_begin");
        has_ended |= flt_span_spells(f[0], "failure_file_end");
        if (in_tracking || !n)
            in_tracking &= !flt_span_spells(f[0], "tracking_info_end");
        else if (*f[0].at < '0' || *f[0].at > '9')
            FLT_TRY(take_tessent_keyword(t, f, &in_flush, &is_full));
        else if (has_ended)
            return flt_translate_fail(t,
                                      "a failing bit follows failure_file_end; such a file holds the log of one die");
        else if (n == 4 || n == 5)
            FLT_TRY(flt_translate_bit(
                t, (flt_foreign_bit){f[0], f[1], n == 5 ? f[2] : f[n], f[n - 2], f[n - 1], in_flush}));
        else
            return flt_translate_fail(
                t,
                "a row has a pattern, a pin, a cell unless the pin is an output, and the expected and observed values");
    } while (flt_lines_next(&t->lines));
    if (in_tracking) return flt_translate_fail(t, "the file ends before tracking_info_end");
    if (is_full) t->truncated = t->last_pattern;
    return FLT_OK;
}

/* The character after a word such as "exp=" on the rest of a line. */
static flt_span value_after(const char *rest, const char *word) {
    const char *found = memmem(rest, strcspn(rest, "\n"), word, strlen(word));
    return found ? (flt_span){found + strlen(word), 1} : FLT_EMPTY_SPAN;
}

/* "7 so_a 12 (exp=1, got=0)", where the values may be missing, or be a bare expected one. */
static flt_status translate_tetramax(flt_translator *t) {
    do {
        flt_span f[MAX_FIELDS + 1];
        size_t n = split(t->lines, f), next = 2;
        if (!n) continue;
        if (flt_span_spells(f[0], "c")) return flt_translate_fail(t, CYCLE_BASED);
        flt_foreign_bit bit = {.pattern = f[0], .pin = f[1]};
        bool is_output = flt_names_find(&t->program->output_names, f[1].at, f[1].length) != FLT_NONE;
        if (*f[2].at != '(' && (!is_output || find_chain(t, f[1]) != FLT_NONE)) bit.cell = f[next++];
        bool has_brackets = *f[next].at == '(';
        bit.expected = has_brackets ? value_after(f[next].at, "exp=") : f[next];
        if (has_brackets) bit.observed = value_after(f[next].at, "got=");
        if (has_brackets ? !bit.expected.length : n > next + 1)
            return flt_translate_fail(t, "a row has a pattern, a pin, a cell for a chain, and perhaps (exp=1, got=0)");
        FLT_TRY(flt_translate_bit(t, bit));
    } while (flt_lines_next(&t->lines));
    return FLT_OK;
}

/* Moves to the first line that is neither blank nor a comment, and splits it. */
static bool first_fields(flt_lines *lines, flt_span fields[MAX_FIELDS + 1]) {
    while (flt_lines_next(lines))
        if (split(*lines, fields)) return true;
    return false;
}

flt_log_form flt_log_form_of(const flt_text *text) {
    static const char *const tessent[] = {
        "format", "chain_test", "scan_test", "tracking_info_begin", "failure_buffer_limit_reached", "data_reference"};
    flt_lines lines = flt_lines_of(text);
    flt_span f[MAX_FIELDS + 1];
    if (flt_text_has_version(text, "faillog") || !first_fields(&lines, f)) return FLT_LOG_OURS;
    for (size_t i = 0; i < FLT_COUNT(tessent); i++)
        if (flt_span_spells(f[0], tessent[i])) return FLT_LOG_TESSENT;
    bool is_row = (flt_span_index(f[0], &(uint32_t){0}) || flt_span_spells(f[0], "c")) && f[1].length;
    return is_row ? FLT_LOG_TETRAMAX : FLT_LOG_OURS;
}

flt_status flt_translate_lines(flt_translator *t, flt_log_form form) {
    first_fields(&t->lines, (flt_span[MAX_FIELDS + 1]){0});
    return form == FLT_LOG_TESSENT ? translate_tessent(t) : translate_tetramax(t);
}

flt_status flt_translator_begin(flt_translator *t, const flt_text *text, const flt_program *program, flt_error *err) {
    *t = (flt_translator){.program = program,
                          .lines = flt_lines_of(text),
                          .ours = {.name = text->name},
                          .truncated = FLT_NONE,
                          .err = err};
    t->has_flush = program->patterns && flt_program_flushes_in(program, program->patterns->chain_test_number) &&
                   program->patterns->chain_test_number != FLT_CHAIN_TEST;
    t->out = open_memstream(&t->ours.bytes, &t->ours.length);
    return t->out && name_scan_outs(t) ? FLT_OK : flt_fail_memory(err);
}

/* A foreign log that shows no flush test may come from a test without one, so the flush test is not taken to have
 * passed. */
flt_status flt_translator_finish(flt_translator *t, flt_faillog **log) {
    if (t->truncated != FLT_NONE) fprintf(t->out, "truncated %" PRIu32 "\n", t->truncated);
    fprintf(t->out, "%sfaillog 1\n", t->has_flush ? "" : "flush none\n");
    bool failed = ferror(t->out) | fclose(t->out);
    t->out = NULL;
    if (failed || !t->ours.bytes) return flt_fail_memory(t->err);

    flt_error cause = {0};
    flt_status status = flt_log_parse(&t->ours, t->program, log, &cause);
    if (status == FLT_OK) return FLT_OK;
    if (status == FLT_ERR_MEMORY) return flt_fail_memory(t->err);
    t->lines.number = cause.line && cause.line <= t->source_lines.n ? t->source_lines.at[cause.line - 1] : 0;
    return flt_translate_fail(t, "%s", cause.message);
}

void flt_translator_release(flt_translator *t) {
    if (t->out) fclose(t->out);
    flt_text_release(&t->ours);
    flt_names_release(&t->scan_outs);
    free(t->source_lines.at);
}
