#include "cli/report/generation.h"

#include "cli/report/coverage.h"
#include "cli/report/resolution.h"

#include <inttypes.h>

const char *flt_fill_name(size_t fill) {
    static const char *const names[] = {
        [FLT_FILL_RANDOM] = "random", [FLT_FILL_ZERO] = "0", [FLT_FILL_ONE] = "1", [FLT_FILL_X] = "X"};
    return fill < sizeof names / sizeof *names ? names[fill] : NULL;
}

void flt_generation_print(const flt_generation *generation, flt_table *facts, FILE *out) {
    const flt_generation *g = generation;
    if (g->resolution)
        flt_table_add_fact(facts, "Diagnostic", "the last %" PRIu32 " of them", g->diagnostic.n_patterns_added);
    uint64_t n_detect = g->n_detect;
    if (g->stats.n_short)
        flt_table_add_fact(facts, "N-detect", "%" PRIu64 ", but fewer for %" PRIu64 " of the detected faults", n_detect,
                           g->stats.n_short);
    else if (n_detect > 1)
        flt_table_add_fact(facts, "N-detect", "%" PRIu64 ", for every detected fault", n_detect);
    flt_cost_add_fact(&g->costs, facts);
    flt_table_add_fact(facts, "Time", "%.3f s on the %s kernel", g->seconds, flt_circuit_kernel(g->circuit));
    flt_table_flush(facts, out);

    fputc('\n', out);
    flt_coverage_print_statuses(g->faults, out);
    flt_cost_print(&g->costs, out);
    if (g->resolution) flt_resolution_print(g->resolution, &g->diagnostic, out);
    if (g->given_responses) {
        fputc('\n', out);
        flt_response_check_print(&g->responses, g->netlist, out);
    }
}

void flt_generation_put(const flt_generation *generation, json_t *report) {
    const flt_generation *g = generation;
    uint32_t n_patterns = g->costs.written.n_patterns;
    flt_json_put_count(report, "patterns", n_patterns);
    flt_json_put_count(report, "patterns_given", g->n_given);
    flt_json_put_count(report, "patterns_uncompacted", g->stats.n_uncompacted);
    flt_json_put(report, "interrupted", json_boolean(g->stats.interrupted));
    flt_coverage_put(g->faults, n_patterns, report);
    flt_coverage_put_statuses(g->faults, report);
    flt_cost_put(&g->costs, report);
    if (g->n_detect > 1) flt_json_put_count(report, "short_of_n_detect", g->stats.n_short);
    if (g->given_responses) flt_response_check_put(&g->responses, g->netlist, report);
    if (g->resolution) flt_resolution_put(g->resolution, &g->diagnostic, report);
    flt_json_put_count(report, "sat_calls", g->stats.n_sat_calls);
    flt_json_put_text(report, "kernel", flt_circuit_kernel(g->circuit));
    flt_json_put_seconds(report, "seconds.simulate", g->seconds);
}

flt_status flt_generation_top_up(flt_generation *g, const flt_atpg_params *params, flt_patterns **patterns,
                                 flt_error *err) {
    flt_faults_info topped = {0};
    flt_status status = flt_atpg_top_up(g->circuit, g->faults, params, patterns, &topped, err);
    if (status != FLT_OK) return status;
    g->costs.top_up = flt_set_report_of(g->netlist, params->scan, FLT_COST_BYPASS, *patterns, g->faults);
    g->costs.top_up.faults.n_detected += topped.n_detected;
    return FLT_OK;
}

flt_status flt_generation_compare(flt_generation *g, const flt_atpg_params *params, flt_error *err) {
    if (!params->scan || !flt_scan_channel_count(params->scan) || g->resolution || g->stats.interrupted) return FLT_OK;
    flt_atpg_params plain = *params;
    plain.given = NULL;
    plain.bypass = true;
    flt_faults *faults = NULL;
    flt_patterns *patterns = NULL;
    flt_atpg_stats stats = {0};
    flt_status status = flt_faults_copy(g->faults, &faults, err);
    if (status == FLT_OK) status = flt_atpg_run(g->circuit, faults, &plain, &patterns, &stats, err);
    if (status == FLT_OK && !stats.interrupted)
        g->costs.plain = flt_set_report_of(g->netlist, params->scan, FLT_COST_PLAIN, patterns, faults);
    flt_patterns_free(patterns);
    flt_faults_free(faults);
    return status;
}
