/* Sorts the rows of a CSV fail log by die. Two dies taken for one would be diagnosed as one with the defects of both,
 * so whatever hints at more dies than the columns name is refused. */
#include "base/limits.h"
#include "parser/faillog/csv.h"

#include <inttypes.h>

/* A column with this many values, all different, is taken for a row number and not for a die name. */
enum { ROWS_OF_A_COUNTER = 5 };

typedef struct {
    flt_csv_log *csv;
    FLT_VEC(size_t) rows;          /* all but the headings */
    FLT_VEC(uint32_t) key_columns; /* those that together name a die */
    flt_names keys;                /* by die: its entries in those columns, each with a NUL after it */
    FLT_VEC(char) key;
    size_t second_heading; /* the first row that repeats the heading, or 0 */
    flt_error *err;
} sorter;

static bool repeats_heading(const flt_csv_log *csv, size_t row) {
    for (uint32_t column = 0; column < csv->n_columns; column++)
        if (!flt_span_equals(flt_csv_entry(&csv->table, row, column), flt_csv_heading(csv, column))) return false;
    return true;
}

static flt_status list_rows(sorter *s) {
    const flt_csv_table *table = &s->csv->table;
    for (size_t row = 1; row < table->rows.n; row++) {
        if (!repeats_heading(s->csv, row)) {
            if (!FLT_PUSH(s->rows, row)) return flt_fail_memory(s->err);
        } else if (!s->second_heading) {
            s->second_heading = row;
        }
    }
    if (!s->rows.n)
        return flt_csv_fail(s->csv, 0, s->err,
                            "the file has a header and no rows, so it may be a die that passes or an export that "
                            "failed; for a die that passes, give a row whose result is 'pass'");
    size_t last = table->rows.n - 1;
    if (s->csv->text->open_ended && table->rows.at[last].n_written < table->rows.at[last - 1].n_entries)
        return flt_csv_fail(s->csv, last, s->err,
                            "the file ends in the middle of a row; copy it again, or end the line");
    return FLT_OK;
}

/* The first of some rows whose entry differs from that of rows[0], or 0. */
static size_t first_change(const flt_csv_log *csv, const size_t *rows, size_t n_rows, uint32_t column) {
    flt_span first = flt_csv_value(csv, rows[0], column);
    for (size_t i = 1; i < n_rows; i++)
        if (!flt_span_equals(flt_csv_value(csv, rows[i], column), first)) return rows[i];
    return 0;
}

/* Whether an entry is empty, or is a spreadsheet's or a script's word for a missing value. */
static bool is_missing(flt_span entry) {
    bool is_error = entry.length && *entry.at == '#' && strchr("!?", entry.at[entry.length - 1]);
    return !entry.length || is_error || flt_span_spells(entry, "-") || flt_csv_is_one_of(entry, "na|nan|null|none");
}

static bool is_filled(const sorter *s, uint32_t column) {
    return !is_missing(flt_csv_value(s->csv, s->rows.at[0], column)) ||
           first_change(s->csv, s->rows.at, s->rows.n, column);
}

/* A batch column, such as the wafer, becomes part of a die's name if the file has several batches. */
static flt_status choose_key_columns(sorter *s) {
    const flt_csv_log *csv = s->csv;
    bool has[FLT_CSV_UNKNOWN + 1] = {false};
    for (uint32_t column = 0; column < csv->n_columns; column++) has[csv->roles[column]] |= is_filled(s, column);
    if (!has[FLT_CSV_DIE] && !(has[FLT_CSV_X] && has[FLT_CSV_Y])) return FLT_OK;
    for (uint32_t column = 0; column < csv->n_columns; column++) {
        flt_csv_role role = csv->roles[column];
        bool is_key = role == FLT_CSV_BATCH ? first_change(csv, s->rows.at, s->rows.n, column) != 0
                                            : role >= FLT_CSV_DIE && role <= FLT_CSV_Y && is_filled(s, column);
        if (is_key && !FLT_PUSH(s->key_columns, column)) return flt_fail_memory(s->err);
    }
    return FLT_OK;
}

/* The entry itself, or "wafer=2 die=7" from several, on one line. NULL when memory runs out. */
static char *name_of(const sorter *s, size_t row) {
    char *name = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&name, &length);
    if (!out) return NULL;
    for (size_t i = 0; i < s->key_columns.n; i++) {
        uint32_t column = s->key_columns.at[i];
        if (s->key_columns.n > 1) fprintf(out, "%s%.*s=", i ? " " : "", FLT_SHOW(flt_csv_heading(s->csv, column)));
        fprintf(out, "%.*s", FLT_SHOW(flt_csv_value(s->csv, row, column)));
    }
    if (ferror(out) | fclose(out)) {
        free(name);
        return NULL;
    }
    for (char *c = name; c && *c; c++)
        if ((unsigned char)*c < ' ') *c = ' ';
    return name;
}

