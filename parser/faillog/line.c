/* The syntax of a fail log's lines. An output may be named like a chain, so only the cell number tells them apart. */
#include "parser/faillog/line.h"

enum { VERSION = 1 };

static flt_status unexpected(const flt_lines *lines, flt_span field, const char *wanted, flt_error *err) {
    flt_loc loc = flt_lines_loc(lines, field.at);
    if (field.length == 0) return flt_fail(err, FLT_ERR_INPUT, loc, "the line ends too soon: expected %s", wanted);
    return flt_fail(err, FLT_ERR_INPUT, loc, "expected %s, found '%.*s'", wanted, FLT_SHOW(field));
}

static flt_status parse_number(flt_lines *lines, const char *wanted, uint32_t *number, flt_error *err) {
    flt_span field;
    flt_lines_field(lines, &field);
    return flt_span_index(field, number) ? FLT_OK : unexpected(lines, field, wanted, err);
}

static flt_status parse_pin_and_cell(flt_lines *lines, flt_log_line *line, flt_error *err) {
    flt_span cell;
    if (!flt_lines_name(lines, &line->pin)) return unexpected(lines, line->pin, "a pin", err);
    flt_lines_field(lines, &cell);
    if (line->kind == FLT_LINE_SCAN && cell.length == 1 && *cell.at == '-') {
        line->pin_kind = FLT_LOG_PIN_OUTPUT;
        return FLT_OK;
    }
    if (flt_span_numbered(line->pin, "chain", &line->channel))
        line->pin_kind = FLT_LOG_PIN_CHAIN;
    else if (flt_span_numbered(line->pin, "channel", &line->channel))
        line->pin_kind = FLT_LOG_PIN_CHANNEL;
    else if (line->kind == FLT_LINE_SCAN)
        return unexpected(lines, cell, "'-' for the cell, since the pin is neither chainN nor channelN", err);
    else
        return unexpected(lines, line->pin, "chainN or channelN as the pin of a flush", err);
    return flt_span_index(cell, &line->cell) ? FLT_OK : unexpected(lines, cell, "a cell number", err);
}

static bool is_bit(flt_span field) { return field.length == 1 && (*field.at == '0' || *field.at == '1'); }

static flt_status parse_failing_bit(flt_lines *lines, flt_log_line *line, flt_error *err) {
    FLT_TRY(parse_pin_and_cell(lines, line, err));
    flt_span expected, observed;
    flt_lines_field(lines, &expected);
    if (!is_bit(expected)) return unexpected(lines, expected, "0 or 1 as the expected value", err);
    flt_lines_field(lines, &observed);
    if (is_bit(observed))
        line->observed = *observed.at;
    else if (flt_span_spells(observed, "X") || flt_span_spells(observed, "Z"))
        line->observed = flt_span_spells(observed, "X") ? 'X' : 'Z';
    else
        return unexpected(lines, observed, "0, 1, X or Z as the observed value", err);
    if (*expected.at == *observed.at)
        return flt_fail(err, FLT_ERR_INPUT, flt_lines_loc(lines, observed.at),
                        "the expected and the observed value are both %c; a log lists only the bits that failed",
                        *observed.at);
    line->expected = *expected.at == '1';
    return FLT_OK;
}

static flt_status parse_flush(flt_lines *lines, flt_log_line *line, flt_error *err) {
    flt_span field;
    flt_lines_field(lines, &field);
    line->kind = flt_span_spells(field, "none") ? FLT_LINE_NO_FLUSH : FLT_LINE_FLUSH;
    if (line->kind == FLT_LINE_NO_FLUSH) return FLT_OK;
    if (!flt_span_index(field, &line->number)) return unexpected(lines, field, "a flush number or 'none'", err);
    return parse_failing_bit(lines, line, err);
}

static flt_status parse_fields(flt_lines *lines, flt_log_line *line, flt_error *err) {
    flt_span keyword;
    flt_lines_field(lines, &keyword);
    if (flt_span_spells(keyword, "scan")) {
        line->kind = FLT_LINE_SCAN;
        FLT_TRY(parse_number(lines, "a pattern number", &line->number, err));
        return parse_failing_bit(lines, line, err);
    }
    if (flt_span_spells(keyword, "truncated")) {
        line->kind = FLT_LINE_TRUNCATED;
        return parse_number(lines, "a pattern number", &line->number, err);
    }
    if (flt_span_spells(keyword, "flush")) return parse_flush(lines, line, err);
    if (flt_span_spells(keyword, "faillog")) {
        line->kind = FLT_LINE_VERSION;
        return flt_lines_version(lines, "faillog", VERSION, err);
    }
    return unexpected(lines, keyword, "a line of a fail log, which opens with faillog, flush, scan or truncated", err);
}

flt_status flt_log_line_parse(flt_lines *lines, flt_log_line *line, flt_error *err) {
    *line = (flt_log_line){0};
    FLT_TRY(parse_fields(lines, line, err));
    flt_span extra;
    return flt_lines_field(lines, &extra) ? unexpected(lines, extra, "the end of the line or a # comment", err)
                                          : FLT_OK;
}
