/* Methods that are told what to say, to see how a campaign judges them. */
#include "tests/support/diag_fixture.h"

#include <string.h>

typedef struct {
    const char *defect;
    uint32_t rank;
    const char *equivalent;
} claim;

typedef struct {
    claim claims[3];
    const char *const *explanation;
    size_t n_explained;
} script;

static flt_status recite(void *context, const flt_tester *tester, const flt_faillog *log, flt_answer *answer,
                         flt_error *err) {
    (void)tester, (void)log;
    const script *s = context;
    for (const claim *c = s->claims; c < s->claims + 3 && c->defect; c++) {
        flt_suspect suspect = {.defect = c->defect,
                               .rank = c->rank,
                               .equivalents = &c->equivalent,
                               .n_equivalents = c->equivalent != NULL};
        flt_suspect_kind kind = strncmp(c->defect, "chain", 5) == 0 ? FLT_SUSPECT_CHAIN : FLT_SUSPECT_LOGIC;
        flt_status status = flt_answer_add_suspect(answer, kind, &suspect, err);
        if (status != FLT_OK) return status;
    }
    return flt_answer_set_explanation(answer, s->explanation, s->n_explained, err);
}

static flt_record judge(const flt_case *die, script s) {
    flt_record record = {0};
    REQUIRE_OK(flt_case_try(die, recite, &s, &record, &test_err));
    return record;
}

static uint32_t logic_rank(const flt_case *die, const char *defect, const char *equivalent) {
    return judge(die, (script){.claims = {{defect, 1, equivalent}}}).rank[FLT_SUSPECT_LOGIC];
}

/* Two gates that do not feed each other, and two chains of four cells. */
static diag_fixture small_bench(void) {
    const char *text = "INPUT(a)\nINPUT(b)\nOUTPUT(x)\nOUTPUT(y)\nx = AND(a, q0)\ny = XOR(b, q1)\n";
    for (int i = 0; i < 8; i++) text = test_format("%sq%d = DFF(%s)\n", text, i, i % 2 ? "x" : "y");
    return bench_open(test_file("small.bench", text), 70, 2, 0);
}

static flt_case_info info_of(const flt_case *die) {
    flt_case_info info = {0};
    flt_case_get_info(die, &info);
    return info;
}

/* The first case of a recipe that has these defects, with blanks between. */
static flt_case *find_case(const diag_fixture *bench, flt_campaign_params recipe, const char *defects) {
    flt_campaign *campaign = NULL;
    REQUIRE_OK(flt_campaign_new(bench->tester, &recipe, &campaign, &test_err));
    flt_case *die = NULL;
    for (uint64_t index = 0; !die; index++) {
        REQUIRE(index < 2000, "%s is never drawn", defects);
        REQUIRE_OK(flt_case_new(campaign, index, &die, &test_err));
        flt_case_info info = info_of(die);
        const char *names = info.defects[0];
        for (size_t i = 1; i < info.n_defects; i++) names = test_format("%s %s", names, info.defects[i]);
        if (strcmp(names, defects) == 0) continue;
        flt_case_free(die);
        die = NULL;
    }
    flt_campaign_free(campaign);
    return die;
}

static void a_chain_hit_needs_cell_and_type_but_not_the_probability(void) {
    diag_fixture bench = small_bench();
    flt_case *die = find_case(&bench, (flt_campaign_params){.chain_defect = "hold@0.3", .logic_defect = "none"},
                              "chain1:0:hold@0.3");
    static const struct {
        script says;
        uint32_t rank, distance;
    } rows[] = {
        {{.claims = {{"chain1:0:hold@0.25", 1, NULL}}}, 1, 0},
        {{.claims = {{"chain1:0:slow", 1, NULL}}}, 0, 0},
        {{.claims = {{"chain0:0:hold", 1, NULL}}}, 0, FLT_NONE},
        {{.claims = {{"chain1:3:hold", 1, NULL}, {"chain1:0:hold", 2, NULL}}}, 2, 3},
    };
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        flt_record record = judge(die, rows[i].says);
        CU_ASSERT_EQUAL(record.rank[FLT_SUSPECT_CHAIN], rows[i].rank);
        CU_ASSERT_EQUAL(record.distance, rows[i].distance);
        CU_ASSERT_EQUAL(record.n_suspects[FLT_SUSPECT_CHAIN], 1);
        CU_ASSERT_FALSE(record.has_defect[FLT_SUSPECT_LOGIC]);
    }
    flt_case_free(die);
    bench_close(&bench);
}

