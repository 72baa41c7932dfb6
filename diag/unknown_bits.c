/* A method that took an X or a Z for a wrong value would invent a defect to give it. So the method gets a tester that
 * does not compare those bits, and a log without them. */
#include "diag/unknown_bits.h"

#include "base/bits.h"

#include <string.h>

/* A cell's flush bit with those of its neighbours: all that decides what a permanent chain defect does to it. */
enum { N_NEIGHBOURHOODS = 8 };

static unsigned neighbourhood(const flt_program *program, uint32_t row, uint32_t cell) {
    uint32_t last = flt_flush_row_length(program->scan, row) - 1;
    return 4U * flt_flush_expected(program, row, cell ? cell - 1 : cell) + 2U * flt_flush_expected(program, row, cell) +
           flt_flush_expected(program, row, cell < last ? cell + 1 : cell);
}

static bool is_unknown(char observed) { return observed == 'X' || observed == 'Z'; }

/* A flush bit cannot be left uncompared. So an unknown one goes the way of most known bits with its neighbourhood, or
 * else of those with its value. It passes if there are none. */
static void copy_flush(const flt_faillog *log, uint32_t row, flt_faillog *known) {
    const flt_program *program = log->program;
    int64_t by_neighbourhood[N_NEIGHBOURHOODS] = {0}, by_value[2] = {0}; /* bits that fail, less those that pass */
    uint32_t length = flt_flush_row_length(program->scan, row);
    for (uint32_t cell = 0; cell < length; cell++) {
        char observed = flt_faillog_flush_observed(log, row, cell);
        if (is_unknown(observed)) continue;
        by_neighbourhood[neighbourhood(program, row, cell)] += observed ? 1 : -1;
        by_value[flt_flush_expected(program, row, cell)] += observed ? 1 : -1;
    }
    for (uint32_t cell = 0; cell < length; cell++) {
        char observed = flt_faillog_flush_observed(log, row, cell);
        int64_t votes = by_neighbourhood[neighbourhood(program, row, cell)];
        if (!votes) votes = by_value[flt_flush_expected(program, row, cell)];
        if (is_unknown(observed) ? votes > 0 : observed != '\0')
            flt_bit_set(known->flush_fails, program->scan->flush_at[row] + cell);
    }
}

static bool row_is_known(const flt_faillog *log, uint32_t row) {
    for (uint32_t cell = 0; cell < flt_flush_row_length(log->program->scan, row); cell++)
        if (!is_unknown(flt_faillog_flush_observed(log, row, cell))) return true;
    return false;
}

/* A chain whose flush is all unknown may have a defect that spoils its loads, and would be cleared of it by a flush
 * test that passes. So that test counts as not applied, unless it is needed for another chain that fails it. */
static bool flush_is_telling(const flt_faillog *log, const flt_faillog *known) {
    const flt_scan *scan = log->program->scan;
    if (flt_next_bit(known->flush_fails, flt_flush_words(known), 0) < flt_flush_bit_count(scan)) return true;
    for (uint32_t row = 0; row < scan->n_flush_rows; row++)
        if (!row_is_known(log, row)) return false;
    return true;
}

/* Fills `known` and the `compared` planes of its program. */
static bool copy_known_bits(const flt_faillog *log, flt_faillog *known, uint64_t *compared) {
    const flt_program *program = log->program;
    known->truncated = log->truncated;
    for (uint32_t row = 0; row < program->scan->n_flush_rows; row++) copy_flush(log, row, known);
    known->has_flush = log->has_flush && flush_is_telling(log, known);
    memcpy(compared, program->compared, program->n_points * program->n_words * sizeof *compared);
    for (uint32_t point = 0; point < program->n_points; point++)
        for (size_t w = 0; log->fails[point] && w < program->n_words; w++) {
            uint64_t unknown = flt_subset_lanes(&log->unknown, point, w), wrong = log->fails[point][w] & ~unknown;
            compared[point * program->n_words + w] &= ~unknown;
            if (!wrong) continue;
            uint64_t *plane = flt_faillog_plane(known, point);
            if (!plane) return false;
            plane[w] = wrong;
        }
    return true;
}

/* The bits observed as X or Z that no floating pin accounts for. */
static uint64_t count_stray_bits(const flt_faillog *log) {
    flt_faillog_info info = {0};
    flt_faillog_get_info(log, &info);
    flt_floating_pin pin = {0};
    for (uint32_t cursor = 0; flt_faillog_next_floating(log, &cursor, &pin);) info.n_unknown_bits -= pin.n_bits;
    return info.n_unknown_bits;
}

bool flt_diagnose_known_bits(flt_diagnose_fn *method, const flt_tester *tester, const flt_faillog *log,
                             flt_diagnosis *diagnosis) {
    /* The copies borrow all else from the originals. */
    flt_program program = *tester->program;
    flt_tester masking = *tester;
    masking.program = &program;
    program.compared = FLT_NEW(uint64_t, program.n_points * program.n_words);
    flt_faillog *known = NULL;
    bool ok = program.compared && flt_faillog_new(&program, &known, NULL) == FLT_OK &&
              copy_known_bits(log, known, program.compared);
    if (ok) {
        flt_faillog_info left = {0};
        flt_faillog_get_info(known, &left);
        bool any_left = left.n_flush_bits || left.n_scan_bits;
        if (any_left) ok = method(&masking, known, diagnosis);
        ok = ok && flt_diagnosis_check_exact(diagnosis, tester, log);
        if (!any_left || count_stray_bits(log) > left.n_flush_bits + left.n_scan_bits)
            diagnosis->info.verdict = FLT_VERDICT_UNEXPLAINED;
    }
    flt_faillog_free(known);
    free(program.compared);
    return ok;
}
