#include "diag/baselines/conclude.h"

#include "diag/match/residue.h"
#include "diag/result/bits.h"
#include "diag/result/ranking.h"
#include "diag/result/suspects.h"

enum { MAX_COMBINATIONS = 1 << 13 };

/* The suspects for one defect. */
typedef struct {
    flt_findings *suspects;
    size_t n_best;
    size_t chosen;            /* in the best combination so far */
    const flt_defect *placed; /* the one that is on the die now; NULL for none */
} part;

typedef struct {
    flt_baseline search;
    part *parts; /* the chains, and then the logic */
    size_t n_parts;
    uint64_t fewest; /* the mismatches of the chosen combination */
} assembly;

static const flt_defect *suspect_at(const part *p, size_t index) { return p->suspects->list.at[index]->defects; }

static void place(assembly *a, part *p, const flt_defect *defect) {
    if (p->placed == defect) return;
    if (defect->kind == FLT_DEFECT_STUCK) {
        if (p->placed) flt_baseline_pop_fault(&a->search);
        p->placed = flt_baseline_push_fault(&a->search, defect->fault) ? defect : NULL;
        return;
    }
    flt_path_defect b = {
        .cell = defect->cell,
        .type = flt_type_at_scan_in(flt_baseline_scan(&a->search), defect->chain, defect->cell, defect->type),
        .activity = defect->probability == FLT_ALWAYS ? FLT_ACTS_ALWAYS : FLT_ACTS_PERHAPS,
        .probability = defect->probability};
    flt_baseline_set_path_defects(&a->search, defect->chain, &b, 1);
    p->placed = defect;
}

static void place_chosen(assembly *a) {
    for (part *p = a->parts; p < a->parts + a->n_parts; p++) place(a, p, suspect_at(p, p->chosen));
}

/* Records the defects that are on the die as a finding, and tells whether it is the best so far. */
static bool note(assembly *a) {
    flt_fit fit = a->search.match.fit;
    flt_baseline_note(&a->search, fit, NULL);
    if (flt_mismatches(fit) >= a->fewest) return false;
    a->fewest = flt_mismatches(fit);
    return true;
}

/* Tries the suspects first .. end - 1 of a part together with those chosen for the other parts, and tells whether one
 * fits better. */
static bool sweep(assembly *a, part *p, size_t first, size_t end) {
    bool gained = false;
    place_chosen(a);
    for (size_t i = first; i < end; i++) {
        place(a, p, suspect_at(p, i));
        if (!note(a)) continue;
        p->chosen = i;
        gained = true;
    }
    return gained;
}

/* The first part changes fastest, since a chain defect is cheap to move. */
static void try_combination(assembly *a, size_t number) {
    size_t rest = number;
    for (part *p = a->parts; p < a->parts + a->n_parts; rest /= p->n_best, p++)
        place(a, p, suspect_at(p, rest % p->n_best));
    if (!note(a)) return;
    for (part *p = a->parts; p < a->parts + a->n_parts; number /= p->n_best, p++) p->chosen = number % p->n_best;
}

/* Tries all combinations of the parts' best suspects. If there are too many, changes one part at a time while that
 * improves the fit. */
static void combine_best(assembly *a) {
    uint64_t n = 1;
    for (size_t i = 0; i < a->n_parts && n <= MAX_COMBINATIONS; i++) n *= a->parts[i].n_best;
    for (size_t number = 0; n <= MAX_COMBINATIONS && number < n; number++) try_combination(a, number);
    for (bool gained = n > MAX_COMBINATIONS; gained;) {
        gained = false;
        for (part *p = a->parts; p < a->parts + a->n_parts; p++) gained |= sweep(a, p, 0, p->n_best);
    }
}

static bool conclude_explained(assembly *a, flt_diagnosis *diagnosis) {
    for (part *p = a->parts; p < a->parts + a->n_parts; p++)
        sweep(a, p, p->n_best, FLT_MIN(p->suspects->list.n, p->n_best + diagnosis->params.max_runners_up));
    return flt_conclude_findings(diagnosis, &a->search.findings);
}

