/* Patterns, and their good responses. */
#include "python/core/functions.h"

/* New patterns are bound to the call's scan architecture, if it has one. */
static PyObject *bound(flt_py_call *call, flt_patterns *patterns) {
    const flt_scan *scan = flt_py_optional(call, FLT_PY_SCAN);
    if (scan) FLT_PY_RUN(call, flt_patterns_set_scan(patterns, scan, &call->err));
    return flt_py_made(call, FLT_PY_PATTERNS);
}

static PyObject *random_patterns(flt_py_call *call) {
    const flt_netlist *netlist = flt_py_object(call, FLT_PY_NETLIST);
    uint32_t n_patterns = flt_py_count(call, "count", FLT_MAX_PATTERNS);
    uint64_t seed = flt_py_seed(call, "seed");
    flt_patterns **patterns = flt_py_make(call, FLT_PY_PATTERNS);
    FLT_PY_RUN(call, flt_patterns_random(netlist, n_patterns, seed, patterns, &call->err));
    return bound(call, *patterns);
}

static PyObject *read_patterns(flt_py_call *call) {
    const flt_netlist *netlist = flt_py_object(call, FLT_PY_NETLIST);
    const char *path = flt_py_required_text(call, "path");
    flt_patterns **patterns = flt_py_make(call, FLT_PY_PATTERNS);
    FLT_PY_RUN(call, flt_patterns_read(path, netlist, patterns, &call->err));
    return bound(call, *patterns);
}

static PyObject *parse_patterns(flt_py_call *call) {
    const flt_netlist *netlist = flt_py_object(call, FLT_PY_NETLIST);
    size_t length = 0;
    const char *text = flt_py_bytes(call, "text", &length);
    flt_patterns **patterns = flt_py_make(call, FLT_PY_PATTERNS);
    FLT_PY_RUN(call, flt_patterns_parse(text, length, NULL, netlist, patterns, &call->err));
    return bound(call, *patterns);
}

static PyObject *patterns_from_arrays(flt_py_call *call) {
    const flt_netlist *netlist = flt_py_object(call, FLT_PY_NETLIST);
    const flt_array *stimuli = flt_py_array(call, "stimuli"), *responses = flt_py_array(call, "responses");
    flt_patterns **patterns = flt_py_make(call, FLT_PY_PATTERNS);
    FLT_PY_RUN(call, flt_patterns_from_arrays(stimuli, responses, netlist, patterns, &call->err));
    return bound(call, *patterns);
}

static PyObject *pattern_facts(flt_py_call *call) {
    const flt_patterns *patterns = flt_py_object(call, FLT_PY_PATTERNS);
    PyObject *warnings = flt_py_list(call);
    for (uint32_t i = 0; flt_patterns_get_warning(patterns, i, &call->err); i++)
        if (!flt_py_append_warning(warnings, &call->err)) flt_py_throw(call);
    flt_scan_params scan = {0};
    if (flt_patterns_scan(patterns)) flt_scan_get_params(flt_patterns_scan(patterns), &scan);
    PyObject *architecture = flt_patterns_scan(patterns)
                                 ? flt_py_build(call, "III", scan.n_chains, scan.n_channels, scan.n_input_channels)
                                 : Py_None;
    return flt_py_build(call, "IOOO", flt_patterns_count(patterns),
                        flt_patterns_have_responses(patterns) ? Py_True : Py_False, architecture, warnings);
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

static flt_pattern_format format_of(flt_py_call *call) {
    if (!flt_py_argument(call, "format")) return flt_pattern_format_of(flt_py_required_text(call, "path"));
    return (flt_pattern_format)flt_py_choice(call, "format", flt_pattern_format_name);
}

static PyObject *format_shifts(flt_py_call *call) {
    return flt_pattern_format_shifts(format_of(call)) ? Py_True : Py_False;
}

static PyObject *write_patterns(flt_py_call *call) {
    flt_output file = {.name = (char *)flt_py_required_text(call, "path")}, none = {0};
    flt_response_task task = {.circuit = flt_py_object(call, FLT_PY_CIRCUIT),
                              .patterns = flt_py_object(call, FLT_PY_PATTERNS),
                              .pattern_file = &file,
                              .response_file = &none,
                              .format = format_of(call),
                              .scan = flt_py_optional(call, FLT_PY_SCAN),
                              .on_progress = flt_py_poll,
                              .context = flt_py_watch(call)};
    task.netlist = flt_py_object(call, FLT_PY_NETLIST);
    file.stream = flt_py_open(call);
    flt_response_check unused;
    flt_py_unlock(call);
    return flt_py_close(call, flt_responses_run(&task, &unused, &call->err));
}

/* Errors come first among the violations. The patterns make no use of a broken chain. */
static void append_design_error(flt_py_call *call, PyObject *list) {
    const flt_netlist *netlist = flt_py_object(call, FLT_PY_NETLIST);
    flt_violation_info v = {0};
    for (uint32_t i = 0; flt_netlist_get_violation(netlist, i, &v) && v.severity == FLT_SEVERITY_ERROR; i++) {
        if (strcmp(v.rule, "broken-chain") == 0) continue;
        PyObject *text = PyUnicode_FromFormat("'%s' breaks the rule %s; see 'faultline check'", v.blame, v.rule);
        flt_py_append(call, list, flt_py_keep(call, text));
        return;
    }
}

/* Sentences on why the patterns may fail or harm a good chip. */
static PyObject *dangers(flt_py_call *call) {
    const flt_circuit *circuit = flt_py_object(call, FLT_PY_CIRCUIT);
    const flt_patterns *patterns = flt_py_object(call, FLT_PY_PATTERNS);
    flt_safety_stats found = {0};
    FLT_PY_RUN(call, flt_safety_check(circuit, patterns, NULL, &found, &call->err));
    PyObject *list = flt_py_list(call);
    if (found.waived.n)
        flt_py_append(call, list,
                      flt_py_keep(call, PyUnicode_FromFormat("%s '%s' whatever the pattern", found.waived.danger,
                                                             found.waived.subject)));
    if (found.unsafe.n)
        flt_py_append(
            call, list,
            flt_py_keep(call, PyUnicode_FromFormat("in pattern %u, the first of %u, %s '%s'", found.first_unsafe,
                                                   found.unsafe.n, found.unsafe.danger, found.unsafe.subject)));
    append_design_error(call, list);
    return list;
}

const flt_py_function flt_py_pattern_functions[] = {
    {"random_patterns", random_patterns},
    {"read_patterns", read_patterns},
    {"patterns_from_arrays", patterns_from_arrays},
    {"pattern_facts", pattern_facts},
    {"pattern_array", pattern_array},
    {"simulate", simulate},
    {"parse_patterns", parse_patterns},
    {"format_shifts", format_shifts},
    {"write_patterns", write_patterns},
    {"dangers", dangers},
    {0},
};
