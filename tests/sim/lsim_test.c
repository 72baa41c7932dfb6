/* Good-circuit responses against the oracle, and the comparison with a pattern file's expected values. */
#include "tests/support/oracle.h"
#include "tests/support/text_buffer.h"
#include "tests/support/trial.h"

#include <string.h>

/* Callbacks only take notes, since failing a test would jump out of the library. */
typedef struct {
    const trial *trial;
    uint32_t n_responses, stop_after;
    const char *complaint;
    char *flipped; /* by pattern and column: the expected value where it is wrong and not yet reported, else 0 */
} observer;

static bool is_applied_stimulus(const random_circuit *c, const char *row, const char *stimulus) {
    if (strlen(stimulus) != strlen(row)) return false;
    for (int i = 0; row[i]; i++)
        if (stimulus[i] != (c->net[i].held ? c->net[i].held : row[i])) return false;
    return true;
}

static bool check_response(void *context, uint32_t pattern, const char *stimulus, const char *response) {
    observer *o = context;
    if (pattern != o->n_responses++ || (int)pattern >= o->trial->rows.n_patterns) {
        o->complaint = test_format("pattern %u is out of order", pattern);
        return false;
    }
    const char *row = random_pattern(&o->trial->rows, (int)pattern);
    char expected[RANDOM_MAX_COLUMNS];
    oracle_simulate(o->trial->circuit, row, NULL, 0, expected);
    if (!is_applied_stimulus(o->trial->circuit, row, stimulus) || strcmp(response, expected) != 0)
        o->complaint = test_format("pattern %u is %s %s, not %s %s", pattern, stimulus, response, row, expected);
    return !o->complaint && o->n_responses != o->stop_after;
}

static void check_responses(trial_plan plan) {
    trial t = trial_begin(plan);
    for (size_t k = 0; flt_kernel_name(k); k++) {
        flt_circuit *circuit = trial_compile(&t, flt_kernel_name(k));
        observer o = {.trial = &t};
        flt_lsim_params params = {.on_response = check_response, .context = &o};
        flt_status status = flt_lsim_run(circuit, t.patterns, &params, NULL, &test_err);
        TRIAL_REQUIRE(&t, !o.complaint, "%s: %s", flt_kernel_name(k), o.complaint);
        TRIAL_REQUIRE_OK(&t, status);
        TRIAL_REQUIRE(&t, (int)o.n_responses == t.rows.n_patterns, "only %u responses", o.n_responses);
        flt_circuit_free(circuit);
    }
    trial_end(&t);
}

static void check_seeds(uint64_t first_seed, trial_plan plan) {
    for (uint64_t i = 0; i < trial_count(60); i++) {
        plan.recipe.seed = first_seed + i;
        plan.recipe.n_gates = i % 10 ? 0 : 400;
        plan.recipe.luts = i % 2;
        check_responses(plan);
    }
}

/* The first outputs of SplitMix64 from state 0, which tie the oracle's generator to the published one. */
static void the_reference_generator_is_splitmix64(void) {
    uint64_t state = 0;
    CU_ASSERT_EQUAL(random_next(&state), UINT64_C(0xe220a8397b1dcdaf));
    CU_ASSERT_EQUAL(random_next(&state), UINT64_C(0x6e789e6aa1b965f4));
    CU_ASSERT_EQUAL(random_next(&state), UINT64_C(0x06c45d188009454f));
}

static void random_stimuli_follow_splitmix64_at_any_width_and_length(void) {
    static const int widths[] = {1, 2, 7, 8, 9, 63, 64, 65, 300};
    for (size_t i = 0; i < sizeof widths / sizeof *widths; i++)
        check_responses((trial_plan){.recipe = {.seed = i, .n_inputs = widths[i]}, .n_patterns = 4200 + (int)i});
}

static void two_valued_responses_match(void) { check_seeds(1000, (trial_plan){0}); }

static void file_patterns_give_the_same_responses(void) { check_seeds(2000, (trial_plan){.from_file = true}); }

static void x_spreads_no_further_than_it_must(void) { check_seeds(3000, (trial_plan){.x_bits = true}); }

static void undriven_and_x_masked_nets_are_x(void) {
    check_seeds(4000, (trial_plan){.recipe.undriven = true, .x_masks = true});
}

static void held_inputs_override_the_patterns(void) {
    check_seeds(5000, (trial_plan){.held_inputs = true});
    check_seeds(6000, (trial_plan){.held_inputs = true, .x_bits = true});
}

static void masked_outputs_read_as_x(void) { check_seeds(7000, (trial_plan){.ignored_outputs = true}); }

