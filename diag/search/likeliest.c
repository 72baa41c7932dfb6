#include "diag/search/likeliest.h"

#include "diag/search/posterior.h"

/* The bits that an intermittent chain defect leaves unknown are weighed only roughly, so its cells tie within this. */
static const flt_cost ROUGH_TIE = 9 * FLT_NAT;

enum { MAX_BARE_OPTIMA = 256 };

typedef struct {
    flt_beam *beam;
    flt_proposer *p;
    flt_diagnosis *diagnosis;
    flt_key_set *classes;
} lister;

/* Tells whether it is new. */
static bool note_class(lister *l, const flt_rival *rival) {
    flt_defect class = flt_class_of(l->p->netlist, rival);
    return flt_claim(l->p, l->classes, flt_defect_hash(&class));
}

static int by_defect(const void *a, const void *b) { return flt_defect_compare(a, b); }

static void add_explanation(lister *l, const flt_explanation *e, const flt_bridge_class *bridges) {
    flt_defect defects[FLT_MAX_HYPOTHESES];
    for (uint32_t i = 0; i < e->n; i++) defects[i] = e->at[i].defect;
    qsort(defects, e->n, sizeof *defects, by_defect);
    flt_check(&l->p->likelihood, flt_diagnosis_add_explanations(l->diagnosis, defects, e->n, bridges));
}

/* Exact sets. */

static flt_rival rival_of(const flt_set_member *member, flt_cost cost) {
    return (flt_rival){member->hypothesis, member->bridges, cost, false};
}

/* A stuck-at fault brings its class along, since each member adds to the odds of its own net. */
static bool add_with_equivalents(const flt_netlist *nl, flt_rivals *rivals, flt_rival rival) {
    flt_fault_vec followers = {0};
    bool ok = FLT_PUSH(*rivals, rival) && (rival.hypothesis.defect.kind != FLT_DEFECT_STUCK ||
                                           flt_fault_followers(nl, rival.hypothesis.defect.fault, &followers));
    for (size_t i = 0; ok && i < followers.n; i++) {
        rival.hypothesis.defect.fault = followers.at[i];
        ok = FLT_PUSH(*rivals, rival);
    }
    free(followers.at);
    return ok;
}

/* An optimum with no rivals but its own members. It counts only if no other stands for it. */
static void add_bare_optimum(lister *l, const flt_explanation *e, const flt_set_member *members) {
    flt_optimum *o = FLT_NEW(flt_optimum, 1);
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers */
    if (!flt_check(&l->p->likelihood, o && FLT_PUSH(l->beam->optima, o))) {
        free(o);
        return;
    }
    o->explanation = *e;
    for (uint32_t i = 0; i < e->n; i++) {
        o->of[i] = (flt_alternatives){.chosen = rival_of(&members[i], e->cost), .without = FLT_IMPOSSIBLE};
        flt_check(&l->p->likelihood, add_with_equivalents(l->p->netlist, &o->of[i].rivals, o->of[i].chosen));
    }
}

static int by_members(const void *left, const void *right, void *size) {
    const flt_set_member *a = left, *b = right;
    int order = 0;
    for (uint32_t i = 0; !order && i < *(const uint32_t *)size; i++)
        order = flt_defect_compare(&a[i].hypothesis.defect, &b[i].hypothesis.defect);
    return order;
}

static flt_explanation measured_set(const flt_proposer *p, size_t index) {
    flt_explanation e = flt_exact_set(&p->exact, index);
    e.cost = flt_cost_of_hypotheses(&p->likelihood, &e);
    e.fit = (flt_fit){.tfsf = p->likelihood.n_failing};
    return e;
}

static void add_exact_set(lister *l, size_t index) {
    const flt_exact_sets *sets = &l->p->exact;
    flt_explanation e = flt_exact_set(sets, index);
    flt_bridge_class bridges = {0};
    for (const flt_set_member *m = sets->members.at + index * sets->size, *end = m + sets->size; m < end; m++)
        if (m->bridges.n_partners) bridges = m->bridges;
    add_explanation(l, &e, &bridges);
}

flt_explanation flt_lead_with_exact_set(flt_proposer *p, flt_diagnosis *diagnosis, size_t index) {
    lister l = {.p = p, .diagnosis = diagnosis};
    flt_diagnosis_clear_explanations(diagnosis);
    add_exact_set(&l, index);
    for (size_t i = 0; i < p->exact.n_sets && !p->likelihood.failed; i++)
        if (i != index) add_exact_set(&l, i);
    return measured_set(p, index);
}

