/* The settings of the paper's Table 1, on fewer circuits and dies than scripts/reproduce takes. */
#include "tests/diag/signature/oracle_compactor.h"

typedef struct {
    uint64_t n_dies, n_exact, n_right, n_missed, n_false;
} totals;

static void add_up(const diag_fixture *bench, flt_experiment_source source, uint64_t n_cases, totals *by_decoder) {
    flt_experiment_params params = {.source = source, .n_cases = n_cases, .n_threads = 1};
    flt_experiment *experiment = NULL;
    REQUIRE_OK(flt_experiment_run(bench->tester, &params, &experiment, &test_err));
    for (flt_decoder decoder = FLT_DECODER_NETLIST; decoder <= FLT_DECODER_BALAKRISHNAN; decoder++) {
        totals t = {0};
        for (flt_outcome o = {0}; flt_experiment_get(experiment, t.n_dies, decoder, &o); t.n_dies++) {
            t.n_exact += o.exact;
            t.n_right += o.right;
            t.n_missed += o.n_failing_patterns - o.n_found_patterns;
            t.n_false += o.n_suspect_patterns - o.n_found_patterns;
        }
        REQUIRE(t.n_dies == n_cases, "only %d dies", (int)t.n_dies);
        by_decoder[decoder] = t;
    }
    flt_experiment_free(experiment);
}

static void check_circuit(const char *name, flt_experiment_source source) {
    diag_fixture bench = bench_open(test_public_circuit(test_format("iscas89/%s.bench", name)), 10000, 32, 0);
    totals t[FLT_DECODER_BALAKRISHNAN + 1];
    add_up(&bench, source, trial_count(10), t);
    totals netlist = t[FLT_DECODER_NETLIST], iterative = t[FLT_DECODER_ITERATIVE], rule = t[FLT_DECODER_BALAKRISHNAN];
    REQUIRE(netlist.n_exact == netlist.n_right, "%s: a false exact match", name);
    if (source == FLT_ERRORS_FAULT)
        REQUIRE(netlist.n_right == netlist.n_dies && !netlist.n_false, "%s: a fault was not named", name);
    REQUIRE(iterative.n_missed + iterative.n_false < rule.n_missed + rule.n_false, "%s: iterating gains nothing", name);
    bench_close(&bench);
}

static void faults_are_named_and_iterating_beats_the_papers_rule(void) {
    check_circuit("s5378", FLT_ERRORS_FAULT);
    check_circuit("s9234", FLT_ERRORS_FAULT);
}

static void bridges_and_double_faults_give_no_false_exact_match(void) {
    check_circuit("s5378", FLT_ERRORS_BRIDGE);
    check_circuit("s9234", FLT_ERRORS_DOUBLE);
}

TEST_MAIN(TEST(faults_are_named_and_iterating_beats_the_papers_rule),
          TEST(bridges_and_double_faults_give_no_false_exact_match))
