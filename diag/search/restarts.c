#include "diag/search/restarts.h"

#include "base/random.h"
#include "diag/match/flush.h"
#include "diag/models/chain.h"
#include "diag/models/models.h"
#include "diag/models/stuck.h"

enum {
    MANY_STRAYS = 8,
    MANY_SITES = 4,
    MISSED_FAILURES = 3, /* from which on a log may have stopped early */
    MAX_OTHER_CELLS = 3,
    MAX_FLUSH_DEFECTS = 4,
    MAX_PAIR_STARTS = 4 /* of two defects on one chain */
};

double flt_failures_missed(const flt_likelihood *l) {
    const flt_program *program = l->tester->program;
    if (l->log->truncated != FLT_NONE || !program->n_patterns) return 0;
    uint64_t n_failing = l->n_failing_patterns, n_logged = l->cut_log.truncated + 1;
    return (double)FLT_MAX(n_failing, 1) * (double)(program->n_patterns - n_logged) / (double)n_logged;
}

bool flt_is_patchwork(const flt_proposer *p, const flt_explanation *e) {
    uint32_t n_in_chains = flt_chain_part(p, e).n;
    /* Only a flush test that passes speaks against a permanent defect in a chain. */
    if (e->n >= n_in_chains + MANY_SITES && (n_in_chains || !p->likelihood.log->has_flush)) return true;
    return flt_mismatches(e->fit) >= MANY_STRAYS || flt_count_intermittent_sites(e) >= FLT_MANY_INTERMITTENT_SITES ||
           (!flt_explanation_is_exact(e) && p->scan->n_cells + p->scan->n_chains <= FLT_FEW_CELLS);
}

static void assume_of_tester(flt_beam *beam, const flt_explanation *e) {
    flt_proposer *p = &beam->proposer;
    if (flt_failures_missed(&p->likelihood) >= MISSED_FAILURES)
        flt_beam_add_start(beam, (flt_explanation){.stops_early = true});

    flt_explanation chains = flt_chain_part(p, e), overlapped = chains;
    bool has_timing = false;
    for (const flt_hypothesis *h = chains.at; h < chains.at + chains.n; h++)
        has_timing |= h->defect.kind == FLT_DEFECT_CHAIN && flt_chain_rules[h->defect.type].side;
    if (!has_timing || e->overlapped) return;
    overlapped.overlapped = true;
    flt_evaluate(&p->likelihood, &chains);
    flt_evaluate(&p->likelihood, &overlapped);
    if (flt_mismatches(overlapped.fit) < flt_mismatches(chains.fit)) flt_beam_add_start(beam, overlapped);
}

/* A site under a looser model may stand in for several stuck-at faults, and two sites for the halves of a bridge or an
 * open. */
static void split_and_merge(flt_beam *beam, const flt_optimum *o, uint32_t n_logic) {
    const flt_explanation *e = &o->explanation;
    flt_cost one_fault = flt_stuck_hypothesis(&beam->proposer, 0).cost;
    for (uint32_t i = 0; i < e->n; i++) {
        flt_explanation others = flt_explanation_without(e, i);
        const flt_alternatives *a = &o->of[i];
        bool is_dear = e->at[i].cost > (n_logic > 1 ? one_fault + 4 * FLT_NAT : 2 * one_fault);
        if (is_dear && a->given && a->simplest.cost < a->without &&
            flt_proposing_chain(&beam->proposer, &e->at[i].defect) == FLT_NONE)
            flt_beam_add_start(beam, flt_explanation_with(&others, a->simplest.hypothesis));
        for (uint32_t j = i; j < others.n && n_logic > 2 && e->at[i].acts; j++)
            if (others.at[j].acts) flt_beam_add_start(beam, flt_explanation_without(&others, j));
    }
}

/* A logic defect can pull the best cell away from the true one, and is then itself mistaken to suit that cell. So the
 * next best cells each get the logic defect that suits them. */