static void equivalents_count(void) {
    diag_fixture bench = small_bench();
    flt_case *die = find_case(&bench, (flt_campaign_params){.chain_defect = "none"}, "x/0");
    CU_ASSERT_EQUAL(logic_rank(die, "a/0", NULL), 1);
    CU_ASSERT_EQUAL(logic_rank(die, "y/0", "x/0"), 1);
    CU_ASSERT_EQUAL(logic_rank(die, "y/0", NULL), 0);
    CU_ASSERT_EQUAL(logic_rank(die, "x/1", NULL), 0);
    flt_case_free(die);
    bench_close(&bench);
}

static void only_a_dominant_bridge_has_an_order(void) {
    diag_fixture bench = small_bench();
    flt_campaign_params recipe = {.chain_defect = "none", .logic_defect = "bridge"};
    flt_case *wired = find_case(&bench, recipe, "x~y:and"), *dominant = find_case(&bench, recipe, "x~y:dom");
    CU_ASSERT_EQUAL(logic_rank(wired, "y~x:and", NULL), 1);
    CU_ASSERT_EQUAL(logic_rank(wired, "x~y:or", NULL), 0);
    CU_ASSERT_EQUAL(logic_rank(dominant, "x~y:dom", NULL), 1);
    CU_ASSERT_EQUAL(logic_rank(dominant, "y~x:dom", NULL), 0);
    flt_case_free(wired);
    flt_case_free(dominant);
    bench_close(&bench);
}

static void a_hit_needs_every_defect(void) {
    diag_fixture bench = small_bench();
    flt_case *die = find_case(&bench, (flt_campaign_params){.chain_defect = "none", .n_logic_defects = 2}, "x/0 y/0");
    CU_ASSERT_EQUAL(logic_rank(die, "x/0", NULL), 0);
    CU_ASSERT_EQUAL(logic_rank(die, "y/0", NULL), 0);
    CU_ASSERT_EQUAL(judge(die, (script){.claims = {{"x/0", 1, NULL}, {"y/0", 1, NULL}}}).rank[FLT_SUSPECT_LOGIC], 1);
    CU_ASSERT_EQUAL(judge(die, (script){.claims = {{"x/0", 1, NULL}, {"y/0", 3, NULL}}}).rank[FLT_SUSPECT_LOGIC], 3);
    flt_case_free(die);
    bench_close(&bench);
}

static void an_explanation_is_injected_again(void) {
    diag_fixture bench = small_bench();
    static const char *const defects[] = {"chain0:1:sa0", "y/0"};
    static const char *const impossible[] = {"y/0", "y/1"};
    for (uint64_t limit = 0; limit <= 100; limit += 50) {
        flt_case *die = find_case(&bench, (flt_campaign_params){.fail_limit = limit}, "chain0:1:sa0 y/0");
        CU_ASSERT_TRUE(info_of(die).logic_visible);
        CU_ASSERT_TRUE(judge(die, (script){.explanation = defects, .n_explained = 2}).reproduces);
        CU_ASSERT_FALSE(judge(die, (script){.explanation = defects, .n_explained = 1}).reproduces);
        CU_ASSERT_FALSE(judge(die, (script){.explanation = impossible, .n_explained = 2}).reproduces);
        flt_case_free(die);
    }
    bench_close(&bench);
}

