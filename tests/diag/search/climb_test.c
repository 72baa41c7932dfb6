/* One climb, under a limit on its work. */
#include "diag/models/models.h"
#include "diag/search/climb.h"
#include "tests/support/diag_fixture.h"

typedef struct {
    uint32_t n_defects;
    bool is_exact;
    uint64_t work;
} outcome;

static outcome climb_within(const diag_fixture *bench, const flt_faillog *log, uint64_t max_work) {
    flt_beam *beam = FLT_NEW(flt_beam, 1);
    REQUIRE(beam && flt_proposer_init(&beam->proposer, bench->tester, log, &(flt_diagnose_params){0}), "no memory");
    beam->proposer.max_work = max_work;
    flt_explanation none = {0};
    flt_evaluate(&beam->proposer.likelihood, &none);
    flt_climb(beam, &none);
    REQUIRE(beam->best, "the climb was given up");
    const flt_explanation *e = &beam->best->explanation;
    outcome result = {e->n, flt_explanation_is_exact(e), flt_likelihood_work(&beam->proposer.likelihood)};
    flt_beam_release(beam);
    free(beam);
    return result;
}

static void the_first_climb_goes_on_while_it_gains_but_not_for_ever(void) {
    diag_fixture bench = bench_open("circuits/cpu16.bench", 200, 4, 0);
    flt_faillog *log = bench_inject(&bench, (const char *[]){"chain2:17:hold", "sum_7_co/1", "pc_8_d/0"}, 3);
    outcome unbounded = climb_within(&bench, log, UINT64_MAX / 16);
    CU_ASSERT(unbounded.is_exact && unbounded.n_defects == 3);
    CU_ASSERT(climb_within(&bench, log, unbounded.work / 6).is_exact);
    CU_ASSERT(climb_within(&bench, log, unbounded.work / 100).n_defects < 3);
    flt_faillog_free(log);
    bench_close(&bench);
}

TEST_MAIN(TEST(the_first_climb_goes_on_while_it_gains_but_not_for_ever))
