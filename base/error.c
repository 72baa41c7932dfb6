#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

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
