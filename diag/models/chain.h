/* Defects on a scan path, placed by trying them at every cell.
 *
 * Once a defect has a cell, the corrupted loads are known, and the rest of the die can be simulated exactly. Moving it
 * to the next cell reloads one flip-flop, so a sweep over a whole chain costs about as much as a few simulations. */
#ifndef FLT_DIAG_MODELS_CHAIN_H
#define FLT_DIAG_MODELS_CHAIN_H

#include "diag/models/proposal.h"

/* The type is in the polarity of scan-in, as the flush test shows it. */
flt_hypothesis flt_chain_hypothesis(const flt_proposer *p, uint32_t chain, uint32_t cell, uint32_t type,
                                    bool permanent);

/* Evaluates the given hypotheses with one more in the chains, and offers that. Gives the cost. */
flt_cost flt_try_in_chain(flt_proposer *p, flt_hypothesis hypothesis);

/* Offers the one defect of a die, with the fit that it has. The second simulates it first. */
void flt_offer_alone(flt_proposer *p, flt_hypothesis hypothesis, flt_fit fit);
void flt_try_alone(flt_proposer *p, flt_hypothesis hypothesis);

/* The mismatches of a chain's flush test under some hypotheses. If several rows show the chain, the one that fits best
 * counts, since the others may show a faulty chain that is not known yet. */
uint64_t flt_flush_mismatches(flt_proposer *p, const flt_explanation *e, uint32_t chain);

/* One more permanent defect on a chain, and what it mends on balance in those rows. All zeros if nothing gains. */
typedef struct {
    uint32_t chain, type;
    int64_t n_rows, n_bits;
} flt_flush_remedy;

static inline bool flt_remedy_is_better(flt_flush_remedy a, flt_flush_remedy b) {
    return a.n_rows != b.n_rows ? a.n_rows > b.n_rows : a.n_bits > b.n_bits;
}

flt_flush_remedy flt_flush_remedy_on(flt_proposer *p, const flt_explanation *e, uint32_t chain);

#endif
