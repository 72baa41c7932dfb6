/* From options to the library's objects. Each call leaves its object in the job, and says in a JSON report what was
 * loaded. The netlist comes first. */
#ifndef FLT_CLI_JOB_LOAD_H
#define FLT_CLI_JOB_LOAD_H

#include "cli/job/job.h"

/* Reads the first operand, and prints its warnings. */
flt_status flt_load_netlist(flt_job *job, flt_error *err);
/* The same, but its scan chains stay ordinary logic unless --scan-enable is given. */
flt_status flt_load_netlist_as_logic(flt_job *job, flt_error *err);
/* The same, but it may be one that cannot be tested, and its violations are not printed. */
flt_status flt_load_netlist_to_check(flt_job *job, flt_error *err);
flt_status flt_load_patterns(flt_job *job, flt_error *err);
flt_status flt_load_scan(flt_job *job, flt_error *err);
bool flt_has_scan_options(const flt_job *job);
/* Whether the options, the patterns or the chains that are loaded so far call for a decompressor. */
bool flt_is_compressed(const flt_job *job);
/* Applies the patterns through the scan architecture. Loading them does so where the job is compressed. */
flt_status flt_bind_patterns(flt_job *job, flt_error *err);
/* The same, unless it is loaded already, or neither the netlist nor the options give chains. */
flt_status flt_load_scan_if_any(flt_job *job, flt_error *err);
flt_status flt_load_circuit(flt_job *job, flt_error *err);
/* The same where hardware on the chip gives the inputs, and no tester drives the pads. */
flt_status flt_load_self_test_circuit(flt_job *job, flt_error *err);
flt_status flt_load_faults(flt_job *job, flt_error *err);
static inline flt_list_format flt_fault_format_of(const flt_job *job) {
    return (flt_list_format)job->option[OPT_FAULT_FORMAT].number;
}
/* The tester, and all that it is made from, the netlist included. */
flt_status flt_load_tester(flt_job *job, flt_error *err);

void flt_unload(flt_job *job);

#endif
