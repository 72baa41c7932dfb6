/* One line of a fail log: what it says, and where that falls in a test program. */
#ifndef FLT_PARSER_FAILLOG_LINE_H
#define FLT_PARSER_FAILLOG_LINE_H

#include "model/program.h"
#include "parser/text/lines.h"

typedef enum { FLT_LINE_SCAN, FLT_LINE_FLUSH, FLT_LINE_NO_FLUSH, FLT_LINE_TRUNCATED, FLT_LINE_VERSION } flt_line_kind;

typedef enum { FLT_LOG_PIN_OUTPUT, FLT_LOG_PIN_CHAIN, FLT_LOG_PIN_CHANNEL } flt_log_pin_kind;

typedef struct {
    flt_line_kind kind;
    uint32_t number; /* of the pattern or the flush */

    /* The rest is for a failing bit. */
    flt_span pin;
    flt_log_pin_kind pin_kind;
    uint32_t channel, cell; /* unless the pin is an output; a chain without a compactor is its own channel */
    bool expected;
    char observed; /* '0', '1', 'X' or 'Z' */
} flt_log_line;

/* Reads the current line, without regard to any program. */
flt_status flt_log_line_parse(flt_lines *lines, flt_log_line *line, flt_error *err);

typedef enum {
    FLT_FIT_GOOD,
    FLT_FIT_MASKED, /* on an output that nothing observes */
    FLT_FIT_NO_PIN,
    FLT_FIT_NO_CELL,
    FLT_FIT_NO_FLUSH,
    FLT_FIT_NO_PATTERN,
    FLT_FIT_OURS_IS_X,
    FLT_FIT_OURS_DIFFERS
} flt_fit;

typedef struct {
    flt_fit fit;
    uint32_t index;   /* if the bit exists: its point, or for a flush its index in the scan's cells */
    uint32_t n_cells; /* that the pin shifts out; 0 for an output, and if the pin or the flush does not exist */
} flt_log_place;

/* Looks up a failing bit. */
flt_log_place flt_log_line_place(const flt_program *program, const flt_log_line *line);

/* Whether a failing bit is one of the flush test, which may be the unload of a pattern. */
bool flt_log_line_in_flush(const flt_program *program, const flt_log_line *line);
/* Adds a failing bit that fits. *earlier becomes what the log had observed there, or NUL. False when memory runs out.
 */
bool flt_log_line_add(flt_faillog *log, const flt_log_line *line, flt_log_place place, char *earlier);

/* Reports a failing bit that does not fit the program, with the likely cause, judged from the whole log. Returns
 * FLT_ERR_INPUT. */
flt_status flt_log_line_refuse(const flt_program *program, const flt_lines *lines, const flt_log_line *line,
                               flt_error *err);

/* Reads a whole log in our own form. */
flt_status flt_log_parse(const flt_text *text, const flt_program *program, flt_faillog **log, flt_error *err);

#endif
