/* The fail logs of a campaign in a folder, with the truth about them in a file of its own. That file goes before the
 * first log is replaced and appears after the last, so a folder that has it is complete. */
#ifndef FLT_APP_LOG_FOLDER_H
#define FLT_APP_LOG_FOLDER_H

#include "app/output.h"

#include <faultline/faillog.h>

typedef struct {
    const char *path;
    flt_output *truth; /* the caller's, to publish and release */
} flt_log_folder;

/* A new string. */
char *flt_log_folder_truth_path(const char *path);

/* Makes the folder if need be, and opens its truth. No file in it changes yet. */
flt_status flt_log_folder_open(const flt_log_folder *folder, uint64_t n_cases, flt_error *err);
/* Comes before the first log. */
void flt_log_folder_begin(const flt_log_folder *folder);
/* Threads may add different cases at once. */
flt_status flt_log_folder_add(const flt_log_folder *folder, uint64_t index, const flt_faillog *log, flt_error *err);
/* `truth` is the row of flt_csv_truth. */
void flt_log_folder_note(const flt_log_folder *folder, uint64_t index, const char *truth);

#endif
