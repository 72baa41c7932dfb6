/* The joint search on circuits of some size: it finds what was injected, and all that it ranks first gives the log. */
#include "tests/diag/search/random_die.h"
#include "tests/support/random_circuit.h"

#include "diag/baselines/stuck.h"

#include <string.h>

#define CPU "circuits/cpu16.bench"

static const char *const timing_types[] = {"slow-rise", "slow-fall", "slow", "fast-rise", "fast-fall", "hold"};

/* Tells whether the first defect is at rank 1. If it is not, fewer defects must do. */
static bool check_die(const diag_fixture *bench, const char *const *defects, size_t n_defects) {
    flt_faillog *log = bench_inject(bench, defects, n_defects);
    flt_diagnosis *diagnosis = bench_diagnose(bench, log, FLT_METHOD_JOINT);
    const char *subject = test_format("%s ... %s", defects[0], defects[n_defects - 1]);
    require_sound(bench, diagnosis, log, subject);
    size_t n_needed;
    flt_diagnosis_explanation(diagnosis, 0, &n_needed);
    REQUIRE(n_needed <= n_defects, "%s: explained by %zu defects", subject, n_needed);
    bool hit = rank_of(diagnosis, defects[0]) == 1;
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    return hit;
}

/* A NULL type takes the timing types in turn. */
static void check_pairs(diag_fixture bench, const char *type, unsigned n_cases) {
    uint64_t state = 3;
    unsigned n_hits = 0;
    for (unsigned i = 0; i < n_cases; i++) {
        const char *defects[2];
        defects[0] = bench_random_chain_defect(&bench, type ? type : timing_types[i % 6], &state);
        defects[1] = bench_random_fault(&bench, &state);
        n_hits += check_die(&bench, defects, 2);
    }
    REQUIRE(n_hits + n_cases / 16 >= n_cases, "%u hits in %u cases", n_hits, n_cases);
    bench_close(&bench);
}

static void rank_1_of_public_circuits_gives_the_log_again(void) {
    static const char *const circuits[] = {"iscas89/s5378.bench",    "iscas89/s9234.1.bench", "iscas89/s13207.1.bench",
                                           "iscas89/s15850.1.bench", "iscas89/s38417.bench",  "iscas89/s38584.1.bench",
                                           "itc99/b17.bench.gz"};
    for (size_t i = 0; i < sizeof circuits / sizeof *circuits; i++) {
        check_pairs(bench_open(test_public_circuit(circuits[i]), 500, 8, 0), "sa0", 1);
        check_pairs(bench_open(test_public_circuit(circuits[i]), 32, 32, 2), "sa0", 1);
    }
}

static void timing_defects_are_found_beside_a_fault(void) {
    check_pairs(bench_open(CPU, 200, 4, 0), NULL, 12);
    check_pairs(bench_open(CPU, 200, 8, 2), NULL, 12);
}

static void a_truncated_log_is_enough(void) {
    diag_fixture bench = bench_open(CPU, 200, 4, 0);
    bench.inject.fail_limit = 600;
    check_pairs(bench, "sa1", 16);
}

static void no_flush_test_is_needed(void) {
    for (uint32_t n_channels = 0; n_channels <= 2; n_channels += 2) {
        diag_fixture bench = bench_open(CPU, 100, 4, n_channels);
        bench.inject.no_flush = true;
        check_pairs(bench, n_channels ? "sa0" : NULL, 3);
    }
}

static void several_defects_of_a_kind_are_found(void) {
    static const char *const dies[][4] = {
        {"chain0:10:sa0", "chain3:3:hold", "sum_7_co/0"},
        {"chain1:12:sa1", "chain1:4:sa0", "sum_7_co/0"},
        {"chain2:11:hold", "chain2:3:slow"}, /* these cancel in the flush test */
        {"chain2:11:hold", "chain2:3:hold", "sum_7_co/1"},
        {"chain2:6:sa0", "sum_7_co/0", "pc_3/1"},
        {"chain1:12:sa1", "chain1:8:sa0", "chain1:3:sa1"},
    };
    diag_fixture bench = bench_open(CPU, 128, 12, 0);
    for (size_t i = 0; i < sizeof dies / sizeof *dies; i++)
        REQUIRE(check_die(&bench, dies[i], dies[i][2] ? 3 : 2), "%s is missed", dies[i][0]);
    bench_close(&bench);
}

