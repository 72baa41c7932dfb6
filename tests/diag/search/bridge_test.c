/* The search for bridges, against injecting every one. */
#include "tests/diag/search/random_die.h"
#include "tests/support/trial.h"

#include "sim/tester/bridge.h"

#include <string.h>

static flt_diagnosis *diagnose(const diag_fixture *bench, const flt_faillog *log, bool all_bridges) {
    flt_diagnosis *diagnosis;
    REQUIRE_OK(
        flt_diagnose(bench->tester, log, &(flt_diagnose_params){.all_bridges = all_bridges}, &diagnosis, &test_err));
    return diagnosis;
}

/* Bridges are numbered below n_nets * n_nets * FLT_N_BRIDGE_TYPES. NULL if there is none, or if inject refuses it. */
static const char *name_bridge(const diag_fixture *bench, uint32_t number) {
    const flt_netlist *nl = bench->netlist;
    flt_net a = number % nl->n_nets, b = number / nl->n_nets % nl->n_nets;
    flt_defect bridge = flt_bridge_defect(number / nl->n_nets / nl->n_nets, a, b);
    if (a == b || (bridge.type != FLT_BRIDGE_DOM && a > b) || !flt_site_exists(nl, a) || !flt_site_exists(nl, b))
        return NULL;
    return flt_bridges_check(nl, &bridge, 1, NULL) == FLT_OK ? defect_name(bench, &bridge) : NULL;
}

static uint64_t count_bridges_at_rank_1(const flt_diagnosis *diagnosis) {
    uint64_t n = 0;
    flt_suspect suspect = {0};
    for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, FLT_SUSPECT_LOGIC, i, &suspect) && suspect.rank == 1; i++) {
        if (strcmp(suspect.model, "bridge") != 0) continue;
        REQUIRE(suspect.net && strstr(suspect.defect, suspect.net), "%s lacks its net", suspect.defect);
        for (size_t k = 0; k < suspect.n_equivalents; k++)
            REQUIRE(strstr(suspect.equivalents[k], suspect.net) && strstr(suspect.equivalents[k], suspect.type),
                    "%s is not in the class of %s", suspect.equivalents[k], suspect.defect);
        n += 1 + suspect.n_equivalents;
    }
    return n;
}

/* The stuck-at faults and chain defects that give the log alone. */
static uint64_t count_simple_defects(const diag_fixture *bench, const flt_faillog *log) {
    uint64_t n = 0;
    for (flt_fault fault = 0; fault < 2 * flt_site_limit(bench->netlist); fault++) {
        if (!flt_site_exists(bench->netlist, flt_fault_site(fault)) || flt_fault_leader(bench->netlist, fault) != fault)
            continue;
        flt_defect stuck = flt_stuck_defect(fault);
        n += bench_reproduces(bench, (const char *[]){defect_name(bench, &stuck)}, 1, log);
    }
    for (uint32_t chain = 0; chain < bench->scan->n_chains; chain++)
        for (uint32_t i = 0; i < FLT_N_RULED_CHAIN_TYPES * (flt_chain_length(bench->scan, chain) + 1); i++) {
            const char *name = test_format("chain%u:%u:%s", chain, i / FLT_N_RULED_CHAIN_TYPES,
                                           flt_chain_type_name(i % FLT_N_RULED_CHAIN_TYPES));
            n += bench_reproduces(bench, &name, 1, log);
        }
    return n;
}

/* Requires that rank 1 has just the bridges that give the log: alone, or with a chain suspect of that rank. Gives the
 * number of such sets. */
static uint64_t require_every_bridge(const diag_fixture *bench, const flt_faillog *log, const flt_diagnosis *diagnosis,
                                     size_t size, const char *subject) {
    uint64_t n_sets = 0, n_bridges = 0;
    for (uint32_t i = 0; i < bench->netlist->n_nets * bench->netlist->n_nets * FLT_N_BRIDGE_TYPES; i++) {
        const char *name = name_bridge(bench, i);
        if (!name) continue;
        uint64_t n = size == 1 && bench_reproduces(bench, &name, 1, log);
        flt_suspect s = {0};
        for (size_t k = 0; size == 2 && flt_diagnosis_get_suspect(diagnosis, FLT_SUSPECT_CHAIN, k, &s) && s.rank == 1;
             k++)
            n += bench_reproduces(bench, (const char *[]){name, s.defect}, 2, log);
        REQUIRE(!n || rank_of(diagnosis, name) == 1, "%s: %s is missing", subject, name);
        n_bridges += n > 0;
        n_sets += n;
    }
    REQUIRE(count_bridges_at_rank_1(diagnosis) == n_bridges, "%s: too many bridges are listed", subject);
    require_sound(bench, diagnosis, log, subject);
    return n_sets;
}

