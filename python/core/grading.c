/* Fault simulation, and the figures of its results. */
#include "python/core/functions.h"

#include "cli/os/progress.h"
#include "cli/report/grading.h"
#include "cli/report/html/figures.h"

void flt_py_check_responses(flt_py_call *call, flt_response_check *check) {
    const flt_output none = {0};
    flt_response_task task = {.circuit = flt_py_object(call, FLT_PY_CIRCUIT),
                              .patterns = flt_py_object(call, FLT_PY_PATTERNS),
                              .pattern_file = &none,
                              .response_file = &none,
                              .on_progress = flt_py_poll,
                              .context = call};
    task.netlist = flt_py_object(call, FLT_PY_NETLIST);
    FLT_PY_RUN(call, flt_responses_run(&task, check, &call->err));
}

static void resolve(flt_py_call *call, flt_grading_report *g, uint32_t n_threads) {
    flt_resolution_params params = {.scan = flt_py_optional(call, FLT_PY_SCAN),
                                    .n_threads = n_threads,
                                    .on_progress = flt_py_poll,
                                    .context = call};
    flt_resolution **resolution = flt_py_make(call, FLT_PY_RESOLUTION);
    double started = flt_clock();
    FLT_PY_RUN(call, flt_resolution_new(g->circuit, g->patterns, g->faults, &params, resolution, &call->err));
    g->resolution = *resolution;
    g->resolving_seconds = flt_clock() - started;
}

static void find_unknown_state(flt_py_call *call, flt_grading_report *g) {
    const char ***names = flt_py_slot(call, free);
    flt_py_unlock(call);
    flt_status status = flt_unknown_state_find(g->netlist, g->circuit, g->patterns, &g->unknown, &call->err);
    *names = g->unknown.names;
    flt_py_lock(call);
    flt_py_check(call, status);
}

static PyObject *grade(flt_py_call *call) {
    flt_grading_report g = {.circuit = flt_py_object(call, FLT_PY_CIRCUIT),
                            .patterns = flt_py_object(call, FLT_PY_PATTERNS),
                            .is_listed = flt_py_argument(call, "fault_path"),
                            .no_drop = !flt_py_flag(call, "drop"),
                            .is_sequential = flt_py_flag(call, "sequential")};
    g.netlist = flt_py_object(call, FLT_PY_NETLIST);
    flt_fsim_params params = {.no_drop = g.no_drop,
                              .n_threads = flt_py_threads(call),
                              .on_progress = flt_py_poll,
                              .context = flt_py_watch(call)};
    double started = flt_clock();
    flt_faults *faults = flt_py_new_faults(call);
    g.faults = faults;
    if (g.is_listed) flt_faults_get_info(faults, &g.listed);
    FLT_PY_RUN(call, flt_fsim_run(g.circuit, g.patterns, faults, &params, NULL, &call->err));
    g.seconds = flt_clock() - started;
    flt_py_check_responses(call, &g.responses);
    if (flt_py_flag(call, "resolution")) resolve(call, &g, params.n_threads);
    if (g.is_sequential) find_unknown_state(call, &g);

    json_t *report = flt_py_keep_json(call, json_object());
    FILE *out = flt_py_open(call);
    flt_py_unlock(call);
    flt_json_put_count(report, "patterns", flt_patterns_count(g.patterns));
    flt_grading_put(&g, report);
    flt_grading_print(&g, out);
    flt_py_close(call, FLT_OK);
    return flt_py_build(call, "OOO", flt_py_from_json(call, report), flt_py_made(call, FLT_PY_FAULTS),
                        flt_py_made(call, FLT_PY_RESOLUTION));
}

static PyObject *draw_coverage(flt_py_call *call) {
    const flt_faults *faults = flt_py_object(call, FLT_PY_FAULTS);
    const flt_resolution *resolution = flt_py_optional(call, FLT_PY_RESOLUTION);
    uint32_t n_patterns = (uint32_t)flt_py_number(call, "count", 0, FLT_MAX_PATTERNS);
    const flt_netlist *netlist = flt_py_object(call, FLT_PY_NETLIST);
    FILE *out = flt_py_open(call);
    flt_py_unlock(call);
    flt_draw_coverage(faults, n_patterns, out);
    if (resolution) flt_draw_resolution(resolution, out);
    flt_draw_missed_faults(netlist, faults, out);
    return flt_py_close(call, FLT_OK);
}

const flt_py_function flt_py_grading_functions[] = {
    {"grade", grade},
    {"draw_coverage", draw_coverage},
    {0},
};
