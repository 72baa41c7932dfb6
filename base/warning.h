/* The warnings that a reader leaves with what it has read. */
#ifndef FLT_BASE_WARNING_H
#define FLT_BASE_WARNING_H

#include "base/error.h"
#include "base/memory.h"

#include <stdarg.h>

typedef struct {
    char *file, *message;
    uint32_t line, column;
} flt_warning;

typedef FLT_VEC(flt_warning) flt_warnings;

flt_status flt_warnings_add(flt_warnings *warnings, flt_loc loc, flt_error *err, const char *format, va_list args)
    __attribute__((format(printf, 4, 0)));
/* False past the last. */
bool flt_warnings_get(const flt_warnings *warnings, uint32_t index, flt_error *warning);
void flt_warnings_release(flt_warnings *warnings);

#endif
