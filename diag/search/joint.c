/* The default method: one search for the likeliest explanations of a log, in the chains and the logic at once.
 *
 * It climbs from the empty explanation to a local optimum, and again from the restarts that the best optimum suggests,
 * the cheapest first. The optima and their rivals then give the probabilities. */
#include "diag/search/joint.h"

#include "diag/match/flush.h"
#include "diag/models/models.h"
#include "diag/search/conclude.h"
#include "diag/search/restarts.h"
#include "diag/search/ties.h"

enum { SURELY_MISSED = 12 }; /* failures, from which on a log is first taken to have stopped early */

static flt_explanation take_cheapest_start(flt_beam *beam) {
    size_t cheapest = 0;
    for (size_t i = 1; i < beam->starts.n; i++)
        if (beam->starts.at[i].cost < beam->starts.at[cheapest].cost) cheapest = i;
    flt_explanation start = beam->starts.at[cheapest];
    beam->starts.at[cheapest] = beam->starts.at[--beam->starts.n];
    return start;
}

static void add_exact_start(flt_beam *beam) {
    flt_proposer *p = &beam->proposer;
    if (!p->exact.n_sets) return;
    flt_explanation set = flt_exact_set(&p->exact, 0);
    if (flt_cost_of_hypotheses(&p->likelihood, &set) < beam->best->explanation.cost) flt_beam_add_start(beam, set);
}

static void climb_from_all_starts(flt_beam *beam) {
    flt_proposer *p = &beam->proposer;
    const flt_optimum *expanded = beam->best;
    uint64_t patience =
        FLT_FRUITLESS_WORK + (uint64_t)FLT_FRUITLESS_WORK_A_NODE * p->likelihood.tester->circuit->n_nodes;
    uint64_t last_gain = flt_likelihood_work(&p->likelihood);
    for (unsigned n = 0; beam->starts.n && !p->likelihood.failed; n++) {
        if (beam->best && (n >= FLT_MAX_CLIMBS || flt_out_of_work(p))) break;
        flt_explanation start = take_cheapest_start(beam);
        bool is_tired = beam->best && flt_likelihood_work(&p->likelihood) - last_gain > patience;
        if (is_tired && start.cost >= beam->best->explanation.cost &&
            flt_chain_part(p, &start).n == flt_chain_part(p, &beam->best->explanation).n)
            continue;
        if (beam->best &&
            flt_cost_of_hypotheses(&p->likelihood, &start) > beam->best->explanation.cost + FLT_RIVAL_MARGIN)
            continue;
        flt_climb(beam, &start);
        if (beam->best == expanded || p->likelihood.failed) continue;
        expanded = beam->best;
        flt_find_fault_sets(beam);
        flt_add_restarts(beam);
        add_exact_start(beam);
        last_gain = flt_likelihood_work(&p->likelihood);
    }
}

/* Only the defects that let the logic disturb shifting are left. They are dear to simulate, and so are tried only where
 * the others have left signs of one: a chain that acts up at random, or a patchwork. A path that overrides a net leaves
 * only that net to flip, and is cheap to try. */
static void try_lone_defects(flt_beam *beam) {
    flt_proposer *p = &beam->proposer;
    const flt_explanation *e = &beam->best->explanation;
    flt_explanation chains = flt_chain_part(p, e);
    /* A path that always inverts is what a cell makes of it that takes its D, and finds the next cell's inverse there.
     */
    bool inverts =
        chains.n == 1 && chains.at->defect.kind == FLT_DEFECT_CHAIN && chains.at->defect.type == FLT_CHAIN_FLIP;
    if ((!inverts && (flt_explanation_is_exact(e) || p->exact.n_sets)) || chains.n > 2 || !p->scan->n_cells) return;
    bool is_erratic =
        inverts || (chains.n && (!flt_is_permanent(&chains.at->defect) || flt_mismatches(e->fit) || chains.n > 1));
    p->shifting_is_sound = !is_erratic && !flt_is_patchwork(p, e);
    if (p->shifting_is_sound && (chains.n || e->n != 1)) return;
    flt_propose_alone(p, chains.n && chains.at->defect.kind != FLT_DEFECT_STUCK ? &chains.at->defect : NULL);
    /* Where the flush passes, a chain is blamed only on clear evidence. */
    if (!p->shifting_is_sound || p->best.cost + 4 * FLT_NAT < e->cost) flt_beam_add_lone_optimum(beam);
}

static void search(flt_beam *beam, bool all_pairs) {
    flt_proposer *p = &beam->proposer;
    if (flt_failures_missed(&p->likelihood) >= SURELY_MISSED) {
        flt_beam_add_start(beam, (flt_explanation){.stops_early = true});
        climb_from_all_starts(beam);
    }
    flt_beam_add_start(beam, (flt_explanation){0});
    climb_from_all_starts(beam);
    if (!beam->best) return;
    if (all_pairs) flt_find_all_pairs(beam);
    flt_close_ties(beam);
    add_exact_start(beam);
    climb_from_all_starts(beam);
    try_lone_defects(beam);
}

bool flt_search_jointly(const flt_tester *tester, const flt_faillog *log, bool all_pairs, flt_diagnosis *diagnosis) {
    flt_beam *beam = FLT_NEW(flt_beam, 1);
    if (!beam) return false;
    if (flt_proposer_init(&beam->proposer, tester, log, &diagnosis->params)) search(beam, all_pairs);
    bool ok = !beam->proposer.likelihood.failed && flt_conclude_search(beam, diagnosis);
    flt_beam_release(beam);
    free(beam);
    return ok;
}

bool flt_diagnose_joint(const flt_tester *tester, const flt_faillog *log, flt_diagnosis *diagnosis) {
    return flt_search_jointly(tester, log, tester->scan->n_cells + tester->scan->n_chains <= FLT_FEW_CELLS, diagnosis);
}
