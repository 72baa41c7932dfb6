#include "diag/search/beam.h"

#include "base/random.h"
#include "diag/models/chain.h"
#include "diag/models/models.h"

void flt_beam_release(flt_beam *beam) {
    for (size_t i = 0; i < beam->optima.n; i++) flt_optimum_free(beam->optima.at[i]);
    free(beam->optima.at);
    free(beam->starts.at);
    free(beam->seen.at);
    flt_proposer_release(&beam->proposer);
}

bool flt_beam_claim(flt_beam *beam, uint64_t key) { return flt_claim(&beam->proposer, &beam->seen, key); }

void flt_beam_add_start(flt_beam *beam, flt_explanation start) {
    flt_likelihood *l = &beam->proposer.likelihood;
    if (!flt_beam_claim(beam, flt_explanation_hash(&start))) return;
    flt_evaluate(l, &start);
    flt_check(l, FLT_PUSH(beam->starts, start));
}

bool flt_beam_add_clean_start(flt_beam *beam, const flt_explanation *given) {
    flt_proposer *p = &beam->proposer;
    size_t n_starts = beam->starts.n;
    if (p->best.leaves_mismatches && p->cleanest.cost < p->given.cost)
        flt_beam_add_start(beam, flt_explanation_with(given, p->cleanest.hypothesis));
    return beam->starts.n > n_starts && flt_least_cost(&beam->starts.at[n_starts]) < p->best.cost;
}

void flt_beam_add_permanent_start(flt_beam *beam, const flt_explanation *given) {
    flt_proposer *p = &beam->proposer;
    if (p->simplest.cost >= p->given.cost || flt_is_permanent(&p->best.hypothesis.defect)) return;
    flt_explanation permanent = flt_explanation_with(given, p->simplest.hypothesis);
    if (!flt_flush_mismatches(p, &permanent, flt_proposing_chain(p, &p->simplest.hypothesis.defect)))
        flt_beam_add_start(beam, permanent);
}

void flt_beam_add_chain_start(flt_beam *beam, const flt_explanation *given, uint32_t chain) {
    flt_proposer *p = &beam->proposer;
    if (given->n == FLT_MAX_HYPOTHESES || !flt_beam_claim(beam, flt_splitmix(flt_explanation_hash(given), chain)))
        return;
    flt_propose_in_chain(p, given, chain);
    if (p->best.cost < p->given.cost) flt_beam_add_start(beam, flt_explanation_with(given, p->best.hypothesis));
    if (p->best.hypothesis.defect.probability > FLT_ALWAYS / 2) flt_beam_add_permanent_start(beam, given);
    flt_beam_add_clean_start(beam, given);
}

flt_explanation flt_chain_part(const flt_proposer *p, const flt_explanation *e) {
    flt_explanation part = *e;
    for (uint32_t i = e->n; i-- > 0;)
        if (flt_proposing_chain(p, &e->at[i].defect) == FLT_NONE) part = flt_explanation_without(&part, i);
    return part;
}

uint32_t flt_count_intermittent_sites(const flt_explanation *e) {
    uint32_t n = 0;
    for (const flt_hypothesis *h = e->at; h < e->at + e->n; h++) n += h->acts != NULL;
    return n;
}

void flt_take_proposal(flt_proposer *p, flt_alternatives *into) {
    flt_rivals spare = into->rivals;
    *into = (flt_alternatives){p->rivals, p->best, p->simplest, p->given.cost, flt_explanation_hash(&p->given)};
    p->rivals = spare;
}

/* Gives each hypothesis its own rival, even one that was never proposed beside the others as they are now. */
static void find_chosen(flt_proposer *p, flt_optimum *o) {
    for (uint32_t i = 0; i < o->explanation.n; i++) {
        flt_alternatives *a = &o->of[i];
        const flt_hypothesis *h = &o->explanation.at[i];
        size_t at = 0;
        while (at < a->rivals.n && flt_defect_compare(&a->rivals.at[at].hypothesis.defect, &h->defect)) at++;
        if (!a->given) a->without = FLT_IMPOSSIBLE;
        if (at < a->rivals.n) {
            a->chosen = a->rivals.at[at];
            continue;
        }
        /* Rivals that were weighed beside other hypotheses are on another scale. It is put just ahead of those. */
        flt_explanation others = flt_explanation_without(&o->explanation, i);
        bool is_stale = a->rivals.n && a->given != flt_explanation_hash(&others);
        a->chosen = (flt_rival){.hypothesis = *h,
                                .cost = is_stale ? a->rivals.at->cost - 1 : o->explanation.cost,
                                .leaves_mismatches = flt_mismatches(o->explanation.fit)};
        flt_check(&p->likelihood, FLT_PUSH(a->rivals, a->chosen));
    }
}

/* Enough intermittent sites can copy what an intermittent chain defect does to each load, and so pay for each wrong
 * load just once. Against those, and only those, the chain defect is allowed its slack. */
flt_cost flt_cost_against(const flt_explanation *e, const flt_explanation *rival) {
    /* If the rival has such a defect too, at a wrong cell, a single site is enough for the copy. */
    uint32_t n_sites = rival->fit.exposed ? 1 : FLT_MANY_INTERMITTENT_SITES;
    bool is_copied = flt_count_intermittent_sites(rival) >= flt_count_intermittent_sites(e) + n_sites;
    return e->cost - (is_copied ? e->slack : 0);
}

static void give_way(flt_explanation *copy, const flt_explanation *e) {
    if (flt_cost_against(e, copy) < FLT_MIN(e->cost, copy->cost))
        copy->cost = FLT_MAX(copy->cost, e->cost + FLT_RIVAL_MARGIN);
}

void flt_beam_keep(flt_beam *beam, flt_optimum *o) {
    find_chosen(&beam->proposer, o);
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers */
    if (!flt_check(&beam->proposer.likelihood, FLT_PUSH(beam->optima, o))) {
        flt_optimum_free(o);
        return;
    }
    beam->best = NULL;
    for (size_t i = 0; i < beam->optima.n; i++) {
        flt_optimum *other = beam->optima.at[i];
        give_way(&other->explanation, &o->explanation);
        give_way(&o->explanation, &other->explanation);
        if (!beam->best || other->explanation.cost < beam->best->explanation.cost) beam->best = other;
    }
}

void flt_beam_add_lone_optimum(flt_beam *beam) {
    flt_proposer *p = &beam->proposer;
    if (p->best.cost >= p->given.cost) return;
    flt_optimum *o = FLT_NEW(flt_optimum, 1);
    if (!flt_check(&p->likelihood, o)) return;
    o->explanation = flt_explanation_with(&p->given, p->best.hypothesis);
    o->explanation.cost = p->best.cost;
    o->explanation.fit = (flt_fit){.tfsp = p->best.leaves_mismatches}; /* only whether it is 0 counts */
    flt_take_proposal(p, o->of);
    flt_beam_keep(beam, o);
}
