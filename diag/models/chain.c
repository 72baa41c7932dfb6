#include "diag/models/chain.h"

#include "diag/match/residue.h"
#include "diag/models/proposers.h"
#include "diag/models/stuck.h"

enum {
    CONVINCING_BITS = 16, /* a defect that acts on each of so many flush bits is not tried as intermittent */
    PROBE_STEPS = 2,      /* a type is probed at both ends of a chain and in the middle */
    OVERSTATEMENT = 3,    /* see temper() */
    SHORT_CHAIN = 8       /* on which a sweep is hardly dearer than that */
};

/* A type of defect on a chain, with no cell yet. */
typedef struct {
    uint32_t chain, type;
    bool permanent;
    flt_cost probed; /* its least cost at a few cells */
} defect_type;

typedef FLT_VEC(defect_type) defect_types;

flt_hypothesis flt_chain_hypothesis(const flt_proposer *p, uint32_t chain, uint32_t cell, uint32_t type,
                                    bool permanent) {
    flt_prior prior = p->priors[FLT_DEFECT_CHAIN];
    flt_defect defect = {.kind = FLT_DEFECT_CHAIN,
                         .type = flt_type_at_scan_in(p->scan, chain, cell, type),
                         .chain = chain,
                         .cell = cell,
                         .probability = permanent ? FLT_ALWAYS : FLT_ALWAYS / 2};
    flt_cost choice = flt_cost_of_choice((double)(p->scan->n_cells + p->scan->n_chains) * FLT_N_CHAIN_TYPES);
    return (flt_hypothesis){defect, (permanent ? prior.permanent : prior.intermittent) + choice, NULL};
}

/* The mismatches in the rows of the flush test that show a chain. */
typedef struct {
    uint64_t least, sum;
    uint32_t n_wrong_rows;
} row_mismatches;

/* With some path defects in place of those that the hypotheses put on the chain. */
static row_mismatches flush_mismatches_with(flt_proposer *p, const flt_explanation *e, flt_faulty_chain own) {
    flt_faulty_chain faulty[FLT_MAX_HYPOTHESES + 1] = {own};
    flt_path_defect paths[2 * FLT_MAX_HYPOTHESES];
    size_t n = 1, n_on_paths = 0;
    for (uint32_t chain = 0; p->scan->flush.shows_all && chain < p->scan->n_chains; chain++) {
        if (chain == own.chain) continue;
        size_t n_own = flt_explanation_path(p->scan, e, chain, paths + n_on_paths);
        if (n_own) faulty[n++] = (flt_faulty_chain){chain, paths + n_on_paths, n_own};
        n_on_paths += n_own;
    }
    row_mismatches rows = {.least = UINT64_MAX};
    for (uint32_t i = 0; i < flt_chain_flush_row_count(p->scan, own.chain); i++) {
        uint32_t row = flt_chain_flush_row(p->scan, own.chain, i);
        uint64_t n_wrong =
            flt_mismatches(flt_match_flush_row(p->likelihood.match, row, (flt_faulty_chains){faulty, n}));
        rows = (row_mismatches){FLT_MIN(rows.least, n_wrong), rows.sum + n_wrong, rows.n_wrong_rows + (n_wrong > 0)};
    }
    return rows;
}

uint64_t flt_flush_mismatches(flt_proposer *p, const flt_explanation *e, uint32_t chain) {
    flt_path_defect path[FLT_MAX_HYPOTHESES];
    size_t n = flt_explanation_path(p->scan, e, chain, path);
    return flush_mismatches_with(p, e, (flt_faulty_chain){chain, path, n}).least;
}

flt_flush_remedy flt_flush_remedy_on(flt_proposer *p, const flt_explanation *e, uint32_t chain) {
    flt_path_defect path[FLT_MAX_HYPOTHESES + 1];
    size_t n = flt_explanation_path(p->scan, e, chain, path);
    row_mismatches before = flush_mismatches_with(p, e, (flt_faulty_chain){chain, path, n});
    flt_flush_remedy best = {0};
    for (uint32_t type = 0; before.sum && type < FLT_N_CHAIN_TYPES; type++) {
        path[n] = (flt_path_defect){.type = type};
        row_mismatches after = flush_mismatches_with(p, e, (flt_faulty_chain){chain, path, n + 1});
        flt_flush_remedy remedy = {chain, type, (int64_t)before.n_wrong_rows - after.n_wrong_rows,
                                   (int64_t)before.sum - (int64_t)after.sum};
        if (flt_remedy_is_better(remedy, best)) best = remedy;
    }
    return best;
}