static void a_bridge_is_found_beside_a_chain_defect(void) {
    diag_fixture bench = bench_open(CPU, 200, 4, 0);
    CU_ASSERT(check_die(&bench, (const char *[]){"sum_7_co~pc_3:and", "chain2:17:sa0"}, 2) ||
              check_die(&bench, (const char *[]){"pc_3~sum_7_co:and", "chain2:17:sa0"}, 2));
    bench_close(&bench);
}

static void an_intermittent_defect_is_placed_and_its_odds_estimated(void) {
    diag_fixture bench = bench_open(CPU, 128, 4, 0);
    for (unsigned no_flush = 0; no_flush < 2; no_flush++) {
        bench.inject.no_flush = no_flush;
        flt_faillog *log = bench_inject(&bench, (const char *[]){"chain1:40:hold@0.3", "sum_7_co/0"}, 2);
        flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_JOINT);
        flt_suspect first = {0};
        REQUIRE(flt_diagnosis_get_suspect(diagnosis, FLT_SUSPECT_CHAIN, 0, &first), "no suspect");
        REQUIRE(strncmp(first.defect, "chain1:40:hold@0.", 17) == 0 && strchr("1234", first.defect[17]), "found %s",
                first.defect);
        CU_ASSERT_EQUAL(rank_of(diagnosis, "sum_7_co/0"), 1);
        flt_diagnosis_free(diagnosis);
        flt_faillog_free(log);
    }
    bench_close(&bench);
}

static void stray_bits_are_no_intermittent_defect(void) {
    const char *netlist = "INPUT(a)\nOUTPUT(a)\nq0 = DFF(a)\nq1 = DFF(a)\nq2 = DFF(a)\nq3 = DFF(a)\n";
    const char *ones = "";
    for (int i = 0; i < 40; i++) ones = test_format("%s11111\n", ones);
    flt_netlist *nl;
    flt_patterns *patterns;
    REQUIRE_OK(flt_netlist_read(test_file("cells.bench", netlist), NULL, &nl, &test_err));
    REQUIRE_OK(flt_patterns_read(test_file("all_ones.txt", ones), nl, &patterns, &test_err));
    diag_fixture bench = bench_borrow(nl, patterns, 1, 0);
    const char *path = test_file("stray.log", "faillog 1\nscan 17 chain0 2 1 0\n");
    flt_faillog *log;
    REQUIRE_OK(flt_faillog_read(path, flt_tester_program(bench.tester), &log, &test_err));
    flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_JOINT);
    CU_ASSERT_EQUAL(diagnosis_info(diagnosis).verdict, FLT_VERDICT_UNEXPLAINED);
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    bench_close(&bench);
    flt_patterns_free(patterns);
    flt_netlist_free(nl);
}

static void a_bridge_brings_no_needless_chain_defect(void) {
    diag_fixture bench = bench_open(test_public_circuit("iscas89/s382.bench"), 32, 10, 1);
    CU_ASSERT(check_die(&bench, (const char *[]){"chain4:1:hold", "FMLVINMUXVND1~C3_Q1VUC_0:or"}, 2));
    bench_close(&bench);
}

/* An intermittent defect on the same cell could hide the few bits of the bridge, but does not give the log. */
static void a_permanent_pair_goes_before_a_defect_that_leaves_bits_to_chance(void) {
    diag_fixture bench = bench_open(test_public_circuit("iscas89/s1423.bench"), 64, 8, 2);
    CU_ASSERT(check_die(&bench, (const char *[]){"chain7:2:slow-fall", "G488~G403:and"}, 2));
    bench_close(&bench);
}

/* It differs from its D overriding the path into it only in the bits that come from power-up. */
static void a_cell_that_never_shifts_is_no_bridge_to_its_path(void) {
    diag_fixture bench = bench_open(test_public_circuit("iscas89/s5378.bench"), 500, 8, 0);
    flt_faillog *log = bench_inject(&bench, (const char *[]){"chain7:18:se0"}, 1);
    flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_JOINT);
    CU_ASSERT_EQUAL(diagnosis_info(diagnosis).verdict, FLT_VERDICT_CHAIN);
    CU_ASSERT_EQUAL(rank_of(diagnosis, "chain7:18:se0"), 1);
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    bench_close(&bench);
}

