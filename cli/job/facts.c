#include "cli/job/facts.h"

#include "cli/report/coverage.h"

#include <inttypes.h>

const char *flt_launch_word(const flt_job *job) {
    return flt_options[OPT_LAUNCH].choice(job->option[OPT_LAUNCH].number);
}

/* A netlist that is read to be checked may have no chains because all are broken. */
bool flt_assumes_full_scan(const flt_job *job) {
    flt_violation_info first = {0};
    flt_netlist_get_violation(job->netlist, 0, &first);
    return !job->is_sequential && job->netlist_info.n_flip_flops && !job->netlist_info.n_chains &&
           first.severity != FLT_SEVERITY_ERROR;
}

void flt_add_netlist_facts(const flt_job *job, flt_table *facts) {
    flt_table_add_fact(facts, "Netlist", "%s", job->netlist_info.name);
    if (flt_assumes_full_scan(job)) flt_table_add_fact(facts, "Assumed", FLT_FULL_SCAN_NOTE);
    if (job->netlist_info.launch)
        flt_table_add_fact(facts, "Faults", "transition, launched on %s", flt_launch_word(job));
}

const char *flt_start_word(const flt_job *job) {
    return job->option[OPT_START].given ? job->option[OPT_START].text : "X";
}

void flt_add_pattern_facts(const flt_job *job, flt_table *facts) {
    const char *label = job->is_sequential ? "Cycles" : "Patterns";
    uint32_t n_patterns = flt_patterns_count(job->patterns);
    if (job->option[OPT_RANDOM].given)
        flt_table_add_fact(facts, label, "%" PRIu32 " random, seed %" PRIu64, n_patterns, job->seed);
    else
        flt_table_add_fact(facts, label, "%" PRIu32 " from %s", n_patterns, job->option[OPT_PATTERNS].text);
    const flt_scan *scan = flt_patterns_scan(job->patterns);
    if (scan && flt_scan_input_channel_count(scan))
        flt_table_add_fact(facts, "Codec", "chains %" PRIu32 ", input channels %" PRIu32 ", output channels %" PRIu32,
                           flt_scan_chain_count(scan), flt_scan_input_channel_count(scan),
                           flt_scan_channel_count(scan));
    if (job->is_sequential) flt_table_add_fact(facts, "Start", "all flip-flops at %s", flt_start_word(job));
}

void flt_print_assumption(const flt_job *job) {
    if (job->text && flt_assumes_full_scan(job)) fputs("Assumed: " FLT_FULL_SCAN_NOTE ".\n\n", job->text);
}
