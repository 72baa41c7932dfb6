/* Netlists, their scan chains, and the circuits that they compile to. */
#include "python/core/functions.h"

#include "cli/report/design.h"

typedef struct {
    flt_py_call *call;
    PyObject *list;
} warning_list;

static void note_warning(void *context, const flt_error *warning) {
    const warning_list *warnings = context;
    if (flt_py_callback_begin(warnings->call))
        flt_py_callback_end(warnings->call, flt_py_append_warning(warnings->list, warning));
}

static const char *launch_name(size_t index) {
    static const char *const names[] = {"capture", "shift", NULL};
    return names[index];
}

static flt_netlist_params netlist_params(flt_py_call *call) {
    flt_netlist_params params = {.top = flt_py_text(call, "top"),
                                 .scan_enable = flt_py_text(call, "scan_enable"),
                                 .protocol = flt_py_text(call, "protocol"),
                                 .n_captures = flt_py_count(call, "captures", FLT_MAX_CAPTURES),
                                 .n_bypass_chains = flt_py_count(call, "bypass_chains", FLT_MAX_INPUT_CHANNELS),
                                 .all_pins = flt_py_flag(call, "all_pins"),
                                 .cells_as_written = flt_py_flag(call, "cells_as_written"),
                                 .sequential = flt_py_flag(call, "sequential"),
                                 .change_inputs = flt_py_flag(call, "change_inputs")};
    if (flt_py_argument(call, "launch"))
        params.launch = FLT_LAUNCH_ON_CAPTURE + flt_py_choice(call, "launch", launch_name);
    params.sources = flt_py_texts(call, "sources", &params.n_sources);
    params.libraries = flt_py_texts(call, "libs", &params.n_libraries);
    params.defines = flt_py_texts(call, "defines", &params.n_defines);
    params.black_boxes = flt_py_texts(call, "black_boxes", &params.n_black_boxes);
    params.constraints = flt_py_texts(call, "constraints", &params.n_constraints);
    params.masks = flt_py_texts(call, "masks", &params.n_masks);
    params.clocks = flt_py_texts(call, "clocks", &params.n_clocks);
    params.synchronous = flt_py_texts(call, "synchronous", &params.n_synchronous);
    return params;
}

static PyObject *read_netlist(flt_py_call *call) {
    const char *netlist_path = flt_py_required_text(call, "path"), *pattern_path = flt_py_text(call, "pattern_path");
    flt_netlist_params params = netlist_params(call);
    warning_list warnings = {call, flt_py_argument(call, "warnings")};
    params.on_warning = warnings.list && PyList_Check(warnings.list) ? note_warning : NULL;
    params.warning_context = &warnings;
    flt_netlist **netlist = flt_py_make(call, FLT_PY_NETLIST);
    flt_patterns **patterns = flt_py_make(call, FLT_PY_PATTERNS);
    FLT_PY_RUN(call, pattern_path ? flt_patterns_read_with_netlist(pattern_path, netlist_path, &params, netlist,
                                                                   patterns, &call->err)
                                  : flt_netlist_read(netlist_path, &params, netlist, &call->err));
    return flt_py_build(call, "OO", flt_py_made(call, FLT_PY_NETLIST), flt_py_made(call, FLT_PY_PATTERNS));
}

static PyObject *names(flt_py_call *call, const char *(*name)(const flt_netlist *, uint32_t)) {
    const flt_netlist *netlist = flt_py_object(call, FLT_PY_NETLIST);
    PyObject *list = flt_py_list(call);
    for (uint32_t i = 0; name(netlist, i); i++) flt_py_append_text(call, list, name(netlist, i));
    return list;
}

static PyObject *pin_names(flt_py_call *call) {
    return flt_py_build(call, "OOO", names(call, flt_netlist_input_name), names(call, flt_netlist_output_name),
                        names(call, flt_netlist_flip_flop_name));
}

static PyObject *netlist_facts(flt_py_call *call) {
    flt_netlist_info info = flt_py_netlist_info(call);
    return flt_py_build(call, "ysII", info.name, info.sha256, info.n_gates, info.n_chains);
}

static PyObject *new_scan(flt_py_call *call) {
    const flt_netlist *netlist = flt_py_object(call, FLT_PY_NETLIST);
    flt_scan_params params = {.n_chains = flt_py_count(call, "chains", UINT32_MAX),
                              .n_channels = flt_py_count(call, "channels", UINT32_MAX),
                              .n_input_channels = flt_py_count(call, "input_channels", FLT_MAX_INPUT_CHANNELS),
                              .bypass = flt_py_flag(call, "bypass")};
    flt_scan **scan = flt_py_make(call, FLT_PY_SCAN);
    FLT_PY_RUN(call, flt_scan_new(netlist, &params, scan, &call->err));
    return flt_py_made(call, FLT_PY_SCAN);
}

static PyObject *is_compacted(flt_py_call *call) {
    return flt_scan_channel_count(flt_py_object(call, FLT_PY_SCAN)) ? Py_True : Py_False;
}

static PyObject *describe_design(flt_py_call *call) {
    flt_design design = {flt_py_object(call, FLT_PY_NETLIST), flt_py_optional(call, FLT_PY_SCAN)};
    json_t *report = flt_py_keep_json(call, json_object());
    FILE *out = flt_py_open(call);
    flt_py_unlock(call);
    flt_design_put(&design, report);
    flt_design_print(&design, &(flt_table){.layout = "<<"}, out);
    flt_py_close(call, FLT_OK);
    return flt_py_from_json(call, report);
}

static PyObject *new_circuit(flt_py_call *call) {
    const flt_netlist *netlist = flt_py_object(call, FLT_PY_NETLIST);
    flt_circuit_params params = {.kernel = flt_py_text(call, "kernel"),
                                 .weak_pads = flt_py_flag(call, "weak_pads"),
                                 .start_at_zero = flt_py_flag(call, "start_at_zero"),
                                 .scan = flt_py_optional(call, FLT_PY_SCAN),
                                 .for_tester = flt_py_flag(call, "for_tester")};
    params.x_masks = flt_py_texts(call, "x_masks", &params.n_x_masks);
    flt_circuit **circuit = flt_py_make(call, FLT_PY_CIRCUIT);
    FLT_PY_RUN(call, flt_circuit_new(netlist, &params, circuit, &call->err));
    return flt_py_made(call, FLT_PY_CIRCUIT);
}

const flt_py_function flt_py_netlist_functions[] = {
    {"read_netlist", read_netlist},       {"pin_names", pin_names},
    {"netlist_facts", netlist_facts},     {"new_scan", new_scan},
    {"new_circuit", new_circuit},         {"is_compacted", is_compacted},
    {"describe_design", describe_design}, {0},
};
