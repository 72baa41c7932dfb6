#include "cli/os/message.h"

#include <inttypes.h>
#include <stdlib.h>

void flt_describe(flt_error *err, flt_status status, const char *file, const char *format, ...) {
    *err = (flt_error){.status = status};
    snprintf(err->file, sizeof err->file, "%s", file ? file : "");
    va_list args;
    va_start(args, format);
    vsnprintf(err->message, sizeof err->message, format, args);
    va_end(args);
}

flt_status flt_check_version(const char *file, uint32_t line, const char *kind, long long version, int newest,
                             flt_error *err) {
    if (version <= newest) return FLT_OK;
    return FLT_REFUSE_AT(err, file, line,
                         "this file has version %lld of the format '%s', but this faultline reads up to version %d; "
                         "upgrade to a newer release",
                         version, kind, newest);
}

/* One call writes the whole line, so that jobs which share a log file do not garble it. */
static void print(const char *file, uint32_t line, uint32_t column, const char *severity, const char *message) {
    char position[32] = "";
    if (*file && line)
        snprintf(position, sizeof position, column ? ":%" PRIu32 ":%" PRIu32 : ":%" PRIu32, line, column);
    fprintf(stderr, "%s%s: %s: %s\n", *file ? file : "faultline", position, severity, message);
}

void flt_print_error(const flt_error *err) { print(err->file, err->line, err->column, "error", err->message); }

void flt_print_warning(const flt_error *warning) {
    print(warning->file, warning->line, 0, "warning", warning->message);
}

void flt_print_note(const char *message) { print("", 0, 0, "note", message); }

void flt_warn(const char *format, ...) {
    va_list args;
    va_start(args, format);
    char *message = flt_vformat(format, args);
    va_end(args);
    print("", 0, 0, "warning", message);
    free(message);
}
