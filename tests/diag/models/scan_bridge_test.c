/* Diagnosis of bridges between a scan path and a net, and the sets of defects that cannot go with one. */
#include "tests/support/diag_fixture.h"
#include "tests/support/trial.h"

#include "diag/models/scan_bridge/candidate.h"
#include "diag/models/scan_bridge/scan_bridge.h"
#include "sim/tester/inject.h"

#include <string.h>

typedef struct {
    unsigned n_failing, n_hits;
} score;

static const char *name_of(const diag_fixture *bench, const flt_defect *defect) {
    char name[256];
    flt_defect_format(bench->netlist, defect, name, sizeof name);
    return test_format("%s", name);
}

static flt_defect draw_bridge(const diag_fixture *bench, uint64_t *state) {
    for (;;) {
        uint32_t chain = (uint32_t)random_between(state, 0, (int)bench->scan->n_chains - 1);
        uint32_t cell = (uint32_t)random_between(state, 0, (int)flt_chain_length(bench->scan, chain));
        flt_net net = (flt_net)random_between(state, 0, (int)bench->netlist->n_nets - 1);
        flt_defect bridge = flt_scan_bridge(chain, cell, net, random_next(state) % FLT_N_SCAN_BRIDGE_TYPES);
        if (flt_net_name(bench->netlist, net) && flt_inject_check(bench->scan, &bridge, 1, NULL) == FLT_OK)
            return bridge;
    }
}

/* Whatever is said to reproduce the log is injected again. */
static void diagnose_one(const diag_fixture *bench, uint64_t *state, score *total) {
    flt_defect bridge = draw_bridge(bench, state);
    const char *name = name_of(bench, &bridge);
    flt_faillog *log = bench_inject(bench, &name, 1);
    flt_findings findings = {0};
    bool found = false;
    REQUIRE(flt_find_scan_bridge(bench->tester, log, &findings, &found), "out of memory");
    REQUIRE(found == (flt_findings_fewest(&findings) == 1), "%s: found is %d", name, found);
    for (size_t i = 0; i < findings.list.n; i++) {
        const flt_defect *suspect = findings.list.at[i]->defects;
        const char *other = name_of(bench, suspect);
        REQUIRE(i >= 8 || bench_reproduces(bench, &other, 1, log) == found, "%s is misjudged for %s", other, name);
        total->n_hits += found && log_fails(log) && flt_defect_compare(suspect, &bridge) == 0;
    }
    total->n_failing += log_fails(log);
    flt_findings_release(&findings);
    flt_faillog_free(log);
}

static void most_bridges_in_random_circuits_are_found(void) {
    score total = {0};
    for (uint64_t seed = 1; seed <= trial_count(24); seed++) {
        trial t = trial_begin((trial_plan){.recipe = {seed, 6, 26, 80, .luts = seed % 2, .undriven = seed % 7 == 0},
                                           .n_patterns = seed % 3 ? 100 : 600,
                                           .x_bits = seed % 5 == 0});
        diag_fixture bench = bench_borrow(t.netlist, t.patterns, 3, seed % 4 ? 0 : 2);
        for (unsigned i = 0; i < 5; i++) diagnose_one(&bench, &t.state, &total);
        bench_close(&bench);
        trial_end(&t);
    }
    REQUIRE(total.n_failing > 60 && 4 * total.n_hits > 3 * total.n_failing, "%u of %u", total.n_hits, total.n_failing);
}

static void nearly_all_bridges_in_s13207_are_found(void) {
    diag_fixture bench = bench_open(test_public_circuit("iscas89/s13207.1.bench"), 500, 8, 0);
    uint64_t state = 1;
    score total = {0};
    for (unsigned i = 0; i < 40; i++) diagnose_one(&bench, &state, &total);
    REQUIRE(total.n_failing > 30 && total.n_hits + 2 >= total.n_failing, "%u of %u", total.n_hits, total.n_failing);
    bench_close(&bench);
}

static void an_intermittent_defect_is_no_bridge(void) {
    diag_fixture bench = bench_open(test_public_circuit("iscas89/s5378.bench"), 500, 8, 0);
    for (unsigned type = 0; type < FLT_N_CHAIN_TYPES; type++) {
        const char *name = test_format("chain%u:9:%s@0.3", type, flt_chain_type_name(type));
        flt_faillog *log = bench_inject(&bench, &name, 1);
        flt_findings findings = {0};
        bool found = true;
        REQUIRE(flt_find_scan_bridge(bench.tester, log, &findings, &found) && !found, "%s", name);
        flt_findings_release(&findings);
        flt_faillog_free(log);
    }
    bench_close(&bench);
}

static void a_refusal_gives_its_reason(void) {
    static const char *const cases[][3] = {{"chain0:0~q3:and", "a/0", "own output"},
                                           {"chain0:1~a:and", "b~chain0:2:dom", "only one scan-path bridge"},
                                           {"chain0:1~a:or", "b~a:and", "two bridges"},
                                           {"chain0:1:hold", "chain0:1~a:dom", "share a cell"}};
    diag_fixture bench = bench_open("circuits/tiny.bench", 8, 1, 0);
    for (size_t i = 0; i < FLT_COUNT(cases); i++) {
        flt_faillog *log = NULL;
        CU_ASSERT_EQUAL(flt_tester_inject(bench.tester, cases[i], 2, NULL, &log, &test_err), FLT_ERR_INPUT);
        REQUIRE(strstr(test_err.message, cases[i][2]), "%s", test_err.message);
    }
    bench_close(&bench);
}

static void bridges_are_found_in_logs_that_are_cut_short(void) {
    diag_fixture bench = bench_open("circuits/cpu16.bench", 500, 8, 0);
    bench.inject.fail_limit = 1000;
    uint64_t state = 1;
    score total = {0};
    for (unsigned i = 0; i < 12; i++) diagnose_one(&bench, &state, &total);
    REQUIRE(total.n_failing > 8 && 4 * total.n_hits >= 3 * total.n_failing, "%u of %u", total.n_hits, total.n_failing);
    bench_close(&bench);
}

/* Scan-in keeps its last bit through the capture, so the net cannot tell the wire from the last cell. */
static void every_path_that_could_override_the_net_is_found(void) {
    diag_fixture bench = bench_open("circuits/cpu16.bench", 128, 16, 0);
    uint32_t length = flt_scan_chain_length(bench.scan, 3);
    const char *injected = test_format("chain3:%u~sum_7_co:dom", length);
    flt_faillog *log = bench_inject(&bench, &injected, 1);
    flt_findings findings = {0};
    bool found = false;
    REQUIRE(flt_find_scan_bridge(bench.tester, log, &findings, &found) && found, "%s is unexplained", injected);
    for (uint32_t cell = 0; cell <= length; cell++) {
        const char *name = test_format("chain3:%u~sum_7_co:dom", cell);
        bool listed = false;
        for (size_t i = 0; i < findings.list.n; i++)
            listed |= !strcmp(name_of(&bench, findings.list.at[i]->defects), name);
        REQUIRE(listed == bench_reproduces(&bench, &name, 1, log), "%s is misjudged", name);
    }
    flt_findings_release(&findings);
    flt_faillog_free(log);
    bench_close(&bench);
}

TEST_MAIN(TEST(most_bridges_in_random_circuits_are_found), TEST(nearly_all_bridges_in_s13207_are_found),
          TEST(an_intermittent_defect_is_no_bridge), TEST(a_refusal_gives_its_reason),
          TEST(bridges_are_found_in_logs_that_are_cut_short), TEST(every_path_that_could_override_the_net_is_found))
