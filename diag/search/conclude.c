#include "diag/search/conclude.h"

#include "diag/match/residue.h"
#include "diag/models/models.h"
#include "diag/result/bits.h"
#include "diag/result/suspects.h"
#include "diag/search/bridge_classes.h"
#include "diag/search/evidence.h"
#include "diag/search/likeliest.h"
#include "diag/search/posterior.h"
#include "sim/tester/inject.h"

#include <math.h>

static const double LEAST_GROUP = 0.01; /* a less likely group is listed only if there is nothing else to show */
/* Probabilities are rounded to this, which makes ties of sums that differ only by the order of their terms. */
static const double GRAIN = 1e-9;
enum { MAX_WEIGHED_SETS = 256 };

typedef struct {
    flt_proposer *p;
    flt_diagnosis *diagnosis;
    flt_posterior posterior;
    flt_explanation first;
    bool first_are_exact_sets;
    uint32_t *number;  /* [posterior.groups.n] as the diagnosis counts them; 0 for a group that is left out */
    double *threshold; /* the least probability in each one's callout */
} conclusion;

static double rounded(double probability) { return FLT_MIN(round(probability / GRAIN) * GRAIN, 1); }

static bool is_believed(const flt_group *group) { return group->probability > 0.5; }

static int by_probability(const void *left, const void *right) {
    const flt_candidate *a = left, *b = right;
    if (a->probability != b->probability) return a->probability > b->probability ? -1 : 1;
    if (a->excess != b->excess) return a->excess < b->excess ? -1 : 1;
    if (a->group != b->group) return a->group < b->group ? -1 : 1;
    return flt_defect_compare(&a->name, &b->name);
}

/* Groups. The candidates must be sorted. */

static const flt_candidate *best_of(const conclusion *c, uint32_t group) {
    const flt_candidate *best = c->posterior.candidates.at;
    while (best->group != group) best++;
    return best;
}

static flt_group_info describe_group(const conclusion *c, uint32_t g) {
    const flt_group *group = &c->posterior.groups.at[g];
    const flt_candidate *best = best_of(c, g);
    flt_defect_kind kind = best->name.kind;
    for (unsigned k = 0; k < FLT_N_DEFECT_KINDS; k++)
        if (group->by_kind[k] > group->by_kind[kind]) kind = k;
    return (flt_group_info){.probability = 100 * rounded(group->probability),
                            .model = flt_model_of(kind),
                            .model_probability =
                                group->probability > 0 ? 100 * rounded(group->by_kind[kind] / group->probability) : 0,
                            .intermittent = 2 * group->intermittent > group->probability,
                            .in_chain = flt_is_listed_as(c->p->scan, &best->name, FLT_SUSPECT_CHAIN),
                            .in_logic = flt_is_listed_as(c->p->scan, &best->name, FLT_SUSPECT_LOGIC)};
}

static void find_callouts(conclusion *c) {
    const flt_posterior *posterior = &c->posterior;
    for (uint32_t g = 0; g < posterior->groups.n; g++) {
        double missing = FLT_CALLOUT_SHARE * posterior->groups.at[g].probability;
        c->threshold[g] = INFINITY;
        for (size_t i = 0; is_believed(&posterior->groups.at[g]) && missing > 0 && i < posterior->candidates.n; i++)
            if (posterior->candidates.at[i].group == g)
                missing -= c->threshold[g] = posterior->candidates.at[i].probability;
    }
}

static bool number_groups(conclusion *c) {
    const flt_posterior *posterior = &c->posterior;
    for (size_t i = 0; i < posterior->candidates.n; i++) {
        const flt_candidate *candidate = &posterior->candidates.at[i];
        if (candidate->is_first || !c->first.n || posterior->groups.at[candidate->group].probability >= LEAST_GROUP)
            c->number[candidate->group] = FLT_NONE;
    }
    for (;;) {
        uint32_t next = FLT_NONE;
        for (uint32_t g = 0; g < posterior->groups.n; g++)
            if (c->number[g] == FLT_NONE && (next == FLT_NONE || rounded(posterior->groups.at[g].probability) >
                                                                     rounded(posterior->groups.at[next].probability)))
                next = g;
        if (next == FLT_NONE) return true;
        if (!FLT_PUSH(c->diagnosis->groups, describe_group(c, next))) return false;
        c->number[next] = (uint32_t)c->diagnosis->groups.n;
    }
}

/* Suspects. */

static flt_faillog *residue_of(flt_likelihood *l, flt_explanation *e) {
    flt_faillog *residue = NULL;
    if (flt_is_lone(e)) {
        flt_residue_by_injection(l->tester, l->log, &e->at->defect, 1, 0, &residue);
    } else {
        flt_evaluate(l, e);
        if (!l->failed) residue = flt_residue_of_match(l->match);
        if (residue && e->flush_missing)
            memset(residue->flush_fails, 0, flt_flush_words(residue) * sizeof *residue->flush_fails);
    }
    flt_check(l, residue);
    return residue;
}

