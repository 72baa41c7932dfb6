/* The rows and entries of a CSV text, as libcsv splits them. */
#ifndef FLT_PARSER_FAILLOG_CSV_TABLE_H
#define FLT_PARSER_FAILLOG_CSV_TABLE_H

#include "base/span.h"
#include "parser/text/text.h"

typedef struct {
    size_t first_entry;
    uint32_t n_entries; /* without the empty ones at its end */
    uint32_t n_written; /* with them */
    uint32_t line;      /* on which the row begins */
} flt_csv_row;

/* It starts as all zeros. Rows with nothing in them are left out. */
typedef struct {
    FLT_VEC(flt_csv_row) rows;
    FLT_VEC(size_t) entries; /* where each starts in `bytes` */
    FLT_VEC(char) bytes;     /* every entry, with a NUL after it */
} flt_csv_table;

/* Reads whole lines of a text, the first of which is at `loc`. Release the table even after a failure. */
flt_status flt_csv_table_read(flt_csv_table *table, flt_span lines, char separator, flt_loc loc, flt_error *err);
void flt_csv_table_release(flt_csv_table *table);

/* Without its quotes and outer blanks. It is empty if the row is too short, or the column is FLT_NONE. */
static inline flt_span flt_csv_entry(const flt_csv_table *table, size_t row, uint32_t column) {
    const flt_csv_row *r = &table->rows.at[row];
    return column < r->n_entries ? flt_span_of(table->bytes.at + table->entries.at[r->first_entry + column])
                                 : FLT_EMPTY_SPAN;
}

#endif
