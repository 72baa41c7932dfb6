/* From the optima of a search to groups of suspects, with their probabilities.
 *
 * An optimum stands for all the explanations that swap some of its hypotheses for their rivals, and weighs what those
 * do together. Within it, the rivals for one hypothesis share by their odds. The places of hypotheses in different
 * optima that compete for the same nets or cells make up one group. */
#ifndef FLT_DIAG_SEARCH_POSTERIOR_H
#define FLT_DIAG_SEARCH_POSTERIOR_H

#include "diag/search/optimum.h"

/* A defect, or a class of them, in one group. */
typedef struct {
    flt_defect name; /* see flt_class_of */
    uint32_t group;
    bool is_first;      /* of rank 1: in one of the likeliest explanations */
    double odds;        /* of this very defect, as a probability */
    double own_odds;    /* the same for one member of a class of faults, and with no discount for a branch */
    double probability; /* of the places that it stands for, under any model */
    flt_cost excess;    /* of its best explanation over the best of all, which orders those too unlikely to have odds */

    /* That explanation: the optimum's, with this rival in the place of hypothesis number `index`. */
    const flt_optimum *optimum;
    uint32_t index;
    const flt_rival *rival;

    flt_bridge_class bridges; /* see flt_form_bridge_classes */
} flt_candidate;

typedef struct {
    double probability;
    double by_kind[FLT_N_DEFECT_KINDS], intermittent; /* parts of that */
    uint32_t chain;                                   /* FLT_NONE for the logic */
} flt_group;

/* It starts as all zeros. Group i is that of hypothesis i of the best optimum. */
typedef struct {
    FLT_VEC(flt_candidate) candidates;
    FLT_VEC(flt_candidate) classes; /* all of them, before each place goes to its likeliest */
    FLT_VEC(flt_group) groups;
} flt_posterior;

/* What a rival has in common with its equivalents: the leader of a stuck-at fault, or the shared net of bridges. */
flt_defect flt_class_of(const flt_netlist *nl, const flt_rival *rival);

/* `first` has the hashes of the classes in the likeliest explanations. The best optimum must come first. False when
 * memory runs out. */
bool flt_posterior_init(flt_posterior *posterior, const flt_proposer *p, const flt_optima *optima,
                        const flt_key_set *first);
void flt_posterior_release(flt_posterior *posterior);

#endif
