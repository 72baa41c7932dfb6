#include "diag/models/proposal.h"

static size_t plane_words(const flt_proposer *p) { return p->likelihood.tester->program->n_words; }

void flt_proposal_begin(flt_proposer *p, const flt_explanation *given) {
    p->given = *given;
    p->rivals.n = 0;
    p->best = p->simplest = p->cleanest = (flt_rival){.cost = FLT_IMPOSSIBLE};
    p->best_acts = NULL;
    flt_evaluate(&p->likelihood, &p->given);
}

/* Of equivalent faults the leader comes first, as it names their class. */
static int compare_rivals(const flt_netlist *nl, const flt_rival *a, const flt_rival *b) {
    if (a->cost != b->cost) return a->cost < b->cost ? -1 : 1;
    const flt_defect *left = &a->hypothesis.defect, *right = &b->hypothesis.defect;
    int order = 0;
    if (left->kind == right->kind && flt_kind_is_fault(left->kind))
        order =
            (flt_fault_successor(nl, left->fault) != FLT_NONE) - (flt_fault_successor(nl, right->fault) != FLT_NONE);
    return order ? order : flt_defect_compare(left, right);
}

static int by_cost(const void *a, const void *b, void *netlist) { return compare_rivals(netlist, a, b); }

void flt_proposal_end(flt_proposer *p) {
    if (p->rivals.n) qsort_r(p->rivals.at, p->rivals.n, sizeof *p->rivals.at, by_cost, (void *)p->netlist);
    while (p->rivals.n > FLT_MIN_RIVALS && !flt_is_worth_offering(p, p->rivals.at[p->rivals.n - 1].cost)) p->rivals.n--;
}

static void keep_as_best(flt_proposer *p, flt_rival rival) {
    size_t n_words = plane_words(p);
    if (rival.hypothesis.acts) {
        if (!p->best_acts) p->best_acts = flt_arena_alloc(&p->arena, n_words, sizeof *p->best_acts);
        if (!flt_check(&p->likelihood, p->best_acts)) return;
        rival.hypothesis.acts = memcpy(p->best_acts, rival.hypothesis.acts, n_words * sizeof *p->best_acts);
    }
    p->best = rival;
}

void flt_offer(flt_proposer *p, flt_rival rival) {
    if (rival.cost >= FLT_IMPOSSIBLE) return;
    flt_defect_kind kind = rival.hypothesis.defect.kind;
    bool permanent = flt_is_permanent(&rival.hypothesis.defect);
    if (compare_rivals(p->netlist, &rival, &p->best) < 0) keep_as_best(p, rival);
    if (permanent && (flt_kind_is_fault(kind) || kind == FLT_DEFECT_CHAIN) &&
        compare_rivals(p->netlist, &rival, &p->simplest) < 0)
        p->simplest = rival;
    if (!permanent && kind == FLT_DEFECT_CHAIN && !rival.leaves_mismatches &&
        compare_rivals(p->netlist, &rival, &p->cleanest) < 0)
        p->cleanest = rival;
    rival.hypothesis.acts = NULL;
    if (permanent || kind == FLT_DEFECT_CHAIN || flt_is_worth_offering(p, rival.cost))
        flt_check(&p->likelihood, FLT_PUSH(p->rivals, rival));
}

void flt_rule_fit_add(flt_rule_fit *fit, const flt_flip *flip, const uint64_t *lanes, uint64_t *acts, size_t n_words) {
    for (size_t w = 0; w < n_words; w++) {
        uint64_t shown = lanes[w] & flip->shows[w], helped = lanes[w] & flip->helps[w];
        if (!shown) continue;
        int64_t gain = flt_flip_word_gain(flip, helped, w, n_words);
        fit->n_shown += flt_popcount(shown);
        fit->n_helped += flt_popcount(helped);
        fit->best_gain += gain;
        fit->gain += gain + flt_flip_word_gain(flip, shown & ~helped, w, n_words);
        acts[w] |= helped;
    }
}

uint32_t flt_estimate_probability(uint64_t n_acted, uint64_t n_trials) {
    uint64_t percent = (100 * (n_acted + 1) + (n_trials + 2) / 2) / (n_trials + 2);
    return (uint32_t)FLT_MIN(FLT_MAX(percent, 1), 99) * (FLT_ALWAYS / 100);
}

static flt_rival rival_of(const flt_proposer *p, flt_hypothesis hypothesis, int64_t gain) {
    if (hypothesis.cost >= FLT_IMPOSSIBLE) return (flt_rival){.cost = FLT_IMPOSSIBLE};
    return (flt_rival){.hypothesis = hypothesis,
                       .cost = flt_cost_with(&p->likelihood, &hypothesis, gain),
                       .leaves_mismatches = (int64_t)flt_mismatches(p->given.fit) != gain};
}

flt_rival flt_permanent_rival(const flt_proposer *p, flt_defect defect, flt_cost choice, flt_rule_fit fit) {
    if (!fit.n_helped) return (flt_rival){.cost = FLT_IMPOSSIBLE};
    defect.probability = FLT_ALWAYS;
    return rival_of(p, (flt_hypothesis){defect, p->priors[defect.kind].permanent + choice, NULL}, fit.gain);
}

flt_rival flt_intermittent_rival(const flt_proposer *p, flt_defect defect, flt_cost choice, flt_rule_fit fit,
                                 const uint64_t *acts) {
    if (!fit.n_helped) return (flt_rival){.cost = FLT_IMPOSSIBLE};
    defect.probability = flt_estimate_probability(fit.n_helped, fit.n_shown);
    flt_cost cost = p->priors[defect.kind].intermittent + choice + flt_cost_of_chance(fit.n_shown, fit.n_helped);
    return rival_of(p, (flt_hypothesis){defect, cost, acts}, fit.best_gain);
}

void flt_offer_rule(flt_proposer *p, flt_defect defect, flt_cost choice, const flt_flip *flip, const uint64_t *lanes) {
    uint64_t *acts = flt_scratch_planes(p, 1);
    flt_rule_fit fit = {0};
    if (acts) flt_rule_fit_add(&fit, flip, lanes, acts, plane_words(p));
    flt_offer(p, flt_permanent_rival(p, defect, choice, fit));
    flt_offer(p, flt_intermittent_rival(p, defect, choice, fit, acts));
}

void flt_lanes_flipped_by(flt_proposer *p, const flt_defect *defect, flt_site site, uint64_t *lanes) {
    const flt_action *action = flt_action_of(defect);
    flt_footprint at;
    flt_action_place(action, p->scan, defect, &at);
    flt_operands of = {.defect = defect, .setting = at.setting, .n_inputs = at.n_inputs};
    flt_site_values driven = flt_values_at(&p->flips, site), inputs[FLT_MAX_ROW_INPUTS];
    for (uint32_t i = 0; i < at.n_inputs; i++) inputs[i] = flt_values_at(&p->flips, at.inputs[i]);
    for (size_t w = 0; w < p->flips.shape.n_words; w++) {
        of.driven = flt_values_word(&p->flips, driven, w);
        for (uint32_t i = 0; i < at.n_inputs; i++) of.inputs[i] = flt_values_word(&p->flips, inputs[i], w);
        lanes[w] = flt_rails_xor(action->value(&of), of.driven).ones;
    }
}

uint64_t *flt_scratch_planes(flt_proposer *p, size_t n_planes) {
    uint64_t *planes = flt_arena_alloc(&p->flips.arena, n_planes * plane_words(p), sizeof *planes);
    flt_check(&p->likelihood, planes);
    return planes;
}
