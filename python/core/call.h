/* One call from Python into the module, from its keywords to its result.
 *
 * A function of the module reads as if nothing could fail. Whatever does fail sets a Python exception and jumps back to
 * flt_py_dispatch, as in Lua's C API. That frees all that the call has kept, so a function owns nothing itself. A jump
 * must not cross the library or the interpreter: a callback from the library uses only callbacks.h. */
#ifndef FLT_PYTHON_CORE_CALL_H
#define FLT_PYTHON_CORE_CALL_H

#include "python/core/handle.h"

#include <locale.h>
#include <setjmp.h>

/* The usual kind gets its memory on first use, and aborts if there is none. */
#define FLT_PY_THREAD_LOCAL _Thread_local __attribute__((tls_model("initial-exec")))

typedef struct {
    PyObject *keywords; /* or NULL */
    PyObject *kept;     /* a list of what lives until the call ends */
    PyObject *handles;  /* a list of those that the call was given or has made */
    flt_py_handle *context[FLT_PY_N_KINDS];
    flt_error err;
    jmp_buf exit;

    PyThreadState *unlocked; /* not NULL while the interpreter lock is released */
    locale_t users_locale;   /* to go back to with the lock */
    bool has_raised;         /* in a callback, whose exception is waiting */

    PyObject *progress; /* see callbacks.h */
    double next_poll;
    PyObject *write;
    FILE *stream;
} flt_py_call;

typedef struct {
    const char *name;
    PyObject *(*run)(flt_py_call *call); /* gives a borrowed reference, such as one that it has kept */
} flt_py_function;

/* Comes before any call. False with an exception. */
bool flt_py_calls_start(void);
PyObject *flt_py_dispatch(const flt_py_function *function, PyObject *keywords);

/* These end the call: with the exception that is set, with faultline.Error, and with one that is also a TypeError.
 * The formats are those of PyUnicode_FromFormat. */
_Noreturn void flt_py_throw(flt_py_call *call);
_Noreturn void flt_py_refuse(flt_py_call *call, const char *format, ...);
_Noreturn void flt_py_refuse_type(flt_py_call *call, const char *name, const char *expected, PyObject *given);
/* Ends the call if a callback has raised, or unless the status is FLT_OK. The cause is in call->err. */
void flt_py_check(flt_py_call *call, flt_status status);

/* Takes over a new reference until the call ends. NULL ends it now. */
PyObject *flt_py_keep(flt_py_call *call, PyObject *object) __attribute__((returns_nonnull));
/* A zeroed array that lives as long. */
void *flt_py_scratch(flt_py_call *call, size_t count, size_t size) __attribute__((returns_nonnull));
/* Likewise any pointer, with the function that frees it. The caller stores the pointer in the slot that it gets. */
void *flt_py_slot(flt_py_call *call, void (*release)(void *)) __attribute__((returns_nonnull));

/* For a loop, which need not keep one turn's objects and handles through the next. */
typedef struct {
    Py_ssize_t n_kept, n_handles;
    flt_py_handle *context[FLT_PY_N_KINDS];
} flt_py_mark;

flt_py_mark flt_py_mark_now(const flt_py_call *call);
void flt_py_release_to(flt_py_call *call, const flt_py_mark *mark);

/* Between these two, other Python threads run, and numbers are printed in the C locale. */
void flt_py_unlock(flt_py_call *call);
void flt_py_lock(flt_py_call *call);

/* Evaluates a status without the interpreter lock, and checks it. */
#define FLT_PY_RUN(call, expression)                                                                                   \
    do {                                                                                                               \
        flt_py_unlock(call);                                                                                           \
        flt_status status_of_run = (expression);                                                                       \
        flt_py_lock(call);                                                                                             \
        flt_py_check(call, status_of_run);                                                                             \
    } while (0)

/* Makes `call` the one that this thread leaves if a report runs out of memory, and gives the one before. */
flt_py_call *flt_py_switch(flt_py_call *call);
bool flt_py_is_current(const flt_py_call *call);

#endif
