#include "diag/search/path_faults.h"

#include "diag/search/stuck.h"

#include <string.h>

enum { MAX_EXPLANATIONS_TRIED = 100 };

size_t flt_enact(flt_search *search, flt_placing *placing, const flt_explanation *explanation) {
    const flt_scan *scan = flt_search_scan(search);
    size_t n_pushed = 0;
    flt_placing_become(search, placing, NULL, 0);
    for (uint32_t i = 0; explanation && i < explanation->n_defects; i++) {
        flt_defect d = explanation->defects[i];
        if (d.kind == FLT_DEFECT_STUCK) n_pushed += flt_search_push_fault(search, d.fault);
        if (d.kind != FLT_DEFECT_CHAIN && !flt_defect_in_chain(scan, &explanation->defects[i], &d)) continue;
        flt_type_set type = 1U << flt_type_at_scan_in(scan, d.chain, d.cell, d.type);
        flt_activity activity = d.probability == FLT_ALWAYS ? FLT_ACTS_ALWAYS : FLT_ACTS_PERHAPS;
        flt_placing_add(search, placing, (flt_slot){d.chain, type, {.cell = d.cell, .activity = activity}});
    }
    return n_pushed;
}

static bool is_stuck_path(const flt_defect *d) {
    return d->kind == FLT_DEFECT_CHAIN && d->type <= FLT_CHAIN_SA1 && d->probability == FLT_ALWAYS;
}

/* A stuck output of a flip-flop looks to the logic like a stuck path into it, so each such defect is also tried a cell
 * on. */
static void add_candidates(flt_search *search, const flt_explanation *e, flt_findings *candidates) {
    const flt_scan *scan = flt_search_scan(search);
    flt_defect *moved = FLT_NEW(flt_defect, e->n_defects);
    bool ok = moved && flt_findings_add(candidates, e->fit, e->defects, e->n_defects);
    for (uint32_t i = 0; ok && i < e->n_defects; i++) {
        if (!is_stuck_path(&e->defects[i]) || !e->defects[i].cell) continue;
        memcpy(moved, e->defects, e->n_defects * sizeof *moved);
        uint32_t type = flt_type_at_scan_in(scan, moved[i].chain, moved[i].cell, moved[i].type);
        moved[i].type = flt_type_at_scan_in(scan, moved[i].chain, --moved[i].cell, type);
        ok = flt_findings_add(candidates, e->fit, moved, e->n_defects);
    }
    flt_search_check(search, ok);
    free(moved);
}

static void try_in_place_of(flt_search *search, const flt_defect *stuck_path) {
    const flt_netlist *nl = flt_search_scan(search)->netlist;
    for (const flt_shift_site *at = nl->test_access.shift_sites;
         at < nl->test_access.shift_sites + nl->test_access.n_shift_sites; at++) {
        if (at->chain != stuck_path->chain || at->cell != stuck_path->cell) continue;
        flt_fault fault = flt_fault_at(at->site, (stuck_path->type == FLT_CHAIN_SA1) != at->inverted);
        if (flt_fault_successor(nl, fault) != FLT_NONE || !flt_search_push_fault(search, fault)) continue;
        flt_search_note(search, search->match.fit, NULL);
        flt_search_pop_fault(search);
    }
}

static void try_explanation(flt_search *search, flt_placing *placing, const flt_explanation *explanation) {
    for (uint32_t i = 0; i < explanation->n_defects; i++)
        if (explanation->defects[i].kind != FLT_DEFECT_CHAIN && explanation->defects[i].kind != FLT_DEFECT_STUCK)
            return;
    size_t n_pushed = flt_enact(search, placing, explanation);
    for (const flt_defect *d = explanation->defects; d < explanation->defects + explanation->n_defects; d++)
        if (is_stuck_path(d)) try_in_place_of(search, d);
    while (n_pushed--) flt_search_pop_fault(search);
}

void flt_try_path_faults(flt_search *search, flt_placing *placing) {
    if (!search->match.log || !flt_search_scan(search)->netlist->test_access.n_shift_sites) return;
    flt_findings_sort(&search->findings);
    flt_findings best = {0}; /* a copy, as noting more can drop and move the findings */
    for (size_t i = 0; i < FLT_MIN(search->findings.list.n, MAX_EXPLANATIONS_TRIED); i++) {
        const flt_explanation *e = search->findings.list.at[i];
        if (flt_explanations_tie(e, search->findings.best)) add_candidates(search, e, &best);
    }
    for (size_t i = 0; i < best.list.n && !search->failed; i++) try_explanation(search, placing, best.list.at[i]);
    flt_findings_release(&best);
}

/* `trial` is a copy of the placing's slots, to change. */
static void try_shared_net(flt_search *search, flt_placing *placing, flt_slot *trial, size_t n, size_t index,
                           const flt_shift_site *at) {
    const flt_scan *scan = flt_search_scan(search);
    flt_slot original = trial[index];
    for (uint32_t type = FLT_CHAIN_SA0; type <= FLT_CHAIN_SA1; type++) {
        flt_type_set seen_as = 1U << flt_type_at_scan_in(scan, at->chain, at->cell, type);
        if (!(original.types & seen_as)) continue;
        trial[index] = (flt_slot){at->chain, seen_as, {.cell = at->cell}};
        flt_placing_become(search, placing, trial, n);
        if (!flt_search_push_fault(search, flt_fault_at(at->site, (type == FLT_CHAIN_SA1) != at->inverted))) continue;
        flt_find_fault(search);
        flt_search_pop_fault(search);
    }
    trial[index] = original;
}

void flt_try_shared_nets(flt_search *search, flt_placing *placing) {
    const flt_netlist *nl = flt_search_scan(search)->netlist;
    size_t n = placing->n;
    if (!n || !nl->test_access.n_shift_sites) return;
    flt_slot *slots = FLT_NEW(flt_slot, n);
    if (!flt_search_check(search, slots)) return;
    memcpy(slots, placing->at, n * sizeof *slots);
    const flt_shift_site *sites = nl->test_access.shift_sites;
    for (uint32_t k = 0; k < nl->test_access.n_shift_sites && sites[k].site < nl->n_nets; k++) {
        if (flt_reader_count(nl, sites[k].site) < 2 || (k && sites[k].site == sites[k - 1].site)) continue;
        for (size_t i = 0; i < n; i++)
            if (slots[i].chain == sites[k].chain) try_shared_net(search, placing, slots, n, i, &sites[k]);
    }
    flt_placing_become(search, placing, slots, n);
    free(slots);
}
