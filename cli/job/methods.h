/* From options to methods of diagnosis. */
#ifndef FLT_CLI_JOB_METHODS_H
#define FLT_CLI_JOB_METHODS_H

#include "cli/job/job.h"
#include "cli/report/hit_rates.h"

/* The one method of `diagnose`. */
flt_status flt_method_choose(const flt_job *job, flt_diagnose_params *params, flt_error *err);

/* Those of a campaign. */
typedef struct {
    flt_contender *at;
    size_t n;
} flt_lineup;

/* Call flt_lineup_release even after a failure. */
flt_status flt_lineup_choose(const flt_job *job, flt_lineup *lineup, flt_error *err);
void flt_lineup_release(flt_lineup *lineup);

#endif
