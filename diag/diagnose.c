/* The public face of diagnosis: it picks the method, and hands out the result. */
#include "diag/result/methods.h"
#include "diag/unknown_bits.h"

static const struct {
    const char *name;
    flt_diagnose_fn *run;
} methods[] = {
    [FLT_METHOD_JOINT] = {"joint", flt_diagnose_joint},
    [FLT_METHOD_CHAIN_ONLY] = {"chain-only", flt_diagnose_chain_only},
    [FLT_METHOD_PARTITION] = {"partition", flt_diagnose_partition},
    [FLT_METHOD_CHAIN_EXACT] = {"chain-exact", flt_diagnose_chain_exact},
};

const char *flt_method_name(size_t method) { return method < FLT_COUNT(methods) ? methods[method].name : NULL; }

const char *flt_verdict_name(size_t verdict) {
    static const char *const names[] = {"pass", "logic", "chain", "compound", "unexplained"};
    return verdict < FLT_COUNT(names) ? names[verdict] : NULL;
}

/* The bits that the methods never saw still failed. Those that were only shifted are beyond any defect in the logic. */
static void heed_unused_bits(const flt_faillog *log, const flt_faillog_info *failures, flt_diagnosis_info *info) {
    bool blames_logic_alone = info->verdict == FLT_VERDICT_LOGIC;
    if (log->unused.n_bits && !failures->n_flush_bits && !failures->n_scan_bits) {
        info->verdict = FLT_VERDICT_UNEXPLAINED;
        info->exact = false;
    } else if (blames_logic_alone && log->unused.n_shift_bits) {
        if (log->unused.n_shift_bits >= failures->n_scan_bits) info->verdict = FLT_VERDICT_UNEXPLAINED;
        info->exact = false;
    }
}

flt_status flt_diagnose(const flt_tester *tester, const flt_faillog *log, const flt_diagnose_params *params,
                        flt_diagnosis **diagnosis, flt_error *err) {
    *diagnosis = NULL;
    flt_diagnose_params p = params ? *params : (flt_diagnose_params){0};
    if (log->program != tester->program) return flt_refuse(err, "the fail log belongs to another tester's program");
    if (!flt_method_name(p.method)) return flt_refuse(err, "there is no diagnosis method %d", (int)p.method);
    if (p.first_merge != FLT_TRACE_INTERSECTION && p.first_merge != FLT_TRACE_UNION)
        return flt_refuse(err, "there is no way %d to merge traces", (int)p.first_merge);
    size_t model = 0;
    while (p.without_model && flt_model_name(model) && strcmp(p.without_model, flt_model_name(model)) != 0) model++;
    if (!flt_model_name(model)) return flt_refuse(err, "there is no model '%s' to leave out", p.without_model);
    flt_diagnosis *d = flt_diagnosis_new(tester->scan, &p);
    if (!d) return flt_fail_memory(err);

    flt_faillog_info failures = {0};
    flt_faillog_get_info(log, &failures);
    bool ok = true;
    if (failures.n_unknown_bits)
        ok = flt_diagnose_known_bits(methods[p.method].run, tester, log, d);
    else if (failures.n_flush_bits || failures.n_scan_bits)
        ok = methods[p.method].run(tester, log, d);
    else if (log->truncated != FLT_NONE)
        d->info.verdict = FLT_VERDICT_UNEXPLAINED; /* Something failed, or logging would not have stopped. */
    if (!ok) {
        flt_diagnosis_free(d);
        return flt_fail_memory(err);
    }
    heed_unused_bits(log, &failures, &d->info);
    *diagnosis = d;
    return FLT_OK;
}

void flt_diagnosis_get_info(const flt_diagnosis *diagnosis, flt_diagnosis_info *info) {
    flt_diagnosis_info ours = diagnosis->info;
    ours.n_chain_suspects = diagnosis->suspects[FLT_SUSPECT_CHAIN].n;
    ours.n_logic_suspects = diagnosis->suspects[FLT_SUSPECT_LOGIC].n;
    ours.n_groups = (uint32_t)diagnosis->groups.n;
    ours.n_explanations = diagnosis->explanations.n;
    if (info) *info = ours;
}

bool flt_diagnosis_get_suspect(const flt_diagnosis *diagnosis, flt_suspect_kind kind, size_t index,
                               flt_suspect *suspect) {
    if ((size_t)kind >= FLT_COUNT(diagnosis->suspects) || index >= diagnosis->suspects[kind].n) return false;
    if (suspect) *suspect = diagnosis->suspects[kind].at[index].shown;
    return true;
}

bool flt_diagnosis_get_group(const flt_diagnosis *diagnosis, uint32_t group, flt_group_info *info) {
    if (group == 0 || group > diagnosis->groups.n) return false;
    if (info) *info = diagnosis->groups.at[group - 1];
    return true;
}

const flt_evidence *flt_diagnosis_evidence(const flt_diagnosis *diagnosis, size_t *n_groups) {
    *n_groups = diagnosis->info.verdict == FLT_VERDICT_UNEXPLAINED ? 0 : diagnosis->evidence.n;
    return diagnosis->evidence.at;
}

const char *const *flt_diagnosis_explanation(const flt_diagnosis *diagnosis, size_t index, size_t *n_defects) {
    if (index >= diagnosis->explanations.n) return NULL;
    *n_defects = diagnosis->explanations.at[index].n_names;
    return diagnosis->explanations.at[index].names;
}
