/* The fallback: a site that flips under no rule that we know. */
#include "diag/models/proposers.h"

/* A rule that no model has can let some other site seem to follow one that a model does have. So unless a stuck-at
 * fault explains everything, this share of the probability goes to all the sites that could fail the same bits. */
static const double UNKNOWN_RULE = 0.06;
/* A site whose flips cost this much more than the best rival gets a quarter of the share of one that costs the same. */
static const flt_cost QUARTERING = 12 * FLT_NAT;

static flt_defect flip_at(flt_site site) {
    return (flt_defect){.kind = FLT_DEFECT_FLIP, .fault = flt_fault_at(site, 0)};
}

void flt_propose_flip(flt_proposer *p, flt_site site, const flt_flip *flip) {
    flt_offer_rule(p, flip_at(site), p->likelihood.place_cost, flip, flip->shows);
}

static double weight_of(const flt_proposer *p, const flt_rival *rival) {
    double distance = 1 + (double)(rival->cost - p->best.cost) / (double)QUARTERING;
    return 1 / (distance * distance);
}

void flt_propose_unknown_rules(flt_proposer *p, const flt_helpful_sites *sites) {
    uint64_t *acts = flt_scratch_planes(p, 1);
    double odds = 0, weights = 0;
    size_t first = p->rivals.n;
    for (size_t i = 0; i < first; i++) odds += flt_odds(p->rivals.at[i].cost - p->best.cost);
    for (size_t i = 0; acts && i < sites->n; i++) {
        const flt_flip *flip = sites->at[i].flip;
        flt_rule_fit fit = {0};
        flt_rule_fit_add(&fit, flip, flip->shows, acts, p->flips.shape.n_words);
        flt_rival rival = flt_intermittent_rival(p, flip_at(sites->at[i].site), p->likelihood.place_cost, fit, NULL);
        if (rival.cost - rival.hypothesis.cost > p->best.cost - p->best.hypothesis.cost || rival.cost < p->best.cost)
            break;
        weights += weight_of(p, &rival);
        flt_check(&p->likelihood, FLT_PUSH(p->rivals, rival));
    }
    for (flt_rival *r = p->rivals.at + first; r < p->rivals.at + p->rivals.n; r++) {
        flt_cost cost =
            p->best.cost + FLT_MAX(flt_cost_of_choice(weights / (UNKNOWN_RULE * odds * weight_of(p, r))), 1);
        r->hypothesis.cost += cost - r->cost;
        r->cost = cost;
    }
}
