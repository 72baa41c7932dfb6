/* X-mask gates in the logic: sites that give X whatever drives them. The die must have no other forces. */
#ifndef FLT_DIAG_BASELINES_MASK_H
#define FLT_DIAG_BASELINES_MASK_H

#include "diag/baselines/baseline.h"
#include <faultline/diagnose.h>

/* The critical-path traces of all the mismatches of a die. */
typedef struct {
    uint64_t *n_through; /* [flt_line_count] how many traces pass each line; the caller frees it */
    uint64_t n_traces;
} flt_traces;

/* False when memory runs out. */
bool flt_trace_mismatches(flt_baseline *search, flt_traces *traces);

/* Masks the sites on all of the traces, or on any, and tells whether there are some. */
bool flt_mask_traces(flt_baseline *search, const flt_traces *traces, flt_trace_merge merge);
/* Masks the sites of the best of some sorted stuck-at suspects. */
void flt_mask_suspects(flt_baseline *search, const flt_findings *suspects);
void flt_unmask_logic(flt_baseline *search);

#endif
