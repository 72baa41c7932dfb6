/* The files of `sim` that tell which patterns detect each fault, and which faults are equivalent. */
#ifndef FLT_CLI_JOB_DICTIONARY_H
#define FLT_CLI_JOB_DICTIONARY_H

#include "cli/job/job.h"

/* Writes those that the options ask for. */
flt_status flt_dictionary_write(const flt_job *job, flt_error *err);

#endif
