/* Signatures, X cells, coverage and aliasing against a machine that is clocked through the whole test. */
#include "tests/bist/stumps/clocked.h"
#include "tests/support/text_buffer.h"
#include "tests/support/trial.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    trial t;
    clocked_design design;
    flt_scan *scan;
    flt_stumps *stumps;
    flt_circuit *circuit;
    oracle_faults *faults;
    uint32_t n_threads;
} fixture;

/* Any polynomial with a term 1 will do, so most are not primitive. */
static const char *draw_register(uint64_t *state, int max_width, clocked_register *r) {
    r->width = random_chance(state, 15) ? max_width : random_between(state, 2, max_width);
    r->taps = random_next(state) >> (64 - r->width) | 1;
    const char *text = test_format("x^%d", r->width);
    for (int i = r->width - 1; i > 0; i--)
        if (r->taps >> i & 1) text = test_format("%s+x^%d", text, i);
    return test_format("%s+1", text);
}

static const char *draw_kernel(uint64_t *state) {
    int n_kernels = 0;
    while (flt_kernel_name((size_t)n_kernels)) n_kernels++;
    return flt_kernel_name((size_t)random_between(state, 0, n_kernels - 1));
}

static void mask(fixture *r, int column) {
    r->design.masked[column] = true;
    REQUIRE_OK(flt_stumps_mask(r->stumps, (uint32_t)column, &test_err));
}

static fixture fixture_begin(trial_plan plan, int max_misr_width) {
    fixture r = {.t = trial_begin(plan)};
    uint64_t *state = &r.t.state;
    const random_circuit *c = r.t.circuit;
    clocked_design *d = &r.design;
    *d = (clocked_design){.circuit = c, .n_patterns = r.t.rows.n_patterns};
    if (c->n_flip_flops) d->n_scan_chains = random_between(state, 1, c->n_flip_flops < 5 ? c->n_flip_flops : 5);
    if (c->n_flip_flops && random_chance(state, 30)) d->n_channels = random_between(state, 1, d->n_scan_chains);
    flt_scan_params scan = {.n_chains = (uint32_t)d->n_scan_chains, .n_channels = (uint32_t)d->n_channels};
    TRIAL_REQUIRE_OK(&r.t, flt_scan_new(r.t.netlist, &scan, &r.scan, &test_err));

    flt_stumps_params params = {.n_patterns = (uint32_t)d->n_patterns};
    params.prpg_polynomial = draw_register(state, CLOCKED_MAX_WIDTH, &d->prpg);
    params.misr_polynomial = draw_register(state, max_misr_width, &d->misr);
    params.prpg_state = d->prpg_state = random_next(state) >> (64 - d->prpg.width) | 1;
    TRIAL_REQUIRE_OK(&r.t, flt_stumps_new(r.scan, &params, &r.stumps, &test_err));
    for (uint32_t i = 0; i < CLOCKED_MAX_CHAINS; i++) d->phase_taps[i] = flt_stumps_phase_taps(r.stumps, i);
    for (int i = 0; i < c->n_outputs; i++) d->masked[i] = c->net[c->output[i]].ignored;
    while (random_chance(state, 40)) mask(&r, random_between(state, 0, random_response_width(c) - 1));

    r.circuit = trial_compile(&r.t, draw_kernel(state));
    r.faults = oracle_faults_new(c);
    r.n_threads = (uint32_t)random_between(state, 1, 3);
    return r;
}

static void fixture_end(fixture *r) {
    free(r->faults);
    flt_circuit_free(r->circuit);
    flt_stumps_free(r->stumps);
    flt_scan_free(r->scan);
    trial_end(&r->t);
}

