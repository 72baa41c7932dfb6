#include "diag/baselines/stuck.h"

#include "base/sort_keys.h"

enum { VOTING_TRACES = 48, N_NOMINEES = 96 };

static bool site_is_free(const flt_baseline *s, flt_fault fault) {
    for (size_t i = 0; i < s->defects.n; i++)
        if (s->defects.at[i].kind == FLT_DEFECT_STUCK &&
            flt_fault_site(s->defects.at[i].fault) == flt_fault_site(fault))
            return false;
    return true;
}

/* Opens a trial with the fault, unless the die has one on that site already. A stuck clock or reset may give the
 * captures of the log, but it would stop the chain as well, so it is no suspect in the logic. */
static bool try_fault(flt_baseline *s, flt_fault fault) {
    flt_defect defect = flt_stuck_defect(fault);
    if (!site_is_free(s, fault) || flt_defect_is_intractable(flt_baseline_scan(s)->netlist, &defect)) return false;
    return flt_baseline_check(s, flt_overlay_stick(&s->match.die.overlay, fault));
}

bool flt_find_fault(flt_baseline *search) {
    if (!flt_baseline_logic_may_help(search)) return false;
    flt_fault_vec faults = {0};
    flt_baseline_check(search, flt_trace_common_faults(&search->tracer, &search->match, &faults));
    bool found = false;
    for (size_t i = 0; i < faults.n; i++) {
        if (!try_fault(search, faults.at[i])) continue;
        flt_fit fit;
        if (flt_match_is_perfect(&search->match, &fit)) {
            flt_defect fault = flt_stuck_defect(faults.at[i]);
            flt_baseline_note(search, fit, &fault);
            found = true;
        }
        flt_match_discard(&search->match);
    }
    free(faults.at);
    return found;
}

/* Leaves the faults that lie on the most traces, the best first. */
static void nominate(flt_baseline *s, flt_fault_vec *faults) {
    for (uint32_t draw = 0; draw < VOTING_TRACES; draw++)
        flt_baseline_check(s, flt_trace_sample_faults(&s->tracer, &s->match, draw, faults));
    uint64_t *votes = FLT_NEW(uint64_t, faults->n); /* sort keys: the votes in the high half, the fault in the low */
    if (!flt_baseline_check(s, votes)) faults->n = 0;
    if (!votes) return;
    for (size_t i = 0; i < faults->n; i++) votes[i] = faults->at[i];
    flt_sort_keys_descending(votes, faults->n);
    size_t n = 0;
    for (size_t i = 0; i < faults->n; i++) {
        if (n == 0 || (flt_fault)votes[n - 1] != votes[i]) votes[n++] = votes[i];
        votes[n - 1] += UINT64_C(1) << 32;
    }
    flt_sort_keys_descending(votes, n);
    for (faults->n = 0; faults->n < FLT_MIN(n, N_NOMINEES); faults->n++)
        faults->at[faults->n] = (flt_fault)votes[faults->n];
    free(votes);
}

void flt_find_closest_faults(flt_baseline *search) {
    if (!search->match.n_wrong) return;
    /* If the die has other defects, a fault must remove enough mismatches, or chance would add a fault to any
     * explanation. */
    uint64_t now = flt_mismatches(search->match.fit), limit = search->defects.n ? now - now / 8 : UINT64_MAX;
    flt_fault_vec faults = {0};
    nominate(search, &faults);
    for (size_t i = 0; i < faults.n; i++) {
        if (!try_fault(search, faults.at[i])) continue;
        flt_defect fault = flt_stuck_defect(faults.at[i]);
        flt_fit fit = flt_match_measure(&search->match);
        flt_match_discard(&search->match);
        if (flt_mismatches(fit) < limit) flt_baseline_note(search, fit, &fault);
    }
    free(faults.at);
}
