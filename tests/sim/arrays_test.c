/* Patterns, responses, fault results and fail logs in memory, against the oracle and against files. */
#include "tests/support/oracle.h"
#include "tests/support/trial.h"

#include <stdlib.h>
#include <string.h>

#define REFUSED(call, cause)                                                                                           \
    REQUIRE((call) == FLT_ERR_INPUT && strstr(test_err.message, cause), "'%s' lacks '%s'", test_err.message, cause)

/* Full of a value that no call writes. Release `values` with free(). */
static flt_array new_array(size_t n_rows, size_t n_columns) {
    flt_array array = {malloc(n_rows * n_columns + 1), n_rows, n_columns};
    if (!array.values) abort();
    memset(array.values, 77, n_rows * n_columns);
    return array;
}

static uint8_t *at(flt_array array, size_t row, size_t column) { return &array.values[row * array.n_columns + column]; }

static uint8_t value_of(char letter) { return letter == 'X' ? 2 : letter == '1'; }

static bool differ(const char *good, const char *bad) {
    for (; *good; good++, bad++)
        if (oracle_differ(*good, *bad)) return true;
    return false;
}

static void check_responses(const trial *t, const flt_circuit *circuit, const flt_patterns *patterns) {
    flt_array responses = new_array((size_t)t->rows.n_patterns, (size_t)random_response_width(t->circuit));
    TRIAL_REQUIRE_OK(t, flt_lsim_run(circuit, patterns, &(flt_lsim_params){.responses = &responses}, NULL, &test_err));
    char good[RANDOM_MAX_COLUMNS + 1];
    size_t n_wrong = 0;
    for (int p = 0; p < t->rows.n_patterns; p++) {
        oracle_simulate(t->circuit, random_pattern(&t->rows, p), NULL, 0, good);
        for (size_t i = 0; i < responses.n_columns; i++) n_wrong += *at(responses, (size_t)p, i) != value_of(good[i]);
    }
    free(responses.values);
    TRIAL_REQUIRE(t, !n_wrong, "%zu bits of the responses are wrong", n_wrong);
}

/* Holds each row to what fault simulation finds for the fault. */
static void check_against_grading(flt_array table, const flt_circuit *circuit, const flt_patterns *patterns,
                                  flt_faults *faults) {
    flt_fault_info *infos = calloc(table.n_rows, sizeof *infos);
    if (!infos) abort();
    REQUIRE_OK(
        flt_fsim_run(circuit, patterns, faults, &(flt_fsim_params){.no_drop = true, .n_threads = 1}, NULL, &test_err));
    REQUIRE_OK(flt_faults_get_all(faults, infos, table.n_rows, &test_err));
    for (size_t i = 0; i < table.n_rows; i++) {
        uint32_t first = FLT_NONE, count = 0;
        for (uint32_t p = 0; p < table.n_columns; p++) {
            if (*at(table, i, p) && !count) first = p;
            count += *at(table, i, p);
        }
        REQUIRE(infos[i].first_pattern == first && infos[i].n_detections == count, "fault %zu has other results", i);
    }
    free(infos);
}

static flt_array dictionary_of(const flt_circuit *circuit, const flt_patterns *patterns, flt_faults *faults) {
    flt_faults_info info;
    flt_faults_get_info(faults, &info);
    flt_array table = new_array(info.n_faults, flt_patterns_count(patterns));
    REQUIRE_OK(flt_fsim_dictionary(circuit, patterns, faults, NULL, NULL, &table, &test_err));
    check_against_grading(table, circuit, patterns, faults);
    return table;
}

static void check_dictionary(const trial *t, const flt_circuit *circuit, const flt_patterns *patterns) {
    flt_faults *faults = NULL;
    TRIAL_REQUIRE_OK(t, flt_faults_new(t->netlist, &faults, &test_err));
    flt_array table = dictionary_of(circuit, patterns, faults);
    oracle_faults *reference = oracle_faults_new(t->circuit);
    char name[sizeof(oracle_name)], good[RANDOM_MAX_COLUMNS + 1], bad[sizeof good];
    for (size_t i = 0; i < table.n_rows; i++) {
        flt_faults_name(faults, i, name, sizeof name);
        const oracle_fault *fault = oracle_faults_find(reference, name);
        TRIAL_REQUIRE(t, fault, "the oracle has no %s", name);
        size_t n_wrong = 0;
        for (int p = 0; p < t->rows.n_patterns; p++) {
            oracle_simulate(t->circuit, random_pattern(&t->rows, p), NULL, 0, good);
            oracle_simulate(t->circuit, random_pattern(&t->rows, p), &fault->defect, 1, bad);
            n_wrong += *at(table, i, (size_t)p) != differ(good, bad);
        }
        TRIAL_REQUIRE(t, !n_wrong, "the row of %s is wrong for %zu patterns", name, n_wrong);
    }
    free(reference);
    free(table.values);
    flt_faults_free(faults);
}

