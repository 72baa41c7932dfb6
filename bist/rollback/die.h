/* A die under self-test, with its permanent defects, on which transient flips are tried one pattern at a time. */
#ifndef FLT_BIST_ROLLBACK_DIE_H
#define FLT_BIST_ROLLBACK_DIE_H

#include "bist/rollback/trace.h"
#include "bist/stumps/stumps.h"
#include "model/defect.h"
#include "sim/tester/die.h"

/* The effect of a transient. A corrupted load counts as a flip of the net that its cell drives. */
typedef struct {
    uint32_t pattern;
    flt_net net;     /* held at the inverse of its value during capture, or FLT_NONE */
    uint32_t column; /* or else a response that flips on its way out */
} flt_transient;

typedef struct {
    const flt_stumps *stumps;
    /* Unless all defects in the logic are constants, they join each trial after its flips, which can change what they
     * read. The die has all others. */
    flt_acting_defect *in_trials;
    size_t n_in_trials;
    flt_logic_defects logic;
    flt_die die;
    FLT_VEC(uint64_t) flip_rows;
    uint64_t *inputs; /* [n_shifts] the wrong bits at the MISR's inputs while one pattern is unloaded */
} flt_rollback_die;

/* The defects must pass flt_inject_check. Releasing is safe after a failure, and on a zeroed struct. Calls that return
 * false have run out of memory. */
bool flt_rollback_die_init(flt_rollback_die *dut, const flt_tester *tester, const flt_stumps *stumps,
                           const flt_defect *defects, size_t n_defects, uint64_t defect_seed);
void flt_rollback_die_release(flt_rollback_die *dut);

/* Sets `inputs` to the bits that some flips, all in one pattern, change from what the defects alone give. */
bool flt_rollback_die_flip(flt_rollback_die *dut, const flt_transient *flips, size_t n_flips);

/* Feeds `inputs` to a trace, as the unload of the pattern at this position in the run. */
void flt_rollback_die_feed(const flt_rollback_die *dut, uint32_t position, const flt_session_timing *timing,
                           flt_misr_trace *trace);

/* The error that the defects alone leave in each session, if the MISR starts it correct, as finished traces. `sessions`
 * must start as zeros. */
bool flt_rollback_die_trace_defects(flt_rollback_die *dut, const flt_session_timing *timing, flt_misr_trace *sessions);

#endif
