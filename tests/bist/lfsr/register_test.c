/* Registers through the public calls, with the worked example of Smith's section 14.7. */
#include "tests/support/harness.h"

#include <math.h>

static flt_lfsr *make(flt_lfsr_params params) {
    flt_lfsr *lfsr = NULL;
    REQUIRE_OK(flt_lfsr_new(&params, &lfsr, &test_err));
    return lfsr;
}

/* The state as Smith writes it, with stage 0 highest. */
static unsigned smith_value(const flt_lfsr *lfsr, uint32_t width) {
    unsigned value = 0;
    for (uint32_t i = 0; i < width; i++) value = value << 1 | flt_lfsr_stage(lfsr, i);
    return value;
}

static void three_bits_count_as_in_table_14_10(void) {
    static const unsigned sequence[] = {7, 3, 1, 4, 2, 5, 6, 7};
    flt_lfsr *lfsr = make((flt_lfsr_params){.width = 3, .type = 1, .seed = "7"});
    for (size_t i = 0; i < sizeof sequence / sizeof *sequence; i++) {
        CU_ASSERT_EQUAL(smith_value(lfsr, 3), sequence[i]);
        REQUIRE_OK(flt_lfsr_clock(lfsr, NULL, &test_err));
    }
    flt_lfsr_free(lfsr);
}

static bool compact(void *sisr, uint32_t pattern, const char *stimulus, const char *response) {
    (void)pattern, (void)stimulus;
    return flt_lfsr_clock(sisr, *response == '1' ? "1" : "0", NULL) == FLT_OK;
}

/* Figure 14.25: Z = Q0'.Q1 + Q1.Q2, with `n` for Q0'. */
static unsigned example_signature(const char *n) {
    const char *path = test_file("cut.bench", test_format("INPUT(q0)\nINPUT(q1)\nINPUT(q2)\nOUTPUT(z)\nn = %s\n"
                                                          "a = AND(n, q1)\nb = AND(q1, q2)\nz = OR(a, b)\n",
                                                          n));
    flt_lfsr *generator = make((flt_lfsr_params){.width = 3, .type = 1});
    flt_lfsr *sisr = make((flt_lfsr_params){.kind = FLT_LFSR_SISR, .width = 3, .type = 1, .reciprocal = true});
    flt_netlist *nl = NULL;
    flt_circuit *circuit = NULL;
    flt_patterns *patterns = NULL;
    flt_lsim_params params = {.on_response = compact, .context = sisr};
    REQUIRE_OK(flt_netlist_read(path, NULL, &nl, &test_err));
    REQUIRE_OK(flt_circuit_new(nl, NULL, &circuit, &test_err));
    REQUIRE_OK(flt_lfsr_patterns(generator, nl, 7, &patterns, &test_err));
    REQUIRE_OK(flt_lsim_run(circuit, patterns, &params, NULL, &test_err));
    unsigned signature = smith_value(sisr, 3);
    flt_patterns_free(patterns);
    flt_circuit_free(circuit);
    flt_netlist_free(nl);
    flt_lfsr_free(sisr);
    flt_lfsr_free(generator);
    return signature;
}

static void the_example_signs_011_and_000_when_z_follows_q1(void) {
    CU_ASSERT_EQUAL(example_signature("NOT(q0)"), 3);
    CU_ASSERT_EQUAL(example_signature("XNOR(q0, q0)"), 0);
}

/* The formula beside a count of all error streams that leave no trace. */
static double checked_aliasing(uint32_t width, uint32_t type, uint32_t n_inputs, uint32_t n_clocks) {
    flt_lfsr *misr = make((flt_lfsr_params){.kind = FLT_LFSR_MISR, .width = width, .type = type, .n_inputs = n_inputs});
    unsigned n_streams = (1U << n_inputs * n_clocks) - 1, n_aliased = 0;
    for (unsigned stream = 1; stream <= n_streams; stream++) {
        flt_lfsr *run =
            make((flt_lfsr_params){.kind = FLT_LFSR_MISR, .width = width, .type = type, .n_inputs = n_inputs});
        for (uint32_t clock = 0; clock < n_clocks; clock++) {
            char digit[] = {(char)('0' + (stream >> clock * n_inputs) % (1U << n_inputs)), '\0'};
            REQUIRE_OK(flt_lfsr_clock(run, digit, &test_err));
        }
        n_aliased += smith_value(run, width) == 0;
        flt_lfsr_free(run);
    }
    double formula = flt_lfsr_aliasing(misr, n_clocks);
    flt_lfsr_free(misr);
    CU_ASSERT_DOUBLE_EQUAL(formula, (double)n_aliased / n_streams, 1e-12);
    return formula;
}

static void aliasing_equals_a_count_of_all_streams(void) {
    CU_ASSERT_DOUBLE_EQUAL(checked_aliasing(3, 1, 1, 7), 15.0 / 127, 1e-12);
    for (uint32_t n_inputs = 1; n_inputs <= 3; n_inputs++)
        for (uint32_t n_clocks = 1; n_inputs * n_clocks <= 9; n_clocks++)
            for (uint32_t type = 1; type <= 2; type++) checked_aliasing(6, type, n_inputs, n_clocks);
    flt_lfsr *wide = make((flt_lfsr_params){.kind = FLT_LFSR_MISR, .width = 256});
    CU_ASSERT_EQUAL(flt_lfsr_aliasing(wide, UINT64_MAX), ldexp(1, -256));
    flt_lfsr_free(wide);
}

static void a_complete_lfsr_visits_every_state(void) {
    enum { WIDEST = 10 };
    for (uint32_t i = 0; i < 2 * WIDEST; i++) {
        uint32_t width = 1 + i / 2;
        flt_lfsr *lfsr =
            make((flt_lfsr_params){.kind = FLT_LFSR_COMPLETE, .width = width, .type = 1 + i % 2, .seed = "0"});
        bool seen[1 << WIDEST] = {false};
        for (unsigned clock = 0; clock < 1U << width; clock++) {
            REQUIRE(!seen[smith_value(lfsr, width)], "width %u repeats at clock %u", width, clock);
            seen[smith_value(lfsr, width)] = true;
            REQUIRE_OK(flt_lfsr_clock(lfsr, NULL, &test_err));
        }
        CU_ASSERT_EQUAL(smith_value(lfsr, width), 0);
        flt_lfsr_free(lfsr);
    }
}

TEST_MAIN(TEST(three_bits_count_as_in_table_14_10), TEST(the_example_signs_011_and_000_when_z_follows_q1),
          TEST(aliasing_equals_a_count_of_all_streams), TEST(a_complete_lfsr_visits_every_state))
