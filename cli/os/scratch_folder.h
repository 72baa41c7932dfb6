/* Folders that do not outlive the process, even after kill -9. */
#ifndef FLT_CLI_OS_SCRATCH_FOLDER_H
#define FLT_CLI_OS_SCRATCH_FOLDER_H

#include "cli/os/guard.h"

#include <faultline/base.h>

/* A zeroed struct is a folder that was not made. */
typedef struct {
    char *path; /* absolute */
    flt_guard guard;
} flt_scratch_folder;

/* Makes an empty folder in `parent`, with a name that starts with `prefix`. */
flt_status flt_scratch_folder_make(flt_scratch_folder *folder, const char *parent, const char *prefix, flt_error *err);
/* Removes it with all that it holds. */
void flt_scratch_folder_remove(flt_scratch_folder *folder);

#endif
