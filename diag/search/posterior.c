#include "diag/search/posterior.h"

#include "base/random.h"
#include "diag/models/models.h"
#include "diag/result/diagnosis.h"

/* A defect is taken to be this much less likely on one branch of a net than on its stem. */
static const double BRANCH_WEIGHT = 0.3;
static const double FAINT = 0.02; /* odds below which a rival does not tie its place to a group */

/* What one rival in one optimum adds to a place: a net, or a cell of a chain. */
typedef struct {
    flt_candidate from;
    uint64_t place;
    size_t candidate; /* its index, once the shares of one class are merged */
} share;

typedef struct {
    const flt_proposer *p;
    flt_posterior *posterior;
    FLT_VEC(share) shares;
    flt_key_set rivals; /* a key for each likely class in each place of each optimum that counts */
    flt_key_set places; /* and for each likely place of each group */
    FLT_VEC(const flt_optimum *) counted;
    flt_cost least_cost;
    double total;
} weigher;

flt_defect flt_class_of(const flt_netlist *nl, const flt_rival *rival) {
    flt_defect d = rival->hypothesis.defect;
    if (flt_kind_is_fault(d.kind)) d.fault = flt_fault_leader(nl, d.fault);
    if (rival->bridges.n_partners) {
        d.nets[0] = rival->bridges.net;
        d.nets[1] = FLT_NONE;
    }
    return d;
}

static uint64_t class_key(const weigher *w, size_t optimum, uint32_t index, const flt_rival *rival) {
    flt_defect class = flt_class_of(w->p->netlist, rival);
    return flt_random(flt_defect_hash(&class), optimum, index);
}

static uint64_t place_of(const flt_proposer *p, const flt_rival *rival) {
    flt_defect d = rival->hypothesis.defect;
    if (d.kind == FLT_DEFECT_STUCK) flt_defect_in_chain(p->scan, &rival->hypothesis.defect, &d);
    if (flt_defect_is_of_kind(&d, FLT_SUSPECT_CHAIN)) return (d.chain + UINT64_C(1)) << 32 | d.cell;
    return rival->bridges.n_partners ? rival->bridges.net : flt_defect_net(p->netlist, &d);
}

/* Whether an optimum is one of the explanations that an earlier one stands for. */
static bool is_counted(const weigher *w, const flt_optimum *o) {
    for (size_t k = 0; k < w->counted.n; k++) {
        const flt_explanation *other = &w->counted.at[k]->explanation;
        uint64_t taken = 0;
        for (uint32_t i = 0; i < o->explanation.n; i++)
            for (uint32_t j = 0; j <= other->n; j++)
                if (!(taken >> j & 1) && flt_key_set_has(&w->rivals, class_key(w, k, j, &o->of[i].chosen))) {
                    taken |= UINT64_C(1) << j;
                    break;
                }
        if (flt_popcount(taken) == o->explanation.n && o->explanation.n >= other->n) return true;
    }
    return false;
}

static flt_cost least_cost(const flt_alternatives *a) {
    flt_cost least = a->without;
    for (size_t i = 0; i < a->rivals.n; i++) least = FLT_MIN(least, a->rivals.at[i].cost);
    return least;
}

static double odds_of(const weigher *w, const flt_rival *rival, flt_cost least) {
    const flt_defect *d = &rival->hypothesis.defect;
    bool on_one_branch = !flt_kind_cuts_branches(d->kind) && flt_is_on_branches(w->p->netlist, d);
    return flt_odds(rival->cost - least) * (on_one_branch ? BRANCH_WEIGHT : 1);
}

/* Of all that could stand in one place, nothing included, against the best. */
static double sum_of_odds(const weigher *w, const flt_alternatives *a) {
    flt_cost least = least_cost(a);
    double sum = flt_odds(a->without - least);
    for (size_t i = 0; i < a->rivals.n; i++) sum += odds_of(w, &a->rivals.at[i], least);
    return a->rivals.n ? sum : 1;
}

static double odds_in_common(const weigher *w, const flt_alternatives *a, uint32_t group) {
    flt_cost least = least_cost(a);
    double odds = 0;
    for (const flt_rival *r = a->rivals.at; r < a->rivals.at + a->rivals.n; r++)
        if (flt_key_set_has(&w->places, flt_splitmix(place_of(w->p, r), group))) odds += odds_of(w, r, least);
    return odds;
}

static bool has_a_known_place(const weigher *w, const flt_alternatives *a) {
    for (uint32_t g = 0; g < w->posterior->groups.n; g++)
        if (odds_in_common(w, a, g) > FAINT) return true;
    return false;
}

/* The group with which some rivals have most places in common, or else one on their chain or side, or else any. Only
 * then is there a new one. Groups with a bit in *taken have other hypotheses of the same optimum. */
