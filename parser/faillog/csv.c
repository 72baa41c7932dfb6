/* Fail logs as a spreadsheet saves them: a heading that names the columns, in any order and among any others, and cells
 * that a comma, a semicolon or a tab parts and quotes may wrap. */
#include "parser/faillog/foreign.h"

typedef enum { PATTERN, PIN, CELL, EXPECTED, OBSERVED, TEST, N_COLUMNS } column;

static const char *const headings[N_COLUMNS][5] = {
    [PATTERN] = {"pattern", "vector"},
    [PIN] = {"pin", "chain", "port", "output", "signal"},
    [CELL] = {"cell", "bit"},
    [EXPECTED] = {"expected", "exp"},
    [OBSERVED] = {"observed", "got", "actual", "measured"},
    [TEST] = {"test", "kind", "type"},
};

enum { MAX_TITLE_LINES = 10 };

typedef struct {
    char separator;
    size_t position[N_COLUMNS]; /* from 1; 0 if the column is missing */
} layout;

/* Takes a cell without its quotes and blanks. *at becomes NULL after the last of the line. */
static flt_span take_cell(const char **at, char separator) {
    const char *start = *at, *end = start;
    for (bool is_quoted = false; *end != '\n' && (is_quoted || *end != separator); end++) is_quoted ^= *end == '"';
    *at = *end == '\n' ? NULL : end + 1;
    while (start < end && strchr(" \t\"", *start)) start++;
    while (start < end && strchr(" \t\"", end[-1])) end--;
    return (flt_span){start, (size_t)(end - start)};
}

static bool find_layout(const flt_lines *lines, layout *l) {
    for (const char *separator = ",;\t"; *separator; separator++) {
        *l = (layout){.separator = *separator};
        size_t position = 1;
        for (const char *at = lines->start; at; position++) {
            flt_span heading = take_cell(&at, *separator);
            for (column c = PATTERN; c < N_COLUMNS; c++)
                for (size_t i = 0; i < FLT_COUNT(headings[c]) && headings[c][i] && !l->position[c]; i++)
                    if (flt_span_spells(heading, headings[c][i])) l->position[c] = position;
        }
        if (l->position[PATTERN]) return true;
    }
    return false;
}

/* A title, or Excel's "sep=;", may come before it. */
static bool find_heading(flt_lines *lines, layout *l) {
    for (unsigned n = 0; n < MAX_TITLE_LINES; n++) {
        if (find_layout(lines, l)) return true;
        if (!flt_lines_next(lines)) break;
    }
    return false;
}

/* A column with empty cells is apt to be saved as 12.0. */
static flt_span without_fraction(flt_span number) {
    const char *point = number.length ? memchr(number.at, '.', number.length) : NULL;
    size_t length = point ? (size_t)(point - number.at) : number.length;
    return point && strspn(point + 1, "0") >= number.length - length - 1 ? (flt_span){number.at, length} : number;
}

/* No line is a comment, since a spreadsheet's errors open with # too. */
static bool next_row(flt_lines *lines) {
    lines->start = lines->cursor = strchr(lines->start, '\n') + 1;
    lines->number++;
    return *lines->start;
}

bool flt_csv_recognize(flt_lines lines) { return find_heading(&lines, &(layout){0}); }

static flt_status translate_row(flt_translator *t, const layout *l) {
    flt_span cells[N_COLUMNS] = {0};
    size_t position = 1, length = 0;
    for (const char *at = t->lines.start; at; position++) {
        flt_span cell = take_cell(&at, l->separator);
        length += cell.length;
        for (column c = PATTERN; c < N_COLUMNS; c++)
            if (l->position[c] == position) cells[c] = c == PIN ? cell : without_fraction(cell);
    }
    if (!length) return FLT_OK;
    if (flt_span_spells(cells[CELL], "-")) cells[CELL].length = 0;
    flt_foreign_bit bit = {cells[PATTERN], cells[PIN], cells[CELL], cells[EXPECTED], cells[OBSERVED], false};
    bit.in_flush = flt_span_spells(cells[TEST], "flush") || flt_span_spells(cells[TEST], "chain") ||
                   flt_span_spells(cells[TEST], "chain_test");
    if (flt_span_spells(bit.pattern, "flush")) {
        bit.pattern = (flt_span){"0", 1};
        bit.in_flush = true;
    }
    if (!bit.pattern.length || !bit.pin.length) return flt_translate_fail(t, "the row needs a pattern and a pin");
    return flt_translate_bit(t, bit);
}

flt_status flt_csv_translate(flt_translator *t) {
    layout l;
    if (!find_heading(&t->lines, &l) || !l.position[PIN])
        return flt_translate_fail(
            t, "the heading needs the columns pattern and pin, and may have cell, expected, observed and test");
    while (next_row(&t->lines)) FLT_TRY(translate_row(t, &l));
    return FLT_OK;
}
