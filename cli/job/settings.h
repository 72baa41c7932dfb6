/* All that a job's results depend on, by which a journal or another rank is known to have the same job. */
#ifndef FLT_CLI_JOB_SETTINGS_H
#define FLT_CLI_JOB_SETTINGS_H

#include "cli/job/job.h"

/* An object of strings. Files go by their digests, not by their paths. The job must have its netlist. */
flt_status flt_settings_of(const flt_job *job, json_t **settings, flt_error *err);

#endif
