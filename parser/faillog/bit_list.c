/* A fail log as a list of failing bits in memory. Each bit is checked and added as the line of a file would be. */
#include "base/bits.h"
#include "model/array.h"
#include "model/faillog.h"
#include "parser/faillog/line.h"

#include <inttypes.h>

/* The point must exist. An X or a Z differs from either value, so the line takes its expected value from the
 * program. */
static flt_log_line line_of(const flt_program *program, const flt_failing_bit *bit) {
    flt_log_line line = {.kind = bit->in_flush ? FLT_LINE_FLUSH : FLT_LINE_SCAN,
                         .number = bit->pattern,
                         .channel = program->point_channel[bit->point],
                         .expected = bit->observed == FLT_BIT_0,
                         .observed = flt_bit_letter(bit->observed)};
    if (line.channel == FLT_NONE) {
        line.pin_kind = FLT_LOG_PIN_OUTPUT;
        line.pin = flt_span_of(flt_names_get(&program->output_names, bit->point));
    } else {
        line.pin_kind = program->scan->compacted ? FLT_LOG_PIN_CHANNEL : FLT_LOG_PIN_CHAIN;
        line.cell = bit->point - program->channel_at[line.channel];
    }
    if (bit->observed >= FLT_BIT_X) line.expected = flt_log_line_place(program, &line).fit == FLT_FIT_OURS_DIFFERS;
    return line;
}

static const char *misfit_cause(flt_fit fit) {
    switch (fit) {
    case FLT_FIT_NO_PATTERN: return "there is no such pattern";
    case FLT_FIT_OURS_IS_X: return "the test compares nothing there";
    case FLT_FIT_OURS_DIFFERS: return "the good circuit gives that value too; is the list for another test?";
    default: return "no flush test shows such a cell";
    }
}

static flt_status refuse_bit(const flt_failing_bit *bit, size_t index, const char *cause, flt_error *err) {
    return flt_refuse(err, "failing bit %zu (%s %" PRIu32 ", point %" PRIu32 ", observed %d): %s", index,
                      bit->in_flush ? "flush" : "pattern", bit->pattern, bit->point, bit->observed, cause);
}

static flt_status add_bit(flt_faillog *log, const flt_failing_bit *bit, size_t index, flt_error *err) {
    const flt_program *program = log->program;
    if (bit->point >= program->n_points) return refuse_bit(bit, index, "there is no such point", err);
    if (bit->observed > FLT_BIT_Z) return refuse_bit(bit, index, "a value is 0, 1, 2 for X, or 3 for Z", err);
    if (bit->in_flush && bit->point < program->n_output_points)
        return refuse_bit(bit, index, "a flush test compares no primary output", err);
    flt_log_line line = line_of(program, bit);
    flt_log_place place = flt_log_line_place(program, &line);
    if (place.fit == FLT_FIT_MASKED) return FLT_OK;
    if (place.fit != FLT_FIT_GOOD) return refuse_bit(bit, index, misfit_cause(place.fit), err);
    if (flt_log_line_in_flush(program, &line) && !log->has_flush)
        return refuse_bit(bit, index, "it fails the flush test, but no_flush is set", err);
    char earlier;
    if (!flt_log_line_add(log, &line, place, &earlier)) return flt_fail_memory(err);
    if (!earlier || earlier == line.observed) return FLT_OK;
    return refuse_bit(bit, index, "it is listed earlier with another value; a log holds one test of one die", err);
}

flt_status flt_faillog_from_bits(const flt_failing_bit *bits, size_t n_bits, const flt_program *program,
                                 const flt_faillog_params *params, flt_faillog **log, flt_error *err) {
    *log = NULL;
    flt_faillog_params p = params ? *params : (flt_faillog_params){0};
    if (n_bits && !bits) return flt_refuse(err, "the list of failing bits is missing");
    if (p.is_truncated && p.truncated >= program->n_patterns)
        return flt_refuse(err, "the log cannot be truncated at pattern %" PRIu32 ": the last is %" PRIu32, p.truncated,
                          program->n_patterns - 1);
    flt_faillog *made;
    FLT_TRY(flt_faillog_new(program, &made, err));
    made->has_flush &= !p.no_flush;
    if (p.is_truncated) made->truncated = p.truncated;
    flt_status status = FLT_OK;
    for (size_t i = 0; status == FLT_OK && i < n_bits; i++) status = add_bit(made, &bits[i], i, err);
    if (status == FLT_OK)
        *log = made;
    else
        flt_faillog_free(made);
    return status;
}

/* Both of these give the number of bits that they list. */
static size_t list_flush(const flt_faillog *log, flt_failing_bit *bits) {
    const flt_scan *scan = log->program->scan;
    size_t n = 0;
    for (size_t i = 0; (i = flt_next_bit(log->flush_fails, flt_flush_words(log), i)) < flt_flush_bit_count(scan); i++) {
        uint32_t row = flt_flush_row_of_bit(scan, i), cell = (uint32_t)i - scan->flush_at[row];
        bits[n++] = (flt_failing_bit){.pattern = flt_flush_row_number(scan, row),
                                      .point = log->program->channel_at[flt_flush_row_channel(scan, row)] + cell,
                                      .observed = flt_bit_of_letter(flt_faillog_flush_observed(log, row, cell)),
                                      .in_flush = true};
    }
    return n;
}

/* A counting sort of one word's bits by pattern, since the planes run along the patterns. */
static size_t list_word(const flt_faillog *log, size_t word, flt_failing_bit *bits) {
    size_t next[64 + 1] = {0};
    uint32_t n_points = log->program->n_points;
    for (uint32_t point = 0; point < n_points; point++)
        for (uint64_t lanes = log->fails[point] ? log->fails[point][word] : 0; lanes; lanes &= lanes - 1)
            next[flt_lowest_bit(lanes) + 1]++;
    for (size_t lane = 0; lane < 64; lane++) next[lane + 1] += next[lane];
    for (uint32_t point = 0; point < n_points; point++)
        for (uint64_t lanes = log->fails[point] ? log->fails[point][word] : 0; lanes; lanes &= lanes - 1) {
            uint32_t pattern = (uint32_t)word * 64 + flt_lowest_bit(lanes);
            uint8_t observed = flt_bit_of_letter(flt_faillog_observed(log, point, pattern));
            bits[next[pattern % 64]++] = (flt_failing_bit){.pattern = pattern, .point = point, .observed = observed};
        }
    return next[64];
}

flt_status flt_faillog_to_bits(const flt_faillog *log, flt_failing_bit *bits, size_t n_bits, flt_error *err) {
    flt_faillog_info info;
    flt_faillog_get_info(log, &info);
    uint64_t n_failing = info.n_flush_bits + info.n_scan_bits;
    if (n_bits != n_failing || (n_bits && !bits))
        return flt_refuse(err, "the list has room for %zu bits, but %" PRIu64 " fail", bits ? n_bits : 0, n_failing);
    size_t n = n_bits ? list_flush(log, bits) : 0;
    for (size_t word = 0; n < n_bits; word++) n += list_word(log, word, bits + n);
    return FLT_OK;
}