static bool cell_is_taken(const flt_proposer *p, const flt_defect *defect) {
    flt_path_defect path[FLT_MAX_HYPOTHESES];
    flt_defect place;
    if (!flt_defect_on_path(p->scan, defect, &place)) return false;
    for (size_t i = flt_explanation_path(p->scan, &p->given, place.chain, path); i-- > 0;)
        if (path[i].cell == place.cell) return true;
    return false;
}

flt_cost flt_try_in_chain(flt_proposer *p, flt_hypothesis hypothesis) {
    if (hypothesis.cost >= FLT_IMPOSSIBLE || cell_is_taken(p, &hypothesis.defect)) return FLT_IMPOSSIBLE;
    flt_explanation e = flt_explanation_with(&p->given, hypothesis);
    flt_evaluate(&p->likelihood, &e);
    if (!flt_is_permanent(&hypothesis.defect)) {
        /* One that never rests is permanent, and would gain only by hiding what other defects do. */
        if (e.fit.exposed >= CONVINCING_BITS * CONVINCING_BITS && e.fit.exposed_changed == e.fit.exposed)
            return FLT_IMPOSSIBLE;
        hypothesis.defect.probability = flt_estimate_probability(e.fit.exposed_changed, e.fit.exposed);
    }
    flt_offer(p, (flt_rival){.hypothesis = hypothesis, .cost = e.cost, .leaves_mismatches = flt_mismatches(e.fit)});
    if (!p->likelihood.failed && flt_explanation_is_exact(&e))
        flt_check(&p->likelihood,
                  flt_exact_sets_add(&p->exact, p->netlist, &p->given, (flt_set_member){.hypothesis = hypothesis}));
    return e.cost;
}

void flt_offer_alone(flt_proposer *p, flt_hypothesis hypothesis, flt_fit fit) {
    /* A bit that comes from the state at power-up is the toss of a coin. */
    flt_cost cost = hypothesis.cost + flt_cost_of_strays(&p->likelihood, flt_mismatches(fit)) +
                    (flt_cost)fit.unknown * flt_cost_of_choice(2);
    flt_offer(p, (flt_rival){
                     .hypothesis = hypothesis, .cost = cost, .leaves_mismatches = flt_mismatches(fit) || fit.unknown});
}

void flt_try_alone(flt_proposer *p, flt_hypothesis hypothesis) {
    flt_likelihood *l = &p->likelihood;
    flt_faillog *residue = NULL;
    if (hypothesis.cost >= FLT_IMPOSSIBLE) return;
    flt_status status = flt_residue_by_injection(l->tester, l->log, &hypothesis.defect, 1, 0, &residue);
    if (flt_check(l, status != FLT_ERR_MEMORY) && residue) {
        uint64_t n_unknown = flt_residue_drop_unknown(residue);
        flt_fit fit = flt_residue_fit(l->log, residue);
        fit.unknown = n_unknown;
        /* A die that is X nearly everywhere would fit any log. */
        if (n_unknown < fit.tfsf / 2) flt_offer_alone(p, hypothesis, fit);
    }
    flt_faillog_free(residue);
}

static bool has_logic(const flt_explanation *e) {
    for (const flt_hypothesis *h = e->at; h < e->at + e->n; h++)
        if (h->defect.kind != FLT_DEFECT_CHAIN) return true;
    return false;
}

/* A logic defect can pull the best cell away from the true one. So while none is known, each cell is also tried with
 * the stuck-at faults that would complete it. */
static void sweep(flt_proposer *p, defect_type t) {
    bool completes = t.permanent && !has_logic(&p->given);
    for (uint32_t cell = 0; cell <= flt_chain_length(p->scan, t.chain); cell++) {
        flt_cost cost = flt_try_in_chain(p, flt_chain_hypothesis(p, t.chain, cell, t.type, t.permanent));
        if (completes && cost < FLT_IMPOSSIBLE) flt_complete_with_fault(p);
    }
}

static flt_cost cost_at(flt_proposer *p, defect_type t, uint32_t cell) {
    flt_explanation e = flt_explanation_with(&p->given, flt_chain_hypothesis(p, t.chain, cell, t.type, t.permanent));
    flt_evaluate(&p->likelihood, &e);
    return e.cost;
}

