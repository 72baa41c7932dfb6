/* The tester, and its fail logs. */
#include "python/core/functions.h"

#include "cli/report/failures.h"

static PyObject *new_tester(flt_py_call *call) {
    const flt_circuit *circuit = flt_py_object(call, FLT_PY_CIRCUIT);
    const flt_patterns *patterns = flt_py_object(call, FLT_PY_PATTERNS);
    const flt_scan *scan = flt_py_object(call, FLT_PY_SCAN);
    flt_tester **tester = flt_py_make(call, FLT_PY_TESTER);
    FLT_PY_RUN(call, flt_tester_new(circuit, patterns, scan, tester, &call->err));
    return flt_py_made(call, FLT_PY_TESTER);
}

static const flt_program *program_of(flt_py_call *call) {
    return flt_tester_program(flt_py_object(call, FLT_PY_TESTER));
}

/* Each as the name of its output, or as its channel and cell. */
static PyObject *points(flt_py_call *call) {
    const flt_program *program = program_of(call);
    PyObject *list = flt_py_list(call);
    flt_point_info point = {0};
    for (uint32_t i = 0; flt_program_get_point(program, i, &point); i++) {
        if (point.output)
            flt_py_append_text(call, list, point.output);
        else
            flt_py_append(call, list, flt_py_build(call, "II", point.channel, point.cell));
    }
    return list;
}

static PyObject *flush_table(flt_py_call *call, flt_array *array) {
    const flt_scan *scan = flt_py_object(call, FLT_PY_SCAN);
    uint32_t longest = 0;
    for (uint32_t chain = 0; chain < flt_scan_chain_count(scan); chain++)
        longest = Py_MAX(longest, flt_scan_chain_length(scan, chain));
    return flt_py_table(call, flt_scan_chain_count(scan), longest, array);
}

/* The tables of the scan patterns and of the flush test. */
static PyObject *expected_bits(flt_py_call *call) {
    const flt_program *program = program_of(call);
    uint32_t n_patterns = flt_patterns_count(flt_py_object(call, FLT_PY_PATTERNS));
    flt_array scan_bits, flush_bits;
    PyObject *scan_table = flt_py_table(call, n_patterns, flt_program_point_count(program), &scan_bits);
    PyObject *tables = flt_py_build(call, "OO", scan_table, flush_table(call, &flush_bits));
    FLT_PY_RUN(call, flt_program_to_arrays(program, &scan_bits, &flush_bits, &call->err));
    return tables;
}

/* For each cell, the letter of what was observed if its bit fails, and otherwise 0. */
static PyObject *flush_failures(flt_py_call *call) {
    const flt_faillog *log = flt_py_object(call, FLT_PY_LOG);
    flt_array letters;
    PyObject *table = flush_table(call, &letters);
    for (uint32_t chain = 0; chain < letters.n_rows; chain++)
        for (uint32_t cell = 0; cell < letters.n_columns; cell++)
            letters.values[chain * letters.n_columns + cell] = (uint8_t)flt_faillog_flush_observed(log, chain, cell);
    return table;
}

static PyObject *inject(flt_py_call *call) {
    const flt_tester *tester = flt_py_object(call, FLT_PY_TESTER);
    size_t n_defects = 0;
    const char *const *defects = flt_py_texts(call, "defects", &n_defects);
    flt_inject_params params = {.defect_seed = flt_py_seed(call, "defect_seed"),
                                .fail_limit = flt_py_number(call, "fail_limit", 1, UINT64_MAX),
                                .no_flush = !flt_py_flag(call, "flush")};
    flt_faillog **log = flt_py_make(call, FLT_PY_LOG);
    FLT_PY_RUN(call, flt_tester_inject(tester, defects, n_defects, &params, log, &call->err));
    return flt_py_made(call, FLT_PY_LOG);
}

static PyObject *log_from_arrays(flt_py_call *call) {
    const flt_program *program = program_of(call);
    const flt_array *scan_bits = flt_py_array(call, "observed"), *flush_bits = flt_py_array(call, "flush");
    flt_faillog **log = flt_py_make(call, FLT_PY_LOG);
    FLT_PY_RUN(call, flt_faillog_from_arrays(scan_bits, flush_bits, program, log, &call->err));
    return flt_py_made(call, FLT_PY_LOG);
}

/* From the file at `path`, or else from `text`. */
static PyObject *read_lot(flt_py_call *call) {
    const flt_program *program = program_of(call);
    const char *path = flt_py_text(call, "path");
    size_t length = 0;
    const char *text = path ? NULL : flt_py_bytes(call, "text", &length);
    flt_lot **lot = flt_py_make(call, FLT_PY_LOT);
    FLT_PY_RUN(call, path ? flt_lot_read(path, program, lot, &call->err)
                          : flt_lot_parse(text, length, NULL, program, lot, &call->err));
    PyObject *names = flt_py_list(call);
    for (size_t die = 0; die < flt_lot_count(*lot); die++) flt_py_append_text(call, names, flt_lot_die_name(*lot, die));
    return flt_py_build(call, "OO", flt_py_made(call, FLT_PY_LOT), names);
}

static PyObject *log_of_lot(flt_py_call *call) {
    const flt_lot *lot = flt_py_object(call, FLT_PY_LOT);
    size_t die = flt_py_number(call, "die", 0, flt_lot_count(lot) - 1);
    flt_faillog **log = flt_py_make(call, FLT_PY_LOG);
    FLT_PY_RUN(call, flt_lot_log(lot, die, log, &call->err));
    return flt_py_made(call, FLT_PY_LOG);
}

/* faultline.faillog has the same layout as a NumPy type. */
_Static_assert(sizeof(flt_failing_bit) == 12 && offsetof(flt_failing_bit, in_flush) == 9, "BIT must follow this");

static PyObject *log_bits(flt_py_call *call) {
    const flt_faillog *log = flt_py_object(call, FLT_PY_LOG);
    flt_faillog_info info = {0};
    flt_faillog_get_info(log, &info);
    size_t n_bits = info.n_flush_bits + info.n_scan_bits;
    flt_failing_bit *bits = NULL;
    PyObject *buffer = flt_py_buffer(call, n_bits, sizeof *bits, &bits);
    memset(bits, 0, n_bits * sizeof *bits);
    FLT_PY_RUN(call, flt_faillog_to_bits(log, bits, n_bits, &call->err));
    return buffer;
}

static PyObject *log_report(flt_py_call *call) {
    json_t *report = flt_py_keep_json(call, json_object());
    flt_failures_put(flt_py_object(call, FLT_PY_LOG), report);
    return flt_py_from_json(call, report);
}

static PyObject *write_log(flt_py_call *call) {
    const flt_faillog *log = flt_py_object(call, FLT_PY_LOG);
    FILE *out = flt_py_open(call);
    flt_py_unlock(call);
    return flt_py_close(call, flt_faillog_write(log, out, &call->err));
}

const flt_py_function flt_py_tester_functions[] = {
    {"new_tester", new_tester},
    {"points", points},
    {"expected_bits", expected_bits},
    {"flush_failures", flush_failures},
    {"inject", inject},
    {"log_from_arrays", log_from_arrays},
    {"read_lot", read_lot},
    {"log_of_lot", log_of_lot},
    {"log_bits", log_bits},
    {"log_report", log_report},
    {"write_log", write_log},
    {0},
};
