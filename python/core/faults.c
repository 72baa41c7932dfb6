/* Fault lists, and the dictionary. */
#include "python/core/functions.h"

#include "cli/report/fault_words.h"

static uint64_t fault_count(const flt_faults *faults) {
    flt_faults_info info = {0};
    flt_faults_get_info(faults, &info);
    return info.n_faults;
}

flt_faults *flt_py_new_faults(flt_py_call *call) {
    const flt_netlist *netlist = flt_py_object(call, FLT_PY_NETLIST);
    const char *path = flt_py_text(call, "fault_path");
    flt_faults **faults = flt_py_make(call, FLT_PY_FAULTS);
    FLT_PY_RUN(call,
               path ? flt_faults_read(path, netlist, faults, &call->err) : flt_faults_new(netlist, faults, &call->err));
    return *faults;
}

static PyObject *new_faults(flt_py_call *call) {
    flt_py_new_faults(call);
    return flt_py_made(call, FLT_PY_FAULTS);
}

/* The rows of their file that were left out. */
static PyObject *skipped_faults(flt_py_call *call) {
    const flt_faults *faults = flt_py_object(call, FLT_PY_FAULTS);
    flt_list_info list = {0};
    flt_faults_get_list_info(faults, &list);
    return flt_py_build(call, "K", (unsigned long long)list.n_skipped);
}

static int64_t or_minus_one(uint32_t number) { return number == FLT_NONE ? -1 : (int64_t)number; }

/* A row of four numbers for each fault, and a list of their statuses. */
static PyObject *fault_results(flt_py_call *call) {
    const flt_faults *faults = flt_py_object(call, FLT_PY_FAULTS);
    const flt_resolution *resolution = flt_py_optional(call, FLT_PY_RESOLUTION);
    int64_t(*rows)[4] = NULL;
    uint64_t n_faults = fault_count(faults);
    PyObject *numbers = flt_py_buffer(call, n_faults, sizeof *rows, &rows), *statuses = flt_py_list(call);
    flt_fault_info info = {0};
    for (uint64_t i = 0; i < n_faults && flt_faults_get(faults, i, &info); i++) {
        flt_member_info member = {0};
        if (resolution) flt_resolution_get_member(resolution, FLT_MEMBER_FAULT, i, &member);
        int64_t row[] = {info.class_index, or_minus_one(info.first_pattern), info.n_detections, member.class_number};
        memcpy(rows[i], row, sizeof row);
        flt_py_append_text(call, statuses, flt_fault_status_word(&info));
    }
    return flt_py_build(call, "OO", numbers, statuses);
}

static PyObject *write_faults(flt_py_call *call) {
    const flt_faults *faults = flt_py_object(call, FLT_PY_FAULTS);
    flt_list_format format = (flt_list_format)flt_py_choice(call, "format", flt_list_format_name);
    FILE *out = flt_py_open(call);
    flt_py_unlock(call);
    return flt_py_close(call, flt_faults_write_as(faults, format, out, &call->err));
}

static PyObject *fault_names(flt_py_call *call) {
    const flt_faults *faults = flt_py_object(call, FLT_PY_FAULTS);
    PyObject *names = flt_py_list(call);
    char *name = NULL;
    size_t capacity = 0;
    for (uint64_t i = 0, n = fault_count(faults); i < n; i++) {
        for (size_t length; (length = flt_faults_name(faults, i, name, capacity)) >= capacity;) {
            capacity = 2 * (length + 1);
            name = flt_py_scratch(call, capacity, 1);
        }
        flt_py_append_text(call, names, name);
    }
    return names;
}

static PyObject *dictionary(flt_py_call *call) {
    const flt_circuit *circuit = flt_py_object(call, FLT_PY_CIRCUIT);
    const flt_patterns *patterns = flt_py_object(call, FLT_PY_PATTERNS);
    const flt_faults *faults = flt_py_object(call, FLT_PY_FAULTS);
    void *watch = flt_py_watch(call);
    flt_array array;
    PyObject *table = flt_py_table(call, fault_count(faults), flt_patterns_count(patterns), &array);
    FLT_PY_RUN(call, flt_fsim_dictionary(circuit, patterns, faults, flt_py_poll, watch, &array, &call->err));
    return table;
}

const flt_py_function flt_py_fault_functions[] = {
    {"new_faults", new_faults},
    {"skipped_faults", skipped_faults},
    {"fault_results", fault_results},
    {"write_faults", write_faults},
    {"fault_names", fault_names},
    {"dictionary", dictionary},
    {0},
};
