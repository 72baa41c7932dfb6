/* Candidates come from the two ends of the bridge: from what the path does to the net (victim_nets.h), and from what
 * the net does to the path (net_scoring.h). The best are simulated exactly, and so are the cells next to those that do
 * well. */
#include "diag/models/scan_bridge/scan_bridge.h"

#include "diag/match/flush.h"
#include "diag/match/residue.h"
#include "diag/models/chain.h"
#include "diag/models/proposers.h"
#include "diag/models/scan_bridge/net_scoring.h"
#include "diag/models/scan_bridge/victim_nets.h"
#include "sim/tester/clocked.h"
#include "sim/tester/conflicts.h"

enum {
    MAX_MISSES = 48,       /* failed tries before a list of candidates is given up */
    MAX_FIRST_CELLS = 128, /* cells of one list whose best candidates go first */
    MAX_SHIFTS = 8192,     /* in all exact simulations, most of which take three to ten */
    MAX_CHAINS = 2         /* to try when the flush test names none */
};

typedef struct {
    flt_defect bridge;
    flt_fit fit;
} trial;

typedef struct {
    const flt_tester *tester;
    const flt_faillog *log;
    FLT_VEC(trial) trials;
    trial best; /* has no kind until there is one */
    uint64_t n_shifts;
    bool found, failed;
} bridge_search;

static bool has_best(const bridge_search *q) { return q->best.bridge.kind == FLT_DEFECT_SCAN_BRIDGE; }

/* The mismatches of a bridge; UINT64_MAX if it cannot be tried. */
static uint64_t try_bridge(bridge_search *q, flt_defect bridge) {
    if (q->failed || q->n_shifts >= MAX_SHIFTS || bridge.cell > flt_chain_length(q->tester->scan, bridge.chain) ||
        flt_inject_check(q->tester->scan, &bridge, 1, NULL) != FLT_OK)
        return UINT64_MAX;
    for (size_t i = 0; i < q->trials.n; i++)
        if (flt_defect_compare(&q->trials.at[i].bridge, &bridge) == 0) return flt_mismatches(q->trials.at[i].fit);
    flt_faillog *simulated = NULL;
    trial t = {.bridge = bridge};
    bool ok = flt_faillog_new(q->tester->program, &simulated, NULL) == FLT_OK &&
              flt_clocked_test(q->tester, &bridge, 1, 0, simulated, &q->n_shifts);
    ok = ok && flt_residue_from_log(q->log, simulated);
    if (ok) t.fit = flt_residue_fit(q->log, simulated);
    flt_faillog_free(simulated);
    uint64_t n = flt_mismatches(t.fit);
    q->failed = !ok || !FLT_PUSH(q->trials, t);
    if (q->failed) return UINT64_MAX;
    if (!has_best(q) || n < flt_mismatches(q->best.fit)) q->best = t;
    q->found |= !n;
    return n;
}

/* Moves a bridge along its chain, either way, for as long as it fits no worse. */
static void slide(bridge_search *q, flt_defect from, uint64_t n_mismatches) {
    for (int step = -1; step <= 1; step += 2) {
        flt_defect bridge = from;
        for (uint64_t before = n_mismatches, now;; before = now) {
            bridge.cell += (uint32_t)step;
            now = try_bridge(q, bridge);
            if (now > before || (now == before && now)) break;
        }
    }
}

static int by_cost(const void *left, const void *right) {
    const flt_bridge_candidate *a = left, *b = right;
    if (a->cost != b->cost) return a->cost < b->cost ? -1 : 1;
    if (a->penalty != b->penalty) return a->penalty < b->penalty ? -1 : 1;
    return flt_defect_compare(&a->bridge, &b->bridge);
}

/* The samples often cannot tell a net at one cell from a similar net at the next. So try the best candidate of each
 * cell. */
static void try_best_of_each_cell(bridge_search *q, const flt_bridge_candidates *candidates) {
    flt_defect cells[MAX_FIRST_CELLS];
    size_t n = 0;
    for (const flt_bridge_candidate *candidate = candidates->at;
         candidate < candidates->at + candidates->n && n < MAX_FIRST_CELLS && !q->found; candidate++) {
        size_t i = 0;
        while (i < n && (cells[i].chain != candidate->bridge.chain || cells[i].cell != candidate->bridge.cell)) i++;
        if (i == n) try_bridge(q, cells[n++] = candidate->bridge);
    }
}

/* Simulates the candidates in order of cost, and empties the list. Bridges that give the same log have much the same
 * cost, so once one is exact, only those of nearly its cost are tried. */
static void follow(bridge_search *q, flt_bridge_candidates *candidates) {
    if (!candidates->n) return;
    qsort(candidates->at, candidates->n, sizeof *candidates->at, by_cost);
    try_best_of_each_cell(q, candidates);
    uint64_t limit = UINT64_MAX;
    for (size_t i = 0, n_misses = 0; i < candidates->n && candidates->at[i].cost <= limit && n_misses < MAX_MISSES;
         i++) {
        size_t n_before = q->trials.n;
        uint64_t n = try_bridge(q, candidates->at[i].bridge);
        if (n == UINT64_MAX) continue;
        if (n == flt_mismatches(q->best.fit)) slide(q, candidates->at[i].bridge, n);
        if (!n) limit = FLT_MIN(limit, candidates->at[i].cost + candidates->at[i].cost / 4 + 1);
        n_misses += n > 0 && q->trials.n > n_before;
    }
    candidates->n = 0;
}