/* The counts of a candidate's best explanation, with every defect acting all the time. */
static flt_fit fit_of(flt_likelihood *l, const flt_candidate *candidate) {
    flt_explanation e = candidate->optimum->explanation;
    e.at[candidate->index] = candidate->rival->hypothesis;
    e.n += candidate->index == e.n;
    e.fit = (flt_fit){.tfsf = l->n_failing, .tfsp = candidate->rival->leaves_mismatches};
    /* A rival's fit is only an estimate beside a defect that depends on other nets. */
    bool is_sure = true;
    for (uint32_t i = 0; i < e.n; i++)
        is_sure &=
            i == candidate->index || e.at[i].defect.kind == FLT_DEFECT_CHAIN || e.at[i].defect.kind == FLT_DEFECT_STUCK;
    if (is_sure && flt_explanation_is_exact(&e)) return e.fit;
    e.overlapped = false;
    for (flt_hypothesis *h = e.at; h < e.at + e.n; h++) {
        h->defect.probability = FLT_ALWAYS;
        h->acts = NULL;
    }
    if (!flt_is_lone(&e)) {
        flt_evaluate(l, &e);
        return e.fit;
    }
    flt_faillog *residue = residue_of(l, &e);
    flt_fit fit = residue ? flt_residue_fit(l->log, residue) : e.fit;
    flt_faillog_free(residue);
    return fit;
}

static bool add_suspect(conclusion *c, flt_suspect_kind kind, const flt_candidate *candidate, uint32_t rank) {
    flt_suspect judged = {.rank = rank,
                          .group = c->number[candidate->group],
                          .probability = 100 * candidate->probability,
                          .callout = candidate->probability >= c->threshold[candidate->group]};
    flt_likelihood *l = &c->p->likelihood;
    bool is_exact = candidate->is_first && c->first_are_exact_sets;
    flt_suspect_set_fit(&judged, is_exact ? c->first.fit : fit_of(l, candidate));
    flt_defect defect = candidate->bridges.n_partners ? candidate->rival->hypothesis.defect : candidate->name;
    return flt_diagnosis_add_suspect(c->diagnosis, kind, defect, &candidate->bridges, judged);
}

static bool list_suspects(conclusion *c, flt_suspect_kind kind) {
    const flt_candidate *candidates = c->posterior.candidates.at, *previous = NULL;
    uint32_t rank = c->first.n ? 1 : 0, n_runners_up = 0;
    bool ok = true;
    for (const flt_candidate *at = candidates; ok && at < candidates + c->posterior.candidates.n; at++) {
        bool in_callout = at->probability >= c->threshold[at->group];
        if (!c->number[at->group] || !flt_is_listed_as(c->p->scan, &at->name, kind)) continue;
        if (!at->is_first) {
            bool is_tie = previous && previous->probability == at->probability && previous->excess == at->excess;
            if (!in_callout && at->excess > FLT_RIVAL_MARGIN &&
                !flt_is_listed_as(c->p->scan, &best_of(c, at->group)->name, kind))
                continue;
            if (!in_callout && rank + !is_tie > 1 && n_runners_up++ >= c->diagnosis->params.max_runners_up) continue;
            rank += !is_tie;
            previous = at;
        }
        ok = add_suspect(c, kind, at, at->is_first ? 1 : rank);
    }
    return ok;
}

/* Bits and verdict. */

/* Whether a candidate is a defect, or a class that has it. A stuck-at fault must be the leader of its class. */
static bool stands_for(const flt_candidate *candidate, flt_defect defect) {
    const flt_bridge_class *class = &candidate->bridges;
    if (class->n_partners && flt_kind_joins_nets(defect.kind))
        return candidate->name.kind == defect.kind && (class->net == defect.nets[0] || class->net == defect.nets[1]);
    if (class->n_partners) defect.nets[1] = FLT_NONE; /* as the class of an open is named */
    return flt_defect_compare(&candidate->name, &defect) == 0;
}

/* Among those of rank 1; or NULL. */
static const flt_candidate *candidate_of(const conclusion *c, const flt_hypothesis *h) {
    const flt_candidate *candidates = c->posterior.candidates.at;
    flt_defect name = flt_class_of(c->p->netlist, &(flt_rival){.hypothesis = *h});
    for (const flt_candidate *at = candidates; at < candidates + c->posterior.candidates.n; at++)
        if (at->is_first && stands_for(at, name)) return at;
    return NULL;
}

static uint32_t group_of(const conclusion *c, const flt_hypothesis *h) {
    const flt_candidate *candidate = candidate_of(c, h);
    return candidate ? c->number[candidate->group] : 0;
}

/* Exact sets all fit alike, but a reader takes the first for the answer. So that is the one whose defects stand
 * highest in the callouts. */
static void lead_with_likeliest_set(conclusion *c) {
    size_t best = 0;
    double most = 0;
    for (size_t i = 0; i < FLT_MIN(c->p->exact.n_sets, MAX_WEIGHED_SETS); i++) {
        flt_explanation e = flt_exact_set(&c->p->exact, i);
        double probability = 1;
        for (const flt_hypothesis *h = e.at; h < e.at + e.n; h++) {
            const flt_candidate *candidate = candidate_of(c, h);
            probability *= candidate ? candidate->probability : 0;
        }
        if (probability > most) best = i, most = probability;
    }
    if (best) c->first = flt_lead_with_exact_set(c->p, c->diagnosis, best);
}

