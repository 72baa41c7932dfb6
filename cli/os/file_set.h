/* New files that appear in a folder together or not at all. Until then they wait in a hidden folder inside it. */
#ifndef FLT_CLI_OS_FILE_SET_H
#define FLT_CLI_OS_FILE_SET_H

#include "cli/os/scratch_folder.h"

#include <dirent.h>

/* A zeroed struct is a set that was not requested. Every call but flt_file_set_open ignores it. */
typedef struct {
    const char *path; /* borrowed */
    DIR *home;        /* that folder, locked */
    flt_scratch_folder staging;
} flt_file_set;

/* Makes the folder if need be. `*is_taken` tells that another process has a set open there, and this one is then of no
 * use. Call flt_file_set_release even after a failure. */
flt_status flt_file_set_open(flt_file_set *set, const char *path, bool *is_taken, flt_error *err);
/* Makes the hidden folder. Whatever is then written into `staging.path` belongs to the set. */
flt_status flt_file_set_begin(flt_file_set *set, flt_error *err);
/* Moves the files into place. They replace no regular file that has content. */
flt_status flt_file_set_publish(flt_file_set *set, flt_error *err);
/* Discards whatever was not published. */
void flt_file_set_release(flt_file_set *set);

#endif
