#include "diag/baselines/per_pattern.h"

#include "diag/baselines/locate.h"

/* The patterns on which the die has a mismatch. `plane` is scratch. */
static uint64_t count_mismatching(flt_match *match, uint64_t *plane) {
    size_t n_words = match->die.shape.n_words;
    memset(plane, 0, n_words * sizeof *plane);
    for (uint32_t i = 0; i < match->n_wrong; i++) {
        const uint64_t *residue = flt_match_residue(match, match->wrong[i]);
        for (size_t w = 0; w < n_words; w++) plane[w] |= residue[w];
    }
    uint64_t n = 0;
    for (size_t w = 0; w < n_words; w++) n += flt_popcount(plane[w]);
    return n;
}

/* Every cell is tried, since the bounds of locate.h assume good logic. */
static void count_votes(flt_baseline *search, uint32_t chain, flt_path_defect defect, uint64_t *plane) {
    for (defect.cell = 0; defect.cell <= flt_chain_length(flt_baseline_scan(search), chain); defect.cell++) {
        flt_baseline_set_path_defects(search, chain, &defect, 1);
        flt_fit fit = {.tfsp = count_mismatching(&search->match, plane), .unknown = search->match.fit.unknown};
        flt_baseline_note(search, fit, NULL);
    }
}

void flt_diagnose_per_pattern(flt_baseline *search, flt_chain_report *report) {
    flt_match *match = &search->match;
    uint64_t *plane = FLT_NEW(uint64_t, match->die.shape.n_words);
    if (!flt_baseline_check(search, plane)) return;

    /* An intermittent model may owe its fit to a logic defect, so the flush test alone decides. */
    uint32_t chain = report->chain;
    match->die.open_ends = report->open_ends;
    flt_activity activity = flt_flush_types(match, chain, FLT_ACTS_ALWAYS) ? FLT_ACTS_ALWAYS : report->activity;
    flt_type_set types = flt_flush_types(match, chain, activity);
    if (!types) types = flt_flush_closest_types(match, chain);
    for (uint32_t type = 0; type < FLT_N_RULED_CHAIN_TYPES; type++)
        if (types >> type & 1) count_votes(search, chain, flt_chain_path_defect(search, chain, type, activity), plane);
    flt_chain_mask(search, chain, flt_chain_length(flt_baseline_scan(search), chain), 0);
    match->die.open_ends = false;
    free(plane);

    flt_findings votes = flt_take_findings(search);
    uint32_t n_logged = FLT_MIN(match->log->program->n_patterns, match->log->truncated);
    if (!votes.best || flt_mismatches(votes.best->fit) >= n_logged) {
        flt_findings_release(&votes);
        return;
    }
    flt_findings_release(&report->suspects);
    report->suspects = votes;
    report->activity = activity;
}
