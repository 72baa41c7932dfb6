#include "sim/tester/inject.h"

#include "sim/tester/clocked.h"
#include "sim/tester/compare.h"
#include "sim/tester/flush_test.h"

bool flt_list_defect_parts(const flt_scan *scan, const flt_defect *defects, size_t n_defects, flt_defect_vec *all) {
    bool ok =
        FLT_RESERVE(*all, 2 * n_defects + 1) && flt_list_with_frozen_cells(scan->netlist, defects, n_defects, all);
    flt_defect on_path;
    for (size_t i = 0, n = all->n; ok && i < n; i++)
        ok = !flt_defect_in_chain(scan, &all->at[i], &on_path) || FLT_PUSH(*all, on_path);
    return ok;
}

flt_status flt_self_test_defects(const flt_scan *scan, const char *const *names, size_t n_names, flt_defect **defects,
                                 size_t *n_defects, flt_error *err) {
    flt_defect *list = *defects = FLT_NEW(flt_defect, n_names);
    if (!list) return flt_fail_memory(err);
    for (size_t i = 0; i < n_names; i++) {
        FLT_TRY(flt_defect_parse(scan, names[i], &list[i], err));
        if (flt_defect_needs_cycles(&list[i]))
            return flt_refuse(err, "defect '%s': %s can be tested on the tester, but not in a self-test", names[i],
                              list[i].kind == FLT_DEFECT_SCAN_BRIDGE ? "a scan-path bridge"
                                                                     : "a cell that never shifts");
    }
    FLT_TRY(flt_inject_check(scan, list, n_names, err));
    flt_defect_vec all = {0};
    bool ok = flt_list_defect_parts(scan, list, n_names, &all);
    free(list);
    *defects = all.at;
    *n_defects = all.n;
    return ok ? FLT_OK : flt_fail_memory(err);
}

static void log_flush(flt_die *die, flt_faillog *log) {
    const flt_scan *scan = die->tester->scan;
    for (uint32_t row = 0; row < scan->n_flush_rows; row++) {
        flt_faulty_chains faulty = flt_die_faulty_chains(die, row, NULL);
        if (!faulty.n) continue;
        const flt_rails *fails = flt_die_flush(die, row, faulty);
        for (uint32_t cell = 0; cell < flt_flush_row_length(scan, row); cell++)
            if (fails[cell].ones & 1) flt_bit_set(log->flush_fails, scan->flush_at[row] + cell);
    }
}

static bool test_die(const flt_tester *tester, const flt_defect *defects, size_t n_defects,
                     const flt_inject_params *params, flt_faillog *log) {
    log->has_flush = !params->no_flush && tester->scan->n_flushes;
    for (size_t i = 0; i < n_defects; i++)
        if (flt_defect_needs_cycles(&defects[i]))
            return flt_clocked_test(tester, defects, n_defects, params->defect_seed, log, NULL);
    flt_die die;
    flt_injected injected = {defects, n_defects, params->defect_seed};
    bool ok = flt_die_init_for(&die, tester, flt_tester_block(tester), injected);
    for (size_t word = 0; ok && word < tester->shape.n_words; word += die.shape.n_words)
        ok = flt_die_run_block(&die, injected, word) && flt_log_touched(log, &die);
    if (ok && log->has_flush) log_flush(&die, log);
    flt_die_release(&die);
    return ok;
}

static flt_status inject(const flt_tester *tester, const flt_defect *defects, size_t n_defects,
                         const flt_inject_params *params, flt_faillog **log, flt_error *err) {
    *log = NULL;
    FLT_TRY(flt_inject_check(tester->scan, defects, n_defects, err));
    FLT_TRY(flt_faillog_new(tester->program, log, err));
    flt_defect_vec all = {0};
    bool ok =
        flt_list_defect_parts(tester->scan, defects, n_defects, &all) && test_die(tester, all.at, all.n, params, *log);
    free(all.at);
    flt_status status = ok ? FLT_OK : flt_fail_memory(err);
    if (status == FLT_OK && params->fail_limit) status = flt_faillog_truncate(*log, params->fail_limit, err);
    if (status != FLT_OK) {
        flt_faillog_free(*log);
        *log = NULL;
    }
    return status;
}

flt_status flt_inject(const flt_tester *tester, const flt_defect *defects, size_t n_defects,
                      const flt_inject_params *params, flt_faillog **log, flt_error *err) {
    *log = NULL;
    return flt_tester_good(tester, false) ? inject(tester, defects, n_defects, params, log, err)
                                          : flt_tester_fail_memory(tester, err);
}

flt_status flt_tester_inject(const flt_tester *tester, const char *const *defects, size_t n_defects,
                             const flt_inject_params *params, flt_faillog **log, flt_error *err) {
    *log = NULL;
    flt_inject_params p = params ? *params : (flt_inject_params){0};
    flt_defect *parsed = FLT_NEW(flt_defect, n_defects);
    flt_status status = parsed ? FLT_OK : flt_fail_memory(err);
    for (size_t i = 0; status == FLT_OK && i < n_defects; i++)
        status = flt_defect_parse(tester->scan, defects[i], &parsed[i], err);
    if (status == FLT_OK) status = inject(tester, parsed, n_defects, &p, log, err);
    free(parsed);
    return status;
}
