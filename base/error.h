/* Filling a flt_error. */
#ifndef FLT_BASE_ERROR_H
#define FLT_BASE_ERROR_H

#include <faultline/base.h>
#include <stdio.h>

/* A place in a file; any part may be missing (NULL or 0). */
typedef struct {
    const char *file;
    uint32_t line, column;
} flt_loc;

#define FLT_NOWHERE ((flt_loc){0})

void flt_error_set(flt_error *err, flt_status status, flt_loc loc, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Describes a failure and yields its status: `return flt_fail(err, FLT_ERR_INPUT, loc, "...")`. This is a macro so
 * that the compiler and the analyzers see the status. */
#define flt_fail(err, status, loc, ...) (flt_error_set(err, status, loc, __VA_ARGS__), (status))
#define flt_refuse(err, ...) flt_fail(err, FLT_ERR_INPUT, FLT_NOWHERE, __VA_ARGS__) /* an argument, not a file */
#define flt_fail_memory(err) flt_fail(err, FLT_ERR_MEMORY, FLT_NOWHERE, "out of memory")
#define flt_fail_cancelled(err) flt_fail(err, FLT_ERR_CANCELLED, FLT_NOWHERE, "cancelled")

/* Flushes a stream, and fails if any write to it has. `what` names its content: "the netlist". */
flt_status flt_finish_writing(FILE *out, const char *what, flt_error *err);

/* Returns from a function that has nothing to release, if `call` fails. */
#define FLT_TRY(call)                                                                                                  \
    do {                                                                                                               \
        flt_status flt_try_status = (call);                                                                            \
        if (flt_try_status != FLT_OK) return flt_try_status;                                                           \
    } while (0)

#endif
