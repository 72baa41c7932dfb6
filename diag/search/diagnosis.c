/* Turns findings into ranked suspects with names. */
#include "diag/search/diagnosis.h"

#include "diag/search/bridge_merge.h"
#include "diag/search/equivalents.h"

enum { DEFAULT_RUNNERS_UP = 5, MAX_EXPLANATIONS = 100 };

flt_diagnosis *flt_diagnosis_new(const flt_scan *scan, const flt_diagnose_params *params) {
    flt_diagnosis *d = FLT_NEW(flt_diagnosis, 1);
    if (!d) return NULL;
    *d = (flt_diagnosis){.scan = scan, .params = *params};
    if (!d->params.max_runners_up) d->params.max_runners_up = DEFAULT_RUNNERS_UP;
    return d;
}

void flt_diagnosis_free(flt_diagnosis *diagnosis) {
    if (!diagnosis) return;
    for (size_t i = 0; i < diagnosis->blocks.n; i++) free(diagnosis->blocks.at[i]);
    free(diagnosis->blocks.at);
    free(diagnosis->suspects[FLT_SUSPECT_CHAIN].at);
    free(diagnosis->suspects[FLT_SUSPECT_LOGIC].at);
    free(diagnosis->explanations.at);
    free(diagnosis->unexplained.at);
    free(diagnosis);
}

/* A stuck net on a scan path is of both kinds. */
static bool is_listed_as(const flt_diagnosis *d, const flt_defect *defect, flt_suspect_kind kind) {
    return flt_defect_is_of_kind(defect, kind) ||
           (d->params.method == FLT_METHOD_JOINT && flt_defect_in_chain(d->scan, defect, &(flt_defect){0}));
}

/* `bridges` is the class that the defect leads, if it has partners. */
static bool add_suspect(flt_diagnosis *d, flt_suspect_kind kind, const flt_defect *defect,
                        const flt_bridge_class *bridges, uint32_t rank, flt_fit fit) {
    flt_suspect shown = {.defect = flt_diagnosis_name(d, defect),
                         .type = flt_defect_type_name(defect),
                         .rank = rank,
                         .score = flt_score(fit),
                         .tfsf = fit.tfsf,
                         .tfsp = fit.tfsp,
                         .tpsf = fit.tpsf,
                         .chain = FLT_NONE,
                         .cell = FLT_NONE};
    flt_defect place = *defect;
    if (flt_defect_in_chain(d->scan, defect, &place) || flt_defect_is_of_kind(defect, FLT_SUSPECT_CHAIN)) {
        if (kind == FLT_SUSPECT_CHAIN) shown.type = flt_defect_type_name(&place);
        shown.chain = place.chain;
        shown.cell = place.cell;
        shown.flip_flop =
            flt_netlist_flip_flop_name(d->scan->netlist, flt_scan_flip_flop(d->scan, place.chain, place.cell));
    }
    if (defect->kind == FLT_DEFECT_BRIDGE || defect->kind == FLT_DEFECT_SCAN_BRIDGE)
        shown.net = flt_net_name(d->scan->netlist, defect->nets[0]);
    if (defect->kind == FLT_DEFECT_STUCK && !flt_name_fault_class(d, defect->fault, &shown)) return false;
    if (bridges->n_partners && !flt_name_bridge_class(d, bridges, &shown)) return false;
    if (!shown.defect || !FLT_RESERVE(d->suspects[kind], d->suspects[kind].n + 1)) return false;
    /* Earlier calls may have left runners-up, which belong behind this one. */
    flt_ranked *list = d->suspects[kind].at;
    size_t at = d->suspects[kind].n++;
    for (; at > 0 && list[at - 1].shown.rank > rank; at--) list[at] = list[at - 1];
    list[at] = (flt_ranked){*defect, shown};
    return true;
}

/* A defect, and where in the sorted findings it appears. */
typedef struct {
    const flt_defect *defect;
    size_t explanation;
    bool leads_class; /* of bridges, which may differ between explanations that have the same first one */
} mention;

static int by_explanation(const void *left, const void *right) {
    const mention *a = left;
    const mention *b = right;
    if (a->explanation != b->explanation) return a->explanation < b->explanation ? -1 : 1;
    return flt_defect_compare(a->defect, b->defect);
}

static int by_defect(const void *left, const void *right) {
    int order = flt_defect_compare(((const mention *)left)->defect, ((const mention *)right)->defect);
    return order ? order : by_explanation(left, right);
}

/* Lists the first mention of each defect of one kind, and every class, in order. `mentions` has room for all. */
static size_t first_mentions(const flt_diagnosis *d, const flt_findings *findings, flt_suspect_kind kind,
                             mention *mentions) {
    size_t n = 0;
    for (size_t e = 0; e < findings->list.n; e++)
        for (uint32_t i = 0; i < findings->list.at[e]->n_defects; i++) {
            const flt_defect *defect = &findings->list.at[e]->defects[i];
            bool leads_class = defect->kind == FLT_DEFECT_BRIDGE && findings->list.at[e]->bridges.n_partners;
            if (is_listed_as(d, defect, kind)) mentions[n++] = (mention){defect, e, leads_class};
        }
    qsort(mentions, n, sizeof *mentions, by_defect);
    size_t kept = 0;
    for (size_t i = 0; i < n; i++)
        if (!kept || mentions[i].leads_class || flt_defect_compare(mentions[kept - 1].defect, mentions[i].defect))
            mentions[kept++] = mentions[i];
    qsort(mentions, kept, sizeof *mentions, by_explanation);
    return kept;
}