static trial small_trial(uint64_t seed, int n_patterns) {
    return trial_begin((trial_plan){.recipe = {seed, 4, 6, 16, .luts = seed % 2, .undriven = seed % 5 == 0},
                                    .n_patterns = n_patterns,
                                    .x_bits = seed % 4 == 0,
                                    .ignored_outputs = seed % 11 == 0});
}

static void check_lone_bridges(bool all_bridges) {
    unsigned n_dies[2] = {0, 0}; /* by whether a simpler defect gives the log */
    for (uint64_t seed = 1; seed <= trial_count(80); seed++) {
        trial t = small_trial(seed, seed % 7 ? 12 : 600);
        diag_fixture bench = bench_borrow(t.netlist, t.patterns, 3, seed % 3);
        if (random_chance(&t.state, 25)) bench.inject.fail_limit = 16;
        random_die die = {0};
        die_add(&die, &bench, seed % 4 == 1 ? FLT_DEFECT_STUCK : FLT_DEFECT_BRIDGE, false, &t.state);
        const char *subject = test_format("seed %u, %s", (unsigned)seed, die_name(&die, &bench));
        flt_faillog *log = die_test(&die, &bench);
        flt_diagnosis *diagnosis = diagnose(&bench, log, all_bridges);
        if (log_fails(log)) {
            uint64_t n_sets = count_simple_defects(&bench, log);
            n_dies[n_sets > 0]++;
            if (all_bridges || !n_sets)
                n_sets += require_every_bridge(&bench, log, diagnosis, 1, subject);
            else
                REQUIRE(!count_bridges_at_rank_1(diagnosis), "%s: a needless bridge", subject);
            REQUIRE(diagnosis_info(diagnosis).n_explanations_found == n_sets, "%s: explanations are miscounted",
                    subject);
        }
        flt_diagnosis_free(diagnosis);
        flt_faillog_free(log);
        bench_close(&bench);
        trial_end(&t);
    }
    REQUIRE(n_dies[0] > 25 && n_dies[1] > 15, "%u dies need a bridge, and %u do not", n_dies[0], n_dies[1]);
}

static void rank_1_is_every_bridge_with_the_log_unless_a_simpler_defect_has_it(void) { check_lone_bridges(false); }

static void all_bridges_lists_them_beside_the_simpler_defects(void) { check_lone_bridges(true); }

/* Each net fails in one pattern, so neither has the better claim to the bridge. */
static void a_bridge_that_shows_alike_on_both_nets_is_listed_once(void) {
    flt_netlist *netlist;
    flt_patterns *patterns;
    REQUIRE_OK(flt_netlist_read(test_file("two.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(a)\nOUTPUT(b)\n"), NULL, &netlist,
                                &test_err));
    REQUIRE_OK(flt_patterns_read(test_file("all.pat", "00\n01\n10\n11\n"), netlist, &patterns, &test_err));
    diag_fixture bench = bench_borrow(netlist, patterns, 0, 0);
    flt_faillog *log = bench_inject(&bench, (const char *[]){"a~b:and"}, 1);
    flt_diagnosis *diagnosis = diagnose(&bench, log, true);
    CU_ASSERT_EQUAL(require_every_bridge(&bench, log, diagnosis, 1, "a~b:and"), 1);
    unsigned n_listed = 0;
    flt_suspect suspect = {0};
    for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, FLT_SUSPECT_LOGIC, i, &suspect); i++)
        n_listed += !strcmp(suspect.defect, "a~b:and");
    CU_ASSERT_EQUAL(n_listed, 1);
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    bench_close(&bench);
    flt_patterns_free(patterns);
    flt_netlist_free(netlist);
}

/* The input b, or any of its copies, may override the output a. Only a hundred explanations are listed. */
static void bridges_past_the_listed_ones_are_counted(void) {
    enum { N_COPIES = 120 };
    const char *text = "INPUT(a)\nINPUT(b)\nOUTPUT(a)\n";
    for (int i = 0; i < N_COPIES; i++) text = test_format("%sOUTPUT(c%d)\nc%d = BUF(b)\n", text, i, i);
    diag_fixture bench = bench_open(test_file("copies.bench", text), 64, 0, 0);
    flt_faillog *log = bench_inject(&bench, (const char *[]){"b~a:dom"}, 1);
    flt_diagnosis *diagnosis = diagnose(&bench, log, false);
    CU_ASSERT_EQUAL(diagnosis_info(diagnosis).n_explanations_found, 1 + N_COPIES);
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    bench_close(&bench);
}

static bool is_chain_and_bridge(const flt_diagnosis *diagnosis) {
    size_t n = 0;
    const char *const *names = flt_diagnosis_explanation(diagnosis, 0, &n);
    return n == 2 && diagnosis_info(diagnosis).exact && !strncmp(names[0], "chain", 5) &&
           count_bridges_at_rank_1(diagnosis);
}