static part *part_of(assembly *a, const flt_defect *defect) {
    part *p = a->parts;
    while (suspect_at(p, 0)->kind != defect->kind || suspect_at(p, 0)->chain != defect->chain) p++;
    return p;
}

/* Rescores each suspect together with those chosen for the other parts. */
static void rescore(assembly *a, flt_ranked *suspects, size_t n_suspects) {
    for (size_t i = 0; i < n_suspects; i++) {
        part *own = part_of(a, &suspects[i].defect);
        for (part *p = a->parts; p < a->parts + a->n_parts; p++)
            place(a, p, p == own ? &suspects[i].defect : suspect_at(p, p->chosen));
        flt_suspect_set_fit(&suspects[i].shown, a->search.match.fit);
    }
}

static bool conclude_unexplained(assembly *a, flt_diagnosis *diagnosis) {
    diagnosis->info.verdict = FLT_VERDICT_UNEXPLAINED;
    for (size_t i = 0; i < a->n_parts; i++)
        if (!flt_rank_findings(diagnosis, a->parts[i].suspects)) return false;
    for (size_t kind = 0; kind < FLT_COUNT(diagnosis->suspects); kind++)
        rescore(a, diagnosis->suspects[kind].at, diagnosis->suspects[kind].n);

    flt_findings *sets = &a->search.findings;
    flt_findings_sort(sets);
    size_t n_sets = flt_count_best(sets);
    for (size_t i = 0; i < n_sets; i++)
        if (!flt_diagnosis_add_explanation(diagnosis, sets->list.at[i]->defects, sets->list.at[i]->n_defects))
            return false;
    for (uint32_t i = 0; n_sets && i < sets->best->n_defects; i++)
        place(a, part_of(a, &sets->best->defects[i]), &sets->best->defects[i]);
    if (n_sets) diagnosis->info.n_forgiven_bits = sets->best->fit.unknown;
    flt_faillog *residue = flt_residue_of_match(&a->search.match);
    bool ok = residue && flt_diagnosis_keep_residue(diagnosis, a->search.match.log, residue);
    flt_faillog_free(residue);
    return ok && flt_group_by_rank(diagnosis);
}

static flt_strictness strictness_for(const flt_chain_reports *chains) {
    flt_strictness strictness = FLT_MATCH_EXACT;
    for (size_t i = 0; i < chains->n; i++) {
        if (chains->at[i].open_ends) return FLT_MATCH_OPEN_ENDS;
        if (chains->at[i].activity != FLT_ACTS_ALWAYS) strictness = FLT_MATCH_MASKED;
    }
    return strictness;
}

static void add_part(assembly *a, flt_findings *suspects) {
    size_t n_best = suspects ? flt_count_best(suspects) : 0;
    if (n_best) a->parts[a->n_parts++] = (part){.suspects = suspects, .n_best = n_best};
}

bool flt_conclude_unmasked(const flt_tester *tester, const flt_faillog *log, flt_chain_reports *chains,
                           flt_findings *logic, flt_diagnosis *diagnosis) {
    assembly a = {.parts = FLT_NEW(part, chains->n + 1), .fewest = UINT64_MAX};
    bool ok = a.parts && flt_baseline_init(&a.search, tester, log, strictness_for(chains));
    if (ok) {
        for (size_t i = 0; i < chains->n; i++) add_part(&a, &chains->at[i].suspects);
        add_part(&a, logic);
        if (a.n_parts) combine_best(&a);
        ok = (a.fewest ? conclude_unexplained(&a, diagnosis) : conclude_explained(&a, diagnosis)) && !a.search.failed;
    }
    flt_baseline_release(&a.search);
    free(a.parts);
    return ok && flt_diagnosis_check_exact(diagnosis, tester, log);
}
