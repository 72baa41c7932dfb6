#include "python/core/handle.h"

#define RELEASE(kind, keyword, type, owners)                                                                           \
    static void release_##type(void *object) { type##_free(object); }
FLT_PY_KINDS(RELEASE)

#define OF(kind) (1U << FLT_PY_##kind)
#define OF_TEST (OF(NETLIST) | OF(SCAN) | OF(PATTERNS) | OF(CIRCUIT))
#define TRAIT(kind, keyword, type, owners) {keyword, release_##type, owners},
const flt_py_kind_trait flt_py_kind_traits[FLT_PY_N_KINDS] = {FLT_PY_KINDS(TRAIT)};

static void destroy(PyObject *self) {
    flt_py_handle *handle = (flt_py_handle *)self;
    if (handle->release && handle->object) handle->release(handle->object);
    Py_XDECREF(handle->needs);
    Py_TYPE(self)->tp_free(self);
}

PyTypeObject flt_py_handle_type = {
    .ob_base = {.ob_base = {.ob_refcnt = 1}},
    .tp_name = "faultline._core.Handle",
    .tp_doc = "An object of the C library.",
    .tp_basicsize = sizeof(flt_py_handle),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_dealloc = destroy,
};

PyObject *flt_py_handle_new(flt_py_kind kind, void (*release)(void *)) {
    flt_py_handle *handle = (flt_py_handle *)PyType_GenericAlloc(&flt_py_handle_type, 0);
    if (!handle) return NULL;
    handle->kind = kind;
    handle->release = release;
    return (PyObject *)handle;
}
