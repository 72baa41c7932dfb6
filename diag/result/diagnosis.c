#include "diag/result/diagnosis.h"

#include "diag/match/residue.h"

enum { DEFAULT_RUNNERS_UP = 5, MAX_EXPLANATIONS = 100 };

flt_diagnosis *flt_diagnosis_new(const flt_scan *scan, const flt_diagnose_params *params) {
    flt_diagnosis *d = FLT_NEW(flt_diagnosis, 1);
    if (!d) return NULL;
    *d = (flt_diagnosis){.scan = scan, .params = *params};
    if (!params->max_runners_up) d->params.max_runners_up = DEFAULT_RUNNERS_UP;
    if (params->no_runners_up) d->params.max_runners_up = 0;
    return d;
}

void flt_diagnosis_free(flt_diagnosis *diagnosis) {
    if (!diagnosis) return;
    flt_arena_release(&diagnosis->arena);
    free(diagnosis->suspects[FLT_SUSPECT_CHAIN].at);
    free(diagnosis->suspects[FLT_SUSPECT_LOGIC].at);
    free(diagnosis->groups.at);
    free(diagnosis->evidence.at);
    free(diagnosis->explanations.at);
    free(diagnosis->first_explanation.at);
    free(diagnosis->unexplained.at);
    free(diagnosis->owned.at);
    free(diagnosis);
}

const char *flt_diagnosis_name(flt_diagnosis *d, const flt_defect *defect) {
    return flt_defect_name_new(d->scan->netlist, defect, &d->arena);
}

bool flt_diagnosis_add_explanation(flt_diagnosis *diagnosis, const flt_defect *defects, size_t n_defects) {
    if (diagnosis->info.n_explanations_found++ >= MAX_EXPLANATIONS) return true;
    const char **names = flt_arena_alloc(&diagnosis->arena, n_defects, sizeof *names);
    if (!names) return false;
    for (size_t i = 0; i < n_defects; i++) {
        names[i] = flt_diagnosis_name(diagnosis, &defects[i]);
        if (!names[i] || (!diagnosis->explanations.n && !FLT_PUSH(diagnosis->first_explanation, defects[i])))
            return false;
    }
    return FLT_PUSH(diagnosis->explanations, (flt_named_set){names, n_defects});
}

void flt_diagnosis_clear_explanations(flt_diagnosis *diagnosis) {
    diagnosis->explanations.n = diagnosis->first_explanation.n = 0;
    diagnosis->info.n_explanations_found = 0;
}

bool flt_diagnosis_add_explanations(flt_diagnosis *diagnosis, flt_defect *defects, size_t n_defects,
                                    const flt_bridge_class *bridges) {
    if (!bridges->n_partners) return flt_diagnosis_add_explanation(diagnosis, defects, n_defects);
    flt_defect *bridge = defects, first;
    while (!flt_defect_has_second_net(bridge) || (bridge->nets[0] != bridges->net && bridge->nets[1] != bridges->net))
        bridge++;
    first = *bridge;
    uint32_t member = 0;
    for (; member < bridges->n_partners && diagnosis->info.n_explanations_found < MAX_EXPLANATIONS; member++) {
        *bridge = flt_bridge_between(first, bridges->net, bridges->partners[member]);
        if (!flt_diagnosis_add_explanation(diagnosis, defects, n_defects)) return false;
    }
    diagnosis->info.n_explanations_found += bridges->n_partners - member;
    return true;
}

static uint64_t unknown_in_flush(const flt_faillog *log, size_t word) {
    return log->unknown.flush ? log->unknown.flush[word] : 0;
}

static bool same_bits_are_unknown(const flt_faillog *log, const flt_faillog *other) {
    const flt_program *program = log->program;
    for (size_t w = 0; w < flt_flush_words(log); w++)
        if (unknown_in_flush(log, w) != unknown_in_flush(other, w)) return false;
    for (uint32_t point = 0; point < program->n_points; point++)
        for (size_t w = 0; log->fails[point] && w < program->n_words; w++)
            if (flt_subset_lanes(&log->unknown, point, w) !=
                (flt_subset_lanes(&other->unknown, point, w) & log->fails[point][w]))
                return false;
    return true;
}

bool flt_diagnosis_check_exact(flt_diagnosis *diagnosis, const flt_tester *tester, const flt_faillog *log) {
    flt_faillog *residue = NULL;
    diagnosis->info.exact = false;
    if (!diagnosis->first_explanation.n || diagnosis->info.n_unexplained_bits) return true;
    flt_status status =
        flt_residue_by_injection(tester, log, diagnosis->first_explanation.at, diagnosis->first_explanation.n,
                                 diagnosis->params.defect_seed, &residue);
    diagnosis->info.exact =
        residue && !flt_mismatches(flt_residue_fit(log, residue)) && same_bits_are_unknown(log, residue);
    flt_faillog_free(residue);
    return status != FLT_ERR_MEMORY;
}