static clocked_result check_chip(const fixture *r, const oracle_defect *defects, int n_defects) {
    const char *names[2];
    for (int i = 0; i < n_defects; i++)
        names[i] = test_format("%s", oracle_defect_name(r->t.circuit, &defects[i]).text);
    flt_stumps_run_params params = {.defects = names, .n_defects = (size_t)n_defects, .n_threads = r->n_threads};
    flt_stumps_result *result = NULL;
    TRIAL_REQUIRE_OK(&r->t, flt_stumps_run(r->stumps, r->circuit, &params, &result, &test_err));
    clocked_result expected = clocked_run(&r->design, defects, n_defects, NULL, NULL);
    uint64_t signature = 0;
    TRIAL_REQUIRE(&r->t, flt_stumps_result_signature(result, &signature) == expected.is_known, "X or not");
    TRIAL_REQUIRE(&r->t, !expected.is_known || signature == expected.signature, "%s: %" PRIx64 ", not %" PRIx64,
                  n_defects ? names[0] : "good", signature, expected.signature);
    flt_stumps_unknown x = {0};
    size_t n_listed = 0;
    for (int column = 0; column < random_response_width(r->t.circuit); column++)
        TRIAL_REQUIRE(&r->t,
                      !expected.n_unknown[column] ||
                          (flt_stumps_result_get_unknown(result, n_listed++, &x) && (int)x.column == column &&
                           (int)x.n_patterns == expected.n_unknown[column] &&
                           (int)x.first_pattern == expected.first_unknown[column]),
                      "the X of column %d", column);
    TRIAL_REQUIRE(&r->t, !flt_stumps_result_get_unknown(result, n_listed, &x), "column %u has no X", x.column);
    flt_stumps_result_free(result);
    return expected;
}

static oracle_defect draw_logic_defect(fixture *r) {
    uint64_t *state = &r->t.state;
    oracle_defect bridge = {.kind = (oracle_kind)random_between(state, ORACLE_BRIDGE_AND, ORACLE_BRIDGE_DOM)};
    bridge.net = random_between(state, 0, r->t.circuit->n_nets - 1);
    bridge.other = random_between(state, 0, r->t.circuit->n_nets - 1);
    if (bridge.net != bridge.other && oracle_bridges_allowed(r->t.circuit, &bridge, 1) && random_chance(state, 50))
        return bridge;
    oracle_defect d = r->faults->fault[random_between(state, 0, r->faults->n_faults - 1)].defect;
    const random_net *gate = &r->t.circuit->net[d.net];
    int sort = random_between(state, 0, 3);
    if (sort == 0) d.value = ORACLE_INVERSE;
    if (sort == 1 && gate->kind >= NET_BUF && gate->n_pins <= 4)
        return (oracle_defect){.kind = ORACLE_ROWS, .net = d.net, .rows = 2};
    if (sort == 2 && d.kind == ORACLE_BRANCH)
        return (oracle_defect){
            .kind = ORACLE_OPEN, .net = d.net, .value = d.value, .n_cut = 1, .cut = {{d.other, d.pin}}};
    return d;
}

static oracle_defect draw_chain_defect(fixture *r) {
    uint64_t *state = &r->t.state;
    oracle_defect d = {.kind = random_chance(state, 50) ? ORACLE_CHAIN_SA0 : ORACLE_CHAIN_SA1};
    d.chain = random_between(state, 0, r->design.n_scan_chains - 1);
    int length = (int)flt_scan_chain_length(r->scan, (uint32_t)d.chain);
    d.cell = random_between(state, 0, length);
    if (d.cell + 1 >= length || random_chance(state, 50)) return d;
    d.value = d.kind == ORACLE_CHAIN_SA0 ? '0' : '1';
    d.kind = random_chance(state, 50) ? ORACLE_CELL_STUCK : ORACLE_CELL_SE1;
    d.net = r->t.circuit->n_inputs + (int)flt_scan_flip_flop(r->scan, (uint32_t)d.chain, (uint32_t)d.cell);
    d.other = d.net - 1;
    return d;
}

static trial_plan plan_of(uint64_t seed) {
    return (trial_plan){.recipe = {.seed = seed, .luts = seed % 3 == 0, .n_flip_flops = seed % 4 ? 0 : 23},
                        .held_inputs = seed % 5 == 0,
                        .ignored_outputs = seed % 7 == 0};
}

