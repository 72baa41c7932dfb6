/* Diagnosis of one die, and its reports. */
#include "python/core/functions.h"

#include "cli/report/html/die.h"
#include "cli/report/html/page.h"

static uint32_t runners_up(flt_py_call *call) { return (uint32_t)flt_py_number(call, "runners_up", 0, UINT32_MAX); }

flt_diagnose_params flt_py_diagnose_params(flt_py_call *call) {
    flt_diagnose_params params = {.method = (flt_method)flt_py_choice(call, "method", flt_method_name),
                                  .max_runners_up = runners_up(call),
                                  .without_model = flt_py_text(call, "without_model"),
                                  .defect_seed = flt_py_seed(call, "defect_seed"),
                                  .all_bridges = flt_py_flag(call, "all_bridges"),
                                  .first_merge = (flt_trace_merge)flt_py_choice(call, "trace_first", flt_merge_name),
                                  .per_pattern = flt_py_flag(call, "per_pattern"),
                                  .iterate = flt_py_flag(call, "iterate")};
    params.no_runners_up = !params.max_runners_up;
    return params;
}

/* Gives the handle, and the number of suspects of each kind. */
static PyObject *diagnose(flt_py_call *call) {
    const flt_tester *tester = flt_py_object(call, FLT_PY_TESTER);
    const flt_faillog *log = flt_py_object(call, FLT_PY_LOG);
    flt_diagnose_params params = flt_py_diagnose_params(call);
    flt_diagnosis **diagnosis = flt_py_make(call, FLT_PY_DIAGNOSIS);
    FLT_PY_RUN(call, flt_diagnose(tester, log, &params, diagnosis, &call->err));
    flt_diagnosis_info info = {0};
    flt_diagnosis_get_info(*diagnosis, &info);
    return flt_py_build(call, "O(nn)", flt_py_made(call, FLT_PY_DIAGNOSIS), (Py_ssize_t)info.n_chain_suspects,
                        (Py_ssize_t)info.n_logic_suspects);
}

static flt_reported_die die_of(flt_py_call *call) {
    flt_reported_die die = {.diagnosis = flt_py_object(call, FLT_PY_DIAGNOSIS),
                            .path = flt_py_text(call, "path"),
                            .name = flt_py_text(call, "name"),
                            .method = (flt_method)flt_py_choice(call, "method", flt_method_name),
                            .max_runners_up = runners_up(call)};
    die.log = flt_py_object(call, FLT_PY_LOG);
    return die;
}

/* Suspects are most of a report, and few of them are ever looked at. So they come one by one. */
static PyObject *suspect_report(flt_py_call *call) {
    const flt_diagnosis *diagnosis = flt_py_object(call, FLT_PY_DIAGNOSIS);
    flt_suspect_kind kind = (flt_suspect_kind)flt_py_number(call, "kind", FLT_SUSPECT_CHAIN, FLT_SUSPECT_LOGIC);
    flt_suspect suspect = {0};
    if (!flt_diagnosis_get_suspect(diagnosis, kind, flt_py_number(call, "index", 0, SIZE_MAX), &suspect))
        flt_py_refuse(call, "there is no such suspect");
    return flt_py_from_json(call, flt_py_keep_json(call, flt_suspect_json(&suspect, kind)));
}

static PyObject *die_report(flt_py_call *call) {
    flt_reported_die die = die_of(call);
    die.omits_suspects = true;
    return flt_py_from_json(call, flt_py_keep_json(call, flt_die_json(&die)));
}

static PyObject *print_die(flt_py_call *call) {
    flt_reported_die die = die_of(call);
    FILE *out = flt_py_open(call);
    flt_py_unlock(call);
    flt_die_print(&die, out);
    return flt_py_close(call, FLT_OK);
}

static PyObject *draw_die(flt_py_call *call) {
    flt_reported_die die = die_of(call);
    flt_scan_test test = {flt_py_object(call, FLT_PY_NETLIST), flt_py_object(call, FLT_PY_SCAN),
                          flt_tester_program(flt_py_object(call, FLT_PY_TESTER)),
                          flt_patterns_count(flt_py_object(call, FLT_PY_PATTERNS))};
    FILE *out = flt_py_open(call);
    flt_py_unlock(call);
    flt_status status = flt_html_die(&die, &test, out, &call->err);
    return flt_py_close(call, status == FLT_ERR_MEMORY ? status : FLT_OK); /* Otherwise only a figure is missing. */
}

/* The page with nothing on it, for its style. */
static PyObject *draw_page(flt_py_call *call) {
    FILE *out = flt_py_open(call);
    flt_py_unlock(call);
    flt_html_begin("", out);
    return flt_py_close(call, FLT_OK);
}

const flt_py_function flt_py_diagnosis_functions[] = {
    {"diagnose", diagnose},
    {"suspect_report", suspect_report},
    {"die_report", die_report},
    {"print_die", print_die},
    {"draw_die", draw_die},
    {"draw_page", draw_page},
    {0},
};
