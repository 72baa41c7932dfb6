#include "diag/baselines/baseline.h"

bool flt_baseline_init(flt_baseline *search, const flt_tester *tester, const flt_faillog *log,
                       flt_strictness strictness) {
    *search = (flt_baseline){0};
    return flt_baseline_check(search, flt_match_init(&search->match, tester, log, strictness) &&
                                          flt_tracer_init(&search->tracer, tester->circuit));
}

void flt_baseline_release(flt_baseline *search) {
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

void flt_baseline_set_path_defects(flt_baseline *search, uint32_t chain, const flt_path_defect *path_defects,
                                   size_t n_path_defects) {
    if (!flt_baseline_check(search,
                            FLT_RESERVE(search->defects, search->defects.n + n_path_defects) &&
                                flt_match_set_path_defects(&search->match, chain, path_defects, n_path_defects)))
        return;
    flt_match_commit(&search->match);
    flt_defect *defects = search->defects.at;
    size_t n = 0;
    for (size_t i = 0; i < search->defects.n; i++)
        if (defects[i].kind != FLT_DEFECT_CHAIN || defects[i].chain != chain) defects[n++] = defects[i];
    for (size_t i = 0; i < n_path_defects; i++)
        if (path_defects[i].type != FLT_PATH_DEFECT_MASK)
            defects[n++] = defect_of(flt_baseline_scan(search), chain, &path_defects[i]);
    search->defects.n = n;
}

bool flt_baseline_push_fault(flt_baseline *search, flt_fault fault) {
    if (!flt_baseline_check(search, FLT_RESERVE(search->defects, search->defects.n + 1) &&
                                        flt_overlay_stick(&search->match.die.overlay, fault)))
        return false;
    search->defects.at[search->defects.n++] = flt_stuck_defect(fault);
    flt_match_commit(&search->match);
    return true;
}

void flt_baseline_pop_fault(flt_baseline *search) {
    flt_defect *defects = search->defects.at;
    size_t at = --search->defects.n;
    while (defects[at].kind != FLT_DEFECT_STUCK) at--;
    memmove(defects + at, defects + at + 1, (search->defects.n - at) * sizeof *defects);
    flt_overlay *overlay = &search->match.die.overlay;
    flt_overlay_lift(overlay, overlay->forces.n - 1);
    flt_match_commit(&search->match);
}

void flt_baseline_note(flt_baseline *search, flt_fit fit, const flt_defect *extra) {
    size_t n = search->defects.n;
    if (!flt_baseline_check(search, FLT_RESERVE(search->defects, n + 1))) return;
    if (extra) search->defects.at[n++] = *extra;
    flt_baseline_check(search, flt_findings_add(&search->findings, fit, search->defects.at, n));
}

flt_findings flt_take_findings(flt_baseline *search) {
    flt_findings findings = search->findings;
    search->findings = (flt_findings){0};
    flt_findings_sort(&findings);
    return findings;
}
