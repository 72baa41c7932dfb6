/* The baseline methods on random defects. Their claims are checked by injecting again. */
#include "tests/support/diag_fixture.h"
#include "tests/support/trial.h"

#include "base/bits.h"
#include "model/defect.h"
#include "model/faillog.h"

#include <string.h>

static diag_fixture open_cpu(bool compacted) {
    return compacted ? bench_open("circuits/cpu16.bench", 32, 16, 4) : bench_open("circuits/cpu16.bench", 128, 4, 0);
}

static flt_diagnosis *partition(const diag_fixture *bench, const flt_faillog *log, flt_diagnose_params params) {
    flt_diagnosis *diagnosis;
    params.method = FLT_METHOD_PARTITION;
    REQUIRE_OK(flt_diagnose(bench->tester, log, &params, &diagnosis, &test_err));
    return diagnosis;
}

static uint64_t count_differences(const flt_faillog *a, const flt_faillog *b) {
    uint64_t n = 0;
    for (uint32_t cell = 0; cell < a->program->scan->n_cells; cell++)
        n += flt_bit(a->flush_fails, cell) != flt_bit(b->flush_fails, cell);
    for (uint32_t point = 0; point < a->program->n_points; point++)
        for (size_t w = 0; w < a->program->n_words; w++)
            n += flt_popcount((a->fails[point] ? a->fails[point][w] : 0) ^ (b->fails[point] ? b->fails[point][w] : 0));
    return n;
}

static bool is_intermittent(const flt_diagnosis *diagnosis) {
    flt_suspect suspect = {0};
    for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, FLT_SUSPECT_CHAIN, i, &suspect); i++)
        if (strchr(suspect.defect, '@')) return true;
    return false;
}

static uint64_t count_failures(const flt_faillog *log) {
    flt_faillog_info info = {0};
    flt_faillog_get_info(log, &info);
    return info.n_flush_bits + info.n_scan_bits;
}

/* For a suspect that is a whole explanation. The failures that two logs share follow from their sizes and distance. */
static void require_true_counts(const diag_fixture *bench, const flt_suspect *suspect, const flt_faillog *log) {
    flt_faillog *again = bench_inject(bench, &suspect->defect, 1);
    uint64_t n_apart = count_differences(log, again);
    uint64_t n_shared = (count_failures(log) + count_failures(again) - n_apart) / 2;
    REQUIRE(suspect->tfsf == n_shared && suspect->tfsp == count_failures(log) - n_shared &&
                suspect->tpsf == count_failures(again) - n_shared,
            "%s: counts", suspect->defect);
    CU_ASSERT_DOUBLE_EQUAL(suspect->score, 100.0 * (double)n_shared / (double)(n_shared + n_apart), 1e-9);
    flt_faillog_free(again);
}

/* A verdict means that the explanations give the log. Without one, the bits left over are counted truly. */
static void require_honest(const diag_fixture *bench, const flt_diagnosis *diagnosis, const flt_faillog *log,
                           const char *subject) {
    flt_diagnosis_info info = diagnosis_info(diagnosis);
    if (is_intermittent(diagnosis)) return; /* Nothing can reproduce its draws. */
    if (info.verdict != FLT_VERDICT_UNEXPLAINED) {
        require_sound(bench, diagnosis, log, subject);
        return;
    }
    size_t n;
    const char *const *names = flt_diagnosis_explanation(diagnosis, 0, &n);
    REQUIRE(names, "%s: no explanation", subject);
    flt_faillog *again = bench_inject(bench, names, n);
    REQUIRE(info.n_unexplained_bits && info.n_unexplained_bits == count_differences(log, again), "%s: residue",
            subject);
    flt_faillog_free(again);
    flt_suspect suspect = {0};
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++)
        for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, kind, i, &suspect); i++) {
            REQUIRE(suspect.score < 100, "%s: %s claims a match", subject, suspect.defect);
            if (n == 1) require_true_counts(bench, &suspect, log);
        }
}

static void chain_only_finds_every_type_on_one_chain_or_two(void) {
    for (unsigned compacted = 0; compacted < 2; compacted++) {
        diag_fixture bench = open_cpu(compacted);
        uint64_t state = 1;
        for (unsigned i = 0; i < 64; i++) {
            const char *defects[2];
            size_t n = 1 + i / 32;
            for (size_t k = 0; k < n; k++) {
                uint32_t chain = (i + (uint32_t)k * (i % 2 && compacted ? 4 : 1)) % flt_scan_chain_count(bench.scan);
                int cell = random_between(&state, 0, (int)flt_scan_chain_length(bench.scan, chain));
                defects[k] = test_format("chain%u:%d:%s", chain, cell, flt_chain_type_name((i + 3 * k) % 8));
            }
            flt_faillog *log = bench_inject(&bench, defects, n);
            flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_CHAIN_ONLY);
            for (size_t k = 0; k < n; k++) REQUIRE(rank_of(diagnosis, defects[k]) == 1, "%s is missed", defects[k]);
            require_sound(&bench, diagnosis, log, defects[0]);
            flt_diagnosis_free(diagnosis);
            flt_faillog_free(log);
        }
        bench_close(&bench);
    }
}