static void responses_and_dictionaries_match_the_oracle(void) {
    static const int lengths[] = {1, 64, 65, 530};
    for (uint64_t seed = 1; seed <= trial_count(24); seed++) {
        trial t = trial_begin((trial_plan){.recipe = {.seed = seed, .n_gates = 30},
                                           .n_patterns = lengths[seed % 4],
                                           .x_bits = seed % 3 == 0,
                                           .x_masks = seed % 7 == 0,
                                           .held_inputs = seed % 5 == 0,
                                           .ignored_outputs = seed % 5 == 1});
        flt_array stimuli = new_array((size_t)t.rows.n_patterns, (size_t)t.rows.width);
        for (int p = 0; p < t.rows.n_patterns; p++)
            for (size_t i = 0; i < stimuli.n_columns; i++)
                *at(stimuli, (size_t)p, i) = value_of(random_pattern(&t.rows, p)[i]);
        flt_patterns *patterns = NULL;
        TRIAL_REQUIRE_OK(&t, flt_patterns_from_arrays(&stimuli, NULL, t.netlist, &patterns, &test_err));
        free(stimuli.values);
        flt_circuit *circuit = trial_compile(&t, NULL);
        check_responses(&t, circuit, patterns);
        check_dictionary(&t, circuit, patterns);
        flt_circuit_free(circuit);
        flt_patterns_free(patterns);
        trial_end(&t);
    }
}

/* ---- On circuits of the project ---- */

typedef struct {
    flt_netlist *netlist;
    flt_circuit *circuit;
    flt_patterns *patterns;
    flt_scan *scan;
    flt_tester *tester;
    const flt_program *program;
} chip;

enum { N_PATTERNS = 70 };

static chip load(const char *path, flt_scan_params scan) {
    chip c = {0};
    REQUIRE_OK(flt_netlist_read(path, NULL, &c.netlist, &test_err));
    REQUIRE_OK(flt_circuit_new(c.netlist, NULL, &c.circuit, &test_err));
    REQUIRE_OK(flt_patterns_random(c.netlist, N_PATTERNS, 1, &c.patterns, &test_err));
    REQUIRE_OK(flt_scan_new(c.netlist, &scan, &c.scan, &test_err));
    REQUIRE_OK(flt_tester_new(c.circuit, c.patterns, c.scan, &c.tester, &test_err));
    c.program = flt_tester_program(c.tester);
    return c;
}

/* It has 6 stimulus columns, and 5 response columns and points: an output, then the 4 cells of its chain. */
static chip load_tiny(void) { return load("circuits/tiny.bench", (flt_scan_params){.n_chains = 1}); }

static void unload(chip *c) {
    flt_tester_free(c->tester);
    flt_scan_free(c->scan);
    flt_patterns_free(c->patterns);
    flt_circuit_free(c->circuit);
    flt_netlist_free(c->netlist);
}

static void text_gives_the_arrays_that_give_it_back(void) {
    static const char text[] = "\xef\xbb\xbf"
                               "10X011 1X010\r\n010001 and this lies past the length";
    uint8_t stimulus[2][6] = {{1, 0, 2, 0, 1, 1}, {0, 1, 0, 0, 0, 1}},
            response[2][5] = {{1, 2, 0, 1, 0}, {2, 2, 2, 2, 2}};
    chip c = load_tiny();
    flt_patterns *sets[2];
    REQUIRE_OK(flt_patterns_parse(text, (size_t)(strstr(text, " and") - text), NULL, c.netlist, &sets[0], &test_err));
    REQUIRE_OK(flt_patterns_from_arrays(&(flt_array){(uint8_t *)stimulus, 2, 6},
                                        &(flt_array){(uint8_t *)response, 2, 5}, c.netlist, &sets[1], &test_err));
    for (int i = 0; i < 2; i++) {
        flt_array stimuli = new_array(2, 6), responses = new_array(2, 5);
        REQUIRE_OK(flt_patterns_to_arrays(sets[i], &stimuli, &responses, &test_err));
        CU_ASSERT(!memcmp(stimuli.values, stimulus, sizeof stimulus) &&
                  !memcmp(responses.values, response, sizeof response));
        free(stimuli.values);
        free(responses.values);
        flt_patterns_free(sets[i]);
    }
    unload(&c);
}