/* Writes the patterns with responses of which some bits are wrong, some left open, and some guessed for an X. */
static const char *write_spoiled_responses(trial *t, char *flipped, flt_lsim_stats *expected) {
    text_buffer text;
    FILE *out = text_begin(&text);
    int width = random_response_width(t->circuit), percent = random_between(&t->state, 0, 3);
    for (int p = 0; p < t->rows.n_patterns; p++) {
        char response[RANDOM_MAX_COLUMNS];
        oracle_simulate(t->circuit, random_pattern(&t->rows, p), NULL, 0, response);
        for (int i = 0; i < width; i++) {
            if (!random_chance(&t->state, 3 * percent)) continue;
            char good = response[i];
            response[i] = "01X"[random_between(&t->state, 0, 2)];
            if (oracle_differ(good, response[i])) flipped[p * width + i] = response[i];
            expected->n_mismatches += oracle_differ(good, response[i]);
            bool masked = i < t->circuit->n_outputs && t->circuit->net[t->circuit->output[i]].ignored;
            expected->n_unconfirmed += good == 'X' && response[i] != 'X' && !masked;
        }
        fprintf(out, "%s %s\n", random_pattern(&t->rows, p), response);
    }
    return trial_file("spoiled.patterns", text_end(&text));
}

static void tick_off_mismatch(void *context, uint32_t pattern, uint32_t column, bool expected) {
    observer *o = context;
    uint32_t width = (uint32_t)random_response_width(o->trial->circuit);
    if (pattern < (uint32_t)o->trial->rows.n_patterns && column < width &&
        o->flipped[pattern * width + column] == (expected ? '1' : '0'))
        o->flipped[pattern * width + column] = 0;
    else
        o->complaint = test_format("pattern %u, column %u is no mismatch, or is reported twice", pattern, column);
}

static void check_mismatches(trial *t, const char *kernel) {
    size_t n_bits = (size_t)t->rows.n_patterns * (size_t)random_response_width(t->circuit);
    observer o = {.trial = t, .flipped = calloc(n_bits, 1)};
    if (!o.flipped) abort();
    flt_lsim_stats expected = {0}, found = {0};
    flt_patterns *patterns = NULL;
    const char *path = write_spoiled_responses(t, o.flipped, &expected);
    TRIAL_REQUIRE_OK(t, flt_patterns_read(path, t->netlist, &patterns, &test_err));
    flt_circuit *circuit = trial_compile(t, kernel);
    flt_lsim_params params = {.on_mismatch = tick_off_mismatch, .context = &o};
    TRIAL_REQUIRE_OK(t, flt_lsim_run(circuit, patterns, &params, &found, &test_err));
    TRIAL_REQUIRE(t, !o.complaint, "%s: %s", kernel, o.complaint);
    for (size_t bit = 0; bit < n_bits; bit++) TRIAL_REQUIRE(t, !o.flipped[bit], "%s: bit %zu is missed", kernel, bit);
    TRIAL_REQUIRE(t, found.n_mismatches == expected.n_mismatches, "%s: the count of mismatches differs", kernel);
    TRIAL_REQUIRE(t, found.n_unconfirmed == expected.n_unconfirmed, "%s: the unconfirmed count differs", kernel);
    flt_circuit_free(circuit);
    flt_patterns_free(patterns);
    free(o.flipped);
}

static void each_wrong_expected_bit_is_reported_once(void) {
    for (uint64_t seed = 8000; seed < 8000 + trial_count(60); seed++) {
        trial t = trial_begin((trial_plan){.recipe.seed = seed, .x_bits = seed % 2, .ignored_outputs = seed % 3 == 0});
        for (size_t k = 0; flt_kernel_name(k); k++) check_mismatches(&t, flt_kernel_name(k));
        trial_end(&t);
    }
}

static void a_refused_response_is_the_last(void) {
    trial t = trial_begin((trial_plan){.recipe.seed = 9000, .n_patterns = 1100});
    flt_circuit *circuit = trial_compile(&t, NULL);
    observer o = {.trial = &t, .stop_after = 600};
    flt_lsim_params params = {.on_response = check_response, .context = &o};
    CU_ASSERT_EQUAL(flt_lsim_run(circuit, t.patterns, &params, NULL, &test_err), FLT_ERR_CANCELLED);
    CU_ASSERT_EQUAL(o.n_responses, 600);
    flt_circuit_free(circuit);
    trial_end(&t);
}

TEST_MAIN(TEST(the_reference_generator_is_splitmix64), TEST(random_stimuli_follow_splitmix64_at_any_width_and_length),
          TEST(two_valued_responses_match), TEST(file_patterns_give_the_same_responses),
          TEST(x_spreads_no_further_than_it_must), TEST(undriven_and_x_masked_nets_are_x),
          TEST(held_inputs_override_the_patterns), TEST(masked_outputs_read_as_x),
          TEST(each_wrong_expected_bit_is_reported_once), TEST(a_refused_response_is_the_last))
