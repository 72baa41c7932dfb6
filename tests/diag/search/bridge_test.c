/* The search for bridges, against injecting every one. */
#include "tests/support/diag_fixture.h"
#include "tests/support/trial.h"

#include "diag/search/bridge.h"
#include "diag/result/diagnosis.h"
#include "sim/tester/bridge.h"

#include <string.h>

enum { NAME_BYTES = 128 };

/* A die to search on: a chain stuck at any of some cells, and perhaps a stuck-at fault. */
typedef struct {
    flt_chain_type type;
    uint32_t first_cell, end_cell; /* of chain 0 */
    const char *fault;
    bool intermittent;
} setting;

static flt_diagnosis *conclude(const diag_fixture *bench, flt_findings *findings) {
    flt_diagnosis *diagnosis = FLT_NEW(flt_diagnosis, 1);
    REQUIRE(diagnosis, "out of memory");
    diagnosis->scan = bench->scan;
    REQUIRE(flt_diagnosis_conclude(diagnosis, findings), "out of memory");
    return diagnosis;
}

static flt_diagnosis *diagnose(const diag_fixture *bench, const flt_faillog *log, setting die) {
    flt_search search;
    REQUIRE(flt_search_init(&search, bench->tester, log, die.intermittent ? FLT_RULE_MASKED : FLT_RULE_EXACT),
            "out of memory");
    if (die.fault) {
        flt_defect stuck;
        REQUIRE_OK(flt_defect_parse(bench->scan, die.fault, &stuck, &test_err));
        flt_search_push_fault(&search, stuck.fault);
    }
    bool found = false;
    /* Twice, as a repeat must not be counted. */
    for (unsigned round = 0; round < 2; round++)
        for (uint32_t cell = die.first_cell; cell < die.end_cell; cell++) {
            flt_path_defect at = {.cell = cell, .type = die.type, .probability = FLT_ALWAYS};
            if (die.intermittent) at.activity = FLT_ACTS_PERHAPS;
            flt_search_set_path_defects(&search, 0, &at, 1);
            flt_fit before = flt_match_measure(&search.match);
            found |= flt_find_bridge(&search);
            flt_fit after = flt_match_measure(&search.match);
            REQUIRE(memcmp(&before, &after, sizeof before) == 0, "the die has changed");
        }
    REQUIRE(!search.failed, "out of memory");
    flt_diagnosis *diagnosis = conclude(bench, &search.findings);
    REQUIRE(found == (diagnosis->info.n_explanations_found > 0), "the answer and the findings disagree");
    flt_search_release(&search);
    return diagnosis;
}

/* False if there is no such bridge, or if inject refuses it. */
static bool name_bridge(const flt_netlist *nl, flt_net a, flt_net b, uint32_t type, char name[NAME_BYTES]) {
    flt_defect bridge = flt_bridge_defect(type, a, b);
    if (a == b || (type != FLT_BRIDGE_DOM && a > b) || !flt_net_name(nl, a) || !flt_net_name(nl, b)) return false;
    flt_defect_format(nl, &bridge, name, NAME_BYTES);
    return flt_bridges_check(nl, &bridge, 1, NULL) == FLT_OK;
}

static void draw_bridge(const flt_netlist *nl, uint64_t *state, char name[NAME_BYTES]) {
    uint32_t type = random_next(state) % FLT_N_BRIDGE_TYPES;
    for (bool valid = false; !valid;) {
        flt_net a = random_next(state) % nl->n_nets;
        valid = name_bridge(nl, a, random_next(state) % nl->n_nets, type, name);
    }
}

static const char *chain_defect(setting die, uint32_t cell) {
    return test_format("chain0:%u:%s", cell, flt_chain_type_name(die.type));
}