/* Takes the first explanation apart from its last hypothesis on. Each owns the failing bits that are lost with it. */
static bool assign_bits(conclusion *c) {
    flt_likelihood *l = &c->p->likelihood;
    flt_diagnosis *d = c->diagnosis;
    flt_explanation e = flt_chain_part(c->p, &c->first);
    for (uint32_t i = 0; i < c->first.n; i++)
        if (flt_proposing_chain(c->p, &c->first.at[i].defect) == FLT_NONE) e.at[e.n++] = c->first.at[i];
    uint64_t n_assigned = 0;
    for (uint32_t group = 0, is_whole = true; !l->failed; is_whole = false) {
        bool is_known = is_whole && !flt_mismatches(e.fit);
        flt_faillog *residue = is_known ? NULL : residue_of(l, &e);
        uint64_t n_bits = 0;
        if (residue && is_whole) flt_check(l, flt_diagnosis_keep_residue(d, l->log, residue));
        if (residue) flt_check(l, flt_diagnosis_assign_bits(d, l->log, residue, group, &n_bits));
        flt_faillog_free(residue);
        if (group) d->groups.at[group - 1].n_bits += n_bits;
        n_assigned += n_bits;
        group = e.n ? group_of(c, &e.at[--e.n]) : 0;
        if (e.n) continue;
        d->owner_of_rest = group;
        if (group) d->groups.at[group - 1].n_bits += l->n_failing - n_assigned;
        break;
    }
    return !l->failed;
}

static flt_verdict verdict_of(const conclusion *c) {
    const flt_diagnosis *d = c->diagnosis;
    bool in_chain = false, in_logic = false;
    uint64_t n_bits = 0;
    for (const flt_group_info *g = d->groups.at; g < d->groups.at + d->groups.n; g++) {
        if (g->probability <= 50) continue;
        in_chain |= g->in_chain;
        in_logic |= g->in_logic;
        n_bits += g->n_bits;
    }
    /* Where the first explanation splits a defect in two, the group that stands for the whole has the bits of both. */
    if (!d->info.n_unexplained_bits) n_bits = c->p->likelihood.n_failing;
    return 2 * n_bits < c->p->likelihood.n_failing ? FLT_VERDICT_UNEXPLAINED : flt_verdict_for(in_chain, in_logic);
}

static bool check_exact(conclusion *c) {
    flt_diagnosis *d = c->diagnosis;
    flt_likelihood *l = &c->p->likelihood;
    /* The search has a defect that depends on other values act in one time frame, and a die in all. */
    if (!flt_explanation_is_exact(&c->first) || flt_has_frames(&c->p->netlist->test_access.procedure))
        return flt_diagnosis_check_exact(d, l->tester, l->log);
    flt_status status = flt_inject_check(c->p->scan, d->first_explanation.at, d->first_explanation.n, NULL);
    d->info.exact = status == FLT_OK;
    return status != FLT_ERR_MEMORY;
}

static bool report(conclusion *c) {
    flt_posterior *posterior = &c->posterior;
    flt_diagnosis_info *info = &c->diagnosis->info;
    c->number = FLT_NEW(uint32_t, posterior->groups.n);
    c->threshold = FLT_NEW(double, posterior->groups.n);
    if (!c->number || !c->threshold) return false;
    flt_form_bridge_classes(posterior, c->p, c->first_are_exact_sets);
    for (size_t i = 0; i < posterior->candidates.n; i++)
        posterior->candidates.at[i].probability = rounded(posterior->candidates.at[i].probability);
    if (posterior->candidates.n)
        qsort(posterior->candidates.at, posterior->candidates.n, sizeof *posterior->candidates.at, by_probability);
    find_callouts(c);
    if (c->first_are_exact_sets) lead_with_likeliest_set(c);
    if (!number_groups(c) || !assign_bits(c) || !check_exact(c)) return false;
    if (c->diagnosis->params.keep_evidence && !flt_keep_evidence(c->diagnosis, c->p, posterior, c->number))
        return false;
    info->verdict = verdict_of(c);
    info->n_forgiven_bits = c->first.fit.unknown;
    info->stops_early = c->first.stops_early;
    info->flush_missing = c->first.flush_missing;
    info->overlapped = c->first.overlapped;
    return list_suspects(c, FLT_SUSPECT_CHAIN) && list_suspects(c, FLT_SUSPECT_LOGIC);
}

bool flt_conclude_search(flt_beam *beam, flt_diagnosis *diagnosis) {
    conclusion c = {.p = &beam->proposer, .diagnosis = diagnosis};
    flt_key_set first = {0};
    c.first = flt_list_likeliest(beam, diagnosis, &first, &c.first_are_exact_sets);
    bool ok = !c.p->likelihood.failed && flt_posterior_init(&c.posterior, c.p, &beam->optima, &first) && report(&c);
    flt_posterior_release(&c.posterior);
    free(first.at);
    free(c.number);
    free(c.threshold);
    return ok && !c.p->likelihood.failed;
}