static flt_cost probe(flt_proposer *p, defect_type t) {
    uint64_t length = flt_chain_length(p->scan, t.chain);
    flt_cost least = FLT_IMPOSSIBLE;
    for (uint64_t step = 0; step <= PROBE_STEPS; step++) {
        flt_cost cost = cost_at(p, t, (uint32_t)(step * length / PROBE_STEPS));
        least = FLT_MIN(least, cost);
    }
    return least;
}

/* Every bit of the flush meets each defect once, so it depends on their order along the chain, but not on their cells.
 */
static uint64_t flush_mismatches_as(flt_proposer *p, defect_type t) {
    flt_path_defect others[FLT_MAX_HYPOTHESES], path[FLT_MAX_HYPOTHESES];
    size_t n = flt_explanation_path(p->scan, &p->given, t.chain, others);
    uint64_t least = UINT64_MAX;
    for (size_t at = 0; at <= n; at++) {
        memcpy(path, others, at * sizeof *path);
        memcpy(path + at + 1, others + at, (n - at) * sizeof *path);
        path[at] = (flt_path_defect){.type = t.type, .activity = t.permanent ? FLT_ACTS_ALWAYS : FLT_ACTS_PERHAPS};
        uint64_t n_wrong = flush_mismatches_with(p, &p->given, (flt_faulty_chain){t.chain, path, n + 1}).least;
        least = FLT_MIN(least, n_wrong);
    }
    return least;
}

/* Adds the types that come closest to the chain's flush, and gives their mismatches there. A flush in which nothing
 * fails may not have been logged, and rules none out. */
static uint64_t add_types(flt_proposer *p, uint32_t chain, bool permanent, defect_types *types) {
    uint64_t n_wrong[FLT_N_CHAIN_TYPES], least = UINT64_MAX;
    for (uint32_t type = 0; type < FLT_N_CHAIN_TYPES; type++) {
        defect_type t = {chain, type, permanent, 0};
        n_wrong[type] = p->likelihood.flush_is_silent ? 0 : flush_mismatches_as(p, t);
        least = FLT_MIN(least, n_wrong[type]);
    }
    for (uint32_t type = 0; type < FLT_N_CHAIN_TYPES; type++)
        if (n_wrong[type] == least)
            flt_check(&p->likelihood, FLT_PUSH(*types, (defect_type){chain, type, permanent, 0}));
    return least;
}

static int by_probed_cost(const void *left, const void *right) {
    const defect_type *a = left, *b = right;
    if (a->probed != b->probed) return a->probed < b->probed ? -1 : 1;
    if (a->chain != b->chain) return a->chain < b->chain ? -1 : 1;
    return (a->type > b->type) - (a->type < b->type);
}

static uint32_t path_type(const flt_proposer *p, const flt_defect *d) {
    return flt_type_at_scan_in(p->scan, d->chain, d->cell, d->type);
}

static bool is_replaced(const flt_proposer *p, defect_type t) {
    const flt_defect *d = p->replaced;
    return d && t.permanent == flt_is_permanent(d) && t.type == path_type(p, d);
}

/* A type that leaves more bits unknown is contradicted less at a wrong cell, and so can probe better than the true one.
 */
static bool beats_best_at_its_cell(flt_proposer *p, defect_type t) {
    const flt_defect *best = &p->best.hypothesis.defect;
    if (p->best.cost >= p->given.cost || best->kind != FLT_DEFECT_CHAIN || best->chain != t.chain) return false;
    return cost_at(p, t, best->cell) <= p->best.cost;
}

/* Sweeps all the types if that is cheap, and otherwise the few that probe best. */
static void try_types(flt_proposer *p, defect_types *types) {
    if (types->n == 1 || p->scan->n_cells <= SHORT_CHAIN * p->scan->n_chains / 2 + SHORT_CHAIN) {
        for (size_t i = 0; i < types->n && !flt_out_of_work(p); i++) sweep(p, types->at[i]);
        return;
    }
    for (size_t i = 0; i < types->n; i++)
        types->at[i].probed = i && flt_out_of_work(p) ? FLT_IMPOSSIBLE : probe(p, types->at[i]);
    if (types->n) qsort(types->at, types->n, sizeof *types->at, by_probed_cost);
    bool is_promising = true;
    for (size_t i = 0; i < types->n && types->at[i].probed < FLT_IMPOSSIBLE; i++) {
        bool ties = i && types->at[i].probed == types->at->probed && types->at[i].probed < p->given.cost;
        /* Between two probes the cost can fall by about as much as it has from that of no defect. */
        flt_cost gain = p->given.cost - types->at[i].probed, best_gain = p->given.cost - p->best.cost;
        is_promising &= (i < FLT_MAX_CHAIN_SWEEPS || ties) && (!i || 2 * gain >= best_gain);
        if (is_promising || is_replaced(p, types->at[i]) || beats_best_at_its_cell(p, types->at[i]))
            sweep(p, types->at[i]);
    }
}

