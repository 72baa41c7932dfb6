#include "cli/report/table.h"

#include "cli/report/percent.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistr.h>

/* The width is fixed, so that a report is the same on every terminal and in a file. */
enum { PAGE_WIDTH = 100, LEAST_WRAP_WIDTH = 30, LEAST_ROOM_BESIDE = 45, GAP = 2 };

static void add(flt_table *table, char *entry) {
    if (table->n_entries == table->capacity) {
        table->capacity = table->capacity ? 2 * table->capacity : 32;
        table->entries = flt_must(reallocarray(table->entries, table->capacity, sizeof *table->entries));
    }
    table->entries[table->n_entries++] = entry;
}

void flt_table_add(flt_table *table, const char *format, ...) {
    va_list args;
    va_start(args, format);
    add(table, flt_vformat(format, args));
    va_end(args);
}

void flt_table_add_count(flt_table *table, uint64_t count) { flt_table_add(table, "%" PRIu64, count); }

void flt_table_add_percent(flt_table *table, double percent, const char *unit) {
    flt_table_add(table, "%.*f%s", FLT_TEXT_DECIMALS, flt_percent_shown(percent), unit);
}

void flt_table_add_memstream(flt_table *table, flt_memstream *memstream) { add(table, flt_memstream_close(memstream)); }

void flt_table_add_row(flt_table *table, const char *entries) {
    do {
        size_t length = strcspn(entries, "|");
        add(table, flt_must(strndup(entries, length)));
        entries += length;
    } while (*entries++);
}

void flt_table_add_fact(flt_table *table, const char *label, const char *format, ...) {
    flt_table_add(table, "%s", label);
    va_list args;
    va_start(args, format);
    add(table, flt_vformat(format, args));
    va_end(args);
}

static size_t width_of(const char *text, size_t n_bytes) { return u8_mbsnlen((const uint8_t *)text, n_bytes); }

static void pad(FILE *out, size_t n_blanks) { fprintf(out, "%*s", (int)n_blanks, ""); }

void flt_print_wrapped(FILE *out, size_t indent, const char *text) {
    size_t room = indent + LEAST_WRAP_WIDTH < PAGE_WIDTH ? PAGE_WIDTH - indent : LEAST_WRAP_WIDTH;
    size_t used = 0;
    while (*text) {
        size_t n_blanks = strspn(text, " ");
        size_t n_bytes = strcspn(text + n_blanks, " ");
        size_t width = width_of(text + n_blanks, n_bytes);
        text += n_blanks;
        if (used && used + n_blanks + width > room) {
            fputc('\n', out);
            pad(out, indent);
            used = n_blanks = 0;
        }
        pad(out, n_blanks);
        fwrite(text, 1, n_bytes, out);
        text += n_bytes;
        used += n_blanks + width;
    }
    fputc('\n', out);
}

static void print_row(const flt_table *table, char *const *row, const size_t *widths, FILE *out) {
    size_t cursor = 0;
    size_t start = table->indent;
    for (size_t c = 0; table->layout[c]; start += widths[c++] + GAP) {
        if (!*row[c]) continue;
        bool left = table->layout[c] == '<';
        size_t width = width_of(row[c], strlen(row[c]));
        size_t at = left ? start : start + widths[c] - width;
        bool wraps = left && !table->layout[c + 1];
        if (wraps && table->last_may_hang && at + LEAST_ROOM_BESIDE > PAGE_WIDTH) {
            fputc('\n', out);
            cursor = 0;
            at -= widths[c - 1];
        }
        pad(out, at - cursor);
        if (wraps) {
            flt_print_wrapped(out, at, row[c]);
            return;
        }
        fputs(row[c], out);
        cursor = at + width;
    }
    fputc('\n', out);
}

/* Nothing follows such an entry, so it may be as long as it likes without pushing the other rows to the right. */
static bool ends_row(const flt_table *table, size_t index) {
    size_t n_columns = strlen(table->layout);
    if (table->layout[index % n_columns] != '<') return false;
    while (++index % n_columns && index < table->n_entries)
        if (*table->entries[index]) return false;
    return true;
}

void flt_table_flush(flt_table *table, FILE *out) {
    size_t n_columns = strlen(table->layout);
    size_t *widths = flt_must_alloc(n_columns, sizeof *widths);
    widths[0] = table->first_width;
    for (size_t i = 0; i < table->n_entries; i++) {
        size_t width = width_of(table->entries[i], strlen(table->entries[i]));
        if (width > widths[i % n_columns] && !ends_row(table, i)) widths[i % n_columns] = width;
    }
    for (size_t i = 0; i + n_columns <= table->n_entries; i += n_columns)
        print_row(table, table->entries + i, widths, out);
    for (size_t i = 0; i < table->n_entries; i++) free(table->entries[i]);
    free(table->entries);
    free(widths);
    table->entries = NULL;
    table->n_entries = table->capacity = 0;
}
