/* Costs, against sums of logarithms that take no short cut. */
#include "tests/support/harness.h"

#include "diag/match/cost.h"

#include <math.h>

static double log_subsets(uint64_t n, uint64_t k) {
    double sum = 0;
    for (uint64_t i = 0; i < k; i++) sum += log((double)(n - i) / (double)(i + 1));
    return sum;
}

static void require_near(flt_cost cost, double nats, uint64_t n, uint64_t k) {
    REQUIRE(fabs((double)cost - nats * FLT_NAT) < 1.5, "%.0f of %.0f: %.0f, not %.1f", (double)k, (double)n,
            (double)cost, nats * FLT_NAT);
}

static void check(uint64_t n, uint64_t k) {
    require_near(flt_cost_of_subset(n, k), log_subsets(n, k), n, k);
    require_near(flt_cost_of_chance(n, k), log((double)n + 1) + log_subsets(n, k), n, k);
}

static void subsets_cost_their_number(void) {
    for (uint64_t n = 0; n <= 70; n++)
        for (uint64_t k = 0; k <= n; k++) check(n, k);
    for (uint64_t n = 1000; n <= UINT64_C(100000000000); n *= 10)
        for (uint64_t k = 1; k <= n && k < 100000; k *= 3) check(n, k);
}

static void the_chances_of_all_runs_add_up_to_1(void) {
    for (uint64_t n = 0; n <= 60; n++) {
        double sum = 0;
        for (uint64_t k = 0; k <= n; k++) sum += exp(log_subsets(n, k)) * flt_odds(flt_cost_of_chance(n, k));
        REQUIRE(fabs(sum - 1) < 0.002, "%.0f trials: %f", (double)n, sum);
    }
}

static void odds_undo_a_choice(void) {
    CU_ASSERT_EQUAL(flt_cost_of_choice(1), 0);
    CU_ASSERT_EQUAL(flt_cost_of_choice(2), 710);
    CU_ASSERT_EQUAL(flt_cost_of_choice(0.5), -710);
    CU_ASSERT_DOUBLE_EQUAL(flt_odds(flt_cost_of_choice(1000)), 0.001, 1e-6);
    CU_ASSERT(flt_odds(0) == 1 && flt_odds(FLT_IMPOSSIBLE) == 0);
}

TEST_MAIN(TEST(subsets_cost_their_number), TEST(the_chances_of_all_runs_add_up_to_1), TEST(odds_undo_a_choice))
