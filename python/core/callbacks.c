#include "python/core/callbacks.h"

#include "cli/os/alloc.h"
#include "cli/os/progress.h"
#include "python/core/arguments.h"

#include <stdio_ext.h>

/* Taking the lock from a busy thread costs 5 ms. */
static const double POLL_SECONDS = 0.1;

bool flt_py_callback_begin(flt_py_call *call) {
    if (call->has_raised) return false;
    flt_py_lock(call);
    flt_py_switch(NULL);
    return true;
}

bool flt_py_callback_end(flt_py_call *call, bool ok) {
    call->has_raised = !ok;
    flt_py_switch(call);
    flt_py_unlock(call);
    return ok;
}

void *flt_py_watch(flt_py_call *call) {
    call->progress = flt_py_argument(call, "progress");
    call->next_poll = call->progress ? 0 : flt_clock() + POLL_SECONDS;
    return call;
}

bool flt_py_poll(void *context, uint64_t done, uint64_t total) {
    flt_py_call *call = context;
    if (!call->has_raised && flt_clock() < call->next_poll) return true;
    if (!flt_py_callback_begin(call)) return false;
    bool ok = !PyErr_CheckSignals(), goes_on = true;
    if (ok && call->progress) {
        PyObject *reply =
            PyObject_CallFunction(call->progress, "KK", (unsigned long long)done, (unsigned long long)total);
        ok = reply != NULL;
        goes_on = reply != Py_False;
        Py_XDECREF(reply);
    }
    call->next_poll = flt_clock() + POLL_SECONDS;
    return flt_py_callback_end(call, ok) && goes_on;
}

/* Drops what a failed call has left in the stream, and what another thread flushes as the process exits. */
static ssize_t pass_on(void *context, const char *bytes, size_t n_bytes) {
    flt_py_call *call = context;
    if (!flt_py_is_current(call) || !call->unlocked || !flt_py_callback_begin(call)) return 0;
    PyObject *reply =
        PyErr_CheckSignals() ? NULL : PyObject_CallFunction(call->write, "y#", bytes, (Py_ssize_t)n_bytes);
    bool ok = reply != NULL;
    Py_XDECREF(reply);
    return flt_py_callback_end(call, ok) ? (ssize_t)n_bytes : 0;
}

FILE *flt_py_open(flt_py_call *call) {
    call->write = flt_py_argument(call, "write");
    if (!call->write) flt_py_refuse(call, "'write' is missing");
    call->stream = flt_must(fopencookie(call, "w", (cookie_io_functions_t){.write = pass_on}));
    /* It has one thread, and a fork or an exit on another must not wait for it. */
    __fsetlocking(call->stream, FSETLOCKING_BYCALLER);
    return call->stream;
}

PyObject *flt_py_close(flt_py_call *call, flt_status status) {
    if (status == FLT_OK) fflush(call->stream);
    flt_py_lock(call);
    flt_py_check(call, status);
    return Py_None;
}
