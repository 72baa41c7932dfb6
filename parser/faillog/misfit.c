/* Says why a log does not fit the test program. One line seldom shows the cause, so the whole log is read again under
 * each of the usual mistakes, and a mistake is named if every line then fits. */
#include "parser/faillog/line.h"

#include <inttypes.h>

typedef enum { AS_WRITTEN, CELLS_REVERSED, CELLS_FROM_1, PATTERNS_FROM_1, CHAINS_FROM_1, N_READINGS } reading;

static const char *const mistakes[N_READINGS] = {
    [CELLS_REVERSED] = "the log fits if its cells are counted from the other end: cell 0 must be nearest scan-out",
    [CELLS_FROM_1] = "the log fits if its cells count from 1: they must count from 0",
    [PATTERNS_FROM_1] = "the log fits if its patterns count from 1: they must count from 0",
    [CHAINS_FROM_1] = "the log fits if its chains or channels count from 1: they must count from 0",
};

/* A line fits by chance half the time, so fewer lines than this prove nothing. */
enum { ENOUGH_LINES = 10 };

typedef struct {
    uint64_t n_lines, n_misfits[N_READINGS]; /* the scan patterns' lines; misfits include the flush test's */
    uint64_t n_output_lines, n_output_misfits;
} evidence;

/* A number that falls below 0 wraps around, to where nothing exists. */
static flt_log_line reread(flt_log_line line, reading how, uint32_t n_cells) {
    if (how == CELLS_REVERSED) line.cell = n_cells - 1 - line.cell;
    if (how == CELLS_FROM_1) line.cell--;
    if (how == PATTERNS_FROM_1 && line.kind == FLT_LINE_SCAN) line.number--;
    if (how == CHAINS_FROM_1) line.channel--;
    return line;
}

static evidence gather(const flt_program *program, const flt_text *text) {
    evidence found = {0};
    flt_log_line line;
    flt_lines lines = flt_lines_of(text);
    while (flt_lines_next(&lines) && flt_log_line_parse(&lines, &line, NULL) == FLT_OK) {
        if (line.kind != FLT_LINE_SCAN && line.kind != FLT_LINE_FLUSH) continue;
        flt_log_place place = flt_log_line_place(program, &line);
        if (place.fit == FLT_FIT_MASKED) continue;
        if (line.pin_kind == FLT_LOG_PIN_OUTPUT) {
            found.n_output_lines++;
            found.n_output_misfits += place.fit != FLT_FIT_GOOD;
        }
        found.n_lines += line.kind == FLT_LINE_SCAN;
        for (reading how = AS_WRITTEN; how < N_READINGS; how++) {
            flt_log_line other = reread(line, how, place.n_cells);
            found.n_misfits[how] += flt_log_line_place(program, &other).fit != FLT_FIT_GOOD;
        }
    }
    return found;
}

static const char *proven_mistake(const evidence *found) {
    for (reading how = AS_WRITTEN + 1; how < N_READINGS; how++) {
        /* Outputs have no cell and no chain, so their lines are no evidence for how those are numbered. */
        uint64_t n_witnesses = found->n_lines - (how == PATTERNS_FROM_1 ? 0 : found->n_output_lines);
        if (found->n_misfits[how] == 0 && n_witnesses >= ENOUGH_LINES) return mistakes[how];
    }
    return NULL;
}

static const char *pin_cause(const flt_scan *scan, const flt_log_line *line) {
    if (line->pin_kind == FLT_LOG_PIN_OUTPUT || scan->n_chains == 0) return "the log is likely for another netlist";
    if (line->pin_kind == FLT_LOG_PIN_CHAIN && scan->codec)
        return "the log is for plain scan, but this test is compressed";
    if (line->pin_kind == FLT_LOG_PIN_CHAIN && scan->compacted)
        return "the log was made without a compactor, so leave out --channels";
    if (line->pin_kind == FLT_LOG_PIN_CHANNEL && !scan->compacted)
        return "the log was made with a compactor, so give --channels";
    return scan->compacted ? "the log was likely made with more --channels"
                           : "the log was likely made with more --chains";
}

