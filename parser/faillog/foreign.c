#include "parser/faillog/foreign.h"

#include "base/bits.h"
#include "model/faillog.h"
#include "parser/faillog/cycles.h"
#include "parser/faillog/level.h"
#include "parser/faillog/line.h"
#include "parser/patterns/pinout.h"

#include <inttypes.h>

/* If two chains have the same scan-out name, the first gets it. Pins that no wrapper could connect still have names. */
static bool name_scan_outs(flt_translator *t) {
    flt_pinout pins;
    bool ok = flt_pinout_init(&pins, t->program->scan, NULL) != FLT_ERR_MEMORY;
    for (uint32_t i = 0; ok && i < pins.n_scan_outs; i++) {
        const flt_tester_pin *pin = &pins.outputs.at[pins.scan_out[i]];
        const char *name = pin->column == FLT_NONE ? flt_pin_name(&pins, pin)
                                                   : flt_netlist_output_name(t->program->netlist, pin->column);
        uint32_t index = flt_names_add(&t->scan_outs, name, strlen(name));
        ok = index != FLT_NONE && (index == i || flt_names_add_blank(&t->scan_outs) != FLT_NONE);
    }
    flt_pinout_release(&pins);
    return ok;
}

static const char *pin_word(const flt_scan *scan) { return scan->compacted ? "channel" : "chain"; }

/* The names in the pattern file come first, since other tools count their chains from 1. */
uint32_t flt_translator_chain(const flt_translator *t, flt_span name) {
    const flt_scan *scan = t->program->scan;
    const flt_patterns *patterns = t->program->patterns;
    uint32_t chain = patterns ? flt_names_find(&patterns->chain_names, name.at, name.length) : FLT_NONE;
    if (chain != FLT_NONE && !scan->compacted) return patterns->named_chain.at[chain];
    if (!flt_span_numbered(name, pin_word(scan), &chain) || chain >= scan->n_channels) chain = FLT_NONE;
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
    const flt_scan *scan = program->scan;
    if (bit.cell.length && cell >= flt_scan_channel_length(scan, chain)) return '0';
    if (bit.cell.length && (bit.in_flush || flt_program_flushes_in(program, pattern))) {
        uint32_t flush = scan->compacted ? pattern : 0;
        if (flush >= flt_channel_flush_count(scan, chain)) return '0';
        uint32_t row = flt_channel_flush_row(scan, chain, flush);
        return cell < flt_flush_row_length(scan, row) && flt_flush_expected(program, row, cell) ? '1' : '0';
    }
    uint32_t point = bit.cell.length ? program->channel_at[chain] + cell
                                     : flt_names_find(&program->output_names, bit.pin.at, bit.pin.length);
    if (point == FLT_NONE || pattern >= program->n_patterns) return '0';
    return flt_program_expected(program, point, pattern);
}

static bool is_unknown(char level) { return level == 'X' || level == 'Z'; }

static bool has_chain_tests(const flt_program *program) {
    return program->patterns && program->patterns->chain_test && program->patterns->n_chain_tests &&
           !program->scan->compacted;
}

/* A tester also compares the chain tests beside the flush, and the unloads of other patterns that do not capture. The
 * program has no such bits. This gives what the pattern file expects of one, and NUL for any other bit. */
static char unused_expectation(const flt_program *program, flt_foreign_bit bit, uint32_t pattern, uint32_t chain,
                               uint32_t cell) {
    const flt_patterns *patterns = program->patterns;
    const flt_netlist *nl = program->netlist;
    if (!patterns || program->scan->compacted) return '\0';
    bool is_cell = chain < program->scan->n_chains && cell < flt_chain_length(program->scan, chain);
    flt_scan_cell at = is_cell ? flt_chain_cells(program->scan, chain)[cell] : (flt_scan_cell){0};
    if (!bit.in_flush) {
        if (!is_cell || pattern >= program->n_patterns || flt_patterns_has_capture(patterns, pattern) ||
            flt_program_flushes_in(program, pattern))
            return '\0';
        flt_rails load = flt_patterns_stimulus(patterns, nl->n_inputs + at.flip_flop, pattern / 64);
        return flt_invert_if(flt_rails_letter(load, pattern % 64), at.unload_inverts);
    }
    if (pattern >= patterns->n_chain_tests) return '\0';
    const char *response = patterns->chain_responses.at + (size_t)pattern * nl->n_responses;
    uint32_t point = bit.cell.length ? FLT_NONE : flt_names_find(&program->output_names, bit.pin.at, bit.pin.length);
    if (point != FLT_NONE) return response[program->first_output[point]];
    if (!is_cell || (patterns->chain_test && pattern == patterns->flush_chain_test)) return '\0';
    return flt_invert_if(response[nl->n_outputs + at.flip_flop], at.unload_inverts);
}

