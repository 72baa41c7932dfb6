/* The library gets circuits and patterns as a user's would: through files and the public API. */
#include "tests/support/trial.h"

#include <stdlib.h>
#include <string.h>

uint64_t trial_count(uint64_t usual) {
    const char *text = getenv("FAULTLINE_TEST_EFFORT");
    uint64_t effort = text ? strtoull(text, NULL, 10) : 0;
    return effort ? usual * effort : usual;
}

const char *trial_file(const char *name, char *text) {
    const char *path = test_file(name, text);
    free(text);
    return path;
}

/* Counts on either side of a word or a vector are where padding lanes go wrong. */
static int draw_pattern_count(uint64_t *state) {
    static const int edges[] = {1, 2, 63, 64, 65, 255, 256, 257, 511, 512, 513, 1023, 1024, 1025, 1100};
    if (random_chance(state, 30)) return edges[random_between(state, 0, sizeof edges / sizeof *edges - 1)];
    return random_between(state, 1, random_chance(state, 75) ? 100 : 1100);
}

static void complete_plan(trial_plan *plan, uint64_t *state) {
    random_recipe *recipe = &plan->recipe;
    if (!recipe->n_inputs) recipe->n_inputs = random_between(state, 1, 10);
    if (!recipe->n_flip_flops && random_chance(state, 65)) recipe->n_flip_flops = random_between(state, 1, 8);
    if (!recipe->n_gates) recipe->n_gates = random_between(state, 1, 36);
    if (!plan->n_patterns) plan->n_patterns = draw_pattern_count(state);
}

static void choose_special_nets(trial *t, const trial_plan *plan) {
    random_circuit *c = t->circuit;
    for (int i = plan->x_masks ? random_between(&t->state, 1, 3) : 0; i > 0; i--)
        c->net[random_between(&t->state, 0, c->n_nets - 1)].x_masked = true;
    for (int i = plan->held_inputs ? random_between(&t->state, 1, 3) : 0; i > 0; i--) {
        char value = random_chance(&t->state, 50) ? '1' : '0';
        c->net[random_between(&t->state, 0, c->n_inputs - 1)].held = value;
    }
    for (int i = plan->ignored_outputs ? random_between(&t->state, 1, 3) : 0; i > 0; i--)
        c->net[c->output[random_between(&t->state, 0, c->n_outputs - 1)]].ignored = true;
}

static void read_netlist(trial *t, const trial_plan *plan) {
    const random_circuit *c = t->circuit;
    const char *constraints[RANDOM_MAX_NETS], *masks[RANDOM_MAX_NETS];
    flt_netlist_params params = {.constraints = constraints, .masks = masks, .sequential = plan->sequential};
    for (int net = 0; net < c->n_nets; net++) {
        if (c->net[net].held) constraints[params.n_constraints++] = test_format("n%d=%c", net, c->net[net].held);
        if (c->net[net].ignored) masks[params.n_masks++] = test_format("n%d", net);
    }
    const char *path = plan->verilog ? trial_file("trial.v", random_circuit_verilog(c))
                                     : trial_file("trial.bench", random_circuit_bench(c));
    TRIAL_REQUIRE_OK(t, flt_netlist_read(path, &params, &t->netlist, &test_err));
}

static void make_patterns(trial *t, const trial_plan *plan) {
    uint64_t seed = random_next(&t->state);
    int n_flip_flops = t->circuit->n_flip_flops;
    if (plan->sequential) t->circuit->n_flip_flops = 0;
    t->rows = random_patterns_new(t->circuit, plan->n_patterns, seed);
    t->circuit->n_flip_flops = n_flip_flops;
    if (plan->x_bits) random_patterns_add_x(&t->rows, random_next(&t->state));
    if (plan->x_bits || plan->from_file) {
        const char *path = trial_file("trial.patterns", random_patterns_text(&t->rows));
        TRIAL_REQUIRE_OK(t, flt_patterns_read(path, t->netlist, &t->patterns, &test_err));
    } else {
        TRIAL_REQUIRE_OK(t, flt_patterns_random(t->netlist, (uint32_t)plan->n_patterns, seed, &t->patterns, &test_err));
    }
}

trial trial_begin(trial_plan plan) {
    trial t = {.state = plan.recipe.seed << 32};
    complete_plan(&plan, &t.state);
    t.circuit = random_circuit_new(plan.recipe);
    if (plan.circuit) *t.circuit = *plan.circuit;
    choose_special_nets(&t, &plan);
    read_netlist(&t, &plan);
    make_patterns(&t, &plan);
    return t;
}

flt_circuit *trial_compile(const trial *t, const char *kernel) {
    const char *x_masks[RANDOM_MAX_NETS];
    flt_circuit_params params = {.kernel = kernel, .x_masks = x_masks};
    for (int net = 0; net < t->circuit->n_nets; net++)
        if (t->circuit->net[net].x_masked) x_masks[params.n_x_masks++] = test_format("n%d", net);
    flt_circuit *circuit = NULL;
    TRIAL_REQUIRE_OK(t, flt_circuit_new(t->netlist, &params, &circuit, &test_err));
    return circuit;
}

void trial_end(trial *t) {
    flt_patterns_free(t->patterns);
    flt_netlist_free(t->netlist);
    free(t->rows.rows);
    free(t->circuit);
}

void trial_require_same_text(const trial *t, const char *subject, char *found, const char *expected) {
    size_t at = 0, start = 0, line = 1;
    for (; found[at] && found[at] == expected[at]; at++)
        if (found[at] == '\n') {
            start = at + 1;
            line++;
        }
    TRIAL_REQUIRE(t, found[at] == expected[at], "%s: line %zu is '%.*s', not '%.*s'", subject, line,
                  (int)strcspn(found + start, "\n"), found + start, (int)strcspn(expected + start, "\n"),
                  expected + start);
    free(found);
}