static void chain_only_falls_back_on_an_intermittent_defect(void) {
    diag_fixture bench = open_cpu(false);
    for (uint32_t type = 0; type < FLT_N_RULED_CHAIN_TYPES; type++) {
        uint32_t cell = 5 + 3 * type;
        const char *defect = test_format("chain1:%u:%s@0.5", cell, flt_chain_type_name(type));
        flt_faillog *log = bench_inject(&bench, &defect, 1);
        flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_CHAIN_ONLY);
        flt_suspect s = {0};
        bool hit = false;
        for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, FLT_SUSPECT_CHAIN, i, &s) && s.rank == 1; i++)
            hit |= s.chain == 1 && s.cell == cell && strcmp(s.type, flt_chain_type_name(type)) == 0;
        REQUIRE(hit && is_intermittent(diagnosis), "%s is missed", defect);
        flt_diagnosis_free(diagnosis);
        flt_faillog_free(log);
    }
    bench_close(&bench);
}

/* The reference injects a stuck-at-0 at each cell of the chain in turn, and compares the logs. */
static void chain_exact_lists_just_the_cells_that_give_the_log(void) {
    for (unsigned compacted = 0; compacted < 2; compacted++) {
        diag_fixture bench = open_cpu(compacted);
        uint64_t state = 5;
        unsigned n_found = 0, n_lost = 0;
        for (uint32_t i = 0; i < 16; i++) {
            uint32_t chain = i % flt_scan_chain_count(bench.scan), length = flt_scan_chain_length(bench.scan, chain);
            const char *defects[] = {test_format("chain%u:%d:sa0", chain, random_between(&state, 0, (int)length)),
                                     bench_random_fault(&bench, &state)};
            flt_faillog *log = bench_inject(&bench, defects, i % 4 ? 2 : 1);
            flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_CHAIN_EXACT);
            size_t n_fitting = 0;
            for (uint32_t cell = 0; cell <= length; cell++) {
                const char *rival = test_format("chain%u:%u:sa0", chain, cell);
                flt_faillog *again = bench_inject(&bench, &rival, 1);
                bool fits = count_differences(log, again) == 0;
                REQUIRE(rank_of(diagnosis, rival) == fits, "%s with %s: %s", defects[0], defects[1], rival);
                n_fitting += fits;
                flt_faillog_free(again);
            }
            flt_diagnosis_info info = diagnosis_info(diagnosis);
            CU_ASSERT_EQUAL(info.n_chain_suspects, n_fitting);
            CU_ASSERT_EQUAL(info.verdict, n_fitting ? FLT_VERDICT_CHAIN : FLT_VERDICT_UNEXPLAINED);
            n_found += n_fitting > 0;
            n_lost += n_fitting == 0;
            flt_diagnosis_free(diagnosis);
            flt_faillog_free(log);
        }
        REQUIRE(n_found >= 4 && n_lost >= 4, "%u found, %u lost", n_found, n_lost);
        bench_close(&bench);
    }
}

/* A tester that overlaps unload with load shows bits of the next pattern in the last cell. */
static void the_ends_of_a_shift_may_differ(void) {
    diag_fixture bench = open_cpu(false);
    const char *defect = "chain1:5:hold";
    flt_faillog *log = bench_inject(&bench, &defect, 1);
    uint32_t last = flt_scan_chain_length(bench.scan, 1) - 1;
    uint64_t *plane = flt_faillog_plane(log, flt_program_point(log->program, 1, last));
    REQUIRE(plane, "out of memory");
    plane[0] ^= 0x5A5A;
    for (flt_method method = FLT_METHOD_CHAIN_ONLY; method <= FLT_METHOD_PARTITION; method++) {
        flt_diagnosis *diagnosis = bench_diagnose(&bench, log, method);
        CU_ASSERT(rank_of(diagnosis, defect) == 1 && diagnosis_info(diagnosis).verdict == FLT_VERDICT_CHAIN);
        flt_diagnosis_free(diagnosis);
    }
    flt_faillog_free(log);
    bench_close(&bench);
}

typedef struct {
    unsigned n_partitioned, n_per_pattern, n_gained;
} tally;

