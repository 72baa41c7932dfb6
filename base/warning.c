#include "base/warning.h"

#include <stdio.h>
#include <string.h>

flt_status flt_warnings_add(flt_warnings *warnings, flt_loc loc, flt_error *err, const char *format, va_list args) {
    char message[sizeof err->message];
    vsnprintf(message, sizeof message, format, args);
    flt_warning warning = {strdup(loc.file ? loc.file : ""), strdup(message), loc.line, loc.column};
    if (warning.file && warning.message && FLT_PUSH(*warnings, warning)) return FLT_OK;
    free(warning.file);
    free(warning.message);
    return flt_fail_memory(err);
}

bool flt_warnings_get(const flt_warnings *warnings, uint32_t index, flt_error *warning) {
    if (index >= warnings->n) return false;
    const flt_warning *ours = &warnings->at[index];
    flt_error_set(warning, FLT_OK, (flt_loc){ours->file, ours->line, ours->column}, "%s", ours->message);
    return true;
}

void flt_warnings_release(flt_warnings *warnings) {
    for (size_t i = 0; i < warnings->n; i++) {
        free(warnings->at[i].file);
        free(warnings->at[i].message);
    }
    free(warnings->at);
}
