/* The chain-only method: Huang's Alg1, which assumes good logic: the flush test gives the types, loading X bounds the
 * cell, and simulation scores each cell within the bounds. Models that leave more bits unknown are tried only where the
 * stricter ones do not fit, and the closest cells are listed where none does.
 *
 * The chain-exact method is the strict reading of Alg1: a permanent defect that leaves no mismatch, or no suspect. */
#include "diag/baselines/chain_only.h"

#include "diag/baselines/conclude.h"
#include "diag/baselines/locate.h"
#include "diag/result/methods.h"

/* A defect that acted on every one of so many flush bits is not taken for intermittent. */
enum { PERMANENT_AFTER_BITS = 8 };

void flt_chain_reports_release(flt_chain_reports *reports) {
    for (size_t i = 0; i < reports->n; i++) flt_findings_release(&reports->at[i].suspects);
    free(reports->at);
    *reports = (flt_chain_reports){0};
}

static bool fits(const flt_chain_report *report) { return flt_findings_fewest(&report->suspects) != SIZE_MAX; }

bool flt_chain_reports_fit(const flt_chain_reports *reports) {
    for (size_t i = 0; i < reports->n; i++)
        if (!fits(&reports->at[i])) return false;
    return true;
}

uint32_t flt_chains_mask(flt_baseline *search) {
    const flt_scan *scan = flt_baseline_scan(search);
    uint32_t n_faulty = 0;
    for (uint32_t chain = 0; chain < scan->n_chains; chain++) {
        if (!flt_flush_fails(search->match.log, chain)) continue;
        flt_chain_mask(search, chain, flt_chain_length(scan, chain), 0);
        n_faulty++;
    }
    return n_faulty;
}

/* Locates a defect of those types that reproduce the flush test under a model. The result replaces the report if it
 * fits, or if the report is empty. */
static void try_model(flt_baseline *search, flt_chain_report *report, flt_type_set types, flt_activity activity,
                      bool open_ends) {
    if (fits(report)) return;
    search->match.die.open_ends = open_ends; /* the die has only masks, on which this has no effect */
    types &= flt_flush_types(&search->match, report->chain, activity);
    if (types) flt_chain_locate(search, report->chain, types, activity);
    search->match.die.open_ends = false;
    flt_chain_report other = {report->chain, activity, open_ends, flt_take_findings(search)};
    if (fits(&other) || (other.suspects.best && !report->suspects.best)) {
        flt_findings_release(&report->suspects);
        *report = other;
    } else {
        flt_findings_release(&other.suspects);
    }
}

static flt_chain_report diagnose_chain(flt_baseline *search, uint32_t chain) {
    flt_chain_report report = {.chain = chain};
    try_model(search, &report, FLT_ALL_TYPES, FLT_ACTS_ALWAYS, false);
    try_model(search, &report, flt_timing_types(), FLT_ACTS_ALWAYS, true);
    if (!report.suspects.best || flt_match_flush(&search->match, chain, NULL, 0).tfsp < PERMANENT_AFTER_BITS)
        try_model(search, &report, FLT_ALL_TYPES, FLT_ACTS_PERHAPS, false);
    if (!report.suspects.best) {
        flt_chain_locate(search, chain, flt_flush_closest_types(&search->match, chain), FLT_ACTS_ALWAYS);
        report.suspects = flt_take_findings(search);
    }
    return report;
}

static flt_chain_report diagnose_chain_exactly(flt_baseline *search, uint32_t chain) {
    flt_chain_report report = {.chain = chain};
    try_model(search, &report, FLT_ALL_TYPES, FLT_ACTS_ALWAYS, false);
    if (fits(&report))
        flt_findings_keep_best(&report.suspects);
    else
        flt_findings_release(&report.suspects);
    return report;
}

typedef flt_chain_report chain_method(flt_baseline *search, uint32_t chain);

static flt_chain_reports diagnose_chains(flt_baseline *search, chain_method *method) {
    flt_chain_reports reports = {0};
    uint32_t n_faulty = flt_chains_mask(search);
    if (!flt_baseline_check(search, FLT_RESERVE(reports, n_faulty))) return reports;
    for (uint32_t chain = 0; reports.n < n_faulty; chain++)
        if (flt_flush_fails(search->match.log, chain)) reports.at[reports.n++] = method(search, chain);
    return reports;
}

flt_chain_reports flt_chains_diagnose(flt_baseline *search) { return diagnose_chains(search, diagnose_chain); }

static bool diagnose_die(const flt_tester *tester, const flt_faillog *log, chain_method *method,
                         flt_diagnosis *diagnosis) {
    flt_baseline search;
    flt_chain_reports chains = {0};
    if (flt_baseline_init(&search, tester, log, FLT_MATCH_MASKED)) chains = diagnose_chains(&search, method);
    bool ok = !search.failed;
    flt_baseline_release(&search);
    ok = ok && flt_conclude_unmasked(tester, log, &chains, NULL, diagnosis);
    flt_chain_reports_release(&chains);
    return ok;
}

bool flt_diagnose_chain_only(const flt_tester *tester, const flt_faillog *log, flt_diagnosis *diagnosis) {
    return diagnose_die(tester, log, diagnose_chain, diagnosis);
}

bool flt_diagnose_chain_exact(const flt_tester *tester, const flt_faillog *log, flt_diagnosis *diagnosis) {
    return diagnose_die(tester, log, diagnose_chain_exactly, diagnosis);
}
