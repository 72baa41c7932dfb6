/* Test generation through a codec, against the virtual tester, against plain scan, and against all streams. */
#include "tests/support/trial.h"

#include "model/faults.h"
#include "model/streams.h"
#include "sim/logic/circuit.h"

#include <string.h>

typedef struct {
    flt_faults *faults;
    flt_patterns *patterns;
    flt_faults_info info;
} outcome;

static outcome generate(const flt_circuit *circuit, flt_atpg_params params) {
    outcome o = {0};
    if (!params.n_threads) params.n_threads = 1;
    REQUIRE_OK(flt_faults_new(circuit->netlist, &o.faults, &test_err));
    REQUIRE_OK(flt_atpg_run(circuit, o.faults, &params, &o.patterns, NULL, &test_err));
    flt_faults_get_info(o.faults, &o.info);
    return o;
}

static void release(outcome *o) {
    flt_patterns_free(o->patterns);
    flt_faults_free(o->faults);
}

static flt_scan *make_scan(const flt_netlist *nl, flt_scan_params params) {
    flt_scan *scan;
    REQUIRE_OK(flt_scan_new(nl, &params, &scan, &test_err));
    return scan;
}

static flt_fault_status status_of(const flt_faults *faults, uint64_t f) {
    return flt_class_status(faults, faults->class_of[f]);
}

/* A die with a fault fails just if that is called detected, and the codec changes no other status of plain scan. */
static void check_on_tester(const trial *t, const flt_circuit *circuit, const flt_scan *scan, const outcome *o) {
    outcome plain = generate(circuit, (flt_atpg_params){.effort = 1, .bypass = true});
    flt_tester *tester;
    TRIAL_REQUIRE_OK(t, flt_tester_new(circuit, o->patterns, scan, &tester, &test_err));
    for (uint64_t f = 0; f < o->info.n_faults; f++) {
        char name[64];
        flt_faults_name(o->faults, f, name, sizeof name);
        flt_faillog *log;
        flt_faillog_info found = {0};
        TRIAL_REQUIRE_OK(t, flt_tester_inject(tester, (const char *[]){name}, 1, &(flt_inject_params){.no_flush = true},
                                              &log, &test_err));
        flt_faillog_get_info(log, &found);
        flt_faillog_free(log);
        flt_fault_status status = status_of(o->faults, f);
        TRIAL_REQUIRE(t, (found.n_scan_bits > 0) == (status == FLT_FAULT_DETECTED), "%s has status %d", name, status);
        TRIAL_REQUIRE(t,
                      status_of(plain.faults, f) == (status == FLT_FAULT_NOT_ENCODABLE ? FLT_FAULT_DETECTED : status),
                      "%s has status %d", name, status);
    }
    flt_tester_free(tester);
    release(&plain);
}

static void check_top_up(const trial *t, const flt_circuit *circuit, const outcome *o) {
    flt_patterns *top_up;
    flt_faults *regraded;
    flt_faults_info topped = {0};
    TRIAL_REQUIRE_OK(
        t, flt_atpg_top_up(circuit, o->faults, &(flt_atpg_params){.n_threads = 1}, &top_up, &topped, &test_err));
    TRIAL_REQUIRE(t, topped.n_detected == o->info.n_not_encodable && !flt_patterns_scan(top_up),
                  "the top-up falls short");
    REQUIRE_OK(flt_faults_new(circuit->netlist, &regraded, &test_err));
    REQUIRE_OK(flt_fsim_run(circuit, top_up, regraded, &(flt_fsim_params){.n_threads = 1}, NULL, &test_err));
    for (uint64_t f = 0; f < o->info.n_faults; f++)
        TRIAL_REQUIRE(
            t, status_of(o->faults, f) != FLT_FAULT_NOT_ENCODABLE || status_of(regraded, f) == FLT_FAULT_DETECTED,
            "fault %d", (int)f);
    flt_faults_free(regraded);
    flt_patterns_free(top_up);
}

static trial wide_trial(uint64_t seed) {
    return trial_begin((trial_plan){.recipe = {seed, 2, 48, 110, .undriven = seed % 4 == 0, .rare_faults = seed % 2},
                                    .n_patterns = 2,
                                    .x_masks = seed % 3 == 0,
                                    .held_inputs = seed % 7 == 0,
                                    .ignored_outputs = seed % 5 == 0});
}

