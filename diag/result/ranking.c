#include "diag/result/ranking.h"

#include "diag/result/suspects.h"

/* A defect, and where in the sorted findings it appears. */
typedef struct {
    const flt_defect *defect;
    size_t finding;
} mention;

static int by_finding(const void *left, const void *right) {
    const mention *a = left, *b = right;
    if (a->finding != b->finding) return a->finding < b->finding ? -1 : 1;
    return flt_defect_compare(a->defect, b->defect);
}

static int by_defect(const void *left, const void *right) {
    int order = flt_defect_compare(((const mention *)left)->defect, ((const mention *)right)->defect);
    return order ? order : by_finding(left, right);
}

/* Lists the first mention of each defect of one kind, in order. `mentions` has room for all. */
static size_t first_mentions(const flt_findings *findings, flt_suspect_kind kind, mention *mentions) {
    size_t n = 0, kept = 0;
    for (size_t f = 0; f < findings->list.n; f++)
        for (uint32_t i = 0; i < findings->list.at[f]->n_defects; i++) {
            const flt_defect *defect = &findings->list.at[f]->defects[i];
            if (flt_defect_is_of_kind(defect, kind)) mentions[n++] = (mention){defect, f};
        }
    qsort(mentions, n, sizeof *mentions, by_defect);
    for (size_t i = 0; i < n; i++)
        if (!kept || flt_defect_compare(mentions[kept - 1].defect, mentions[i].defect)) mentions[kept++] = mentions[i];
    qsort(mentions, kept, sizeof *mentions, by_finding);
    return kept;
}

static bool rank_kind(flt_diagnosis *d, const flt_findings *findings, flt_suspect_kind kind, mention *mentions) {
    const flt_finding *previous = findings->best;
    flt_suspect judged = {.rank = 1};
    for (size_t i = 0, n = first_mentions(findings, kind, mentions), n_runners_up = 0; i < n; i++) {
        const flt_finding *finding = findings->list.at[mentions[i].finding];
        judged.rank += !flt_findings_tie(previous, finding);
        previous = finding;
        if (judged.rank > 1 && n_runners_up++ == d->params.max_runners_up) break;
        flt_suspect_set_fit(&judged, finding->fit);
        if (!flt_diagnosis_add_suspect(d, kind, *mentions[i].defect, NULL, judged)) return false;
    }
    return true;
}

bool flt_rank_findings(flt_diagnosis *diagnosis, flt_findings *findings) {
    flt_findings_sort(findings);
    size_t n_mentions = 0;
    for (size_t f = 0; f < findings->list.n; f++) n_mentions += findings->list.at[f]->n_defects;
    mention *mentions = FLT_NEW(mention, n_mentions);
    bool ok = mentions && rank_kind(diagnosis, findings, FLT_SUSPECT_CHAIN, mentions) &&
              rank_kind(diagnosis, findings, FLT_SUSPECT_LOGIC, mentions);
    free(mentions);
    return ok;
}

bool flt_conclude_findings(flt_diagnosis *diagnosis, flt_findings *findings) {
    if (!flt_rank_findings(diagnosis, findings)) return false;
    bool has[2] = {false, false};
    for (uint32_t i = 0; findings->best && i < findings->best->n_defects; i++)
        has[flt_defect_is_of_kind(&findings->best->defects[i], FLT_SUSPECT_LOGIC)] = true;
    bool fits = flt_findings_fewest(findings) != SIZE_MAX;
    diagnosis->info.verdict = flt_verdict_for(fits && has[FLT_SUSPECT_CHAIN], fits && has[FLT_SUSPECT_LOGIC]);
    if (findings->best) diagnosis->info.n_forgiven_bits = findings->best->fit.unknown;
    for (size_t f = 0, n = flt_count_best(findings); f < n; f++)
        if (!flt_diagnosis_add_explanation(diagnosis, findings->list.at[f]->defects, findings->list.at[f]->n_defects))
            return false;
    return flt_group_by_rank(diagnosis);
}

/* Makes a group of the suspects from `first` on that share its chain, which in the logic is all of them. */
static bool add_group(flt_diagnosis *d, flt_suspect_kind kind, flt_ranked *first) {
    flt_ranked *end = d->suspects[kind].at + d->suspects[kind].n;
    flt_group_info group = {.probability = 100,
                            .model = first->shown.model,
                            .model_probability = 100,
                            .intermittent = !flt_is_permanent(&first->defect),
                            .in_chain = kind == FLT_SUSPECT_CHAIN,
                            .in_logic = kind == FLT_SUSPECT_LOGIC};
    if (!FLT_PUSH(d->groups, group)) return false;
    uint32_t n_leaders = 0;
    for (flt_ranked *s = first; s < end; s++)
        n_leaders += s->defect.chain == first->defect.chain && s->shown.rank == first->shown.rank;
    for (flt_ranked *s = first; s < end; s++) {
        if (s->defect.chain != first->defect.chain) continue;
        s->shown.group = (uint32_t)d->groups.n;
        s->shown.callout = s->shown.rank == first->shown.rank;
        s->shown.probability = s->shown.callout ? 100.0 / n_leaders : 0;
    }
    return true;
}

bool flt_group_by_rank(flt_diagnosis *diagnosis) {
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++)
        for (size_t i = 0; i < diagnosis->suspects[kind].n; i++) {
            flt_ranked *suspect = &diagnosis->suspects[kind].at[i];
            if (!suspect->shown.group && !add_group(diagnosis, kind, suspect)) return false;
        }
    return true;
}
