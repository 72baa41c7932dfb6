/* Critical-path tracing: the lines on which a new defect could change one bit of a die's response.
 *
 * It walks back from the bit through the values of that one pattern. Where a gate has a controlling input, one such
 * input is enough to follow, for the output cannot change unless that input does; elsewhere it follows both. Unlike
 * tracing only the sensitive inputs, this loses nothing to reconvergence: of any set of defects that changes the bit,
 * at least one lies on a traced line. */
#ifndef FLT_DIAG_SEARCH_TRACE_H
#define FLT_DIAG_SEARCH_TRACE_H

#include "sim/tester/die.h"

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

/* Appends the fault classes, by their leaders, that lie on the traced lines and that the pattern excites. False when
 * memory runs out. */
bool flt_trace_faults(const flt_tracer *tracer, const flt_die *die, uint32_t pattern, flt_fault_vec *faults);

/* Whether a fault would change its line on every pattern of a plane. */
bool flt_fault_excited(const flt_die *die, flt_fault fault, const uint64_t *patterns);

#endif
