/* Writes a fail log. The planes run along the patterns and the lines across them, so each word of patterns is first
 * transposed into 64 rows, each a plane over the points that fail. Lines are put together by hand, since printf would
 * take most of the time on a log of millions. */
#include "base/bits.h"
#include "model/faillog.h"

#include <errno.h>
#include <string.h>

typedef struct {
    const flt_faillog *log;
    FILE *out;
    int error;        /* errno of the first write that failed */
    uint32_t *points; /* those that have a plane, ascending */
    size_t n_points;
    uint64_t *rows; /* [64][flt_words_for(n_points)] */
    size_t n_pending;
    char pending[1 << 16];
} writer;

static void write_out(writer *w, const char *bytes, size_t n) {
    if (!w->error && fwrite(bytes, 1, n, w->out) != n) w->error = errno ? errno : EIO;
}

static void drain(writer *w) {
    write_out(w, w->pending, w->n_pending);
    w->n_pending = 0;
}

static inline void put(writer *w, const char *text) {
    size_t n = strlen(text);
    if (n > sizeof w->pending - w->n_pending) {
        drain(w);
        write_out(w, text, n);
        return;
    }
    memcpy(w->pending + w->n_pending, text, n);
    w->n_pending += n;
}

static void put_number(writer *w, uint32_t number) {
    size_t n_digits = 1;
    for (uint32_t rest = number; rest >= 10; rest /= 10) n_digits++;
    if (n_digits > sizeof w->pending - w->n_pending) drain(w);
    w->n_pending += n_digits;
    for (size_t i = 1; i <= n_digits; i++, number /= 10) w->pending[w->n_pending - i] = (char)('0' + number % 10);
}

static void put_cell(writer *w, uint32_t channel, uint32_t cell) {
    if (w->log->program->scan->compacted)
        put(w, " channel");
    else
        put(w, " chain");
    put_number(w, channel);
    put(w, " ");
    put_number(w, cell);
}

static void put_values(writer *w, bool expected, char observed) {
    const char values[] = {' ', (char)('0' + expected), ' ', observed, '\n', '\0'};
    put(w, values);
}

static void put_flush_lines(writer *w) {
    const flt_scan *scan = w->log->program->scan;
    for (size_t i = 0; (i = flt_next_bit(w->log->flush_fails, flt_flush_words(w->log), i)) < flt_flush_bit_count(scan);
         i++) {
        uint32_t row = flt_flush_row_of_bit(scan, i), cell = (uint32_t)i - scan->flush_at[row];
        put(w, "flush ");
        put_number(w, flt_flush_row_number(scan, row));
        put_cell(w, flt_flush_row_channel(scan, row), cell);
        put_values(w, flt_flush_expected(w->log->program, row, cell), flt_faillog_flush_observed(w->log, row, cell));
    }
}

static void put_scan_line(writer *w, uint32_t pattern, uint32_t point) {
    const flt_program *program = w->log->program;
    uint32_t channel = program->point_channel[point];
    put(w, "scan ");
    put_number(w, pattern);
    if (channel == FLT_NONE) {
        put(w, " ");
        put(w, flt_names_get(&program->output_names, point));
        put(w, " -");
    } else {
        put_cell(w, channel, point - program->channel_at[channel]);
    }
    put_values(w, flt_bit(program->expected + point * program->n_words, pattern),
               flt_faillog_observed(w->log, point, pattern));
}

/* Writes the lines for one word of patterns. The transposed rows are all zeros before and after. */
static void put_word(writer *w, size_t word) {
    size_t row_words = flt_words_for(w->n_points);
    uint64_t lanes = 0;
    for (size_t i = 0; i < w->n_points; i++) {
        uint64_t bits = w->log->fails[w->points[i]][word];
        for (lanes |= bits; bits; bits &= bits - 1) flt_bit_set(w->rows + flt_lowest_bit(bits) * row_words, i);
    }
    for (; lanes; lanes &= lanes - 1) {
        uint64_t *row = w->rows + flt_lowest_bit(lanes) * row_words;
        uint32_t pattern = (uint32_t)word * 64 + flt_lowest_bit(lanes);
        for (size_t i = 0; i < row_words; i++)
            for (; row[i]; row[i] &= row[i] - 1) put_scan_line(w, pattern, w->points[i * 64 + flt_lowest_bit(row[i])]);
    }
}

static flt_status put_log(writer *w, flt_error *err) {
    const flt_faillog *log = w->log;
    w->points = FLT_NEW(uint32_t, log->program->n_points);
    if (!w->points) return flt_fail_memory(err);
    for (uint32_t point = 0; point < log->program->n_points; point++)
        if (log->fails[point]) w->points[w->n_points++] = point;
    w->rows = FLT_NEW(uint64_t, 64 * flt_words_for(w->n_points));
    if (!w->rows) return flt_fail_memory(err);

    put(w, "faillog 1\n");
    if (log->has_flush)
        put_flush_lines(w);
    else
        put(w, "flush none\n");
    for (size_t word = 0; word < log->program->n_words && !w->error; word++) put_word(w, word);
    if (log->truncated != FLT_NONE) {
        put(w, "truncated ");
        put_number(w, log->truncated);
        put(w, "\n");
    }
    drain(w);
    if (!w->error && fflush(w->out) != 0) w->error = errno ? errno : EIO;
    if (w->error) return flt_fail(err, FLT_ERR_IO, FLT_NOWHERE, "cannot write the fail log: %s", strerror(w->error));
    return FLT_OK;
}

flt_status flt_faillog_write(const flt_faillog *log, FILE *out, flt_error *err) {
    writer *w = FLT_NEW(writer, 1);
    if (!w) return flt_fail_memory(err);
    w->log = log;
    w->out = out;
    flt_status status = put_log(w, err);
    free(w->points);
    free(w->rows);
    free(w);
    return status;
}
