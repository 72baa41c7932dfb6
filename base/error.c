#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>

void flt_error_set(flt_error *err, flt_status status, flt_loc loc, const char *format, ...) {
    if (!err) return;
    /* Formatted in a local copy, because the arguments may point into `err`. */
    flt_error ours = {.status = status, .line = loc.line, .column = loc.column};
    snprintf(ours.file, sizeof ours.file, "%s", loc.file ? loc.file : "");
    va_list args;
    va_start(args, format);
    vsnprintf(ours.message, sizeof ours.message, format, args);
    va_end(args);
    *err = ours;
}

flt_status flt_finish_writing(FILE *out, const char *what, flt_error *err) {
    if (fflush(out) == 0 && !ferror(out)) return FLT_OK;
    return flt_fail(err, FLT_ERR_IO, FLT_NOWHERE, "cannot write %s: %s", what, strerror(errno));
}