static bool add_kind(flt_diagnosis *d, const flt_findings *findings, flt_suspect_kind kind, mention *mentions) {
    size_t n = first_mentions(d, findings, kind, mentions);
    const flt_explanation *previous = findings->best;
    flt_bridge_merger merger = {.n_nets = d->scan->netlist->n_nets};
    uint32_t rank = 1;
    bool ok = true;
    for (size_t i = 0, n_runners_up = 0; ok && i < n; i++) {
        flt_defect defect = *mentions[i].defect;
        flt_bridge_class bridges = {0};
        if (mentions[i].leads_class) {
            ok = flt_bridge_merge(&merger, findings, mentions[i].explanation, &bridges);
            if (!bridges.n_partners) continue;
            defect = flt_bridge_class_member(&bridges, 0);
        }
        const flt_explanation *explanation = findings->list.at[mentions[i].explanation];
        rank += !flt_explanations_tie(previous, explanation);
        previous = explanation;
        if (rank > 1 && n_runners_up++ == d->params.max_runners_up) break;
        ok = add_suspect(d, kind, &defect, &bridges, rank, explanation->fit);
    }
    flt_bridge_merger_release(&merger);
    return ok;
}

bool flt_diagnosis_add_suspects(flt_diagnosis *diagnosis, flt_findings *findings) {
    flt_findings_sort(findings);
    size_t n_mentions = 0;
    for (size_t e = 0; e < findings->list.n; e++) n_mentions += findings->list.at[e]->n_defects;
    mention *mentions = FLT_NEW(mention, n_mentions);
    bool ok = mentions && add_kind(diagnosis, findings, FLT_SUSPECT_CHAIN, mentions) &&
              add_kind(diagnosis, findings, FLT_SUSPECT_LOGIC, mentions);
    free(mentions);
    return ok;
}

bool flt_diagnosis_add_explanation(flt_diagnosis *diagnosis, const flt_defect *defects, size_t n_defects) {
    if (diagnosis->info.n_explanations_found++ >= MAX_EXPLANATIONS) return true;
    const char **names = flt_diagnosis_alloc(diagnosis, n_defects, sizeof *names);
    if (!names) return false;
    for (size_t i = 0; i < n_defects; i++) {
        names[i] = flt_diagnosis_name(diagnosis, &defects[i]);
        if (!names[i]) return false;
    }
    return FLT_PUSH(diagnosis->explanations, (flt_named_set){names, n_defects});
}

/* Adds an explanation once for each bridge of its class. */
static bool add_explanations(flt_diagnosis *d, const flt_explanation *explanation) {
    const flt_bridge_class *bridges = &explanation->bridges;
    if (!bridges->n_partners) return flt_diagnosis_add_explanation(d, explanation->defects, explanation->n_defects);
    flt_defect *defects = FLT_NEW(flt_defect, explanation->n_defects);
    bool ok = defects;
    uint32_t member = 0;
    for (; ok && member < bridges->n_partners && d->info.n_explanations_found < MAX_EXPLANATIONS; member++) {
        for (uint32_t i = 0; i < explanation->n_defects; i++) {
            bool is_bridge = explanation->defects[i].kind == FLT_DEFECT_BRIDGE;
            defects[i] = is_bridge ? flt_bridge_class_member(bridges, member) : explanation->defects[i];
        }
        ok = flt_diagnosis_add_explanation(d, defects, explanation->n_defects);
    }
    d->info.n_explanations_found += bridges->n_partners - member;
    free(defects);
    return ok;
}

static flt_verdict verdict_of(const flt_diagnosis *d, const flt_explanation *explanation) {
    if (flt_mismatches(explanation->fit)) return FLT_VERDICT_UNEXPLAINED;
    bool has[2] = {false, false};
    for (uint32_t i = 0; i < explanation->n_defects; i++)
        for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++)
            has[kind] |= is_listed_as(d, &explanation->defects[i], kind);
    if (!has[FLT_SUSPECT_CHAIN]) return FLT_VERDICT_LOGIC;
    return has[FLT_SUSPECT_LOGIC] ? FLT_VERDICT_COMPOUND : FLT_VERDICT_CHAIN;
}

bool flt_diagnosis_conclude(flt_diagnosis *diagnosis, flt_findings *findings) {
    if (!flt_diagnosis_add_suspects(diagnosis, findings)) return false;
    diagnosis->info.verdict = FLT_VERDICT_UNEXPLAINED;
    if (!findings->best) return true;
    diagnosis->info.verdict = verdict_of(diagnosis, findings->best);
    diagnosis->info.n_forgiven_bits = findings->best->fit.unknown;
    for (size_t e = 0; e < findings->list.n && flt_explanations_tie(findings->best, findings->list.at[e]); e++)
        if (!add_explanations(diagnosis, findings->list.at[e])) return false;
    return true;
}
