/* The ways back into Python while the library runs: progress, signals, and output. An exception cancels the library's
 * call, and flt_py_check then passes it on. */
#ifndef FLT_PYTHON_CORE_CALLBACKS_H
#define FLT_PYTHON_CORE_CALLBACKS_H

#include "python/core/call.h"

/* Takes the keyword `progress`, and gives the context for flt_py_poll. */
void *flt_py_watch(flt_py_call *call);
/* Now and then runs Python's signal handlers, which is how Ctrl-C gets through, and calls `progress`. That stops the
 * work if it returns False. */
flt_progress_fn flt_py_poll;

/* A stream into the function under the keyword `write`, to be used without the interpreter lock. */
FILE *flt_py_open(flt_py_call *call);
/* Ends a call that has written to that stream, and that has released the lock to do so. */
PyObject *flt_py_close(flt_py_call *call, flt_status status);

/* For a callback of another kind: takes the lock, unless an exception is waiting, and releases it again. */
bool flt_py_callback_begin(flt_py_call *call);
bool flt_py_callback_end(flt_py_call *call, bool ok);

#endif
