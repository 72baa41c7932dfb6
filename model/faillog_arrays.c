/* Every bit of a test as arrays: what the program expects, and the fail log of what a tester observed. */
#include "model/array.h"
#include "model/faillog.h"

static flt_status check_shapes(const flt_program *program, const flt_array *scan_bits, const flt_array *flush_bits,
                               flt_error *err) {
    FLT_TRY(flt_array_check_shape(scan_bits, "scan bits", program->n_patterns, program->n_points, err));
    if (!flush_bits) return FLT_OK;
    return flt_array_check_shape(flush_bits, "flush bits", program->scan->n_chains, program->scan->max_length, err);
}

/* The unload of a pattern that serves as the flush test belongs to the flush bits. */
static uint8_t expected_in_scan(const flt_program *program, uint32_t pattern, uint32_t point) {
    if (point >= program->n_output_points && flt_program_flushes_in(program, pattern)) return FLT_BIT_X;
    return flt_bit_of_letter(flt_program_expected(program, point, pattern));
}

static uint8_t expected_in_flush(const flt_program *program, uint32_t row, uint32_t cell) {
    const flt_scan *scan = program->scan;
    bool exists = scan->n_flushes && row < scan->n_flush_rows && cell < flt_flush_row_length(scan, row);
    return exists ? flt_flush_expected(program, row, cell) : FLT_BIT_X;
}

typedef uint8_t expected_fn(const flt_program *program, uint32_t row, uint32_t column);

static void fill(const flt_program *program, expected_fn *expected, const flt_array *array) {
    for (uint32_t row = 0; array && row < array->n_rows; row++)
        for (uint32_t column = 0; column < array->n_columns; column++)
            flt_array_row(array, row)[column] = expected(program, row, column);
}

flt_status flt_program_to_arrays(const flt_program *program, const flt_array *scan_bits, const flt_array *flush_bits,
                                 flt_error *err) {
    FLT_TRY(check_shapes(program, scan_bits, flush_bits, err));
    fill(program, expected_in_scan, scan_bits);
    fill(program, expected_in_flush, flush_bits);
    return FLT_OK;
}

/* The letter of an observed bit if it fails, and otherwise NUL. */
static char failure(const flt_faillog *log, expected_fn *expected, const flt_array *observed, uint32_t row,
                    uint32_t column) {
    uint8_t wanted = expected(log->program, row, column), seen = flt_array_row(observed, row)[column];
    return (char)(wanted == FLT_BIT_X || seen == wanted ? '\0' : flt_bit_letter(seen));
}

static bool add_failures(flt_faillog *log, const flt_array *scan_bits, const flt_array *flush_bits) {
    for (uint32_t pattern = 0; pattern < scan_bits->n_rows; pattern++)
        for (uint32_t point = 0; point < scan_bits->n_columns; point++) {
            char observed = failure(log, expected_in_scan, scan_bits, pattern, point);
            if (observed && !flt_faillog_add(log, point, pattern, observed)) return false;
        }
    for (uint32_t chain = 0; flush_bits && chain < flush_bits->n_rows; chain++)
        for (uint32_t cell = 0; cell < flush_bits->n_columns; cell++) {
            char observed = failure(log, expected_in_flush, flush_bits, chain, cell);
            if (observed && !flt_faillog_add_flush(log, chain, cell, observed)) return false;
        }
    return true;
}

flt_status flt_faillog_from_arrays(const flt_array *scan_bits, const flt_array *flush_bits, const flt_program *program,
                                   flt_faillog **log, flt_error *err) {
    *log = NULL;
    FLT_TRY(check_shapes(program, scan_bits, flush_bits, err));
    FLT_TRY(flt_array_check_values(scan_bits, "scan bits", FLT_BIT_Z, err));
    if (flush_bits) FLT_TRY(flt_array_check_values(flush_bits, "flush bits", FLT_BIT_Z, err));
    FLT_TRY(flt_faillog_new(program, log, err));
    (*log)->has_flush = flush_bits && program->scan->n_flushes;
    if (add_failures(*log, scan_bits, flush_bits)) return FLT_OK;
    flt_faillog_free(*log);
    *log = NULL;
    return flt_fail_memory(err);
}
