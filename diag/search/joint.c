/* The default method: one search for the likeliest explanations of a log, in the chains and the logic at once.
 *
 * It climbs from the empty explanation to a local optimum, and again from the restarts that the best optimum suggests,
 * the cheapest first: a loose site split into stuck ones, a second defect on a chain, or a log that stops early. The
 * optima and their rivals then give the probabilities. A climb takes its candidates from diag/models/:
 *
 *   - In the logic, critical paths are traced back from a sample of the mismatching bits. Each site on them is flipped
 *     in all patterns at once. The model follows from what decides the flips that help: the site's own value, the
 *     inputs of its gate, another net, or chance. So one simulation of a site scores every model.
 *   - In a chain, the flush test gives the possible types. The defect is moved along the cells, and each step reloads
 *     one flip-flop. Every cell is also tried with the stuck-at faults that would complete the explanation.
 *   - A scan-path bridge, or a cell that never shifts, lets the logic disturb shifting. These are simulated cycle by
 *     cycle, and only where the other models leave signs of one.
 *   - A stuck clock or reset that freezes several cells is sought up the trees of the cells that the other models
 *     blame. The values that those cells powered up with are fitted one at a time. */
#include "diag/search/joint.h"

#include "diag/match/flush.h"
#include "diag/models/frozen.h"
#include "diag/models/models.h"
#include "diag/search/climb.h"
#include "diag/search/conclude.h"
#include "diag/search/every_frame.h"
#include "diag/search/restarts.h"
#include "diag/search/ties.h"

enum { SURELY_MISSED = 12 }; /* failures, from which on a log is first taken to have stopped early */

/* Whether a start has the chain defects of the best optimum, and is dearer. */
static bool only_rearranges_logic(const flt_beam *beam, const flt_explanation *start) {
    if (!beam->best || start->cost < beam->best->explanation.cost) return false;
    flt_explanation its = flt_chain_part(&beam->proposer, start);
    flt_explanation best = flt_chain_part(&beam->proposer, &beam->best->explanation);
    return flt_explanation_hash(&its) == flt_explanation_hash(&best);
}

/* The cheapest, though other chain defects go first: they start with no logic, and have more to gain. */
static flt_explanation take_next_start(flt_beam *beam) {
    size_t next = 0;
    bool next_waits = true;
    for (size_t i = 0; i < beam->starts.n; i++) {
        bool waits = only_rearranges_logic(beam, &beam->starts.at[i]);
        if (waits == next_waits ? flt_least_cost(&beam->starts.at[i]) >= flt_least_cost(&beam->starts.at[next]) : waits)
            continue;
        next = i;
        next_waits = waits;
    }
    flt_explanation start = beam->starts.at[next];
    beam->starts.at[next] = beam->starts.at[--beam->starts.n];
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
        flt_explanation start = take_next_start(beam);
        bool is_tired = beam->best && flt_likelihood_work(&p->likelihood) - last_gain > patience;
        if (is_tired && only_rearranges_logic(beam, &start)) continue;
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

/* One defect that gives the log cannot be bettered by one that freezes several cells. */
static void try_frozen_cells(flt_beam *beam) {
    flt_proposer *p = &beam->proposer;
    const flt_explanation *e = &beam->best->explanation;
    if (!p->netlist->test_access.n_freezing_pins || p->priors[FLT_DEFECT_SCAN_CELL].permanent >= FLT_IMPOSSIBLE ||
        (e->n == 1 && flt_explanation_is_exact(e)))
        return;
    flt_propose_frozen_cells(p, e);
    if (p->best.cost < e->cost + FLT_RIVAL_MARGIN) flt_beam_add_lone_optimum(beam);
}

static void search(flt_beam *beam, bool all_pairs) {
    flt_proposer *p = &beam->proposer;
    if (flt_failures_missed(&p->likelihood) >= SURELY_MISSED) {
        flt_beam_add_start(beam, (flt_explanation){.stops_early = true});
        climb_from_all_starts(beam);
    }
    flt_add_flush_start(beam);
    climb_from_all_starts(beam);
    flt_beam_add_start(beam, (flt_explanation){0});
    climb_from_all_starts(beam);
    if (!beam->best) return;
    if (all_pairs) flt_find_all_pairs(beam);
    flt_find_hidden_pairs(beam);
    flt_close_ties(beam);
    add_exact_start(beam);
    climb_from_all_starts(beam);
    try_lone_defects(beam);
    try_frozen_cells(beam);
    flt_try_in_every_frame(beam);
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
