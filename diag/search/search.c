#include "diag/search/search.h"

#include "base/random.h"

bool flt_search_init(flt_search *search, const flt_tester *tester, const flt_faillog *log, flt_rule rule) {
    *search = (flt_search){0};
    return flt_search_check(search, flt_match_init(&search->match, tester, log, rule) &&
                                        flt_tracer_init(&search->tracer, tester->circuit));
}

void flt_search_release(flt_search *search) {
    flt_match_release(&search->match);
    flt_tracer_release(&search->tracer);
    flt_findings_release(&search->findings);
    free(search->defects.at);
}

static flt_defect defect_of(const flt_scan *scan, uint32_t chain, const flt_path_defect *b) {
    return (flt_defect){.kind = FLT_DEFECT_CHAIN,
                        .type = flt_type_at_scan_in(scan, chain, b->cell, b->type),
                        .chain = chain,
                        .cell = b->cell,
                        .probability = b->activity == FLT_ACTS_ALWAYS ? FLT_ALWAYS : b->probability};
}

void flt_search_set_path_defects(flt_search *search, uint32_t chain, const flt_path_defect *path_defects,
                                 size_t n_path_defects) {
    if (!flt_search_check(search, FLT_RESERVE(search->defects, search->defects.n + n_path_defects) &&
                                      flt_match_set_path_defects(&search->match, chain, path_defects, n_path_defects)))
        return;
    flt_match_commit(&search->match);
    search->n_trials++;
    flt_defect *defects = search->defects.at;
    size_t n = 0;
    for (size_t i = 0; i < search->defects.n; i++)
        if (defects[i].kind != FLT_DEFECT_CHAIN || defects[i].chain != chain) defects[n++] = defects[i];
    for (size_t i = 0; i < n_path_defects; i++)
        if (path_defects[i].type != FLT_PATH_DEFECT_MASK)
            defects[n++] = defect_of(flt_search_scan(search), chain, &path_defects[i]);
    search->defects.n = n;
}

bool flt_search_push_fault(flt_search *search, flt_fault fault) {
    if (!flt_search_check(search, FLT_RESERVE(search->defects, search->defects.n + 1) &&
                                      flt_overlay_stick(&search->match.die.overlay, fault)))
        return false;
    search->defects.at[search->defects.n++] = flt_stuck_defect(fault);
    flt_match_commit(&search->match);
    search->n_trials++;
    return true;
}

void flt_search_pop_fault(flt_search *search) {
    flt_defect *defects = search->defects.at;
    size_t at = --search->defects.n;
    while (defects[at].kind != FLT_DEFECT_STUCK) at--;
    memmove(defects + at, defects + at + 1, (search->defects.n - at) * sizeof *defects);
    flt_overlay *overlay = &search->match.die.overlay;
    flt_overlay_lift(overlay, overlay->forces.n - 1);
    flt_match_commit(&search->match);
}

/* Takes out each chain defect that a stuck-at fault of the set amounts to. False if a fault would break a chain in a
 * way that the set does not have. */
static bool absorb_chain_defects(const flt_scan *scan, flt_defect *defects, size_t *n) {
    for (size_t i = 0; i < *n; i++) {
        flt_defect in_chain;
        if (flt_defect_is_intractable(scan->netlist, &defects[i])) return false;
        if (!flt_defect_in_chain(scan, &defects[i], &in_chain)) continue;
        size_t at = 0;
        while (at < *n && (flt_defect_compare(&defects[at], &in_chain) || defects[at].probability != FLT_ALWAYS)) at++;
        if (at == *n) return false;
        memmove(defects + at, defects + at + 1, (--*n - at) * sizeof *defects);
        i -= at < i;
    }
    return true;
}

void flt_search_note(flt_search *search, flt_fit fit, const flt_defect *extra) {
    const flt_netlist *nl = flt_search_scan(search)->netlist;
    size_t n = search->defects.n;
    if (!flt_search_check(search, FLT_RESERVE(search->defects, 2 * n + 1))) return;
    flt_defect *set = search->defects.at + n; /* a copy, in the spare room */
    memcpy(set, search->defects.at, n * sizeof *set);
    if (extra) set[n++] = *extra;
    if (search->heeds_shifting && nl->test_access.harm && !absorb_chain_defects(flt_search_scan(search), set, &n))
        return;
    flt_search_check(search, flt_findings_add(&search->findings, fit, set, n));
}

flt_findings flt_take_findings(flt_search *search) {
    flt_findings findings = search->findings;
    search->findings = (flt_findings){0};
    flt_findings_sort(&findings);
    return findings;
}

flt_bit_position flt_search_sample(flt_search *search, uint32_t draw, const uint64_t **residue) {
    flt_match *match = &search->match;
    size_t n_words = match->die.shape.n_words;
    uint32_t n_logged = FLT_MIN(match->log->program->n_patterns, match->log->truncated);
    uint32_t point = match->wrong[flt_random_below(flt_splitmix(0, draw), match->n_wrong)];
    *residue = flt_match_residue(match, point);
    size_t pattern = flt_next_bit(*residue, n_words, flt_random_below(flt_splitmix(1, draw), n_logged));
    if (pattern == 64 * n_words) pattern = flt_next_bit(*residue, n_words, 0);
    return (flt_bit_position){point, (uint32_t)pattern};
}
