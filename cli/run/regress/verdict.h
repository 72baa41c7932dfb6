/* What a regression run has found out about one job, and how it is put into words. */
#ifndef FLT_CLI_RUN_REGRESS_VERDICT_H
#define FLT_CLI_RUN_REGRESS_VERDICT_H

#include "cli/report/json.h"

#include <stdbool.h>

/* A list that is NULL counts as empty. */
typedef struct {
    char *name; /* "CIRCUIT/JOB" */
    double seconds;
    char *error;           /* why the job gave no figures, or NULL */
    json_t *broken_bounds; /* as from flt_bounds_check */
    json_t *changes;       /* as from flt_baseline_changes */
    json_t *fault_changes; /* as from flt_missed_faults_changes */
    json_t *changed_files; /* the paths of inputs other than the netlist */
    json_t *curve;         /* of the job's report, if it has one */
    bool netlist_changed;
    bool lacks_digests; /* the baseline has the job, but not its responses */
    bool lacks_faults;  /* or not its missed faults */
} flt_job_verdict;

/* The gravest first. */
typedef enum {
    FLT_JOB_ERROR,
    FLT_JOB_OUT_OF_BOUNDS,
    FLT_JOB_CHANGED,
    FLT_JOB_UNCHANGED,
    FLT_N_JOB_OUTCOMES
} flt_job_outcome;

flt_job_outcome flt_job_verdict_outcome(const flt_job_verdict *verdict);
void flt_job_verdict_release(flt_job_verdict *verdict);

/* A new text with a line for each finding, the weightiest first. It stays short however much has changed. An unchanged
 * job has findings if its files have changed. */
char *flt_job_verdict_findings(const flt_job_verdict *verdict);

#endif