static void what_is_called_detected_fails_on_the_tester(void) {
    uint64_t n_detected = 0, n_not_encodable[2] = {0};
    for (uint64_t seed = 1; seed <= trial_count(18); seed++) {
        trial t = wide_trial(seed);
        flt_circuit *circuit = trial_compile(&t, NULL);
        uint32_t n_inputs = seed % 5 < 3 ? 1 + seed % 2 : 0;
        flt_scan *scan = make_scan(t.netlist, (flt_scan_params){.n_chains = (uint32_t)random_between(&t.state, 5, 16),
                                                                .n_channels = 1 + seed % 3,
                                                                .n_input_channels = n_inputs});
        outcome o = generate(circuit, (flt_atpg_params){.seed = seed, .n_detect = 1 + (seed % 6 == 0), .scan = scan});
        check_on_tester(&t, circuit, scan, &o);
        check_top_up(&t, circuit, &o);
        n_detected += o.info.n_detected;
        n_not_encodable[n_inputs > 0] += o.info.n_not_encodable;
        release(&o);
        flt_scan_free(scan);
        flt_circuit_free(circuit);
        trial_end(&t);
    }
    /* A compactor alone loses faults to X and to aliasing. Masks save them. */
    REQUIRE(n_not_encodable[false] && n_not_encodable[true] < n_detected / 1000, "%d and %d of %d",
            (int)n_not_encodable[false], (int)n_not_encodable[true], (int)n_detected);
}

/* The first `width` cells, ANDed, go to the last one. The others keep their values. */
static flt_netlist *wide_gate(int n_cells, int width) {
    const char *text = "INPUT(a)\nOUTPUT(a)\n", *pins = "a";
    for (int i = 0; i < n_cells; i++) {
        text = test_format("%sq%d = DFF(%s)\n", text, i, i + 1 < n_cells ? test_format("q%d", i) : "y");
        if (i < width) pins = test_format("%s, q%d", pins, i);
    }
    flt_netlist *nl;
    REQUIRE_OK(
        flt_netlist_read(test_file("wide.bench", test_format("%sy = AND(%s)\n", text, pins)), NULL, &nl, &test_err));
    return nl;
}

/* The stream has 72 bits. No random one sets 40 cells, and hardly any cube of 120 has a solution. */
static void a_cube_is_solved_for_if_the_stream_is_long_enough(void) {
    for (int width = 40; width <= 120; width += 80) {
        flt_netlist *nl = wide_gate(128, width);
        flt_circuit *circuit;
        REQUIRE_OK(flt_circuit_new(nl, NULL, &circuit, &test_err));
        flt_scan *scan = make_scan(nl, (flt_scan_params){.n_chains = 16, .n_channels = 1, .n_input_channels = 1});
        outcome o = generate(circuit, (flt_atpg_params){.scan = scan});
        REQUIRE(o.info.n_detected + o.info.n_not_encodable + o.info.n_untestable == o.info.n_faults,
                "a fault has no status");
        REQUIRE(width == 40 ? !o.info.n_not_encodable : o.info.n_not_encodable > 100, "%d",
                (int)o.info.n_not_encodable);
        release(&o);
        flt_scan_free(scan);
        flt_circuit_free(circuit);
        flt_netlist_free(nl);
    }
}

/* Chains of one cell on one channel. All but the last two capture X, and those two capture the same net. */
static void masks_hide_unknown_values_and_undo_aliasing(void) {
    enum { N_CELLS = 24 };
    const char *text = "INPUT(a)\nINPUT(b)\nINPUT(c)\ny = AND(a, b)\nx = NOT(c)\n";
    for (int i = 0; i < N_CELLS; i++) text = test_format("%sq%d = DFF(%s)\n", text, i, i < N_CELLS - 2 ? "x" : "y");
    flt_netlist *nl;
    flt_circuit *circuit;
    REQUIRE_OK(flt_netlist_read(test_file("noisy.bench", text), NULL, &nl, &test_err));
    REQUIRE_OK(flt_circuit_new(nl, &(flt_circuit_params){.x_masks = (const char *[]){"x"}, .n_x_masks = 1}, &circuit,
                               &test_err));
    flt_scan *masking = make_scan(nl, (flt_scan_params){.n_chains = N_CELLS, .n_channels = 1, .n_input_channels = 1}),
             *bare = make_scan(nl, (flt_scan_params){.n_chains = N_CELLS, .n_channels = 1, .n_input_channels = 0});
    outcome masked = generate(circuit, (flt_atpg_params){.scan = masking}),
            blind = generate(circuit, (flt_atpg_params){.scan = bare});
    /* a, b, y and its two branches */
    CU_ASSERT(masked.info.n_detected == 10 && masked.info.n_not_encodable == 0);
    CU_ASSERT(blind.info.n_detected == 0 && blind.info.n_not_encodable == 10);
    release(&masked);
    release(&blind);
    flt_scan_free(masking);
    flt_scan_free(bare);
    flt_circuit_free(circuit);
    flt_netlist_free(nl);
}

enum { MUX_CHAINS = 6, MUX_LENGTH = 2, MUX_INPUTS = 4, MUX_BITS = MUX_LENGTH * MUX_INPUTS };

