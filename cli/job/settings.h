/* A job's settings: all that its results depend on. They are compared to check that a journal or another rank has the
 * same job. */
#ifndef FLT_CLI_JOB_SETTINGS_H
#define FLT_CLI_JOB_SETTINGS_H

#include "cli/job/job.h"

/* An object of strings. Files are identified by their digests, not by their paths. The job must have its netlist. */
flt_status flt_settings_of(const flt_job *job, json_t **settings, flt_error *err);

#endif