static uint32_t count_failing_cells(const flt_faillog *log, uint32_t chain) {
    uint32_t n = 0;
    for (uint32_t cell = 0; cell < flt_chain_length(log->program->scan, chain); cell++)
        n += log->fails[flt_program_point(log->program, chain, cell)] != NULL;
    return n;
}

/* Lists the chains with the most failing cells, and gives their number. */
static size_t worst_chains(const flt_faillog *log, uint32_t chains[MAX_CHAINS]) {
    size_t n = 0;
    for (uint32_t chain = 0; chain < log->program->scan->n_chains; chain++) {
        uint32_t n_cells = count_failing_cells(log, chain);
        if (!n_cells || (n == MAX_CHAINS && n_cells <= count_failing_cells(log, chains[n - 1]))) continue;
        n += n < MAX_CHAINS;
        size_t at = n - 1;
        for (; at > 0 && count_failing_cells(log, chains[at - 1]) < n_cells; at--) chains[at] = chains[at - 1];
        chains[at] = chain;
    }
    return n;
}

/* The flush starts from zeros, under which a net that toggles in the patterns may be constant. The bridge then looks
 * like a stuck chain. */
static bool flush_looks_stuck(const flt_faillog *log, uint32_t chain) {
    const flt_scan *scan = log->program->scan;
    uint32_t n = 0;
    for (uint32_t cell = 0; cell < flt_chain_length(scan, chain); cell++) n += flt_flush_cell_fails(log, chain, cell);
    return 3 * n > flt_chain_length(scan, chain);
}

static void search_chain(bridge_search *q, uint32_t chain, bool cautious, flt_bridge_candidates *candidates) {
    flt_shift_samples samples;
    q->failed |= !flt_shift_samples_gather(&samples, q->tester, q->log, chain, cautious) ||
                 !flt_score_nets(&samples, FLT_NONE, candidates);
    follow(q, candidates);
    /* Alternate: the best net so far narrows down the cell, and that cell narrows down the net. */
    for (uint32_t scored_cell = FLT_NONE; !q->failed && has_best(q) && q->best.bridge.chain == chain;) {
        flt_defect bridge = q->best.bridge;
        for (bridge.cell = 0; !q->found && bridge.cell <= samples.length; bridge.cell++)
            if (samples.penalty[bridge.cell] <= samples.max_penalty) try_bridge(q, bridge);
        if (q->best.bridge.cell == scored_cell) break;
        scored_cell = q->best.bridge.cell;
        q->failed |= !flt_score_nets(&samples, scored_cell, candidates);
        follow(q, candidates);
    }
    flt_shift_samples_release(&samples);
}

void flt_propose_scan_bridges(flt_proposer *p, const flt_defect *near) {
    (void)near;
    const flt_tester *tester = p->likelihood.tester;
    const flt_faillog *log = p->likelihood.log;
    uint32_t chains[MAX_CHAINS];
    size_t n_chains = 0;
    for (uint32_t chain = 0; chain < tester->scan->n_chains; chain++) {
        if (!flt_flush_fails(log, chain)) continue;
        if (n_chains) return; /* one bridge corrupts only one chain */
        chains[n_chains++] = chain;
    }
    if (!n_chains && !p->shifting_is_sound) n_chains = worst_chains(log, chains);
    bridge_search q = {.tester = tester, .log = log};
    flt_bridge_candidates candidates = {0};
    q.failed = !flt_find_victims(tester, log, p->shifting_is_sound, &candidates);
    follow(&q, &candidates);
    for (size_t i = 0; i < n_chains && !q.found; i++) search_chain(&q, chains[i], false, &candidates);
    if (n_chains && !q.found && (has_best(&q) || flush_looks_stuck(log, chains[0])))
        search_chain(&q, chains[0], true, &candidates);
    flt_cost choice =
        p->likelihood.place_cost + flt_cost_of_choice((double)tester->scan->n_cells * FLT_N_SCAN_BRIDGE_TYPES);
    for (const trial *t = q.trials.at; t < q.trials.at + q.trials.n; t++)
        if (t->fit.tfsf > flt_mismatches(t->fit))
            flt_offer_alone(p, (flt_hypothesis){t->bridge, p->priors[FLT_DEFECT_SCAN_BRIDGE].permanent + choice, NULL},
                            t->fit);
    /* A cell that takes its D while the chain shifts looks much like that net overriding the path into it. */
    const flt_defect *best = &p->best.hypothesis.defect;
    if (best->kind == FLT_DEFECT_SCAN_BRIDGE && best->type == FLT_BRIDGE_NET_DOM)
        flt_try_scan_enable_off(p, best->chain, best->cell - 1);
    free(candidates.at);
    free(q.trials.at);
    flt_check(&p->likelihood, !q.failed);
}
