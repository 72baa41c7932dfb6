/* Defects of each model are in the callout, and the callout is small: on a processor, with few dies and wide margins.
 * Campaigns give the exact rates. */
#include "tests/diag/search/random_die.h"
#include "tests/support/trial.h"

#include <math.h>
#include <string.h>

#define CPU "circuits/cpu16.bench"

static const flt_defect_kind logic_kinds[] = {FLT_DEFECT_STUCK, FLT_DEFECT_BRIDGE, FLT_DEFECT_ROWS, FLT_DEFECT_OPEN,
                                              FLT_DEFECT_FLIP};
enum { N_LOGIC_KINDS = FLT_COUNT(logic_kinds), N_BINS = 3 };

typedef struct {
    unsigned n_dies, n_visible, n_located, n_wrong_verdicts;
    size_t n_places; /* in all callouts */
    const char *miss;
    /* Suspects by their probability. */
    unsigned n_suspects[N_BINS], n_right[N_BINS];
    double promised[N_BINS];
} tally;

static void add_suspects(tally *total, const diag_fixture *bench, const flt_diagnosis *diagnosis,
                         const random_die *die) {
    flt_suspect s = {0};
    for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, FLT_SUSPECT_LOGIC, i, &s); i++) {
        if (s.probability < 5) continue;
        unsigned bin = (s.probability > 35) + (s.probability > 85);
        total->n_suspects[bin]++;
        total->n_right[bin] += suspect_lies_at(bench, &s, die->at);
        total->promised[bin] += s.probability / 100;
    }
}

static void judge(tally *total, const diag_fixture *bench, const random_die *die, const char *without_model) {
    flt_faillog *log = die_test(die, bench);
    flt_faillog_info failures = {0};
    flt_faillog_get_info(log, &failures);
    if (failures.n_unknown_bits) { /* A cell that never shifts can keep its X from power-up, which tells nothing. */
        flt_faillog_free(log);
        return;
    }
    flt_diagnosis *diagnosis;
    REQUIRE_OK(flt_diagnose(bench->tester, log, &(flt_diagnose_params){.without_model = without_model}, &diagnosis,
                            &test_err));
    bool has_chain_defect = false;
    for (size_t i = 0; i < die->n; i++) {
        has_chain_defect |= die->at[i].kind == FLT_DEFECT_CHAIN || die->at[i].kind == FLT_DEFECT_SCAN_CELL ||
                            die->at[i].kind == FLT_DEFECT_SCAN_BRIDGE;
        if (!die_shows(die, i, bench, log)) continue;
        total->n_visible++;
        if (callout_has(bench, diagnosis, die->at + i))
            total->n_located++;
        else
            total->miss = test_format("%s, of %s", defect_name(bench, die->at + i), die_name(die, bench));
    }
    flt_verdict verdict = diagnosis_info(diagnosis).verdict;
    total->n_dies += log_fails(log);
    if (!has_chain_defect && (verdict == FLT_VERDICT_CHAIN || verdict == FLT_VERDICT_COMPOUND)) {
        printf("# a chain is blamed for %s\n", die_name(die, bench));
        total->n_wrong_verdicts++;
    }
    total->n_places += callout_size(diagnosis, FLT_SUSPECT_CHAIN) + callout_size(diagnosis, FLT_SUSPECT_LOGIC);
    add_suspects(total, bench, diagnosis, die);
    flt_suspect s = {0};
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; without_model && kind <= FLT_SUSPECT_LOGIC; kind++)
        for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, kind, i, &s); i++)
            REQUIRE(strcmp(s.model, without_model) != 0, "%s is of the model that was left out", s.defect);
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
}

static void expect(const char *subject, const tally *total, unsigned least_percent, size_t most_places) {
    printf("# %s: %u of %u located, in %.1f places a die%s%s\n", subject, total->n_located, total->n_visible,
           (double)total->n_places / total->n_dies, total->miss ? "; not " : "", total->miss ? total->miss : "");
    CU_ASSERT(total->n_visible >= 7);
    CU_ASSERT(100 * total->n_located >= least_percent * total->n_visible);
    CU_ASSERT(total->n_places <= most_places * total->n_dies);
    CU_ASSERT_EQUAL(total->n_wrong_verdicts, 0);
}

/* Half of the dies have it intermittent, if its kind can be. */
static tally try_kind(const diag_fixture *bench, flt_defect_kind kind, bool beside_chain, const char *without_model,
                      uint64_t n_dies) {
    tally total = {0};
    for (uint64_t i = 0, state = kind; i < trial_count(n_dies); i++) {
        random_die die = {0};
        REQUIRE(die_add(&die, bench, kind, i % 2, &state), "there is no such defect");
        if (beside_chain) die_add(&die, bench, FLT_DEFECT_CHAIN, false, &state);
        judge(&total, bench, &die, without_model);
    }
    return total;
}

