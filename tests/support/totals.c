/* Totals are compared as text, so that a failure shows them all. */
#include "tests/support/totals.h"

#include <inttypes.h>
#include <string.h>

static const char *describe(const flt_faults_info *info) {
    return test_format("%" PRIu64 " of %" PRIu64 " faults, %" PRIu64 " of %" PRIu64 " classes, %" PRIu64 " detections",
                       info->n_detected, info->n_faults, info->n_detected_collapsed, info->n_collapsed,
                       info->n_detections);
}

/* Stands for the results of all the faults, which every run must agree on. */
static uint64_t digest(const flt_faults *faults) {
    uint64_t sum = 0;
    flt_fault_info info = {0};
    for (uint64_t i = 0; flt_faults_get(faults, i, &info); i++)
        sum = (sum * 1000003 + info.first_pattern) * 1000003 + info.n_detections;
    return sum;
}

uint64_t totals_require(const char *subject, const flt_netlist *netlist, const flt_patterns *patterns,
                        flt_faults_info expected) {
    static const uint32_t thread_counts[] = {1, 2, 7};
    uint64_t most_evals = 0, first_digest = 0;
    flt_faults *faults = NULL;
    REQUIRE_OK(flt_faults_new(netlist, &faults, &test_err));
    for (size_t k = 0; flt_kernel_name(k); k++) {
        flt_circuit_params choice = {.kernel = flt_kernel_name(k)};
        flt_circuit *circuit = NULL;
        REQUIRE_OK(flt_circuit_new(netlist, &choice, &circuit, &test_err));
        for (size_t i = 0; i < sizeof thread_counts / sizeof *thread_counts; i++) {
            flt_fsim_params params = {.n_threads = thread_counts[i]};
            params.no_drop = expected.n_detections > 0;
            flt_fsim_stats stats = {0};
            REQUIRE_OK(flt_fsim_run(circuit, patterns, faults, &params, &stats, &test_err));
            flt_faults_info found = {0};
            flt_faults_get_info(faults, &found);
            REQUIRE(strcmp(describe(&found), describe(&expected)) == 0, "%s, %u patterns, %s, %u threads: %s, not %s",
                    subject, flt_patterns_count(patterns), choice.kernel, params.n_threads, describe(&found),
                    describe(&expected));
            if (k == 0 && i == 0) first_digest = digest(faults);
            REQUIRE(digest(faults) == first_digest,
                    "%s, %s, %u threads: some fault's result differs from the first run", subject, choice.kernel,
                    params.n_threads);
            if (stats.n_gate_evals > most_evals) most_evals = stats.n_gate_evals;
        }
        flt_circuit_free(circuit);
    }
    flt_faults_free(faults);
    return most_evals;
}
