#include "diag/search/stuck.h"

#include "base/sort_keys.h"

enum {
    IDLE_TRACES = 4,   /* tracing stops when this many in a row have ruled nothing out */
    BRANCH_TRACES = 8, /* the shortest of so many traces supplies the first of several faults */
    VOTING_TRACES = 48,
    N_NOMINEES = 96
};

static flt_line line_of(const flt_search *s, flt_fault fault) {
    return flt_site_line(s->match.die.tester->circuit, flt_fault_site(fault));
}

/* Appends the candidates for one mismatch. */
static void trace_sample(flt_search *s, uint32_t draw, flt_fault_vec *faults) {
    const uint64_t *residue;
    flt_bit_position bit = flt_search_sample(s, draw, &residue);
    flt_trace(&s->tracer, &s->match.die, bit.point, bit.pattern);
    flt_search_check(s, flt_trace_faults(&s->tracer, &s->match.die, bit.pattern, faults));
}

/* A single fault must lie on the trace of every mismatch, and be excited wherever there is one. */
static void intersect_traces(flt_search *s, flt_fault_vec *faults) {
    trace_sample(s, 0, faults);
    for (uint32_t draw = 0, idle = 0; faults->n && idle < IDLE_TRACES; draw++) {
        const uint64_t *residue;
        flt_bit_position bit = flt_search_sample(s, draw, &residue);
        if (draw > 0) flt_trace(&s->tracer, &s->match.die, bit.point, bit.pattern);
        size_t kept = 0;
        for (size_t i = 0; i < faults->n; i++)
            if (flt_traced(&s->tracer, line_of(s, faults->at[i])) &&
                flt_fault_excited(&s->match.die, faults->at[i], residue))
                faults->at[kept++] = faults->at[i];
        idle = kept == faults->n ? idle + 1 : 0;
        faults->n = kept;
    }
}

static bool site_is_free(const flt_search *s, flt_fault fault) {
    for (size_t i = 0; i < s->defects.n; i++)
        if (s->defects.at[i].kind == FLT_DEFECT_STUCK &&
            flt_fault_site(s->defects.at[i].fault) == flt_fault_site(fault))
            return false;
    return true;
}

/* Opens a trial with the fault, unless the die has one on that site already. */
static bool try_fault(flt_search *s, flt_fault fault) {
    if (!site_is_free(s, fault)) return false;
    s->n_trials++;
    return flt_search_check(s, flt_overlay_stick(&s->match.die.overlay, fault));
}

bool flt_find_fault(flt_search *search) {
    if (!flt_search_logic_may_help(search)) return false;
    flt_fault_vec faults = {0};
    intersect_traces(search, &faults);
    bool found = false;
    for (size_t i = 0; i < faults.n; i++) {
        if (!try_fault(search, faults.at[i])) continue;
        flt_fit fit;
        if (flt_match_is_perfect(&search->match, &fit)) {
            flt_search_note(search, fit,
                            &(flt_defect){.kind = FLT_DEFECT_STUCK, .probability = FLT_ALWAYS, .fault = faults.at[i]});
            found = true;
        }
        flt_match_discard(&search->match);
    }
    free(faults.at);
    return found;
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as n_faults */
bool flt_find_faults(flt_search *search, unsigned n_faults, uint64_t trial_limit) {
    if (n_faults == 1) return flt_find_fault(search);
    if (!flt_search_logic_may_help(search)) return false;
    /* Any one trace holds a member of the set. */
    flt_fault_vec shortest = {0};
    flt_fault_vec other = {0};
    for (uint32_t draw = 0; draw < BRANCH_TRACES; draw++) {
        other.n = 0;
        trace_sample(search, draw, &other);
        if (draw > 0 && other.n >= shortest.n) continue;
        flt_fault_vec spare = shortest;
        shortest = other;
        other = spare;
    }
    bool found = false;
    for (size_t i = 0; i < shortest.n && search->n_trials < trial_limit; i++) {
        if (!site_is_free(search, shortest.at[i]) || !flt_search_push_fault(search, shortest.at[i])) continue;
        found |= flt_find_faults(search, n_faults - 1, trial_limit);
        flt_search_pop_fault(search);
    }
    free(shortest.at);
    free(other.at);
    return found;
}

/* Leaves the faults that lie on the most traces, the best first. */
static void nominate(flt_search *s, flt_fault_vec *faults) {
    for (uint32_t draw = 0; draw < VOTING_TRACES; draw++) trace_sample(s, draw, faults);
    uint64_t *votes = FLT_NEW(uint64_t, faults->n); /* a count above each fault */
    if (!flt_search_check(s, votes)) faults->n = 0;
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

/* Notes each nominee that leaves fewer than `limit` mismatches. Returns the best of those, or FLT_NONE. */
static flt_fault score_nominees(flt_search *s, uint64_t limit) {
    flt_fault_vec faults = {0};
    nominate(s, &faults);
    flt_fault best = FLT_NONE;
    uint64_t fewest = limit;
    for (size_t i = 0; i < faults.n; i++) {
        if (!try_fault(s, faults.at[i])) continue;
        flt_fit fit = flt_match_measure(&s->match);
        flt_match_discard(&s->match);
        if (flt_mismatches(fit) >= limit) continue;
        flt_search_note(s, fit,
                        &(flt_defect){.kind = FLT_DEFECT_STUCK, .probability = FLT_ALWAYS, .fault = faults.at[i]});
        if (flt_mismatches(fit) >= fewest) continue;
        fewest = flt_mismatches(fit);
        best = faults.at[i];
    }
    free(faults.at);
    return best;
}

flt_fault flt_closest_fault(flt_search *search) {
    return search->match.n_wrong ? score_nominees(search, flt_mismatches(search->match.fit)) : FLT_NONE;
}

void flt_approach_with_faults(flt_search *search, unsigned max_faults) {
    unsigned n_pushed = 0;
    while (search->match.n_wrong) {
        /* A fault must earn its place, or chance would add some to any explanation. The first one of all is shown
         * however it does, as a lead. */
        uint64_t now = flt_mismatches(search->match.fit);
        uint64_t enough = now - now / 8;
        flt_fault best = score_nominees(search, search->defects.n ? enough : UINT64_MAX);
        if (best == FLT_NONE || n_pushed + 1 == max_faults || !flt_search_push_fault(search, best)) break;
        n_pushed++;
        if (flt_mismatches(search->match.fit) >= enough || flt_find_fault(search)) break;
    }
    while (n_pushed--) flt_search_pop_fault(search);
}