/* These branches feed one register. Its cells fail together in two patterns, which no defect on their chain would do.
 */
static void failures_that_cluster_in_a_few_patterns_blame_no_chain(void) {
    diag_fixture bench = bench_open(test_public_circuit("itc99/b17.bench.gz"), 500, 8, 0);
    const char *open = "P1_U3424->P1_U6156+P1_U6159+P1_U6162+P1_U6165+P1_U6177+P1_U6183+P1_U6205+P1_U6221+P1_U6233+"
                       "P1_U6237+P1_U6241+P1_U6253+P1_U6261+P1_U7744:open~P3_U3455";
    flt_faillog *log = bench_inject(&bench, &open, 1);
    flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_JOINT);
    CU_ASSERT_EQUAL(callout_size(diagnosis, FLT_SUSPECT_CHAIN), 0);
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    bench_close(&bench);
}

/* The log of one chain defect, with failures added on outputs that no one defect reaches in just those patterns. */
static void bits_that_nothing_explains_are_listed(void) {
    const char *netlist = "INPUT(a)\n";
    for (int i = 0; i < 8; i++) netlist = test_format("%sINPUT(i%d)\nOUTPUT(i%d)\nq%d = DFF(a)\n", netlist, i, i, i);
    flt_netlist *nl;
    flt_patterns *patterns;
    REQUIRE_OK(flt_netlist_read(test_file("wires.bench", netlist), NULL, &nl, &test_err));
    const char *ones = "11111111111111111\n";
    REQUIRE_OK(
        flt_patterns_read(test_file("ones.txt", test_format("%s%s%s", ones, ones, ones)), nl, &patterns, &test_err));
    diag_fixture bench = bench_borrow(nl, patterns, 1, 0);
    const char *text = "faillog 1\nflush 0 chain0 0 1 0\nflush 0 chain0 1 1 0\nflush 0 chain0 4 1 0\n"
                       "flush 0 chain0 5 1 0\nscan 2 i1 - 1 0\nscan 1 i5 - 1 0\n";
    for (int pattern = 0; pattern < 3; pattern++)
        text = test_format("%sscan %d chain0 6 1 0\nscan %d chain0 7 1 0\n", text, pattern, pattern);
    flt_faillog *log;
    REQUIRE_OK(flt_faillog_read(test_file("odd.log", text), flt_tester_program(bench.tester), &log, &test_err));
    flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_JOINT);

    CU_ASSERT_EQUAL(diagnosis_info(diagnosis).verdict, FLT_VERDICT_CHAIN);
    CU_ASSERT_FALSE(diagnosis_info(diagnosis).exact);
    CU_ASSERT_EQUAL(diagnosis_info(diagnosis).n_unexplained_bits, 2);
    flt_suspect first = {0};
    REQUIRE(flt_diagnosis_get_suspect(diagnosis, FLT_SUSPECT_CHAIN, 0, &first), "no suspect");
    CU_ASSERT(strcmp(first.defect, "chain0:6:sa0") == 0 && first.tfsp == 2 && first.score < 100);
    flt_unexplained_bit bit = {0};
    CU_ASSERT(flt_diagnosis_get_unexplained(diagnosis, 0, &bit) && bit.pattern == 1 && !strcmp(bit.pin, "i5"));
    CU_ASSERT(flt_diagnosis_get_unexplained(diagnosis, 1, &bit) && bit.pattern == 2 && !strcmp(bit.pin, "i1"));
    CU_ASSERT(bit.tester_fails && !bit.in_flush && bit.cell == FLT_NONE);
    CU_ASSERT_FALSE(flt_diagnosis_get_unexplained(diagnosis, 2, &bit));
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    bench_close(&bench);
    flt_patterns_free(patterns);
    flt_netlist_free(nl);
}

/* Cells that capture themselves show a stuck bit wherever it comes from, so each defect has three places. */
static void every_tie_among_three_chains_is_found(void) {
    const char *text = "INPUT(a)\nOUTPUT(a)\n";
    for (int i = 0; i < 6; i++) text = test_format("%sq%d = DFF(q%d)\n", text, i, i);
    diag_fixture bench = bench_open(test_file("ties.bench", text), 16, 3, 0);
    flt_faillog *log = bench_inject(&bench, (const char *[]){"chain0:1:sa0", "chain1:1:sa0", "chain2:1:sa0"}, 3);
    flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_JOINT);
    require_sound(&bench, diagnosis, log, "three chains");
    CU_ASSERT_EQUAL(diagnosis_info(diagnosis).n_explanations_found, 3 * 3 * 3);
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    bench_close(&bench);
}

