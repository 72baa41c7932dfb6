/* Under a tester's program, with masked bits and patterns that pulse no clock, the fault simulator, the virtual tester
 * and the oracle agree on which patterns detect each fault. */
#include "tests/support/oracle.h"
#include "tests/support/trial.h"

#include "model/patterns.h"

#include <stdlib.h>

enum { MAX_PATTERNS = 2200, N_ALONE = 24 };

typedef struct {
    trial t;
    flt_circuit *circuit;
    flt_faults *faults;
    oracle_faults *reference;
    random_patterns expected; /* X where a bit is masked */
    bool is_idle[MAX_PATTERNS];
} program;

/* An idle pattern keeps values for its flip-flops, as a file expects its load back. They must count for nothing. */
static void draw_expectations(program *p) {
    const random_circuit *c = p->t.circuit;
    int n = p->t.rows.n_patterns, width = random_response_width(c), mask_percent = random_between(&p->t.state, 0, 95);
    p->expected = (random_patterns){n, width, calloc((size_t)n, (size_t)width + 1)};
    if (!p->expected.rows) abort();
    for (int i = 0; i < n; i++) {
        char *bits = random_pattern(&p->expected, i);
        oracle_simulate(c, random_pattern(&p->t.rows, i), NULL, 0, bits);
        p->is_idle[i] = random_chance(&p->t.state, 30);
        for (int column = 0; column < width; column++) {
            if (random_chance(&p->t.state, mask_percent)) bits[column] = 'X';
            for (int earlier = 0; column < c->n_outputs && earlier < column; earlier++)
                if (c->output[earlier] == c->output[column]) bits[column] = bits[earlier];
        }
    }
}

static flt_patterns *take_patterns(const program *p, int first, int end) {
    flt_patterns *patterns = NULL;
    REQUIRE_OK(flt_patterns_new(p->t.netlist, &patterns, &test_err));
    patterns->has_masks = true;
    for (int i = first; i < end; i++) {
        REQUIRE_OK(
            flt_patterns_append(patterns, random_pattern(&p->t.rows, i), random_pattern(&p->expected, i), &test_err));
        if (p->is_idle[i]) REQUIRE_OK(flt_patterns_mark_idle(patterns, &test_err));
    }
    REQUIRE_OK(flt_patterns_seal(patterns, &test_err));
    return patterns;
}

static bool oracle_detects(const program *p, const char *fault, int pattern) {
    const random_circuit *c = p->t.circuit;
    char response[RANDOM_MAX_COLUMNS + 1];
    oracle_simulate(c, random_pattern(&p->t.rows, pattern), &oracle_faults_find(p->reference, fault)->defect, 1,
                    response);
    for (int column = 0; column < (p->is_idle[pattern] ? c->n_outputs : p->expected.width); column++)
        if (oracle_differ(response[column], random_pattern(&p->expected, pattern)[column])) return true;
    return false;
}

static flt_fault_info fault_at(const program *p, uint32_t index, oracle_name *name) {
    flt_fault_info info = {0};
    REQUIRE(flt_faults_get(p->faults, index, &info), "fault %u is missing", index);
    flt_faults_name(p->faults, index, name->text, sizeof name->text);
    return info;
}

/* The first pattern from `from` on in which any point fails. */
static uint32_t next_failing(const flt_tester *tester, const flt_faillog *log, uint32_t from) {
    uint32_t next = FLT_NONE;
    flt_point_info info = {0};
    for (uint32_t point = 0; flt_program_get_point(flt_tester_program(tester), point, &info); point++)
        next = FLT_MIN(next, flt_faillog_next_failure(log, point, from));
    return next;
}

/* What the die with each fault shows, which for the first patterns is held to the oracle. */
static flt_fault_info *inject_all(const program *p, const flt_patterns *patterns) {
    flt_scan *scan = NULL;
    flt_tester *tester = NULL;
    flt_scan_params chains = {.n_chains = 1};
    REQUIRE_OK(flt_scan_new(p->t.netlist, &chains, &scan, &test_err));
    REQUIRE_OK(flt_tester_new(p->circuit, patterns, scan, &tester, &test_err));
    flt_fault_info *dies = calloc((size_t)p->reference->n_faults, sizeof *dies);
    if (!dies) abort();
    for (int f = 0; f < p->reference->n_faults; f++) {
        oracle_name name;
        fault_at(p, (uint32_t)f, &name);
        flt_faillog *log = NULL;
        REQUIRE_OK(flt_tester_inject(tester, &(const char *){name.text}, 1, NULL, &log, &test_err));
        flt_faillog_info info = {0};
        flt_faillog_get_info(log, &info);
        dies[f] =
            (flt_fault_info){.first_pattern = next_failing(tester, log, 0), .n_detections = info.n_failing_patterns};
        for (uint32_t i = 0; i < N_ALONE; i++)
            if ((next_failing(tester, log, i) == i) != oracle_detects(p, name.text, (int)i))
                TRIAL_REQUIRE(&p->t, false, "the tester is wrong about %s in pattern %u", name.text, i);
        flt_faillog_free(log);
    }
    flt_tester_free(tester);
    flt_scan_free(scan);
    return dies;
}