static void move_and_swap(flt_beam *beam, const flt_explanation *e, const flt_defect *in_chain) {
    flt_proposer *p = &beam->proposer;
    flt_explanation none = {.stops_early = e->stops_early, .overlapped = e->overlapped}, starts[MAX_OTHER_CELLS];
    uint32_t chain = flt_proposing_chain(p, in_chain);
    size_t n = 0;
    if (!flt_beam_claim(beam, flt_splitmix(flt_explanation_hash(&none), ~(uint64_t)chain))) return;
    flt_propose_instead_of(p, &none, in_chain);
    for (const flt_rival *r = p->rivals.at; r && r < p->rivals.at + p->rivals.n && n < MAX_OTHER_CELLS; r++)
        if (r->cost <= p->best.cost + p->best.cost / 8 + FLT_RIVAL_MARGIN &&
            flt_defect_compare(&r->hypothesis.defect, in_chain))
            starts[n++] = flt_explanation_with(&none, r->hypothesis);
    for (size_t i = 0; i < n && !flt_out_of_work(p); i++) {
        flt_propose_in_logic(p, &starts[i]);
        if (p->best.cost < e->cost + FLT_RIVAL_MARGIN)
            flt_beam_add_start(beam, flt_explanation_with(&starts[i], p->best.hypothesis));
    }
}

static bool share_a_channel(const flt_scan *scan, uint32_t a, uint32_t b) {
    for (uint32_t i = 0; a != b && i < flt_chain_channel_count(scan, a); i++)
        if (flt_chain_enters(scan, b, flt_chain_channels(scan, a)[i])) return true;
    return false;
}

/* A channel shows at which cells its faulty chains change, but less clearly which chain does so where. Two defects may
 * thus each sit at the other's cell, and neither gains by moving alone. */
static void exchange_cells(flt_beam *beam, const flt_explanation *chains) {
    const flt_scan *scan = beam->proposer.scan;
    for (uint32_t i = 0; i < chains->n; i++)
        for (uint32_t j = 0; j < i; j++) {
            const flt_defect *a = &chains->at[i].defect, *b = &chains->at[j].defect;
            flt_defect paths[2];
            if (!flt_defect_on_path(scan, a, &paths[0]) || !flt_defect_on_path(scan, b, &paths[1]) ||
                !flt_is_permanent(a) || !flt_is_permanent(b) || paths[0].cell == paths[1].cell ||
                !share_a_channel(scan, paths[0].chain, paths[1].chain))
                continue;
            flt_explanation e = {.stops_early = chains->stops_early, .overlapped = chains->overlapped, .n = 2};
            for (unsigned side = 0; side < 2; side++) {
                const flt_defect *own = &paths[side];
                uint32_t cell = FLT_MIN(paths[!side].cell, flt_chain_length(scan, own->chain));
                e.at[side] = flt_chain_hypothesis(&beam->proposer, own->chain, cell,
                                                  flt_type_at_scan_in(scan, own->chain, own->cell, own->type), true);
            }
            for (const flt_hypothesis *h = chains->at; h < chains->at + chains->n; h++) {
                uint32_t chain = flt_proposing_chain(&beam->proposer, &h->defect);
                if (chain != paths[0].chain && chain != paths[1].chain) e = flt_explanation_with(&e, *h);
            }
            flt_explanation before = *chains;
            flt_evaluate(&beam->proposer.likelihood, &before);
            flt_evaluate(&beam->proposer.likelihood, &e);
            if (e.cost < before.cost) flt_beam_add_start(beam, e);
        }
}

/* Moves one of a pair of chain defects to its best cell on its own side of the other. Of tied cells it takes the
 * farthest. */
static void move_to_best_cell(flt_proposer *p, flt_explanation *pair, bool upper, uint32_t type) {
    flt_explanation e = *pair;
    uint32_t chain = e.at->defect.chain, other = e.at[!upper].defect.cell;
    uint32_t n_cells = upper ? flt_chain_length(p->scan, chain) - other : other;
    pair->cost = FLT_IMPOSSIBLE;
    for (uint32_t i = 1; i <= n_cells && !flt_out_of_work(p); i++) {
        e.at[upper] = flt_chain_hypothesis(p, chain, upper ? other + i : other - i, type, true);
        flt_evaluate(&p->likelihood, &e);
        if (e.cost <= pair->cost) *pair = e;
    }
}

/* Two defects that stick a chain at one value give the flush of one. A few faults in the logic can then stand in for
 * what the cells between them do. The upper one decides the loads and the lower the unloads, so each is placed in turn.
 */
