#include "python/core/arguments.h"

#include "cli/os/alloc.h"

static PyObject *keep_borrowed(flt_py_call *call, PyObject *object) {
    Py_INCREF(object);
    return flt_py_keep(call, object);
}

PyObject *flt_py_argument(flt_py_call *call, const char *name) {
    if (!call->keywords) return NULL;
    PyObject *value = PyDict_GetItemWithError(call->keywords, flt_py_keep(call, PyUnicode_FromString(name)));
    if (!value && PyErr_Occurred()) flt_py_throw(call);
    return value && value != Py_None ? keep_borrowed(call, value) : NULL;
}

bool flt_py_flag(flt_py_call *call, const char *name) {
    PyObject *value = flt_py_argument(call, name);
    int truth = value ? PyObject_IsTrue(value) : 0;
    if (truth < 0) flt_py_throw(call);
    return truth;
}

/* Whether a conversion has failed with this exception, which is then cleared. Any other ends the call. */
static bool failed_with(flt_py_call *call, PyObject *exception) {
    if (!PyErr_Occurred()) return false;
    if (!PyErr_ExceptionMatches(exception)) flt_py_throw(call);
    PyErr_Clear();
    return true;
}

uint64_t flt_py_number(flt_py_call *call, const char *name, uint64_t least, uint64_t most) {
    PyObject *value = flt_py_argument(call, name);
    if (!value) return 0;
    PyObject *whole = PyNumber_Index(value);
    if (failed_with(call, PyExc_TypeError)) flt_py_refuse_type(call, name, "a whole number", value);
    uint64_t number = PyLong_AsUnsignedLongLong(flt_py_keep(call, whole));
    unsigned long long from = least, to = most;
    if (failed_with(call, PyExc_OverflowError)) flt_py_refuse(call, "%s must be from %llu to %llu", name, from, to);
    if (number < least || number > most)
        flt_py_refuse(call, "%s must be from %llu to %llu, not %S", name, from, to, whole);
    return number;
}

uint32_t flt_py_count(flt_py_call *call, const char *name, uint32_t most) {
    return (uint32_t)flt_py_number(call, name, 1, most);
}

uint64_t flt_py_seed(flt_py_call *call, const char *name) { return flt_py_number(call, name, 0, UINT64_MAX); }

double flt_py_real(flt_py_call *call, const char *name) {
    PyObject *value = flt_py_argument(call, name);
    double number = value ? PyFloat_AsDouble(value) : 0;
    if (PyErr_Occurred() && PyErr_ExceptionMatches(PyExc_TypeError)) {
        PyErr_Clear();
        flt_py_refuse_type(call, name, "a number", value);
    }
    if (failed_with(call, PyExc_OverflowError) || !isfinite(number)) flt_py_refuse(call, "%s must be finite", name);
    return number;
}

size_t flt_py_choice(flt_py_call *call, const char *name, const char *(*choice)(size_t index)) {
    PyObject *value = flt_py_argument(call, name);
    return value ? flt_py_as_choice(call, name, value, choice) : 0;
}

size_t flt_py_as_choice(flt_py_call *call, const char *name, PyObject *value, const char *(*choice)(size_t index)) {
    const char *word = flt_py_as_text(call, name, value);
    for (size_t i = 0; choice(i); i++)
        if (strcmp(word, choice(i)) == 0) return i;
    PyObject *words = flt_py_keep(call, PyUnicode_FromFormat("'%s'", choice(0)));
    for (size_t i = 1; choice(i); i++) words = flt_py_keep(call, PyUnicode_FromFormat("%U, '%s'", words, choice(i)));
    flt_py_refuse(call, "%s must be one of %U, not '%s'", name, words, word);
}

/* Bytes that are not UTF-8 come back from the surrogates that they were given as. */
const char *flt_py_as_text(flt_py_call *call, const char *name, PyObject *value) {
    PyObject *text = PyOS_FSPath(value);
    if (failed_with(call, PyExc_TypeError)) flt_py_refuse_type(call, name, "a string", value);
    flt_py_keep(call, text);
    if (PyUnicode_Check(text)) {
        text = PyUnicode_AsEncodedString(text, "utf-8", "surrogateescape");
        if (failed_with(call, PyExc_UnicodeError)) flt_py_refuse(call, "%s is not valid Unicode: %R", name, value);
        flt_py_keep(call, text);
    }
    const char *bytes = PyBytes_AS_STRING(text);
    if (strlen(bytes) != (size_t)PyBytes_GET_SIZE(text)) flt_py_refuse(call, "%s has a NUL in it: %R", name, value);
    return bytes;
}

