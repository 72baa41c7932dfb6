/* Diagnosis of bridges between a scan path and a net, and the sets of defects that cannot go with one. */
#include "tests/diag/search/random_die.h"
#include "tests/support/trial.h"

#include "diag/models/models.h"
#include "diag/models/scan_bridge/scan_bridge.h"

#include <string.h>

typedef struct {
    unsigned n_failing, n_hits;
} score;

/* The bridges that the model offers for a log. Release the proposer afterwards. */
static const flt_rivals *propose(flt_proposer *p, const diag_fixture *bench, const flt_faillog *log) {
    REQUIRE(flt_proposer_init(p, bench->tester, log, &(flt_diagnose_params){0}), "out of memory");
    flt_proposal_begin(p, &(flt_explanation){0});
    if (log_fails(log)) flt_propose_scan_bridges(p, NULL);
    flt_proposal_end(p);
    return &p->rivals;
}

/* Whatever is said to reproduce the log is injected again. */
static void diagnose_one(const diag_fixture *bench, uint64_t *state, score *total) {
    random_die die = {0};
    REQUIRE(die_add(&die, bench, FLT_DEFECT_SCAN_BRIDGE, false, state), "there is no bridge");
    flt_faillog *log = die_test(&die, bench);
    flt_proposer p;
    const flt_rivals *rivals = propose(&p, bench, log);
    bool found = false;
    for (size_t i = 0; i < rivals->n; i++) {
        const flt_rival *rival = &rivals->at[i];
        const char *other = defect_name(bench, &rival->hypothesis.defect);
        REQUIRE(i >= 8 || bench_reproduces(bench, &other, 1, log) != rival->leaves_mismatches, "%s is misjudged for %s",
                other, die_name(&die, bench));
        found |= !rival->leaves_mismatches && flt_defect_compare(&rival->hypothesis.defect, die.at) == 0;
    }
    total->n_hits += found;
    total->n_failing += log_fails(log);
    flt_proposer_release(&p);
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
    for (unsigned type = 0; type < FLT_N_RULED_CHAIN_TYPES; type++) {
        const char *name = test_format("chain%u:9:%s@0.3", type, flt_chain_type_name(type));
        flt_faillog *log = bench_inject(&bench, &name, 1);
        flt_proposer p;
        const flt_rivals *rivals = propose(&p, &bench, log);
        REQUIRE(!rivals->n || rivals->at->leaves_mismatches, "%s", name);
        flt_proposer_release(&p);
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
    diag_fixture bench = bench_open("circuits/cpu16.bench", 512, 16, 0);
    uint32_t length = flt_scan_chain_length(bench.scan, 3);
    const char *injected = test_format("chain3:%u~sum_7_co:dom", length);
    flt_faillog *log = bench_inject(&bench, &injected, 1);
    flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_JOINT);
    for (uint32_t cell = 0; cell <= length; cell++) {
        const char *name = test_format("chain3:%u~sum_7_co:dom", cell);
        REQUIRE((rank_of(diagnosis, name) == 1) == bench_reproduces(&bench, &name, 1, log), "%s is misjudged", name);
    }
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    bench_close(&bench);
}

/* With an inverter between them, the wire and the last cell carry opposite values, so only the wire fits. */
static void a_scan_in_wire_before_an_inverter_is_found(void) {
    const char *path = test_file("inverting.v", "module m (input clk, scan_en, scan_in, a, b, output scan_out, y);\n"
                                                "\\$_DFF_P_ r1 (.C(clk), .D(scan_en ? ~scan_in : a), .Q(q));\n"
                                                "\\$_DFF_P_ r0 (.C(clk), .D(scan_en ? q : b), .Q(scan_out));\n"
                                                "xor (y, a, b);\nendmodule\n");
    diag_fixture bench = bench_open(path, 64, 0, 0);
    const char *injected = "chain0:2~y:dom";
    flt_faillog *log = bench_inject(&bench, &injected, 1);
    flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_JOINT);
    CU_ASSERT_EQUAL(rank_of(diagnosis, injected), 1);
    CU_ASSERT_NOT_EQUAL(rank_of(diagnosis, "chain0:1~y:dom"), 1);
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    bench_close(&bench);
}

static void a_bridge_to_a_scan_path_is_a_suspect_of_both_kinds(void) {
    diag_fixture bench = bench_open("circuits/cpu16.bench", 128, 16, 0);
    const char *injected = "chain3:5~sum_7_co:or";
    flt_faillog *log = bench_inject(&bench, &injected, 1);
    flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_JOINT);
    CU_ASSERT_EQUAL(diagnosis_info(diagnosis).verdict, FLT_VERDICT_COMPOUND);
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++) {
        flt_suspect suspect = {0};
        REQUIRE(flt_diagnosis_get_suspect(diagnosis, kind, 0, &suspect), "no suspect");
        CU_ASSERT_STRING_EQUAL(suspect.defect, injected);
        CU_ASSERT_STRING_EQUAL(suspect.net, "sum_7_co");
        CU_ASSERT_STRING_EQUAL(suspect.flip_flop,
                               flt_netlist_flip_flop_name(bench.netlist, flt_scan_flip_flop(bench.scan, 3, 5)));
        CU_ASSERT(suspect.cell == 5 && suspect.group == 1 && suspect.callout);
    }
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    bench_close(&bench);
}

TEST_MAIN(TEST(a_bridge_to_a_scan_path_is_a_suspect_of_both_kinds), TEST(most_bridges_in_random_circuits_are_found),
          TEST(nearly_all_bridges_in_s13207_are_found), TEST(an_intermittent_defect_is_no_bridge),
          TEST(a_refusal_gives_its_reason), TEST(bridges_are_found_in_logs_that_are_cut_short),
          TEST(every_path_that_could_override_the_net_is_found), TEST(a_scan_in_wire_before_an_inverter_is_found))
