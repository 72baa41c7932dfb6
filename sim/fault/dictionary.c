/* The pass/fail dictionary. Each class fills the row of one of its faults, which the others then copy. */
#include "model/array.h"
#include "sim/fault/checker.h"

static void mark_block(const flt_detections *found, const uint32_t *row_of, size_t first, const flt_array *table) {
    for (uint32_t i = 0; i < found->n; i++) {
        uint8_t *block = flt_array_row(table, row_of[found->classes[i]]) + first;
        for (size_t w = 0; w < FLT_LINE_WORDS; w++)
            for (uint64_t lanes = flt_detecting(found, i)[w]; lanes; lanes &= lanes - 1)
                block[64 * w + flt_lowest_bit(lanes)] = 1;
    }
}

static flt_status fill(flt_checker *checker, const flt_patterns *patterns, flt_progress_fn *on_progress, void *context,
                       uint32_t *row_of, const flt_array *table, flt_error *err) {
    const flt_faults *faults = &checker->faults;
    for (uint32_t i = 0; i < faults->n_faults; i++) row_of[faults->class_of[i]] = i;
    for (size_t i = 0; i < checker->plan.duplicates.n; i++)
        row_of[checker->plan.duplicates.at[i].duplicate] = row_of[checker->plan.duplicates.at[i].simulated];

    memset(table->values, 0, table->n_rows * table->n_columns);
    for (uint64_t first = 0; first < patterns->n_patterns; first += FLT_BLOCK_PATTERNS) {
        if (on_progress && !on_progress(context, first, patterns->n_patterns)) return flt_fail_cancelled(err);
        mark_block(flt_checker_run(checker, patterns, (uint32_t)first), row_of, first, table);
    }
    for (uint32_t i = 0; i < faults->n_faults; i++) {
        uint32_t filled = row_of[faults->class_of[i]];
        if (filled != i) memcpy(flt_array_row(table, i), flt_array_row(table, filled), table->n_columns);
    }
    return FLT_OK;
}

flt_status flt_fsim_dictionary(const flt_circuit *circuit, const flt_patterns *patterns, const flt_faults *faults,
                               flt_progress_fn *on_progress, void *context, const flt_array *table, flt_error *err) {
    FLT_TRY(flt_require_scan(circuit->netlist, "a fault dictionary", err));
    FLT_TRY(flt_check_patterns(circuit, patterns, err));
    FLT_TRY(flt_check_faults(circuit, faults, err));
    FLT_TRY(flt_array_check_shape(table, "detections", faults->n_faults, patterns->n_patterns, err));
    if (!faults->n_faults) return FLT_OK;
    flt_checker checker;
    uint32_t *row_of = FLT_NEW(uint32_t, faults->n_classes);
    flt_status status = flt_checker_init_for(&checker, circuit, faults, patterns) && row_of
                            ? fill(&checker, patterns, on_progress, context, row_of, table, err)
                            : flt_fail_memory(err);
    flt_checker_release(&checker);
    free(row_of);
    return status;
}
