/* The cases of a campaign as units of work. */
#ifndef FLT_CLI_JOB_CASES_H
#define FLT_CLI_JOB_CASES_H

#include "cli/job/methods.h"
#include "cli/report/retests.h"
#include "cli/run/log_folder.h"
#include "cli/run/work.h"

typedef struct {
    const flt_campaign *campaign;
    uint64_t n_cases;
    uint32_t *selected;      /* their numbers; NULL for the first so many */
    flt_method_list methods; /* whose totals grow */
    FILE *csv;               /* or NULL */
    flt_log_folder logs;

    flt_retest_params retest; /* with no rounds, a die is tested once */

    uint64_t n_with_logic, n_visible; /* cases so far */
    flt_retest_totals retests;
} flt_case_run;

flt_status flt_cases_read_predictions(const flt_job *job, flt_case_run *run, flt_error *err);

/* Tries each method on each case, and takes the records into the totals and the CSV. */
flt_work flt_cases_work(flt_case_run *run);
/* Checks that the logs already in the folder belong to this campaign. */
flt_work flt_cases_check_work(flt_case_run *run);
/* Puts the log of each case into the folder. A journal holds no logs, so the dies are tested again. */
flt_work flt_cases_log_work(flt_case_run *run);

#endif