static void a_dictionary_counts_only_the_bits_that_a_program_compares(void) {
    static const char *const library = "tests/fuzz/seeds/liberty/cells.lib";
    chip c = {0};
    flt_faults *faults = NULL;
    REQUIRE_OK(flt_netlist_read("tests/fuzz/design.v", &(flt_netlist_params){.libraries = &library, .n_libraries = 1},
                                &c.netlist, &test_err));
    REQUIRE_OK(flt_circuit_new(c.netlist, NULL, &c.circuit, &test_err));
    REQUIRE_OK(flt_patterns_read("tests/fuzz/seeds/stil/written.stil", c.netlist, &c.patterns, &test_err));
    REQUIRE_OK(flt_faults_new(c.netlist, &faults, &test_err));
    CU_ASSERT(flt_patterns_have_masks(c.patterns));
    free(dictionary_of(c.circuit, c.patterns, faults).values);
    flt_faults_free(faults);
    unload(&c);
}

static bool cancel(void *context, uint64_t done, uint64_t total) {
    (void)context;
    return done == total;
}

static void bad_patterns_and_wrong_shapes_are_refused(void) {
    chip c = load_tiny();
    flt_patterns *made = NULL;
    flt_faults *faults = NULL;
    flt_error *err = &test_err;
    REFUSED(flt_patterns_parse("101011\n10101\n", 13, "mine", c.netlist, &made, err), "width 5");
    CU_ASSERT(err->line == 2 && strcmp(err->file, "mine") == 0);
    REFUSED(flt_patterns_parse("101\0"
                               "011\n",
                               8, NULL, c.netlist, &made, err),
            "");
    CU_ASSERT_STRING_EQUAL(err->file, "<memory>");
    REFUSED(flt_patterns_parse(NULL, 0, NULL, c.netlist, &made, err), "no patterns");

    uint8_t values[50 * N_PATTERNS] = {[8] = 3};
    flt_array one = {values, 1, 6};
    REFUSED(flt_patterns_from_arrays(NULL, NULL, c.netlist, &made, err), "missing");
    REFUSED(flt_patterns_from_arrays(&(flt_array){NULL, 1, 6}, NULL, c.netlist, &made, err), "missing");
    REFUSED(flt_patterns_from_arrays(&(flt_array){values, 0, 6}, NULL, c.netlist, &made, err), "not 0");
    REFUSED(flt_patterns_from_arrays(&(flt_array){values, 1, 5}, NULL, c.netlist, &made, err), "needs 1 x 6");
    REFUSED(flt_patterns_from_arrays(&(flt_array){values, 2, 6}, NULL, c.netlist, &made, err), "3 in row 1, column 2");
    REFUSED(flt_patterns_from_arrays(&one, &(flt_array){values, 2, 5}, c.netlist, &made, err), "responses has 2 x 5");
    REFUSED(flt_patterns_from_arrays(&one, &(flt_array){values + 8, 1, 5}, c.netlist, &made, err),
            "responses has 3 in");
    CU_ASSERT_PTR_NULL(made);

    REQUIRE_OK(flt_faults_new(c.netlist, &faults, err));
    REFUSED(flt_patterns_to_arrays(c.patterns, &one, NULL, err), "needs 70 x 6");
    REFUSED(flt_patterns_to_arrays(c.patterns, NULL, &one, err), "needs 70 x 5");
    REFUSED(flt_lsim_run(c.circuit, c.patterns, &(flt_lsim_params){.responses = &one}, NULL, err), "needs 70 x 5");
    REFUSED(flt_fsim_dictionary(c.circuit, c.patterns, faults, NULL, NULL, &one, err), "needs 50 x 70");
    REFUSED(flt_faults_get_all(faults, &(flt_fault_info){0}, 1, err), "the list has 50");
    flt_array table = {values, 50, N_PATTERNS};
    CU_ASSERT_EQUAL(flt_fsim_dictionary(c.circuit, c.patterns, faults, cancel, NULL, &table, err), FLT_ERR_CANCELLED);
    flt_faults_free(faults);
    unload(&c);
}

static void require_same_log(const flt_faillog *expected, flt_faillog *found, const char *way) {
    REQUIRE(flt_faillog_equal(expected, found), "the log differs when it comes from %s", way);
    flt_faillog_free(found);
}