static void split_stuck_path(flt_beam *beam, const flt_explanation *chains) {
    flt_proposer *p = &beam->proposer;
    flt_path_defect path[FLT_MAX_HYPOTHESES];
    uint32_t chain = flt_proposing_chain(p, &chains->at->defect);
    size_t n = flt_explanation_path(p->scan, chains, chain, path);
    if (n != chains->n || path->type > FLT_CHAIN_SA1 || path->activity != FLT_ACTS_ALWAYS ||
        p->priors[FLT_DEFECT_CHAIN].permanent >= FLT_IMPOSSIBLE || !flt_beam_claim(beam, flt_splitmix(2, path->type)))
        return;
    const uint32_t uppers[] = {FLT_MAX(path->cell, 1), flt_chain_length(p->scan, chain)};
    for (size_t i = 0; i < FLT_COUNT(uppers); i++) {
        flt_explanation pair = {.stops_early = chains->stops_early, .n = 2};
        pair.at[0] = flt_chain_hypothesis(p, chain, 0, path->type, true);
        pair.at[1] = flt_chain_hypothesis(p, chain, uppers[i], path->type, true);
        for (unsigned turn = 0; turn < 4; turn++) move_to_best_cell(p, &pair, turn % 2, path->type);
        flt_explanation alone = *chains;
        flt_evaluate(&p->likelihood, &alone);
        if (pair.cost < alone.cost + FLT_RIVAL_MARGIN) flt_beam_add_start(beam, pair);
    }
}

static void keep_cheapest(flt_explanation *list, size_t *n, const flt_explanation *e) {
    if (*n == MAX_PAIR_STARTS && e->cost >= list[*n - 1].cost) return;
    size_t at = *n < MAX_PAIR_STARTS ? (*n)++ : *n - 1;
    for (; at > 0 && list[at - 1].cost > e->cost; at--) list[at] = list[at - 1];
    list[at] = *e;
}

/* Two defects on a chain may give its flush only together, or cancel in it. Two that are close together must start so,
 * since neither gains by moving alone. */
static void pair_on_chain(flt_beam *beam, const flt_explanation *others, uint32_t chain, uint32_t near,
                          flt_explanation *best, size_t *n_best) {
    flt_proposer *p = &beam->proposer;
    uint32_t length = flt_chain_length(p->scan, chain), above = FLT_MAX(near, 1);
    flt_explanation without = *others;
    flt_evaluate(&p->likelihood, &without);
    const uint32_t cells[][2] = {
        {length - length / 3, length / 3}, {above, above - 1}, {FLT_MIN(above + 2, length), above - 1}};
    for (uint32_t types = 0; types < FLT_N_RULED_CHAIN_TYPES * FLT_N_RULED_CHAIN_TYPES && !flt_out_of_work(p); types++)
        for (size_t i = 0; i < FLT_COUNT(cells); i++) {
            flt_explanation e = flt_explanation_with(
                others, flt_chain_hypothesis(p, chain, cells[i][0], types / FLT_N_RULED_CHAIN_TYPES, true));
            e = flt_explanation_with(
                &e, flt_chain_hypothesis(p, chain, cells[i][1], types % FLT_N_RULED_CHAIN_TYPES, true));
            if (flt_flush_mismatches(p, &e, chain) > e.overlapped) break;
            flt_evaluate(&p->likelihood, &e);
            /* A pair that is far from its cells does worse than a single defect at its best, but better than none. */
            if (e.cost < without.cost) keep_cheapest(best, n_best, &e);
        }
}

static uint32_t worst_cell(const flt_likelihood *l, uint32_t chain) {
    const flt_fit *fit = l->match->point_fit + flt_program_point(l->tester->program, chain, 0);
    uint32_t worst = 0;
    for (uint32_t cell = 1; cell < flt_chain_length(l->tester->scan, chain); cell++)
        if (flt_mismatches(fit[cell]) > flt_mismatches(fit[worst])) worst = cell;
    return worst;
}

