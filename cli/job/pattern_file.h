/* The pattern file of any command that writes one. `file` is the option that names it. */
#ifndef FLT_CLI_JOB_PATTERN_FILE_H
#define FLT_CLI_JOB_PATTERN_FILE_H

#include "cli/job/job.h"
#include "cli/report/responses.h"

/* Loads the scan chains if the format needs them. Call it once the netlist is loaded, so that a mistake shows before
 * the long work starts. */
flt_status flt_pattern_file_prepare(flt_job *job, flt_option_id file, flt_error *err);

/* Makes the patterns of --random safe if they are to be written. Call it once they and the circuit are loaded. */
flt_status flt_pattern_file_repair_random(flt_job *job, flt_option_id file, flt_error *err);

/* Checks the responses that the patterns expect, and writes the file and --write-responses if they were asked for.
 * Warns if the file has patterns that may harm a chip. */
flt_status flt_pattern_file_write(const flt_job *job, const flt_patterns *patterns, flt_option_id file,
                                  flt_response_check *check, flt_error *err);

/* Does that with the job's own patterns and --write-patterns. A mismatch sets the exit status, and bits that could not
 * be checked get a warning. */
flt_status flt_pattern_file_check(flt_job *job, flt_response_check *check, flt_error *err);

#endif
