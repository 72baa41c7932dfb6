/* The verdicts of a regression run, as text, JSON and JUnit XML. */
#ifndef FLT_CLI_RUN_REGRESS_REPORT_H
#define FLT_CLI_RUN_REGRESS_REPORT_H

#include "cli/run/regress/verdict.h"

typedef struct {
    const char *suite;
    flt_job_verdict *at;
    size_t n, n_with[FLT_N_JOB_OUTCOMES];
} flt_verdicts;

/* Takes over what the verdict holds. */
void flt_verdicts_add(flt_verdicts *verdicts, flt_job_verdict verdict);
void flt_verdicts_release(flt_verdicts *verdicts);

/* The gravest come first, and a line of counts last. */
void flt_verdicts_print(const flt_verdicts *verdicts, FILE *out);
void flt_verdicts_put(const flt_verdicts *verdicts, json_t *report);
void flt_verdicts_write_junit(const flt_verdicts *verdicts, FILE *out);

#endif
