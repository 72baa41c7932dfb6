/* Reads a fail log in our own form. Each line only sets a bit or a field, so neither order nor repetition matters. */
#include "model/faillog.h"
#include "parser/faillog/line.h"

#include <inttypes.h>

typedef struct {
    flt_faillog *log;
    flt_lines lines;
    bool has_version, has_flush_bits;
    uint32_t last_pattern; /* the highest that fails so far */
} reader;

static flt_loc here(const reader *r) { return (flt_loc){.file = r->lines.text->name, .line = r->lines.number}; }

static flt_status cut_short(const reader *r, flt_error *err) {
    return flt_fail(err, FLT_ERR_INPUT, here(r),
                    "the log ends in the middle of a line; copy it again, or replace this line with 'truncated N', "
                    "where N is the last pattern that it lists");
}

static flt_status take_failing_bit(reader *r, const flt_log_line *line, flt_error *err) {
    const flt_program *program = r->log->program;
    flt_log_place place = flt_log_line_place(program, line);
    if (place.fit == FLT_FIT_MASKED) return FLT_OK;
    if (place.fit != FLT_FIT_GOOD) return flt_log_line_refuse(program, &r->lines, line, err);
    if (flt_log_line_in_flush(program, line))
        r->has_flush_bits = true;
    else
        r->last_pattern = FLT_MAX(r->last_pattern, line->number);
    char earlier;
    if (!flt_log_line_add(r->log, line, place, &earlier)) return flt_fail_memory(err);
    if (!earlier || earlier == line->observed) return FLT_OK;
    return flt_fail(err, FLT_ERR_INPUT, here(r),
                    "this bit is observed as %c, but as %c on an earlier line; a log holds one test of one die",
                    line->observed, earlier);
}

static flt_status take_truncation(reader *r, uint32_t pattern, flt_error *err) {
    flt_faillog *log = r->log;
    /* This is the only kind of line that is still well formed when the file is cut off in the middle of it. */
    if (pattern < r->last_pattern && flt_lines_open_ended(&r->lines)) return cut_short(r, err);
    if (pattern >= log->program->n_patterns)
        return flt_fail(err, FLT_ERR_INPUT, here(r),
                        "there is no pattern %" PRIu32 ": the last is %" PRIu32
                        "; the log was likely made with more patterns",
                        pattern, log->program->n_patterns - 1);
    if (log->truncated != FLT_NONE && log->truncated != pattern)
        return flt_fail(err, FLT_ERR_INPUT, here(r),
                        "an earlier line has the log truncated at pattern %" PRIu32 "; a file holds the log of one die",
                        log->truncated);
    log->truncated = pattern;
    return FLT_OK;
}

static flt_status read_line(reader *r, flt_error *err) {
    flt_log_line line;
    flt_status status = flt_log_line_parse(&r->lines, &line, err);
    if (status != FLT_OK) return r->has_version && flt_lines_open_ended(&r->lines) ? cut_short(r, err) : status;
    switch (line.kind) {
    case FLT_LINE_SCAN:
    case FLT_LINE_FLUSH: FLT_TRY(take_failing_bit(r, &line, err)); break;
    case FLT_LINE_TRUNCATED: FLT_TRY(take_truncation(r, line.number, err)); break;
    case FLT_LINE_NO_FLUSH: r->log->has_flush = false; break;
    case FLT_LINE_VERSION:
        if (r->has_version)
            return flt_fail(err, FLT_ERR_INPUT, here(r), "a second log begins here; a file holds the log of one die");
        r->has_version = true;
        break;
    }
    if (r->has_flush_bits && !r->log->has_flush)
        return flt_fail(err, FLT_ERR_INPUT, here(r),
                        "the log has both 'flush none' and bits that fail the flush test; remove one or the other");
    return FLT_OK;
}

static flt_status read_lines(const flt_text *text, flt_faillog *log, flt_error *err) {
    reader r = {.log = log, .lines = flt_lines_of(text)};
    while (flt_lines_next(&r.lines)) FLT_TRY(read_line(&r, err));
    if (r.has_version) return FLT_OK;
    return flt_fail(err, FLT_ERR_INPUT, (flt_loc){.file = text->name},
                    "%s; every fail log has the line 'faillog 1', even that of a die that passes",
                    text->length ? "the version line is missing" : "the file is empty");
}

flt_status flt_log_parse(const flt_text *text, const flt_program *program, flt_faillog **log, flt_error *err) {
    FLT_TRY(flt_faillog_new(program, log, err));
    flt_status status = read_lines(text, *log, err);
    if (status != FLT_OK) {
        flt_faillog_free(*log);
        *log = NULL;
    }
    return status;
}
