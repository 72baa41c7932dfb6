/* The log goes into a temporary file whose name says nothing of the case. The command's standard error is ours. */
#include "cli/run/external.h"

#include "cli/os/message.h"
#include "cli/os/output.h"
#include "cli/report/die.h"
#include "cli/run/child.h"

#include <string.h>

static flt_status write_log(const flt_faillog *log, flt_temporary **file, flt_error *err) {
    const char *folder = flt_temporary_folder();
    char *inside = flt_format("%s/", folder);
    int fd = flt_temporary_create(inside, file);
    flt_status status = fd < 0 ? flt_cannot_write(folder, err) : FLT_OK;
    free(inside);
    if (status != FLT_OK) return status;

    flt_output output = {.name = flt_must(strdup(flt_temporary_path(*file))), .stream = flt_must(fdopen(fd, "w"))};
    status = flt_output_blame(&output, flt_faillog_write(log, output.stream, err), err);
    if (status == FLT_OK) status = flt_output_close(&output, err);
    flt_output_release(&output);
    return status;
}

static flt_status run(const char *command, const char *log_path, json_t **report, flt_error *err) {
    char *script = flt_format("%s \"$1\"", command);
    char *const words[] = {"sh", "-c", script, "sh", (char *)log_path, NULL};
    int exit_status = 0;
    flt_status status =
        flt_child_run(&(flt_child){.program = "/bin/sh", .words = words, .input = log_path}, report, &exit_status, err);
    free(script);
    return status;
}

flt_status flt_external_method(void *context, const flt_tester *tester, const flt_faillog *log, flt_answer *answer,
                               flt_error *err) {
    (void)tester;
    flt_temporary *file = NULL;
    json_t *report = NULL;
    flt_status status = write_log(log, &file, err);
    if (status == FLT_OK) status = run(context, flt_temporary_path(file), &report, err);
    if (status == FLT_OK) status = flt_die_read(report, answer, err);
    json_decref(report);
    if (file) flt_temporary_remove(file);
    return status;
}
