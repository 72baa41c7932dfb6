/* Where the jobs of a suite run: in the suite's folder, with an empty folder for their files in the variable WORK. */
#ifndef FLT_CLI_RUN_REGRESS_WORK_FOLDER_H
#define FLT_CLI_RUN_REGRESS_WORK_FOLDER_H

#include <faultline/base.h>

typedef struct {
    char *home; /* the current folder before */
    char *work;
} flt_work_folder;

/* Call flt_work_folder_leave even after a failure. */
flt_status flt_work_folder_enter(flt_work_folder *place, const char *suite_path, flt_error *err);
/* Empties WORK, so that no circuit can pass on the files of another. */
void flt_work_folder_sweep(const flt_work_folder *place);
/* Passes on the status, unless it cannot go back. */
flt_status flt_work_folder_leave(flt_work_folder *place, flt_status status, flt_error *err);

#endif
