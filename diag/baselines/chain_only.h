/* Diagnoses each chain that fails the flush test, with the other failing chains masked. The die's logic is left as it
 * is. Alone it is the chain-only method; the partition method runs it with parts of the logic masked. */
#ifndef FLT_DIAG_BASELINES_CHAIN_ONLY_H
#define FLT_DIAG_BASELINES_CHAIN_ONLY_H

#include "diag/baselines/baseline.h"

typedef struct {
    uint32_t chain;
    flt_activity activity;
    bool open_ends;        /* see flt_path */
    flt_findings suspects; /* sorted; each has a single defect */
} flt_chain_report;

/* It starts as all zeros. */
typedef FLT_VEC(flt_chain_report) flt_chain_reports;

void flt_chain_reports_release(flt_chain_reports *reports);
/* Whether each chain has a suspect without a mismatch. */
bool flt_chain_reports_fit(const flt_chain_reports *reports);

/* Masks all loads and unloads of the chains that fail the flush test, and counts those chains. */
uint32_t flt_chains_mask(flt_baseline *search);
/* Reports on each of those chains. They end up fully masked. */
flt_chain_reports flt_chains_diagnose(flt_baseline *search);

#endif
