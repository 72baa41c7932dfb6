/* The equations of signature rollback, against worked values and against the sums that they abbreviate. */
#include "tests/support/harness.h"

#include <math.h>

#define REQUIRE_NEAR(found, expected, tolerance)                                                                       \
    REQUIRE(fabs((found) - (expected)) <= (tolerance), "%s is %.9g, not %.9g", #found, found, (double)(expected))

/* The paper's test of p951k. */
static flt_rollback_plan p951k(double transients_per_ms, uint32_t n_sessions) {
    return (flt_rollback_plan){.n_patterns = 10000,
                               .n_sessions = n_sessions,
                               .max_runs = 2,
                               .chain_length = 1122,
                               .misr_width = 64,
                               .prpg_width = 32,
                               .transients_per_ms = transients_per_ms,
                               .mhz = 20};
}

static flt_rollback_estimate model(flt_rollback_plan plan) {
    flt_rollback_estimate estimate = {0};
    REQUIRE_OK(flt_rollback_model(&plan, &estimate, &test_err));
    return estimate;
}

static void the_worked_values_hold(void) {
    REQUIRE_NEAR(model(p951k(0.01, 10)).ms, 378.5, 0.05);
    REQUIRE_NEAR(model(p951k(0.01, 10)).yield, 12.99, 0.005);
    REQUIRE_NEAR(model(p951k(0.01, 100)).ms, 513.0, 0.05);
    REQUIRE_NEAR(model(p951k(0.01, 100)).yield, 74.19, 0.005);
    REQUIRE_NEAR(model(p951k(0.001, 1)).ms, 802.8, 0.05);
    REQUIRE_NEAR(model(p951k(0.001, 1)).yield, 81.54, 0.005);
}

static void the_limits_are_right_where_the_quotients_are_undefined(void) {
    flt_rollback_estimate calm = model(p951k(0, 10));
    REQUIRE_NEAR(calm.ms, 0.0561 + 561.5, 1e-9);
    REQUIRE_NEAR(calm.yield, 100, 0);
    REQUIRE_NEAR(calm.window_yield, 100, 0);
    REQUIRE_NEAR(model(p951k(1e-14, 10)).ms, calm.ms, 1e-9);
    flt_rollback_estimate storm = model(p951k(1e300, 10));
    REQUIRE_NEAR(storm.ms, 2 * (0.0561 + 56.15), 1e-9);
    REQUIRE_NEAR(storm.yield, 0, 0);
    REQUIRE_NEAR(storm.window_yield, 0, 0);
}

static void require_the_sums(flt_rollback_plan plan) {
    double run_ms = ceil(10000.0 / plan.n_sessions) * 1123 / 20000;
    double p = 1 - exp(-plan.transients_per_ms * run_ms);
    double q = 1 - pow(p, plan.max_runs);
    double session_ms = 0;
    double early = 0;
    for (uint32_t w = 1; w <= plan.max_runs; w++) {
        session_ms += (w * run_ms + (w - 1) * 0.0561) * pow(p, w - 1) * (w < plan.max_runs ? 1 - p : 1);
        early += pow(p * (1 - pow(2, -(double)plan.parity_window)), w - 1) * (1 - p);
    }
    double ms = 0.0561;
    for (uint32_t i = 1; i <= plan.n_sessions; i++)
        ms += i * session_ms * pow(q, i - 1) * (i < plan.n_sessions ? 1 - q : 1);
    flt_rollback_estimate e = model(plan);
    REQUIRE_NEAR(e.session_ms, session_ms, 1e-7);
    REQUIRE_NEAR(e.ms, ms, 1e-7);
    REQUIRE_NEAR(e.yield, 100 * pow(q, plan.n_sessions), 1e-7);
    REQUIRE_NEAR(e.window_yield, 100 * pow(early, plan.n_sessions - 1) * q, 1e-7);
}

static void the_closed_forms_equal_the_sums(void) {
    for (int exponent = -5; exponent <= -1; exponent++)
        for (uint32_t n = 1; n <= 100; n += 11) {
            flt_rollback_plan plan = p951k(pow(10, exponent), n);
            plan.parity_window = 1 + n % 8;
            for (plan.max_runs = 1; plan.max_runs <= 4; plan.max_runs++) require_the_sums(plan);
        }
}

static void a_window_shrinks_all_references_but_the_last(void) {
    flt_rollback_plan plan = p951k(0.01, 100);
    plan.parity_window = 8;
    flt_rollback_estimate e = model(plan);
    CU_ASSERT_EQUAL(e.reference_bits, 99 * 8 + 64);
    CU_ASSERT_EQUAL(e.full_reference_bits, 100 * 64);
    CU_ASSERT_EQUAL(e.register_bits, 2 * 32 + 64 + 8);
}

static void the_recommendation_stores_the_least_of_all_that_reach_the_yield(void) {
    static const double yields[] = {10, 50, 90, 97, 99.99};
    for (size_t i = 0; i < sizeof yields / sizeof *yields; i++) {
        flt_rollback_plan plan = p951k(0.1, 1);
        plan.n_patterns = 300;
        flt_rollback_plan advice = plan;
        bool reached = false;
        REQUIRE_OK(flt_rollback_recommend(&advice, yields[i], &reached, &test_err));
        uint64_t least = UINT64_MAX;
        double highest = 0;
        for (plan.n_sessions = 1; plan.n_sessions <= plan.n_patterns; plan.n_sessions++)
            for (plan.parity_window = 0; plan.parity_window <= plan.misr_width; plan.parity_window++) {
                flt_rollback_estimate e = model(plan);
                highest = fmax(highest, e.window_yield);
                if (e.window_yield >= yields[i] && e.reference_bits < least) least = e.reference_bits;
            }
        CU_ASSERT_EQUAL(reached, yields[i] < 99);
        CU_ASSERT_EQUAL(reached, model(advice).window_yield >= yields[i]);
        if (reached) {
            CU_ASSERT_EQUAL(model(advice).reference_bits, least);
        } else {
            REQUIRE_NEAR(model(advice).window_yield, highest, 1e-8);
        }
    }
}

TEST_MAIN(TEST(the_worked_values_hold), TEST(the_limits_are_right_where_the_quotients_are_undefined),
          TEST(the_closed_forms_equal_the_sums), TEST(a_window_shrinks_all_references_but_the_last),
          TEST(the_recommendation_stores_the_least_of_all_that_reach_the_yield))
