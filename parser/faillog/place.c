/* Where a failing bit of a log falls in a test program. */
#include "base/bits.h"
#include "model/faillog.h"
#include "parser/faillog/line.h"

static flt_fit fit_at_point(const flt_program *program, const flt_log_line *line, uint32_t point) {
    if (line->number >= program->n_patterns) return FLT_FIT_NO_PATTERN;
    size_t plane = point * program->n_words;
    if (!flt_bit(program->compared + plane, line->number)) return FLT_FIT_OURS_IS_X;
    return flt_bit(program->expected + plane, line->number) == line->expected ? FLT_FIT_GOOD : FLT_FIT_OURS_DIFFERS;
}

static flt_log_place place_output(const flt_program *program, const flt_log_line *line) {
    uint32_t point = flt_names_find(&program->output_names, line->pin.at, line->pin.length);
    if (point == FLT_NONE) return (flt_log_place){.fit = FLT_FIT_NO_PIN};
    bool masked = program->netlist->masked[program->first_output[point]];
    return (flt_log_place){.fit = masked ? FLT_FIT_MASKED : fit_at_point(program, line, point), .index = point};
}

static flt_log_place place_unload(const flt_program *program, const flt_log_line *line) {
    uint32_t n_cells = flt_channel_length(program, line->channel);
    if (line->cell >= n_cells) return (flt_log_place){.fit = FLT_FIT_NO_CELL, .n_cells = n_cells};
    uint32_t point = program->channel_at[line->channel] + line->cell;
    return (flt_log_place){fit_at_point(program, line, point), point, n_cells};
}

static flt_log_place place_flush(const flt_program *program, const flt_log_line *line) {
    const flt_scan *scan = program->scan;
    uint32_t flush = line->kind == FLT_LINE_FLUSH ? line->number : 0;
    if (flush >= flt_channel_flush_count(scan, line->channel)) return (flt_log_place){.fit = FLT_FIT_NO_FLUSH};
    uint32_t row = flt_channel_flush_row(scan, line->channel, flush);
    uint32_t n_cells = flt_flush_row_length(scan, row);
    if (line->cell >= n_cells) return (flt_log_place){.fit = FLT_FIT_NO_CELL, .n_cells = n_cells};
    bool agrees = flt_flush_expected(program, row, line->cell) == line->expected;
    return (flt_log_place){agrees ? FLT_FIT_GOOD : FLT_FIT_OURS_DIFFERS, scan->flush_at[row] + line->cell, n_cells};
}

bool flt_log_line_in_flush(const flt_program *program, const flt_log_line *line) {
    return line->kind == FLT_LINE_FLUSH ||
           (line->pin_kind != FLT_LOG_PIN_OUTPUT && flt_program_flushes_in(program, line->number));
}

flt_log_place flt_log_line_place(const flt_program *program, const flt_log_line *line) {
    const flt_scan *scan = program->scan;
    if (line->pin_kind == FLT_LOG_PIN_OUTPUT) return place_output(program, line);
    if ((line->pin_kind == FLT_LOG_PIN_CHANNEL) != scan->compacted || line->channel >= scan->n_channels)
        return (flt_log_place){.fit = FLT_FIT_NO_PIN};
    return flt_log_line_in_flush(program, line) ? place_flush(program, line) : place_unload(program, line);
}

bool flt_log_line_add(flt_faillog *log, const flt_log_line *line, flt_log_place place, char *earlier) {
    if (!flt_log_line_in_flush(log->program, line)) {
        *earlier = flt_faillog_observed(log, place.index, line->number);
        return flt_faillog_add(log, place.index, line->number, line->observed);
    }
    uint32_t row = flt_flush_row_of_bit(log->program->scan, place.index);
    *earlier = flt_faillog_flush_observed(log, row, line->cell);
    return flt_faillog_add_flush(log, row, line->cell, line->observed);
}
