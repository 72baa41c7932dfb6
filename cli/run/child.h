/* Another program, run for the JSON that it prints. If we die first, it ends too, with all that it has started. */
#ifndef FLT_CLI_RUN_CHILD_H
#define FLT_CLI_RUN_CHILD_H

#include "cli/report/json.h"

#include <faultline/base.h>

typedef struct {
    const char *program;
    char *const *words;  /* its name first; NULL ends them */
    const char *input;   /* the path of its standard input */
    FILE *messages;      /* for its standard error; NULL for ours */
    bool shares_signals; /* as in flt_interrupt_share, so for one child at a time */
    int worst_status;    /* a higher exit status is a failure */
} flt_child;

/* A seed may need all 64 bits, so every number in the report is a real. Release the report even after a failure. */
flt_status flt_child_run(const flt_child *child, json_t **report, int *exit_status, flt_error *err);

#endif
