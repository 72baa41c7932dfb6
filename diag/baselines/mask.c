#include "diag/baselines/mask.h"

static void mask_site(flt_baseline *search, flt_site site) {
    flt_overlay *overlay = &search->match.die.overlay;
    flt_baseline_check(search, flt_overlay_force(overlay, site, flt_overlay_constant(overlay, FLT_X)));
}

bool flt_trace_mismatches(flt_baseline *search, flt_traces *traces) {
    flt_match *match = &search->match;
    *traces = (flt_traces){.n_through = FLT_NEW(uint64_t, flt_line_count(match->die.tester->circuit))};
    if (!flt_baseline_check(search, traces->n_through)) return false;
    size_t n_words = match->die.shape.n_words;
    for (uint32_t i = 0; i < match->n_wrong; i++) {
        const uint64_t *residue = flt_match_residue(match, match->wrong[i]);
        for (size_t p = flt_next_bit(residue, n_words, 0); p < 64 * n_words;
             p = flt_next_bit(residue, n_words, p + 1)) {
            flt_trace(&search->tracer, &match->die, match->wrong[i], (uint32_t)p);
            for (uint32_t k = 0; k < search->tracer.n_lines; k++) traces->n_through[search->tracer.lines[k]]++;
            traces->n_traces++;
        }
    }
    return true;
}

bool flt_mask_traces(flt_baseline *search, const flt_traces *traces, flt_trace_merge merge) {
    const flt_circuit *c = search->match.die.tester->circuit;
    uint64_t needed = merge == FLT_TRACE_UNION ? 1 : traces->n_traces;
    for (flt_site site = 0; site < flt_site_limit(c->netlist); site++)
        if (flt_site_exists(c->netlist, site) && traces->n_through[flt_site_line(c, site)] >= needed)
            mask_site(search, site);
    flt_match_commit(&search->match);
    return search->match.die.overlay.forces.n > 0;
}

void flt_mask_suspects(flt_baseline *search, const flt_findings *suspects) {
    size_t n = flt_count_best(suspects);
    for (size_t i = 0; i < n; i++) mask_site(search, flt_fault_site(suspects->list.at[i]->defects[0].fault));
    flt_match_commit(&search->match);
}

void flt_unmask_logic(flt_baseline *search) {
    flt_overlay_lift(&search->match.die.overlay, 0);
    flt_match_commit(&search->match);
}