static void add_chain_pairs(flt_beam *beam, const flt_explanation *chains) {
    flt_proposer *p = &beam->proposer;
    flt_explanation best[MAX_PAIR_STARTS], alone = *chains;
    size_t n_best = 0;
    if (chains->n + 2 > FLT_MAX_HYPOTHESES || p->priors[FLT_DEFECT_CHAIN].permanent >= FLT_IMPOSSIBLE) return;
    for (uint32_t chain = 0; chain < p->scan->n_chains && !flt_out_of_work(p); chain++) {
        flt_explanation others = *chains;
        uint32_t near = FLT_NONE;
        for (uint32_t i = others.n; i-- > 0;) {
            flt_defect on_path;
            if (!flt_defect_on_path(p->scan, &chains->at[i].defect, &on_path) || on_path.chain != chain) continue;
            near = on_path.cell;
            others = flt_explanation_without(&others, i);
        }
        if (near == FLT_NONE && !p->likelihood.log->has_flush) continue;
        flt_evaluate(&p->likelihood, &alone);
        if (p->likelihood.failed) return;
        pair_on_chain(beam, &others, chain, near == FLT_NONE ? worst_cell(&p->likelihood, chain) : near, best, &n_best);
    }
    for (size_t i = 0; i < n_best; i++) flt_beam_add_start(beam, best[i]);
}

void flt_add_flush_start(flt_beam *beam) {
    flt_proposer *p = &beam->proposer;
    flt_explanation e = {0};
    if (!p->scan->flush.shows_all || p->priors[FLT_DEFECT_CHAIN].permanent >= FLT_IMPOSSIBLE) return;
    while (e.n < MAX_FLUSH_DEFECTS && !p->likelihood.failed) {
        flt_flush_remedy best = {0};
        for (uint32_t chain = 0; chain < p->scan->n_chains; chain++) {
            flt_flush_remedy remedy = flt_flush_remedy_on(p, &e, chain);
            if (flt_remedy_is_better(remedy, best)) best = remedy;
        }
        if (!best.n_rows) break;
        e = flt_explanation_with(
            &e, flt_chain_hypothesis(p, best.chain, flt_chain_length(p->scan, best.chain) / 2, best.type, true));
    }
    if (e.n > 1) flt_beam_add_start(beam, e);
}

/* A flush that shows all chains at once may not tell those that share their channels apart. A climb takes the first
 * that fits, on which an intermittent defect can explain nearly anything. So each chain on which one permanent defect
 * gives a row of the flush gets a start. */
static void try_other_chains(flt_beam *beam) {
    flt_proposer *p = &beam->proposer;
    const flt_explanation none = {0};
    for (uint32_t chain = 0; chain < p->scan->n_chains && !flt_out_of_work(p); chain++) {
        flt_flush_remedy remedy = flt_flush_remedy_on(p, &none, chain);
        if (remedy.n_rows > 0) flt_beam_add_chain_start(beam, &none, chain);
    }
}

void flt_add_restarts(flt_beam *beam) {
    flt_proposer *p = &beam->proposer;
    const flt_optimum *o = beam->best;
    const flt_explanation *e = &o->explanation;
    flt_explanation chains = flt_chain_part(&beam->proposer, e);
    if (!flt_explanation_is_exact(e) || e->n > chains.n + 1) split_and_merge(beam, o, e->n - chains.n);
    bool is_plain = flt_explanation_is_exact(e) && p->exact.n_sets && p->exact.size == 2 && !p->exact.has_bridges;
    if (chains.n == 1 && e->n > 1 && flt_is_permanent(&chains.at->defect) && !is_plain)
        move_and_swap(beam, e, &chains.at->defect);
    if (chains.n > 1 && (e->n > chains.n || flt_mismatches(e->fit))) exchange_cells(beam, &chains);
    if (chains.n && (e->n > 2 || flt_mismatches(e->fit))) split_stuck_path(beam, &chains);
    if (p->scan->flush.shows_all && (e->n > 1 || !flt_explanation_is_exact(e))) try_other_chains(beam);
    if (!flt_explanation_is_exact(e)) assume_of_tester(beam, e);
    if (!flt_is_patchwork(&beam->proposer, e) || !flt_beam_claim(beam, flt_splitmix(1, flt_explanation_hash(&chains))))
        return;
    flt_beam_add_chain_start(beam, &chains, FLT_NONE);
    add_chain_pairs(beam, &chains);
}
