/* Tessent's failure files, whose rows give a pattern and a cell, or else a cycle. */
#include "parser/faillog/cycles.h"
#include "parser/faillog/forms.h"

#include <inttypes.h>

/* A row fits the wrong cycle half the time, so fewer than this prove nothing. */
enum { ENOUGH_ROWS = 10 };

typedef struct {
    flt_translator *t;
    bool counts_cycles, has_format;
    bool in_flush, in_tracking, is_full, has_ended;
    bool is_open;                   /* a log by cycle has begun, and failures_end is still to come */
    uint64_t n_chain_tests_applied; /* if the log ends within them; otherwise 0 */

    /* A log may count other cycles than the test has, as when the tester ran another set-up. */
    bool counts_others;
    uint64_t total_cycles; /* 0 if it gives none */
    uint32_t total_line;
    uint64_t restart;                      /* the cycle at which the comments count patterns from 0 again, or 0 */
    uint64_t n_unconfirmed, n_with_values; /* rows that are placed by their cycle for want of a comment */
} reader;

static flt_status read_count(reader *r, const flt_span *f, uint64_t *count) {
    return flt_cycle_number(f[1], count) ? FLT_OK : flt_translate_fail(r->t, "%.*s needs a number", FLT_SHOW(f[0]));
}

static flt_status take_keyword(reader *r, const flt_span *f) {
    flt_translator *t = r->t;
    uint64_t n;
    if (flt_span_spells(f[0], "format")) {
        r->has_format = true;
        r->counts_cycles = flt_span_spells(f[1], "cycle");
        r->is_open = r->counts_cycles;
        if (!r->counts_cycles && !flt_span_spells(f[1], "pattern"))
            return flt_translate_fail(t, "the format is 'pattern' or 'cycle'");
    } else if (flt_span_spells(f[0], "failures_begin")) {
        r->is_open = r->counts_cycles |= !r->has_format;
    } else if (flt_span_spells(f[0], "failures_end")) {
        r->is_open = false;
    } else if (flt_span_spells(f[0], "chain_test") || flt_span_spells(f[0], "scan_test")) {
        r->in_flush = flt_span_spells(f[0], "chain_test");
        r->n_chain_tests_applied = 0;
        t->has_flush |= r->in_flush && !(t->program->patterns && t->program->patterns->n_chain_tests);
    } else if (flt_span_spells(f[0], "last_pattern_applied")) {
        FLT_TRY(read_count(r, f, &n));
        if (!r->in_flush && n + 1 < t->program->n_patterns) t->truncated = (uint32_t)n + 1;
        if (r->in_flush && n + 1 != t->program->n_patterns) r->n_chain_tests_applied = n + 1;
    } else if (flt_span_spells(f[0], "last_cycle_applied") || flt_span_spells(f[0], "last_cycle_logged")) {
        FLT_TRY(read_count(r, f, &n));
        t->n_cycles_logged = FLT_MIN(t->n_cycles_logged, n + 1);
    } else if (flt_span_spells(f[0], "failure_buffer_limit_reached")) {
        r->is_full = !flt_span_spells(f[1], "none");
    } else if (flt_span_spells(f[0], "total_cycles")) {
        return read_count(r, f, &n);
    } else if (!flt_span_spells(f[0], "failure_file_end") &&
               !(flt_span_spells(f[0], "data_reference") && flt_span_spells(f[1], "cell"))) {
        return flt_translate_fail(t, "'%.*s' is no keyword that is known in a failure file", FLT_SHOW(f[0]));
    }
    return FLT_OK;
}

/* The number after a word in the comment of the current line, or an empty span. */
static flt_span number_in_comment(const flt_lines *lines, const char *word) {
    flt_span line = {lines->start, strcspn(lines->start, "\n")};
    const char *at = memmem(line.at, line.length, "//", 2);
    for (size_t n = strlen(word); at && ++at + n <= flt_span_end(line);) {
        if (!strchr(" \t/", at[-1]) || !flt_span_spells((flt_span){at, n}, word)) continue;
        const char *digits = at + n + strspn(at + n, ": \t");
        if (digits > at + n) return (flt_span){digits, strspn(digits, "0123456789")};
    }
    return FLT_EMPTY_SPAN;
}

