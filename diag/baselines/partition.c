/* The partition method: the flow of Huang et al., "Diagnose Compound Scan Chain and System Logic Defects".
 *
 * With the faulty chains masked, a failing bit that still simulates to 0 or 1 can only come from the logic. Those bits
 * are Group1, and they are just the mismatches of the masked die. The logic is diagnosed from them, and then the chains
 * with the suspect logic masked. */
#include "diag/baselines/conclude.h"
#include "diag/baselines/locate.h"
#include "diag/baselines/mask.h"
#include "diag/baselines/per_pattern.h"
#include "diag/baselines/stuck.h"
#include "diag/result/methods.h"

/* With more suspects than this on a chain, masking the union has cost too much resolution. */
enum { ACCEPTABLE_SUSPECTS = 3 };

/* One diagnosis of the logic and one of the chains. */
typedef struct {
    flt_findings logic;
    flt_chain_reports chains;
    uint64_t n_group1_bits;
    uint32_t scenario;
    flt_trace_merge merge;
    bool per_pattern;
} flow_round;

static void release_round(flow_round *r) {
    flt_findings_release(&r->logic);
    flt_chain_reports_release(&r->chains);
}

static bool is_resolved(const flt_chain_reports *chains) {
    for (size_t i = 0; i < chains->n; i++)
        if (flt_count_best(&chains->at[i].suspects) > ACCEPTABLE_SUSPECTS) return false;
    return true;
}

/* Diagnoses the chains with the union or the intersection of the traces masked. The union's result is always kept; the
 * intersection's only if it is not empty and the chains then fit. */
static bool try_merge(flt_baseline *search, const flt_traces *traces, flt_trace_merge merge, flow_round *r) {
    flt_unmask_logic(search);
    if (!flt_mask_traces(search, traces, merge) && merge == FLT_TRACE_INTERSECTION) return false;
    flt_chain_reports chains = flt_chains_diagnose(search);
    if (merge == FLT_TRACE_INTERSECTION && !flt_chain_reports_fit(&chains)) {
        flt_chain_reports_release(&chains);
        return false;
    }
    flt_chain_reports_release(&r->chains);
    r->chains = chains;
    r->merge = merge;
    return true;
}

/* Scenario 2 of docs/partition.md. The masks of the result that was kept stay in place. */
static void diagnose_behind_traces(flt_baseline *search, flt_trace_merge first, flow_round *r) {
    flt_traces traces;
    if (!flt_trace_mismatches(search, &traces)) return;
    if (!try_merge(search, &traces, first, r)) {
        try_merge(search, &traces, FLT_TRACE_UNION, r);
    } else if (first == FLT_TRACE_UNION && !is_resolved(&r->chains) &&
               !try_merge(search, &traces, FLT_TRACE_INTERSECTION, r)) {
        flt_unmask_logic(search);
        flt_mask_traces(search, &traces, FLT_TRACE_UNION);
    }
    free(traces.n_through);
}

/* Partitions the failures under the masks that the chains have, and diagnoses the logic from Group1. */
static flow_round diagnose_logic(flt_baseline *search) {
    flow_round r = {.n_group1_bits = search->match.fit.tfsp, .scenario = 3};
    if (!r.n_group1_bits) return r;
    r.scenario = flt_find_fault(search) ? 1 : 2;
    if (r.scenario == 2) flt_find_closest_faults(search);
    r.logic = flt_take_findings(search);
    return r;
}

static void diagnose_chains(flt_baseline *search, const flt_diagnose_params *params, flow_round *r) {
    if (r->scenario == 1) flt_mask_suspects(search, &r->logic);
    if (r->scenario == 2)
        diagnose_behind_traces(search, params->first_merge, r);
    else
        r->chains = flt_chains_diagnose(search);
    r->per_pattern = params->per_pattern || (r->scenario == 3 && !flt_chain_reports_fit(&r->chains));
    for (size_t i = 0; r->per_pattern && i < r->chains.n; i++) flt_diagnose_per_pattern(search, &r->chains.at[i]);
}

/* Masks only the loads and unloads that pass one of the best suspects. */
static void mask_partially(flt_baseline *search, const flt_chain_report *report) {
    uint32_t lowest = flt_chain_length(flt_baseline_scan(search), report->chain);
    uint32_t highest = 0;
    for (size_t i = flt_count_best(&report->suspects); i-- > 0;) {
        uint32_t cell = report->suspects.list.at[i]->defects[0].cell;
        lowest = FLT_MIN(lowest, cell);
        highest = FLT_MAX(highest, cell);
    }
    flt_chain_mask(search, report->chain, highest, lowest);
}

/* The number of best suspects of a round that has explained both groups; otherwise SIZE_MAX. */
static size_t count_suspects(const flow_round *r) {
    if (r->scenario != 1 || !flt_chain_reports_fit(&r->chains)) return SIZE_MAX;
    size_t n = flt_count_best(&r->logic);
    for (size_t i = 0; i < r->chains.n; i++) n += flt_count_best(&r->chains.at[i].suspects);
    return n;
}

/* Repeats the flow with partial masks, and keeps the result if it has fewer suspects. Wrong chain suspects put chain
 * failures into Group1, so only scenario 1 is accepted. */
static bool improve(flt_baseline *search, const flt_diagnose_params *params, flow_round *r) {
    flt_unmask_logic(search);
    for (size_t i = 0; i < r->chains.n; i++) mask_partially(search, &r->chains.at[i]);
    flow_round next = diagnose_logic(search);
    if (next.scenario == 1) diagnose_chains(search, params, &next);
    bool shrank = count_suspects(&next) < count_suspects(r);
    release_round(shrank ? r : &next);
    if (shrank) *r = next;
    return shrank;
}

static flow_round run_flow(flt_baseline *search, flt_diagnosis *diagnosis) {
    uint32_t n_faulty = flt_chains_mask(search);
    flow_round r = diagnose_logic(search);
    diagnosis->info.n_rounds = 1;
    if (!n_faulty) {
        r.scenario = 0;
        return r;
    }
    diagnose_chains(search, &diagnosis->params, &r);
    for (bool again = diagnosis->params.iterate; again && !search->failed; diagnosis->info.n_rounds++)
        again = improve(search, &diagnosis->params, &r);
    return r;
}

bool flt_diagnose_partition(const flt_tester *tester, const flt_faillog *log, flt_diagnosis *diagnosis) {
    flt_baseline search;
    flow_round r = {0};
    if (flt_baseline_init(&search, tester, log, FLT_MATCH_MASKED)) r = run_flow(&search, diagnosis);
    bool ok = !search.failed;
    flt_baseline_release(&search);

    flt_faillog_info failures = {0};
    flt_faillog_get_info(log, &failures);
    flt_diagnosis_info *info = &diagnosis->info;
    info->scenario = r.scenario;
    info->n_group1_bits = r.n_group1_bits;
    info->n_group2_bits = failures.n_scan_bits - r.n_group1_bits;
    info->merge = r.merge;
    info->per_pattern = r.per_pattern;
    ok = ok && flt_conclude_unmasked(tester, log, &r.chains, &r.logic, diagnosis);
    release_round(&r);
    return ok;
}
