#include "parser/faillog/csv_table.h"

#include "base/limits.h"

#include <csv.h>

typedef struct {
    flt_csv_table *table;
    flt_csv_row row; /* the one being read; its line is 0 between rows */
    bool out_of_memory, too_wide;
} collector;

static void take_entry(void *bytes, size_t length, void *context) {
    collector *c = context;
    flt_csv_table *table = c->table;
    const char *at = bytes;
    for (; length && strchr(" \t", *at); length--) at++;
    while (length && strchr(" \t", at[length - 1])) length--;
    c->row.n_written += c->row.n_written <= FLT_MAX_CSV_COLUMNS;
    if (c->row.n_written > FLT_MAX_CSV_COLUMNS) {
        c->too_wide |= length > 0;
        return;
    }
    if (!FLT_PUSH(table->entries, table->bytes.n) || !FLT_RESERVE(table->bytes, table->bytes.n + length + 1)) {
        c->out_of_memory = true;
        return;
    }
    if (length) {
        memcpy(table->bytes.at + table->bytes.n, at, length);
        c->row.n_entries = c->row.n_written;
    }
    table->bytes.n += length;
    table->bytes.at[table->bytes.n++] = '\0';
}

static void end_row(int terminator, void *context) {
    (void)terminator;
    collector *c = context;
    if (c->out_of_memory || c->too_wide) return;
    c->table->entries.n = c->row.first_entry + c->row.n_entries;
    if (c->row.n_entries && !FLT_PUSH(c->table->rows, c->row)) c->out_of_memory = true;
    c->row = (flt_csv_row){.first_entry = c->table->entries.n};
}

/* libcsv does not count lines, so it gets them one at a time. */
static flt_status feed(struct csv_parser *parser, collector *c, flt_span lines, flt_loc loc, flt_error *err) {
    uint32_t line = loc.line;
    for (const char *at = lines.at; at < flt_span_end(lines); line += line < UINT32_MAX) {
        size_t length = strcspn(at, "\n") + 1;
        if (!c->row.line) loc.line = c->row.line = line;
        bool parsed = csv_parse(parser, at, length, take_entry, end_row, c) == length;
        if (c->out_of_memory || (!parsed && csv_error(parser) != CSV_EPARSE)) return flt_fail_memory(err);
        if (c->too_wide)
            return flt_fail(err, FLT_ERR_INPUT, loc, "the row has more than the limit of %d columns",
                            FLT_MAX_CSV_COLUMNS);
        if (!parsed)
            return flt_fail(err, FLT_ERR_INPUT, loc,
                            "a quote is out of place: quotes wrap a whole cell, and one inside it is written twice");
        at += length;
    }
    if (csv_fini(parser, take_entry, end_row, c) == 0) return FLT_OK;
    return flt_fail(err, FLT_ERR_INPUT, loc, "a quote in this row is never closed");
}

flt_status flt_csv_table_read(flt_csv_table *table, flt_span lines, char separator, flt_loc loc, flt_error *err) {
    struct csv_parser parser;
    if (csv_init(&parser, CSV_STRICT | CSV_STRICT_FINI | CSV_REPALL_NL) != 0) return flt_fail_memory(err);
    csv_set_delim(&parser, (unsigned char)separator);
    flt_status status = feed(&parser, &(collector){.table = table}, lines, loc, err);
    csv_free(&parser);
    return status;
}

void flt_csv_table_release(flt_csv_table *table) {
    free(table->rows.at);
    free(table->entries.at);
    free(table->bytes.at);
}