/* Takes the log through arrays: what is expected, with the failing bits written over it. */
static void check_arrays(const chip *c, const flt_faillog *log, const flt_failing_bit *bits, size_t n_bits) {
    uint32_t n_chains = flt_scan_chain_count(c->scan), n_channels = flt_scan_channel_count(c->scan);
    flt_array scan = new_array(N_PATTERNS, flt_program_point_count(c->program));
    flt_array flush = new_array(n_chains, flt_scan_chain_length(c->scan, 0));
    REQUIRE_OK(flt_program_to_arrays(c->program, &scan, &flush, &test_err));
    for (const flt_failing_bit *bit = bits; bit < bits + n_bits; bit++) {
        flt_point_info point;
        REQUIRE(flt_program_get_point(c->program, bit->point, &point), "no such point");
        *(bit->in_flush ? at(flush, bit->pattern * n_channels + point.channel, point.cell)
                        : at(scan, bit->pattern, bit->point)) = bit->observed;
    }
    flt_faillog_info info;
    flt_faillog_get_info(log, &info);
    flt_faillog *copy = NULL;
    REQUIRE_OK(flt_faillog_from_arrays(&scan, info.has_flush ? &flush : NULL, c->program, &copy, &test_err));
    require_same_log(log, copy, "arrays");
    free(scan.values);
    free(flush.values);
}

static void check_every_way(const chip *c, const flt_faillog *log) {
    char *text = NULL;
    size_t length = 0;
    flt_faillog *copy = NULL;
    FILE *out = open_memstream(&text, &length);
    REQUIRE_OK(flt_faillog_write(log, out, &test_err));
    fclose(out);
    REQUIRE_OK(flt_faillog_parse(text, length, NULL, c->program, &copy, &test_err));
    require_same_log(log, copy, "text");
    free(text);

    flt_faillog_info info;
    flt_faillog_get_info(log, &info);
    size_t n_bits = info.n_flush_bits + info.n_scan_bits;
    flt_failing_bit *bits = calloc(n_bits + 1, sizeof *bits);
    if (!bits) abort();
    REQUIRE_OK(flt_faillog_to_bits(log, bits, n_bits, &test_err));
    for (const flt_failing_bit *bit = bits + info.n_flush_bits + 1; bit < bits + n_bits; bit++)
        REQUIRE(bit[-1].pattern < bit->pattern || (bit[-1].pattern == bit->pattern && bit[-1].point < bit->point),
                "the bits are out of order");
    flt_faillog_params params = {
        .no_flush = !info.has_flush, .is_truncated = info.truncated != FLT_NONE, .truncated = info.truncated};
    REQUIRE_OK(flt_faillog_from_bits(bits, n_bits, c->program, &params, &copy, &test_err));
    require_same_log(log, copy, "a list");
    if (!params.is_truncated) check_arrays(c, log, bits, n_bits);
    free(bits);
}

static void a_log_comes_back_from_text_a_list_and_arrays(void) {
    static const char *const defects[] = {"sum_7_co/1", "chain4:9:sa0"};
    static const flt_inject_params tests[] = {{0}, {.no_flush = true}, {.fail_limit = 40}};
    for (uint32_t n_channels = 0; n_channels <= 2; n_channels += 2) {
        chip c = load("circuits/cpu16.bench", (flt_scan_params){.n_chains = 7, .n_channels = n_channels});
        for (size_t i = 0; i < 9; i++) {
            flt_faillog *log = NULL;
            REQUIRE_OK(flt_tester_inject(c.tester, defects, i / 3, &tests[i % 3], &log, &test_err));
            check_every_way(&c, log);
            flt_faillog_free(log);
        }
        unload(&c);
    }
}

static void a_list_says_what_the_lines_do(void) {
    chip c = load_tiny();
    char expected = flt_program_expected(c.program, 3, 65);
    const char *text = test_format(
        "faillog 1\nscan 65 chain0 2 %c X\nflush 0 chain0 2 0 Z\nflush 0 chain0 1 1 X\nflush 0 chain0 0 1 0\n",
        expected);
    const flt_failing_bit listed[] = {
        {0, 1, FLT_BIT_0, true}, {0, 2, FLT_BIT_X, true}, {0, 3, FLT_BIT_Z, true}, {65, 3, FLT_BIT_X, false}};
    flt_failing_bit bits[4];
    flt_faillog *log = NULL;
    REQUIRE_OK(flt_faillog_parse(text, strlen(text), NULL, c.program, &log, &test_err));
    REQUIRE_OK(flt_faillog_to_bits(log, bits, 4, &test_err));
    for (int i = 0; i < 4; i++)
        CU_ASSERT(bits[i].pattern == listed[i].pattern && bits[i].point == listed[i].point &&
                  bits[i].observed == listed[i].observed && bits[i].in_flush == listed[i].in_flush);
    REFUSED(flt_faillog_to_bits(log, bits, 3, &test_err), "but 4 fail");
    check_every_way(&c, log);
    flt_faillog_free(log);
    unload(&c);
}