static void signatures_are_those_of_the_clocked_machine(void) {
    for (uint64_t seed = 1; seed <= trial_count(100); seed++) {
        trial_plan plan = plan_of(seed);
        plan.x_masks = seed % 6 == 1;
        fixture r = fixture_begin(plan, CLOCKED_MAX_WIDTH);
        flt_stumps_info info = {0};
        flt_stumps_get_info(r.stumps, &info);
        TRIAL_REQUIRE(&r.t, check_chip(&r, NULL, 0).n_cycles == (long)info.n_cycles, "the number of cycles");
        oracle_defect defects[2] = {draw_logic_defect(&r)};
        check_chip(&r, defects, 1);
        if (r.design.n_scan_chains) {
            defects[1] = draw_chain_defect(&r);
            check_chip(&r, defects + 1, 1);
            check_chip(&r, defects, 2);
        }
        fixture_end(&r);
    }
}

static void the_source_of_an_x_is_a_net_that_makes_one(void) {
    int n_checked = 0;
    for (uint64_t seed = 1001; seed <= 1000 + trial_count(60); seed++) {
        trial_plan plan = plan_of(seed);
        plan.x_masks = seed % 2;
        plan.recipe.undriven = true;
        fixture r = fixture_begin(plan, CLOCKED_MAX_WIDTH);
        flt_stumps_result *result = NULL;
        TRIAL_REQUIRE_OK(&r.t, flt_stumps_run(r.stumps, r.circuit, NULL, &result, &test_err));
        flt_stumps_unknown x = {0};
        for (size_t i = 0; flt_stumps_result_get_unknown(result, i, &x); i++, n_checked++) {
            TRIAL_REQUIRE(&r.t, x.source, "column %u has no source", x.column);
            const random_net *net = &r.t.circuit->net[strtol(x.source + 1, NULL, 10)];
            TRIAL_REQUIRE(&r.t, net->x_masked || net->kind == NET_UNDRIVEN, "%s makes no X", x.source);
            mask(&r, (int)x.column);
        }
        TRIAL_REQUIRE(&r.t, check_chip(&r, NULL, 0).is_known, "an X is left");
        flt_stumps_result_free(result);
        fixture_end(&r);
    }
    REQUIRE(n_checked > 50, "only %d cells had an X", n_checked);
}

typedef struct {
    const clocked_design *design;
    char (*good)[RANDOM_MAX_COLUMNS];
    int first_failure;
} watch;

static void record(void *context, int pattern, const char *stimulus, char *response) {
    (void)stimulus;
    memcpy(((watch *)context)->good[pattern], response, strlen(response) + 1);
}

/* An X earns no credit, so it is captured as the good value. */
static void compare(void *context, int pattern, const char *stimulus, char *response) {
    (void)stimulus;
    watch *w = context;
    for (int i = 0; response[i]; i++) {
        if (!oracle_differ(response[i], w->good[pattern][i]))
            response[i] = w->good[pattern][i];
        else if (!w->design->masked[i] && w->first_failure < 0)
            w->first_failure = pattern;
    }
}

