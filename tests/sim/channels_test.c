/* Fault simulation through masks and a compactor, against the slow simulator with its responses compacted by hand. */
#include "model/streams.h"
#include "tests/support/oracle.h"
#include "tests/support/trial.h"

#include <string.h>

typedef struct {
    trial t;
    flt_scan *scan;
    flt_patterns *patterns;
    uint32_t n_chains, n_channels;
} bench;

/* Streams at random, so that half of them mask. */
static void add_streams(bench *b) {
    REQUIRE_OK(flt_patterns_new(b->t.netlist, &b->patterns, &test_err));
    REQUIRE_OK(flt_patterns_bind(b->patterns, b->scan, &test_err));
    for (int p = 0; p < b->t.rows.n_patterns; p++) {
        char stream[RANDOM_MAX_COLUMNS];
        for (uint32_t i = 0; i < flt_stream_length(b->scan->codec); i++)
            stream[i] = random_chance(&b->t.state, 50) ? '1' : '0';
        flt_pin_pattern pattern = {.stimulus = random_pattern(&b->t.rows, p), .stream = stream};
        REQUIRE_OK(flt_patterns_append_stream(b->patterns, pattern, &test_err));
        flt_patterns_get(b->patterns, (uint32_t)p, random_pattern(&b->t.rows, p), NULL);
    }
}

static bench bench_begin(uint64_t seed) {
    uint64_t state = seed;
    random_recipe recipe = {seed, .n_flip_flops = random_between(&state, 2, 24),
                            .n_gates = random_between(&state, 10, 70)};
    bench b = {.t = trial_begin((trial_plan){recipe, .n_patterns = seed % 8 ? 70 : 600, .x_masks = seed % 3 == 0,
                                             .x_bits = seed % 5 == 0})};
    b.n_chains = (uint32_t)random_between(&state, 2, recipe.n_flip_flops);
    b.n_channels = (uint32_t)random_between(&state, 1, 2);
    flt_scan_params params = {.n_chains = b.n_chains,
                              .n_channels = b.n_channels,
                              .n_input_channels = seed % 4 ? (uint32_t)random_between(&state, 1, 2) : 0};
    REQUIRE_OK(flt_scan_new(b.t.netlist, &params, &b.scan, &test_err));
    if (params.n_input_channels) {
        add_streams(&b);
    } else {
        REQUIRE_OK(flt_patterns_copy(b.t.patterns, &b.patterns, &test_err));
        REQUIRE_OK(flt_patterns_set_scan(b.patterns, b.scan, &test_err));
    }
    return b;
}

static void bench_end(bench *b) {
    flt_patterns_free(b->patterns);
    flt_scan_free(b->scan);
    trial_end(&b->t);
}

/* What the pins show: the outputs, and then cell c of channel m at c * n_channels + m. */
static void observe(const bench *b, int pattern, const oracle_defect *defect, char *pins) {
    char response[RANDOM_MAX_COLUMNS + 1];
    int n_outputs = b->t.circuit->n_outputs;
    oracle_simulate(b->t.circuit, random_pattern(&b->t.rows, pattern), defect, defect != NULL, response);
    memset(pins, '0', RANDOM_MAX_NETS);
    memcpy(pins, response, (size_t)n_outputs);
    for (uint32_t chain = 0; chain < b->n_chains; chain++) {
        if (!(flt_patterns_shown(b->patterns, chain, (size_t)pattern / 64) >> pattern % 64 & 1)) continue;
        for (uint32_t c = 0; c < flt_scan_chain_length(b->scan, chain); c++) {
            char *pin = pins + n_outputs + (size_t)c * b->n_channels + chain % b->n_channels;
            *pin = oracle_xor(*pin, response[n_outputs + flt_scan_flip_flop(b->scan, chain, c)]);
        }
    }
}

static void grade_slowly(const bench *b, oracle_faults *faults) {
    for (int i = 0; i < faults->n_faults; i++) faults->fault[i].first_pattern = -1;
    for (int p = b->t.rows.n_patterns; p-- > 0;) {
        char good[RANDOM_MAX_NETS], bad[RANDOM_MAX_NETS];
        observe(b, p, NULL, good);
        for (oracle_fault *f = faults->fault; f < faults->fault + faults->n_faults; f++) {
            observe(b, p, &f->defect, bad);
            bool fails = false;
            for (int i = 0; i < b->t.circuit->n_outputs + 2 * b->t.circuit->n_flip_flops; i++)
                fails |= oracle_differ(good[i], bad[i]);
            f->n_detections += fails;
            if (fails) f->first_pattern = p;
        }
    }
}

static void check_run(const bench *b, const oracle_faults *expected, const char *kernel, flt_fsim_params params) {
    flt_circuit *circuit = trial_compile(&b->t, kernel);
    flt_faults *faults;
    REQUIRE_OK(flt_faults_new(b->t.netlist, &faults, &test_err));
    REQUIRE_OK(flt_fsim_run(circuit, b->patterns, faults, &params, NULL, &test_err));
    for (uint32_t i = 0; i < (uint32_t)expected->n_faults; i++) {
        flt_fault_info info;
        char name[sizeof(oracle_name)];
        flt_faults_get(faults, i, &info);
        flt_faults_name(faults, i, name, sizeof name);
        const oracle_fault *slow = oracle_faults_find(expected, name);
        TRIAL_REQUIRE(&b->t, slow && (int)info.first_pattern == slow->first_pattern, "%s on %s", name, kernel);
        TRIAL_REQUIRE(&b->t, !params.no_drop || (int)info.n_detections == slow->n_detections, "%s on %s", name, kernel);
    }
    flt_faults_free(faults);
    flt_circuit_free(circuit);
}

static void only_what_the_channels_show_is_detected(void) {
    for (uint64_t seed = 1; seed <= trial_count(20); seed++) {
        bench b = bench_begin(seed);
        oracle_faults *expected = oracle_faults_new(b.t.circuit);
        grade_slowly(&b, expected);
        for (size_t k = 0; flt_kernel_name(k); k++) {
            check_run(&b, expected, flt_kernel_name(k), (flt_fsim_params){.n_threads = 1 + k % 2});
            check_run(&b, expected, flt_kernel_name(k), (flt_fsim_params){.no_drop = true, .n_threads = 2 - k % 2});
        }
        free(expected);
        bench_end(&b);
    }
}

static void the_tester_expects_what_the_channels_show(void) {
    for (uint64_t seed = 1; seed <= trial_count(40); seed++) {
        bench b = bench_begin(seed);
        flt_circuit *circuit = trial_compile(&b.t, NULL);
        flt_tester *tester;
        REQUIRE_OK(flt_tester_new(circuit, b.patterns, b.scan, &tester, &test_err));
        const flt_program *program = flt_tester_program(tester);
        for (int p = 0; p < b.t.rows.n_patterns; p++) {
            char pins[RANDOM_MAX_NETS];
            observe(&b, p, NULL, pins);
            flt_point_info at;
            for (uint32_t point = 0; flt_program_get_point(program, point, &at); point++)
                TRIAL_REQUIRE(&b.t,
                              at.output || flt_program_expected(program, point, (uint32_t)p) ==
                                               pins[b.t.circuit->n_outputs + at.cell * b.n_channels + at.channel],
                              "pattern %d, point %u", p, point);
        }
        flt_tester_free(tester);
        flt_circuit_free(circuit);
        bench_end(&b);
    }
}

TEST_MAIN(TEST(only_what_the_channels_show_is_detected), TEST(the_tester_expects_what_the_channels_show))
