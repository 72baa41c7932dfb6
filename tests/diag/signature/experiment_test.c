/* The experiment's bookkeeping, the baselines, and random errors against their formula. */
#include "tests/diag/signature/oracle_compactor.h"

#include "diag/signature/cyclic.h"

#include <math.h>
#include <string.h>

static flt_experiment *run(const diag_fixture *bench, flt_experiment_params params) {
    flt_experiment *experiment = NULL;
    REQUIRE_OK(flt_experiment_run(bench->tester, &params, &experiment, &test_err));
    return experiment;
}

static flt_outcome outcome_of(const flt_experiment *experiment, size_t index, flt_decoder decoder) {
    flt_outcome outcome = {0};
    REQUIRE(flt_experiment_get(experiment, index, decoder, &outcome), "there is no case %zu", index);
    return outcome;
}

static const char *counts_of(flt_outcome o) {
    return test_format("%s %s: patterns %d %d %d, bits %d %d %d, exact %d", o.n_defects ? o.defects[0] : "",
                       o.n_defects > 1 ? o.defects[1] : "", (int)o.n_failing_patterns, (int)o.n_suspect_patterns,
                       (int)o.n_found_patterns, (int)o.n_failing_bits, (int)o.n_suspect_bits, (int)o.n_found_bits,
                       o.exact);
}

/* The same chip, through the calls that a user would make. */
static flt_outcome replay(const oracle_compactor *o, flt_outcome drawn, flt_decoder decoder) {
    flt_faillog *log = bench_inject(&o->bench, drawn.defects, drawn.n_defects);
    flt_compacted *compacted = NULL;
    REQUIRE_OK(flt_compacted_new(log, &o->params, &compacted, &test_err));
    flt_decoding *decoding = library_decode(o->bench.tester, compacted, decoder);
    char *errors = oracle_errors_of_log(o, log), *found = oracle_errors_of_log(o, flt_decoding_log(decoding));
    flt_outcome sum = {.defects = drawn.defects, .n_defects = drawn.n_defects, .exact = decoding_info(decoding).exact};
    for (int j = 0; j < o->n_columns; j++) {
        sum.n_failing_bits += errors[j];
        sum.n_suspect_bits += found[j];
        sum.n_found_bits += errors[j] && found[j];
        if (j % o->width) continue;
        bool fails = memchr(errors + j, 1, o->width), suspect = memchr(found + j, 1, o->width);
        sum.n_failing_patterns += fails;
        sum.n_suspect_patterns += suspect;
        sum.n_found_patterns += fails && suspect;
    }
    sum.right = sum.exact && !decoding_info(decoding).n_unexplained_bits && !memcmp(errors, found, o->n_columns);
    free(errors);
    free(found);
    flt_decoding_free(decoding);
    flt_compacted_free(compacted);
    flt_faillog_free(log);
    return sum;
}

static void each_case_is_what_a_separate_diagnosis_gives(void) {
    for (uint64_t seed = 1; seed <= trial_count(30); seed++) {
        oracle_compactor *o =
            oracle_compactor_new((trial_plan){.recipe = {seed, 12, 10, 50, .rare_faults = true}, .n_patterns = 150});
        flt_experiment *experiment = run(&o->bench, (flt_experiment_params){.compaction = &o->params,
                                                                            .source = seed % FLT_ERRORS_RANDOM,
                                                                            .n_cases = 4,
                                                                            .max_failing = 60,
                                                                            .seed = seed,
                                                                            .n_threads = 1});
        for (size_t i = 0; i < 4; i++)
            for (flt_decoder decoder = FLT_DECODER_NETLIST; decoder <= FLT_DECODER_BALAKRISHNAN; decoder++) {
                flt_outcome outcome = outcome_of(experiment, i, decoder), alone = replay(o, outcome, decoder);
                TRIAL_REQUIRE(&o->trial, !strcmp(counts_of(outcome), counts_of(alone)) && outcome.right == alone.right,
                              "%s against %s", counts_of(outcome), counts_of(alone));
                CU_ASSERT(outcome.n_failing_patterns >= 1 && outcome.n_failing_patterns <= 60);
            }
        flt_experiment_free(experiment);
        oracle_compactor_free(o);
    }
}

static void a_longer_experiment_on_more_threads_extends_a_shorter_one(void) {
    diag_fixture bench = bench_open("circuits/cpu16.bench", 300, 4, 0);
    for (flt_experiment_source source = FLT_ERRORS_FAULT; source <= FLT_ERRORS_RANDOM; source++) {
        flt_experiment_params params = {.source = source, .n_cases = 5, .probability = 1e-4, .n_threads = 1};
        flt_experiment *shorter = run(&bench, params);
        params.n_cases = 9;
        params.n_threads = 3;
        flt_experiment *longer = run(&bench, params);
        for (size_t i = 0; i < 5; i++)
            for (flt_decoder decoder = source == FLT_ERRORS_RANDOM; flt_decoder_name(decoder); decoder++)
                CU_ASSERT_STRING_EQUAL(counts_of(outcome_of(shorter, i, decoder)),
                                       counts_of(outcome_of(longer, i, decoder)));
        flt_experiment_free(shorter);
        flt_experiment_free(longer);
    }
    bench_close(&bench);
}

static void require_near(double measured, double expected, const char *subject) {
    REQUIRE(fabs(measured / expected - 1) < 0.15, "%s: %g, and the formula gives %g", subject, measured, expected);
}