static void a_lot_outlives_its_text_and_name(void) {
    chip c = load_tiny();
    char text[] = "die,pattern,pin,cell,observed\n7,0,chain0,1,Z\n8,0,chain0,9,Z\n", name[] = "wafer";
    flt_lot *lot = NULL;
    flt_faillog *log = NULL;
    REFUSED(flt_faillog_parse(text, strlen(text), name, c.program, &log, &test_err), "flt_lot_parse");
    REQUIRE_OK(flt_lot_parse(text, strlen(text), name, c.program, &lot, &test_err));
    memset(text, 0, sizeof text);
    memset(name, 0, sizeof name);
    REQUIRE_OK(flt_lot_log(lot, 0, &log, &test_err));
    CU_ASSERT(flt_lot_count(lot) == 2 && flt_faillog_observed(log, 2, 0) == 'Z');
    flt_faillog_free(log);
    REFUSED(flt_lot_log(lot, 1, &log, &test_err), "cell 9");
    CU_ASSERT(test_err.line == 3 && strcmp(test_err.file, "wafer") == 0);
    flt_lot_free(lot);
    unload(&c);
}

static void logs_that_do_not_fit_are_refused(void) {
    static const struct {
        flt_failing_bit bit;
        const char *cause;
    } cases[] = {
        {{0, 5, FLT_BIT_X, false}, "no such point"},
        {{N_PATTERNS, 0, FLT_BIT_X, false}, "no such pattern"},
        {{0, 0, 4, false}, "a value is"},
        {{0, 0, FLT_BIT_X, true}, "no primary output"},
        {{1, 1, FLT_BIT_X, true}, "no flush test"},
        {{0, 1, FLT_BIT_1, true}, "gives that value too"},
        {{0, 1, FLT_BIT_Z, true}, "another value"},
    };
    chip c = load_tiny();
    flt_faillog *log = NULL;
    flt_error *err = &test_err;
    flt_failing_bit bits[2] = {{0, 1, FLT_BIT_0, true}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        bits[1] = cases[i].bit;
        REFUSED(flt_faillog_from_bits(bits, 2, c.program, NULL, &log, err), cases[i].cause);
        CU_ASSERT(!log && strstr(err->message, "failing bit 1 "));
    }
    REFUSED(flt_faillog_from_bits(NULL, 1, c.program, NULL, &log, err), "missing");
    REFUSED(flt_faillog_from_bits(bits, 1, c.program, &(flt_faillog_params){.no_flush = true}, &log, err), "no_flush");
    flt_faillog_params late = {.is_truncated = true, .truncated = N_PATTERNS};
    REFUSED(flt_faillog_from_bits(bits, 1, c.program, &late, &log, err), "the last is 69");

    uint8_t values[N_PATTERNS * 5] = {0};
    flt_array scan = {values, N_PATTERNS, 5}, flush = {(uint8_t[]){0, 0, 4, 0}, 1, 4};
    REFUSED(flt_program_to_arrays(c.program, &flush, NULL, err), "needs 70 x 5");
    REFUSED(flt_faillog_from_arrays(&scan, &scan, c.program, &log, err), "needs 1 x 4");
    REFUSED(flt_faillog_from_arrays(&scan, &flush, c.program, &log, err), "flush bits has 4 in row 0, column 2");
    values[6] = '1';
    REFUSED(flt_faillog_from_arrays(&scan, NULL, c.program, &log, err), "scan bits has 49 in row 1, column 1");
    CU_ASSERT_PTR_NULL(log);
    unload(&c);
}

TEST_MAIN(TEST(responses_and_dictionaries_match_the_oracle), TEST(text_gives_the_arrays_that_give_it_back),
          TEST(a_dictionary_counts_only_the_bits_that_a_program_compares),
          TEST(bad_patterns_and_wrong_shapes_are_refused), TEST(a_log_comes_back_from_text_a_list_and_arrays),
          TEST(a_list_says_what_the_lines_do), TEST(a_lot_outlives_its_text_and_name),
          TEST(logs_that_do_not_fit_are_refused))
