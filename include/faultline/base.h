/* Conventions of the whole API.
 *
 * Errors. A call that can fail returns a status and describes the failure in `err`, which may be NULL. The library
 * neither prints nor exits, though the OpenMP runtime does both if it cannot start a thread. Whatever a failed call
 * was to create stays NULL.
 *
 * Ownership. `_new` and `_read` hand over an object, and `_free` accepts NULL. Const pointers are borrowed: an object
 * must outlive those made from it, and a returned string lives as long as its object.
 *
 * Structs. Start params from `flt_fsim_params params = {0};`, or name the fields that you set. A zero field takes its
 * default, and NULL params are all defaults. A struct that a call fills needs no preparation. Later releases may add
 * fields to a struct and values to an enum.
 *
 * Threads. There is no global state. Any number of threads may share an object that they pass as const. */
#ifndef FAULTLINE_BASE_H
#define FAULTLINE_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define FLT_BEGIN_DECLS extern "C" {
#define FLT_END_DECLS }
#else
#define FLT_BEGIN_DECLS
#define FLT_END_DECLS
#endif

#define FLT_API __attribute__((visibility("default")))

/* No such index: no pattern, no cell, no net. */
#define FLT_NONE UINT32_MAX

FLT_BEGIN_DECLS

typedef enum {
    FLT_OK = 0,
    FLT_ERR_INPUT,    /* a file, name or parameter is wrong */
    FLT_ERR_IO,       /* a file cannot be read or written */
    FLT_ERR_MEMORY,   /* out of memory */
    FLT_ERR_CANCELLED /* a callback asked to stop */
} flt_status;

typedef struct {
    flt_status status;
    uint32_t line, column; /* from 1; 0 if unknown */
    char file[1024];       /* empty if no file is to blame */
    char message[2048];    /* the cause, without the location */
} flt_error;

/* Called now and then with the progress of a long call, on the thread that made the call. Returning false cancels
 * it. */
typedef bool flt_progress_fn(void *context, uint64_t done, uint64_t total);

/* The library's version, such as "1.2.0". */
FLT_API const char *flt_version(void);

FLT_END_DECLS

#endif