/* With no success the high end is z^2 / (n + z^2), and with no failure the low end is n / (n + z^2). */
static void intervals_are_wilsons(void) {
    static const struct {
        uint64_t k, n;
        double low, high;
    } rows[] = {{50, 100, 40.383, 59.617}, {0, 20, 0, 16.113}, {1000, 1000, 99.617, 100}, {0, 0, 0, 100}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        double low = -1, high = -1;
        flt_rate_interval(rows[i].k, rows[i].n, &low, &high);
        CU_ASSERT_DOUBLE_EQUAL(low, rows[i].low, 0.001);
        CU_ASSERT_DOUBLE_EQUAL(high, rows[i].high, 0.001);
    }
}

static void a_defect_that_is_listed_twice_keeps_its_better_rank(void) {
    diag_fixture bench = small_bench();
    flt_case *die = find_case(&bench, (flt_campaign_params){.chain_defect = "none"}, "x/0");
    CU_ASSERT_EQUAL(judge(die, (script){.claims = {{"x/0", 1, NULL}, {"a/0", 2, NULL}}}).rank[FLT_SUSPECT_LOGIC], 1);
    CU_ASSERT_EQUAL(judge(die, (script){.claims = {{"x/0", 3, NULL}, {"a/0", 2, NULL}}}).rank[FLT_SUSPECT_LOGIC], 2);
    flt_case_free(die);
    bench_close(&bench);
}

/* z is always 0, so z/0 never shows. A method that names it all the same has a hit, but not among the visible. */
static void logic_defects_are_visible_only_if_each_one_is(void) {
    static const struct {
        const char *first, *second;
        bool visible;
    } rows[] = {{"x/0", "y/0", true}, {"z/0", "y/0", false}, {"y/0", "z/0", false}};
    const char *text = "INPUT(a)\nOUTPUT(x)\nOUTPUT(y)\nOUTPUT(z)\nx = NOT(a)\ny = BUFF(a)\nz = XOR(a, a)\n";
    diag_fixture bench = bench_open(test_file("zero.bench", text), 8, 0, 0);
    flt_totals totals = {0};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        flt_case *die = find_case(&bench, (flt_campaign_params){.chain_defect = "none", .n_logic_defects = 2},
                                  test_format("%s %s", rows[i].first, rows[i].second));
        CU_ASSERT_EQUAL(info_of(die).logic_visible, rows[i].visible);
        flt_record record = judge(die, (script){.claims = {{rows[i].first, 1, NULL}, {rows[i].second, 1, NULL}}});
        flt_totals_add(&totals, &record);
        flt_case_free(die);
    }
    CU_ASSERT(totals.n_hits[FLT_SUSPECT_LOGIC] == 3 && totals.n_visible == 1 && totals.n_visible_hits == 1);
    bench_close(&bench);
}

static void a_method_that_gives_only_ranks_calls_out_rank_1_and_states_no_probability(void) {
    diag_fixture bench = small_bench();
    flt_case *die = find_case(&bench, (flt_campaign_params){.chain_defect = "none"}, "x/0");
    flt_record record = judge(die, (script){.claims = {{"y/0", 1, "b/0"}, {"x/0", 2, NULL}}});
    const flt_location_counts *logic = &record.location[FLT_SUSPECT_LOGIC];
    CU_ASSERT(logic->n_cases == 1 && logic->n_located_cases == 0 && logic->n_places == 2);
    CU_ASSERT(logic->n_in_top[0] == 0 && logic->n_in_top[1] == 1 && logic->reciprocal_ranks == FLT_MILLION / 3);
    CU_ASSERT(record.has_good_chains && !record.blames_chain && !record.calibration[0].n_suspects);
    flt_case_free(die);
    bench_close(&bench);
}

TEST_MAIN(TEST(a_chain_hit_needs_cell_and_type_but_not_the_probability), TEST(equivalents_count),
          TEST(only_a_dominant_bridge_has_an_order), TEST(a_hit_needs_every_defect),
          TEST(an_explanation_is_injected_again), TEST(intervals_are_wilsons),
          TEST(a_defect_that_is_listed_twice_keeps_its_better_rank),
          TEST(logic_defects_are_visible_only_if_each_one_is),
          TEST(a_method_that_gives_only_ranks_calls_out_rank_1_and_states_no_probability))