static const char *const kind_names[N_KINDS_WITHOUT_LAUNCH] = {
    [FLT_DEFECT_CHAIN] = "chain",   [FLT_DEFECT_STUCK] = "stuck-at",
    [FLT_DEFECT_BRIDGE] = "bridge", [FLT_DEFECT_SCAN_BRIDGE] = "scan-bridge",
    [FLT_DEFECT_ROWS] = "cell",     [FLT_DEFECT_OPEN] = "open",
    [FLT_DEFECT_FLIP] = "flip",     [FLT_DEFECT_SCAN_CELL] = "scan-cell"};

static void check_kinds(uint32_t n_channels, uint64_t n_dies) {
    diag_fixture bench = bench_open(CPU, 256, 8, n_channels);
    for (flt_defect_kind kind = 0; (unsigned)kind < N_KINDS_WITHOUT_LAUNCH; kind++) {
        tally total = try_kind(&bench, kind, false, NULL, n_dies);
        expect(kind_names[kind], &total, kind == FLT_DEFECT_SCAN_BRIDGE ? 80 : 90, 25);
    }
    bench_close(&bench);
}

static void each_model_is_located_alone(void) { check_kinds(0, 16); }

static void each_model_is_located_behind_a_compactor(void) { check_kinds(2, 10); }

static void each_logic_model_is_located_beside_a_chain_defect(void) {
    diag_fixture bench = bench_open(CPU, 256, 8, 0);
    for (size_t k = 0; k < N_LOGIC_KINDS; k++) {
        tally total = try_kind(&bench, logic_kinds[k], true, NULL, 10);
        expect(kind_names[logic_kinds[k]], &total, 90, 16);
    }
    bench_close(&bench);
}

static void a_model_that_is_left_out_is_located_by_the_fallback(void) {
    diag_fixture bench = bench_open(CPU, 256, 8, 0);
    for (size_t k = 0; logic_kinds[k] != FLT_DEFECT_FLIP; k++) {
        tally total = try_kind(&bench, logic_kinds[k], false, kind_names[logic_kinds[k]], 16);
        /* A defect in a gate can give the very log of a stuck net beside it. */
        expect(kind_names[logic_kinds[k]], &total, logic_kinds[k] == FLT_DEFECT_ROWS ? 75 : 90, 30);
    }
    bench_close(&bench);
}

static void most_of_a_mix_of_up_to_ten_are_located(void) {
    diag_fixture bench = bench_open(CPU, 256, 8, 0);
    tally total = {0};
    for (uint64_t i = 0, state = 1; i < trial_count(8); i++) {
        random_die die = {0};
        if (i % 3 == 1) die_add(&die, &bench, FLT_DEFECT_CHAIN, false, &state);
        while (die.n < 3 + i % 8) {
            flt_defect_kind kind = logic_kinds[random_next(&state) % N_LOGIC_KINDS];
            die_add(&die, &bench, kind, random_chance(&state, 40), &state);
        }
        judge(&total, &bench, &die, NULL);
    }
    expect("mixes", &total, 75, 70);
    bench_close(&bench);
}

static void most_of_six_stuck_nets_are_located_and_no_chain_is_blamed(void) {
    diag_fixture bench = bench_open(CPU, 256, 8, 0);
    tally total = {0};
    for (uint64_t i = 0, state = 1; i < trial_count(8); i++) {
        random_die die = {0};
        while (die.n < 6) die_add(&die, &bench, FLT_DEFECT_STUCK, false, &state);
        judge(&total, &bench, &die, NULL);
    }
    expect("six stuck nets", &total, 75, 70);
    bench_close(&bench);
}

/* Few patterns leave much in doubt. */
static void suspects_are_right_about_as_often_as_they_say(void) {
    diag_fixture bench = bench_open(CPU, 48, 8, 0);
    tally total = {0};
    for (uint64_t i = 0, state = 1; i < trial_count(300); i++) {
        random_die die = {0};
        die_add(&die, &bench, logic_kinds[i % N_LOGIC_KINDS], i % 2, &state);
        judge(&total, &bench, &die, NULL);
    }
    for (unsigned bin = 0; bin < N_BINS; bin++) {
        double n = total.n_suspects[bin];
        printf("# %.0f suspects say %.0f%%, and %.0f%% are right\n", n, 100 * total.promised[bin] / n,
               100 * total.n_right[bin] / n);
        CU_ASSERT(n >= 50 && fabs(total.promised[bin] - total.n_right[bin]) < 0.15 * n);
    }
    bench_close(&bench);
}

TEST_MAIN(TEST(each_model_is_located_alone), TEST(each_model_is_located_behind_a_compactor),
          TEST(each_logic_model_is_located_beside_a_chain_defect),
          TEST(a_model_that_is_left_out_is_located_by_the_fallback), TEST(most_of_a_mix_of_up_to_ten_are_located),
          TEST(most_of_six_stuck_nets_are_located_and_no_chain_is_blamed),
          TEST(suspects_are_right_about_as_often_as_they_say))