static int by_number(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) - (*(const uint32_t *)a < *(const uint32_t *)b);
}

static bool is_among(const uint32_t *ascending, size_t n, uint32_t pattern) {
    return n && bsearch(&pattern, ascending, n, sizeof pattern, by_number);
}

/* Whether the reader of the patterns masked a bit that the tester compares, since it cannot be simulated. */
static bool was_masked(const flt_translator *t, flt_foreign_bit bit, uint32_t pattern, uint32_t chain, uint32_t cell) {
    const flt_patterns *patterns = t->program->patterns;
    if (!patterns) return false;
    bool is_channel = bit.cell.length && t->program->scan->compacted;
    if (bit.in_flush) return is_channel && pattern >= patterns->n_flushes && pattern < patterns->n_chain_tests;
    if (is_channel && pattern < patterns->n_patterns && !flt_patterns_has_capture(patterns, pattern)) return true;
    bool is_masked = is_among(patterns->skipped.at, patterns->skipped.n, pattern) ||
                     (!bit.cell.length && is_among(patterns->unmeasured.at, patterns->unmeasured.n, pattern));
    return is_masked && our_expectation(t, bit, pattern, chain, cell) == 'X';
}

/* `chain` is FLT_NONE for an output. */
static flt_status take_unused_bit(flt_translator *t, flt_foreign_bit bit, uint32_t chain, char expected, char ours) {
    if (ours == 'X' || (expected != '-' && expected != ours))
        return flt_translate_fail(t, "this bit of '%.*s' in %s %.*s does not fit the patterns, which expect %c there",
                                  FLT_SHOW(bit.pin), bit.in_flush ? "chain test" : "pattern", FLT_SHOW(bit.pattern),
                                  ours);
    t->unused.n_bits++;
    if (chain != FLT_NONE && !t->unused.n_shift_bits++) t->unused.chain = chain;
    return FLT_OK;
}

flt_status flt_translate_bit(flt_translator *t, flt_foreign_bit bit) {
    uint32_t pattern, cell = 0, chain = bit.cell.length ? flt_translator_chain(t, bit.pin) : FLT_NONE;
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
    if (was_masked(t, bit, pattern, chain, cell)) return t->unused.n_bits++, FLT_OK;
    char unused = unused_expectation(t->program, bit, pattern, chain, cell);
    if (unused) return take_unused_bit(t, bit, chain, expected, unused);
    if (bit.in_flush && has_chain_tests(t->program)) {
        if (pattern >= t->program->patterns->n_chain_tests)
            return flt_translate_fail(t, "there is no chain test %" PRIu32 ": the last is %" PRIu32, pattern,
                                      t->program->patterns->n_chain_tests - 1);
        pattern = 0;
    }
    if (expected == '-') expected = our_expectation(t, bit, pattern, chain, cell);
    if (expected == 'X' && is_unknown(observed)) return FLT_OK;
    if (expected == 'X') expected = '0'; /* the reader then reports that the good circuit gives X */
    if (observed == '-') observed = (char)(expected ^ 1);

    if (!FLT_PUSH(t->source_lines, t->lines.number)) return flt_fail_memory(t->err);
    fprintf(t->out, "%s %" PRIu32 " ", bit.in_flush ? "flush" : "scan", pattern);
    if (chain == FLT_NONE)
        fwrite(bit.pin.at, 1, bit.pin.length, t->out);
    else
        fprintf(t->out, "%s%" PRIu32, pin_word(t->program->scan), chain);
    fprintf(t->out, " %.*s %c %c\n", bit.cell.length ? (int)bit.cell.length : 1, bit.cell.length ? bit.cell.at : "-",
            expected, observed);
    t->has_flush |= bit.in_flush;
    t->has_flush_bits |= bit.cell.length && (bit.in_flush || flt_program_flushes_in(t->program, pattern));
    if (!bit.in_flush) t->last_pattern = FLT_MAX(t->last_pattern, pattern);
    return FLT_OK;
}

bool flt_cycle_number(flt_span digits, uint64_t *cycle) {
    enum { MAX_DIGITS = 18 };
    *cycle = 0;
    if (!digits.length || digits.length > MAX_DIGITS || strspn(digits.at, "0123456789") < digits.length) return false;
    for (size_t i = 0; i < digits.length; i++) *cycle = 10 * *cycle + (uint64_t)(digits.at[i] - '0');
    return true;
}

static const char *cycles_name(const flt_program *program) {
    return flt_has_own_cycles(program) ? "the STIL file" : "the vector file that sim writes";
}

