/* --digests: checksums by which `regress` notices that a circuit's behaviour or an input file has changed, even when no
 * count does, and the faults that are missed, by which it tells where. */
#ifndef FLT_CLI_JOB_DIGESTS_H
#define FLT_CLI_JOB_DIGESTS_H

#include "cli/job/job.h"

/* Adds the digests to the JSON report of a command that has run. */
flt_status flt_digests_put(flt_job *job, flt_error *err);

#endif