static flt_status make_key(sorter *s, size_t row) {
    s->key.n = 0;
    for (size_t i = 0; i < s->key_columns.n; i++) {
        flt_span entry = flt_csv_value(s->csv, row, s->key_columns.at[i]);
        if (is_missing(entry))
            return flt_csv_fail(s->csv, row, s->err,
                                "the column '%.*s' has no value here, so the row could be any die's",
                                FLT_SHOW(flt_csv_heading(s->csv, s->key_columns.at[i])));
        if (!FLT_RESERVE(s->key, s->key.n + entry.length + 1)) return flt_fail_memory(s->err);
        memcpy(s->key.at + s->key.n, entry.at, entry.length);
        s->key.n += entry.length;
        s->key.at[s->key.n++] = '\0';
    }
    return FLT_OK;
}

static flt_status place_row(sorter *s, size_t row) {
    flt_csv_log *csv = s->csv;
    FLT_TRY(make_key(s, row));
    uint32_t die = s->key.n ? flt_names_add(&s->keys, s->key.at, s->key.n) : 0;
    if (die == FLT_NONE) return flt_fail_memory(s->err);
    if (die == FLT_MAX_LOT_DIES)
        return flt_csv_fail(csv, row, s->err, "the file has more than the limit of %d dies", FLT_MAX_LOT_DIES);
    if (die == csv->dies.n) {
        if (!FLT_PUSH(csv->dies, (flt_csv_die){0})) return flt_fail_memory(s->err);
        if (s->key.n) csv->dies.at[die].name = name_of(s, row);
        if (s->key.n && !csv->dies.at[die].name) return flt_fail_memory(s->err);
    }
    return FLT_PUSH(csv->dies.at[die].rows, row) ? FLT_OK : flt_fail_memory(s->err);
}

static flt_status counts_rows(const sorter *s, uint32_t column, bool *counts) {
    flt_names seen = {0};
    uint32_t index = 0;
    for (size_t i = 0; i < s->rows.n && seen.n == i && index != FLT_NONE; i++) {
        flt_span entry = flt_csv_value(s->csv, s->rows.at[i], column);
        index = flt_names_add(&seen, entry.at, entry.length);
    }
    *counts = seen.n == s->rows.n && seen.n >= ROWS_OF_A_COUNTER;
    flt_names_release(&seen);
    return index == FLT_NONE ? flt_fail_memory(s->err) : FLT_OK;
}

/* Refuses a column that changes within what we take for one die, unless it is known to be harmless. */
static flt_status check_column(const sorter *s, uint32_t column) {
    const flt_csv_log *csv = s->csv;
    if (csv->roles[column] < FLT_CSV_N_FIELDS || csv->roles[column] == FLT_CSV_REMARK) return FLT_OK;
    for (const flt_csv_die *die = csv->dies.at; die < csv->dies.at + csv->dies.n; die++) {
        size_t row = first_change(csv, die->rows.at, die->rows.n, column);
        if (!row) continue;
        bool counts = false;
        if (csv->roles[column] == FLT_CSV_UNKNOWN) FLT_TRY(counts_rows(s, column, &counts));
        if (counts) return FLT_OK;
        return flt_csv_fail(csv, row, s->err,
                            "column %" PRIu32 ", '%.*s', changes from '%.*s' to '%.*s', so it might tell dies apart; "
                            "head it 'die' if it does, or 'note' if it does not",
                            column + 1, FLT_SHOW(flt_csv_heading(csv, column)),
                            FLT_SHOW(flt_csv_value(csv, die->rows.at[0], column)),
                            FLT_SHOW(flt_csv_value(csv, row, column)));
    }
    return FLT_OK;
}

static flt_status sort(sorter *s) {
    FLT_TRY(list_rows(s));
    FLT_TRY(choose_key_columns(s));
    if (s->second_heading && !s->key_columns.n)
        return flt_csv_fail(
            s->csv, s->second_heading, s->err,
            "the header comes again, so another die may begin here; add a column 'die', or remove this line");
    for (size_t i = 0; i < s->rows.n; i++) FLT_TRY(place_row(s, s->rows.at[i]));
    for (uint32_t column = 0; column < s->csv->n_columns; column++) FLT_TRY(check_column(s, column));
    return FLT_OK;
}

flt_status flt_csv_find_dies(flt_csv_log *csv, flt_error *err) {
    sorter s = {.csv = csv, .err = err};
    flt_status status = sort(&s);
    free(s.rows.at);
    free(s.key_columns.at);
    free(s.key.at);
    flt_names_release(&s.keys);
    return status;
}
