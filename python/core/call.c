#include "python/core/call.h"

#include "cli/os/alloc.h"

#include <jansson.h>
#include <pthread.h>
#include <unistd.h>

static PyObject *errors; /* the module faultline._errors */
static locale_t c_locale;
static json_malloc_t others_malloc;
static FLT_PY_THREAD_LOCAL flt_py_call *current;

flt_py_call *flt_py_switch(flt_py_call *call) {
    flt_py_call *before = current;
    current = call;
    return before;
}

bool flt_py_is_current(const flt_py_call *call) { return call == current; }

/* The reports call this where the command would exit. What they have built so far is lost. */
static _Noreturn void raise_memory_error(void) {
    flt_py_call *call = current;
    if (call->unlocked) flt_py_lock(call);
    PyErr_NoMemory();
    flt_py_throw(call);
}

/* Jansson has one allocator for the whole process. For its other users, this one changes nothing. */
static void *allocate_json(size_t size) {
    void *memory = others_malloc(size);
    return current ? flt_must(memory) : memory;
}

bool flt_py_calls_start(void) {
    if (errors) return true;
    c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    errors = c_locale ? PyImport_ImportModule("faultline._errors") : PyErr_NoMemory();
    if (!errors) return false;
    flt_out_of_memory_divert(raise_memory_error);
    json_free_t others_free;
    json_get_alloc_funcs(&others_malloc, &others_free);
    json_set_alloc_funcs(allocate_json, others_free);
    return true;
}

static PyObject *run(const flt_py_function *function, flt_py_call *call) {
    if (setjmp(call->exit)) return NULL;
    PyObject *result = function->run(call);
    Py_INCREF(result);
    return result;
}

/* The lists are hidden from the module gc, through which Python could reach what is half made. */
static PyObject *private_list(void) {
    PyObject *list = PyList_New(0);
    if (list) PyObject_GC_UnTrack(list);
    return list;
}

PyObject *flt_py_dispatch(const flt_py_function *function, PyObject *keywords) {
    flt_py_call call = {.keywords = keywords, .kept = private_list(), .handles = private_list()};
    flt_py_call *outer = flt_py_switch(&call);
    PyObject *result = call.kept && call.handles ? run(function, &call) : NULL;
    flt_py_switch(NULL);
    if (call.stream) fclose(call.stream);
    Py_XDECREF(call.kept);
    Py_XDECREF(call.handles);
    flt_py_switch(outer);
    return result;
}

_Noreturn void flt_py_throw(flt_py_call *call) { longjmp(call->exit, 1); }

static _Noreturn void throw_made(flt_py_call *call, PyObject *exception) {
    flt_py_keep(call, exception);
    PyErr_SetObject((PyObject *)Py_TYPE(exception), exception);
    flt_py_throw(call);
}

_Noreturn void flt_py_refuse(flt_py_call *call, const char *format, ...) {
    va_list args;
    va_start(args, format);
    PyObject *message = PyUnicode_FromFormatV(format, args);
    va_end(args);
    throw_made(call, PyObject_CallMethod(errors, "Error", "O", flt_py_keep(call, message)));
}

_Noreturn void flt_py_refuse_type(flt_py_call *call, const char *name, const char *expected, PyObject *given) {
    throw_made(call, PyObject_CallMethod(errors, "wrong_type", "ssO", name, expected, given));
}

void flt_py_check(flt_py_call *call, flt_status status) {
    if (call->has_raised) flt_py_throw(call);
    if (status == FLT_OK) return;
    const flt_error *err = &call->err;
    if (status != FLT_ERR_MEMORY)
        throw_made(
            call, PyObject_CallMethod(errors, "from_library", "yyII", err->message, err->file, err->line, err->column));
    PyErr_Format(PyExc_MemoryError, "%s", err->message);
    flt_py_throw(call);
}

PyObject *flt_py_keep(flt_py_call *call, PyObject *object) {
    if (!object) flt_py_throw(call);
    int failed = PyList_Append(call->kept, object);
    Py_DECREF(object);
    if (failed) flt_py_throw(call);
    return object;
}

void *flt_py_slot(flt_py_call *call, void (*release)(void *)) {
    return &((flt_py_handle *)flt_py_keep(call, flt_py_handle_new(FLT_PY_N_KINDS, release)))->object;
}

void *flt_py_scratch(flt_py_call *call, size_t count, size_t size) {
    void **slot = flt_py_slot(call, free);
    return *slot = flt_must_alloc(count, size);
}

flt_py_mark flt_py_mark_now(const flt_py_call *call) {
    flt_py_mark mark = {.n_kept = PyList_GET_SIZE(call->kept), .n_handles = PyList_GET_SIZE(call->handles)};
    memcpy(mark.context, call->context, sizeof mark.context);
    return mark;
}

void flt_py_release_to(flt_py_call *call, const flt_py_mark *mark) {
    memcpy(call->context, mark->context, sizeof call->context);
    if (PyList_SetSlice(call->kept, mark->n_kept, PY_SSIZE_T_MAX, NULL) ||
        PyList_SetSlice(call->handles, mark->n_handles, PY_SSIZE_T_MAX, NULL))
        flt_py_throw(call);
}

void flt_py_unlock(flt_py_call *call) {
    call->users_locale = uselocale(c_locale);
    call->unlocked = PyEval_SaveThread();
}

static void sleep_for_good(void *unused) {
    (void)unused;
    for (;;) pause();
}

/* An interpreter that is shutting down ends each daemon thread that asks for the lock. OpenMP's threads may still be
 * using the stack of this one, so it sleeps instead. */
void flt_py_lock(flt_py_call *call) {
    pthread_cleanup_push(sleep_for_good, NULL);
    PyEval_RestoreThread(call->unlocked);
    pthread_cleanup_pop(false);
    call->unlocked = NULL;
    uselocale(call->users_locale);
}