flt_status flt_translate_cycle(flt_translator *t, flt_span cycle, unsigned first, flt_foreign_bit bit) {
    const flt_program *program = t->program;
    uint64_t number;
    t->counts_cycles = true;
    if (!flt_cycle_number(cycle, &number) || number < first)
        return flt_translate_fail(t, "expected a cycle from %u on, found '%.*s'", first, FLT_SHOW(cycle));
    if (flt_has_own_cycles(program) && program->scan->compacted && !program->patterns->unloads.n)
        return flt_translate_fail(t, "the cycles of the STIL file have a pin for each chain; leave out --channels");
    number += (uint64_t)t->cycle_offset - first;
    if (number >= flt_cycle_count(program))
        return flt_translate_fail(t, "there is no cycle %.*s: %s has %" PRIu64 " cycles", FLT_SHOW(cycle),
                                  cycles_name(program), flt_cycle_count(program));
    t->last_cycle = FLT_MAX(t->last_cycle, number);
    if (is_unknown(flt_foreign_level(bit.expected))) return FLT_OK;
    flt_cycle_place place = flt_cycle_place_of(program, number);
    bool unloads = place.kind == FLT_CYCLE_UNLOADS;
    if (place.kind == FLT_CYCLE_IDLE || (unloads && flt_translator_chain(t, bit.pin) == FLT_NONE))
        return flt_translate_fail(t, "in cycle %.*s, counted from %u in %s, no pattern compares '%.*s'",
                                  FLT_SHOW(cycle), first, cycles_name(program), FLT_SHOW(bit.pin));
    char pattern[sizeof "4294967295"], cell[sizeof pattern] = "";
    bit.in_flush = place.chain_test != FLT_NONE;
    if (bit.in_flush && !flt_has_own_cycles(program) && has_chain_tests(program))
        place.chain_test = program->patterns->flush_chain_test; /* our vectors have only that one */
    snprintf(pattern, sizeof pattern, "%" PRIu32, bit.in_flush ? place.chain_test : place.pattern);
    if (unloads) snprintf(cell, sizeof cell, "%" PRIu32, place.cell);
    bit.pattern = flt_span_of(pattern);
    bit.cell = flt_span_of(cell);
    return flt_translate_bit(t, bit);
}

flt_status flt_translator_begin(flt_translator *t, const flt_text *text, const flt_program *program, flt_error *err) {
    *t = (flt_translator){.program = program,
                          .lines = flt_lines_of(text),
                          .ours = {.name = text->name},
                          .truncated = FLT_NONE,
                          .n_cycles_logged = UINT64_MAX,
                          .err = err};
    t->has_flush = program->patterns && flt_program_flushes_in(program, program->patterns->chain_test_number) &&
                   program->patterns->chain_test_number != FLT_CHAIN_TEST;
    t->out = open_memstream(&t->ours.bytes, &t->ours.length);
    return t->out && name_scan_outs(t) ? FLT_OK : flt_fail_memory(err);
}

bool flt_file_has_flush(const flt_program *program) {
    const flt_patterns *patterns = program->patterns;
    if (!patterns || !program->scan->compacted) return patterns && patterns->chain_test;
    return patterns->n_flushes && patterns->n_flushes == program->scan->n_flushes;
}

/* A log that counts cycles covers the flush of its test, unless it stops before that is over. */
static void finish_cycles(flt_translator *t) {
    const flt_program *program = t->program;
    const flt_patterns *patterns = program->patterns;
    t->has_flush =
        flt_has_own_cycles(program) ? flt_file_has_flush(program) : program->scan->n_chains && program->scan->n_flushes;
    flt_cycle_place stop = flt_cycle_place_of(program, t->n_cycles_logged);
    if (stop.pattern >= program->n_patterns) return;
    t->truncated = FLT_MIN(t->truncated, stop.pattern);
    bool is_numbered =
        patterns && patterns->chain_test && patterns->chain_test_number != FLT_CHAIN_TEST && !program->scan->compacted;
    bool stops_early = is_numbered ? stop.pattern <= patterns->chain_test_number : stop.chain_test != FLT_NONE;
    t->has_flush &= t->has_flush_bits || !stops_early;
}

/* A foreign log that shows no flush test may come from a test without one, so the flush test is not taken to have
 * passed. */
flt_status flt_translator_finish(flt_translator *t, flt_faillog **log) {
    if (t->counts_cycles) finish_cycles(t);
    if (t->truncated != FLT_NONE) fprintf(t->out, "truncated %" PRIu32 "\n", t->truncated);
    fprintf(t->out, "%sfaillog 1\n", t->has_flush ? "" : "flush none\n");
    bool failed = ferror(t->out) | fclose(t->out);
    t->out = NULL;
    if (failed || !t->ours.bytes) return flt_fail_memory(t->err);

    flt_error cause = {0};
    flt_status status = flt_log_parse(&t->ours, t->program, log, &cause);
    if (status == FLT_OK) return (*log)->unused = t->unused, FLT_OK;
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
