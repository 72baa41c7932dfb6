/* Hands the options that describe a job's test on to other commands. */
#ifndef FLT_CLI_JOB_TEST_OPTIONS_H
#define FLT_CLI_JOB_TEST_OPTIONS_H

#include "cli/job/job.h"

/* These write words for a POSIX shell. An option has a blank before it. */
void flt_write_option(flt_option_id id, const char *value, FILE *out);
/* The netlist, the given options of some groups, and the seed. With `absolute`, paths hold in any folder. */
void flt_write_test(const flt_job *job, unsigned groups, bool absolute, FILE *out);

/* Describes the test in the environment of the programs that we start. Call it before any thread starts one. */
void flt_export_test(const flt_job *job);

#endif
