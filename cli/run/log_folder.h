/* The fail logs of a campaign in a folder, with a truth file that lists the injected defects. The logs appear together
 * when the job has succeeded, and the truth after them, so a folder that has it is complete.
 *
 * A folder belongs to one campaign. Whatever it holds already must be just what this campaign would write, so no log is
 * ever replaced, and a campaign can still be run again or extended. */
#ifndef FLT_CLI_RUN_LOG_FOLDER_H
#define FLT_CLI_RUN_LOG_FOLDER_H

#include "cli/os/file_set.h"
#include "cli/os/output.h"

#include <faultline/faillog.h>

typedef struct {
    const char *path;
    /* The caller's, to publish and release. */
    flt_file_set *logs;
    flt_output *truth;

    uint64_t n_earlier;           /* one more than the last case that has a log or a truth row */
    char *earlier_truth, *unread; /* its text, and the rows that are yet to be checked */
} flt_log_folder;

/* A new string. */
char *flt_log_folder_truth_path(const char *path);
/* Whether a file is such a one, by its name and its first line. */
bool flt_log_folder_is_truth(const char *path);

/* Makes the folder if need be, locks it, and opens its truth. No file in it changes yet. Call flt_log_folder_release
 * even after a failure. */
flt_status flt_log_folder_open(flt_log_folder *folder, uint64_t n_cases, flt_error *err);
void flt_log_folder_release(flt_log_folder *folder);

/* Both refuse a folder whose log or truth row for a case differs. Threads may check different logs at once, but the
 * rows, which are those of flt_csv_truth, come in order. */
flt_status flt_log_folder_check_log(const flt_log_folder *folder, uint64_t index, const flt_faillog *log,
                                    flt_error *err);
flt_status flt_log_folder_check_row(flt_log_folder *folder, uint64_t index, const char *truth, flt_error *err);

/* Call this before adding the first log. */
flt_status flt_log_folder_begin(const flt_log_folder *folder, flt_error *err);
/* Threads may add different cases at once. */
flt_status flt_log_folder_add(const flt_log_folder *folder, uint64_t index, const flt_faillog *log, flt_error *err);
void flt_log_folder_note(const flt_log_folder *folder, uint64_t index, const char *truth);

#endif
