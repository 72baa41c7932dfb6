/* Test generation by SAT, against exhaustive simulation by the oracle and against published counts. */
#include "atpg/sat/miter.h"
#include "model/fault_name.h"
#include "tests/support/oracle.h"
#include "tests/support/trial.h"

enum { MAX_CONFLICTS = 1000000 };

static bool detects(const random_circuit *c, const char *stimulus, const oracle_defect *defect) {
    char good[RANDOM_MAX_COLUMNS + 1], faulty[RANDOM_MAX_COLUMNS + 1];
    oracle_simulate(c, stimulus, NULL, 0, good);
    oracle_simulate(c, stimulus, defect, 1, faulty);
    for (int i = 0; good[i]; i++)
        if (oracle_differ(good[i], faulty[i])) return true;
    return false;
}

static bool has_test(const random_circuit *c, const oracle_defect *defect) {
    int width = random_stimulus_width(c);
    char stimulus[RANDOM_MAX_NETS + 1] = "";
    for (unsigned bits = 0; bits < 1U << width; bits++) {
        for (int i = 0; i < width; i++) stimulus[i] = "01"[bits >> i & 1];
        if (detects(c, stimulus, defect)) return true;
    }
    return false;
}

static uint32_t target_named(const flt_circuit *circuit, const char *name) {
    flt_fault fault = 0;
    REQUIRE_OK(flt_fault_parse(circuit->netlist, name, strlen(name), FLT_NOWHERE, &fault, &test_err));
    return flt_fault_target(circuit, fault);
}

/* Checks about 100 faults. A test must work with its X bits left as they are. */
static void check_trial(trial_plan plan, bool unconstrained) {
    trial t = trial_begin(plan);
    flt_circuit *circuit = trial_compile(&t, NULL);
    flt_sat *sat = flt_sat_new(circuit);
    for (int net = 0; unconstrained && net < t.circuit->n_nets; net++) {
        t.circuit->net[net].held = 0;
        t.circuit->net[net].ignored = false;
    }
    oracle_faults *faults = oracle_faults_new(t.circuit);
    for (int i = 0; i < faults->n_faults; i += random_between(&t.state, 1, 1 + faults->n_faults / 50)) {
        const oracle_fault *fault = &faults->fault[i];
        flt_sat_query query = {target_named(circuit, fault->name.text), unconstrained, MAX_CONFLICTS, NULL};
        uint8_t values[RANDOM_MAX_NETS];
        flt_sat_result result = flt_sat_test(sat, &query, values);
        if (result == FLT_SAT_TEST) {
            char stimulus[RANDOM_MAX_NETS + 1] = "";
            for (int k = 0; k < random_stimulus_width(t.circuit); k++) stimulus[k] = "01X"[values[k]];
            TRIAL_REQUIRE(&t, detects(t.circuit, stimulus, &fault->defect), "%s misses %s", stimulus, fault->name.text);
        } else {
            TRIAL_REQUIRE(&t, result == FLT_SAT_NO_TEST && !has_test(t.circuit, &fault->defect), "%s gives %d",
                          fault->name.text, result);
        }
    }
    free(faults);
    flt_sat_free(sat);
    flt_circuit_free(circuit);
    trial_end(&t);
}

/* Every eighth circuit is larger than a window. */
static random_recipe recipe_for(uint64_t seed) {
    return (random_recipe){
        .seed = seed, .n_inputs = 4, .n_flip_flops = 2, .n_gates = seed % 8 ? 0 : 200, .luts = seed % 3 == 0};
}

static void answers_match_exhaustive_simulation(void) {
    for (uint64_t seed = 1; seed <= trial_count(32); seed++)
        check_trial((trial_plan){.recipe = recipe_for(seed)}, false);
}

static void answers_match_with_x_held_inputs_and_masks(void) {
    for (uint64_t seed = 1; seed <= trial_count(64); seed++) {
        trial_plan plan = {.recipe = recipe_for(seed), .x_masks = seed % 5 < 3, .held_inputs = seed % 7 < 4};
        plan.ignored_outputs = seed % 11 < 6;
        plan.recipe.undriven = seed % 13 < 6;
        check_trial(plan, false);
    }
}

static void an_unconstrained_query_ignores_held_inputs_and_masks(void) {
    for (uint64_t seed = 1; seed <= trial_count(24); seed++)
        check_trial((trial_plan){.recipe = recipe_for(seed), .held_inputs = true, .ignored_outputs = true}, true);
}

typedef struct {
    flt_netlist *netlist;
    flt_circuit *circuit;
    flt_sat *sat;
} subject;

static subject subject_read(const char *path, const flt_circuit_params *params) {
    subject s = {0};
    REQUIRE_OK(flt_netlist_read(path, NULL, &s.netlist, &test_err));
    REQUIRE_OK(flt_circuit_new(s.netlist, params, &s.circuit, &test_err));
    s.sat = flt_sat_new(s.circuit);
    return s;
}

static void subject_free(subject *s) {
    flt_sat_free(s->sat);
    flt_circuit_free(s->circuit);
    flt_netlist_free(s->netlist);
}

