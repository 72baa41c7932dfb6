/* Where the jobs of a suite run: in the suite's folder, with an empty folder for their files in the variable WORK. */
#ifndef FLT_CLI_RUN_REGRESS_WORK_FOLDER_H
#define FLT_CLI_RUN_REGRESS_WORK_FOLDER_H

#include "cli/os/scratch_folder.h"

typedef struct {
    char *home; /* the current folder before */
    flt_scratch_folder work;
} flt_work_folder;

/* Call flt_work_folder_leave even after a failure. */
flt_status flt_work_folder_enter(flt_work_folder *place, const char *suite_path, flt_error *err);
/* Empties WORK, so that no job can succeed by using another circuit's files. */
void flt_work_folder_sweep(const flt_work_folder *place);
/* Returns `status`, or an error if the former folder cannot be entered again. */
flt_status flt_work_folder_leave(flt_work_folder *place, flt_status status, flt_error *err);

#endif
