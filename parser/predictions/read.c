/* Reads predictions: a CSV file with a heading, and a row for each suspect of each case. */
#include "model/predictions.h"
#include "parser/faillog/csv.h"

#include "base/limits.h"

#include <locale.h>
#include <math.h>

typedef enum { CASE, DEFECT, RANK, SCORE, PROBABILITY, CALLOUT, N_FIELDS } field;

static const char *const headings[N_FIELDS] = {
    [CASE] = "case|die", [DEFECT] = "defect|suspect|candidate", [RANK] = "rank",
    [SCORE] = "score",   [PROBABILITY] = "probability",         [CALLOUT] = "callout"};

enum { MAX_TITLE_LINES = 32, MAX_NUMBER_BYTES = 400 };

typedef struct {
    flt_text text;
    char separator;
    flt_csv_table table;       /* row 0 is the heading */
    uint32_t column[N_FIELDS]; /* FLT_NONE if it is missing */
    locale_t plain;            /* for numbers, whatever the caller's locale */
    size_t row;
    flt_error *err;
} reader;

static flt_loc here(const reader *r) { return (flt_loc){r->text.name, r->table.rows.at[r->row].line, 0}; }

#define refuse(r, ...) flt_fail((r)->err, FLT_ERR_INPUT, here(r), __VA_ARGS__)

/* The heading. */

/* The first column from `from` on that holds a field, or FLT_NONE. */
static uint32_t find_column(const flt_csv_table *table, field f, uint32_t from) {
    for (uint32_t column = from; table->rows.n && column < table->rows.at->n_entries; column++)
        if (flt_csv_is_one_of(flt_csv_entry(table, 0, column), headings[f])) return column;
    return FLT_NONE;
}

/* FLT_ERR_INPUT, with no message, if the line is no heading. */
static flt_status try_heading(const char *line, char separator) {
    flt_csv_table table = {0};
    flt_status status =
        flt_csv_table_read(&table, (flt_span){line, strcspn(line, "\n") + 1}, separator, FLT_NOWHERE, NULL);
    bool names_both = find_column(&table, CASE, 0) != FLT_NONE && find_column(&table, DEFECT, 0) != FLT_NONE;
    flt_csv_table_release(&table);
    return status == FLT_OK && !names_both ? FLT_ERR_INPUT : status;
}

static flt_status check_length(const reader *r) {
    flt_loc loc = {r->text.name, 1, 0};
    for (const char *at = r->text.bytes; *at; at = strchr(at, '\n') + 1, loc.line++)
        if (loc.line > FLT_MAX_PREDICTIONS)
            return flt_fail(r->err, FLT_ERR_INPUT, loc, "the file has more than the limit of %d lines",
                            FLT_MAX_PREDICTIONS);
    return FLT_OK;
}

static flt_status read_table(reader *r) {
    flt_loc loc = {r->text.name, 1, 0};
    const char *end = r->text.bytes + r->text.length;
    for (const char *at = r->text.bytes; at < end && loc.line <= MAX_TITLE_LINES; at = strchr(at, '\n') + 1, loc.line++)
        for (const char *separator = ",;\t|"; *separator; separator++) {
            flt_status status = try_heading(at, r->separator = *separator);
            if (status == FLT_OK)
                return flt_csv_table_read(&r->table, flt_span_between(at, end), *separator, loc, r->err);
            if (status == FLT_ERR_MEMORY) return flt_fail_memory(r->err);
        }
    loc.line = 1;
    return flt_fail(
        r->err, FLT_ERR_INPUT, loc,
        "predictions need a heading with the columns case and defect, and may have rank, score, probability "
        "and callout");
}

/* Without this, a column of scores under another name would silently leave the rows in the order of the file. */
static flt_status check_order_is_known(const reader *r) {
    if (r->column[RANK] != FLT_NONE || r->column[SCORE] != FLT_NONE || r->column[PROBABILITY] != FLT_NONE)
        return FLT_OK;
    for (uint32_t column = 0; column < r->table.rows.at->n_entries; column++) {
        flt_span heading = flt_csv_entry(&r->table, 0, column);
        if (heading.length && column != r->column[CASE] && column != r->column[DEFECT] && column != r->column[CALLOUT])
            return refuse(r,
                          "does the column '%.*s' order the suspects? Head it rank, score or probability, or remove it",
                          FLT_SHOW(heading));
    }
    return FLT_OK;
}

static flt_status find_columns(reader *r) {
    for (field f = CASE; f < N_FIELDS; f++) {
        r->column[f] = find_column(&r->table, f, 0);
        if (r->column[f] != FLT_NONE && find_column(&r->table, f, r->column[f] + 1) != FLT_NONE)
            return refuse(r, "two columns give the %.*s; remove one", (int)strcspn(headings[f], "|"), headings[f]);
    }
    return check_order_is_known(r);
}

/* The rows. */

static flt_span entry_of(const reader *r, field f) { return flt_csv_entry(&r->table, r->row, r->column[f]); }

