#include "diag/search/climb.h"

#include "base/random.h"
#include "diag/models/chain.h"
#include "diag/models/models.h"
#include "sim/tester/inject.h"

enum {
    MAX_TURNS = 2 * FLT_MAX_HYPOTHESES,
    TELLING_FLUSH_BITS = 3, /* fewer may be strays */
    LEAST_WIDESPREAD = 8    /* mismatches, below which no hidden chain defect is looked for */
};

typedef struct {
    flt_beam *beam;
    flt_proposer *p;
    flt_optimum *at;
    flt_key_set tried; /* the chains with a wrong flush for which nothing gained */
    flt_cost last_gain;
    uint64_t allowed_work; /* at its start */
} climb;

/* Evaluates an explanation that the climb might move to. Two bridges or opens can be more than any die could have. */
static void evaluate_move(flt_proposer *p, flt_explanation *e) {
    flt_defect defects[FLT_MAX_HYPOTHESES];
    uint32_t n_joining = 0;
    for (uint32_t i = 0; i < e->n; i++) {
        defects[i] = e->at[i].defect;
        n_joining += flt_kind_joins_nets(defects[i].kind) || flt_kind_cuts_branches(defects[i].kind);
    }
    flt_status status = n_joining > 1 ? flt_inject_check(p->scan, defects, e->n, NULL) : FLT_OK;
    flt_check(&p->likelihood, status != FLT_ERR_MEMORY);
    flt_evaluate(&p->likelihood, e);
    if (status != FLT_OK) e->cost = FLT_IMPOSSIBLE;
}

/* Moves. Each tells whether it has gained. */

static void remove_hypothesis(flt_optimum *o, uint32_t index, const flt_explanation *without) {
    flt_alternatives removed = o->of[index];
    free(o->of[o->explanation.n].rivals.at);
    memmove(o->of + index, o->of + index + 1, (without->n - index) * sizeof *o->of);
    o->of[without->n] = removed;
    o->of[without->n + 1] = (flt_alternatives){0};
    o->explanation = *without;
}

/* Proposes anew for the place of one hypothesis, and takes the best rival, or none. */
static bool refit(climb *c, uint32_t index) {
    flt_proposer *p = c->p;
    flt_explanation *e = &c->at->explanation, others = flt_explanation_without(e, index);
    if (c->at->of[index].given == flt_explanation_hash(&others)) return false;
    uint32_t chain = flt_proposing_chain(p, &e->at[index].defect);
    if (chain == FLT_NONE)
        flt_propose_in_logic(p, &others);
    else
        flt_propose_instead_of(p, &others, &e->at[index].defect);
    flt_take_proposal(p, &c->at->of[index]);

    flt_explanation swapped = *e;
    if (p->best.cost < FLT_IMPOSSIBLE) {
        swapped.at[index] = p->best.hypothesis;
        evaluate_move(p, &swapped);
    }
    if (p->given.cost <= FLT_MIN(e->cost, swapped.cost)) {
        remove_hypothesis(c->at, index, &p->given);
        return true;
    }
    bool gains = swapped.cost < e->cost;
    bool is_same = flt_defect_compare(&swapped.at[index].defect, &e->at[index].defect) == 0;
    if (swapped.cost <= e->cost || (is_same && swapped.cost < FLT_IMPOSSIBLE)) *e = swapped;
    return gains && !is_same;
}

static bool refit_all(climb *c, bool logic_too) {
    bool gained = false;
    for (uint32_t i = 0; i < c->at->explanation.n && !flt_out_of_work(c->p); i++)
        if (logic_too || flt_proposing_chain(c->p, &c->at->explanation.at[i].defect) != FLT_NONE) gained |= refit(c, i);
    return gained;
}

/* Proposals note exact sets on their way, which may be better than the climb has come. */
static bool jump_to_exact_set(climb *c) {
    flt_explanation *e = &c->at->explanation;
    if (!c->p->exact.n_sets || flt_explanation_is_exact(e)) return false;
    flt_explanation set = flt_exact_set(&c->p->exact, 0);
    flt_cost to_beat = c->beam->best ? FLT_MIN(e->cost, c->beam->best->explanation.cost) : e->cost;
    if (flt_cost_of_hypotheses(&c->p->likelihood, &set) >= to_beat) return false;
    flt_evaluate(&c->p->likelihood, &set);
    if (set.cost >= to_beat) return false;
    for (uint32_t i = 0; i <= e->n; i++) c->at->of[i].rivals.n = c->at->of[i].given = 0;
    *e = set;
    return true;
}

