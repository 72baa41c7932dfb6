#include "diag/search/ties.h"

#include "base/random.h"
#include "diag/models/chain.h"
#include "diag/models/models.h"
#include "diag/models/stuck.h"

enum { MAX_TIE_PROPOSALS = 512, MAX_CELLS_ASKED = 4, FLUSH_PERIOD = 4 };

/* True only the first time for the hash of the given hypotheses. */
static bool claim_proposal(flt_beam *beam, uint64_t given) {
    return flt_beam_claim(beam, flt_splitmix(given, UINT64_MAX));
}

void flt_find_fault_sets(flt_beam *beam) {
    flt_proposer *p = &beam->proposer;
    const flt_explanation *best = &beam->best->explanation;
    flt_explanation chains = flt_chain_part(p, best);
    flt_cost base = flt_cost_of_hypotheses(&p->likelihood, &chains), one_fault = flt_stuck_hypothesis(p, 0).cost;
    for (unsigned n_faults = 2; n_faults <= 3 && one_fault < FLT_IMPOSSIBLE; n_faults++) {
        bool is_clean = !flt_mismatches(best->fit), has_fewer = best->n < chains.n + n_faults;
        if (!flt_exact_sets_want(&p->exact, chains.n + n_faults)) return;
        if (is_clean && has_fewer && best->cost + 4 * FLT_NAT < base + n_faults * one_fault) return;
        if (n_faults == 3 && is_clean && best->n == chains.n + 1) return;
        uint32_t n_trials = n_faults == 2 ? FLT_MAX_PAIR_TRIALS : FLT_MAX_TRIPLE_TRIALS;
        if (flt_beam_claim(beam, flt_splitmix(n_faults, flt_explanation_hash(&chains))))
            flt_complete_with_faults(p, &chains, n_faults, &n_trials);
    }
}

/* Notes every defect that makes an exact set with the given hypotheses. */
static void complete(flt_proposer *p, const flt_explanation *given) {
    flt_proposal_begin(p, given);
    flt_complete_with_fault(p);
    bool flush_fits = !p->likelihood.failed && !flt_mismatches(p->likelihood.match->flush_fit);
    for (uint32_t chain = 0; chain < p->scan->n_chains && !p->likelihood.failed; chain++)
        for (uint32_t type = 0; type < FLT_N_RULED_CHAIN_TYPES; type++)
            for (uint32_t cell = 0; cell <= flt_chain_length(p->scan, chain); cell++) {
                flt_hypothesis h = flt_chain_hypothesis(p, chain, cell, type, true);
                flt_explanation e = flt_explanation_with(given, h);
                if (!flt_flush_mismatches(p, &e, chain)) flt_try_in_chain(p, h);
            }
    bool bridges_count =
        !p->exact.n_sets || p->exact.has_bridges || p->exact.all_bridges || p->exact.size > given->n + 1;
    if (flush_fits && bridges_count) flt_propose_in_logic(p, given);
}

void flt_find_all_pairs(flt_beam *beam) {
    flt_proposer *p = &beam->proposer;
    flt_explanation none = {0};
    complete(p, &none);
    for (uint32_t chain = 0; chain < p->scan->n_chains; chain++)
        for (uint32_t type = 0; type < FLT_N_RULED_CHAIN_TYPES; type++)
            for (uint32_t cell = 0; cell <= flt_chain_length(p->scan, chain); cell++) {
                flt_explanation one = flt_explanation_with(&none, flt_chain_hypothesis(p, chain, cell, type, true));
                if (flt_exact_sets_want(&p->exact, 2) && one.at->cost < FLT_IMPOSSIBLE && !flt_out_of_work(p))
                    complete(p, &one);
            }
}

