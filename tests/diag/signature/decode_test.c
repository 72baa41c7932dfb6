/* The three decoders, against the oracle's matrix and the paper's example. */
#include "tests/diag/signature/oracle_compactor.h"

#include "diag/signature/decoders.h"

#include <string.h>

/* The matrix of the paper's Figure 2, as the rows of each column. Both count from 1. */
static const uint32_t figure_2[12][3] = {{1, 3, 7}, {2, 5, 6}, {4, 6, 8}, {1, 5, 7}, {2, 7, 8}, {3, 6, 0},
                                         {2, 3, 8}, {1, 4, 6}, {3, 4, 5}, {2, 7, 8}, {1, 4, 7}, {3, 4, 6}};

static diag_fixture open_by_hand(const char *text, const char *rows) {
    flt_netlist *netlist;
    flt_patterns *patterns;
    REQUIRE_OK(flt_netlist_read(test_file("hand.bench", text), NULL, &netlist, &test_err));
    REQUIRE_OK(flt_patterns_read(test_file("hand.patterns", rows), netlist, &patterns, &test_err));
    diag_fixture bench = bench_borrow(netlist, patterns, 0, 0);
    bench.own_netlist = netlist;
    bench.own_patterns = patterns;
    return bench;
}

/* A response of one bit to each of 12 patterns, and a stored word for each row. The syndrome is that of column 2. */
static void check_figure_2(char second_pattern, uint64_t suspects) {
    diag_fixture bench = open_by_hand("INPUT(a)\nOUTPUT(z)\nz = NOT(a)\n",
                                      test_format("0\n%c\n0\n1\n0\n1\n0\n1\n0\n1\n0\n1\n", second_pattern));
    flt_word_store storage = {flt_tester_program(bench.tester), .n_xors = 3, .n_pattern_words = 1, .n_words = 8};
    flt_matrix matrix;
    REQUIRE(flt_matrix_init(&matrix, &storage), "out of memory");
    for (size_t column = 0; column < 12; column++) {
        matrix.n_taps[column] = figure_2[column][2] ? 3 : 2;
        for (unsigned i = 0; i < matrix.n_taps[column]; i++)
            matrix.taps[column * 3 + i] = (figure_2[column][i] - 1) * FLT_WORD_BITS;
    }
    const uint32_t syndrome[8] = {0, 1, 0, 0, 1, 1, 0, 0};
    for (flt_decoder decoder = FLT_DECODER_ITERATIVE; decoder <= FLT_DECODER_BALAKRISHNAN; decoder++) {
        flt_reading reading;
        REQUIRE(flt_read_syndrome(decoder, &matrix, NULL, syndrome, &reading), "out of memory");
        CU_ASSERT_EQUAL(flt_log_patterns_word(reading.log, 0), suspects);
        CU_ASSERT_EQUAL(reading.info.exact, suspects != 0);
        flt_faillog_free(reading.log);
    }
    flt_matrix_release(&matrix);
    bench_close(&bench);
}

static void figure_2_has_column_2_as_its_only_suspect(void) { check_figure_2('1', 1U << (2 - 1)); }

static void a_bit_that_is_not_compared_is_never_a_suspect(void) { check_figure_2('X', 0); }

/* A chip, as the oracle and as the library see it. */
typedef struct {
    char *errors, *syndrome;
    flt_compacted *compacted;
} chip;

/* One fault, two, or a bridge, by turns. */
static chip draw_chip(oracle_compactor *o, unsigned turn) {
    uint64_t *state = &o->trial.state;
    oracle_defect defects[2];
    for (int i = 0; i < 2; i++) defects[i] = o->faults->fault[random_between(state, 0, o->faults->n_faults - 1)].defect;
    oracle_defect bridge = {.kind = ORACLE_BRIDGE_AND, .net = defects[0].net, .other = defects[1].net};
    bool apart = bridge.net != bridge.other;
    int n_defects = apart && turn % 3 == 1 ? 2 : 1;
    if (apart && turn % 3 == 2 && oracle_bridges_allowed(o->trial.circuit, &bridge, 1)) defects[0] = bridge;
    chip c = {oracle_errors_of_defects(o, defects, n_defects), NULL, library_compact(o, defects, n_defects)};
    c.syndrome = oracle_compact(o, c.errors);
    return c;
}

