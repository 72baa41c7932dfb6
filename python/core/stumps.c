/* A STUMPS self-test. */
#include "python/core/functions.h"

#include "cli/os/progress.h"
#include "cli/report/bist/stumps.h"

static const char *feedback_name(size_t index) {
    static const char *const names[] = {"xor", "xnor", NULL};
    return names[index];
}

static void release_result(void *result) { flt_stumps_result_free(result); }

static flt_stumps_result *sign(flt_py_call *call, const flt_stumps *stumps, const flt_stumps_run_params *params) {
    const flt_circuit *circuit = flt_py_object(call, FLT_PY_CIRCUIT);
    flt_stumps_result **result = flt_py_slot(call, release_result);
    FLT_PY_RUN(call, flt_stumps_run(stumps, circuit, params, result, &call->err));
    return *result;
}

static flt_stumps *new_stumps(flt_py_call *call) {
    const flt_scan *scan = flt_py_object(call, FLT_PY_SCAN);
    flt_stumps_params params = {.n_patterns = flt_py_count(call, "count", FLT_MAX_PATTERNS),
                                .seed = flt_py_seed(call, "seed"),
                                .prpg_state = flt_py_seed(call, "prpg_state"),
                                .prpg_width = (uint32_t)flt_py_number(call, "prpg_width", 2, FLT_MAX_STUMPS_WIDTH),
                                .misr_width = (uint32_t)flt_py_number(call, "misr_width", 2, FLT_MAX_STUMPS_WIDTH),
                                .prpg_polynomial = flt_py_text(call, "prpg_polynomial"),
                                .misr_polynomial = flt_py_text(call, "misr_polynomial"),
                                .prpg_xnor = flt_py_choice(call, "prpg_feedback", feedback_name)};
    if (flt_py_argument(call, "prpg_state") && !params.prpg_state && !params.prpg_xnor)
        flt_py_refuse(call, "prpg_state=0 needs prpg_feedback='xnor', as XORs never leave that state");
    flt_stumps **stumps = flt_py_make(call, FLT_PY_STUMPS);
    FLT_PY_RUN(call, flt_stumps_new(scan, &params, stumps, &call->err));
    return *stumps;
}

/* A name can be that of an output and of a flip-flop at once, or of several outputs. All are masked. */
static void mask_named(flt_py_call *call, flt_stumps *stumps, const char *name) {
    const flt_netlist *netlist = flt_py_object(call, FLT_PY_NETLIST);
    bool found = false;
    for (uint32_t column = 0; flt_response_name(netlist, column); column++) {
        if (strcmp(flt_response_name(netlist, column), name) != 0) continue;
        flt_py_check(call, flt_stumps_mask(stumps, column, &call->err));
        found = true;
    }
    if (!found) flt_py_refuse(call, "mask_cells: no flip-flop or output is named '%s'", name);
}

static void mask_and_sign(flt_py_call *call, flt_stumps *stumps, uint32_t n_threads, flt_stumps_report *r) {
    size_t n_names = 0;
    const char *const *names = flt_py_texts(call, "mask_cells", &n_names);
    for (size_t i = 0; i < n_names; i++) mask_named(call, stumps, names[i]);
    flt_stumps_run_params params = {.defect_seed = flt_py_seed(call, "defect_seed"),
                                    .n_threads = n_threads,
                                    .on_progress = flt_py_poll,
                                    .context = call};
    if (flt_py_flag(call, "mask_unknowns")) r->unmasked = sign(call, stumps, &params);
    flt_stumps_unknown x = {0};
    for (size_t i = 0; r->unmasked && flt_stumps_result_get_unknown(r->unmasked, i, &x); i++)
        flt_py_check(call, flt_stumps_mask(stumps, x.column, &call->err));
    r->golden = sign(call, stumps, &params);
    params.defects = r->defects = flt_py_texts(call, "defects", &r->n_defects);
    params.n_defects = r->n_defects;
    if (r->n_defects) r->faulty = sign(call, stumps, &params);
}

static void prepare_aliasing(flt_py_call *call, flt_stumps_report *r) {
    flt_stumps_unknown x = {0};
    if (flt_stumps_result_get_unknown(r->golden, 0, &x))
        flt_py_refuse(call, "aliasing needs a signature, but an X reaches the MISR through '%s'; try mask_unknowns",
                      flt_response_name(r->netlist, x.column));
    flt_faults_info info = {0};
    flt_faults_get_info(r->faults, &info);
    r->aliased = flt_py_scratch(call, info.n_collapsed, sizeof *r->aliased);
}

static PyObject *self_test(flt_py_call *call) {
    double started = flt_clock();
    flt_stumps_report r = {.circuit = flt_py_object(call, FLT_PY_CIRCUIT),
                           .is_listed = flt_py_argument(call, "fault_path"),
                           .no_drop = !flt_py_flag(call, "drop")};
    r.netlist = flt_py_object(call, FLT_PY_NETLIST);
    flt_fsim_params params = {.no_drop = r.no_drop,
                              .n_threads = flt_py_threads(call),
                              .on_progress = flt_py_poll,
                              .context = flt_py_watch(call)};
    flt_stumps *stumps = new_stumps(call);
    flt_py_lend(call, FLT_PY_PATTERNS, flt_stumps_patterns(stumps));
    flt_faults *faults = flt_py_new_faults(call);
    r.stumps = stumps;
    r.faults = faults;
    mask_and_sign(call, stumps, params.n_threads, &r);
    if (flt_py_flag(call, "aliasing")) prepare_aliasing(call, &r);
    FLT_PY_RUN(call, flt_stumps_grade(stumps, r.circuit, faults, &params, r.aliased, &call->err));
    r.seconds = flt_clock() - started;

    flt_stumps_info info = {0};
    flt_stumps_get_info(stumps, &info);
    json_t *report = flt_py_keep_json(call, json_object());
    FILE *out = flt_py_open(call);
    flt_py_unlock(call);
    flt_stumps_put_hardware(&info, report);
    flt_stumps_put(&r, report);
    flt_table facts = {.layout = "<<"};
    flt_stumps_add_facts(&r, &facts);
    flt_table_flush(&facts, out);
    fputc('\n', out);
    flt_stumps_print(&r, out);
    flt_py_close(call, FLT_OK);
    return flt_py_build(call, "OOOOO", flt_py_from_json(call, report), flt_py_made(call, FLT_PY_FAULTS),
                        flt_py_made(call, FLT_PY_PATTERNS), flt_py_made(call, FLT_PY_STUMPS),
                        info.chains_overlap ? Py_True : Py_False);
}

static void release_netlist(void *netlist) { flt_netlist_free(netlist); }

static PyObject *write_hardware(flt_py_call *call) {
    const flt_stumps *stumps = flt_py_object(call, FLT_PY_STUMPS);
    flt_write_params params = {0};
    flt_write_format_of(flt_py_required_text(call, "path"), &params.format);
    flt_netlist **hardware = flt_py_slot(call, release_netlist);
    FLT_PY_RUN(call, flt_stumps_hardware(stumps, hardware, &call->err));
    FILE *out = flt_py_open(call);
    flt_py_unlock(call);
    return flt_py_close(call, flt_netlist_write(*hardware, out, &params, &call->err));
}

const flt_py_function flt_py_stumps_functions[] = {
    {"self_test", self_test},
    {"write_hardware", write_hardware},
    {0},
};