void flt_find_hidden_pairs(flt_beam *beam) {
    flt_proposer *p = &beam->proposer;
    flt_explanation none = {0};
    if (p->exact.n_sets || !p->likelihood.log->has_flush || p->scan->n_cells >= FLUSH_PERIOD * p->scan->n_chains)
        return;
    flt_evaluate(&p->likelihood, &none);
    for (uint32_t chain = 0; chain < p->scan->n_chains; chain++)
        for (uint32_t type = 0; type < FLT_N_RULED_CHAIN_TYPES; type++)
            for (uint32_t cell = 0; cell <= flt_chain_length(p->scan, chain) && !flt_out_of_work(p); cell++) {
                flt_explanation one = flt_explanation_with(&none, flt_chain_hypothesis(p, chain, cell, type, true));
                if (flt_flush_mismatches(p, &one, chain)) break;
                flt_evaluate(&p->likelihood, &one);
                if (one.cost < none.cost) flt_propose_in_logic(p, &one);
            }
}

/* A set with a bridge is noted only from the bridge's side. So each cell that ties beside one, as the proposal just
 * made has found them, is asked for its own bridges. Past a few cells, the one that they are known to fit will do. */
static void bridges_of_tied_cells(flt_beam *beam, const flt_explanation *others, flt_set_member bridge) {
    flt_proposer *p = &beam->proposer;
    uint32_t at = 0;
    while (others->at[at].defect.kind != FLT_DEFECT_BRIDGE) at++;
    flt_explanation rest = flt_explanation_without(others, at);
    flt_rivals cells = p->rivals;
    p->rivals = (flt_rivals){0};
    bridge.bridges.n_partners = 1;
    for (size_t i = 0, n_asked = 0; i < cells.n; i++) {
        flt_explanation given = flt_explanation_with(&rest, cells.at[i].hypothesis);
        if (cells.at[i].leaves_mismatches || !flt_exact_sets_may_extend(&p->exact, p->netlist, &given) ||
            !claim_proposal(beam, flt_explanation_hash(&given)))
            continue;
        if ((n_asked++ < MAX_CELLS_ASKED || p->exact.all_bridges) && !flt_out_of_work(p))
            flt_propose_in_logic(p, &given);
        else
            flt_check(&p->likelihood, flt_exact_sets_add(&p->exact, p->netlist, &given, bridge));
    }
    free(cells.at);
}

/* It has no partners if the set has no bridge. */
static flt_set_member bridge_of(const flt_exact_sets *sets, size_t set) {
    const flt_set_member *member = sets->members.at + set * sets->size, *last = member + sets->size - 1;
    while (member < last && !member->bridges.n_partners) member++;
    return *member;
}

void flt_close_ties(flt_beam *beam) {
    flt_proposer *p = &beam->proposer;
    /* The climbs have made these proposals already, though they could note no set with a bridge from a chain's side. */
    for (size_t i = 0; i < beam->optima.n; i++)
        for (uint32_t k = 0; k < beam->optima.at[i]->explanation.n; k++)
            if (!(p->exact.has_bridges || p->exact.all_bridges) ||
                flt_proposing_chain(p, &beam->optima.at[i]->explanation.at[k].defect) == FLT_NONE)
                claim_proposal(beam, beam->optima.at[i]->of[k].given);
    unsigned n_proposals = 0;
    for (size_t set = 0; set < p->exact.n_sets && n_proposals < MAX_TIE_PROPOSALS && !flt_out_of_work(p); set++) {
        flt_explanation e = flt_exact_set(&p->exact, set);
        flt_set_member bridge = bridge_of(&p->exact, set);
        for (uint32_t i = 0; i < e.n; i++) {
            flt_explanation others = flt_explanation_without(&e, i);
            uint32_t chain = flt_proposing_chain(p, &e.at[i].defect);
            if (!claim_proposal(beam, flt_explanation_hash(&others))) continue;
            n_proposals++;
            if (chain != FLT_NONE) {
                flt_propose_instead_of(p, &others, &e.at[i].defect);
                if (bridge.bridges.n_partners) bridges_of_tied_cells(beam, &others, bridge);
            } else if (p->exact.has_bridges || p->exact.all_bridges) {
                flt_propose_in_logic(p, &others);
            } else {
                flt_complete_with_faults(p, &others, 1, NULL);
            }
        }
    }
}