static const char *value_cause(const flt_scan *scan, const evidence *found, const flt_log_line *line) {
    if (line->kind == FLT_LINE_FLUSH)
        return "the log likely counts cells from the wrong end (cell 0 is nearest scan-out), or comes from a flush "
               "other than ...00110011";
    if (found->n_misfits[AS_WRITTEN] * ENOUGH_LINES * 2 <= found->n_lines)
        return "nearly all other lines fit, so the log was likely edited, or made with another revision of the "
               "netlist or the patterns";
    if (found->n_output_misfits)
        return "the log was likely made with other patterns, another --seed or another netlist";
    flt_netlist_info netlist = {0};
    flt_netlist_get_info(scan->netlist, &netlist);
    if (netlist.n_pulse_columns)
        return "the log was likely made with other patterns, or with other clocks pulsing; for --random patterns of "
               "release 0.1.0, give --synchronous all";
    if (found->n_output_lines >= ENOUGH_LINES)
        return "the primary outputs fit, so the log was likely made with other --chains or --channels";
    return "the log was likely made with other patterns, another --seed, other --chains or --channels, or another "
           "netlist, or it counts cells from the wrong end";
}

static const char *likely_cause(const flt_scan *scan, const evidence *found, const flt_log_line *line, flt_fit fit) {
    const char *mistake = proven_mistake(found);
    if (mistake) return mistake;
    switch (fit) {
    case FLT_FIT_NO_PIN: return pin_cause(scan, line);
    case FLT_FIT_NO_CELL: return "the log was likely made with fewer --chains, or for another netlist";
    case FLT_FIT_NO_FLUSH: return "the log was likely made with other --chains or --channels";
    case FLT_FIT_NO_PATTERN: return "the log was likely made with more patterns";
    default: return value_cause(scan, found, line);
    }
}

static flt_status refuse_pin(const flt_scan *scan, const flt_log_line *line, const char *cause, flt_loc loc,
                             flt_error *err) {
    if (line->pin_kind == FLT_LOG_PIN_OUTPUT)
        return flt_fail(err, FLT_ERR_INPUT, loc, "the netlist has no output '%.*s'; %s", FLT_SHOW(line->pin), cause);
    if (scan->n_chains == 0)
        return flt_fail(err, FLT_ERR_INPUT, loc, "there is no %.*s, as the netlist has no flip-flops; %s",
                        FLT_SHOW(line->pin), cause);
    return flt_fail(err, FLT_ERR_INPUT, loc, "there is no %.*s: the last scan pin is %s%" PRIu32 "; %s",
                    FLT_SHOW(line->pin), scan->compacted ? "channel" : "chain", scan->n_channels - 1, cause);
}

static flt_status refuse_value(const flt_log_line *line, flt_fit fit, const char *cause, flt_loc loc, flt_error *err) {
    char cell[32] = "";
    if (line->pin_kind != FLT_LOG_PIN_OUTPUT) snprintf(cell, sizeof cell, " cell %" PRIu32, line->cell);
    const char *ours = line->expected ? "0" : "1";
    return flt_fail(err, FLT_ERR_INPUT, loc,
                    "the log expects %d at %.*s%s in %s %" PRIu32 ", but the good circuit gives %s; %s", line->expected,
                    FLT_SHOW(line->pin), cell, line->kind == FLT_LINE_FLUSH ? "flush" : "pattern", line->number,
                    fit == FLT_FIT_OURS_IS_X ? "X" : ours, cause);
}

flt_status flt_log_line_refuse(const flt_program *program, const flt_lines *lines, const flt_log_line *line,
                               flt_error *err) {
    const flt_scan *scan = program->scan;
    flt_log_place place = flt_log_line_place(program, line);
    evidence found = gather(program, lines->text);
    const char *cause = likely_cause(scan, &found, line, place.fit);
    flt_loc loc = {.file = lines->text->name, .line = lines->number};
    switch (place.fit) {
    case FLT_FIT_NO_PIN: return refuse_pin(scan, line, cause, loc, err);
    case FLT_FIT_NO_CELL:
        return flt_fail(err, FLT_ERR_INPUT, loc, "%.*s has no cell %" PRIu32 ": its last is %" PRIu32 "; %s",
                        FLT_SHOW(line->pin), line->cell, place.n_cells - 1, cause);
    case FLT_FIT_NO_FLUSH:
        return flt_fail(err, FLT_ERR_INPUT, loc, "%.*s has no flush %" PRIu32 ": its last is %" PRIu32 "; %s",
                        FLT_SHOW(line->pin), line->number, flt_channel_flush_count(scan, line->channel) - 1, cause);
    case FLT_FIT_NO_PATTERN:
        return flt_fail(err, FLT_ERR_INPUT, loc, "there is no pattern %" PRIu32 ": the last is %" PRIu32 "; %s",
                        line->number, program->n_patterns - 1, cause);
    default: return refuse_value(line, place.fit, cause, loc, err);
    }
}