static uint64_t count_listed_bridges(const flt_diagnosis *diagnosis) {
    uint64_t n = 0;
    flt_suspect suspect = {0};
    for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, FLT_SUSPECT_LOGIC, i, &suspect); i++) {
        if (!strchr(suspect.defect, '~')) continue;
        REQUIRE(suspect.net && strstr(suspect.defect, suspect.net), "%s lacks its net", suspect.defect);
        for (size_t k = 0; k < suspect.n_equivalents; k++)
            REQUIRE(strstr(suspect.equivalents[k], suspect.net) && strstr(suspect.equivalents[k], suspect.type),
                    "%s is not in the class of %s", suspect.equivalents[k], suspect.defect);
        n += 1 + suspect.n_equivalents;
    }
    return n;
}

/* Returns the number of bridges that fit. */
static uint64_t require_exhaustive(const trial *t, const diag_fixture *bench, const flt_faillog *log, setting die) {
    flt_diagnosis *diagnosis = diagnose(bench, log, die);
    const flt_netlist *nl = bench->netlist;
    const char *cells[8];
    size_t n_cells = 0;
    for (uint32_t cell = die.first_cell; cell < die.end_cell; cell++) {
        const char *alone[] = {chain_defect(die, cell), die.fault};
        if (!bench_reproduces(bench, alone, die.fault ? 2 : 1, log)) cells[n_cells++] = alone[0];
    }
    uint64_t n_sets = 0;
    uint64_t n_bridges = 0;
    for (uint32_t i = 0; i < nl->n_nets * nl->n_nets * FLT_N_BRIDGE_TYPES; i++) {
        char name[NAME_BYTES];
        if (!name_bridge(nl, i % nl->n_nets, i / nl->n_nets % nl->n_nets, i / nl->n_nets / nl->n_nets, name)) continue;
        uint64_t before = n_sets;
        for (size_t c = 0; c < n_cells; c++)
            n_sets += bench_reproduces(bench, (const char *[]){cells[c], name, die.fault}, die.fault ? 3 : 2, log);
        n_bridges += n_sets > before;
        TRIAL_REQUIRE(t, n_sets == before || rank_of(diagnosis, name) == 1, "%s is missing", name);
    }
    TRIAL_REQUIRE(t, count_listed_bridges(diagnosis) == n_bridges, "too many bridges are listed");
    TRIAL_REQUIRE(t, diagnosis_info(diagnosis).n_explanations_found == n_sets, "explanations are miscounted");
    if (n_sets) require_sound(bench, diagnosis, log, "bridges");
    flt_diagnosis_free(diagnosis);
    return n_bridges;
}

static void rank_1_is_every_bridge_with_the_same_log(void) {
    unsigned n_visible = 0;
    for (uint64_t seed = 1; seed <= trial_count(120); seed++) {
        trial t = trial_begin((trial_plan){.recipe = {seed, 4, 6, 16, .luts = seed % 2, .undriven = seed % 5 == 0},
                                           .n_patterns = seed % 7 ? 12 : 600,
                                           .x_bits = seed % 4 == 0,
                                           .ignored_outputs = seed % 11 == 0});
        diag_fixture bench = bench_borrow(t.netlist, t.patterns, 3, seed % 3);
        if (random_chance(&t.state, 25)) bench.inject.fail_limit = 16;
        setting die = {random_next(&t.state) % FLT_N_CHAIN_TYPES, 0, flt_scan_chain_length(bench.scan, 0) + 1,
                       random_chance(&t.state, 25) ? bench_random_fault(&bench, &t.state) : NULL, false};
        char bridge[NAME_BYTES];
        draw_bridge(t.netlist, &t.state, bridge);
        const char *defects[] = {chain_defect(die, random_next(&t.state) % die.end_cell), bridge, die.fault};
        flt_faillog *log = bench_inject(&bench, defects, die.fault ? 3 : 2);
        n_visible += require_exhaustive(&t, &bench, log, die) > 0;
        flt_faillog_free(log);
        bench_close(&bench);
        trial_end(&t);
    }
    REQUIRE(n_visible > 60, "only %u bridges showed", n_visible);
}

