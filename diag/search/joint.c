/* The default method: a search for the sets of defects that reproduce the log.
 *
 * It goes from the simplest and strictest models to the most forgiving, and stops at the first that fits:
 *
 *   1. permanent defects, bit for bit;
 *   2. the same, with the bits beyond the ends of a shift unknown, as on a tester that overlaps unload and load;
 *   3. a bridge between a scan path and a logic net;
 *   4. intermittent chain defects, where each bit that they could change is unknown. */
#include "diag/models/scan_bridge/scan_bridge.h"
#include "diag/search/bridge.h"
#include "diag/search/intermittent.h"
#include "diag/search/methods.h"
#include "diag/search/path_faults.h"
#include "diag/search/stuck.h"

enum {
    MAX_GROWTH = 4,       /* chain defects beyond one for each failing flush */
    PAIR_TRIALS = 50000,  /* for two stuck-at faults under one placing */
    MAX_GREEDY_FAULTS = 4 /* added one by one, when no smaller set fits */
};

/* One model's search, with the placing that comes closest. */
typedef struct {
    flt_search search;
    flt_placing placing;
    bool all_bridges;
} attempt;

static size_t fewest(const attempt *a) { return flt_findings_fewest(&a->search.findings); }
static bool fits(const attempt *a) { return fewest(a) != SIZE_MAX; }
static bool flush_fits(const attempt *a) { return !flt_mismatches(a->search.match.flush_fit); }

static void place_flush_failures(attempt *a, flt_activity activity) {
    flt_match *match = &a->search.match;
    for (uint32_t chain = 0; chain < flt_search_scan(&a->search)->n_chains; chain++) {
        if (!flt_flush_fails(match->log, chain)) continue;
        flt_type_set flickering = activity == FLT_ACTS_PERHAPS ? flt_intermittent_types(match, chain) : 0;
        flt_slot slot = {chain, flickering, {.activity = FLT_ACTS_PERHAPS}};
        if (!flickering) slot = (flt_slot){chain, flt_flush_closest_types(match, chain), {0}};
        flt_placing_add(&a->search, &a->placing, slot);
    }
}

/* A logic defect can pull slots off their cells. With the closest fault in place for a moment, they find back. */
static void descend_with_fault(attempt *a) {
    flt_search *s = &a->search;
    flt_fault fault = a->placing.n ? flt_closest_fault(s) : FLT_NONE;
    if (fault == FLT_NONE || !flt_search_push_fault(s, fault)) return;
    flt_placing_descend(s, &a->placing, 0);
    flt_search_pop_fault(s);
}

/* Looks further for the one logic defect that goes with the slots of the placing. */
static void complete(attempt *a) {
    if (!flush_fits(a)) return;
    if (!fits(a) && a->placing.n > 1) {
        descend_with_fault(a);
        flt_placing_explore_from(&a->search, &a->placing, flt_find_fault, UINT64_MAX);
    }
    if (fewest(a) > a->placing.n + !a->all_bridges) flt_placing_explore(&a->search, &a->placing, flt_find_bridge);
}

static bool find_two_faults(flt_search *search) { return flt_find_faults(search, 2, search->n_trials + PAIR_TRIALS); }

/* This is too dear to ask of every cell, so the likeliest placing must succeed before its equals are tried. */
static void complete_with_two(attempt *a) {
    if (!flush_fits(a)) return;
    descend_with_fault(a);
    if (find_two_faults(&a->search))
        flt_placing_explore_from(&a->search, &a->placing, find_two_faults, flt_mismatches(a->search.match.fit));
}

/* Growth goes by mismatches, so it may take on a chain defect that only stands in for part of a bridge. */
static void try_without_each_slot(attempt *a) {
    flt_search *s = &a->search;
    size_t n = a->placing.n;
    flt_slot *twice = FLT_NEW(flt_slot, 2 * n); /* so that any n - 1 slots are in a row */
    if (!flt_search_check(s, twice)) return;
    for (size_t i = 0; i < 2 * n; i++) twice[i] = a->placing.at[i % n];
    for (size_t i = 0; i < n; i++) {
        flt_placing_become(s, &a->placing, twice + i + 1, n - 1);
        if (!flush_fits(a)) continue;
        flt_placing_explore(s, &a->placing, flt_find_fault);
        complete(a);
    }
    flt_placing_become(s, &a->placing, twice, n);
    free(twice);
}

static bool has_intermittent_slot(const flt_placing *placing) {
    for (size_t i = 0; i < placing->n; i++)
        if (placing->at[i].at.activity == FLT_ACTS_PERHAPS) return true;
    return false;
}