static void release_chip(chip *c) {
    free(c->errors);
    free(c->syndrome);
    flt_compacted_free(c->compacted);
}

static uint64_t weight(const char *bits, int n) {
    uint64_t sum = 0;
    for (int i = 0; i < n; i++) sum += bits[i];
    return sum;
}

static void require_lists(const oracle_compactor *o, const flt_decoding *decoding, const char *found) {
    size_t n = 0;
    for (int p = 0; p < o->trial.rows.n_patterns; p++)
        if (memchr(found + (long)p * o->width, 1, o->width))
            TRIAL_REQUIRE(&o->trial, flt_decoding_pattern(decoding, n++) == (uint32_t)p, "pattern %d", p);
    TRIAL_REQUIRE(&o->trial, flt_decoding_pattern(decoding, n) == FLT_NONE, "a pattern too many");
    uint64_t n_bits = 0;
    flt_failing_cell cell = {0};
    for (size_t i = 0; flt_decoding_get_cell(decoding, i, &cell); i++) n_bits += cell.n_failing_patterns;
    TRIAL_REQUIRE(&o->trial, n_bits == weight(found, o->n_columns), "the cells do not add up");
}

/* Holds the figures and lists of a decoding to its failing bits, and gives those. */
static char *checked_bits(const oracle_compactor *o, const chip *c, const flt_decoding *decoding) {
    char *found = oracle_errors_of_log(o, flt_decoding_log(decoding)), *residue = oracle_compact(o, found);
    for (int i = 0; i < o->n_rows; i++) residue[i] = (char)(residue[i] != c->syndrome[i]);
    flt_decoding_info info = decoding_info(decoding);
    TRIAL_REQUIRE(&o->trial, info.n_syndrome_bits == weight(c->syndrome, o->n_rows), "syndrome bits");
    TRIAL_REQUIRE(&o->trial, info.n_unexplained_bits == weight(residue, o->n_rows), "unexplained bits");
    TRIAL_REQUIRE(&o->trial, info.n_failing_bits == weight(found, o->n_columns), "failing bits");
    TRIAL_REQUIRE(&o->trial, flt_decoding_diagnosis(decoding) || info.exact == !info.n_unexplained_bits, "exact");
    uint32_t truncated = info.n_unexplained_bits ? o->params.n_prefix : FLT_NONE;
    TRIAL_REQUIRE(&o->trial, flt_decoding_log(decoding)->truncated == truncated, "truncation");
    TRIAL_REQUIRE(&o->trial, !memcmp(found, c->errors, (size_t)o->params.n_prefix * o->width), "the prefix");
    require_lists(o, decoding, found);
    free(residue);
    return found;
}

static trial_plan plan_of(uint64_t seed, int n_patterns) {
    return (trial_plan){.recipe = {seed, .n_flip_flops = seed % 5 ? 0 : 36, .rare_faults = seed % 2},
                        .n_patterns = n_patterns,
                        .x_bits = seed % 4 == 0,
                        .ignored_outputs = seed % 7 == 0};
}

static void the_papers_rule_takes_each_column_whose_rows_are_all_wrong(void) {
    for (uint64_t seed = 1; seed <= trial_count(100); seed++) {
        oracle_compactor *o = oracle_compactor_new(plan_of(seed, 0));
        chip c = draw_chip(o, seed);
        flt_decoding *decoding = library_decode(o->bench.tester, c.compacted, FLT_DECODER_BALAKRISHNAN);
        char *found = checked_bits(o, &c, decoding);
        for (int j = 0; j < o->n_columns; j++) {
            bool suspect = o->good[j] != 'X' && o->column[j].n_rows;
            for (int i = 0; i < o->column[j].n_rows; i++) suspect = suspect && c.syndrome[o->column[j].row[i]];
            if (found[j] != suspect) TRIAL_REQUIRE(&o->trial, false, "column %d", j);
        }
        free(found);
        flt_decoding_free(decoding);
        release_chip(&c);
        oracle_compactor_free(o);
    }
}

static bool has_cancelled_error(const oracle_compactor *o, const chip *c) {
    for (int j = 0; j < o->n_columns; j++)
        for (int i = 0; c->errors[j] && i < o->column[j].n_rows; i++)
            if (!c->syndrome[o->column[j].row[i]]) return true;
    return false;
}

