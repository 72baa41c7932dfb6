/* A site that sticks at a value, always or in some patterns. */
#include "diag/models/stuck.h"

#include "diag/models/proposers.h"

enum { BRANCH_TRACES = 8 }; /* the shortest of so many supplies the first of several faults */

static flt_cost choice_of_fault(const flt_proposer *p) { return p->likelihood.place_cost + flt_cost_of_choice(2); }

flt_hypothesis flt_stuck_hypothesis(const flt_proposer *p, flt_fault fault) {
    return (flt_hypothesis){flt_stuck_defect(fault), p->priors[FLT_DEFECT_STUCK].permanent + choice_of_fault(p), NULL};
}

/* Such a fault breaks a chain as well, which a flip does not show. It is proposed with the chain defects. */
static bool disturbs_shifting(const flt_proposer *p, flt_fault fault) {
    flt_defect defect = flt_stuck_defect(fault), in_chain;
    return flt_defect_is_intractable(p->netlist, &defect) || flt_defect_in_chain(p->scan, &defect, &in_chain);
}

static void offer_stuck(flt_proposer *p, flt_fault fault, const flt_flip *flip, const uint64_t *lanes) {
    uint64_t *acts = flt_scratch_planes(p, 1);
    flt_rule_fit fit = {0};
    if (acts) flt_rule_fit_add(&fit, flip, lanes, acts, p->flips.shape.n_words);
    if (!fit.n_helped) return;
    flt_defect defect = flt_stuck_defect(fault);
    if (!disturbs_shifting(p, fault)) flt_offer(p, flt_permanent_rival(p, defect, choice_of_fault(p), fit));
    flt_offer(p, flt_intermittent_rival(p, defect, choice_of_fault(p), fit, acts));
}

void flt_propose_stuck_in_frames(flt_proposer *p) {
    const flt_tester *tester = p->likelihood.tester;
    if (!flt_has_frames(&p->netlist->test_access.procedure) || p->priors[FLT_DEFECT_STUCK].permanent >= FLT_IMPOSSIBLE)
        return;
    size_t n_left = FLT_MAX_PARTIAL_SITES;
    for (unsigned n_votes = FLT_N_VOTES; n_votes > 0; n_votes--)
        for (size_t i = 0; i < p->votes.lines.n && (n_left || n_votes == FLT_N_VOTES); i++) {
            flt_line line = p->votes.lines.at[i];
            if (p->votes.of_line[line] != n_votes || tester->faults.at[line] == tester->faults.at[line + 1]) continue;
            flt_fault fault = tester->faults.leaders[tester->faults.at[line]];
            flt_site control = flt_acting_site(tester->circuit, fault);
            if (control == flt_fault_site(fault)) continue;
            const flt_flip *flip = flt_flip_site(&p->flips, control);
            if (flip->best_gain > 0) offer_stuck(p, fault, flip, flip->shows);
            n_left -= n_votes < FLT_N_VOTES;
        }
}

void flt_propose_stuck(flt_proposer *p, flt_site site, const flt_flip *flip) {
    if (flt_acting_site(p->likelihood.tester->circuit, flt_fault_at(site, false)) != site) return;
    size_t n_words = p->flips.shape.n_words;
    flt_site_values signal = flt_values_at(&p->flips, site);
    for (unsigned value = 0; value < 2; value++) {
        uint64_t *lanes = flt_scratch_planes(p, 1);
        if (!lanes) return;
        for (size_t w = 0; w < n_words; w++)
            lanes[w] = flt_rails_invert(flt_values_word(&p->flips, signal, w), value).ones;
        offer_stuck(p, flt_fault_at(site, value), flip, lanes);
    }
}

/* Exact sets. */

static bool can_join(const flt_proposer *p, const flt_explanation *e, flt_fault fault) {
    for (const flt_hypothesis *h = e->at; h < e->at + e->n; h++)
        if (h->defect.kind == FLT_DEFECT_STUCK && flt_fault_site(h->defect.fault) == flt_fault_site(fault))
            return false;
    return !disturbs_shifting(p, fault);
}

static bool faults_may_complete(const flt_proposer *p) {
    const flt_likelihood *l = &p->likelihood;
    return !l->failed && p->priors[FLT_DEFECT_STUCK].permanent < FLT_IMPOSSIBLE && l->match->n_wrong &&
           !flt_mismatches(l->match->flush_fit) && flt_exact_sets_may_extend(&p->exact, p->netlist, l->current);
}

void flt_complete_with_fault(flt_proposer *p) {
    flt_likelihood *l = &p->likelihood;
    if (!faults_may_complete(p)) return;
    if (!flt_claim(p, &p->completed, flt_explanation_hash(l->current))) return;
    flt_fault_vec faults = {0};
    flt_check(l, flt_trace_common_faults(&p->tracer, l->match, &faults));
    for (size_t i = 0; i < faults.n && !l->failed; i++) {
        flt_fault fault = faults.at[i];
        if (!can_join(p, l->current, fault) || !flt_check(l, flt_overlay_stick(&l->match->die.overlay, fault)))
            continue;
        flt_set_member last = {.hypothesis = flt_stuck_hypothesis(p, fault)};
        if (flt_match_is_perfect(l->match, &(flt_fit){0}))
            flt_check(l, flt_exact_sets_add(&p->exact, p->netlist, l->current, last));
        flt_match_discard(l->match);
    }
    free(faults.at);
}

/* Any one trace holds a member of the set. */
static flt_fault_vec shortest_trace(flt_proposer *p) {
    flt_fault_vec shortest = {0}, other = {0};
    for (uint32_t draw = 0; draw < BRANCH_TRACES; draw++) {
        other.n = 0;
        flt_check(&p->likelihood, flt_trace_sample_faults(&p->tracer, p->likelihood.match, draw, &other));
        if (draw > 0 && other.n >= shortest.n) continue;
        flt_fault_vec spare = shortest;
        shortest = other;
        other = spare;
    }
    free(other.at);
    return shortest;
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as n_faults */
void flt_complete_with_faults(flt_proposer *p, const flt_explanation *given, unsigned n_faults, uint32_t *n_trials) {
    flt_explanation e = *given;
    flt_evaluate(&p->likelihood, &e);
    if (n_faults == 1) flt_complete_with_fault(p);
    if (n_faults == 1 || !faults_may_complete(p) || e.n + n_faults > FLT_MAX_HYPOTHESES) return;
    flt_fault_vec faults = shortest_trace(p);
    for (size_t i = 0; i < faults.n && *n_trials && !flt_out_of_work(p); i++) {
        if (!can_join(p, &e, faults.at[i]) || !flt_exact_sets_want(&p->exact, e.n + n_faults)) continue;
        flt_explanation larger = flt_explanation_with(&e, flt_stuck_hypothesis(p, faults.at[i]));
        --*n_trials;
        flt_complete_with_faults(p, &larger, n_faults - 1, n_trials);
    }
    free(faults.at);
}
