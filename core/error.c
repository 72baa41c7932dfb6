#include "core/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MAX_PARAMS_BYTES = 4096 }; /* more is no size, but whatever the memory held */

void flt_error_set(flt_error *err, flt_status status, flt_loc loc, const char *format, ...) {
    flt_error ours = {.status = status, .line = loc.line, .column = loc.column};
    snprintf(ours.file, sizeof ours.file, "%s", loc.file ? loc.file : "");
    va_list args;
    va_start(args, format);
    vsnprintf(ours.message, sizeof ours.message, format, args);
    va_end(args);
    flt_sized_give(err, &ours, sizeof ours);
}

/* The bytes after the size field that both sides have. */
static size_t shared_bytes(const void *theirs, size_t our_size) {
    size_t size = theirs ? *(const size_t *)theirs : 0;
    if (size > our_size) size = our_size;
    return size > sizeof(size_t) ? size - sizeof(size_t) : 0;
}

void flt_sized_take(void *ours, size_t our_size, const void *theirs) {
    size_t n = shared_bytes(theirs, our_size);
    memset(ours, 0, our_size);
    *(size_t *)ours = our_size;
    if (n) memcpy((size_t *)ours + 1, (const size_t *)theirs + 1, n);
}

flt_status flt_params_take(void *ours, size_t our_size, const void *theirs, flt_error *err) {
    flt_sized_take(ours, our_size, theirs);
    size_t size = theirs ? *(const size_t *)theirs : our_size;
    if (size < sizeof size || size > MAX_PARAMS_BYTES)
        return flt_refuse(err, "the struct has no size; start from {.size = sizeof params}");
    for (size_t at = our_size; at < size; at++)
        if (((const char *)theirs)[at])
            return flt_refuse(err, "the struct sets a field that faultline %s does not have; upgrade the library",
                              flt_version());
    return FLT_OK;
}

void flt_sized_give(void *theirs, const void *ours, size_t our_size) {
    size_t n = shared_bytes(theirs, our_size);
    if (n) memcpy((size_t *)theirs + 1, (const size_t *)ours + 1, n);
}