/* NAN unless the entry is a number. Where commas do not separate the entries, one may stand for the decimal point. */
static double number_of(const reader *r, field f) {
    flt_span entry = entry_of(r, f);
    char digits[MAX_NUMBER_BYTES], *end = NULL;
    if (f == PROBABILITY && entry.length && entry.at[entry.length - 1] == '%') entry.length--;
    if (!entry.length || entry.length >= sizeof digits) return NAN;
    memcpy(digits, entry.at, entry.length);
    digits[entry.length] = '\0';
    char *comma = r->separator != ',' && f >= SCORE ? strchr(digits, ',') : NULL;
    if (comma) *comma = '.';
    double number = strtod_l(digits, &end, r->plain);
    return end[strspn(end, " ")] || end == digits ? NAN : number;
}

/* NumPy and spreadsheets are apt to write 12 as 12.0 or 1.2e+01. */
static flt_status read_whole(const reader *r, field f, uint32_t least, uint32_t *whole) {
    double number = number_of(r, f);
    if (!(number >= least && number < FLT_NONE && number == floor(number)))
        return refuse(r, "the %s is a whole number from %u on, not '%.*s'", f == CASE ? "case" : "rank", least,
                      FLT_SHOW(entry_of(r, f)));
    *whole = (uint32_t)number;
    return FLT_OK;
}

static flt_status read_belief(const reader *r, flt_prediction *p) {
    bool has_score = r->column[SCORE] != FLT_NONE, has_probability = r->column[PROBABILITY] != FLT_NONE;
    bool may_be_empty = has_score || r->column[RANK] != FLT_NONE;
    p->probability = number_of(r, PROBABILITY);
    if (has_probability && (entry_of(r, PROBABILITY).length || !may_be_empty) &&
        !(p->probability >= 0 && p->probability <= 100))
        return refuse(r, "the probability is a percentage from 0 to 100, not '%.*s'",
                      FLT_SHOW(entry_of(r, PROBABILITY)));
    if (r->column[RANK] != FLT_NONE) return read_whole(r, RANK, 1, &p->rank);
    p->score = has_score ? number_of(r, SCORE) : has_probability ? p->probability : -(double)r->row;
    return isnan(p->score) ? refuse(r, "the score is a number, not '%.*s'", FLT_SHOW(entry_of(r, SCORE))) : FLT_OK;
}

static flt_status read_row(const reader *r, const flt_scan *scan, flt_prediction *p) {
    *p = (flt_prediction){.line = here(r).line};
    if (r->table.rows.at[r->row].n_entries > r->table.rows.at->n_written)
        return refuse(r, "the row has more entries than the heading; put one that holds a '%c' in quotes",
                      r->separator);
    FLT_TRY(read_whole(r, CASE, 0, &p->case_index));
    flt_error cause = {0};
    flt_status status = flt_defect_parse(scan, entry_of(r, DEFECT).at, &p->defect, &cause);
    if (status != FLT_OK) return flt_fail(r->err, status, here(r), "%s", cause.message);
    flt_span callout = entry_of(r, CALLOUT);
    p->callout = flt_csv_is_one_of(callout, "true|yes") || number_of(r, CALLOUT) == 1;
    if (!p->callout && callout.length && !flt_csv_is_one_of(callout, "false|no") && number_of(r, CALLOUT) != 0)
        return refuse(r, "the callout is 1 or 0, or true or false, not '%.*s'", FLT_SHOW(callout));
    return read_belief(r, p);
}

static int best_first(const void *left, const void *right) {
    const flt_prediction *a = left, *b = right;
    if (a->case_index != b->case_index) return a->case_index < b->case_index ? -1 : 1;
    if (a->rank != b->rank) return a->rank < b->rank ? -1 : 1;
    if (a->score != b->score) return a->score > b->score ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

/* A softmax gives fractions, which would all land in the first bin of a calibration. */
static flt_status check_percentages(reader *r, const flt_predictions *p) {
    double highest = 0;
    for (size_t i = 0; i < p->rows.n; i++) highest = fmax(highest, p->rows.at[i].probability);
    r->row = 0;
    if (highest == 0 || highest > 1) return FLT_OK;
    return refuse(
        r, "no probability is above 1, but they are percentages; multiply them by 100, or head the column score");
}

static flt_status read_rows(reader *r, flt_predictions *p) {
    FLT_TRY(check_length(r));
    FLT_TRY(read_table(r));
    FLT_TRY(find_columns(r));
    if (r->table.rows.n == 1) return refuse(r, "no predictions follow the heading");
    if (!FLT_RESERVE(p->rows, r->table.rows.n)) return flt_fail_memory(r->err);
    p->states_callout = r->column[CALLOUT] != FLT_NONE;
    for (r->row = 1; r->row < r->table.rows.n; r->row++) FLT_TRY(read_row(r, p->scan, &p->rows.at[p->rows.n++]));
    qsort(p->rows.at, p->rows.n, sizeof *p->rows.at, best_first);
    return check_percentages(r, p);
}

flt_status flt_predictions_read(const char *path, const flt_scan *scan, flt_predictions **predictions, flt_error *err) {
    *predictions = NULL;
    reader r = {.plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), .err = err};
    flt_predictions *p = FLT_NEW(flt_predictions, 1);
    if (p) p->scan = scan;
    flt_status status = p && r.plain ? flt_text_read(path, &r.text, NULL, err) : flt_fail_memory(err);
    if (status == FLT_OK) status = read_rows(&r, p);
    if (r.plain) freelocale(r.plain);
    flt_csv_table_release(&r.table);
    flt_text_release(&r.text);
    if (status == FLT_OK)
        *predictions = p;
    else
        flt_predictions_free(p);
    return status;
}