/* With y stuck, cell 2 fails in every pattern. A chain defect at or below it explains that, at the lesser cost of the
 * zeros that cell 3 unloads; only with y/1 in place does the true cell fit better. */
static void a_fault_that_pulls_the_chain_defect_away_is_seen_through(void) {
    const char *text = "INPUT(a)\nINPUT(b)\nINPUT(c)\nINPUT(d)\nOUTPUT(y)\nOUTPUT(z)\nOUTPUT(d)\ny = XOR(a, a)\n"
                       "z = NOT(y)\nn = NAND(b, c)\n";
    for (int cell = 29; cell >= 0; cell--)
        text = test_format("%sq%d = DFF(%s)\n", text, cell, cell == 2 ? "y" : cell == 3 || cell == 4 ? "n" : "b");
    diag_fixture bench = bench_open(test_file("pulled.bench", text), 64, 1, 0);
    CU_ASSERT(check_die(&bench, (const char *[]){"chain0:4:sa1", "y/1", "d/1"}, 3));
    bench_close(&bench);
}

/* Neither gains by moving alone. */
static void two_defects_close_together_on_a_chain_are_found(void) {
    diag_fixture bench = bench_open(CPU, 64, 8, 0);
    CU_ASSERT(check_die(&bench, (const char *[]){"chain0:16:slow-rise", "chain0:18:sa0"}, 2));
    CU_ASSERT(check_die(&bench, (const char *[]){"chain4:12:hold", "chain4:10:slow-fall"}, 2));
    bench_close(&bench);
}

/* The fault shows only in cell 7, as ones that the chain defect cannot have made. */
static void a_fault_is_traced_through_an_intermittent_stuck_cell(void) {
    const char *text = "INPUT(a)\nINPUT(b)\nOUTPUT(b)\ny = NOT(a)\n";
    for (int cell = 15; cell >= 0; cell--) text = test_format("%sq%d = DFF(%s)\n", text, cell, cell == 7 ? "y" : "b");
    diag_fixture bench = bench_open(test_file("flicker.bench", text), 64, 1, 0);
    flt_faillog *log = bench_inject(&bench, (const char *[]){"chain0:3:sa0@0.4", "y/1"}, 2);
    flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_JOINT);
    CU_ASSERT_EQUAL(diagnosis_info(diagnosis).verdict, FLT_VERDICT_COMPOUND);
    CU_ASSERT_EQUAL(rank_of(diagnosis, "y/1"), 1);
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    bench_close(&bench);
}

/* The fault shows only in cell 7, the last whose capture gets past the chain defect. */
static void a_fault_is_traced_from_the_cell_below_a_stuck_one(void) {
    const char *text = "INPUT(a)\nINPUT(b)\nOUTPUT(b)\ny = NOT(a)\n";
    for (int cell = 15; cell >= 0; cell--) text = test_format("%sq%d = DFF(%s)\n", text, cell, cell == 7 ? "y" : "b");
    diag_fixture bench = bench_open(test_file("below.bench", text), 64, 1, 0);
    CU_ASSERT(check_die(&bench, (const char *[]){"y/1", "chain0:8:sa0"}, 2));
    bench_close(&bench);
}

/* Two branches into an AND are stuck at 1. With one in place, a 0 on its net no longer decides the gate, and the other
 * must be traced past it. The whole method would hide a miss here behind its greedy last resort. */
static void a_fault_is_traced_through_a_gate_that_another_has_opened(void) {
    const char *text = "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(a)\nOUTPUT(b)\nOUTPUT(y)\ny = AND(a, b, c)\n";
    const char *names[] = {"a->y/1", "b->y/1"};
    diag_fixture bench = bench_open(test_file("opened.bench", text), 64, 0, 0);
    flt_faillog *log = bench_inject(&bench, names, 2);
    flt_baseline search;
    REQUIRE(flt_baseline_init(&search, bench.tester, log, FLT_MATCH_EXACT), "out of memory");
    for (unsigned i = 0; i < 8; i++) { /* Traces take turns between the inputs. */
        flt_defect known;
        REQUIRE_OK(flt_defect_parse(bench.scan, names[i % 2], &known, &test_err));
        REQUIRE(flt_baseline_push_fault(&search, known.fault) && flt_find_fault(&search), "%s has no partner",
                names[i % 2]);
        flt_baseline_pop_fault(&search);
    }
    flt_baseline_release(&search);
    flt_faillog_free(log);
    bench_close(&bench);
}

