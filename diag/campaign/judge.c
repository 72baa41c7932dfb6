/* Holds a method's answer against the defects of a case. It goes by names alone, and takes no verdict on trust, so
 * every method is judged alike. */
#include "diag/campaign/location.h"

#include "base/bits.h"
#include "base/clock.h"

#define ROUNDING 1e-5 /* by which a sum of percentages may pass 100 */

struct flt_answer {
    const flt_case *die;
    flt_record record;
    uint32_t rank[2][FLT_CASE_CAPACITY]; /* the best of each defect in each list, or 0 */
    bool has_chain_suspect;
    FLT_VEC(flt_defect) names; /* of the suspect that is being added */
    flt_locations locations;
    FLT_VEC(flt_defect) explanation;
};

/* Whether two defects are one, but for a probability, a gate-local equivalence or the order of a symmetric bridge. */
static bool alike(const flt_netlist *nl, const flt_defect *a, const flt_defect *b) {
    if (a->kind != b->kind || a->type != b->type || a->chain != b->chain || a->cell != b->cell) return false;
    if (flt_kind_is_fault(a->kind) || flt_defect_freezes(a))
        return flt_fault_leader(nl, a->fault) == flt_fault_leader(nl, b->fault);
    if (a->fault != b->fault || a->window != b->window || a->set != b->set) return false;
    if (a->nets[0] == b->nets[0] && a->nets[1] == b->nets[1]) return true;
    return flt_defect_is_mutual(a) && a->nets[0] == b->nets[1] && a->nets[1] == b->nets[0];
}

static uint32_t distance_to_defect(const flt_case *die, const flt_defect *suspect) {
    uint32_t least = FLT_NONE;
    for (size_t i = 0; i < die->n_defects; i++) {
        const flt_defect *defect = &die->defects[i];
        if (!flt_defect_is_of_kind(defect, FLT_SUSPECT_CHAIN) || defect->chain != suspect->chain) continue;
        uint32_t distance = FLT_MAX(defect->cell, suspect->cell) - FLT_MIN(defect->cell, suspect->cell);
        least = FLT_MIN(least, distance);
    }
    return least;
}

static flt_status add_name(flt_answer *answer, flt_suspect_kind kind, const char *name, uint32_t rank, flt_error *err) {
    const flt_case *die = answer->die;
    const flt_scan *scan = die->tester->scan;
    flt_defect named;
    FLT_TRY(flt_defect_parse(scan, name, &named, err));
    flt_defect in_chain;
    if (kind == FLT_SUSPECT_CHAIN && named.kind == FLT_DEFECT_STUCK && flt_defect_in_chain(scan, &named, &in_chain))
        named = in_chain;
    flt_fault on_pin = flt_scan_enable_fault(scan->netlist, &named);
    if (kind == FLT_SUSPECT_LOGIC && on_pin != FLT_NONE) named = flt_stuck_defect(on_pin);
    if (!flt_defect_is_of_kind(&named, kind))
        return flt_refuse(err, "'%s' is no %s defect, but is listed as one", name,
                          kind == FLT_SUSPECT_CHAIN ? "chain" : "logic");
    if (kind == FLT_SUSPECT_CHAIN && !answer->has_chain_suspect) {
        answer->has_chain_suspect = true;
        answer->record.distance = distance_to_defect(die, &named);
    }
    answer->record.n_names[kind] += rank == 1;
    for (size_t i = 0; i < die->n_defects; i++) {
        uint32_t *best = &answer->rank[kind][i];
        if ((!*best || rank < *best) && alike(scan->netlist, &die->defects[i], &named)) *best = rank;
    }
    return FLT_PUSH(answer->names, named) ? FLT_OK : flt_fail_memory(err);
}

flt_status flt_answer_add_suspect(flt_answer *answer, flt_suspect_kind kind, const flt_suspect *suspect,
                                  flt_error *err) {
    flt_suspect s = suspect ? *suspect : (flt_suspect){0};
    if (!s.defect || !s.rank || (size_t)kind >= FLT_COUNT(answer->rank))
        return flt_refuse(err, "a suspect needs a kind, a defect, and a rank of 1 or more");
    if (s.probability < 0 || s.probability > 100 + ROUNDING)
        return flt_refuse(err, "the probability of '%s' is not a percentage from 0 to 100", s.defect);
    answer->names.n = 0;
    answer->record.n_suspects[kind] += s.rank == 1;
    FLT_TRY(add_name(answer, kind, s.defect, s.rank, err));
    for (size_t i = 0; i < s.n_equivalents; i++) FLT_TRY(add_name(answer, kind, s.equivalents[i], s.rank, err));
    bool ok = flt_locations_add(&answer->locations, kind, &s, answer->names.at, answer->names.n);
    return ok ? FLT_OK : flt_fail_memory(err);
}

