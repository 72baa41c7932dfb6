#include "python/core/results.h"

#include "cli/report/json.h"

void *flt_py_make(flt_py_call *call, flt_py_kind kind) {
    const flt_py_kind_trait *trait = &flt_py_kind_traits[kind];
    flt_py_handle *handle = (flt_py_handle *)flt_py_keep(call, flt_py_handle_new(kind, trait->release));
    handle->needs = PyList_AsTuple(call->handles);
    if (!handle->needs || PyList_Append(call->handles, (PyObject *)handle)) flt_py_throw(call);
    for (flt_py_kind owner = 0; owner < FLT_PY_N_KINDS; owner++)
        if (trait->owners >> owner & 1) handle->owners[owner] = call->context[owner];
    call->context[kind] = handle;
    return &handle->object;
}

void flt_py_lend(flt_py_call *call, flt_py_kind kind, const void *object) {
    *(const void **)flt_py_make(call, kind) = object;
    call->context[kind]->release = NULL;
}

PyObject *flt_py_made(flt_py_call *call, flt_py_kind kind) {
    return call->context[kind] && call->context[kind]->object ? (PyObject *)call->context[kind] : Py_None;
}

PyObject *flt_py_build(flt_py_call *call, const char *format, ...) {
    va_list args;
    va_start(args, format);
    PyObject *value = Py_VaBuildValue(format, args);
    va_end(args);
    return flt_py_keep(call, value);
}

PyObject *flt_py_list(flt_py_call *call) { return flt_py_keep(call, PyList_New(0)); }

void flt_py_append(flt_py_call *call, PyObject *list, PyObject *item) {
    if (PyList_Append(list, item)) flt_py_throw(call);
}

static PyObject *decode(const char *text) {
    return PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "surrogateescape");
}

/* Takes over the item, which may be NULL with an exception. */
static bool append_new(PyObject *list, PyObject *item) {
    bool ok = item && !PyList_Append(list, item);
    Py_XDECREF(item);
    return ok;
}

void flt_py_append_text(flt_py_call *call, PyObject *list, const char *text) {
    if (!append_new(list, text ? decode(text) : Py_NewRef(Py_None))) flt_py_throw(call);
}

bool flt_py_append_warning(PyObject *list, const flt_error *warning) {
    return append_new(list, Py_BuildValue("yyI", warning->message, warning->file, warning->line));
}

PyObject *flt_py_buffer(flt_py_call *call, size_t count, size_t size, void *values) {
    Py_ssize_t n_bytes = 0;
    bool is_huge = __builtin_mul_overflow(count, size, &n_bytes) || n_bytes == PY_SSIZE_T_MAX;
    /* It starts empty, as Python 3.11 misreads a bytearray that fails to get its first bytes. */
    PyObject *buffer = flt_py_keep(call, is_huge ? PyErr_NoMemory() : PyByteArray_FromStringAndSize(NULL, 0));
    if (PyByteArray_Resize(buffer, n_bytes)) flt_py_throw(call);
    char *bytes = PyByteArray_AS_STRING(buffer);
    memcpy(values, &bytes, sizeof bytes);
    return buffer;
}

PyObject *flt_py_table(flt_py_call *call, size_t n_rows, size_t n_columns, flt_array *array) {
    *array = (flt_array){.n_rows = n_rows, .n_columns = n_columns};
    PyObject *buffer = flt_py_buffer(call, n_rows, n_columns, &array->values);
    PyObject *table = flt_py_build(call, "Onn", buffer, (Py_ssize_t)n_rows, (Py_ssize_t)n_columns);
    PyObject_GC_UnTrack(table); /* Nothing may find the bytearray, and resize it, while the library fills it. */
    return table;
}

static void release_json(void *value) { json_decref(value); }

json_t *flt_py_keep_json(flt_py_call *call, json_t *value) {
    return *(json_t **)flt_py_slot(call, release_json) = value;
}

static PyObject *convert(json_t *value);

/* Names get their own bytes back, so that they can be given to the library again. */
static PyObject *convert_string(const json_t *string) {
    if (!strstr(json_string_value(string), "\\x")) return decode(json_string_value(string));
    char *bytes = flt_json_bytes(string);
    PyObject *text = decode(bytes);
    free(bytes);
    return text;
}

static PyObject *convert_array(const json_t *array) { /* NOLINT(misc-no-recursion) */
    PyObject *list = PyList_New(0);
    for (size_t i = 0; list && i < json_array_size(array); i++)
        if (!append_new(list, convert(json_array_get(array, i)))) Py_CLEAR(list);
    return list;
}

static PyObject *convert_object(json_t *object) { /* NOLINT(misc-no-recursion) */
    PyObject *dict = PyDict_New();
    for (void *at = json_object_iter(object); dict && at; at = json_object_iter_next(object, at)) {
        PyObject *member = convert(json_object_iter_value(at));
        if (!member || PyDict_SetItemString(dict, json_object_iter_key(at), member)) Py_CLEAR(dict);
        Py_XDECREF(member);
    }
    return dict;
}

/* A new reference, or NULL with an exception. The reports are only a few levels deep. */
static PyObject *convert(json_t *value) { /* NOLINT(misc-no-recursion) */
    switch (json_typeof(value)) {
    case JSON_OBJECT: return convert_object(value);
    case JSON_ARRAY: return convert_array(value);
    case JSON_STRING: return convert_string(value);
    case JSON_INTEGER: return PyLong_FromLongLong(json_integer_value(value));
    case JSON_REAL: return PyFloat_FromDouble(json_real_value(value));
    case JSON_TRUE: Py_RETURN_TRUE;
    case JSON_FALSE: Py_RETURN_FALSE;
    case JSON_NULL: break;
    }
    Py_RETURN_NONE;
}

PyObject *flt_py_from_json(flt_py_call *call, json_t *value) { return flt_py_keep(call, convert(value)); }
