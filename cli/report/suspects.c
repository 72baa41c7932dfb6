/* Neighbouring cells that the log cannot tell apart share a row, as they are one place to look. */
#include "cli/report/suspects.h"

#include "cli/report/suspect_list.h"
#include "cli/report/table.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The JSON report has the whole of each list. */
enum { MAX_ROWS = 40, MAX_EQUIVALENTS = 24 };

static void print_table(flt_table *table, size_t n_left_out, FILE *out) {
    int indent = (int)table->indent;
    fputc('\n', out);
    flt_table_flush(table, out);
    if (n_left_out) fprintf(out, "%*sand %zu more; --json lists them all\n", indent, "", n_left_out);
}

static void add_fit(flt_table *table, const flt_suspect *suspect) {
    flt_table_add_percent(table, suspect->score, "");
    flt_table_add_count(table, suspect->tfsf);
    flt_table_add_count(table, suspect->tfsp);
    flt_table_add_count(table, suspect->tpsf);
}

static int compare(uint64_t a, uint64_t b) { return (a > b) - (a < b); }

/* Zero for suspects that differ in nothing but the cell. */
static int compare_findings(const flt_suspect *a, const flt_suspect *b) {
    int order = compare(a->rank, b->rank);
    if (!order) order = compare(a->chain, b->chain);
    if (!order) order = strcmp(a->type, b->type);
    if (!order) order = strcmp(flt_suspect_odds(a), flt_suspect_odds(b));
    if (!order) order = compare(b->tfsf, a->tfsf);
    if (!order) order = compare(a->tfsp, b->tfsp);
    if (!order) order = compare(a->tpsf, b->tpsf);
    return order;
}

static int compare_chain_suspects(const void *left, const void *right) {
    const flt_suspect *a = left;
    const flt_suspect *b = right;
    int order = compare_findings(a, b);
    return order ? order : compare(a->cell, b->cell);
}

static size_t run_length(const flt_suspect *suspects, size_t n_suspects) {
    size_t n = 1;
    while (n < n_suspects && !compare_findings(suspects, &suspects[n]) && suspects[n].cell == suspects->cell + n) n++;
    return n;
}

static void add_run(flt_table *table, const flt_suspect *run, size_t length) {
    const flt_suspect *last = &run[length - 1];
    flt_table_add_count(table, run->rank);
    flt_table_add(table, "chain%" PRIu32, run->chain);
    flt_table_add(table, length > 1 ? "%" PRIu32 "-%" PRIu32 : "%" PRIu32, run->cell, last->cell);
    flt_table_add(table, "%s%s", run->type, flt_suspect_odds(run));
    add_fit(table, run);

    flt_memstream memstream;
    flt_write_flip_flops(run, length, flt_memstream_open(&memstream));
    flt_table_add_memstream(table, &memstream);
}

static void print_chain_suspects(const flt_diagnosis *diagnosis, size_t n_suspects, size_t indent, FILE *out) {
    flt_suspect *suspects = flt_must_alloc(n_suspects, sizeof *suspects);
    for (size_t i = 0; i < n_suspects; i++) flt_diagnosis_get_suspect(diagnosis, FLT_SUSPECT_CHAIN, i, &suspects[i]);
    qsort(suspects, n_suspects, sizeof *suspects, compare_chain_suspects);

    flt_table table = {.layout = "><<<>>>><", .indent = indent};
    flt_table_add_row(&table, "Rank|Chain|Cells|Type|Score|TFSF|TFSP|TPSF|Flip-flops");
    size_t i = 0;
    for (size_t n_rows = 0; i < n_suspects && n_rows < MAX_ROWS; n_rows++) {
        size_t length = run_length(suspects + i, n_suspects - i);
        add_run(&table, suspects + i, length);
        i += length;
    }
    print_table(&table, n_suspects - i, out);
    free(suspects);
}

static void add_fault(flt_table *table, const flt_suspect *suspect) {
    flt_table_add_count(table, suspect->rank);
    flt_table_add(table, "%s", suspect->defect);
    add_fit(table, suspect);
    flt_memstream memstream;
    flt_write_names(suspect->equivalents, suspect->n_equivalents, MAX_EQUIVALENTS, flt_memstream_open(&memstream));
    flt_table_add_memstream(table, &memstream);
}

static void print_logic_suspects(const flt_diagnosis *diagnosis, size_t n_suspects, size_t indent, FILE *out) {
    flt_table table = {.layout = "><>>>><", .indent = indent};
    flt_table_add_row(&table, "Rank|Logic defect|Score|TFSF|TFSP|TPSF|Equivalents");
    flt_suspect suspect = {0};
    size_t i = 0;
    for (; i < MAX_ROWS && flt_diagnosis_get_suspect(diagnosis, FLT_SUSPECT_LOGIC, i, &suspect); i++)
        add_fault(&table, &suspect);
    print_table(&table, n_suspects - i, out);
}

void flt_suspects_print(const flt_diagnosis *diagnosis, size_t indent, FILE *out) {
    flt_diagnosis_info info = {0};
    flt_diagnosis_get_info(diagnosis, &info);
    if (info.n_chain_suspects) print_chain_suspects(diagnosis, info.n_chain_suspects, indent, out);
    if (info.n_logic_suspects) print_logic_suspects(diagnosis, info.n_logic_suspects, indent, out);
}