static void check_together(const program *p) {
    flt_patterns *patterns = take_patterns(p, 0, p->t.rows.n_patterns);
    flt_fault_info *dies = inject_all(p, patterns);
    for (size_t way = 0; flt_kernel_name(way / 2); way++) {
        flt_circuit *circuit = trial_compile(&p->t, flt_kernel_name(way / 2));
        flt_fsim_params params = {.no_drop = way % 2, .n_threads = way / 2 == 1 ? 2 : 1};
        REQUIRE_OK(flt_fsim_run(circuit, patterns, p->faults, &params, NULL, &test_err));
        for (int f = 0; f < p->reference->n_faults; f++) {
            oracle_name name;
            flt_fault_info found = fault_at(p, (uint32_t)f, &name);
            if (found.first_pattern != dies[f].first_pattern ||
                (params.no_drop && found.n_detections != dies[f].n_detections))
                TRIAL_REQUIRE(&p->t, false, "%s is detected first by %d and %u times, but fails first in %d, %u times",
                              name.text, (int)found.first_pattern, found.n_detections, (int)dies[f].first_pattern,
                              dies[f].n_detections);
        }
        flt_circuit_free(circuit);
    }
    free(dies);
    flt_patterns_free(patterns);
}

static void check_alone(const program *p, int pattern) {
    flt_patterns *patterns = take_patterns(p, pattern, pattern + 1);
    flt_fsim_params params = {.n_threads = 1};
    REQUIRE_OK(flt_fsim_run(p->circuit, patterns, p->faults, &params, NULL, &test_err));
    for (int f = 0; f < p->reference->n_faults; f++) {
        oracle_name name;
        bool detected = fault_at(p, (uint32_t)f, &name).first_pattern == 0;
        if (detected != oracle_detects(p, name.text, pattern))
            TRIAL_REQUIRE(&p->t, false, "the simulator is wrong about %s in pattern %d", name.text, pattern);
    }
    flt_patterns_free(patterns);
}

static void check_seeds(uint64_t first_seed, trial_plan plan) {
    static const int lengths[] = {N_ALONE, 65, 600, MAX_PATTERNS};
    for (uint64_t i = 0; i < trial_count(8); i++) {
        plan.recipe.seed = first_seed + i;
        plan.recipe.n_flip_flops = 2 + (int)(i % 7);
        plan.n_patterns = lengths[i % FLT_COUNT(lengths)];
        program p = {.t = trial_begin(plan)};
        p.circuit = trial_compile(&p.t, NULL);
        p.reference = oracle_faults_new(p.t.circuit);
        REQUIRE_OK(flt_faults_new(p.t.netlist, &p.faults, &test_err));
        draw_expectations(&p);
        check_together(&p);
        for (int pattern = 0; pattern < N_ALONE; pattern++) check_alone(&p, pattern);
        free(p.expected.rows);
        free(p.reference);
        flt_faults_free(p.faults);
        flt_circuit_free(p.circuit);
        trial_end(&p.t);
    }
}

static void a_fault_is_detected_where_its_die_fails(void) { check_seeds(100, (trial_plan){0}); }

static void the_same_holds_under_x_and_constraints(void) {
    check_seeds(5000, (trial_plan){.x_bits = true, .x_masks = true, .held_inputs = true, .ignored_outputs = true});
}

/* The pattern sets a = 1 and q = 1, and pulses no clock. Only a capture would show d. */
static void all_capturing_adds_the_capture(void) {
    flt_netlist *netlist = NULL;
    flt_circuit *circuit = NULL;
    flt_patterns *patterns = NULL;
    flt_faults *faults = NULL;
    const char *text = "INPUT(a)\nOUTPUT(y)\ny = AND(a, q)\nd = NOT(a)\nq = DFF(d)\n";
    REQUIRE_OK(flt_netlist_read(test_file("idle.bench", text), NULL, &netlist, &test_err));
    REQUIRE_OK(flt_circuit_new(netlist, NULL, &circuit, &test_err));
    REQUIRE_OK(flt_faults_read(test_file("two.faults", "y/0\nd/1\n"), netlist, &faults, &test_err));
    REQUIRE_OK(flt_patterns_new(netlist, &patterns, &test_err));
    patterns->has_masks = true;
    REQUIRE_OK(flt_patterns_append(patterns, "11", "11", &test_err));
    REQUIRE_OK(flt_patterns_mark_idle(patterns, &test_err));
    REQUIRE_OK(flt_patterns_seal(patterns, &test_err));
    for (unsigned captures = 0; captures < 2; captures++) {
        const flt_patterns *set = captures ? flt_patterns_all_capturing(patterns) : patterns;
        flt_faults_info info = {0};
        REQUIRE_OK(flt_fsim_run(circuit, set, faults, NULL, NULL, &test_err));
        flt_faults_get_info(faults, &info);
        CU_ASSERT_EQUAL(flt_patterns_has_capture(set, 0), captures);
        CU_ASSERT_EQUAL(info.n_detected, 1 + captures);
    }
    flt_faults_free(faults);
    flt_patterns_free(patterns);
    flt_circuit_free(circuit);
    flt_netlist_free(netlist);
}

TEST_MAIN(TEST(a_fault_is_detected_where_its_die_fails), TEST(the_same_holds_under_x_and_constraints),
          TEST(all_capturing_adds_the_capture))