static void beside_a_chain_defect_rank_1_is_every_bridge_with_the_log(void) {
    unsigned n_compared = 0;
    for (uint64_t seed = 1; seed <= trial_count(80); seed++) {
        trial t = small_trial(seed, 64);
        diag_fixture bench = bench_borrow(t.netlist, t.patterns, 2, seed % 3);
        random_die die = {0};
        die_add(&die, &bench, FLT_DEFECT_CHAIN, false, &t.state);
        die_add(&die, &bench, FLT_DEFECT_BRIDGE, false, &t.state);
        flt_faillog *log = die_test(&die, &bench);
        flt_diagnosis *diagnosis = diagnose(&bench, log, seed % 2);
        if (is_chain_and_bridge(diagnosis)) {
            require_every_bridge(&bench, log, diagnosis, 2,
                                 test_format("seed %u, %s", (unsigned)seed, die_name(&die, &bench)));
            n_compared++;
        }
        flt_diagnosis_free(diagnosis);
        flt_faillog_free(log);
        bench_close(&bench);
        trial_end(&t);
    }
    REQUIRE(n_compared > trial_count(20), "only %u dies needed a bridge", n_compared);
}

/* With all bridges wanted, one that shows is at rank 1 even if a stuck-at fault mimics it. */
static void check_random_bridges(const char *path, uint32_t n_channels, uint32_t fail_limit) {
    diag_fixture bench = bench_open(path, 500, 8, n_channels);
    bench.inject.fail_limit = fail_limit;
    uint64_t state = 1;
    unsigned n_visible = 0;
    for (unsigned i = 0; i < 20; i++) {
        random_die die = {1, {{FLT_DEFECT_CHAIN, i % 2, 0, 2 + i, .probability = FLT_ALWAYS}}};
        die_add(&die, &bench, FLT_DEFECT_BRIDGE, false, &state);
        const char *defects[] = {defect_name(&bench, die.at), defect_name(&bench, die.at + 1)};
        flt_faillog *log = die_test(&die, &bench);
        if (!bench_reproduces(&bench, defects, 1, log)) {
            flt_diagnosis *diagnosis = diagnose(&bench, log, true);
            REQUIRE(rank_of(diagnosis, defects[0]) == 1 && rank_of(diagnosis, defects[1]) == 1, "%s is missing",
                    die_name(&die, &bench));
            REQUIRE(diagnosis_info(diagnosis).verdict == FLT_VERDICT_COMPOUND, "%s: verdict", defects[1]);
            require_sound(&bench, diagnosis, log, defects[1]);
            flt_diagnosis_free(diagnosis);
            n_visible++;
        }
        flt_faillog_free(log);
    }
    REQUIRE(n_visible > 10, "only %u bridges showed", n_visible);
    bench_close(&bench);
}

static void random_bridges_in_s13207_are_at_rank_1(void) {
    check_random_bridges(test_public_circuit("iscas89/s13207.1.bench"), 0, 0);
}

static void random_bridges_are_found_in_cut_logs_of_a_compactor(void) {
    check_random_bridges(test_public_circuit("iscas89/s5378.bench"), 2, 2000);
}

/* A bridge may hide among the bits that the chain defect leaves unknown. */
static void bridges_are_found_beside_an_intermittent_defect(void) {
    diag_fixture bench = bench_open(test_public_circuit("iscas89/s5378.bench"), 500, 8, 0);
    uint64_t state = 1;
    unsigned n_found = 0;
    for (uint32_t cell = 0; cell < 20; cell++) {
        random_die die = {1, {{FLT_DEFECT_CHAIN, cell % FLT_N_RULED_CHAIN_TYPES, 0, cell, .probability = 300000}}};
        die_add(&die, &bench, FLT_DEFECT_BRIDGE, false, &state);
        flt_faillog *log = die_test(&die, &bench);
        flt_diagnosis *diagnosis = diagnose(&bench, log, false);
        bool found = callout_size(diagnosis, FLT_SUSPECT_LOGIC) > 0;
        REQUIRE(!found || callout_has(&bench, diagnosis, die.at + 1), "%s is missed", die_name(&die, &bench));
        n_found += found;
        flt_diagnosis_free(diagnosis);
        flt_faillog_free(log);
    }
    REQUIRE(n_found > 12, "only %u bridges showed", n_found);
    bench_close(&bench);
}

TEST_MAIN(TEST(a_bridge_that_shows_alike_on_both_nets_is_listed_once), TEST(bridges_past_the_listed_ones_are_counted),
          TEST(rank_1_is_every_bridge_with_the_log_unless_a_simpler_defect_has_it),
          TEST(all_bridges_lists_them_beside_the_simpler_defects),
          TEST(beside_a_chain_defect_rank_1_is_every_bridge_with_the_log), TEST(random_bridges_in_s13207_are_at_rank_1),
          TEST(random_bridges_are_found_in_cut_logs_of_a_compactor),
          TEST(bridges_are_found_beside_an_intermittent_defect))
