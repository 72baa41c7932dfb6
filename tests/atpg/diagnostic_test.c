/* Response classes against the logs of the reference tester, and diagnostic sets against all patterns. */
#include "netlist/fault.h"
#include "tests/support/oracle_tester.h"
#include "tests/support/trial.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_MEMBERS = 2048, MAX_NAME = 96, MAX_COLUMNS = 16 };

typedef struct {
    int n;
    struct {
        flt_member_kind kind;
        char name[MAX_NAME];
        flt_member_info info;
        char *log; /* by the slow way */
    } at[MAX_MEMBERS];
    char *good_log;
} members;

static members *list_members(const flt_resolution *resolution) {
    members *m = calloc(1, sizeof *m);
    for (flt_member_kind kind = FLT_MEMBER_FAULT; kind <= FLT_MEMBER_CELL; kind++)
        for (uint64_t i = 0; flt_resolution_get_member(resolution, kind, i, &m->at[m->n].info); i++) {
            if (m->at[m->n].info.is_by_flush) continue;
            m->at[m->n].kind = kind;
            flt_resolution_name(resolution, kind, i, m->at[m->n].name, MAX_NAME);
            REQUIRE(++m->n < MAX_MEMBERS, "too many members");
        }
    return m;
}

/* Two of a kind must share a class just if they share a log. Frees the members, and counts the cells that have one
 * before them in their class. */
static int check_classes(members *m, uint64_t seed) {
    int n_tied_cells = 0;
    for (int i = 0; i < m->n; i++) {
        bool is_cell = m->at[i].kind == FLT_MEMBER_CELL, is_tied = false;
        REQUIRE(is_cell || !m->at[i].info.class_number == !strcmp(m->at[i].log, m->good_log),
                "seed %d: %s is in class %u", (int)seed, m->at[i].name, m->at[i].info.class_number);
        for (int k = 0; k < i; k++) {
            /* A very short chain may pass the flush test, which is taken to tell the chain and the value. */
            bool comparable = m->at[k].kind == m->at[i].kind && (!is_cell || strstr(m->at[i].log, "\nflush "));
            bool together = m->at[k].info.class_number == m->at[i].info.class_number;
            if ((comparable || together) && together != !strcmp(m->at[k].log, m->at[i].log))
                test_abort(__FILE__, __LINE__, "seed %d: %s and %s are wrongly %s", (int)seed, m->at[k].name,
                           m->at[i].name, together ? "together" : "apart");
            is_tied |= together;
        }
        n_tied_cells += is_cell && is_tied;
    }
    for (int i = 0; i < m->n; i++) free(m->at[i].log);
    free(m->good_log);
    free(m);
    return n_tied_cells;
}

static void log_by_oracle(members *m, const oracle_tester *tester) {
    oracle_faults *faults = oracle_faults_new(tester->circuit);
    m->good_log = oracle_tester_log(tester, NULL, 0);
    for (int i = 0; i < m->n; i++) {
        oracle_defect defect = {0};
        if (m->at[i].kind == FLT_MEMBER_CELL) {
            char *rest;
            defect.chain = (int)strtol(m->at[i].name + strlen("chain"), &rest, 10);
            defect.cell = (int)strtol(rest + 1, &rest, 10);
            defect.kind = strcmp(rest, ":sa0") ? ORACLE_CHAIN_SA1 : ORACLE_CHAIN_SA0;
        } else {
            defect = oracle_faults_find(faults, m->at[i].name)->defect;
        }
        m->at[i].log = oracle_tester_log(tester, &defect, 1);
    }
    free(faults);
}

static flt_scan_params chains_for(uint64_t seed) {
    return (flt_scan_params){.n_chains = 1 + seed % 3, .n_channels = seed % 3 && seed % 8 < 3};
}

