/* One run of the good circuit, which writes its responses and checks them against those that the patterns expect. */
#ifndef FLT_CLI_REPORT_RESPONSES_H
#define FLT_CLI_REPORT_RESPONSES_H

#include "cli/os/output.h"
#include "cli/report/json.h"

#include <faultline/sim.h>

typedef struct {
    uint32_t pattern, column; /* the pattern may be FLT_CHAIN_TEST */
    bool expected;
} flt_mismatch;

enum { FLT_MISMATCHES_NAMED = 10 };

typedef struct {
    const flt_scan *scan; /* of the patterns, if they are bound to one */
    uint64_t n_mismatches, n_unconfirmed;
    uint64_t n_masked;     /* bits that we know, and that a tester's program does not compare */
    uint32_t n_pins;       /* outputs, flip-flops and cells of channels with a mismatch */
    uint32_t worst_column; /* the one with the most, */
    uint64_t n_at_worst;   /* and their number */
    size_t n_named;
    flt_mismatch named[FLT_MISMATCHES_NAMED]; /* the first, by pattern and then by column */
} flt_response_check;

typedef struct {
    const flt_netlist *netlist;
    const flt_circuit *circuit;
    const flt_patterns *patterns;
    const flt_output *pattern_file, *response_file; /* either may be one that nobody asked for */
    flt_pattern_format format;                      /* of the pattern file */
    const flt_scan *scan;                           /* for a format that shifts */
    flt_progress_fn *on_progress;                   /* in the place of the progress bar, or NULL */
    void *context;
} flt_response_task;

/* Simulates only if there is something to write or to check. */
flt_status flt_responses_run(const flt_response_task *task, flt_response_check *check, flt_error *err);

void flt_response_check_print(const flt_response_check *check, const flt_netlist *netlist, FILE *out);
void flt_response_check_put(const flt_response_check *check, const flt_netlist *netlist, json_t *report);

#endif