static uint32_t find_group(weigher *w, const flt_alternatives *a, uint64_t *taken) {
    flt_posterior *posterior = w->posterior;
    const flt_defect *best = &a->rivals.at->hypothesis.defect;
    uint32_t chain = flt_defect_is_lone(best) ? best->chain : flt_proposing_chain(w->p, best), found = FLT_NONE;
    double most = -1;
    for (uint32_t g = 0; g < FLT_MIN(posterior->groups.n, 64); g++) {
        if (*taken >> g & 1) continue;
        uint32_t its = posterior->groups.at[g].chain;
        double common =
            0.1 * (its == chain) + 0.1 * ((its == FLT_NONE) == (chain == FLT_NONE)) + odds_in_common(w, a, g);
        if (common <= most) continue;
        most = common;
        found = g;
    }
    if (found == FLT_NONE && FLT_PUSH(posterior->groups, (flt_group){.chain = chain}))
        found = (uint32_t)posterior->groups.n - 1;
    if (found < 64) *taken |= UINT64_C(1) << found;
    return found;
}

static bool add_shares(weigher *w, const flt_optimum *o, uint32_t index, double weight, uint64_t *taken) {
    const flt_alternatives *a = &o->of[index];
    if (!a->rivals.n) return true;
    uint32_t group = find_group(w, a, taken);
    flt_cost least = least_cost(a), excess = o->explanation.cost - w->least_cost - least;
    weight /= sum_of_odds(w, a);
    for (const flt_rival *r = a->rivals.at; group != FLT_NONE && r < a->rivals.at + a->rivals.n; r++) {
        share s = {{flt_class_of(w->p->netlist, r), group, .odds = weight * odds_of(w, r, least),
                    .own_odds = weight * flt_odds(r->cost - least), .excess = excess + r->cost, .optimum = o,
                    .index = index, .rival = r},
                   place_of(w->p, r),
                   0};
        bool is_likely = r->cost <= least + FLT_RIVAL_MARGIN || !r->leaves_mismatches;
        if (!FLT_PUSH(w->shares, s) ||
            (is_likely && !(flt_key_set_add(&w->rivals, class_key(w, w->counted.n, index, r)) &&
                            flt_key_set_add(&w->places, flt_splitmix(s.place, group)))))
            return false;
    }
    return group != FLT_NONE;
}

static bool add_optimum(weigher *w, const flt_optimum *o) {
    if (is_counted(w, o)) return true;
    double weight = flt_odds(o->explanation.cost - w->least_cost);
    uint64_t taken = 0, is_known = 0;
    for (uint32_t i = 0; i <= o->explanation.n; i++) {
        weight *= sum_of_odds(w, &o->of[i]);
        is_known |= (uint64_t)(i < o->explanation.n && has_a_known_place(w, &o->of[i])) << i;
    }
    /* The hypotheses that belong to a group choose first. */
    for (unsigned turn = 0; turn < 2; turn++)
        for (uint32_t i = 0; i <= o->explanation.n; i++)
            if ((is_known >> i & 1) != turn && !add_shares(w, o, i, weight, &taken)) return false;
    w->total += weight;
    return FLT_PUSH(w->counted, o); /* NOLINT(bugprone-sizeof-expression): the items are pointers */
}

static int compare_numbers(uint64_t a, uint64_t b) { return (a > b) - (a < b); }

/* Sums of doubles depend on their order, so this one is total, whatever the C library's qsort does with ties. */
static int by_class(const void *left, const void *right) {
    const share *a = left, *b = right;
    int order = compare_numbers(a->from.group, b->from.group);
    if (!order) order = flt_defect_compare(&a->from.name, &b->from.name);
    if (!order) order = (a->from.excess > b->from.excess) - (a->from.excess < b->from.excess);
    return order ? order : compare_numbers(a->candidate, b->candidate);
}

static int by_place(const void *left, const void *right) {
    const share *a = left, *b = right;
    int order = compare_numbers(a->from.group, b->from.group);
    if (!order) order = compare_numbers(a->place, b->place);
    if (!order) order = compare_numbers(a->candidate, b->candidate);
    return order ? order : (a->from.odds > b->from.odds) - (a->from.odds < b->from.odds);
}

/* The members of a class of faults are rivals of their own, and equally likely. */
static void join_class(flt_candidate *class, const flt_candidate *member) {
    class->odds += member->odds;
    class->own_odds = flt_kind_is_fault(class->name.kind) ? FLT_MAX(class->own_odds, member->own_odds)
                                                          : class->own_odds + member->own_odds;
}

static bool merge_classes(weigher *w, const flt_key_set *first) {
    flt_posterior *posterior = w->posterior;
    for (size_t i = 0; i < w->shares.n; i++) w->shares.at[i].candidate = i;
    qsort(w->shares.at, w->shares.n, sizeof *w->shares.at, by_class);
    for (share *s = w->shares.at; s < w->shares.at + w->shares.n; s++) {
        s->from.odds /= w->total;
        s->from.own_odds /= w->total;
        s->from.is_first = flt_key_set_has(first, flt_defect_hash(&s->from.name));
        if (s > w->shares.at && s[-1].from.group == s->from.group &&
            !flt_defect_compare(&s[-1].from.name, &s->from.name))
            join_class(&posterior->candidates.at[posterior->candidates.n - 1], &s->from);
        else if (!FLT_PUSH(posterior->candidates, s->from))
            return false;
        s->candidate = posterior->candidates.n - 1;
    }
    return true;
}

