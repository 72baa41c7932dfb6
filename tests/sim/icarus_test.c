/* Good responses against Icarus Verilog, which owes nothing to the library or to the oracle. A test bench sets the
 * inputs and the flip-flops of a random circuit, and prints its outputs and D pins. */
#include "tests/support/oracle.h"
#include "tests/support/text_buffer.h"
#include "tests/support/trial.h"

#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static void run_program(const char *const *argv) {
    pid_t child = 0;
    int error = posix_spawnp(&child, argv[0], NULL, NULL, (char *const *)argv, environ), status = 0;
    if (error == ENOENT) test_skip("Icarus Verilog is not installed");
    REQUIRE(!error && waitpid(child, &status, 0) == child && status == 0, "%s failed", argv[0]);
}

static void write_apply_task(FILE *out, const random_circuit *c) {
    fprintf(out, "  task apply(input [0:%d] row); begin\n    stimulus = row;\n", random_stimulus_width(c) - 1);
    for (int q = c->n_inputs; q < random_stimulus_width(c); q++) fprintf(out, "    dut.ff%d.Q = row[%d];\n", q, q);
    fputs("    #1 $fdisplay(file, \"%b\", {outputs", out);
    for (int q = c->n_inputs; q < random_stimulus_width(c); q++) fprintf(out, ", dut.ff%d.D", q);
    fputs("});\n  end endtask\n", out);
}

static char *test_bench(const trial *t, const char *response_path) {
    const random_circuit *c = t->circuit;
    text_buffer text;
    FILE *out = text_begin(&text);
    fprintf(out, "module bench;\n  integer file;\n  reg [0:%d] stimulus;\n  wire [0:%d] outputs;\n  top dut (%s",
            t->rows.width - 1, c->n_outputs - 1, c->n_flip_flops ? "1'b0, " : "");
    for (int i = 0; i < c->n_inputs; i++) fprintf(out, "stimulus[%d], ", i);
    for (int i = 0; i < c->n_outputs; i++) fprintf(out, "outputs[%d]%s", i, i + 1 < c->n_outputs ? ", " : ");\n");
    write_apply_task(out, c);
    fprintf(out, "  initial begin\n    #1 file = $fopen(\"%s\", \"w\");\n", response_path);
    for (int p = 0; p < t->rows.n_patterns; p++)
        fprintf(out, "    apply(%d'b%s);\n", t->rows.width, random_pattern(&t->rows, p));
    fputs("    $fclose(file);\n  end\nendmodule\n", out);
    return text_end(&text);
}

/* One response a line, with X for both x and z. Release the text with free(). */
static char *ask_icarus(const trial *t) {
    const char *responses = test_file("responses", ""), *compiled = test_file("bench.vvp", "");
    const char *design = trial_file("design.v", random_circuit_verilog(t->circuit));
    const char *bench = trial_file("bench.v", test_bench(t, responses));
    run_program((const char *[]){"iverilog", "-o", compiled, design, bench, NULL});
    run_program((const char *[]){"vvp", "-n", compiled, NULL});
    FILE *in = fopen(responses, "r");
    REQUIRE(in, "cannot read %s", responses);
    text_buffer text;
    FILE *out = text_begin(&text);
    for (int c = fgetc(in); c != EOF; c = fgetc(in)) fputc(c == 'x' || c == 'z' ? 'X' : c, out);
    fclose(in);
    return text_end(&text);
}

static bool print_response(void *context, uint32_t pattern, const char *stimulus, const char *response) {
    (void)pattern;
    (void)stimulus;
    return fprintf(context, "%s\n", response) > 0;
}

static char *ask_library(const trial *t, const char *kernel) {
    flt_circuit *circuit = trial_compile(t, kernel);
    text_buffer text;
    flt_lsim_params params = {.on_response = print_response, .context = text_begin(&text)};
    TRIAL_REQUIRE_OK(t, flt_lsim_run(circuit, t->patterns, &params, NULL, &test_err));
    flt_circuit_free(circuit);
    return text_end(&text);
}

static char *ask_oracle(const trial *t) {
    text_buffer text;
    FILE *out = text_begin(&text);
    for (int p = 0; p < t->rows.n_patterns; p++) {
        char response[RANDOM_MAX_COLUMNS];
        oracle_simulate(t->circuit, random_pattern(&t->rows, p), NULL, 0, response);
        fprintf(out, "%s\n", response);
    }
    return text_end(&text);
}

static void check_seeds(uint64_t first_seed, trial_plan plan) {
    for (uint64_t i = 0; i < trial_count(10); i++) {
        plan.recipe.seed = first_seed + i;
        plan.recipe.n_gates = i % 4 ? 0 : 250;
        trial t = trial_begin(plan);
        char *expected = ask_icarus(&t);
        trial_require_same_text(&t, "the oracle", ask_oracle(&t), expected);
        for (size_t k = 0; flt_kernel_name(k); k++)
            trial_require_same_text(&t, flt_kernel_name(k), ask_library(&t, flt_kernel_name(k)), expected);
        free(expected);
        trial_end(&t);
    }
}

static void bench_responses_match_icarus(void) { check_seeds(1000, (trial_plan){0}); }

static void verilog_responses_match_icarus(void) { check_seeds(2000, (trial_plan){.verilog = true}); }

static void x_and_undriven_nets_spread_as_in_icarus(void) {
    check_seeds(3000, (trial_plan){.recipe.undriven = true, .x_bits = true, .verilog = true});
}

static void luts_under_x_match_conditional_operators(void) {
    check_seeds(4000, (trial_plan){.recipe.luts = true, .x_bits = true});
}

TEST_MAIN(TEST(bench_responses_match_icarus), TEST(verilog_responses_match_icarus),
          TEST(x_and_undriven_nets_spread_as_in_icarus), TEST(luts_under_x_match_conditional_operators))
