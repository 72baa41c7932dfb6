/* The self-test hardware that several commands share: the options of FLT_GROUP_STUMPS. */
#ifndef FLT_CLI_COMMANDS_BIST_STUMPS_H
#define FLT_CLI_COMMANDS_BIST_STUMPS_H

#include "cli/job/load.h"

/* Loads the netlist unless that is done, the scan chains and job->stumps, as the calls of load.h do. The patterns are
 * those of flt_stumps_patterns. */
flt_status flt_load_stumps(flt_job *job, uint32_t n_patterns, flt_error *err);
/* The tester for the patterns of --pattern-count, and whatever it needs that is not yet loaded. */
flt_status flt_load_stumps_tester(flt_job *job, flt_error *err);

#endif
