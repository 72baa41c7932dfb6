/* Splits a text into lines, and a line into fields, without copying. Blanks and tabs separate fields, `#` opens a
 * comment, and lines with no field are passed over.
 *
 *     flt_lines lines = flt_lines_of(&text);
 *     while (flt_lines_next(&lines))
 *         for (flt_span field; flt_lines_field(&lines, &field);) ... */
#ifndef FLT_PARSER_TEXT_LINES_H
#define FLT_PARSER_TEXT_LINES_H

#include "base/span.h"
#include "parser/text/text.h"

typedef struct {
    const flt_text *text;
    const char *start, *cursor; /* of the current line, and within it */
    uint32_t number;            /* of the current line, from 1 */
} flt_lines;

/* A reader positioned before the first line. */
flt_lines flt_lines_of(const flt_text *text);
/* Moves to the next line that has a field. False at the end of the text. */
bool flt_lines_next(flt_lines *lines);

/* The place of a character of the current line, such as `field.at`. */
flt_loc flt_lines_loc(const flt_lines *lines, const char *at);
/* Whether the file stops in the current line, before any line end. */
bool flt_lines_open_ended(const flt_lines *lines);

/* Reads the number behind the keyword of a version line, as in "faillog 1". It must be from 1 to `newest`. */
flt_status flt_lines_version(flt_lines *lines, const char *keyword, uint32_t newest, flt_error *err);
/* Whether the first line is such a keyword and a number. */
bool flt_text_has_version(const flt_text *text, const char *keyword);
/* For a format in which no version line means version 1. Moves from before the first line past a version line. */
flt_status flt_lines_optional_version(flt_lines *lines, const char *keyword, uint32_t newest, flt_error *err);

/* The rest is inline, since it runs for each field of logs with millions of lines. Every line ends in '\n', so no loop
 * needs a bound. */

enum { FLT_CHAR_BLANK = 1, FLT_CHAR_LINE_END = 2, FLT_CHAR_COMMENT = 4 };

static inline bool flt_char_is(char c, unsigned kinds) {
    static const uint8_t kind_of[256] = {
        [' '] = FLT_CHAR_BLANK,  ['\t'] = FLT_CHAR_BLANK,    ['\f'] = FLT_CHAR_BLANK,
        ['\v'] = FLT_CHAR_BLANK, ['\n'] = FLT_CHAR_LINE_END, ['#'] = FLT_CHAR_COMMENT,
    };
    return kind_of[(unsigned char)c] & kinds;
}

/* Moves to the line's next field, and tells whether there is one. */
static inline bool flt_lines_more(flt_lines *lines) {
    const char *at = lines->cursor;
    while (flt_char_is(*at, FLT_CHAR_BLANK)) at++;
    lines->cursor = at;
    return !flt_char_is(*at, FLT_CHAR_LINE_END | FLT_CHAR_COMMENT);
}

static inline bool flt_lines_take(flt_lines *lines, flt_span *field, unsigned enders) {
    bool found = flt_lines_more(lines);
    const char *start = lines->cursor, *end = start;
    while (found && !flt_char_is(*end, enders)) end++;
    *field = (flt_span){start, (size_t)(end - start)};
    lines->cursor = end;
    return found;
}

/* Takes the line's next field. If there is none, the result is false and the field is empty. */
static inline bool flt_lines_field(flt_lines *lines, flt_span *field) {
    return flt_lines_take(lines, field, FLT_CHAR_BLANK | FLT_CHAR_LINE_END | FLT_CHAR_COMMENT);
}

/* The same, but a `#` inside the field belongs to it, as in the pin name FRAME#. */
static inline bool flt_lines_name(flt_lines *lines, flt_span *field) {
    return flt_lines_take(lines, field, FLT_CHAR_BLANK | FLT_CHAR_LINE_END);
}

#endif
