/* Makes a fail log of all that a tester saw: a line for each cycle of parser/patterns/cycles.h, with a bit for each
 * output. */
#include "base/bits.h"
#include "model/faillog.h"
#include "parser/faillog/cycles.h"
#include "parser/faillog/level.h"
#include "parser/patterns/pinout.h"
#include "parser/text/lines.h"

#include <inttypes.h>

typedef struct {
    const flt_program *program;
    flt_pinout pins;
    flt_faillog *log;
    flt_lines lines;
    const char *bits; /* of the cycle at hand; NULL once the file has ended */
    flt_compare_stats stats;
    flt_error *err;
} comparer;

/* The outputs are the last field, so a line may repeat the inputs before them. */
static flt_status next_cycle(comparer *c) {
    c->bits = NULL;
    if (!flt_lines_next(&c->lines)) return FLT_OK;
    flt_span field, last = {"", 0};
    while (flt_lines_field(&c->lines, &field)) last = field;
    size_t n_good = strspn(last.at, "01LHXZlhxz");
    if (n_good < last.length)
        return flt_fail(c->err, FLT_ERR_INPUT, flt_lines_loc(&c->lines, last.at + n_good),
                        "an observed bit is 0, 1, L, H, X or Z");
    if (last.length != c->pins.outputs.n)
        return flt_fail(c->err, FLT_ERR_INPUT, flt_lines_loc(&c->lines, last.at),
                        "the cycle has %zu bits, but the design has %zu outputs", last.length, c->pins.outputs.n);
    c->bits = last.at;
    c->stats.n_cycles++;
    return FLT_OK;
}

/* What an output shows in this cycle if that is not the expected value: '0', '1', 'X' or 'Z'. Otherwise NUL. */
static char mismatch(comparer *c, size_t output, bool expected) {
    char observed = flt_tester_level(c->bits[output]);
    c->stats.n_unknown += observed == 'X' || observed == 'Z';
    return (char)(observed == '0' + expected ? '\0' : observed);
}

static flt_status check_point(comparer *c, size_t output, uint32_t point, uint32_t pattern) {
    size_t at = point * c->program->n_words;
    if (!flt_bit(c->program->compared + at, pattern)) return FLT_OK;
    char observed = mismatch(c, output, flt_bit(c->program->expected + at, pattern));
    return !observed || flt_faillog_add(c->log, point, pattern, observed) ? FLT_OK : flt_fail_memory(c->err);
}

static flt_status check_flush(comparer *c, size_t output, uint32_t row, uint32_t cell) {
    char observed = mismatch(c, output, flt_flush_expected(c->program, row, cell));
    return !observed || flt_faillog_add_flush(c->log, row, cell, observed) ? FLT_OK : flt_fail_memory(c->err);
}

static flt_status check_unload(comparer *c, flt_cycle_place place) {
    const flt_scan *scan = c->program->scan;
    uint32_t flush =
        flt_program_flushes_in(c->program, place.pattern) && place.chain_test == FLT_NONE ? 0 : place.chain_test;
    for (uint32_t channel = 0; channel < scan->n_channels; channel++) {
        uint32_t output = c->pins.scan_out[channel];
        if (flush == FLT_NONE && place.cell < flt_channel_length(c->program, channel))
            FLT_TRY(check_point(c, output, c->program->channel_at[channel] + place.cell, place.pattern));
        if (flush >= flt_channel_flush_count(scan, channel)) continue;
        uint32_t row = flt_channel_flush_row(scan, channel, flush);
        if (place.cell < flt_flush_row_length(scan, row)) FLT_TRY(check_flush(c, output, row, place.cell));
    }
    return FLT_OK;
}

static flt_status check_cycle(comparer *c, flt_cycle_place place) {
    if (place.kind == FLT_CYCLE_UNLOADS) return check_unload(c, place);
    for (size_t i = 0; place.kind == FLT_CYCLE_MEASURES && i < c->pins.outputs.n; i++)
        if (c->pins.outputs.at[i].column != FLT_NONE)
            FLT_TRY(check_point(c, i, c->program->output_point[c->pins.outputs.at[i].column], place.pattern));
    return FLT_OK;
}

/* A vector file has its version in a comment, since testers' scripts take every other line for a cycle. */
static flt_status check_version(const flt_text *text, flt_error *err) {
    static const char heading[] = "# vectors ";
    uint32_t version = 0;
    if (strncmp(text->bytes, heading, sizeof heading - 1) != 0) return FLT_OK;
    flt_lines line = {text, text->bytes, text->bytes + sizeof heading - 1, 1}, rest = line;
    flt_span field;
    if (!flt_lines_field(&rest, &field) || !flt_span_number(field, &version) || flt_lines_more(&rest)) return FLT_OK;
    return flt_lines_version(&line, "vectors", 1, err);
}

static flt_status take_all(comparer *c) {
    FLT_TRY(check_version(c->lines.text, c->err));
    const flt_program *program = c->program;
    bool flushes_later =
        program->scan->n_chains && !program->scan->compacted && !flt_own_flush_count(program->scan, program->patterns);
    uint32_t pattern = 0; /* the first that is not over */
    for (uint64_t cycle = 0, n_cycles = flt_vector_count(program); c->bits && cycle < n_cycles; cycle++) {
        flt_cycle_place place = flt_vector_place(program, cycle);
        pattern = place.pattern;
        FLT_TRY(next_cycle(c));
        if (c->bits) FLT_TRY(check_cycle(c, place));
    }
    if (!c->bits && (!pattern || (flushes_later && pattern <= program->patterns->chain_test_number)))
        return flt_fail(c->err, FLT_ERR_INPUT, (flt_loc){.file = c->lines.text->name},
                        "the file ends after %" PRIu64 " cycles, before the flush test and the first pattern do",
                        c->stats.n_cycles);
    if (!c->bits) c->log->truncated = pattern;
    if (!c->bits || !flt_lines_next(&c->lines)) return FLT_OK;
    return flt_fail(c->err, FLT_ERR_INPUT, flt_lines_loc(&c->lines, c->lines.cursor),
                    "the test has only %" PRIu64 " cycles; were these bits observed under other patterns?",
                    c->stats.n_cycles);
}

flt_status flt_faillog_compare(const char *path, const flt_program *program, flt_faillog **log,
                               flt_compare_stats *stats, flt_error *err) {
    *log = NULL;
    flt_text text;
    FLT_TRY(flt_text_read(path, &text, NULL, err));
    comparer c = {.program = program, .lines = flt_lines_of(&text), .bits = "", .err = err};
    flt_status status = flt_pinout_init(&c.pins, program->scan, err);
    if (status == FLT_OK) status = flt_faillog_new(program, &c.log, err);
    if (status == FLT_OK) status = take_all(&c);
    flt_pinout_release(&c.pins);
    flt_text_release(&text);
    if (stats) *stats = c.stats;
    if (status == FLT_OK)
        *log = c.log;
    else
        flt_faillog_free(c.log);
    return status;
}
