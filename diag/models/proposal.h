/* A proposal: given some hypotheses, the rivals for one more. Each model offers its own, with what the explanation
 * would then cost. */
#ifndef FLT_DIAG_MODELS_PROPOSAL_H
#define FLT_DIAG_MODELS_PROPOSAL_H

#include "diag/match/flips.h"
#include "diag/match/likelihood.h"
#include "diag/match/votes.h"
#include "diag/models/exact_sets.h"

#define FLT_RIVAL_MARGIN (FLT_RIVAL_NATS * FLT_NAT)

typedef struct {
    flt_hypothesis hypothesis; /* only the best of a proposal have their plane of patterns */
    flt_bridge_class bridges;
    flt_cost cost; /* of the explanation that has it */
    bool leaves_mismatches;
} flt_rival;

typedef FLT_VEC(flt_rival) flt_rivals;

/* The priors of a model: what one of its defects costs before its place and its type are chosen. */
typedef struct {
    flt_cost permanent, intermittent;
} flt_prior;

/* What the models share during one diagnosis. */
typedef struct {
    flt_likelihood likelihood;
    const flt_netlist *netlist;
    const flt_scan *scan;
    flt_prior priors[FLT_N_DEFECT_KINDS]; /* FLT_IMPOSSIBLE for a model that is left out */
    flt_cost gate_cost, fanout_cost;      /* of naming one gate with several inputs, and one net with several readers */
    flt_tracer tracer;
    flt_votes votes;
    flt_flips flips;
    flt_exact_sets exact;
    flt_key_set completed; /* the hypotheses for which flt_complete_with_fault has run */
    flt_arena arena;       /* for the planes and the partners of hypotheses */
    uint64_t max_work;

    /* The proposal under way. */
    flt_explanation given;
    flt_rivals rivals;
    bool shifting_is_sound;     /* leave out the lone defects that disturb it */
    const flt_defect *replaced; /* the chain defect whose place is proposed for, or NULL */
    flt_rival best;             /* it costs FLT_IMPOSSIBLE while there is none */
    flt_rival simplest;         /* the best that is a permanent stuck-at fault or a permanent chain defect */
    flt_rival cleanest;         /* the best intermittent chain defect that leaves no mismatch */
    uint64_t *best_acts;
} flt_proposer;

static inline bool flt_out_of_work(const flt_proposer *p) {
    return p->likelihood.failed || flt_likelihood_work(&p->likelihood) > p->max_work;
}

/* Adds a key to a set. True only the first time, and not when memory runs out. */
static inline bool flt_claim(flt_proposer *p, flt_key_set *set, uint64_t key) {
    return !flt_key_set_has(set, key) && flt_check(&p->likelihood, flt_key_set_add(set, key));
}

/* Evaluates the given hypotheses, and forgets all rivals. */
void flt_proposal_begin(flt_proposer *p, const flt_explanation *given);
/* Sorts the rivals by cost, and drops those that count for nothing. */
void flt_proposal_end(flt_proposer *p);

/* Whether a rival of this cost would count for anything. */
static inline bool flt_is_worth_offering(const flt_proposer *p, flt_cost cost) {
    return cost <= p->best.cost + FLT_RIVAL_MARGIN;
}

/* Its plane is copied if need be. Its partners must last as long as the proposer. */
void flt_offer(flt_proposer *p, flt_rival rival);

/* How a flip fares under a rule for when it happens. */
typedef struct {
    uint32_t n_shown;  /* patterns in which the rule flips the site, and that changes a response */
    uint32_t n_helped; /* those of them in which it helps */
    int64_t gain;      /* bits mended on balance, if it flips in all the first kind */
    int64_t best_gain; /* and if only in the second */
} flt_rule_fit;

/* Adds what a flip does in some patterns to a fit, and marks those in which it helps in `acts`. */
void flt_rule_fit_add(flt_rule_fit *fit, const flt_flip *flip, const uint64_t *lanes, uint64_t *acts, size_t n_words);

/* The rival that a defect makes with such a fit. `choice` is the cost of its place and type. The cost is FLT_IMPOSSIBLE
 * if it never helps, or its model is left out. */
flt_rival flt_permanent_rival(const flt_proposer *p, flt_defect defect, flt_cost choice, flt_rule_fit fit);
flt_rival flt_intermittent_rival(const flt_proposer *p, flt_defect defect, flt_cost choice, flt_rule_fit fit,
                                 const uint64_t *acts);
/* Offers both, for a defect that makes one flip in the given patterns. */
void flt_offer_rule(flt_proposer *p, flt_defect defect, flt_cost choice, const flt_flip *flip, const uint64_t *lanes);

/* The patterns in which a defect would flip one of its sites on the die of the given hypotheses, by its row of
 * sim/tester/actions.c. It must be dependent, and lie in the logic alone. */
void flt_lanes_flipped_by(flt_proposer *p, const flt_defect *defect, flt_site site, uint64_t *lanes);

/* A rate as the probability of an intermittent defect: in whole percent, from 1 to 99. */
uint32_t flt_estimate_probability(uint64_t n_acted, uint64_t n_trials);

/* Planes for a model's own use, which last until the flips are next reset. NULL when memory runs out. */
uint64_t *flt_scratch_planes(flt_proposer *p, size_t n_planes);

#endif