static void classes_are_those_of_the_reference_tester(void) {
    uint64_t n_with_x = 0;
    for (uint64_t seed = 1; seed <= trial_count(32); seed++) {
        bool is_long = seed % 8 == 1;
        trial t = trial_begin((trial_plan){.recipe = {seed, 6, 6, is_long ? 14 : 40, seed % 2, seed % 4 == 0, is_long},
                                           .n_patterns = is_long ? 1100 : 1 + (int)seed,
                                           .x_bits = seed % 5 == 0,
                                           .x_masks = seed % 6 == 0,
                                           .held_inputs = seed % 7 == 0,
                                           .ignored_outputs = seed % 3 == 0});
        flt_circuit *circuit = trial_compile(&t, NULL);
        flt_scan_params chains = chains_for(seed);
        flt_scan *scan;
        flt_faults *faults;
        flt_resolution *resolution;
        REQUIRE_OK(flt_scan_new(t.netlist, &chains, &scan, &test_err));
        REQUIRE_OK(flt_faults_new(t.netlist, &faults, &test_err));
        flt_resolution_params params = {.scan = scan, .n_threads = 1 + seed % 2};
        REQUIRE_OK(flt_resolution_new(circuit, t.patterns, faults, &params, &resolution, &test_err));
        members *m = list_members(resolution);
        log_by_oracle(m,
                      &(oracle_tester){t.circuit, &t.rows, (int)chains.n_chains, .n_channels = (int)chains.n_channels});
        check_classes(m, seed);
        flt_resolution_info info;
        flt_resolution_get_info(resolution, FLT_MEMBER_FAULT, &info);
        n_with_x += info.n_with_x;
        flt_resolution_free(resolution);
        flt_faults_free(faults);
        flt_scan_free(scan);
        flt_circuit_free(circuit);
        trial_end(&t);
    }
    CU_ASSERT(n_with_x > 0);
}

static char *log_of(const flt_tester *tester, const char *defect) {
    flt_faillog *log;
    char *text;
    size_t size;
    REQUIRE_OK(flt_tester_inject(tester, &defect, defect != NULL, NULL, &log, &test_err));
    FILE *out = open_memstream(&text, &size);
    REQUIRE_OK(flt_faillog_write(log, out, &test_err));
    fclose(out);
    flt_faillog_free(log);
    return text;
}

/* The virtual tester injects each member on its own, which the reference cannot do with time frames. */
static void log_by_injection(members *m, const flt_netlist *nl, const flt_scan *scan, const flt_patterns *patterns) {
    flt_circuit *circuit;
    flt_tester *tester;
    REQUIRE_OK(flt_circuit_new(nl, &(flt_circuit_params){.scan = scan, .for_tester = true}, &circuit, &test_err));
    REQUIRE_OK(flt_tester_new(circuit, patterns, scan, &tester, &test_err));
    m->good_log = log_of(tester, NULL);
    for (int i = 0; i < m->n; i++) m->at[i].log = log_of(tester, m->at[i].name);
    flt_tester_free(tester);
    flt_circuit_free(circuit);
}

static random_patterns all_rows(int width) {
    random_patterns rows = {1 << width, width, calloc((size_t)1 << width, (size_t)width + 1)};
    for (int n = 0; n < rows.n_patterns; n++)
        for (int i = 0; i < width; i++) random_pattern(&rows, n)[i] = "01"[n >> i & 1];
    return rows;
}

static flt_patterns *all_patterns(const flt_netlist *nl) {
    flt_netlist_info info;
    flt_netlist_get_info(nl, &info);
    uint32_t width = info.n_inputs + info.n_flip_flops;
    REQUIRE(width <= MAX_COLUMNS, "too many columns");
    flt_array array = {calloc((size_t)1 << width, width), (size_t)1 << width, width};
    for (size_t i = 0; i < array.n_rows * width; i++) array.values[i] = i / width >> i % width & 1;
    flt_patterns *patterns;
    REQUIRE_OK(flt_patterns_from_arrays(&array, NULL, nl, &patterns, &test_err));
    free(array.values);
    return patterns;
}

typedef struct {
    int n_added, n_tied_cells;
    uint64_t n_split;
} totals;

