/* Test generation. */
#include "python/core/functions.h"

#include "cli/os/progress.h"
#include "cli/report/generation.h"

static flt_atpg_params atpg_params(flt_py_call *call) {
    flt_atpg_params params = {.seed = flt_py_seed(call, "seed"),
                              .effort = flt_py_count(call, "effort", FLT_MAX_EFFORT),
                              .fill = (flt_fill)flt_py_choice(call, "fill", flt_fill_name),
                              .n_detect = flt_py_count(call, "n_detect", FLT_MAX_DETECT),
                              .max_patterns = flt_py_count(call, "max_patterns", FLT_MAX_PATTERNS),
                              .min_patterns = flt_py_count(call, "min_patterns", FLT_MAX_PATTERNS),
                              .given = flt_py_optional(call, FLT_PY_PATTERNS),
                              .max_conflicts = flt_py_number(call, "max_conflicts", 1, UINT64_MAX),
                              .scan = flt_py_optional(call, FLT_PY_SCAN),
                              .n_threads = flt_py_threads(call),
                              .on_progress = flt_py_poll,
                              .context = flt_py_watch(call)};
    uint32_t n_given = params.given ? flt_patterns_count(params.given) : 0;
    if (params.max_patterns && Py_MAX(params.min_patterns, n_given) > params.max_patterns)
        flt_py_refuse(call, "max_patterns is below min_patterns, or below the number of given patterns");
    return params;
}

static void generate(flt_py_call *call, const flt_atpg_params *params, flt_generation *g) {
    flt_faults *faults = flt_py_new_faults(call);
    flt_patterns **patterns = flt_py_make(call, FLT_PY_PATTERNS);
    if (flt_py_flag(call, "diagnostic")) {
        flt_resolution **resolution = flt_py_make(call, FLT_PY_RESOLUTION);
        FLT_PY_RUN(call, flt_atpg_run_diagnostic(g->circuit, faults, params->scan, params, patterns, resolution,
                                                 &g->stats, &g->diagnostic, &call->err));
        g->resolution = *resolution;
    } else {
        FLT_PY_RUN(call, flt_atpg_run(g->circuit, faults, params, patterns, &g->stats, &call->err));
    }
    g->faults = faults;
    g->costs.written = flt_set_report_of(g->netlist, params->scan, FLT_COST_AS_BUILT, *patterns, faults);
}

static PyObject *top_up(flt_py_call *call, const flt_atpg_params *params, flt_generation *g) {
    flt_patterns **patterns = flt_py_make(call, FLT_PY_PATTERNS);
    FLT_PY_RUN(call, flt_generation_top_up(g, params, patterns, &call->err));
    return flt_py_made(call, FLT_PY_PATTERNS);
}

static PyObject *atpg(flt_py_call *call) {
    flt_generation g = {.circuit = flt_py_object(call, FLT_PY_CIRCUIT)};
    g.netlist = flt_py_object(call, FLT_PY_NETLIST);
    flt_atpg_params params = atpg_params(call);
    double started = flt_clock();
    g.n_detect = params.n_detect;
    if (params.given) {
        g.n_given = flt_patterns_count(params.given);
        g.given_responses = flt_patterns_have_responses(params.given);
        flt_py_check_responses(call, &g.responses);
    }
    generate(call, &params, &g);
    PyObject *faults = flt_py_made(call, FLT_PY_FAULTS), *patterns = flt_py_made(call, FLT_PY_PATTERNS);
    PyObject *more = flt_py_flag(call, "top_up") && !g.stats.interrupted ? top_up(call, &params, &g) : Py_None;
    g.seconds = flt_clock() - started;
    if (flt_py_flag(call, "plain_run")) FLT_PY_RUN(call, flt_generation_compare(&g, &params, &call->err));

    json_t *report = flt_py_keep_json(call, json_object());
    FILE *out = flt_py_open(call);
    flt_py_unlock(call);
    flt_generation_put(&g, report);
    flt_table facts = {.layout = "<<", .first_width = sizeof "fault coverage" - 1};
    flt_table_add_fact(&facts, "Patterns", "%" PRIu32 "%s", g.costs.written.n_patterns,
                       g.stats.interrupted ? " (interrupted)" : "");
    flt_generation_print(&g, &facts, out);
    flt_py_close(call, FLT_OK);
    return flt_py_build(call, "OOOOO", flt_py_from_json(call, report), faults, flt_py_made(call, FLT_PY_RESOLUTION),
                        patterns, more);
}

const flt_py_function flt_py_atpg_functions[] = {
    {"atpg", atpg},
    {0},
};
