/* Errors and warnings, in the form that compilers use and editors can follow. */
#ifndef FLT_CLI_OS_MESSAGE_H
#define FLT_CLI_OS_MESSAGE_H

#include "cli/os/alloc.h"

#include <errno.h>
#include <faultline/base.h>
#include <string.h>

typedef enum { FLT_EXIT_DONE = 0, FLT_EXIT_CHECK_FAILED = 1, FLT_EXIT_ERROR = 2 } flt_exit_status;

/* Describes a failure as the library does. `file` may be NULL. */
void flt_describe(flt_error *err, flt_status status, const char *file, const char *format, ...) FLT_PRINTF(4, 5);
/* The same as an expression whose value is the status. */
#define FLT_FAIL(err, status, ...) (flt_describe(err, status, __VA_ARGS__), status)
/* Likewise for bad input: in no file, or on a line of one. Line 0 is the file as a whole. */
#define FLT_REFUSE(err, ...) FLT_FAIL(err, FLT_ERR_INPUT, NULL, __VA_ARGS__)
#define FLT_REFUSE_AT(err, file, number, ...)                                                                          \
    (flt_describe(err, FLT_ERR_INPUT, file, __VA_ARGS__), (err)->line = (number), FLT_ERR_INPUT)

/* Refuses a stored file, such as a "journal", whose version is above the `newest` that we read. */
flt_status flt_check_version(const char *file, uint32_t line, const char *kind, long long version, int newest,
                             flt_error *err);

/* The cause is in errno. */
static inline flt_status flt_cannot_write(const char *file, flt_error *err) {
    return FLT_FAIL(err, FLT_ERR_IO, file, "cannot write: %s", strerror(errno ? errno : EIO));
}

/* To standard error, as "file:line:column: error: message" and "file:line: warning: message". */
void flt_print_error(const flt_error *err);
void flt_print_warning(const flt_error *warning);
void flt_print_note(const char *message);
/* A warning that concerns no file. */
void flt_warn(const char *format, ...) FLT_PRINTF(1, 2);

/* The ending of a noun that follows this count. */
static inline const char *flt_plural(uint64_t count) { return count == 1 ? "" : "s"; }

#endif
