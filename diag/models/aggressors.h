/* The search for a net whose value tells when a victim flips, which bridges and opens share. */
#ifndef FLT_DIAG_MODELS_AGGRESSORS_H
#define FLT_DIAG_MODELS_AGGRESSORS_H

#include "diag/models/proposal.h"

typedef struct {
    flt_net net;
    /* By the victim's value: whether this net has the other value in every pattern in which a flip mends. */
    bool pulls[2];
} flt_aggressor;

typedef FLT_VEC(flt_aggressor) flt_aggressors;

/* The values of all nets in one word of patterns, side by side, by which most aggressors are ruled out at a glance. It
 * starts as all zeros, holds until the flips are reset, and ends with free(sample.values). */
typedef struct {
    size_t word;
    flt_rails *values; /* [n_nets] X for a hidden net */
} flt_net_sample;

/* Lists the nets that pull the victim from a value at which its flip mends some pattern. Left out are those that would
 * close a loop with it, and those that tell nothing, since they pull just as well where the victim stays put. */
void flt_find_aggressors(flt_proposer *p, flt_net_sample *sample, flt_net victim, const flt_flip *flip,
                         flt_aggressors *found);

/* The patterns in which a victim has one of some values, by their bits, and another net the opposite. */
void flt_pulled_lanes(const flt_flips *flips, flt_site_values victim, flt_site_values aggressor, unsigned values,
                      uint64_t *lanes);

/* The rivals that differ only in their aggressor, on their way to being offered as one. It starts as all zeros. */
typedef struct {
    flt_rival best;
    double odds; /* of all, against the best */
    FLT_VEC(flt_net) ties;
    uint64_t *acts;
} flt_rival_class;

void flt_rival_class_add(flt_proposer *p, flt_rival_class *class, flt_rival rival, flt_net aggressor);
/* Gives the best rival at the cost of the whole class, with the aggressors that tie as its partners, and frees the
 * class. */
flt_rival flt_rival_class_end(flt_proposer *p, flt_rival_class *class, flt_net victim);

#endif