/* What the comment of a row says, with FLT_NONE for the cell of an output. False if it gives no pattern. */
static bool read_comment(const flt_lines *lines, uint32_t *pattern, uint32_t *cell) {
    if (!flt_span_index(number_in_comment(lines, "cell"), cell)) *cell = FLT_NONE;
    return flt_span_index(number_in_comment(lines, "pattern"), pattern);
}

static bool is_place_of(flt_cycle_place place, uint32_t pattern, uint32_t cell) {
    return place.kind != FLT_CYCLE_IDLE &&
           pattern == (place.chain_test == FLT_NONE ? place.pattern : place.chain_test) &&
           cell == (place.kind == FLT_CYCLE_UNLOADS ? place.cell : FLT_NONE);
}

/* A comment calls a chain test a pattern too. Unless the numbers start again after it, the cycle has to tell: counted
 * back from the end of the test, or else from its start. */
static bool is_in_chain_test(const reader *r, uint64_t cycle, uint32_t pattern, uint32_t cell) {
    const flt_program *program = r->t->program;
    if (r->restart) return cycle < r->restart;
    flt_cycle_place place = flt_cycle_place_of(program, cycle + flt_cycle_count(program) - r->total_cycles);
    if (!r->total_cycles || !is_place_of(place, pattern, cell)) place = flt_cycle_place_of(program, cycle);
    return is_place_of(place, pattern, cell) && place.chain_test != FLT_NONE;
}

/* "412 so_a H L // Pattern 7 chain: chainA cell: 12". In a log that counts other cycles, the comment places the row. */
static flt_status take_cycle_row(reader *r, const flt_span *f, size_t n) {
    flt_translator *t = r->t;
    if (n != 2 && n != 4)
        return flt_translate_fail(t, "a row has a cycle, a pin, and the expected and observed values");
    flt_foreign_bit bit = {.pin = f[1], .expected = f[2], .observed = f[3]};
    uint64_t cycle;
    uint32_t pattern, cell;
    if (r->counts_others && flt_cycle_number(f[0], &cycle) && read_comment(&t->lines, &pattern, &cell)) {
        bit.pattern = number_in_comment(&t->lines, "pattern");
        bit.cell = number_in_comment(&t->lines, "cell");
        bit.in_flush = is_in_chain_test(r, cycle, pattern, cell);
        return flt_translate_bit(t, bit);
    }
    r->n_unconfirmed++;
    r->n_with_values += n == 4;
    return flt_translate_cycle(t, f[0], 0, bit);
}

/* "7 chainA 12 H L", or "9 ready L H" for an output. */
static flt_status take_row(reader *r, const flt_span *f, size_t n) {
    flt_translator *t = r->t;
    if (r->has_ended)
        return flt_translate_fail(t, "a failing bit follows failure_file_end; such a file holds the log of one die");
    if (r->counts_cycles) return take_cycle_row(r, f, n);
    if (n == 4 || n == 5)
        return flt_translate_bit(t,
                                 (flt_foreign_bit){f[0], f[1], n == 5 ? f[2] : f[n], f[n - 2], f[n - 1], r->in_flush});
    return flt_translate_fail(
        t, "a row has a pattern, a pin, a cell unless the pin is an output, and the expected and observed values");
}

/* The total comes after the rows, but says how to read them. It may also count no further than the tester went. Without
 * a total, the comments tell whether the cycles are the test's. */
