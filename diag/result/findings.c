#include "diag/result/findings.h"

enum { MAX_RUNNERS_UP = 256 };

static int compare_numbers(uint64_t a, uint64_t b) { return (a > b) - (a < b); }

static int compare_defects(const void *a, const void *b) { return flt_defect_compare(a, b); }

static int compare_quality(flt_fit fit, size_t n_defects, const flt_finding *other) {
    int order = compare_numbers(flt_mismatches(fit), flt_mismatches(other->fit));
    return order ? order : compare_numbers(n_defects, other->n_defects);
}

static int compare_explanations(const void *left, const void *right) {
    const flt_finding *a = *(flt_finding *const *)left;
    const flt_finding *b = *(flt_finding *const *)right;
    int order = compare_quality(a->fit, a->n_defects, b);
    if (!order) order = compare_numbers(a->fit.unknown, b->fit.unknown);
    for (uint32_t i = 0; !order && i < a->n_defects; i++) order = flt_defect_compare(&a->defects[i], &b->defects[i]);
    return order;
}

void flt_findings_sort(flt_findings *findings) {
    if (!findings->list.n) return;
    flt_finding **list = findings->list.at;
    qsort(list, findings->list.n, sizeof(flt_finding *), compare_explanations);
    size_t kept = 1;
    size_t n_runners_up = 0;
    for (size_t i = 1; i < findings->list.n; i++) {
        if (n_runners_up == MAX_RUNNERS_UP || compare_explanations(&list[kept - 1], &list[i]) == 0) {
            free(list[i]);
            continue;
        }
        n_runners_up += !flt_findings_tie(list[0], list[i]);
        list[kept++] = list[i];
    }
    findings->list.n = findings->n_sorted = kept;
    findings->best = list[0];
    findings->cutoff = n_runners_up == MAX_RUNNERS_UP ? list[kept - 1] : NULL;
}

size_t flt_count_best(const flt_findings *findings) {
    size_t n = 0;
    while (n < findings->list.n && flt_findings_tie(findings->best, findings->list.at[n])) n++;
    return n;
}

void flt_findings_keep_best(flt_findings *findings) {
    size_t n_best = flt_count_best(findings);
    for (size_t i = n_best; i < findings->list.n; i++) free(findings->list.at[i]);
    findings->list.n = findings->n_sorted = n_best;
    findings->cutoff = NULL;
}

bool flt_findings_want(const flt_findings *findings, flt_fit fit, size_t n_defects) {
    return !findings->cutoff || compare_quality(fit, n_defects, findings->cutoff) < 0;
}

bool flt_findings_add(flt_findings *findings, flt_fit fit, const flt_defect *defects, size_t n_defects) {
    if (!flt_findings_want(findings, fit, n_defects)) return true;
    flt_finding *explanation = malloc(sizeof *explanation + n_defects * sizeof *defects);
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers */
    if (!explanation || !FLT_PUSH(findings->list, explanation)) {
        free(explanation);
        return false;
    }
    explanation->fit = fit;
    explanation->n_defects = (uint32_t)n_defects;
    for (size_t i = 0; i < n_defects; i++) explanation->defects[i] = defects[i];
    qsort(explanation->defects, n_defects, sizeof *defects, compare_defects);
    if (!findings->best || compare_quality(fit, n_defects, findings->best) < 0) findings->best = explanation;
    if (findings->list.n > 2 * (findings->n_sorted + MAX_RUNNERS_UP)) flt_findings_sort(findings);
    return true;
}

void flt_findings_release(flt_findings *findings) {
    for (size_t i = 0; i < findings->list.n; i++) free(findings->list.at[i]);
    free(findings->list.at);
    *findings = (flt_findings){0};
}