/* At error rate p a row of n columns is wrong with probability d = (1 - (1 - 2 p)^n) / 2. So a good column is a
 * suspect with probability d^numxors, and a failing one with (1 - d)^numxors. The points are from Figures 3 to 5. */
static void the_papers_rule_follows_its_formula_on_random_errors(void) {
    enum { N_DIES = 8 };
    static const struct {
        uint32_t ratio, n_xors;
        double rate;
    } points[] = {{100, 2, 0.001}, {100, 5, 0.001}, {100, 3, 0.0002}, {50, 5, 0.001}};
    diag_fixture bench = bench_open("circuits/cpu16.bench", 16000, 4, 0);
    for (size_t i = 0; i < sizeof points / sizeof *points; i++) {
        flt_compaction_params compaction = {.ratio = points[i].ratio, .n_xors = points[i].n_xors, .no_prefix = true};
        flt_experiment *experiment = run(&bench, (flt_experiment_params){.compaction = &compaction,
                                                                         .source = FLT_ERRORS_RANDOM,
                                                                         .n_cases = N_DIES,
                                                                         .probability = points[i].rate,
                                                                         .n_threads = 1});
        flt_compacted_info info = {0};
        flt_experiment_get_compaction(experiment, &info);
        double n_bits = N_DIES * (double)info.n_response_bits, n_failing = 0, n_found = 0, n_false = 0;
        for (size_t die = 0; die < N_DIES; die++) {
            flt_outcome o = outcome_of(experiment, die, FLT_DECODER_BALAKRISHNAN);
            n_failing += (double)o.n_failing_bits;
            n_found += (double)o.n_found_bits;
            n_false += (double)(o.n_suspect_bits - o.n_found_bits);
        }
        double d = (1 - pow(1 - 2 * points[i].rate, points[i].ratio * points[i].n_xors)) / 2;
        require_near(n_failing / n_bits, points[i].rate, "errors");
        require_near(n_found / n_failing, pow(1 - d, points[i].n_xors), "found");
        require_near(n_false / (n_bits - n_failing), pow(d, points[i].n_xors), "false");
        flt_experiment_free(experiment);
    }
    bench_close(&bench);
}

enum { N_PATTERNS = 56, M = 7 };

/* Clocks a ring of stages, fed at stage 0, and tells whether the stage that a pattern went into ends up wrong. */
static bool ring_accuses(uint64_t failing, unsigned length, unsigned pattern) {
    unsigned ring = 0;
    for (unsigned p = 0; p < N_PATTERNS; p++) {
        ring = (ring << 1 | ring >> (length - 1)) & ((1U << length) - 1);
        ring ^= failing >> p & 1;
    }
    return ring >> (N_PATTERNS - 1 - pattern) % length & 1;
}

/* The pruned suspects are among the others, share no stage, and leave none that could be added. */
static void require_pruned(uint64_t suspects, uint64_t kept) {
    CU_ASSERT_EQUAL(kept & ~suspects, 0);
    for (unsigned p = 0; p < N_PATTERNS; p++) {
        bool has_rival = false;
        for (unsigned q = 0; q < N_PATTERNS; q++)
            has_rival |= q != p && kept >> q & 1 && (p % M == q % M || p % (M + 1) == q % (M + 1));
        if (suspects >> p & 1) REQUIRE(has_rival != (kept >> p & 1), "pattern %u", p);
    }
}

/* Two outputs, and room for one pair of registers that they share, or for a pair each. */
static void the_baselines_agree_with_clocked_registers(void) {
    diag_fixture bench = bench_open(test_file("two.bench", "INPUT(a)\nOUTPUT(y)\nOUTPUT(z)\ny = NOT(a)\nz = NOT(y)\n"),
                                    N_PATTERNS, 0, 0);
    for (uint64_t seed = 1; seed <= trial_count(200); seed++) {
        flt_faillog *log = bench_inject(&bench, NULL, 0);
        REQUIRE_OK(flt_faillog_scatter(log, 0.04, seed, &test_err));
        uint64_t y = log->fails[0] ? *log->fails[0] : 0, z = log->fails[1] ? *log->fails[1] : 0;
        bool shared = seed % 2;
        uint64_t fed[] = {shared ? y ^ z : y, shared ? 0 : z}, expected = 0, suspects = 0, kept = 0;
        for (unsigned i = 0; i < 2; i++)
            for (unsigned p = 0; p < N_PATTERNS; p++)
                expected |= (uint64_t)(ring_accuses(fed[i], M, p) && ring_accuses(fed[i], M + 1, p)) << p;
        flt_cyclic cyclic;
        REQUIRE(flt_cyclic_init(&cyclic, log, shared ? 2 * M + 1 : 4 * M + 2), "out of memory");
        flt_decode_savir(&cyclic, &suspects);
        REQUIRE(suspects == expected, "seed %d", (int)seed);
        REQUIRE(flt_decode_ghosh_dastidar(&cyclic, &kept), "out of memory");
        if (shared) require_pruned(suspects, kept);
        free(cyclic.wrong);
        flt_faillog_free(log);
    }
    bench_close(&bench);
}

TEST_MAIN(TEST(each_case_is_what_a_separate_diagnosis_gives),
          TEST(a_longer_experiment_on_more_threads_extends_a_shorter_one),
          TEST(the_papers_rule_follows_its_formula_on_random_errors), TEST(the_baselines_agree_with_clocked_registers))
