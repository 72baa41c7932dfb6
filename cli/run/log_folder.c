#include "cli/run/log_folder.h"

#include "cli/os/message.h"
#include "cli/report/case_csv.h"

#include <faultline/text.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define LOG_NAME "case-%06" PRIu64 ".log"

static char *log_path(const char *folder, uint64_t index) { return flt_format("%s/" LOG_NAME, folder, index); }

char *flt_log_folder_truth_path(const char *path) { return flt_format("%s/truth.csv", path); }

bool flt_log_folder_is_truth(const char *path) {
    static const char start[] = "case,defects,";
    const char *slash = strrchr(path, '/');
    char *text = NULL;
    bool is_truth = slash && strcmp(slash, "/truth.csv") == 0 && flt_text_load(path, &text, NULL, NULL) == FLT_OK &&
                    strncmp(text, start, strlen(start)) == 0;
    free(text);
    return is_truth;
}

static bool has_content(const char *path) {
    struct stat file;
    return stat(path, &file) == 0 && S_ISREG(file.st_mode) && file.st_size;
}

static flt_status refuse_other(const flt_log_folder *folder, const char *what, flt_error *err) {
    return FLT_REFUSE_AT(err, folder->path, 0, "the folder holds the %s campaign; empty it, or name another", what);
}

static flt_status lock(flt_log_folder *folder, flt_error *err) {
    bool is_taken = false;
    flt_status status = flt_file_set_open(folder->logs, folder->path, &is_taken, err);
    if (!is_taken) return status;
    return FLT_REFUSE_AT(err, folder->path, 0, "another campaign is writing its logs into this folder; name another");
}

static flt_status read_earlier_truth(flt_log_folder *folder, const char *path, flt_error *err) {
    flt_status status = flt_text_load(path, &folder->earlier_truth, NULL, err);
    if (status != FLT_OK) return status;
    folder->unread = folder->earlier_truth;
    const char *header = strsep(&folder->unread, "\n");
    if (fnmatch("case,defects,*,log", header, 0) != 0)
        return FLT_REFUSE_AT(err, path, 1, "--write-logs would overwrite this file, which no campaign wrote");
    for (const char *end = folder->unread; end && (end = strchr(end, '\n')); end++) folder->n_earlier++;
    return FLT_OK;
}

static void find_earlier_logs(flt_log_folder *folder) {
    for (const struct dirent *entry = NULL; (entry = readdir(folder->logs->home));) {
        if (fnmatch("case-[0-9][0-9][0-9][0-9][0-9][0-9]*.log", entry->d_name, 0) != 0) continue;
        uint64_t index = strtoull(entry->d_name + strlen("case-"), NULL, 10);
        if (index >= folder->n_earlier && index < UINT64_MAX) folder->n_earlier = index + 1;
    }
}

flt_status flt_log_folder_open(flt_log_folder *folder, uint64_t n_cases, flt_error *err) {
    char *truth_path = flt_log_folder_truth_path(folder->path);
    flt_status status = lock(folder, err);
    if (status == FLT_OK && has_content(truth_path)) status = read_earlier_truth(folder, truth_path, err);
    if (status == FLT_OK) find_earlier_logs(folder);
    /* Logs of further cases would remain in the folder, and be taken for a part of this campaign. */
    if (status == FLT_OK && folder->n_earlier > n_cases) status = refuse_other(folder, "logs of a longer", err);
    if (status == FLT_OK) status = flt_output_open(folder->truth, truth_path, err);
    free(truth_path);
    return status;
}

void flt_log_folder_release(flt_log_folder *folder) { free(folder->earlier_truth); }

static flt_status compare_log(const flt_log_folder *folder, const char *path, const flt_faillog *log, flt_error *err) {
    flt_memstream memstream;
    flt_status status = flt_faillog_write(log, flt_memstream_open(&memstream), err);
    char *ours = flt_memstream_close(&memstream), *theirs = NULL;
    if (status == FLT_OK) status = flt_text_load(path, &theirs, NULL, err);
    if (status == FLT_OK && strcmp(ours, theirs) != 0) status = refuse_other(folder, "logs of another", err);
    free(ours);
    free(theirs);
    return status;
}

flt_status flt_log_folder_check_log(const flt_log_folder *folder, uint64_t index, const flt_faillog *log,
                                    flt_error *err) {
    char *path = log_path(folder->path, index);
    flt_status status = has_content(path) ? compare_log(folder, path, log, err) : FLT_OK;
    free(path);
    return status;
}

flt_status flt_log_folder_check_row(flt_log_folder *folder, uint64_t index, const char *truth, flt_error *err) {
    if (!folder->unread || !*folder->unread) return FLT_OK;
    char *ours = flt_format("%s," LOG_NAME, truth, index);
    bool same = strcmp(ours, strsep(&folder->unread, "\n")) == 0;
    free(ours);
    return same ? FLT_OK : refuse_other(folder, "truth.csv of another", err);
}

flt_status flt_log_folder_begin(const flt_log_folder *folder, flt_error *err) {
    flt_csv_truth_header(folder->truth->stream);
    fputs(",log\n", folder->truth->stream);
    return flt_file_set_begin(folder->logs, err);
}

/* An error names the log by its final path. */
static flt_status stage_log(const flt_log_folder *folder, uint64_t index, char *path, const flt_faillog *log,
                            flt_error *err) {
    char *staged = log_path(folder->logs->staging.path, index);
    flt_output output = {.name = path, .stream = fopen(staged, "wxe")};
    flt_status status = output.stream ? flt_output_blame(&output, flt_faillog_write(log, output.stream, err), err)
                                      : flt_cannot_write(path, err);
    flt_error later;
    flt_status closing = flt_output_close(&output, status == FLT_OK ? err : &later);
    free(staged);
    return status == FLT_OK ? closing : status;
}

flt_status flt_log_folder_add(const flt_log_folder *folder, uint64_t index, const flt_faillog *log, flt_error *err) {
    char *path = log_path(folder->path, index);
    flt_status status =
        has_content(path) ? compare_log(folder, path, log, err) : stage_log(folder, index, path, log, err);
    free(path);
    return status;
}

void flt_log_folder_note(const flt_log_folder *folder, uint64_t index, const char *truth) {
    fprintf(folder->truth->stream, "%s," LOG_NAME "\n", truth, index);
}
