/* The keywords of a call, checked and converted. One that is missing or None gives zero, which the library takes for
 * its default. What these return lives until the call ends, and but for an array no other thread can
 * change it. */
#ifndef FLT_PYTHON_CORE_ARGUMENTS_H
#define FLT_PYTHON_CORE_ARGUMENTS_H

#include "python/core/call.h"

PyObject *flt_py_argument(flt_py_call *call, const char *name);
bool flt_py_flag(flt_py_call *call, const char *name);
uint64_t flt_py_number(flt_py_call *call, const char *name, uint64_t least, uint64_t most);
/* From 1 to `most`. */
uint32_t flt_py_count(flt_py_call *call, const char *name, uint32_t most);
uint64_t flt_py_seed(flt_py_call *call, const char *name);
double flt_py_real(flt_py_call *call, const char *name);
/* The index of a word among those that `choice` lists. */
size_t flt_py_choice(flt_py_call *call, const char *name, const char *(*choice)(size_t index));

/* A str or a path. */
const char *flt_py_text(flt_py_call *call, const char *name);
const char *flt_py_required_text(flt_py_call *call, const char *name);
/* Any number of those, or one alone. */
const char *const *flt_py_texts(flt_py_call *call, const char *name, size_t *n_texts);

/* The same for a value that is no keyword. */
size_t flt_py_as_choice(flt_py_call *call, const char *name, PyObject *value, const char *(*choice)(size_t index));
const char *flt_py_as_text(flt_py_call *call, const char *name, PyObject *value);

const char *flt_py_bytes(flt_py_call *call, const char *name, size_t *length);
/* A contiguous table of bytes, such as NumPy's. It is not copied, so another thread can change its values. */
const flt_array *flt_py_array(flt_py_call *call, const char *name);

/* The object of the handle under a kind's keyword, or else of the one that an earlier handle belongs to. Handles that
 * belong to different netlists, or testers, are refused. */
const void *flt_py_optional(flt_py_call *call, flt_py_kind kind);
const void *flt_py_object(flt_py_call *call, flt_py_kind kind) __attribute__((returns_nonnull));

#endif
