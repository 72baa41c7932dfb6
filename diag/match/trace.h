/* Critical-path tracing: the lines on which a new defect could change one bit of a die's response.
 *
 * It walks back from the bit through the values of that one pattern. Where a gate has a controlling input, one such
 * input is enough to follow, for the output cannot change unless that input does; elsewhere it follows both. Unlike
 * tracing only the sensitive inputs, this loses nothing to reconvergence: of any set of defects that changes the bit,
 * at least one lies on a traced line. */
#ifndef FLT_DIAG_MATCH_TRACE_H
#define FLT_DIAG_MATCH_TRACE_H

#include "diag/match/match.h"

typedef struct {
    uint32_t *stamps; /* [flt_line_count] the last trace that reached a line */
    uint32_t n_traces;
    flt_line *lines; /* those of the last trace */
    uint32_t n_lines;
} flt_tracer;

/* A tracer that is all zeros, or failed here, can be released. */
bool flt_tracer_init(flt_tracer *tracer, const flt_circuit *circuit);
void flt_tracer_release(flt_tracer *tracer);

void flt_trace(flt_tracer *tracer, const flt_die *die, uint32_t point, uint32_t pattern);

static inline bool flt_traced(const flt_tracer *tracer, flt_line line) {
    return tracer->stamps[line] == tracer->n_traces;
}

/* These append fault classes, by their leaders, and return false when memory runs out. The committed die must mismatch
 * in the scan patterns. */

/* Those that are excited on the trace of one drawn mismatch. */
bool flt_trace_sample_faults(flt_tracer *tracer, flt_match *match, uint32_t draw, flt_fault_vec *faults);
/* Those that pass that test for several, and so could be the one fault that explains all. `faults` must be empty. */
bool flt_trace_common_faults(flt_tracer *tracer, flt_match *match, flt_fault_vec *faults);

#endif
