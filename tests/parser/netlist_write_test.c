/* A netlist that is written and read again must respond as the oracle says that the original does. */
#include "tests/support/oracle.h"
#include "tests/support/text_buffer.h"
#include "tests/support/trial.h"

#include <faultline/write.h>
#include <string.h>

static flt_netlist *round_trip(const flt_netlist *netlist, flt_write_format format) {
    text_buffer text;
    flt_write_params params = {.format = format};
    REQUIRE_OK(flt_netlist_write(netlist, text_begin(&text), &params, &test_err));
    flt_netlist *copy = NULL;
    REQUIRE_OK(flt_netlist_read(trial_file("copy", text_end(&text)), NULL, &copy, &test_err));
    return copy;
}

static bool matches_oracle(void *context, uint32_t pattern, const char *stimulus, const char *response) {
    const trial *t = context;
    char expected[RANDOM_MAX_COLUMNS];
    (void)stimulus;
    oracle_simulate(t->circuit, random_pattern(&t->rows, (int)pattern), NULL, 0, expected);
    return strcmp(response, expected) == 0;
}

static void check_format(flt_write_format format) {
    for (uint64_t seed = 1; seed <= trial_count(60); seed++) {
        random_recipe recipe = {.seed = seed, .luts = seed % 2, .undriven = seed % 3 == 0};
        trial t =
            trial_begin((trial_plan){.recipe = recipe, .n_patterns = 70, .x_bits = true, .verilog = !recipe.luts});
        flt_netlist *copy = round_trip(t.netlist, format);
        flt_patterns *patterns = NULL;
        flt_circuit *circuit = NULL;
        const char *path = trial_file("copy.pat", random_patterns_text(&t.rows));
        flt_lsim_params params = {.on_response = matches_oracle, .context = &t};
        TRIAL_REQUIRE_OK(&t, flt_patterns_read(path, copy, &patterns, &test_err));
        TRIAL_REQUIRE_OK(&t, flt_circuit_new(copy, NULL, &circuit, &test_err));
        TRIAL_REQUIRE_OK(&t, flt_lsim_run(circuit, patterns, &params, NULL, &test_err));
        flt_circuit_free(circuit);
        flt_patterns_free(patterns);
        flt_netlist_free(copy);
        trial_end(&t);
    }
}

static void bench_responds_as_the_original(void) { check_format(FLT_WRITE_BENCH); }

static void verilog_responds_as_the_original(void) { check_format(FLT_WRITE_VERILOG); }

static void check_ports(const char *source, flt_write_format format, const char *expected) {
    flt_netlist *netlist = NULL;
    REQUIRE_OK(flt_netlist_read(test_file("dff", source), NULL, &netlist, &test_err));
    flt_netlist *copy = round_trip(netlist, format);
    const char *found = "";
    for (uint32_t i = 0; flt_netlist_input_name(copy, i); i++)
        found = test_format("%s%s ", found, flt_netlist_input_name(copy, i));
    for (uint32_t i = 0; flt_netlist_output_name(copy, i); i++)
        found = test_format("%s>%s", found, flt_netlist_output_name(copy, i));
    flt_netlist_free(copy);
    flt_netlist_free(netlist);
    REQUIRE(strcmp(found, expected) == 0, "the ports are %s", found);
}

static void names_stay_wherever_they_can(void) {
    check_ports("INPUT(1)\nINPUT(wire)\nINPUT(CK)\nINPUT(a`)\nINPUT(a_)\nOUTPUT(1)\nOUTPUT(q)\nOUTPUT(q)\nOUTPUT(q_2)\n"
                "q = DFF(q_reg)\nq_reg = AND(wire, CK)\nq_2 = OR(a`, a_)\n",
                FLT_WRITE_VERILOG, "1 wire CK a__2 a_ >1_2>q>q_3>q_2");
    check_ports("module m(input \\a(0) , input a_0_, output y); assign y = \\a(0) ; endmodule\n", FLT_WRITE_BENCH,
                "a_0__2 a_0_ >y");
}

TEST_MAIN(TEST(bench_responds_as_the_original), TEST(verilog_responds_as_the_original),
          TEST(names_stay_wherever_they_can))
