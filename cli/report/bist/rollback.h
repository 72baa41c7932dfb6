/* The report of `bist rollback`. */
#ifndef FLT_CLI_REPORT_BIST_ROLLBACK_H
#define FLT_CLI_REPORT_BIST_ROLLBACK_H

#include "cli/report/json.h"
#include "cli/report/table.h"

#include <faultline/rollback.h>

typedef struct {
    flt_rollback_plan plan;
    flt_rollback_estimate model;

    double target_yield;
    bool reached;
    flt_rollback_plan advice;
    flt_rollback_estimate advice_model;

    /* The rest is zero without a netlist. */
    const char *netlist;
    bool assumes_full_scan;
    flt_rollback_params params;
    flt_rollback_stats simulated;
    flt_masking_stats masking;
} flt_rollback_report;

void flt_rollback_print(const flt_rollback_report *report, FILE *out);
void flt_rollback_put(const flt_rollback_report *report, json_t *json);

static inline uint64_t flt_aliasing_runs(const flt_masking_stats *masking) {
    uint64_t n = 0;
    for (size_t i = 0; i < FLT_N_RUN_LENGTHS; i++) n += masking->run_lengths[i];
    return n;
}

#endif
