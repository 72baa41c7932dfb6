#include "app/log_folder.h"

#include "app/case_csv.h"
#include "app/message.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define LOG_NAME "case-%06" PRIu64 ".log"

static char *log_path(const flt_log_folder *folder, uint64_t index) {
    return flt_format("%s/" LOG_NAME, folder->path, index);
}

/* The logs of a longer campaign would outlast this one, and pass for a part of it. */
static flt_status refuse_leftovers(const flt_log_folder *folder, uint64_t n_cases, flt_error *err) {
    char *next = log_path(folder, n_cases);
    bool exists = access(next, F_OK) == 0;
    free(next);
    if (!exists) return FLT_OK;
    return FLT_REFUSE_AT(err, folder->path, 0,
                         "the folder holds the logs of a longer campaign; remove them, or name another");
}

char *flt_log_folder_truth_path(const char *path) { return flt_format("%s/truth.csv", path); }

flt_status flt_log_folder_open(const flt_log_folder *folder, uint64_t n_cases, flt_error *err) {
    if (mkdir(folder->path, ACCESSPERMS) != 0 && errno != EEXIST)
        return FLT_FAIL(err, FLT_ERR_IO, folder->path, "cannot make the folder: %s", strerror(errno));
    char *truth_path = flt_log_folder_truth_path(folder->path);
    flt_status status = refuse_leftovers(folder, n_cases, err);
    if (status == FLT_OK) status = flt_output_open(folder->truth, truth_path, err);
    free(truth_path);
    return status;
}

void flt_log_folder_begin(const flt_log_folder *folder) {
    if (folder->truth->target) unlink(folder->truth->target);
    flt_csv_truth_header(folder->truth->stream);
    fputs(",log\n", folder->truth->stream);
}

flt_status flt_log_folder_add(const flt_log_folder *folder, uint64_t index, const flt_faillog *log, flt_error *err) {
    char *path = log_path(folder, index);
    flt_output output;
    flt_status status = flt_output_open(&output, path, err);
    if (status == FLT_OK) status = flt_output_blame(&output, flt_faillog_write(log, output.stream, err), err);
    if (status == FLT_OK) status = flt_output_close(&output, err);
    if (status == FLT_OK) status = flt_output_publish(&output, err);
    flt_output_release(&output);
    free(path);
    return status;
}

void flt_log_folder_note(const flt_log_folder *folder, uint64_t index, const char *truth) {
    fprintf(folder->truth->stream, "%s," LOG_NAME "\n", truth, index);
}
