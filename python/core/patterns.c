/* Patterns, and their good responses. */
#include "python/core/functions.h"

static PyObject *random_patterns(flt_py_call *call) {
    const flt_netlist *netlist = flt_py_object(call, FLT_PY_NETLIST);
    uint32_t n_patterns = flt_py_count(call, "count", FLT_MAX_PATTERNS);
    uint64_t seed = flt_py_seed(call, "seed");
    flt_patterns **patterns = flt_py_make(call, FLT_PY_PATTERNS);
    FLT_PY_RUN(call, flt_patterns_random(netlist, n_patterns, seed, patterns, &call->err));
    return flt_py_made(call, FLT_PY_PATTERNS);
}

static PyObject *read_patterns(flt_py_call *call) {
    const flt_netlist *netlist = flt_py_object(call, FLT_PY_NETLIST);
    const char *path = flt_py_required_text(call, "path");
    flt_patterns **patterns = flt_py_make(call, FLT_PY_PATTERNS);
    FLT_PY_RUN(call, flt_patterns_read(path, netlist, patterns, &call->err));
    return flt_py_made(call, FLT_PY_PATTERNS);
}

static PyObject *patterns_from_arrays(flt_py_call *call) {
    const flt_netlist *netlist = flt_py_object(call, FLT_PY_NETLIST);
    const flt_array *stimuli = flt_py_array(call, "stimuli"), *responses = flt_py_array(call, "responses");
    flt_patterns **patterns = flt_py_make(call, FLT_PY_PATTERNS);
    FLT_PY_RUN(call, flt_patterns_from_arrays(stimuli, responses, netlist, patterns, &call->err));
    return flt_py_made(call, FLT_PY_PATTERNS);
}

static PyObject *pattern_facts(flt_py_call *call) {
    const flt_patterns *patterns = flt_py_object(call, FLT_PY_PATTERNS);
    PyObject *warnings = flt_py_list(call);
    for (uint32_t i = 0; flt_patterns_get_warning(patterns, i, &call->err); i++)
        if (!flt_py_append_warning(warnings, &call->err)) flt_py_throw(call);
    return flt_py_build(call, "IOO", flt_patterns_count(patterns),
                        flt_patterns_have_responses(patterns) ? Py_True : Py_False, warnings);
}

/* A table with a row for each pattern, and the columns of a stimulus or of a response. */
static PyObject *pattern_table(flt_py_call *call, bool of_responses, flt_array *array) {
    uint32_t n_patterns = flt_patterns_count(flt_py_object(call, FLT_PY_PATTERNS));
    flt_netlist_info info = flt_py_netlist_info(call);
    size_t n_ports = of_responses ? info.n_outputs : info.n_inputs;
    return flt_py_table(call, n_patterns, n_ports + info.n_flip_flops, array);
}

static PyObject *pattern_array(flt_py_call *call) {
    const flt_patterns *patterns = flt_py_object(call, FLT_PY_PATTERNS);
    bool expected = flt_py_flag(call, "expected");
    flt_array array;
    PyObject *table = pattern_table(call, expected, &array);
    FLT_PY_RUN(call, flt_patterns_to_arrays(patterns, expected ? NULL : &array, expected ? &array : NULL, &call->err));
    return table;
}

static PyObject *simulate(flt_py_call *call) {
    const flt_circuit *circuit = flt_py_object(call, FLT_PY_CIRCUIT);
    const flt_patterns *patterns = flt_py_object(call, FLT_PY_PATTERNS);
    flt_array responses;
    PyObject *table = pattern_table(call, true, &responses);
    flt_lsim_params params = {.on_progress = flt_py_poll, .context = flt_py_watch(call), .responses = &responses};
    FLT_PY_RUN(call, flt_lsim_run(circuit, patterns, &params, NULL, &call->err));
    return table;
}

const flt_py_function flt_py_pattern_functions[] = {
    {"random_patterns", random_patterns},
    {"read_patterns", read_patterns},
    {"patterns_from_arrays", patterns_from_arrays},
    {"pattern_facts", pattern_facts},
    {"pattern_array", pattern_array},
    {"simulate", simulate},
    {0},
};