/* The paper's rule must miss an error that has a cancelled row. */
static void the_iterative_decoder_recovers_cancelled_bits(void) {
    unsigned n_cancelled = 0, n_recovered = 0;
    for (uint64_t seed = 1; seed <= trial_count(150); seed++) {
        oracle_compactor *o = oracle_compactor_new(plan_of(seed, 400));
        for (unsigned turn = 0; turn < 6; turn++) {
            chip c = draw_chip(o, turn);
            flt_decoding *decoding = library_decode(o->bench.tester, c.compacted, FLT_DECODER_ITERATIVE);
            char *found = checked_bits(o, &c, decoding);
            bool sparse = o->params.n_xors >= 5 && weight(c.syndrome, o->n_rows) * 5 < (uint64_t)o->n_rows;
            if (sparse && has_cancelled_error(o, &c)) {
                n_cancelled++;
                n_recovered += !memcmp(found, c.errors, o->n_columns);
            }
            free(found);
            flt_decoding_free(decoding);
            release_chip(&c);
        }
        oracle_compactor_free(o);
    }
    REQUIRE(n_cancelled >= 10 && n_recovered * 10 >= n_cancelled * 9, "recovered %u of %u", n_recovered, n_cancelled);
}

/* Compacts every fault in the oracle, and gives the number that have the chip's syndrome. */
static unsigned require_matches(const oracle_compactor *o, const chip *c, const flt_decoding *decoding) {
    const flt_diagnosis *diagnosis = flt_decoding_diagnosis(decoding);
    bool exact = decoding_info(decoding).exact;
    char *common = malloc(o->n_columns), *found = checked_bits(o, c, decoding);
    REQUIRE(common, "out of memory");
    memset(common, 1, o->n_columns);
    unsigned n = 0;
    for (int f = 0; f < o->faults->n_faults; f++) {
        const oracle_fault *fault = &o->faults->fault[f];
        char *errors = oracle_errors_of_defects(o, &fault->defect, 1), *syndrome = oracle_compact(o, errors);
        bool matches = !memcmp(syndrome, c->syndrome, o->n_rows);
        TRIAL_REQUIRE(&o->trial, matches == (exact && rank_of(diagnosis, fault->name.text) == 1), "%s",
                      fault->name.text);
        for (int j = 0; matches && j < o->n_columns; j++) common[j] = (char)(common[j] && errors[j]);
        n += matches;
        free(errors);
        free(syndrome);
    }
    flt_verdict verdict = n ? FLT_VERDICT_LOGIC : FLT_VERDICT_UNEXPLAINED;
    TRIAL_REQUIRE(&o->trial, exact == (n > 0) && diagnosis_info(diagnosis).verdict == verdict, "verdict");
    TRIAL_REQUIRE(&o->trial, !n || !memcmp(found, common, o->n_columns), "the failing bits");
    free(common);
    free(found);
    return n;
}

static void the_netlist_decoder_names_just_the_faults_with_the_same_syndrome(void) {
    unsigned n_matched = 0, n_unmatched = 0;
    for (uint64_t seed = 1; seed <= trial_count(40); seed++) {
        oracle_compactor *o = oracle_compactor_new(plan_of(seed, seed % 6 ? 20 : 70));
        for (unsigned turn = 0; turn < 3; turn++) {
            chip c = draw_chip(o, turn);
            flt_decoding *decoding = library_decode(o->bench.tester, c.compacted, FLT_DECODER_NETLIST);
            if (!weight(c.syndrome, o->n_rows))
                REQUIRE(diagnosis_info(flt_decoding_diagnosis(decoding)).verdict == FLT_VERDICT_PASS, "verdict");
            else if (require_matches(o, &c, decoding))
                n_matched++;
            else
                n_unmatched++;
            flt_decoding_free(decoding);
            release_chip(&c);
        }
        oracle_compactor_free(o);
    }
    REQUIRE(n_matched >= 20 && n_unmatched >= 10, "only %u matched and %u did not", n_matched, n_unmatched);
}