static void check_compound_case(const diag_fixture *bench, const char *const defects[2], tally *seen) {
    flt_faillog *log = bench_inject(bench, defects, 2);
    flt_faillog *chain_log = bench_inject(bench, defects, 1);
    flt_faillog_info failures = {0};
    flt_faillog_get_info(log, &failures);
    const char *subject = test_format("%s and %s", defects[0], defects[1]);

    flt_diagnosis *plain = partition(bench, log, (flt_diagnose_params){0});
    flt_diagnosis_info info = diagnosis_info(plain);
    require_honest(bench, plain, log, subject);
    REQUIRE(info.n_group1_bits + info.n_group2_bits == failures.n_scan_bits, "%s: groups", subject);
    REQUIRE(info.n_group1_bits <= count_differences(log, chain_log), "%s: Group1 has chain failures", subject);
    REQUIRE(info.scenario == (info.n_group1_bits ? 1 : 3), "%s: scenario %u", subject, info.scenario);
    /* Masks hide nothing true, so a partition of one stuck-at fault always leads to both defects. */
    if (info.scenario == 1)
        REQUIRE(rank_of(plain, defects[0]) == 1 && rank_of(plain, defects[1]) == 1, "%s: missed", subject);
    seen->n_partitioned += info.scenario == 1;
    seen->n_per_pattern += info.per_pattern && rank_of(plain, defects[0]) == 1;

    flt_diagnosis *iterated = partition(bench, log, (flt_diagnose_params){.iterate = true});
    require_honest(bench, iterated, log, subject);
    REQUIRE(diagnosis_info(iterated).n_group1_bits >= info.n_group1_bits, "%s: Group1 shrank", subject);
    REQUIRE(info.scenario != 1 || rank_of(iterated, defects[1]) == 1, "%s: lost by iterating", subject);
    seen->n_gained += info.scenario == 3 && rank_of(iterated, defects[1]) == 1;

    flt_diagnosis *alg1 = bench_diagnose(bench, log, FLT_METHOD_CHAIN_ONLY);
    require_honest(bench, alg1, log, subject);
    flt_diagnosis_free(alg1);
    flt_diagnosis_free(iterated);
    flt_diagnosis_free(plain);
    flt_faillog_free(chain_log);
    flt_faillog_free(log);
}

static void compound_defects_take_each_path_of_the_flow(void) {
    for (unsigned compacted = 0; compacted < 2; compacted++) {
        diag_fixture bench = open_cpu(compacted);
        uint64_t state = 2;
        tally seen = {0};
        for (unsigned i = 0; i < trial_count(80); i++) {
            const char *chain = bench_random_chain_defect(&bench, i % 2 ? "sa0" : "sa1", &state);
            check_compound_case(&bench, (const char *[]){chain, bench_random_fault(&bench, &state)}, &seen);
        }
        REQUIRE(seen.n_partitioned && seen.n_per_pattern && seen.n_gained, "%u partitioned, %u per pattern, %u gained",
                seen.n_partitioned, seen.n_per_pattern, seen.n_gained);
        bench_close(&bench);
    }
}

static void two_logic_faults_lead_to_scenario_2(void) {
    diag_fixture bench = open_cpu(false);
    uint64_t state = 4;
    unsigned n_cases = 0;
    unsigned n_hits = 0;
    for (unsigned i = 0; i < 60; i++) {
        const char *defects[3];
        defects[0] = bench_random_chain_defect(&bench, "sa0", &state);
        for (size_t k = 1; k < 3; k++) defects[k] = bench_random_fault(&bench, &state);
        flt_faillog *log = bench_inject(&bench, defects, 3);
        flt_diagnosis *diagnosis = partition(&bench, log, (flt_diagnose_params){.first_merge = i % 2});
        require_honest(&bench, diagnosis, log, defects[0]);
        bool traced = diagnosis_info(diagnosis).scenario == 2;
        n_cases += traced;
        n_hits += traced && rank_of(diagnosis, defects[0]) == 1;
        flt_diagnosis_free(diagnosis);
        flt_faillog_free(log);
    }
    REQUIRE(n_cases >= 5 && 10 * n_hits >= 9 * n_cases, "%u hits in %u cases", n_hits, n_cases);
    bench_close(&bench);
}

static void with_good_chains_all_failures_are_in_group_1(void) {
    diag_fixture bench = open_cpu(false);
    uint64_t state = 3;
    for (unsigned n_failing = 0; n_failing < 20;) {
        const char *defect = bench_random_fault(&bench, &state);
        flt_faillog *log = bench_inject(&bench, &defect, 1);
        if (log_fails(log)) {
            n_failing++;
            flt_diagnosis *diagnosis = partition(&bench, log, (flt_diagnose_params){0});
            flt_diagnosis_info info = diagnosis_info(diagnosis);
            CU_ASSERT(info.verdict == FLT_VERDICT_LOGIC && info.scenario == 0 && info.n_group2_bits == 0);
            CU_ASSERT_EQUAL(rank_of(diagnosis, defect), 1);
            flt_diagnosis *alg1 = bench_diagnose(&bench, log, FLT_METHOD_CHAIN_ONLY);
            CU_ASSERT_EQUAL(diagnosis_info(alg1).verdict, FLT_VERDICT_UNEXPLAINED);
            CU_ASSERT_EQUAL(diagnosis_info(alg1).n_unexplained_bits, info.n_group1_bits);
            flt_diagnosis_free(alg1);
            flt_diagnosis_free(diagnosis);
        }
        flt_faillog_free(log);
    }
    bench_close(&bench);
}

TEST_MAIN(TEST(chain_only_finds_every_type_on_one_chain_or_two), TEST(chain_only_falls_back_on_an_intermittent_defect),
          TEST(chain_exact_lists_just_the_cells_that_give_the_log), TEST(the_ends_of_a_shift_may_differ),
          TEST(compound_defects_take_each_path_of_the_flow), TEST(two_logic_faults_lead_to_scenario_2),
          TEST(with_good_chains_all_failures_are_in_group_1))
