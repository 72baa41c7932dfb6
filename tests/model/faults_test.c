/* Fault lists and their classes, against a circuit worked by hand, the published counts and the slow reference. */
#include "model/fault_name.h"
#include "model/faults.h"
#include "tests/support/harness.h"
#include "tests/support/oracle.h"
#include "tests/support/text_buffer.h"

#include <string.h>

typedef struct {
    flt_netlist *nl;
    flt_faults *all;
} design;

static design load(const char *path) {
    design d;
    REQUIRE_OK(flt_netlist_read(path, NULL, &d.nl, &test_err));
    REQUIRE_OK(flt_faults_new(d.nl, &d.all, &test_err));
    return d;
}

static void unload(design d) {
    flt_faults_free(d.all);
    flt_netlist_free(d.nl);
}

static design load_random(uint64_t seed, oracle_faults **expected) {
    random_circuit *circuit = random_circuit_new(
        (random_recipe){.seed = seed, .n_inputs = 5, .n_flip_flops = 4, .n_gates = 60, .luts = seed % 2});
    char *text = random_circuit_bench(circuit);
    design d = load(test_file("random.bench", text));
    if (expected) *expected = oracle_faults_new(circuit);
    free(text);
    free(circuit);
    return d;
}

static const char *name_of(const flt_faults *faults, uint32_t index) {
    char name[64];
    flt_faults_name(faults, index, name, sizeof name);
    return test_format("%s", name);
}

static const char small[] = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nn = NAND(a, b)\ny = OR(n, b)\n";

static void faults_run_net_by_net_and_classes_by_leader(void) {
    static const struct {
        const char *name;
        uint32_t class_index;
    } expected[] = {{"a/0", 7},    {"a/1", 0},    {"b/0", 1}, {"b/1", 2}, {"b->n/0", 7}, {"b->n/1", 3},
                    {"b->y/0", 4}, {"b->y/1", 7}, {"n/0", 5}, {"n/1", 7}, {"y/0", 6},    {"y/1", 7}};
    design d = load(test_file("small.bench", small));
    flt_fault_info info = {0};
    for (uint32_t i = 0; i < FLT_COUNT(expected); i++) {
        REQUIRE(flt_faults_get(d.all, i, &info), "fault %u is missing", i);
        CU_ASSERT_STRING_EQUAL(name_of(d.all, i), expected[i].name);
        CU_ASSERT_EQUAL(info.class_index, expected[i].class_index);
        CU_ASSERT_EQUAL(info.first_pattern, FLT_NONE);
    }
    CU_ASSERT_FALSE(flt_faults_get(d.all, FLT_COUNT(expected), &info));
    CU_ASSERT_STRING_EQUAL(name_of(d.all, FLT_COUNT(expected)), "");
    unload(d);
}

static void totals_and_the_curve_count_each_member_of_a_class(void) {
    design d = load(test_file("small.bench", small));
    d.all->n_detections = FLT_NEW(uint32_t, d.all->n_classes);
    REQUIRE(d.all->n_detections, "out of memory");
    d.all->first[0] = 0, d.all->n_detections[0] = 2; /* a/1 */
    d.all->first[7] = 4, d.all->n_detections[7] = 3; /* y/1 and four more */

    flt_faults_info info = {0};
    flt_faults_get_info(d.all, &info);
    CU_ASSERT(info.n_faults == 12 && info.n_collapsed == 8);
    CU_ASSERT(info.n_detected == 6 && info.n_detected_collapsed == 2 && info.n_detections == 17);

    const uint32_t n_patterns[] = {0, 1, 4, 5, 5, UINT32_MAX};
    const uint64_t expected[] = {0, 1, 1, 6, 6, 6};
    uint64_t curve[FLT_COUNT(expected)];
    flt_faults_curve(d.all, n_patterns, curve, FLT_COUNT(curve));
    for (size_t i = 0; i < FLT_COUNT(curve); i++) CU_ASSERT_EQUAL(curve[i], expected[i]);
    unload(d);
}

static void counts_are_those_in_the_literature(void) {
    static const struct {
        const char *circuit;
        uint32_t total, collapsed;
    } published[] = {{"iscas85/c17.bench", 34, 22},        {"iscas85/c432.bench", 864, 524},
                     {"iscas85/c499.bench", 998, 758},     {"iscas85/c2670.bench", 5340, 2747},
                     {"iscas85/c7552.bench", 15104, 7550}, {"iscas89/s27.bench", 52, 32},
                     {"iscas89/s298.bench", 596, 308}};
    for (size_t i = 0; i < FLT_COUNT(published); i++) {
        design d = load(test_public_circuit(published[i].circuit));
        REQUIRE(d.all->n_faults == published[i].total && d.all->n_classes == published[i].collapsed, "%s: %u and %u",
                published[i].circuit, d.all->n_faults, d.all->n_classes);
        unload(d);
    }
}