static void survey_cycles(reader *r) {
    const flt_program *program = r->t->program;
    uint64_t n_applied = 0, last_cycle = UINT64_MAX, last_step = 0, n;
    bool comments_differ = false;
    for (flt_lines lines = flt_lines_of(r->t->lines.text); flt_lines_next(&lines);) {
        flt_span f[FLT_MAX_FIELDS + 1];
        uint32_t pattern, cell;
        flt_split_row(lines, f);
        if (flt_cycle_number(f[0], &n) && read_comment(&lines, &pattern, &cell)) {
            comments_differ |= !is_place_of(flt_cycle_place_of(program, n), pattern, cell);
            uint64_t step = (uint64_t)pattern << 32 | (cell == FLT_NONE ? 0 : cell + 1);
            bool goes_back = step < last_step || (step == last_step && cell != FLT_NONE);
            if (!r->restart && goes_back && n > last_cycle) r->restart = n;
            last_cycle = n;
            last_step = step;
        } else if (flt_cycle_number(f[1], &n)) {
            if (flt_span_spells(f[0], "last_cycle_applied")) n_applied = n + 1;
            if (flt_span_spells(f[0], "total_cycles")) r->total_cycles = n, r->total_line = lines.number;
        }
    }
    uint64_t n_cycles = flt_cycle_count(program);
    if (r->total_cycles == n_applied && n_applied < n_cycles) r->total_cycles = 0;
    r->counts_others = r->total_cycles ? r->total_cycles != n_cycles : comments_differ;
}

/* Where the tester stopped, if it did so early. */
static void place_end(const reader *r) {
    flt_translator *t = r->t;
    const flt_patterns *patterns = t->program->patterns;
    bool by_comments = r->counts_others && !r->n_unconfirmed;
    if (r->counts_others && t->n_cycles_logged >= (r->total_cycles ? r->total_cycles : flt_cycle_count(t->program)))
        t->n_cycles_logged = UINT64_MAX;
    if (r->is_full && r->n_unconfirmed)
        t->n_cycles_logged = FLT_MIN(t->n_cycles_logged, t->last_cycle);
    else if (r->is_full || (by_comments && t->n_cycles_logged != UINT64_MAX))
        t->truncated = t->last_pattern;
    if (by_comments) t->n_cycles_logged = UINT64_MAX;
    if (!r->n_chain_tests_applied || !patterns || r->n_chain_tests_applied > patterns->n_chain_tests) return;
    t->truncated = 0;
    t->has_flush &= t->has_flush_bits || r->n_chain_tests_applied > patterns->flush_chain_test;
}

flt_status flt_translate_tessent(flt_translator *t) {
    reader r = {.t = t};
    survey_cycles(&r);
    /* A section is written only at its first failure. */
    t->has_flush |= flt_file_has_flush(t->program);
    while (flt_lines_next(&t->lines)) {
        flt_span f[FLT_MAX_FIELDS + 1];
        size_t n = flt_split_row(t->lines, f);
        r.in_tracking |= flt_span_spells(f[0], "tracking_info_begin");
        r.has_ended |= flt_span_spells(f[0], "failure_file_end");
        if (r.in_tracking || !n)
            r.in_tracking &= !flt_span_spells(f[0], "tracking_info_end");
        else
            FLT_TRY(*f[0].at < '0' || *f[0].at > '9' ? take_keyword(&r, f) : take_row(&r, f, n));
    }
    if (r.in_tracking) return flt_translate_fail(t, "the file ends before tracking_info_end");
    if (r.is_open && !r.has_ended) return flt_translate_fail(t, "the file ends before failures_end; copy it again");
    t->counts_cycles |= r.counts_cycles;
    place_end(&r);
    if (!r.counts_others || !r.n_unconfirmed || r.n_with_values >= ENOUGH_ROWS) return FLT_OK;
    if (!r.total_cycles)
        return flt_translate_fail(t, "the comments show that the log counts other cycles than the test has, and some "
                                     "rows have none; give the STIL file that the tester ran as --patterns");
    t->lines.number = r.total_line;
    return flt_translate_fail(t,
                              "the log counts %" PRIu64 " cycles, but the test has %" PRIu64
                              "; give the STIL file that the tester ran as --patterns",
                              r.total_cycles, flt_cycle_count(t->program));
}