/* Takes the best rival of a proposal for one more hypothesis. */
static bool add_best(climb *c) {
    flt_explanation *e = &c->at->explanation;
    const flt_rival *best = &c->at->of[e->n].chosen;
    if (best->cost >= e->cost) return false;
    flt_explanation larger = flt_explanation_with(e, best->hypothesis);
    evaluate_move(c->p, &larger);
    if (larger.cost >= e->cost) return false;
    c->last_gain = e->cost - larger.cost;
    *e = larger;
    c->at->of[e->n].rivals.n = c->at->of[e->n].given = 0;
    return true;
}

typedef enum { GROWN, FULL_GROWN, GIVEN_UP } growth;

/* The next chain whose flush calls for a defect, or FLT_NONE. Where the flush shows all chains at once, sound ones can
 * share all their channels with faulty ones. The chain on which a permanent defect mends most then goes first. */
static uint32_t claim_chain_for_flush(climb *c, uint32_t first) {
    flt_proposer *p = c->p;
    flt_explanation *e = &c->at->explanation, chains = flt_chain_part(p, e);
    uint64_t hash = flt_explanation_hash(&chains);
    flt_flush_remedy most = {0};
    uint32_t best = FLT_NONE;
    for (uint32_t chain = p->scan->flush.shows_all ? 0 : first; chain < p->scan->n_chains; chain++) {
        if (flt_flush_mismatches(p, e, chain) < TELLING_FLUSH_BITS ||
            flt_key_set_has(&c->tried, flt_splitmix(hash, chain)))
            continue;
        flt_flush_remedy remedy = p->scan->flush.shows_all ? flt_flush_remedy_on(p, e, chain) : most;
        if (best == FLT_NONE || flt_remedy_is_better(remedy, most)) most = remedy, best = chain;
        if (!p->scan->flush.shows_all) break;
    }
    return best != FLT_NONE && flt_claim(p, &c->tried, flt_splitmix(hash, best)) ? best : FLT_NONE;
}

static growth add_for_flush(climb *c) {
    flt_proposer *p = c->p;
    flt_explanation *e = &c->at->explanation;
    for (uint32_t chain = 0; !e->flush_missing && !flt_out_of_work(p); chain++) {
        if ((chain = claim_chain_for_flush(c, chain)) == FLT_NONE) break;
        flt_propose_in_chain(p, e, chain);
        flt_take_proposal(p, &c->at->of[e->n]);
        flt_beam_add_permanent_start(c->beam, e);
        if (flt_beam_add_clean_start(c->beam, e)) { /* That goes first, and this climb resumes later. */
            flt_beam_add_start(c->beam, flt_explanation_with(e, p->best.hypothesis));
            return GIVEN_UP;
        }
        if (add_best(c)) return GROWN;
        c->at->of[e->n].given = 0;
    }
    return FULL_GROWN;
}

/* A decompressor's flush has both edges only in a chain of three cells or more. */
static bool flush_is_blind(const flt_scan *scan, uint32_t chain) {
    return scan->codec && flt_chain_length(scan, chain) < 3;
}

/* A defect in a chain fails bits all over the die, of which no one site in the logic explains many. The flush may not
 * show it: there may be none, or another defect may hide this one, or it may seldom act. Gives the cost of the best
 * start that this queues. */
static flt_cost look_for_hidden_chain_defects(climb *c, flt_cost logic_gain) {
    flt_proposer *p = c->p;
    flt_beam *beam = c->beam;
    flt_explanation e = c->at->explanation, chains = flt_chain_part(p, &e);
    flt_cost at_stake = flt_cost_of_strays(&p->likelihood, flt_mismatches(e.fit)), least = FLT_IMPOSSIBLE;
    size_t n_starts = beam->starts.n;
    for (uint32_t chain = 0; e.n == chains.n && !e.flush_missing && chain < p->scan->n_chains; chain++)
        if (flt_flush_mismatches(p, &e, chain) ||
            (flush_is_blind(p->scan, chain) && flt_mismatches(e.fit) && !flt_out_of_work(p)))
            flt_beam_add_chain_start(beam, &e, chain);
    for (size_t i = n_starts; i < beam->starts.n; i++) least = FLT_MIN(least, beam->starts.at[i].cost);
    if (flt_mismatches(e.fit) < LEAST_WIDESPREAD || least < e.cost - logic_gain) return least;
    bool is_widespread = e.n <= chains.n + 2 ? 5 * logic_gain < at_stake
                                             : flt_count_intermittent_sites(&e) >= FLT_MANY_INTERMITTENT_SITES;
    if (is_widespread)
        flt_beam_add_chain_start(beam, &chains, FLT_NONE);
    else if (e.n <= chains.n + 2 && 3 * logic_gain < 2 * at_stake)
        for (uint32_t i = 0; i < chains.n; i++)
            if (flt_is_permanent(&chains.at[i].defect))
                flt_beam_add_chain_start(beam, &e, flt_proposing_chain(p, &chains.at[i].defect));
    for (size_t i = n_starts; i < beam->starts.n; i++) least = FLT_MIN(least, beam->starts.at[i].cost);
    return least;
}

