/* What a call gives back to Python. All of it is kept by the call, so the references are borrowed. */
#ifndef FLT_PYTHON_CORE_RESULTS_H
#define FLT_PYTHON_CORE_RESULTS_H

#include "python/core/call.h"

#include <jansson.h>

/* Starts a handle, which belongs to those that the call has so far. Gives the place for the library to store the
 * object in. */
void *flt_py_make(flt_py_call *call, flt_py_kind kind);
/* The same for an object that is a part of one of those. */
void flt_py_lend(flt_py_call *call, flt_py_kind kind, const void *object);
/* The call's handle of a kind, or None. */
PyObject *flt_py_made(flt_py_call *call, flt_py_kind kind);

/* As Py_BuildValue. */
PyObject *flt_py_build(flt_py_call *call, const char *format, ...);
PyObject *flt_py_list(flt_py_call *call);
void flt_py_append(flt_py_call *call, PyObject *list, PyObject *item);
/* NULL gives None. A byte that is not UTF-8 becomes a surrogate, as in the name of a file. */
void flt_py_append_text(flt_py_call *call, PyObject *list, const char *text);
/* Appends a tuple of the message, the file and the line. False with an exception. */
bool flt_py_append_warning(PyObject *list, const flt_error *warning);

/* A bytearray for the caller to fill, and for NumPy to look at. */
PyObject *flt_py_buffer(flt_py_call *call, size_t count, size_t size, void *values);
/* A tuple of such a bytearray, the number of rows and the number of columns. */
PyObject *flt_py_table(flt_py_call *call, size_t n_rows, size_t n_columns, flt_array *array);

/* Takes over a JSON value until the call ends. */
json_t *flt_py_keep_json(flt_py_call *call, json_t *value);
/* The value as dicts, lists, strings and numbers. */
PyObject *flt_py_from_json(flt_py_call *call, json_t *value);

#endif