static void check_random_bridges(const char *path, uint32_t n_channels, uint32_t fail_limit) {
    diag_fixture bench = bench_open(path, 500, 8, n_channels);
    bench.inject.fail_limit = fail_limit;
    uint64_t state = 1;
    unsigned n_visible = 0;
    for (unsigned i = 0; i < 20; i++) {
        uint32_t cell = 2 + random_next(&state) % (flt_scan_chain_length(bench.scan, 0) - 4);
        setting die = {i % 2 ? FLT_CHAIN_SA1 : FLT_CHAIN_SA0, cell - 1, cell + 2, NULL, false};
        char bridge[NAME_BYTES];
        draw_bridge(bench.netlist, &state, bridge);
        const char *defects[] = {chain_defect(die, cell), bridge};
        flt_faillog *log = bench_inject(&bench, defects, 2);
        if (!bench_reproduces(&bench, defects, 1, log)) {
            flt_diagnosis *diagnosis = diagnose(&bench, log, die);
            REQUIRE(rank_of(diagnosis, defects[0]) == 1 && rank_of(diagnosis, bridge) == 1, "%s is missing", bridge);
            REQUIRE(diagnosis_info(diagnosis).verdict == FLT_VERDICT_COMPOUND, "%s: verdict", bridge);
            require_sound(&bench, diagnosis, log, bridge);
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

/* The bridge may hide among the bits that are forgiven, but if any bridge is needed, the true one must do. */
static void bridges_are_found_beside_an_intermittent_defect(void) {
    diag_fixture bench = bench_open(test_public_circuit("iscas89/s5378.bench"), 500, 8, 0);
    uint64_t state = 1;
    unsigned n_found = 0;
    for (uint32_t cell = 0; cell < 20; cell++) {
        setting die = {cell % FLT_N_CHAIN_TYPES, cell, cell + 1, NULL, true};
        char bridge[NAME_BYTES];
        draw_bridge(bench.netlist, &state, bridge);
        const char *defects[] = {test_format("%s@0.3", chain_defect(die, cell)), bridge};
        flt_faillog *log = bench_inject(&bench, defects, 2);
        flt_diagnosis *diagnosis = diagnose(&bench, log, die);
        bool found = diagnosis_info(diagnosis).n_explanations_found > 0;
        REQUIRE(!found || rank_of(diagnosis, bridge) == 1, "%s is missing", bridge);
        n_found += found;
        flt_diagnosis_free(diagnosis);
        flt_faillog_free(log);
    }
    REQUIRE(n_found > 12, "only %u bridges showed", n_found);
    bench_close(&bench);
}

static void a_bridge_to_a_scan_path_is_a_suspect_of_both_kinds(void) {
    diag_fixture bench = bench_open(test_file("two.bench", "INPUT(a)\nOUTPUT(r)\nq = DFF(a)\nr = DFF(q)\n"), 8, 1, 0);
    flt_defect bridge;
    REQUIRE_OK(flt_defect_parse(bench.scan, "chain0:1~a:or", &bridge, &test_err));
    flt_findings findings = {0};
    REQUIRE(flt_findings_add(&findings, (flt_fit){.tfsf = 1}, &bridge, 1), "out of memory");
    flt_diagnosis *diagnosis = conclude(&bench, &findings);
    CU_ASSERT_EQUAL(diagnosis_info(diagnosis).verdict, FLT_VERDICT_COMPOUND);
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++) {
        flt_suspect suspect = {0};
        REQUIRE(flt_diagnosis_get_suspect(diagnosis, kind, 0, &suspect), "no suspect");
        CU_ASSERT_STRING_EQUAL(suspect.defect, "chain0:1~a:or");
        CU_ASSERT_STRING_EQUAL(suspect.net, "a");
        CU_ASSERT_STRING_EQUAL(suspect.flip_flop, "q");
        CU_ASSERT_EQUAL(suspect.cell, 1);
    }
    flt_diagnosis_free(diagnosis);
    flt_findings_release(&findings);
    bench_close(&bench);
}

TEST_MAIN(TEST(rank_1_is_every_bridge_with_the_same_log), TEST(random_bridges_in_s13207_are_at_rank_1),
          TEST(random_bridges_are_found_in_cut_logs_of_a_compactor),
          TEST(bridges_are_found_beside_an_intermittent_defect),
          TEST(a_bridge_to_a_scan_path_is_a_suspect_of_both_kinds))