flt_status flt_answer_set_explanation(flt_answer *answer, const char *const *defects, size_t n_defects,
                                      flt_error *err) {
    answer->explanation.n = 0;
    for (size_t i = 0; i < n_defects; i++) {
        flt_defect defect;
        FLT_TRY(flt_defect_parse(answer->die->tester->scan, defects[i], &defect, err));
        if (!FLT_PUSH(answer->explanation, defect)) return flt_fail_memory(err);
    }
    return FLT_OK;
}

void flt_answer_set_verdict(flt_answer *answer, flt_verdict verdict) {
    answer->record.blames_chain = verdict == FLT_VERDICT_CHAIN || verdict == FLT_VERDICT_COMPOUND;
}

void flt_answer_set_partition(flt_answer *answer, const flt_diagnosis_info *info) {
    flt_diagnosis_info ours = info ? *info : (flt_diagnosis_info){0};
    answer->record.scenario = ours.scenario < FLT_N_SCENARIOS ? ours.scenario : 0;
    answer->record.per_pattern = ours.per_pattern;
    answer->record.n_group1_bits = ours.n_group1_bits;
    answer->record.n_group2_bits = ours.n_group2_bits;
}

static void rank_defects(flt_answer *answer, flt_suspect_kind kind) {
    uint32_t worst = 0;
    bool all_listed = true;
    for (size_t i = 0; i < answer->die->n_defects; i++) {
        if (!flt_defect_is_of_kind(&answer->die->defects[i], kind)) continue;
        answer->record.has_defect[kind] = true;
        all_listed &= answer->rank[kind][i] != 0;
        worst = FLT_MAX(worst, answer->rank[kind][i]);
    }
    answer->record.rank[kind] = all_listed ? worst : 0;
}

/* A stuck net on a scan path, or on the scan-enable pin of a cell, is drawn as a logic defect but lies in a chain. */
static bool has_good_chains(const flt_case *die) {
    const flt_scan *scan = die->tester->scan;
    flt_defect in_chain;
    for (const flt_defect *d = die->defects; d < die->defects + die->n_defects; d++)
        if (flt_defect_in_chain(scan, d, &in_chain) ||
            (d->kind == FLT_DEFECT_STUCK && flt_fault_in_scan_enable(scan, d->fault, &in_chain)))
            return false;
    return !die->of_kind[FLT_SUSPECT_CHAIN];
}

static void complete_record(flt_answer *answer) {
    flt_record *record = &answer->record;
    rank_defects(answer, FLT_SUSPECT_CHAIN);
    rank_defects(answer, FLT_SUSPECT_LOGIC);
    flt_locations_judge(&answer->locations, record);
    record->has_callout = true;
    record->logic_visible = flt_case_logic_is_visible(answer->die);
    record->has_good_chains = has_good_chains(answer->die);
    record->blames_chain |= record->location[FLT_SUSPECT_CHAIN].n_places != 0;
}

/* Drops the failures that the tester would not have logged. */
static void cut_like(flt_faillog *whole, const flt_faillog *log) {
    whole->truncated = log->truncated;
    if (log->truncated == FLT_NONE) return;
    for (uint32_t point = 0; point < log->program->n_points; point++)
        for (size_t w = 0; whole->fails[point] && w < log->program->n_words; w++)
            whole->fails[point][w] &= flt_prefix_word(log->truncated, w) | flt_log_lanes(log, point, w);
}

static flt_status check_explanation(flt_answer *answer, flt_error *err) {
    const flt_case *die = answer->die;
    flt_inject_params test = die->test;
    test.fail_limit = 0;
    flt_faillog *log = NULL;
    flt_status status = flt_inject(die->tester, answer->explanation.at, answer->explanation.n, &test, &log, NULL);
    if (status == FLT_ERR_INPUT) return FLT_OK; /* No die can have these defects together. */
    if (status != FLT_OK) return flt_fail_memory(err);
    cut_like(log, die->log);
    answer->record.reproduces = flt_faillog_equal(log, die->log);
    flt_faillog_free(log);
    return FLT_OK;
}

flt_status flt_case_try(const flt_case *die, flt_method_fn *method, void *context, flt_record *record, flt_error *err) {
    flt_answer answer = {.die = die, .record = {.distance = FLT_NONE}, .locations = {.die = die}};
    uint64_t wall = flt_nanoseconds(CLOCK_MONOTONIC), cpu = flt_nanoseconds(CLOCK_THREAD_CPUTIME_ID);
    flt_status status = method(context, die->tester, die->log, &answer, err);
    answer.record.cpu_ns = flt_nanoseconds(CLOCK_THREAD_CPUTIME_ID) - cpu;
    answer.record.wall_ns = flt_nanoseconds(CLOCK_MONOTONIC) - wall;

    if (status == FLT_OK) status = check_explanation(&answer, err);
    if (status == FLT_OK) complete_record(&answer);
    if (status == FLT_OK && record) *record = answer.record;
    flt_locations_release(&answer.locations);
    free(answer.names.at);
    free(answer.explanation.at);
    return status;
}
