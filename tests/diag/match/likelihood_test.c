/* The measure of an explanation: it must not depend on what was measured before, and must count as the tester does. */
#include "tests/diag/match/logged_die.h"

#include "diag/match/likelihood.h"

#include <math.h>

static flt_explanation evaluated(const flt_tester *tester, const flt_faillog *log, flt_explanation e) {
    flt_likelihood fresh;
    REQUIRE(flt_likelihood_init(&fresh, tester, log), "out of memory");
    flt_evaluate(&fresh, &e);
    flt_likelihood_release(&fresh);
    return e;
}

static flt_fit count_slowly(const logged_die *d, const random_die *defects, bool with_flush) {
    flt_faillog *simulated = simulate_by_injection(d, defects);
    const flt_program *program = d->log->program;
    flt_fit fit = {0};
    for (uint32_t point = 0; point < program->n_points; point++)
        for (uint32_t pattern = 0; pattern < program->n_patterns; pattern++) {
            bool fails = flt_faillog_observed(d->log, point, pattern);
            bool differs = logs_differ_at(d->log, simulated, point, pattern);
            fit.tfsf += fails && !differs;
            fit.tfsp += fails && differs;
            fit.tpsf += !fails && differs;
        }
    for (uint32_t cell = 0; with_flush && cell < program->scan->n_cells; cell++) {
        bool tester = flt_bit(d->log->flush_fails, cell), ours = flt_bit(simulated->flush_fails, cell);
        fit.tfsf += tester && ours;
        fit.tfsp += tester && !ours;
        fit.tpsf += !tester && ours;
    }
    flt_faillog_free(simulated);
    return fit;
}

/* A walk picks its explanations from the defects of one die, so that the tester takes any part of them. */
static random_die draw_pool(logged_die *d) {
    random_die pool = d->truth;
    uint64_t *state = &d->t.state;
    for (size_t i = pool.n; i < DIE_MAX_DEFECTS; i++) {
        flt_defect_kind kind = i % 3 ? random_next(state) % N_KINDS_WITHOUT_LAUNCH : FLT_DEFECT_CHAIN;
        if (die_add(&pool, &d->bench, kind, random_chance(state, 30), state))
            pool.n -= flt_defect_needs_cycles(&pool.at[pool.n - 1]);
    }
    return pool;
}

/* Tells how many of its explanations the tester could check. */
static unsigned walk(logged_die *d) {
    uint64_t *state = &d->t.state;
    random_die pool = draw_pool(d);
    flt_explanation all = explanation_of(d, &pool);
    flt_likelihood l;
    REQUIRE(flt_likelihood_init(&l, d->bench.tester, d->log), "out of memory");
    unsigned chosen = 0, n_injected = 0;
    for (unsigned step = 0; step < 60; step++) {
        chosen ^= 1U << random_next(state) % pool.n;
        if (random_chance(state, 25)) chosen &= (unsigned)random_next(state);
        flt_explanation e = {.stops_early = d->log->truncated == FLT_NONE && random_chance(state, 15)};
        e.overlapped = random_chance(state, 15);
        random_die part = {0};
        bool is_determined = !e.stops_early && !e.overlapped;
        for (uint32_t i = 0; i < pool.n; i++) {
            if (!(chosen >> i & 1)) continue;
            e.at[e.n++] = all.at[i];
            part.at[part.n++] = pool.at[i];
            is_determined &= flt_is_permanent(&pool.at[i]) || all.at[i].acts;
        }
        flt_explanation fresh = evaluated(d->bench.tester, d->log, e);
        flt_evaluate(&l, &e);
        const char *subject = test_format("step %u, %s", step, die_name(&part, &d->bench));
        TRIAL_REQUIRE(&d->t, !memcmp(&e.fit, &fresh.fit, sizeof e.fit) && e.cost == fresh.cost,
                      "%s: the past has changed its measure", subject);
        if (!is_determined) continue;
        flt_fit slow = count_slowly(d, &part, !e.flush_missing);
        TRIAL_REQUIRE(&d->t, !memcmp(&e.fit, &slow, sizeof slow), "%s: the tester counts otherwise", subject);
        n_injected++;
    }
    flt_likelihood_release(&l);
    return n_injected;
}

static void a_walk_measures_as_a_fresh_start_and_the_tester_do(void) {
    unsigned n_injected = 0;
    for (uint64_t seed = 1; seed <= trial_count(80); seed++) {
        logged_die d;
        logged_die_begin(&d, seed);
        n_injected += walk(&d);
        logged_die_end(&d);
    }
    REQUIRE(n_injected > trial_count(1000), "the tester checked only %u explanations", n_injected);
}