/* Gives the number of faults that alias. */
static int check_grades(const fixture *r) {
    flt_faults *faults = NULL;
    REQUIRE_OK(flt_faults_new(r->t.netlist, &faults, &test_err));
    bool *aliased = calloc((size_t)r->faults->n_faults, sizeof *aliased);
    watch w = {.design = &r->design, .good = calloc((size_t)r->design.n_patterns, sizeof *w.good)};
    REQUIRE(aliased && w.good, "out of memory");
    flt_fsim_params params = {.n_threads = r->n_threads};
    TRIAL_REQUIRE_OK(&r->t, flt_stumps_grade(r->stumps, r->circuit, faults, &params, aliased, &test_err));
    uint64_t golden = clocked_run(&r->design, NULL, 0, record, &w).signature;

    int n_aliased = 0;
    flt_fault_info info = {0};
    for (uint64_t i = 0; flt_faults_get(faults, i, &info); i++) {
        oracle_name name;
        flt_faults_name(faults, i, name.text, sizeof name.text);
        w.first_failure = -1;
        uint64_t signature =
            clocked_run(&r->design, &oracle_faults_find(r->faults, name.text)->defect, 1, compare, &w).signature;
        bool aliases = w.first_failure >= 0 && signature == golden;
        TRIAL_REQUIRE(&r->t, info.first_pattern == (uint32_t)w.first_failure, "%s first fails pattern %d, not %d",
                      name.text, w.first_failure, (int)info.first_pattern);
        TRIAL_REQUIRE(&r->t, aliased[info.class_index] == aliases, "%s %s", name.text,
                      aliases ? "aliases" : "does not alias");
        n_aliased += aliases;
    }
    free(w.good);
    free(aliased);
    flt_faults_free(faults);
    return n_aliased;
}

static void coverage_and_aliasing_match_a_clocked_run_of_each_fault(void) {
    int n_aliased = 0;
    for (uint64_t seed = 2001; seed <= 2000 + trial_count(30); seed++) {
        trial_plan plan = plan_of(seed);
        plan.x_masks = seed % 4 == 1;
        plan.n_patterns = 1 + (int)(seed * 7 % 70);
        fixture r = fixture_begin(plan, 5);
        n_aliased += check_grades(&r);
        fixture_end(&r);
    }
    REQUIRE(n_aliased > 100, "only %d faults aliased", n_aliased);
}

/* Several blocks of patterns, and a MISR that takes more than one pass of parity checks. */
static void aliasing_is_exact_in_long_tests_and_wide_registers(void) {
    for (uint64_t seed = 3001; seed <= 3000 + trial_count(4); seed++) {
        fixture r = fixture_begin((trial_plan){.recipe = {seed, 3, 3, 6}, .n_patterns = 2100}, 3);
        check_grades(&r);
        fixture_end(&r);
    }
    for (uint64_t seed = 4001; seed <= 4000 + trial_count(20); seed++) {
        fixture r =
            fixture_begin((trial_plan){.recipe.seed = seed, .n_patterns = 1 + (int)(seed % 9)}, seed % 2 ? 12 : 64);
        check_grades(&r);
        fixture_end(&r);
    }
}

static void print_stimulus(void *context, int pattern, const char *stimulus, char *response) {
    fprintf(context, "%d %s %s\n", pattern, stimulus, response);
}

static bool print_pattern(void *context, uint32_t pattern, const char *stimulus, const char *response) {
    return fprintf(context, "%" PRIu32 " %s %s\n", pattern, stimulus, response) > 0;
}

static void the_patterns_are_what_the_chains_load(void) {
    for (uint64_t seed = 5001; seed <= 5000 + trial_count(30); seed++) {
        fixture r = fixture_begin((trial_plan){.recipe.seed = seed}, CLOCKED_MAX_WIDTH);
        text_buffer expected, found;
        clocked_run(&r.design, NULL, 0, print_stimulus, text_begin(&expected));
        flt_lsim_params params = {.on_response = print_pattern, .context = text_begin(&found)};
        TRIAL_REQUIRE_OK(&r.t, flt_lsim_run(r.circuit, flt_stumps_patterns(r.stumps), &params, NULL, &test_err));
        char *text = text_end(&expected);
        trial_require_same_text(&r.t, "patterns", text_end(&found), text);
        free(text);
        fixture_end(&r);
    }
}

TEST_MAIN(TEST(the_patterns_are_what_the_chains_load), TEST(signatures_are_those_of_the_clocked_machine),
          TEST(the_source_of_an_x_is_a_net_that_makes_one),
          TEST(coverage_and_aliasing_match_a_clocked_run_of_each_fault),
          TEST(aliasing_is_exact_in_long_tests_and_wide_registers))
