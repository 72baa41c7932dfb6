/* Fault lists, and the dictionary. */
#include "python/core/functions.h"

static uint64_t fault_count(const flt_faults *faults) {
    flt_faults_info info = {0};
    flt_faults_get_info(faults, &info);
    return info.n_faults;
}

static PyObject *new_faults(flt_py_call *call) {
    const flt_netlist *netlist = flt_py_object(call, FLT_PY_NETLIST);
    const char *path = flt_py_text(call, "path");
    flt_faults **faults = flt_py_make(call, FLT_PY_FAULTS);
    FLT_PY_RUN(call,
               path ? flt_faults_read(path, netlist, faults, &call->err) : flt_faults_new(netlist, faults, &call->err));
    return flt_py_made(call, FLT_PY_FAULTS);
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
    {"fault_names", fault_names},
    {"dictionary", dictionary},
    {0},
};