/* Faults that overlap in so small a circuit hide each other, and the best single one is often none of them. */
static void any_three_faults_in_a_few_gates_are_explained(void) {
    const char *text = "INPUT(a)\nINPUT(b)\nINPUT(c)\nINPUT(d)\nOUTPUT(x)\nOUTPUT(y)\nk = NAND(a, c)\nl = NAND(c, d)\n"
                       "m = NAND(l, b)\nx = NAND(k, m)\ny = NAND(m, d)\n";
    diag_fixture bench = bench_open(test_file("few.bench", text), 64, 0, 0);
    for (uint64_t i = 0, state = 1; i < 300; i++) {
        random_die die = {0};
        while (die.n < 3) die_add(&die, &bench, FLT_DEFECT_STUCK, false, &state);
        flt_faillog *log = die_test(&die, &bench);
        flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_JOINT);
        flt_diagnosis_info info = diagnosis_info(diagnosis);
        size_t n = 0;
        flt_diagnosis_explanation(diagnosis, 0, &n);
        REQUIRE(info.verdict == FLT_VERDICT_LOGIC && !info.n_unexplained_bits && n <= 3, "%s: %s, by %zu defects",
                die_name(&die, &bench), flt_verdict_name(info.verdict), n);
        flt_diagnosis_free(diagnosis);
        flt_faillog_free(log);
    }
    bench_close(&bench);
}

/* With no flush test and one channel, nothing tells these two chains apart. The defect is certain all the same. */
static void chains_that_tie_are_rivals_for_one_defect(void) {
    const char *text = "INPUT(a)\nOUTPUT(a)\n";
    for (int i = 0; i < 8; i++) text = test_format("%sq%d = DFF(a)\n", text, i);
    diag_fixture bench = bench_open(test_file("twins.bench", text), 64, 2, 1);
    bench.inject.no_flush = true;
    flt_faillog *log = bench_inject(&bench, (const char *[]){"chain1:1:sa0"}, 1);
    flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_JOINT);
    CU_ASSERT_EQUAL(diagnosis_info(diagnosis).verdict, FLT_VERDICT_CHAIN);
    for (uint32_t chain = 0; chain < 2; chain++)
        CU_ASSERT(callout_has(&bench, diagnosis, &(flt_defect){FLT_DEFECT_CHAIN, .chain = chain, .cell = 1}));
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    bench_close(&bench);
}

TEST_MAIN(TEST(any_three_faults_in_a_few_gates_are_explained), TEST(chains_that_tie_are_rivals_for_one_defect),
          TEST(rank_1_of_public_circuits_gives_the_log_again), TEST(timing_defects_are_found_beside_a_fault),
          TEST(a_truncated_log_is_enough), TEST(no_flush_test_is_needed), TEST(several_defects_of_a_kind_are_found),
          TEST(a_bridge_is_found_beside_a_chain_defect), TEST(an_intermittent_defect_is_placed_and_its_odds_estimated),
          TEST(stray_bits_are_no_intermittent_defect), TEST(a_bridge_brings_no_needless_chain_defect),
          TEST(failures_that_cluster_in_a_few_patterns_blame_no_chain),
          TEST(a_permanent_pair_goes_before_a_defect_that_leaves_bits_to_chance),
          TEST(a_cell_that_never_shifts_is_no_bridge_to_its_path), TEST(bits_that_nothing_explains_are_listed),
          TEST(every_tie_among_three_chains_is_found), TEST(a_fault_that_pulls_the_chain_defect_away_is_seen_through),
          TEST(two_defects_close_together_on_a_chain_are_found),
          TEST(a_fault_is_traced_through_an_intermittent_stuck_cell),
          TEST(a_fault_is_traced_from_the_cell_below_a_stuck_one),
          TEST(a_fault_is_traced_through_a_gate_that_another_has_opened))