/* Whether permanent defects have explained the log so well that no intermittent one could do better. */
static bool is_settled(const flt_proposer *p) {
    return (p->exact.n_sets && p->exact.size <= p->given.n + 2) ||
           (p->best.cost < FLT_IMPOSSIBLE && !p->best.leaves_mismatches && !p->given.overlapped);
}

static bool replaced_is_clean(const flt_proposer *p) {
    for (const flt_rival *r = p->rivals.at; p->replaced && r < p->rivals.at + p->rivals.n; r++)
        if (!r->leaves_mismatches && flt_defect_compare(&r->hypothesis.defect, p->replaced) == 0) return true;
    return false;
}

/* Cells nearer scan-out leave fewer bits open, and can be cheaper although some bits contradict them. Those have their
 * own climb, in which the logic may account for the bits. */
static void keep_to_clean_cells(flt_proposer *p) {
    p->best = p->cleanest;
    for (flt_rival *r = p->rivals.at; r < p->rivals.at + p->rivals.n; r++)
        if (r->leaves_mismatches) r->cost = FLT_MAX(r->cost, p->best.cost + OVERSTATEMENT * FLT_RIVAL_MARGIN);
}

/* Open bits are weighed as if each point were on its own, though one wrong load fails several. That overstates how much
 * better one cell of an intermittent defect fits than the next, and by no bounded factor. So the odds of a cell that no
 * bit contradicts fall only as a power of its excess. */
static void temper(flt_proposer *p) {
    if (flt_is_permanent(&p->best.hypothesis.defect)) return;
    if (p->best.leaves_mismatches && p->cleanest.cost < FLT_IMPOSSIBLE && replaced_is_clean(p)) keep_to_clean_cells(p);
    for (flt_rival *r = p->rivals.at; r < p->rivals.at + p->rivals.n; r++) {
        if (flt_is_permanent(&r->hypothesis.defect)) continue;
        flt_cost excess = (r->cost - p->best.cost) / OVERSTATEMENT;
        bool same_type = path_type(p, &r->hypothesis.defect) == path_type(p, &p->best.hypothesis.defect);
        if (!r->leaves_mismatches && same_type)
            excess = FLT_MIN(excess, 3 * flt_cost_of_choice(1 + (double)excess / FLT_NAT) / 2);
        r->cost = p->best.cost + excess;
    }
}

void flt_propose_chain_defects(flt_proposer *p, uint32_t chain) {
    uint32_t first = chain == FLT_NONE ? 0 : chain, end = chain == FLT_NONE ? p->scan->n_chains : chain + 1;
    defect_types types[2] = {0}; /* intermittent and permanent */
    for (uint32_t c = first; c < end && !p->likelihood.failed; c++) {
        flt_path_defect path[FLT_MAX_HYPOTHESES];
        size_t n_others = flt_explanation_path(p->scan, &p->given, c, path), n_before = types[true].n;
        if (n_others >= FLT_MAX_DEFECTS_A_CHAIN) continue;
        uint64_t n_wrong = flt_flush_mismatches(p, &p->given, c), n_left = add_types(p, c, true, &types[true]);
        if (n_left > n_wrong) types[true].n = n_before;
        /* Two defects on one chain that each may or may not act could be made to fit almost anything. */
        if (!(p->replaced && flt_is_permanent(p->replaced)) && !n_others && (n_left || n_wrong < CONVINCING_BITS))
            add_types(p, c, false, &types[false]);
    }
    try_types(p, &types[true]);
    if (!is_settled(p)) try_types(p, &types[false]);
    if (p->rivals.n) temper(p);
    free(types[false].at);
    free(types[true].at);
}
