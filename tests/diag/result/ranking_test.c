/* The order of suspects that a baseline's findings give, on findings made by hand. */
#include "diag/result/ranking.h"
#include "tests/support/diag_fixture.h"

typedef struct {
    uint64_t n_mismatches;
    const char *defects[2];
} found;

static flt_diagnosis *rank(const diag_fixture *bench, const found *sets, size_t n_sets, uint32_t max_runners_up) {
    flt_findings findings = {0};
    for (const found *set = sets; set < sets + n_sets; set++) {
        flt_defect defects[2];
        size_t n = set->defects[1] ? 2 : 1;
        for (size_t i = 0; i < n; i++)
            REQUIRE_OK(flt_defect_parse(bench->scan, set->defects[i], &defects[i], &test_err));
        REQUIRE(flt_findings_add(&findings, (flt_fit){.tfsp = set->n_mismatches}, defects, n), "out of memory");
    }
    flt_diagnosis *diagnosis = flt_diagnosis_new(bench->scan, &(flt_diagnose_params){.max_runners_up = max_runners_up});
    REQUIRE(diagnosis && flt_rank_findings(diagnosis, &findings), "out of memory");
    flt_findings_release(&findings);
    return diagnosis;
}

static void fewer_mismatches_come_first_and_then_fewer_defects(void) {
    static const found sets[] = {{1, {"chain0:0:sa0"}}, {0, {"chain0:1:sa0", "n4/1"}}, {0, {"chain0:2:sa0"}}};
    diag_fixture bench = bench_open("circuits/tiny.bench", 8, 1, 0);
    flt_diagnosis *diagnosis = rank(&bench, sets, FLT_COUNT(sets), 5);
    CU_ASSERT_EQUAL(rank_of(diagnosis, "chain0:2:sa0"), 1);
    CU_ASSERT_EQUAL(rank_of(diagnosis, "chain0:1:sa0"), 2);
    CU_ASSERT_EQUAL(rank_of(diagnosis, "chain0:0:sa0"), 3);
    flt_diagnosis_free(diagnosis);
    bench_close(&bench);
}

static void only_the_runners_up_are_cut(void) {
    static const found sets[] = {
        {0, {"chain0:0:sa0"}}, {0, {"chain0:1:sa0"}}, {1, {"chain0:2:sa0"}}, {2, {"chain0:3:sa0"}}};
    diag_fixture bench = bench_open("circuits/tiny.bench", 8, 1, 0);
    flt_diagnosis *diagnosis = rank(&bench, sets, FLT_COUNT(sets), 1);
    static const uint32_t ranks[] = {1, 1, 2, 0};
    for (size_t i = 0; i < FLT_COUNT(sets); i++) CU_ASSERT_EQUAL(rank_of(diagnosis, sets[i].defects[0]), ranks[i]);
    flt_diagnosis_free(diagnosis);
    bench_close(&bench);
}

TEST_MAIN(TEST(fewer_mismatches_come_first_and_then_fewer_defects), TEST(only_the_runners_up_are_cut))