static void noise_makes_no_fault_a_suspect(void) {
    diag_fixture bench = bench_open("circuits/cpu16.bench", 1000, 4, 0);
    flt_faillog *log = bench_inject(&bench, NULL, 0);
    flt_compacted *compacted = NULL;
    REQUIRE_OK(flt_faillog_scatter(log, 0.1, 1, &test_err));
    REQUIRE_OK(flt_compacted_new(log, NULL, &compacted, &test_err));
    flt_decoding *decoding = library_decode(bench.tester, compacted, FLT_DECODER_NETLIST);
    flt_diagnosis_info info = diagnosis_info(flt_decoding_diagnosis(decoding));
    CU_ASSERT_EQUAL(info.verdict, FLT_VERDICT_UNEXPLAINED);
    CU_ASSERT_EQUAL(info.n_logic_suspects, 0);
    flt_decoding_free(decoding);
    flt_compacted_free(compacted);
    flt_faillog_free(log);
    bench_close(&bench);
}

/* The one pattern, of ones, has two words of outputs. They go into one stored word, so each output shares its stored
 * bit with just one other, and neither is certain to have failed. */
static void faults_with_one_syndrome_leave_only_their_common_failures(void) {
    const char *text = "", *ones = "";
    for (int i = 0; i < 2 * FLT_WORD_BITS; i++) {
        text = test_format("%sINPUT(a%d)\nOUTPUT(a%d)\n", text, i, i);
        ones = test_format("%s1", ones);
    }
    diag_fixture bench = open_by_hand(text, ones);
    flt_compaction_params params = {.ratio = 2, .n_xors = 1, .no_prefix = true};
    flt_faillog *log = bench_inject(&bench, (const char *[]){"a5/0"}, 1);
    flt_compacted *compacted = NULL;
    REQUIRE_OK(flt_compacted_new(log, &params, &compacted, &test_err));
    flt_decoding *decoding = library_decode(bench.tester, compacted, FLT_DECODER_NETLIST);
    CU_ASSERT_EQUAL(diagnosis_info(flt_decoding_diagnosis(decoding)).n_explanations, 2);
    CU_ASSERT_EQUAL(rank_of(flt_decoding_diagnosis(decoding), "a5/0"), 1);
    CU_ASSERT_EQUAL(decoding_info(decoding).n_failing_bits, 0);
    flt_decoding_free(decoding);
    flt_compacted_free(compacted);
    flt_faillog_free(log);
    bench_close(&bench);
}

/* Errors in a third of the cells of a few patterns, as a defect with a wide cone leaves them. Cells say little of where
 * they are, and patterns much. */
static void the_iterative_decoder_recovers_errors_that_crowd_in_few_patterns(void) {
    enum { N_PATTERNS = 5000, N_FAILING = 3, N_DIES = 10 };
    diag_fixture bench = bench_open("circuits/cpu16.bench", N_PATTERNS, 4, 0);
    const flt_program *program = flt_tester_program(bench.tester);
    uint64_t state = 1;
    unsigned n_right = 0;
    for (unsigned die = 0; die < N_DIES; die++) {
        flt_faillog *log = bench_inject(&bench, NULL, 0);
        log->has_flush = false;
        for (int i = 0; i < N_FAILING; i++) {
            int pattern = random_between(&state, 0, N_PATTERNS - 1);
            for (uint32_t point = 0; point < program->n_points; point++) {
                uint64_t *plane = flt_faillog_plane(log, point);
                REQUIRE(plane, "out of memory");
                if (random_chance(&state, 33)) flt_bit_set(plane, (size_t)pattern);
            }
        }
        flt_compacted *compacted = NULL;
        REQUIRE_OK(flt_compacted_new(log, NULL, &compacted, &test_err));
        flt_decoding *decoding = library_decode(bench.tester, compacted, FLT_DECODER_ITERATIVE);
        n_right += flt_faillog_equal(log, flt_decoding_log(decoding));
        flt_decoding_free(decoding);
        flt_compacted_free(compacted);
        flt_faillog_free(log);
    }
    REQUIRE(n_right + 1 >= N_DIES, "recovered %u of %d", n_right, N_DIES);
    bench_close(&bench);
}

TEST_MAIN(TEST(figure_2_has_column_2_as_its_only_suspect), TEST(a_bit_that_is_not_compared_is_never_a_suspect),
          TEST(the_papers_rule_takes_each_column_whose_rows_are_all_wrong),
          TEST(the_iterative_decoder_recovers_cancelled_bits),
          TEST(the_netlist_decoder_names_just_the_faults_with_the_same_syndrome), TEST(noise_makes_no_fault_a_suspect),
          TEST(faults_with_one_syndrome_leave_only_their_common_failures),
          TEST(the_iterative_decoder_recovers_errors_that_crowd_in_few_patterns))
