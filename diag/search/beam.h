/* The beam of the search: the explanations that it has yet to climb from, and the optima that it has reached. */
#ifndef FLT_DIAG_SEARCH_BEAM_H
#define FLT_DIAG_SEARCH_BEAM_H

#include "diag/search/optimum.h"

/* It starts as all zeros, but for the proposer. */
typedef struct {
    flt_proposer proposer;
    FLT_VEC(flt_explanation) starts; /* yet to be climbed from */
    flt_key_set seen;                /* starts and costly proposals, so that none is made twice */
    flt_optima optima;
    const flt_optimum *best;
} flt_beam;

void flt_beam_release(flt_beam *beam);

/* True only the first time for a key. */
bool flt_beam_claim(flt_beam *beam, uint64_t key);
/* Evaluates an explanation and queues it, if it is new. */
void flt_beam_add_start(flt_beam *beam, flt_explanation start);
/* Queues the best defect that one chain, or any for FLT_NONE, can add to some hypotheses, if it gains. */
void flt_beam_add_chain_start(flt_beam *beam, const flt_explanation *given, uint32_t chain);
/* An intermittent chain defect hides what other defects do, and so can beat the permanent one that is really there. If
 * it has in the last proposal, this queues the best permanent one that gives the flush. */
void flt_beam_add_permanent_start(flt_beam *beam, const flt_explanation *given);
/* If the best rival of the last proposal leaves mismatches, queues the best chain defect that leaves none. Tells
 * whether that could be the cheaper of the two, given its slack. */
bool flt_beam_add_clean_start(flt_beam *beam, const flt_explanation *given);

/* Takes the rivals out of the proposer. */
void flt_take_proposal(flt_proposer *p, flt_alternatives *into);
/* Takes over an optimum. */
void flt_beam_keep(flt_beam *beam, flt_optimum *o);
/* What an explanation costs when it is compared with a rival. */
flt_cost flt_cost_against(const flt_explanation *e, const flt_explanation *rival);
/* Keeps the best rival of the proposer's last proposal, which was given nothing, as an optimum of its own. */
void flt_beam_add_lone_optimum(flt_beam *beam);

/* The same explanation with only its hypotheses in the chains. */
flt_explanation flt_chain_part(const flt_proposer *p, const flt_explanation *e);

/* So many intermittent sites in one explanation are more often the work of one defect in a chain. */
enum { FLT_MANY_INTERMITTENT_SITES = 3 };
uint32_t flt_count_intermittent_sites(const flt_explanation *e);

#endif