/* Whether the best optimum so far is out of reach, for all the hypotheses that could still be added. */
static bool is_hopeless(const climb *c, uint32_t n_more) {
    const flt_explanation *e = &c->at->explanation;
    if (!c->beam->best) return false;
    flt_cost to_beat = flt_cost_against(&c->beam->best->explanation, e) + FLT_RIVAL_MARGIN;
    /* Swaps gain too, but seldom more than a third of what is left. */
    return flt_cost_of_hypotheses(&c->p->likelihood, e) > to_beat + to_beat / 2 ||
           (c->last_gain < FLT_IMPOSSIBLE && e->cost - n_more * c->last_gain > to_beat + to_beat / 2);
}

static growth grow(climb *c) {
    flt_proposer *p = c->p;
    flt_explanation *e = &c->at->explanation;
    uint32_t n_logic = e->n - flt_chain_part(p, e).n;
    if (flt_mismatches(e->fit) && e->n < FLT_MAX_HYPOTHESES && c->at->of[e->n].given != flt_explanation_hash(e)) {
        growth for_flush = add_for_flush(c);
        if (for_flush != FULL_GROWN) return for_flush;
        if (n_logic < FLT_MAX_LOGIC_DEFECTS) {
            if (n_logic && is_hopeless(c, FLT_MAX_LOGIC_DEFECTS - n_logic)) return GIVEN_UP;
            flt_propose_in_logic(p, e);
            flt_take_proposal(p, &c->at->of[e->n]);
            flt_rival best = p->best;
            flt_cost cost = FLT_MIN(best.cost, e->cost);
            if (look_for_hidden_chain_defects(c, e->cost - cost) < cost) {
                /* The chain goes first. This climb resumes later, if it then still has a chance. */
                if (best.cost < e->cost) flt_beam_add_start(c->beam, flt_explanation_with(e, best.hypothesis));
                return GIVEN_UP;
            }
            if (add_best(c)) return GROWN;
        }
    }
    return is_hopeless(c, 0) ? GIVEN_UP : FULL_GROWN;
}

/* The first climb has no other optimum to fall back on. On a large design one proposal can take all the work that is
 * allowed, so a turn that has added a defect earns the work for some more. */
static void earn_work(climb *c, uint64_t work_before) {
    flt_proposer *p = c->p;
    uint64_t now = flt_likelihood_work(&p->likelihood), wanted = now + FLT_EARNED_TURNS * (now - work_before);
    if (!c->beam->best) p->max_work = FLT_MAX(p->max_work, FLT_MIN(wanted, FLT_MOST_EARNED * c->allowed_work));
}

void flt_climb(flt_beam *beam, const flt_explanation *start) {
    climb c = {.beam = beam, .p = &beam->proposer, .at = FLT_NEW(flt_optimum, 1), .last_gain = FLT_IMPOSSIBLE};
    if (!flt_check(&c.p->likelihood, c.at)) return;
    c.at->explanation = *start;
    c.allowed_work = c.p->max_work;
    growth state = GROWN;
    for (unsigned turn = 0; turn < MAX_TURNS && !flt_out_of_work(c.p); turn++) {
        jump_to_exact_set(&c);
        if (refit_all(&c, false) || jump_to_exact_set(&c)) continue;
        uint64_t work_before = flt_likelihood_work(&c.p->likelihood);
        state = grow(&c);
        if (state == GROWN) earn_work(&c, work_before);
        if (state == GIVEN_UP || (state == FULL_GROWN && !refit_all(&c, true) && !jump_to_exact_set(&c))) break;
    }
    flt_explanation *e = &c.at->explanation;
    if (c.at->of[e->n].given != flt_explanation_hash(e)) c.at->of[e->n].rivals.n = 0;
    if (state == GIVEN_UP)
        flt_optimum_free(c.at);
    else
        flt_beam_keep(beam, c.at);
    free(c.tried.at);
}
