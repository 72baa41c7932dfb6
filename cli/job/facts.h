/* What a report says of the job's netlist and patterns, once they are loaded. */
#ifndef FLT_CLI_JOB_FACTS_H
#define FLT_CLI_JOB_FACTS_H

#include "cli/job/job.h"
#include "cli/report/table.h"

/* The values of --launch and --start, or their defaults. */
const char *flt_launch_word(const flt_job *job);
const char *flt_start_word(const flt_job *job);

/* Whether the netlist has flip-flops but no chains, so that all results are those that full scan would give. */
bool flt_assumes_full_scan(const flt_job *job);
/* Begins a text report: the netlist's name, and whether full scan was assumed. */
void flt_add_netlist_facts(const flt_job *job, flt_table *facts);
/* Where the patterns come from, and how a sequence starts. */
void flt_add_pattern_facts(const flt_job *job, flt_table *facts);
/* Prints the full-scan assumption as a paragraph, for a text report without a table of facts. */
void flt_print_assumption(const flt_job *job);

#endif