static void names_and_classes_match_the_reference(void) {
    for (unsigned seed = 1; seed <= 60; seed++) {
        oracle_faults *expected;
        design d = load_random(seed, &expected);
        REQUIRE((int)d.all->n_faults == expected->n_faults && (int)d.all->n_classes == expected->n_classes,
                "seed %u: %u faults in %u classes", seed, d.all->n_faults, d.all->n_classes);
        for (uint32_t i = 0; i < d.all->n_faults; i++) {
            char name[64], leader_name[64];
            flt_faults_name(d.all, i, name, sizeof name);
            flt_fault_format(d.nl, d.all->leader[d.all->class_of[i]], leader_name, sizeof leader_name);
            const oracle_fault *fault = oracle_faults_find(expected, name);
            const oracle_fault *leader = oracle_faults_find(expected, leader_name);
            REQUIRE(fault && leader && fault->leader == leader->leader, "seed %u: %s under %s", seed, name,
                    leader_name);
            flt_fault parsed;
            REQUIRE_OK(flt_fault_parse(d.nl, name, strlen(name), FLT_NOWHERE, &parsed, &test_err));
            REQUIRE(parsed == d.all->fault[i], "seed %u: %s reads as another fault", seed, name);
        }
        free(expected);
        unload(d);
    }
}

static void followers_are_the_rest_of_their_class(void) {
    for (unsigned seed = 1; seed <= 20; seed++) {
        design d = load_random(seed, NULL);
        flt_fault_vec followers = {0};
        for (uint32_t c = 0; c < d.all->n_classes; c++) {
            size_t from = followers.n;
            REQUIRE(flt_fault_followers(d.nl, d.all->leader[c], &followers), "out of memory");
            for (size_t i = from; i < followers.n; i++)
                REQUIRE(flt_site_exists(d.nl, flt_fault_site(followers.at[i])) &&
                            flt_fault_leader(d.nl, followers.at[i]) == d.all->leader[c],
                        "seed %u: class %u has a stranger", seed, c);
        }
        flt_faults *distinct;
        REQUIRE_OK(flt_faults_from(d.nl, followers.at, followers.n, &distinct, &test_err));
        REQUIRE(followers.n == distinct->n_faults && followers.n == d.all->n_faults - d.all->n_classes, "seed %u",
                seed);
        flt_faults_free(distinct);
        free(followers.at);
        unload(d);
    }
}

static void a_supplied_list_keeps_its_order_and_drops_repeats(void) {
    design d = load(test_file("small.bench", small));
    const flt_fault *f = d.all->fault, list[] = {f[4], f[1], f[4], f[0]}; /* b->n/0, a/1, again, a/0 */
    flt_faults *some;
    REQUIRE_OK(flt_faults_from(d.nl, list, FLT_COUNT(list), &some, &test_err));
    REQUIRE(some->n_faults == 3 && some->n_classes == 2, "%u faults, %u classes", some->n_faults, some->n_classes);
    CU_ASSERT(some->fault[0] == f[4] && some->fault[1] == f[1] && some->fault[2] == f[0]);
    CU_ASSERT_EQUAL(some->leader[some->class_of[0]], f[11]); /* y/1, which is not listed */
    CU_ASSERT_EQUAL(some->leader[some->class_of[1]], f[1]);
    CU_ASSERT_EQUAL(some->class_of[2], some->class_of[0]);
    flt_faults_free(some);
    unload(d);
}

static void a_long_run_of_inverters_is_two_classes(void) {
    enum { LENGTH = 300000 };
    text_buffer text;
    fprintf(text_begin(&text), "INPUT(n0)\nOUTPUT(n%d)\n", LENGTH);
    for (int i = 0; i < LENGTH; i++) fprintf(text.out, "n%d = NOT(n%d)\n", i + 1, i);
    design d = load(test_file("long.bench", text_end(&text)));
    free(text.bytes);
    flt_faults *again;
    flt_fault_vec followers = {0};
    REQUIRE_OK(flt_faults_from(d.nl, d.all->fault, d.all->n_faults, &again, &test_err));
    CU_ASSERT(d.all->n_classes == 2 && again->n_classes == 2 && again->n_faults == 2 * (LENGTH + 1));
    CU_ASSERT(flt_fault_followers(d.nl, d.all->leader[0], &followers) && followers.n == LENGTH);
    free(followers.at);
    flt_faults_free(again);
    unload(d);
}

TEST_MAIN(TEST(faults_run_net_by_net_and_classes_by_leader), TEST(totals_and_the_curve_count_each_member_of_a_class),
          TEST(counts_are_those_in_the_literature), TEST(names_and_classes_match_the_reference),
          TEST(followers_are_the_rest_of_their_class), TEST(a_supplied_list_keeps_its_order_and_drops_repeats),
          TEST(a_long_run_of_inverters_is_two_classes))
