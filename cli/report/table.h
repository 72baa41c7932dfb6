/* Text in aligned columns. Entries are added row by row, and a last column that is left-aligned wraps at its blanks. */
#ifndef FLT_CLI_REPORT_TABLE_H
#define FLT_CLI_REPORT_TABLE_H

#include "cli/os/alloc.h"

#include <stdbool.h>
#include <stdint.h>

/* Start from `flt_table table = {.layout = "<>>"};`. */
typedef struct {
    const char *layout; /* for each column, '<' to align it left or '>' to align it right */
    size_t indent;
    size_t first_width; /* the least width of the first column, to line up several tables */
    bool last_may_hang; /* if long names leave the last column little room, it goes under the one before */
    char **entries;
    size_t n_entries, capacity;
} flt_table;

void flt_table_add(flt_table *table, const char *format, ...) FLT_PRINTF(2, 3);
void flt_table_add_count(flt_table *table, uint64_t count);
void flt_table_add_percent(flt_table *table, double percent, const char *unit);
/* Closes the memstream, and adds its text. */
void flt_table_add_memstream(flt_table *table, flt_memstream *memstream);
/* Adds an entry for each part of "Rank|Defect|Score". */
void flt_table_add_row(flt_table *table, const char *entries);
/* Adds a row to a table of two columns: a label and what it stands for. */
void flt_table_add_fact(flt_table *table, const char *label, const char *format, ...) FLT_PRINTF(3, 4);

/* Prints the table and empties it. */
void flt_table_flush(flt_table *table, FILE *out);

/* Prints a paragraph and ends its line. The cursor is in column `indent`, where further lines start too. */
void flt_print_wrapped(FILE *out, size_t indent, const char *text);

#endif
