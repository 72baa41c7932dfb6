#include "cli/report/grading.h"

#include "cli/report/coverage.h"
#include "cli/report/disagreements.h"
#include "cli/report/resolution.h"

#include <inttypes.h>

void flt_grading_print(const flt_grading_report *grading, FILE *out) {
    const flt_grading_report *g = grading;
    flt_faults_info counts = {0};
    flt_faults_get_info(g->faults, &counts);
    bool has_statuses = g->listed.n_untestable || g->listed.n_aborted || g->listed.n_not_encodable;
    (has_statuses ? flt_coverage_print_statuses : flt_coverage_print)(g->faults, out);
    if (g->no_drop) fprintf(out, "\nDetections: %" PRIu64 "\n", counts.n_detections);
    if (g->is_sequential)
        fprintf(out, "Possibly detected, by an X at an output: %" PRIu64 " more, or %" PRIu64 " collapsed.\n",
                counts.n_possibly_detected, counts.n_possibly_detected_collapsed);
    flt_unknown_state_print(&g->unknown, out);
    if (g->resolution) flt_resolution_print(g->resolution, NULL, out);
    flt_disagreements_print(g->faults, out);
    if (flt_patterns_have_responses(g->patterns)) {
        fputc('\n', out);
        flt_response_check_print(&g->responses, g->netlist, out);
    }
}

void flt_grading_put(const flt_grading_report *grading, json_t *report) {
    const flt_grading_report *g = grading;
    flt_faults_info counts = {0};
    flt_faults_get_info(g->faults, &counts);
    flt_coverage_put(g->faults, flt_patterns_count(g->patterns), report);
    if (g->is_listed) flt_coverage_put_statuses(g->faults, report);
    flt_disagreements_put(g->faults, report);
    if (g->no_drop) flt_json_put_count(report, "faults.detections", counts.n_detections);
    if (g->is_sequential) {
        flt_json_put_count(report, "faults.possibly_detected", counts.n_possibly_detected);
        flt_json_put_count(report, "faults.possibly_detected_collapsed", counts.n_possibly_detected_collapsed);
        flt_unknown_state_put(&g->unknown, report);
    }
    if (flt_patterns_have_responses(g->patterns)) flt_response_check_put(&g->responses, g->netlist, report);
    if (g->resolution) flt_resolution_put(g->resolution, NULL, report);
    flt_json_put_text(report, "kernel", flt_circuit_kernel(g->circuit));
    flt_json_put_seconds(report, "seconds.simulate", g->seconds);
    if (g->resolution) flt_json_put_seconds(report, "seconds.resolve", g->resolving_seconds);
}
