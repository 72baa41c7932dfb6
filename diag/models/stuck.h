/* Stuck-at faults as the last members of exact sets. Tracing proposes them, and simulation judges them. */
#ifndef FLT_DIAG_MODELS_STUCK_H
#define FLT_DIAG_MODELS_STUCK_H

#include "diag/models/proposal.h"

flt_hypothesis flt_stuck_hypothesis(const flt_proposer *p, flt_fault fault);

/* A site with copies in several time frames is stuck in all of them, which no flip of one copy shows. So this offers
 * such faults by flipping their controls (sim/logic/frames.h), once the votes are taken. */
void flt_propose_stuck_in_frames(flt_proposer *p);

/* Notes every fault that makes an exact set with the current explanation. It takes microseconds to find that there is
 * none, so it can be asked at every cell of a chain. */
void flt_complete_with_fault(flt_proposer *p);

/* The same for any explanation and so many faults. The work grows with that power of a trace's size, so each first
 * member takes one from *n_trials, and it stops at 0. */
void flt_complete_with_faults(flt_proposer *p, const flt_explanation *given, unsigned n_faults, uint32_t *n_trials);

#endif
