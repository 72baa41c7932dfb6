/* One run of a command, and all that the commands have in common.
 *
 * Output files are opened before the command starts. The command loads what it needs, does its work, and writes its
 * report into the job. The job then closes the files, prints the report, and only then puts the files in place. So no
 * report mentions a file that could not be written, and a report that cannot be printed changes no file. */
#ifndef FLT_CLI_JOB_JOB_H
#define FLT_CLI_JOB_JOB_H

#include "cli/arguments.h"
#include "cli/os/file_set.h"
#include "cli/os/message.h"
#include "cli/os/output.h"
#include "cli/report/json.h"
#include "cli/run/mpi_ranks.h"

#include <faultline/faultline.h>

typedef struct {
    char **paths;
    size_t n, capacity;
} flt_log_files;

struct flt_job {
    const flt_arguments *args;
    const flt_option_value *option;   /* short for args->option */
    flt_output output[FLT_N_OPTIONS]; /* for each option that names an output file, or that a command adds */
    flt_file_set file_set;            /* further files, which are published before those */
    uint64_t seed, defect_seed;
    bool is_sequential;         /* the patterns are clock cycles, without scan */
    const flt_mpi_ranks *ranks; /* ranks other than 0 have no outputs, and their report is dropped */
    bool dismissed;             /* such a rank has been told that the job is over */

    /* Made by the calls in load.h, and freed with the job. */
    flt_netlist *netlist;
    flt_netlist_info netlist_info;
    flt_patterns *patterns;
    flt_scan *scan;
    flt_circuit *circuit;
    flt_faults *faults;
    flt_resolution *resolution;
    flt_tester *tester;
    flt_stumps *stumps;
    flt_log_files logs; /* by flt_log_files_find */

    /* The report: one of these is NULL. */
    json_t *json;
    FILE *text;
    flt_exit_status exit_status; /* for a command that prints its report and yet must exit with a failure */
};

/* Runs the command, and prints its report or its error. */
flt_exit_status flt_job_run(const flt_arguments *args, const flt_mpi_ranks *ranks);
/* The files that the netlist and the patterns include, one by one. NULL past the last. */
const char *flt_job_included_file(const flt_job *job, uint32_t index);
/* Refuses an output that would replace this file. The inputs of the command line are protected already. */
flt_status flt_job_protect(const flt_job *job, const char *input, flt_error *err);

#endif
