/* faultline._core: the library for the classes of the Python package. Its functions take keywords only. */
#include "python/core/functions.h"

static PyObject *before_fork(flt_py_call *call) {
    (void)call;
    flt_py_dismiss_threads();
    return Py_None;
}

static const flt_py_function process_functions[] = {{"before_fork", before_fork}, {0}};

static const flt_py_function *const subjects[] = {
    flt_py_netlist_functions,   flt_py_graph_functions,    flt_py_pattern_functions, flt_py_fault_functions,
    flt_py_grading_functions,   flt_py_atpg_functions,     flt_py_stumps_functions,  flt_py_tester_functions,
    flt_py_diagnosis_functions, flt_py_campaign_functions, flt_py_trial_functions,   flt_py_dataset_functions,
    process_functions};

static PyObject *enter(PyObject *capsule, PyObject *positional, PyObject *keywords) {
    if (PyTuple_GET_SIZE(positional)) return PyErr_Format(PyExc_TypeError, "this function takes keywords only");
    return flt_py_dispatch(PyCapsule_GetPointer(capsule, NULL), keywords);
}

static bool add_function(PyObject *module, const flt_py_function *function) {
    static PyMethodDef entry = {"function", (PyCFunction)(void (*)(void))enter, METH_VARARGS | METH_KEYWORDS, NULL};
    PyObject *capsule = PyCapsule_New((void *)function, NULL, NULL);
    PyObject *callable = capsule ? PyCFunction_New(&entry, capsule) : NULL;
    bool ok = callable && !PyModule_AddObjectRef(module, function->name, callable);
    Py_XDECREF(callable);
    Py_XDECREF(capsule);
    return ok;
}

PyMODINIT_FUNC PyInit__core(void);

PyMODINIT_FUNC PyInit__core(void) {
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "faultline._core", .m_size = -1};
    PyObject *module = flt_py_calls_start() ? PyModule_Create(&definition) : NULL;
    bool ok = module && !PyModule_AddType(module, &flt_py_handle_type) &&
              !PyModule_AddStringConstant(module, "version", flt_version());
    for (size_t i = 0; i < Py_ARRAY_LENGTH(subjects); i++)
        for (const flt_py_function *function = subjects[i]; ok && function->name; function++)
            ok = add_function(module, function);
    if (!ok) Py_CLEAR(module);
    return module;
}
