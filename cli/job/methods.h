/* From options to methods of diagnosis. */
#ifndef FLT_CLI_JOB_METHODS_H
#define FLT_CLI_JOB_METHODS_H

#include "cli/job/job.h"
#include "cli/report/hit_rates.h"

/* The params that the options give to the built-in method of this name. */
flt_status flt_method_params(const flt_job *job, const char *name, flt_diagnose_params *params, flt_error *err);
/* The one method of `diagnose`. */
flt_status flt_method_choose(const flt_job *job, flt_diagnose_params *params, flt_error *err);

/* The methods of a campaign. */
typedef struct {
    flt_campaign_method *at;
    size_t n;
    bool has_before; /* the last is the joint method again, for the logs before --refine */
} flt_method_list;

/* Call flt_method_list_release even after a failure. */
flt_status flt_method_list_choose(const flt_job *job, flt_method_list *method_list, flt_error *err);
void flt_method_list_release(flt_method_list *method_list);

#endif