/* Costs, on one chip. */

static flt_hypothesis named(const diag_fixture *bench, const char *name) {
    flt_hypothesis h = {.cost = 20 * FLT_NAT};
    REQUIRE_OK(flt_defect_parse(bench->scan, name, &h.defect, &test_err));
    return h;
}

static bool is_near(flt_cost cost, double nats) { return fabs((double)cost / FLT_NAT - nats) < 0.01; }

static double log_subsets(double n, double k) { return lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1); }

static void an_exact_explanation_costs_its_priors_and_a_wrong_bit_more(void) {
    diag_fixture bench = bench_open("circuits/tiny.bench", 500, 1, 0);
    flt_faillog *log = bench_inject(&bench, (const char *[]){"n4/1", "chain0:1:slow"}, 2);
    flt_explanation e = {.n = 2, .at = {named(&bench, "n4/1"), named(&bench, "chain0:1:slow")}};
    e = evaluated(bench.tester, log, e);
    CU_ASSERT(e.cost == 40 * FLT_NAT && flt_explanation_is_exact(&e));

    /* The cost of strays grows by the choice of their number and their places. */
    flt_cost costs[4] = {0};
    for (uint32_t pattern = 0, n = 1; n < FLT_COUNT(costs); pattern++) {
        if (flt_faillog_observed(log, 0, pattern)) continue;
        REQUIRE(flt_faillog_add(log, 0, pattern, '0'), "out of memory");
        costs[n++] = evaluated(bench.tester, log, e).cost;
    }
    double n_bits = 500 * 5 + 4;
    CU_ASSERT(costs[1] > e.cost + (flt_cost)(FLT_NAT * log_subsets(n_bits, 1)));
    CU_ASSERT(is_near(costs[3] - costs[1], (log_subsets(3, 1) + log_subsets(n_bits, 3)) - log_subsets(n_bits, 1)));
    flt_faillog_free(log);
    bench_close(&bench);
}

/* Each unknown bit is a coin that must come up right, so leaving bits unknown is no cheap way to fit a log. */
static void bits_that_are_left_to_chance_are_paid_for(void) {
    diag_fixture bench = bench_open("circuits/tiny.bench", 500, 1, 0);
    flt_faillog *log = bench_inject(&bench, (const char *[]){"n3:flip@0.5"}, 1);
    flt_explanation e = {.n = 1, .at = {named(&bench, "chain0:4:flip@0.5")}};
    e = evaluated(bench.tester, log, e);
    CU_ASSERT(flt_mismatches(e.fit) == 0 && e.fit.unknown > 2000);
    CU_ASSERT(e.cost > 600 * FLT_NAT);
    flt_faillog_free(log);

    /* The scan-out pin sees each of these bits as it was captured, or changed at one rate. */
    log = bench_inject(&bench, (const char *[]){"chain0:0:flip@0.2"}, 1);
    flt_faillog_info failures = {0};
    flt_faillog_get_info(log, &failures);
    e = evaluated(bench.tester, log, (flt_explanation){.n = 1, .at = {named(&bench, "chain0:0:flip@0.5")}});
    double n = 501 * 4, k = (double)(failures.n_flush_bits + failures.n_scan_bits);
    CU_ASSERT(is_near(e.cost, 20 + log_subsets(n + 1, 1) + log_subsets(n, k)));
    flt_faillog_free(log);
    bench_close(&bench);
}

static void the_branches_of_one_net_pay_for_it_once(void) {
    diag_fixture bench = bench_open("circuits/tiny.bench", 64, 1, 0);
    const char *const names[] = {"n1->n3/0", "n1->n4/1", "n2->z/1"};
    flt_faillog *log = bench_inject(&bench, names, 3);
    flt_explanation e = {0};
    for (size_t i = 0; i < FLT_COUNT(names); i++) e = flt_explanation_with(&e, named(&bench, names[i]));
    CU_ASSERT(is_near(evaluated(bench.tester, log, e).cost, 60 - log_subsets(bench.netlist->n_nets, 1)));
    flt_faillog_free(log);
    bench_close(&bench);
}

TEST_MAIN(TEST(a_walk_measures_as_a_fresh_start_and_the_tester_do),
          TEST(an_exact_explanation_costs_its_priors_and_a_wrong_bit_more),
          TEST(bits_that_are_left_to_chance_are_paid_for), TEST(the_branches_of_one_net_pay_for_it_once))