static flt_explanation list_exact_sets(lister *l) {
    flt_exact_sets *sets = &l->p->exact;
    qsort_r(sets->members.at, sets->n_sets, sets->size * sizeof *sets->members.at, by_members, &sets->size);
    for (size_t i = 0; i < sets->n_sets && !l->p->likelihood.failed; i++) {
        const flt_set_member *members = sets->members.at + i * sets->size;
        flt_explanation e = measured_set(l->p, i);
        bool has_new_member = false;
        for (uint32_t k = 0; k < e.n; k++) {
            flt_rival rival = rival_of(&members[k], e.cost);
            has_new_member |= note_class(l, &rival);
        }
        if (has_new_member || i < MAX_BARE_OPTIMA) add_bare_optimum(l, &e, members);
        add_exact_set(l, i);
    }
    return measured_set(l->p, 0);
}

static bool has_slow_defect(const flt_explanation *e) {
    for (const flt_hypothesis *h = e->at; h < e->at + e->n; h++)
        if (h->defect.kind == FLT_DEFECT_SLOW) return true;
    return false;
}

static bool exact_sets_are_first(const flt_beam *beam) {
    const flt_exact_sets *sets = &beam->proposer.exact;
    const flt_explanation *best = &beam->best->explanation;
    if (!sets->n_sets) return false;
    if (measured_set(&beam->proposer, 0).cost <= best->cost) return true;
    /* The sets have no slow defects, which are what a test at speed is for. */
    if (has_slow_defect(best) && flt_explanation_is_exact(best) && best->n <= sets->size) return false;
    uint32_t n_assumed = (uint32_t)best->stops_early + best->overlapped + best->flush_missing;
    /* One that leaves bits to chance does not give the log. */
    bool has_fewer = !flt_mismatches(best->fit) && !best->fit.exposed && best->n + n_assumed < sets->size;
    return !has_fewer && (sets->size <= 2 || flt_explanation_is_exact(best));
}

/* The best optimum. */

static bool ties(const flt_rival *chosen, const flt_rival *other) {
    const flt_defect *d = &chosen->hypothesis.defect;
    bool is_rough = d->kind == FLT_DEFECT_CHAIN && !flt_is_permanent(d);
    return is_rough ? other->cost <= chosen->cost + ROUGH_TIE : other->cost == chosen->cost;
}

/* A bridge to a scan path that gives the log is as good as any other exact explanation. */
static const flt_optimum *optimum_to_list(const flt_beam *beam) {
    for (size_t i = 0; i < beam->optima.n && !flt_explanation_is_exact(&beam->best->explanation); i++) {
        const flt_explanation *e = &beam->optima.at[i]->explanation;
        if (flt_is_lone(e) && flt_explanation_is_exact(e)) return beam->optima.at[i];
    }
    return beam->best;
}

static flt_explanation list_best_optimum(lister *l) {
    const flt_optimum *o = optimum_to_list(l->beam);
    flt_explanation e = o->explanation;
    flt_bridge_class bridges = {0};
    for (uint32_t i = 0; i < e.n; i++) {
        note_class(l, &o->of[i].chosen);
        if (!bridges.n_partners) bridges = o->of[i].chosen.bridges;
    }
    if (e.n) add_explanation(l, &e, &bridges);
    for (uint32_t i = 0; i < e.n; i++)
        for (const flt_rival *r = o->of[i].rivals.at; r < o->of[i].rivals.at + o->of[i].rivals.n; r++) {
            if (!ties(&o->of[i].chosen, r) || !note_class(l, r)) continue;
            flt_explanation swapped = e;
            swapped.at[i] = r->hypothesis;
            add_explanation(l, &swapped, &r->bridges);
        }
    return e;
}

/* Stable, so that the best is the first found at its cost. Bare optima come later, behind all these. */
static void sort_optima(flt_optima *optima) {
    for (size_t i = 1; i < optima->n; i++) {
        flt_optimum *o = optima->at[i];
        size_t at = i;
        for (; at > 0 && optima->at[at - 1]->explanation.cost > o->explanation.cost; at--)
            optima->at[at] = optima->at[at - 1];
        optima->at[at] = o;
    }
}

flt_explanation flt_list_likeliest(flt_beam *beam, flt_diagnosis *diagnosis, flt_key_set *classes,
                                   bool *are_exact_sets) {
    lister l = {beam, &beam->proposer, diagnosis, classes};
    sort_optima(&beam->optima);
    *are_exact_sets = exact_sets_are_first(beam);
    return *are_exact_sets ? list_exact_sets(&l) : list_best_optimum(&l);
}
