/* A fault simulation in parts, as units of work. */
#ifndef FLT_CLI_JOB_FAULT_PARTS_H
#define FLT_CLI_JOB_FAULT_PARTS_H

#include "cli/job/job.h"

/* As flt_fsim_run on the job's objects, and as flt_share_run. */
flt_status flt_fault_parts_run(flt_job *job, const flt_fsim_params *params, flt_fsim_stats *stats, bool *whole,
                               flt_error *err);

#endif