static void solve(attempt *a, flt_activity activity) {
    flt_search *s = &a->search;
    bool permanent = activity == FLT_ACTS_ALWAYS;
    place_flush_failures(a, activity);
    flt_placing_explore(s, &a->placing, flt_find_fault);
    if (permanent && !fits(a) && flush_fits(a)) flt_try_shared_nets(s, &a->placing);
    if (permanent || has_intermittent_slot(&a->placing)) complete(a);
    if (permanent && flt_variants_are_few(flt_search_scan(s))) flt_variants_try_all(s, &a->placing);
    if (permanent && !a->placing.n && fewest(a) >= 2) find_two_faults(s);
    for (unsigned n = 0; n < MAX_GROWTH && fewest(a) > a->placing.n + 1 && !s->failed; n++) {
        if (!permanent && !flt_intermittent_may_hide(&s->match)) break;
        if (!flt_variants_grow(s, &a->placing, activity)) break;
        complete(a);
        if (permanent && fits(a) && a->placing.n > 1) try_without_each_slot(a);
    }
    if (!permanent && !has_intermittent_slot(&a->placing)) return;
    if (a->placing.n && fewest(a) > a->placing.n + 2) complete_with_two(a);
    flt_approach_with_faults(s, fits(a) ? 1 : MAX_GREEDY_FAULTS);
}

static bool has_timing_defect(const flt_placing *placing) {
    for (size_t i = 0; i < placing->n; i++)
        if (placing->at[i].types & flt_timing_types()) return true;
    return false;
}

/* Gives the die the first explanation, to list the bits that it leaves. */
static bool list_residue(attempt *a, flt_diagnosis *diagnosis) {
    flt_search *s = &a->search;
    flt_enact(s, &a->placing, s->findings.best);
    return !s->failed && flt_diagnosis_keep_residue(diagnosis, &s->match);
}

static bool conclude(attempt *a, flt_diagnosis *diagnosis) {
    if (fits(a)) flt_try_path_faults(&a->search, &a->placing);
    if (a->search.failed) return false;
    flt_intermittent_estimate(&a->search);
    if (!flt_diagnosis_conclude(diagnosis, &a->search.findings)) return false;
    /* What was only tried on the chains of a die that needs no defect there is no runner-up. */
    if (diagnosis->info.verdict == FLT_VERDICT_LOGIC && diagnosis->suspects[FLT_SUSPECT_CHAIN].n &&
        diagnosis->suspects[FLT_SUSPECT_CHAIN].at->shown.rank > 1)
        diagnosis->suspects[FLT_SUSPECT_CHAIN].n = 0;
    flt_intermittent_order(diagnosis, &a->search.findings);
    return fits(a) || list_residue(a, diagnosis);
}

enum { EXACT, OVERLAPPED, SCAN_BRIDGE, INTERMITTENT, N_ATTEMPTS };

static void try_model(attempt *attempts, unsigned model, const flt_tester *tester, const flt_faillog *log) {
    attempt *a = &attempts[model];
    if (model == SCAN_BRIDGE) {
        bool found = false;
        flt_search_check(&a->search, flt_find_scan_bridge(tester, log, &a->search.findings, &found));
        return;
    }
    if (model == OVERLAPPED && !has_timing_defect(&attempts[EXACT].placing)) return;
    if (!flt_search_init(&a->search, tester, log, model == EXACT ? FLT_RULE_EXACT : FLT_RULE_OPEN_ENDS)) return;
    a->search.heeds_shifting = true;
    solve(a, model == INTERMITTENT ? FLT_ACTS_PERHAPS : FLT_ACTS_ALWAYS);
}

/* The first attempt that fits or fails, or else the strictest one whose die accounts for the flush test. */
static attempt *search_models(attempt attempts[N_ATTEMPTS], const flt_tester *tester, const flt_faillog *log) {
    for (unsigned model = EXACT; model < N_ATTEMPTS; model++) {
        try_model(attempts, model, tester, log);
        attempt *a = &attempts[model];
        if (a->search.failed) return a;
        if (!fits(a)) continue;
        return model != INTERMITTENT || flt_intermittent_is_credible(&a->search) ? a : &attempts[EXACT];
    }
    for (attempt *a = attempts; a < attempts + N_ATTEMPTS; a++)
        if (a->search.match.log && flush_fits(a)) return a;
    return &attempts[EXACT];
}

bool flt_diagnose_joint(const flt_tester *tester, const flt_faillog *log, flt_diagnosis *diagnosis) {
    attempt attempts[N_ATTEMPTS] = {0};
    for (size_t i = 0; i < N_ATTEMPTS; i++) attempts[i].all_bridges = diagnosis->params.all_bridges;
    bool ok = conclude(search_models(attempts, tester, log), diagnosis);
    for (size_t i = 0; i < N_ATTEMPTS; i++) {
        flt_search_release(&attempts[i].search);
        free(attempts[i].placing.at);
    }
    return ok;
}
