/* The outcomes of upsets, summed by flip-flop and by time. Latency is the number of cycles from an upset to the first
 * output that differs, and vulnerability is the share of upsets that fail. */
#ifndef FLT_CLI_REPORT_UPSETS_H
#define FLT_CLI_REPORT_UPSETS_H

#include "cli/report/json.h"

#include <faultline/sequential.h>

enum { FLT_N_OUTCOMES = FLT_UPSET_UNKNOWN + 1, FLT_N_LATENCY_BINS = 33, FLT_MAX_PERIODS = 50 };

typedef struct {
    uint32_t flip_flop;
    uint64_t total, n[FLT_N_OUTCOMES];
    uint64_t sum_latency;
    uint32_t max_latency;
    uint32_t first_failing; /* the cycle of the earliest upset that fails */
} flt_upset_counts;

typedef struct {
    uint32_t total, n_failed;
} flt_period_counts;

typedef struct {
    const flt_netlist *netlist;
    uint32_t n_flip_flops, n_cycles;
    flt_upset_counts all, *of;               /* [n_flip_flops] */
    uint64_t by_latency[FLT_N_LATENCY_BINS]; /* 0, 1, 2 to 3, 4 to 7, and so on */
    uint32_t n_periods;                      /* nearly equal parts of the sequence */
    flt_period_counts *by_period;            /* [n_flip_flops][n_periods] */
} flt_upset_tally;

flt_upset_tally flt_upset_tally_of(const flt_netlist *netlist, uint32_t n_cycles);
void flt_upset_tally_release(flt_upset_tally *tally);
void flt_upset_tally_add(flt_upset_tally *tally, const flt_upset *upset);
/* A new copy of `of`, the most vulnerable first. */
flt_upset_counts *flt_upset_tally_rank(const flt_upset_tally *tally);

const char *flt_outcome_name(flt_upset_outcome outcome);

void flt_upsets_print(const flt_upset_tally *tally, FILE *out);
void flt_upsets_put(const flt_upset_tally *tally, json_t *report);
void flt_upsets_write_csv(const flt_upset_tally *tally, FILE *out);

#endif