/* At each shift, channel 0 chooses which of the others each chain takes. Each chain goes to two of four outputs. */
static flt_codec *multiplexers(void) {
    static const uint32_t outlets[2 * MUX_CHAINS] = {0, 1, 0, 2, 0, 3, 1, 2, 1, 3, 2, 3};
    flt_codec sizes = {.n_chains = MUX_CHAINS, .n_inputs = MUX_INPUTS, .n_outputs = 4, .n_cycles = MUX_LENGTH};
    flt_codec *codec = flt_codec_new(&sizes, 3 * MUX_CHAINS * MUX_LENGTH, 2 * MUX_CHAINS);
    REQUIRE(codec, "out of memory");
    memcpy(codec->outlets, outlets, sizeof outlets);
    for (uint32_t chain = 0; chain < MUX_CHAINS; chain++) {
        codec->outlet_at[chain + 1] = 2 * (chain + 1);
        for (uint32_t shift = 0, first = 0; shift < MUX_LENGTH; shift++, first += MUX_INPUTS) {
            flt_xag_term mode = flt_stream_term(first);
            flt_xag_term one = flt_xag_and(&codec->logic, mode, flt_stream_term(first + 1 + chain % 3));
            flt_xag_term other =
                flt_xag_and(&codec->logic, mode ^ 1, flt_stream_term(first + 1 + chain / 2) ^ chain % 2);
            flt_codec_scan_in(codec, chain)[shift] = flt_xag_or(&codec->logic, one, other);
        }
    }
    return codec;
}

static flt_faults *grade_all_streams(const flt_circuit *circuit, const flt_scan *scan) {
    const flt_netlist *nl = circuit->netlist;
    flt_patterns *all;
    flt_faults *faults;
    REQUIRE_OK(flt_patterns_new(nl, &all, &test_err));
    REQUIRE_OK(flt_patterns_bind(all, scan, &test_err));
    for (unsigned bits = 0; bits < 1U << (MUX_BITS + nl->n_inputs); bits++) {
        char text[32];
        for (unsigned i = 0; i < sizeof text; i++) text[i] = "01"[bits >> i & 1];
        REQUIRE_OK(
            flt_patterns_append_stream(all, (flt_pin_pattern){.stimulus = text + MUX_BITS, .stream = text}, &test_err));
    }
    REQUIRE_OK(flt_faults_new(nl, &faults, &test_err));
    REQUIRE_OK(flt_fsim_run(circuit, all, faults, &(flt_fsim_params){.n_threads = 1}, NULL, &test_err));
    flt_patterns_free(all);
    return faults;
}

static void a_codec_of_multiplexers_gets_all_that_its_streams_can_detect(void) {
    uint64_t n_not_encodable = 0;
    for (uint64_t seed = 1; seed <= trial_count(10); seed++) {
        trial t = trial_begin((trial_plan){.recipe = {seed, 4, MUX_CHAINS * MUX_LENGTH, 60, .rare_faults = true},
                                           .n_patterns = 2,
                                           .x_masks = seed % 3 == 0});
        t.netlist->test_access.codec = multiplexers();
        flt_circuit *circuit = trial_compile(&t, NULL);
        flt_scan *scan = make_scan(t.netlist, (flt_scan_params){.n_chains = MUX_CHAINS});
        outcome o = generate(circuit, (flt_atpg_params){.seed = seed, .scan = scan});
        flt_faults *possible = grade_all_streams(circuit, scan);
        for (uint64_t f = 0; f < o.info.n_faults; f++)
            TRIAL_REQUIRE(
                &t, (status_of(possible, f) == FLT_FAULT_DETECTED) == (status_of(o.faults, f) == FLT_FAULT_DETECTED),
                "fault %d", (int)f);
        check_on_tester(&t, circuit, scan, &o);
        n_not_encodable += o.info.n_not_encodable;
        flt_faults_free(possible);
        release(&o);
        flt_scan_free(scan);
        flt_circuit_free(circuit);
        trial_end(&t);
    }
    CU_ASSERT(n_not_encodable > 0);
}

static void the_streams_do_not_depend_on_threads(void) {
    flt_netlist *nl;
    flt_circuit *circuit;
    REQUIRE_OK(flt_netlist_read("circuits/cpu16.bench", NULL, &nl, &test_err));
    REQUIRE_OK(flt_circuit_new(nl, NULL, &circuit, &test_err));
    flt_scan *scan = make_scan(nl, (flt_scan_params){.n_chains = 16, .n_channels = 1, .n_input_channels = 1});
    outcome one = generate(circuit, (flt_atpg_params){.effort = 2, .scan = scan});
    outcome many = generate(circuit, (flt_atpg_params){.effort = 2, .scan = scan, .n_threads = 5});
    REQUIRE(one.patterns->n_patterns == many.patterns->n_patterns, "the counts differ");
    CU_ASSERT_FALSE(
        memcmp(one.patterns->streams.at, many.patterns->streams.at, one.patterns->streams.n * sizeof(uint64_t)));
    release(&one);
    release(&many);
    flt_scan_free(scan);
    flt_circuit_free(circuit);
    flt_netlist_free(nl);
}

TEST_MAIN(TEST(what_is_called_detected_fails_on_the_tester), TEST(a_cube_is_solved_for_if_the_stream_is_long_enough),
          TEST(masks_hide_unknown_values_and_undo_aliasing),
          TEST(a_codec_of_multiplexers_gets_all_that_its_streams_can_detect),
          TEST(the_streams_do_not_depend_on_threads))
