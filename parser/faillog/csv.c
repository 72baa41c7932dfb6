/* What the rows of a CSV fail log say: which test a bit belongs to, and whether it fails. */
#include "parser/faillog/csv.h"

#define FLUSH_TESTS                                                                                                    \
    "flush|flushtest|chain|chaintest|chainflush|scanflush|scanchain|scanchaintest|chainintegrity|shift|shifttest"
#define SCAN_TESTS "scan|scantest|logic|logictest|capture|atpg|stuckat"
#define PASSES "pass|passed|p|ok|good|match"
#define FAILS "fail|failed|f|bad|mismatch|miscompare"

flt_status flt_csv_read(flt_csv_log *csv, const flt_text *text, flt_error *err) {
    csv->text = text;
    FLT_TRY(flt_csv_find_columns(csv, err));
    return csv->table.rows.n ? flt_csv_find_dies(csv, err) : FLT_OK;
}

void flt_csv_release(flt_csv_log *csv) {
    for (size_t die = 0; die < csv->dies.n; die++) {
        free(csv->dies.at[die].name);
        free(csv->dies.at[die].rows.at);
    }
    free(csv->dies.at);
    free(csv->roles);
    flt_csv_table_release(&csv->table);
}

static flt_span field(const flt_csv_log *csv, size_t row, flt_csv_role role) {
    flt_span entry = flt_csv_value(csv, row, csv->column[role]);
    return flt_span_spells(entry, "-") ? FLT_EMPTY_SPAN : entry;
}

static flt_status read_test(flt_translator *t, const flt_csv_log *csv, size_t row, flt_foreign_bit *bit) {
    flt_span test = field(csv, row, FLT_CSV_TEST);
    bit->in_flush = flt_csv_is_one_of(test, FLUSH_TESTS);
    if (test.length && !bit->in_flush && !flt_csv_is_one_of(test, SCAN_TESTS))
        return flt_translate_fail(t, "the column '%.*s' has '%.*s', which is no known test; write 'flush' or 'scan'",
                                  FLT_SHOW(flt_csv_heading(csv, csv->column[FLT_CSV_TEST])), FLT_SHOW(test));
    if (flt_span_spells(bit->pattern, "flush")) {
        bit->pattern = flt_span_of("0");
        bit->in_flush = true;
    }
    return FLT_OK;
}

/* The result column and the expected and observed values each tell whether a row passes, and must agree. A row with
 * neither counts as failing. */
static flt_status read_result(flt_translator *t, const flt_csv_log *csv, size_t row, const flt_foreign_bit *bit,
                              bool *passes) {
    char expected = flt_foreign_level(bit->expected), observed = flt_foreign_level(bit->observed);
    bool has_values = (expected == '0' || expected == '1') && observed && observed != '-';
    *passes = has_values && expected == observed;
    flt_span result = field(csv, row, FLT_CSV_RESULT);
    if (csv->column[FLT_CSV_RESULT] == FLT_NONE || (!result.length && has_values)) return FLT_OK;

    flt_span heading = flt_csv_heading(csv, csv->column[FLT_CSV_RESULT]);
    bool marked_pass = flt_csv_is_one_of(result, PASSES);
    if (!marked_pass && !flt_csv_is_one_of(result, FAILS))
        return flt_translate_fail(t, "the column '%.*s' has '%.*s', which is no known result; write 'pass' or 'fail'",
                                  FLT_SHOW(heading), FLT_SHOW(result));
    if (has_values && marked_pass != *passes)
        return flt_translate_fail(t, "the column '%.*s' has '%.*s', but the row expects %c and observes %c",
                                  FLT_SHOW(heading), FLT_SHOW(result), expected, observed);
    *passes = marked_pass;
    return FLT_OK;
}

/* In a log that counts cycles, the bit has its cycle in place of a pattern. */
static flt_status read_row(flt_translator *t, const flt_csv_log *csv, size_t row, flt_foreign_bit *bit, bool *passes) {
    *bit = (flt_foreign_bit){.pattern = field(csv, row, t->counts_cycles ? FLT_CSV_CYCLE : FLT_CSV_PATTERN),
                             .pin = flt_csv_entry(&csv->table, row, csv->column[FLT_CSV_PIN]),
                             .cell = field(csv, row, FLT_CSV_CELL),
                             .expected = field(csv, row, FLT_CSV_EXPECTED),
                             .observed = field(csv, row, FLT_CSV_OBSERVED)};
    t->lines.number = csv->table.rows.at[row].line;
    FLT_TRY(read_test(t, csv, row, bit));
    return read_result(t, csv, row, bit, passes);
}

/* Refuses a bit that passes in one row and fails in another, as it would in a retest or on another die. */
static flt_status check_results_agree(flt_translator *t, const flt_csv_log *csv, const flt_csv_die *die,
                                      flt_names seen[2]) {
    for (size_t i = 0; i < die->rows.n; i++) {
        flt_foreign_bit bit;
        bool passes;
        FLT_TRY(read_row(t, csv, die->rows.at[i], &bit, &passes));
        char *key;
        int length = asprintf(&key, "%d %s %s %s", bit.in_flush, bit.pattern.at, bit.pin.at, bit.cell.at);
        if (length < 0) return flt_fail_memory(t->err);
        bool conflicts = flt_names_find(&seen[!passes], key, (size_t)length) != FLT_NONE;
        bool added = flt_names_add(&seen[passes], key, (size_t)length) != FLT_NONE;
        free(key);
        if (!added) return flt_fail_memory(t->err);
        if (conflicts)
            return flt_translate_fail(t, "this bit %s here, but a duplicate row has it %s; keep one test of each die",
                                      passes ? "passes" : "fails", passes ? "fail" : "pass");
    }
    return FLT_OK;
}

/* A tester may give the pattern beside the cycle. Without a cell, only the cycle can place a bit of an unload. */
static bool counts_cycles(const flt_csv_log *csv, const flt_scan *scan) {
    bool lacks_cells = csv->column[FLT_CSV_CELL] == FLT_NONE && scan->n_cells;
    return csv->column[FLT_CSV_CYCLE] != FLT_NONE && (csv->column[FLT_CSV_PATTERN] == FLT_NONE || lacks_cells);
}

flt_status flt_csv_translate(flt_translator *t, const flt_csv_log *csv, size_t die) {
    const flt_csv_die *d = &csv->dies.at[die];
    bool any_passes = false;
    t->counts_cycles = counts_cycles(csv, t->program->scan);
    for (size_t i = 0; i < d->rows.n; i++) {
        flt_foreign_bit bit;
        bool passes;
        FLT_TRY(read_row(t, csv, d->rows.at[i], &bit, &passes));
        t->has_flush |= bit.in_flush;
        any_passes |= passes;
        if (passes) continue;
        if (!bit.pattern.length || !bit.pin.length)
            return flt_translate_fail(t, "the row needs a %s and a pin", t->counts_cycles ? "cycle" : "pattern");
        FLT_TRY(t->counts_cycles ? flt_translate_cycle(t, bit.pattern, 0, bit) : flt_translate_bit(t, bit));
    }
    flt_names seen[2] = {0}; /* the bits that fail, and those that pass */
    flt_status status = any_passes ? check_results_agree(t, csv, d, seen) : FLT_OK;
    flt_names_release(&seen[0]);
    flt_names_release(&seen[1]);
    return status;
}
