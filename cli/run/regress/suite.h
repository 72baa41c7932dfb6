/* A regression suite: groups of circuits, and the jobs to run on each. docs/regression.md defines the file. */
#ifndef FLT_CLI_RUN_REGRESS_SUITE_H
#define FLT_CLI_RUN_REGRESS_SUITE_H

#include "cli/run/regress/bounds.h"
#include "cli/run/regress/words.h"

/* One job on one circuit. */
typedef struct {
    char *circuit, *name; /* the circuit is its file's name, or "-" if there is none */
    char *netlist;        /* its path, or NULL */
    flt_words command;    /* without the netlist */
    flt_words checks;     /* patterns for the figures to keep; without these and bounds, all are kept */
    flt_bounds bounds;
    uint32_t line;
} flt_suite_job;

static inline bool flt_suite_job_needs_baseline(const flt_suite_job *job) { return job->checks.n || !job->bounds.n; }

typedef struct {
    const char *path;
    flt_suite_job *jobs; /* circuit by circuit */
    size_t n_jobs;
} flt_suite;

/* Expands variables and file patterns, in the current folder. Call flt_suite_release even after a failure. */
flt_status flt_suite_parse(flt_suite *suite, const char *path, char *text, flt_error *err);
void flt_suite_release(flt_suite *suite);

#endif