const char *flt_py_text(flt_py_call *call, const char *name) {
    PyObject *value = flt_py_argument(call, name);
    return value ? flt_py_as_text(call, name, value) : NULL;
}

const char *flt_py_required_text(flt_py_call *call, const char *name) {
    PyObject *value = flt_py_argument(call, name);
    return flt_py_as_text(call, name, value ? value : Py_None);
}

const char *const *flt_py_texts(flt_py_call *call, const char *name, size_t *n_texts) {
    PyObject *value = flt_py_argument(call, name);
    *n_texts = 0;
    if (!value) return NULL;
    bool is_one =
        PyUnicode_Check(value) || PyBytes_Check(value) || !(Py_TYPE(value)->tp_iter || PySequence_Check(value));
    PyObject *items = flt_py_keep(call, is_one ? PyTuple_Pack(1, value) : PySequence_Tuple(value));
    *n_texts = (size_t)PyTuple_GET_SIZE(items);
    const char **texts = flt_py_scratch(call, *n_texts, sizeof *texts);
    for (size_t i = 0; i < *n_texts; i++) texts[i] = flt_py_as_text(call, name, PyTuple_GET_ITEM(items, i));
    return texts;
}

const char *flt_py_bytes(flt_py_call *call, const char *name, size_t *length) {
    PyObject *value = flt_py_argument(call, name);
    if (!value || !PyBytes_Check(value)) flt_py_refuse_type(call, name, "bytes", value ? value : Py_None);
    *length = (size_t)PyBytes_GET_SIZE(value);
    return PyBytes_AS_STRING(value);
}

static void release_view(void *view) {
    PyBuffer_Release(view);
    free(view);
}

const flt_array *flt_py_array(flt_py_call *call, const char *name) {
    PyObject *value = flt_py_argument(call, name);
    if (!value) return NULL;
    Py_buffer **slot = flt_py_slot(call, release_view);
    Py_buffer *view = *slot = flt_must_alloc(1, sizeof *view);
    if (PyObject_GetBuffer(value, view, PyBUF_C_CONTIGUOUS)) flt_py_throw(call);
    if (view->ndim != 2 || view->itemsize != 1) flt_py_refuse_type(call, name, "a table of bytes", value);
    flt_array *array = flt_py_scratch(call, 1, sizeof *array);
    *array = (flt_array){view->buf, (size_t)view->shape[0], (size_t)view->shape[1]};
    return array;
}

static void join_context(flt_py_call *call, flt_py_handle *member, const char *keyword) {
    flt_py_handle **known = &call->context[member->kind];
    if (*known && *known != member)
        flt_py_refuse(call, "'%s' belongs to another %s", keyword,
                      member->kind == FLT_PY_NETLIST ? "netlist" : "tester");
    *known = member;
}

const void *flt_py_optional(flt_py_call *call, flt_py_kind kind) {
    const char *keyword = flt_py_kind_traits[kind].keyword;
    PyObject *value = flt_py_argument(call, keyword);
    if (value) {
        flt_py_handle *handle = (flt_py_handle *)value;
        if (Py_TYPE(value) != &flt_py_handle_type || handle->kind != kind)
            flt_py_refuse_type(call, keyword, "a handle of that kind", value);
        for (flt_py_kind owner = 0; owner < FLT_PY_N_KINDS; owner++)
            if (handle->owners[owner]) join_context(call, handle->owners[owner], keyword);
        join_context(call, handle, keyword);
        if (PyList_Append(call->handles, value)) flt_py_throw(call);
    }
    return call->context[kind] ? call->context[kind]->object : NULL;
}

const void *flt_py_object(flt_py_call *call, flt_py_kind kind) {
    const void *object = flt_py_optional(call, kind);
    if (!object) flt_py_refuse(call, "'%s' is missing", flt_py_kind_traits[kind].keyword);
    return object;
}
