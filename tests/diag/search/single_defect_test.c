/* Diagnosis of one defect, in the logic or in a chain. */
#include "tests/support/diag_fixture.h"
#include "tests/support/trial.h"

#include "diag/baselines/locate.h"

#include <string.h>

static void require_found(const diag_fixture *bench, const char *defect, flt_method method, unsigned *n_failing) {
    flt_faillog *log = bench_inject(bench, &defect, 1);
    flt_diagnosis *diagnosis = bench_diagnose(bench, log, method);
    flt_verdict verdict = strncmp(defect, "chain", 5) == 0 ? FLT_VERDICT_CHAIN : FLT_VERDICT_LOGIC;
    REQUIRE(diagnosis_info(diagnosis).verdict == (log_fails(log) ? verdict : FLT_VERDICT_PASS), "%s: verdict", defect);
    if (log_fails(log)) {
        REQUIRE(rank_of(diagnosis, defect) == 1, "%s has rank %u", defect, rank_of(diagnosis, defect));
        require_sound(bench, diagnosis, log, defect);
        ++*n_failing;
    }
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
}

static void check_random_defects(const char *path) {
    diag_fixture bench = bench_open(path, 500, 8, 0);
    uint64_t state = 1;
    unsigned n_logic = 0;
    unsigned n_chain = 0;
    for (unsigned i = 0; i < 200; i++) {
        require_found(&bench, bench_random_fault(&bench, &state), FLT_METHOD_JOINT, &n_logic);
        const char *defect = bench_random_chain_defect(&bench, i % 2 ? "sa1" : "sa0", &state);
        require_found(&bench, defect, FLT_METHOD_JOINT, &n_chain);
        require_found(&bench, defect, FLT_METHOD_CHAIN_ONLY, &n_chain);
    }
    REQUIRE(n_logic > 120 && n_chain == 400, "only %u logic and %u chain defects failed", n_logic, n_chain);
    bench_close(&bench);
}

static void random_defects_in_s5378_are_at_rank_1(void) {
    check_random_defects(test_public_circuit("iscas89/s5378.bench"));
}

static void random_defects_in_s38417_are_at_rank_1(void) {
    check_random_defects(test_public_circuit("iscas89/s38417.bench"));
}

/* Rank 1 must be exactly the faults that give the same log, found here by injecting every one. */
static void rank_1_is_every_fault_with_the_same_log(void) {
    for (uint64_t seed = 1; seed <= trial_count(40); seed++) {
        trial t = trial_begin((trial_plan){.recipe = {seed, 4, 6, 30, .luts = seed % 2, .undriven = seed % 5 == 0},
                                           .n_patterns = seed % 3 ? 12 : 600,
                                           .x_bits = seed % 4 == 0,
                                           .ignored_outputs = seed % 7 == 0});
        diag_fixture bench = bench_borrow(t.netlist, t.patterns, 3, seed % 3);
        for (unsigned i = 0; i < 6; i++) {
            const char *defect = bench_random_fault(&bench, &t.state);
            flt_faillog *log = bench_inject(&bench, &defect, 1);
            flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_JOINT);
            for (uint64_t f = 0; log_fails(log) && f < bench.n_faults; f++) {
                const char *other = bench_fault_name(&bench, f);
                TRIAL_REQUIRE(&t, bench_reproduces(&bench, &other, 1, log) == (rank_of(diagnosis, other) == 1),
                              "with %s injected, %s has rank %u", defect, other, rank_of(diagnosis, other));
            }
            flt_diagnosis_free(diagnosis);
            flt_faillog_free(log);
        }
        bench_close(&bench);
        trial_end(&t);
    }
}

/* Huang's section 2.1: twelve cells, stuck at 1 behind cell 5. Cells 2 and 7 capture a 0 whatever the chain holds, and
 * the others capture themselves. Cell 7 fails and cell 2 passes, so the defect lies above cell 2 and at most at 7. */
static void x_loading_bounds_the_cell(void) {
    const char *text = "INPUT(a)\nOUTPUT(a)\n";
    for (int cell = 11; cell >= 0; cell--)
        text = test_format("%sq%d = DFF(%s)\n", text, cell, cell == 2 || cell == 7 ? "a" : test_format("q%d", cell));
    diag_fixture bench = bench_open(test_file("twelve.bench", text), 64, 1, 0);
    const char *defect = "chain0:5:sa1";
    flt_faillog *log = bench_inject(&bench, &defect, 1);
    flt_baseline search;
    REQUIRE(flt_baseline_init(&search, bench.tester, log, FLT_MATCH_MASKED), "out of memory");
    CU_ASSERT_EQUAL(flt_flush_types(&search.match, 0, FLT_ACTS_ALWAYS), 1U << FLT_CHAIN_SA1);
    flt_cell_range bounds = flt_chain_bounds(&search, 0, (flt_path_defect){.type = FLT_CHAIN_SA1});
    CU_ASSERT_EQUAL(bounds.first, 3);
    CU_ASSERT_EQUAL(bounds.end - 1, 7);
    flt_baseline_release(&search);
    flt_faillog_free(log);
    bench_close(&bench);
}

/* An intermittent defect fits many cells more or less, so there are more runners-up than are asked for. */
static void as_many_runners_up_are_listed_as_are_asked_for(void) {
    diag_fixture bench = bench_open("circuits/cpu16.bench", 128, 4, 0);
    flt_faillog *log = bench_inject(&bench, (const char *[]){"chain2:17:sa0@0.3"}, 1);
    for (uint32_t round = 0; round < 8; round++) {
        uint32_t n = round / 2;
        flt_diagnose_params params = {.method = round % 2 ? FLT_METHOD_CHAIN_ONLY : FLT_METHOD_JOINT,
                                      .max_runners_up = n};
        flt_diagnosis *diagnosis;
        REQUIRE_OK(flt_diagnose(bench.tester, log, &params, &diagnosis, &test_err));
        uint32_t n_listed = 0;
        flt_suspect suspect = {0};
        for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, FLT_SUSPECT_CHAIN, i, &suspect); i++)
            n_listed += suspect.rank > 1;
        CU_ASSERT_EQUAL(n_listed, n ? n : 5);
        flt_diagnosis_free(diagnosis);
    }
    flt_faillog_free(log);
    bench_close(&bench);
}

static void a_log_that_was_cut_before_any_failure_is_no_pass(void) {
    static const char *const endings[] = {"", "truncated 0\n", "truncated 5\n"};
    diag_fixture bench = bench_open("circuits/tiny.bench", 8, 1, 0);
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
        const char *path = test_file("empty.log", test_format("faillog 1\n%s", endings[i]));
        flt_faillog *log;
        REQUIRE_OK(flt_faillog_read(path, flt_tester_program(bench.tester), &log, &test_err));
        flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_JOINT);
        CU_ASSERT_EQUAL(diagnosis_info(diagnosis).verdict, i ? FLT_VERDICT_UNEXPLAINED : FLT_VERDICT_PASS);
        flt_diagnosis_free(diagnosis);
        flt_faillog_free(log);
    }
    bench_close(&bench);
}

TEST_MAIN(TEST(random_defects_in_s5378_are_at_rank_1), TEST(random_defects_in_s38417_are_at_rank_1),
          TEST(rank_1_is_every_fault_with_the_same_log), TEST(x_loading_bounds_the_cell),
          TEST(as_many_runners_up_are_listed_as_are_asked_for), TEST(a_log_that_was_cut_before_any_failure_is_no_pass))
