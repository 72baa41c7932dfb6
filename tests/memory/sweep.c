#include "tests/memory/sweep.h"

#include "tests/memory/wrappers.h"

#include <inttypes.h>
#include <omp.h>
#include <string.h>

/* A search allocates in loops, by the ten thousand. A job with more than so many fails once at each place. */
enum { SMALL_JOB = 1500 };

static flt_status attempt(job_fn *job, const void *subject, char *printed, size_t capacity) {
    *printed = '\0';
    FILE *out = fmemopen(printed, capacity, "w");
    flt_status status = job(subject, out, &test_err);
    fclose(out);
    return status;
}

void sweep_places(const char *name, job_fn *job, const void *subject, long n_small) {
    static char expected[1 << 18], found[sizeof expected];
    omp_set_num_threads(1);
    REQUIRE_OK(attempt(job, subject, expected, sizeof expected)); /* A tester works some things out only once. */
    survey_allocations();
    REQUIRE_OK(attempt(job, subject, expected, sizeof expected));
    long n_allocations = count_allocations();
    REQUIRE(n_allocations > 0, "%s allocates nothing", name);
    for (long n = 0; n < n_allocations; n++) {
        if (n_allocations > n_small && allocation_repeats(n) > 0) continue;
        fail_allocation_after(n);
        flt_status status = attempt(job, subject, found, sizeof found);
        REQUIRE(allocation_failed(), "%s has no allocation %ld this time", name, n);
        if (status == FLT_OK)
            REQUIRE(strcmp(found, expected) == 0, "%s, allocation %ld: another result", name, n);
        else
            REQUIRE(status == FLT_ERR_MEMORY && test_err.status == status, "%s, allocation %ld: status %d, %s", name, n,
                    status, test_err.message);
    }
}

void sweep(const char *name, job_fn *job, const void *subject) {
    forget_places();
    sweep_places(name, job, subject, SMALL_JOB);
}

small_chip the;

void load_chip(void) {
    if (the.tester) return;
    REQUIRE_OK(flt_netlist_read("circuits/tiny.bench", NULL, &the.netlist, &test_err));
    REQUIRE_OK(flt_scan_new(the.netlist, &(flt_scan_params){.n_chains = 1}, &the.scan, &test_err));
    REQUIRE_OK(flt_circuit_new(the.netlist, NULL, &the.circuit, &test_err));
    flt_stumps_params params = {.n_patterns = N_PATTERNS};
    REQUIRE_OK(flt_stumps_new(the.scan, &params, &the.stumps, &test_err));
    the.patterns = flt_stumps_patterns(the.stumps);
    REQUIRE_OK(flt_tester_new(the.circuit, the.patterns, the.scan, &the.tester, &test_err));
}

void print_suspects(const flt_diagnosis *diagnosis, FILE *out) {
    flt_suspect suspect = {0};
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; diagnosis && kind <= FLT_SUSPECT_LOGIC; kind++)
        for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, kind, i, &suspect); i++)
            fprintf(out, "%s %" PRIu32 " %f %zu %" PRIu32 " %a %d %zu\n", suspect.defect, suspect.rank, suspect.score,
                    suspect.n_equivalents, suspect.group, suspect.probability, suspect.callout, suspect.n_nets);
    flt_group_info group = {0};
    for (uint32_t g = 1; diagnosis && flt_diagnosis_get_group(diagnosis, g, &group); g++)
        fprintf(out, "%s %a %" PRIu64 "\n", group.model, group.probability, group.n_bits);
    flt_diagnosis_info info = {0};
    if (diagnosis) flt_diagnosis_get_info(diagnosis, &info);
    fprintf(out, "%d %d %" PRIu64 " %" PRIu64 "\n", info.verdict, info.exact, info.n_explanations_found,
            info.n_unexplained_bits);
}