static int by_name(const void *left, const void *right) {
    const flt_candidate *a = *(const flt_candidate *const *)left, *b = *(const flt_candidate *const *)right;
    int order = flt_defect_compare(&a->name, &b->name);
    if (!order) order = (a->odds < b->odds) - (a->odds > b->odds);
    return order ? order : compare_numbers(a->group, b->group);
}

/* A defect that is a rival in several groups stays in its likeliest, and in those where it matters. */
static bool drop_faint_repeats(weigher *w) {
    flt_posterior *posterior = w->posterior;
    flt_candidate **sorted = FLT_NEW(flt_candidate *, posterior->candidates.n);
    if (!sorted) return false;
    for (size_t i = 0; i < posterior->candidates.n; i++) sorted[i] = &posterior->candidates.at[i];
    qsort(sorted, posterior->candidates.n, sizeof(flt_candidate *), by_name);
    for (size_t i = 1; i < posterior->candidates.n; i++)
        if (sorted[i]->odds < FAINT && flt_defect_compare(&sorted[i - 1]->name, &sorted[i]->name) == 0) {
            sorted[i]->is_first = false;
            sorted[i]->rival = NULL;
        }
    free(sorted);
    size_t n = 0;
    for (const share *s = w->shares.at; s < w->shares.at + w->shares.n; s++) {
        if (!posterior->candidates.at[s->candidate].rival) continue;
        flt_group *group = &posterior->groups.at[s->from.group];
        group->probability += s->from.odds;
        group->by_kind[s->from.name.kind] += s->from.odds;
        group->intermittent += flt_is_permanent(&s->from.name) ? 0 : s->from.odds;
        w->shares.at[n++] = *s;
    }
    w->shares.n = n;
    return true;
}

static bool is_likelier(const flt_candidate *a, const flt_candidate *b) {
    if (a->odds != b->odds) return a->odds > b->odds;
    return a->is_first != b->is_first ? a->is_first : a->excess < b->excess;
}

/* A lab opens a place, whatever the model. So all the probability of one goes to its likeliest candidate, but for the
 * part of those in the likeliest explanations, which must all be listed. Candidates that get no place are dropped. */
static bool give_out_places(weigher *w) {
    flt_posterior *posterior = w->posterior;
    flt_candidate *candidates = posterior->candidates.at;
    for (size_t i = 0; i < posterior->candidates.n; i++)
        if (!FLT_PUSH(posterior->classes, candidates[i])) return false;
    bool *has_place = FLT_NEW(bool, posterior->candidates.n);
    if (!has_place) return false;
    qsort(w->shares.at, w->shares.n, sizeof *w->shares.at, by_place);
    for (const share *s = w->shares.at, *last = s + w->shares.n, *end; s < last; s = end) {
        size_t likeliest = s->candidate;
        double of_first = 0, of_others = 0;
        for (end = s; end < last && end->place == s->place && end->from.group == s->from.group; end++) {
            *(end->from.is_first ? &of_first : &of_others) += end->from.odds;
            if (is_likelier(&candidates[end->candidate], &candidates[likeliest])) likeliest = end->candidate;
        }
        has_place[likeliest] = true;
        bool first_take_all = candidates[likeliest].is_first && of_first > 0;
        if (!first_take_all) candidates[likeliest].probability += of_others;
        for (; s < end; s++)
            if (s->from.is_first)
                candidates[s->candidate].probability += s->from.odds * (first_take_all ? 1 + of_others / of_first : 1);
    }
    size_t n = 0;
    for (size_t i = 0; i < posterior->candidates.n; i++)
        if (has_place[i] || candidates[i].is_first) candidates[n++] = candidates[i];
    posterior->candidates.n = n;
    free(has_place);
    return true;
}

bool flt_posterior_init(flt_posterior *posterior, const flt_proposer *p, const flt_optima *optima,
                        const flt_key_set *first) {
    weigher w = {.p = p, .posterior = posterior, .least_cost = optima->at[0]->explanation.cost};
    bool ok = true;
    for (size_t i = 0; ok && i < optima->n; i++) ok = add_optimum(&w, optima->at[i]);
    ok = ok && (!w.shares.n || (merge_classes(&w, first) && drop_faint_repeats(&w) && give_out_places(&w)));
    free(w.shares.at);
    free(w.rivals.at);
    free(w.places.at);
    free(w.counted.at);
    return ok;
}

void flt_posterior_release(flt_posterior *posterior) {
    free(posterior->candidates.at);
    free(posterior->classes.at);
    free(posterior->groups.at);
}
