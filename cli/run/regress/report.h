/* The verdicts of a regression run, as text, JSON and JUnit XML. */
#ifndef FLT_CLI_RUN_REGRESS_REPORT_H
#define FLT_CLI_RUN_REGRESS_REPORT_H

#include "cli/report/json.h"

#include <stdbool.h>

typedef struct {
    char *name; /* "CIRCUIT/JOB" */
    double seconds;
    json_t *changes; /* as from flt_baseline_changes; NULL after an error */
    bool netlist_changed;
    bool lacks_digests;    /* the baseline has the job, but not its responses */
    json_t *changed_files; /* the paths of other inputs; may be NULL */
    char *error;           /* why the job gave no figures, or NULL */
} flt_job_verdict;

typedef struct {
    const char *suite;
    flt_job_verdict *at;
    size_t n, n_changed, n_errors;
} flt_verdicts;

/* Takes over what the verdict holds. */
void flt_verdicts_add(flt_verdicts *verdicts, flt_job_verdict verdict);
void flt_verdicts_release(flt_verdicts *verdicts);

void flt_verdicts_print(const flt_verdicts *verdicts, FILE *out);
void flt_verdicts_put(const flt_verdicts *verdicts, json_t *report);
void flt_verdicts_write_junit(const flt_verdicts *verdicts, FILE *out);

#endif
