/* One random circuit and its patterns, in the oracle's form and as the library has read them. */
#ifndef FLT_TESTS_SUPPORT_TRIAL_H
#define FLT_TESTS_SUPPORT_TRIAL_H

#include "tests/support/harness.h"
#include "tests/support/random_circuit.h"

/* The seed decides whatever a plan leaves at zero. */
typedef struct {
    random_recipe recipe;
    const random_circuit *circuit; /* made by hand, in place of a random one */
    int n_patterns;
    bool from_file, x_bits;                     /* patterns; X implies a file */
    bool x_masks, held_inputs, ignored_outputs; /* on a few nets each */
    bool verilog;                               /* not with LUTs or ignored outputs */
    bool sequential;                            /* the rows have only the inputs */
} trial_plan;

typedef struct {
    uint64_t state; /* for the test's own draws */
    random_circuit *circuit;
    random_patterns rows;
    flt_netlist *netlist;
    flt_patterns *patterns;
} trial;

/* The usual number of trials, times FAULTLINE_TEST_EFFORT if that is set. */
uint64_t trial_count(uint64_t usual);

trial trial_begin(trial_plan plan);
/* The circuit with its X-mask gates. A NULL kernel is the default one. */
flt_circuit *trial_compile(const trial *t, const char *kernel);
void trial_end(trial *t);

/* Writes a scratch file from text that it then releases, and gives its path. */
const char *trial_file(const char *name, char *text);

/* Fails at the first line that differs. Releases `found`. */
void trial_require_same_text(const trial *t, const char *subject, char *found, const char *expected);

/* Fails with the seed before the message. */
#define TRIAL_REQUIRE(t, condition, ...)                                                                               \
    REQUIRE(condition, "seed %llu: %s", (unsigned long long)(t)->circuit->seed, test_format(__VA_ARGS__))
#define TRIAL_REQUIRE_OK(t, call) TRIAL_REQUIRE(t, (call) == FLT_OK, "line %u: %s", test_err.line, test_err.message)

#endif
