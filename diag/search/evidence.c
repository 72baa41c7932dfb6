#include "diag/search/evidence.h"

/* A lot raises the prior of a net some thousand times. A rival with a smaller part of its group stays out of reach. */
static const double LEAST_PART = 1e-6;
enum { MAX_PARTNERS = 4 }; /* with more, the other net of a bridge counts as unknown */

/* What a hypothesis has paid for its model and its place. One in some rows of a gate gets back its rows too, since a
 * lot knows more about those than a die does. */
static flt_cost prior_of(const flt_proposer *p, const flt_hypothesis *h) {
    flt_prior priors = p->priors[h->defect.kind];
    flt_cost prior = flt_is_permanent(&h->defect) ? priors.permanent : priors.intermittent;
    if (flt_defect_is_of_kind(&h->defect, FLT_SUSPECT_CHAIN)) return prior + flt_cost_of_choice(p->scan->n_cells);
    if (flt_locus_of(h->defect.kind) == FLT_LIES_IN_GATE)
        return flt_is_permanent(&h->defect) ? h->cost : prior + p->gate_cost;
    return prior + (flt_kind_cuts_branches(h->defect.kind) ? p->fanout_cost : p->likelihood.place_cost);
}

typedef FLT_VEC(flt_clue) clue_vec;

static bool add_clues(flt_diagnosis *d, const flt_proposer *p, const flt_candidate *c, clue_vec *clues) {
    const flt_hypothesis *h = &c->rival->hypothesis;
    const flt_bridge_class *bridges = &c->rival->bridges;
    flt_defect defect = flt_kind_is_fault(h->defect.kind) ? c->name : h->defect;
    bool is_bridge = flt_kind_joins_nets(defect.kind), is_class = is_bridge && bridges->n_partners;
    flt_clue clue = {.likelihood = c->own_odds / flt_odds(prior_of(p, h)),
                     .net = is_bridge ? flt_net_name(p->netlist, is_class ? bridges->net : defect.nets[0]) : NULL,
                     .any_partner = is_class && bridges->n_partners > MAX_PARTNERS};
    uint32_t n_members = is_class && !clue.any_partner ? bridges->n_partners : 1;
    clue.likelihood /= n_members;
    for (uint32_t i = 0; i < n_members; i++) {
        if (is_class) defect = flt_bridge_between(defect, bridges->net, bridges->partners[i]);
        clue.defect = flt_diagnosis_name(d, &defect);
        if (!clue.defect || !FLT_PUSH(*clues, clue)) return false;
    }
    return true;
}

static bool keep_group(flt_diagnosis *d, const flt_group_info *group, const clue_vec *clues) {
    flt_clue *kept = flt_arena_alloc(&d->arena, clues->n + 1, sizeof *kept);
    if (!kept) return false;
    double most = 0;
    for (size_t i = 0; i < clues->n; i++) most = FLT_MAX(most, clues->at[i].likelihood);
    for (size_t i = 0; i < clues->n; i++) {
        kept[i] = clues->at[i];
        kept[i].likelihood /= most;
    }
    return FLT_PUSH(d->evidence, (flt_evidence){group->probability, group->in_chain, kept, clues->n});
}

bool flt_keep_evidence(flt_diagnosis *diagnosis, const flt_proposer *p, const flt_posterior *posterior,
                       const uint32_t *number) {
    clue_vec clues = {0};
    bool ok = true;
    for (uint32_t g = 0; ok && g < diagnosis->groups.n && diagnosis->groups.at[g].probability > 50; g++) {
        clues.n = 0;
        for (size_t i = 0; ok && i < posterior->classes.n; i++) {
            const flt_candidate *c = &posterior->classes.at[i];
            if (c->rival && number[c->group] == g + 1 && c->odds >= LEAST_PART) ok = add_clues(diagnosis, p, c, &clues);
        }
        ok = ok && keep_group(diagnosis, &diagnosis->groups.at[g], &clues);
    }
    free(clues.at);
    return ok;
}