/* The classes must be those of the set itself, and those of all patterns. With `c`, the reference gives the latter. */
static void check_set(const flt_netlist *nl, flt_scan_params chains, const random_circuit *c, uint64_t seed,
                      totals *sum) {
    flt_scan *scan;
    flt_circuit *circuit;
    flt_faults *faults;
    flt_patterns *set, *all = all_patterns(nl);
    flt_resolution *resolution;
    flt_diagnostic_stats stats;
    const char *one_fault = flt_launch_of(nl) ? "n0/str\n" : "n0/0\n";
    REQUIRE_OK(flt_scan_new(nl, &chains, &scan, &test_err));
    REQUIRE_OK(flt_circuit_new(nl, &(flt_circuit_params){.scan = scan}, &circuit, &test_err));
    if (seed % 4 == 3) /* The ordinary set is then too small to part the cells. */
        REQUIRE_OK(flt_faults_read(test_file("one.faults", one_fault), nl, &faults, &test_err));
    else
        REQUIRE_OK(flt_faults_new(nl, &faults, &test_err));
    flt_fill fill = chains.n_channels ? FLT_FILL_RANDOM : (flt_fill)(seed % 3); /* a compactor takes no other */
    flt_atpg_params params = {.seed = seed, .effort = 1, .fill = fill, .n_threads = 1 + seed % 2};
    REQUIRE_OK(flt_atpg_run_diagnostic(circuit, faults, scan, &params, &set, &resolution, NULL, &stats, &test_err));

    members *m = list_members(resolution);
    for (int i = 0; i < m->n; i++)
        REQUIRE(m->at[i].info.is_proved, "seed %d: %s is unproved", (int)seed, m->at[i].name);
    log_by_injection(m, nl, scan, set);
    check_classes(m, seed);
    m = list_members(resolution);
    if (c) {
        random_patterns rows = all_rows(random_stimulus_width(c));
        log_by_oracle(m, &(oracle_tester){c, &rows, (int)chains.n_chains, .n_channels = (int)chains.n_channels});
        free(rows.rows);
    } else {
        log_by_injection(m, nl, scan, all);
    }
    sum->n_tied_cells += check_classes(m, seed);
    sum->n_added += (int)stats.n_patterns_added;
    flt_resolution_info cells;
    flt_resolution_get_info(resolution, FLT_MEMBER_CELL, &cells);
    sum->n_split += cells.n_classes - stats.before[FLT_MEMBER_CELL].n_classes;

    flt_resolution_free(resolution);
    flt_patterns_free(set);
    flt_patterns_free(all);
    flt_faults_free(faults);
    flt_circuit_free(circuit);
    flt_scan_free(scan);
}

static void check_random_circuits(uint64_t n_circuits, flt_netlist_params params) {
    totals sum = {0};
    for (uint64_t seed = 1; seed <= trial_count(n_circuits); seed++) {
        random_circuit *c = random_circuit_new((random_recipe){seed, 2, 6, 16, seed % 2, .undriven = seed % 4 == 0});
        flt_netlist *nl;
        REQUIRE_OK(flt_netlist_read(trial_file("c.bench", random_circuit_bench(c)), &params, &nl, &test_err));
        check_set(nl, chains_for(seed), params.launch || params.n_captures ? NULL : c, seed, &sum);
        flt_netlist_free(nl);
        free(c);
    }
    REQUIRE(sum.n_added && sum.n_split && sum.n_tied_cells, "%d patterns split %d classes of cells, and left %d tied",
            sum.n_added, (int)sum.n_split, sum.n_tied_cells);
}

static void a_set_parts_all_that_any_pattern_does(void) { check_random_circuits(24, (flt_netlist_params){0}); }

static void with_two_captures(void) { check_random_circuits(12, (flt_netlist_params){.n_captures = 2}); }

static void with_transition_faults(void) {
    check_random_circuits(12, (flt_netlist_params){.launch = FLT_LAUNCH_ON_CAPTURE});
    check_random_circuits(12, (flt_netlist_params){.launch = FLT_LAUNCH_ON_SHIFT});
}

TEST_MAIN(TEST(classes_are_those_of_the_reference_tester), TEST(a_set_parts_all_that_any_pattern_does),
          TEST(with_two_captures), TEST(with_transition_faults))