static void an_unconstrained_query_gives_each_x_its_own_value(void) {
    const char *path =
        test_file("x.bench", "INPUT(a)\nOUTPUT(y)\np = NOT(a)\nq = NOT(a)\nr = NOT(q)\ny = AND(a, p, r)\n");
    flt_circuit_params params = {.x_masks = (const char *[]){"p", "q"}, .n_x_masks = 2};
    subject s = subject_read(path, &params);
    flt_sat_query query = {.target = target_named(s.circuit, "y/0"), .max_conflicts = MAX_CONFLICTS};
    CU_ASSERT_EQUAL(flt_sat_test(s.sat, &query, NULL), FLT_SAT_NO_TEST);
    query.unconstrained = true;
    CU_ASSERT_EQUAL(flt_sat_test(s.sat, &query, NULL), FLT_SAT_TEST);
    subject_free(&s);
}

/* The output compares the parity of the inputs, taken in two orders, so it is always 0. */
static const char *parity_miter(int n_inputs, int stride) {
    const char *text =
        test_format("OUTPUT(y)\ny = XOR(p%d, q%d)\np0 = XOR(a0, a0)\nq0 = BUF(p0)\n", n_inputs, n_inputs);
    for (int i = 0; i < n_inputs; i++)
        text = test_format("%sINPUT(a%d)\np%d = XOR(p%d, a%d)\nq%d = XOR(q%d, a%d)\n", text, i, i + 1, i, i, i + 1, i,
                           i * stride % n_inputs);
    return test_file("parity.bench", text);
}

static bool is_set(void *flag) { return *(bool *)flag; }

static void it_gives_up_at_the_limit_or_when_stopped(void) {
    subject s = subject_read(parity_miter(13, 5), NULL);
    bool stop = false;
    flt_stop hook = {is_set, &stop};
    flt_sat_query query = {.target = target_named(s.circuit, "y/0"), .max_conflicts = 5, .stop = &hook};
    CU_ASSERT_EQUAL(flt_sat_test(s.sat, &query, NULL), FLT_SAT_GAVE_UP);
    query.max_conflicts = UINT64_C(1) << 32;
    CU_ASSERT_EQUAL(flt_sat_test(s.sat, &query, NULL), FLT_SAT_NO_TEST);
    stop = true;
    CU_ASSERT_EQUAL(flt_sat_test(s.sat, &query, NULL), FLT_SAT_GAVE_UP);
    subject_free(&s);
}

static void an_answer_does_not_depend_on_earlier_questions(void) {
    trial t = trial_begin((trial_plan){.recipe = recipe_for(8), .x_masks = true});
    flt_circuit *circuit = trial_compile(&t, NULL);
    flt_sat *used = flt_sat_new(circuit);
    for (flt_fault fault = 0; fault < 2 * t.netlist->n_nets; fault++) {
        flt_sat *fresh = flt_sat_new(circuit);
        flt_sat_query query = {flt_fault_target(circuit, fault), fault % 3 == 0, MAX_CONFLICTS, NULL};
        uint8_t a[RANDOM_MAX_NETS] = {0}, b[RANDOM_MAX_NETS] = {0};
        CU_ASSERT_EQUAL(flt_sat_test(used, &query, a), flt_sat_test(fresh, &query, b));
        CU_ASSERT_EQUAL(memcmp(a, b, sizeof a), 0);
        flt_sat_free(fresh);
    }
    flt_sat_free(used);
    flt_circuit_free(circuit);
    trial_end(&t);
}

static void untestable_classes_match_the_published_counts(void) {
    static const struct {
        const char *name;
        int n_untestable;
    } published[] = {{"iscas85/c432.bench", 4}, {"iscas85/c2670.bench", 117}, {"iscas89/s1238.bench", 69}};
    for (size_t i = 0; i < FLT_COUNT(published); i++) {
        subject s = subject_read(test_public_circuit(published[i].name), NULL);
        int n = 0;
        for (flt_fault fault = 0; fault < 2 * flt_site_limit(s.netlist); fault++) {
            if (!flt_site_exists(s.netlist, flt_fault_site(fault)) || flt_fault_leader(s.netlist, fault) != fault)
                continue;
            flt_sat_query query = {.target = flt_fault_target(s.circuit, fault), .max_conflicts = MAX_CONFLICTS};
            n += flt_sat_test(s.sat, &query, NULL) != FLT_SAT_TEST;
        }
        REQUIRE(n == published[i].n_untestable, "%s has %d", published[i].name, n);
        subject_free(&s);
    }
}

TEST_MAIN(TEST(answers_match_exhaustive_simulation), TEST(answers_match_with_x_held_inputs_and_masks),
          TEST(an_unconstrained_query_ignores_held_inputs_and_masks),
          TEST(an_unconstrained_query_gives_each_x_its_own_value), TEST(it_gives_up_at_the_limit_or_when_stopped),
          TEST(an_answer_does_not_depend_on_earlier_questions), TEST(untestable_classes_match_the_published_counts))
