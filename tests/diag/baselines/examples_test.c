/* The worked examples of Huang et al., on circuits built to capture what their figures show. */
#include "tests/support/diag_fixture.h"

#include "diag/baselines/locate.h"

#include <string.h>

enum { LENGTH = 12 };

/* z is always 0, and so are z2 and z7; a fault on any of them is seen in every pattern. `rare` is 0 too, but shows a
 * fault on zr only when a and b are 1. */
static const char logic[] = "INPUT(a)\nINPUT(b)\nOUTPUT(b)\nna = NOT(a)\nz = AND(a, na)\nz2 = BUFF(z)\nz7 = BUFF(z)\n"
                            "zr = BUFF(z)\nrare = AND(zr, a, b)\n";

/* A chain whose cells capture the nets given, or else themselves, which is X while the chain is masked. */
static const char *chain_text(const char *prefix, const char *const captures[LENGTH]) {
    const char *text = "";
    for (int cell = LENGTH - 1; cell >= 0; cell--) {
        const char *name = test_format("%s%d", prefix, cell);
        text = test_format("%s%s = DFF(%s)\n", text, name, captures[cell] ? captures[cell] : name);
    }
    return text;
}

static diag_fixture open_figure_1(const char *cell_2) {
    const char *chain = chain_text("q", (const char *[LENGTH]){[2] = cell_2, [7] = "z7"});
    return bench_open(test_file("figure1.bench", test_format("%s%s", logic, chain)), 64, 1, 0);
}

/* The faulty chain captures a transition at cells 2 and 3, and another at 7 and 8. */
static diag_fixture open_figure_3(void) {
    const char *good = chain_text("p", (const char *[LENGTH]){[2] = "z2", [7] = "z7"});
    const char *bad = chain_text("q", (const char *[LENGTH]){[2] = "a", [3] = "na", [7] = "a", [8] = "na"});
    return bench_open(test_file("figure3.bench", test_format("%s%s%s", logic, good, bad)), 64, 2, 1);
}

static void require_bounds(const diag_fixture *bench, const char *const defects[2], uint32_t chain,
                           flt_path_defect model, uint32_t lowest, uint32_t highest) {
    flt_faillog *log = bench_inject(bench, defects, defects[1] ? 2 : 1);
    flt_baseline search;
    REQUIRE(flt_baseline_init(&search, bench->tester, log, FLT_MATCH_MASKED), "out of memory");
    for (uint32_t other = 0; other < flt_scan_chain_count(bench->scan); other++)
        CU_ASSERT_EQUAL(flt_flush_fails(log, other), other == chain);
    CU_ASSERT_EQUAL(flt_flush_types(&search.match, chain, FLT_ACTS_ALWAYS) >> model.type & 1, 1);
    flt_cell_range bounds = flt_chain_bounds(&search, chain, model);
    REQUIRE(bounds.first == lowest && bounds.end - 1 == highest, "with %s: cells %u to %u",
            defects[1] ? defects[1] : "good logic", bounds.first, bounds.end - 1);
    flt_baseline_release(&search);
    flt_faillog_free(log);
}

/* Bits as the paper writes them, cell 11 first. */
static void require_shift(flt_phase phase, const char *before, const char *after) {
    uint64_t stream[LENGTH];
    for (int cell = 0; cell < LENGTH; cell++) stream[cell] = before[LENGTH - 1 - cell] == '1';
    flt_path path = {
        .path_defects = &(flt_path_defect){.cell = 3, .type = FLT_CHAIN_SA1}, .n_path_defects = 1, .length = LENGTH};
    flt_path_shift(&path, phase, (flt_cell_range){0, LENGTH}, stream, (flt_shape){1, false});
    for (int cell = 0; cell < LENGTH; cell++) CU_ASSERT_EQUAL(stream[cell] & 1, after[LENGTH - 1 - cell] == '1');
}

static void section_2_1_stuck_at_1_at_cell_3(void) {
    require_shift(FLT_PHASE_FLUSH, "001100110011", "111111111111");
    require_shift(FLT_PHASE_LOAD, "001110011010", "001110011111");
    require_shift(FLT_PHASE_UNLOAD, "101011101000", "111111111000");
}

static void figure_2_logic_misleads_the_bounds_only_in_case_2(void) {
    diag_fixture bench = open_figure_1("z2");
    flt_path_defect sa1 = {.type = FLT_CHAIN_SA1};
    require_bounds(&bench, (const char *[]){"chain0:5:sa1", NULL}, 0, sa1, 3, 7);
    require_bounds(&bench, (const char *[]){"chain0:5:sa1", "z7/1"}, 0, sa1, 3, 7);
    require_bounds(&bench, (const char *[]){"chain0:5:sa1", "z2/1"}, 0, sa1, 0, 2);
    bench_close(&bench);
}

static void figure_3_bounds_a_hold_fault_behind_a_compactor(void) {
    diag_fixture bench = open_figure_3();
    require_bounds(&bench, (const char *[]){"chain1:6:hold", NULL}, 1, (flt_path_defect){.type = FLT_CHAIN_HOLD}, 3, 7);
    bench_close(&bench);
}

static void figure_4_logic_misleads_the_bounds_in_three_ways(void) {
    diag_fixture bench = open_figure_3();
    flt_path_defect hold = {.type = FLT_CHAIN_HOLD};
    flt_path_defect intermittent = {.type = FLT_CHAIN_HOLD, .activity = FLT_ACTS_PERHAPS};
    require_bounds(&bench, (const char *[]){"chain1:6:hold", "z/1"}, 1, intermittent, 0, 2);
    require_bounds(&bench, (const char *[]){"chain1:6:hold", "z7/1"}, 1, hold, 8, 8); /* Cell 8 fails too. */
    require_bounds(&bench, (const char *[]){"chain1:6:hold", "z2/1"}, 1, hold, 2, 2); /* Cell 1 passes. */
    bench_close(&bench);
}

static flt_diagnosis *diagnose(const diag_fixture *bench, const char *const *defects, size_t n_defects,
                               flt_diagnose_params params) {
    flt_faillog *log = bench_inject(bench, defects, n_defects);
    flt_diagnosis *diagnosis;
    params.method = FLT_METHOD_PARTITION;
    REQUIRE_OK(flt_diagnose(bench->tester, log, &params, &diagnosis, &test_err));
    flt_faillog_free(log);
    return diagnosis;
}

/* Section 4.1: a logic defect that cannot be partitioned passes for an intermittent defect at the wrong cells. */
static void forced_per_pattern_diagnosis_sees_through_a_wrong_model(void) {
    diag_fixture bench = open_figure_1("rare");
    const char *defects[] = {"chain0:5:sa1", "zr/1"};
    flt_diagnosis *misled = diagnose(&bench, defects, 2, (flt_diagnose_params){0});
    flt_suspect first = {0};
    REQUIRE(flt_diagnosis_get_suspect(misled, FLT_SUSPECT_CHAIN, 0, &first), "no suspect");
    CU_ASSERT(diagnosis_info(misled).scenario == 3 && !diagnosis_info(misled).per_pattern);
    CU_ASSERT(first.cell <= 2 && strchr(first.defect, '@'));

    flt_diagnosis *forced = diagnose(&bench, defects, 2, (flt_diagnose_params){.per_pattern = true});
    for (int cell = 0; cell <= LENGTH; cell++)
        CU_ASSERT_EQUAL(rank_of(forced, test_format("chain0:%d:sa1", cell)) == 1, cell >= 3 && cell <= 7);
    CU_ASSERT(diagnosis_info(forced).per_pattern && diagnosis_info(forced).verdict == FLT_VERDICT_UNEXPLAINED);
    flt_diagnosis_free(misled);
    flt_diagnosis_free(forced);
    bench_close(&bench);
}

/* The same die passes for intermittent with six zeros in its flush, above, but not with the eight of a longer chain. */
static void a_defect_that_acts_on_eight_flush_bits_is_permanent(void) {
    const char *chain = chain_text("q", (const char *[LENGTH]){[2] = "rare", [7] = "z7"});
    const char *more = "q15 = DFF(q15)\nq14 = DFF(q14)\nq13 = DFF(q13)\nq12 = DFF(q12)\n";
    diag_fixture bench = bench_open(test_file("sixteen.bench", test_format("%s%s%s", logic, more, chain)), 64, 1, 0);
    flt_faillog *log = bench_inject(&bench, (const char *[]){"chain0:5:sa1", "zr/1"}, 2);
    flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_CHAIN_ONLY);
    CU_ASSERT_EQUAL(diagnosis_info(diagnosis).verdict, FLT_VERDICT_UNEXPLAINED);
    CU_ASSERT_EQUAL(rank_of(diagnosis, "chain0:5:sa1"), 1);
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    bench_close(&bench);
}

static void require_merge(const diag_fixture *bench, const char *const *defects, size_t n_defects,
                          flt_trace_merge first, flt_trace_merge last) {
    flt_diagnosis *diagnosis = diagnose(bench, defects, n_defects, (flt_diagnose_params){.first_merge = first});
    flt_diagnosis_info info = diagnosis_info(diagnosis);
    REQUIRE(info.scenario == 2 && info.merge == last, "%s: scenario %u, merge %d", defects[1], info.scenario,
            (int)info.merge);
    CU_ASSERT(rank_of(diagnosis, defects[0]) == 1 && info.verdict == FLT_VERDICT_UNEXPLAINED);
    flt_diagnosis_free(diagnosis);
}

/* Three outputs share the net s, and y4 shares nothing. */
static diag_fixture open_cones(const char *const captures[LENGTH]) {
    const char *text = "INPUT(a)\nINPUT(b)\nINPUT(c)\nINPUT(d)\nINPUT(e)\nOUTPUT(y1)\nOUTPUT(y2)\nOUTPUT(y3)\n"
                       "OUTPUT(y4)\ns = NOT(a)\nu = NOT(b)\ny1 = XOR(s, u)\ny2 = XOR(s, c)\ny3 = XOR(s, d)\n"
                       "y4 = NOT(e)\n";
    return bench_open(test_file("cones.bench", test_format("%s%s", text, chain_text("q", captures))), 64, 1, 0);
}

/* The chain is resolved by what it captures from u. */
static void figures_6_and_7_merge_the_traces(void) {
    diag_fixture bench = open_cones((const char *[LENGTH]){"u", "u", "u", "u", "u", "u", "u", "u", "u", "u", "u", "u"});

    /* One defect that is no stuck-at fault. The union masks u, and with it all that locates the cell. */
    const char *one[] = {"chain0:5:sa1", "y4~s:dom"};
    require_merge(&bench, one, 2, FLT_TRACE_INTERSECTION, FLT_TRACE_INTERSECTION);
    require_merge(&bench, one, 2, FLT_TRACE_UNION, FLT_TRACE_INTERSECTION);
    /* The intersection is empty. */
    const char *apart[] = {"chain0:5:sa1", "y2/0", "y4/0"};
    require_merge(&bench, apart, 3, FLT_TRACE_INTERSECTION, FLT_TRACE_UNION);
    require_merge(&bench, apart, 3, FLT_TRACE_UNION, FLT_TRACE_UNION);
    /* It holds s but not u, so no cell fits behind it. */
    const char *overlapping[] = {"chain0:5:sa1", "s/0", "c~u:dom"};
    require_merge(&bench, overlapping, 3, FLT_TRACE_INTERSECTION, FLT_TRACE_UNION);
    bench_close(&bench);
}

static void the_patterns_can_vote_for_the_scan_in_wire(void) {
    diag_fixture bench = open_figure_1("z2");
    flt_diagnosis *diagnosis =
        diagnose(&bench, (const char *[]){"chain0:12:sa1"}, 1, (flt_diagnose_params){.per_pattern = true});
    for (int cell = 0; cell <= LENGTH; cell++)
        CU_ASSERT_EQUAL(rank_of(diagnosis, test_format("chain0:%d:sa1", cell)) == 1, cell > 7);
    flt_diagnosis_free(diagnosis);
    bench_close(&bench);
}

/* The vote leaves cells 3 to 7. No unload of cell 2 passes any of them, so its failures then show as Group1. */
static void a_second_round_unmasks_what_passes_no_suspect(void) {
    diag_fixture bench = open_figure_1("rare");
    const char *defects[] = {"chain0:5:sa1", "zr/1"};
    flt_diagnosis *diagnosis =
        diagnose(&bench, defects, 2, (flt_diagnose_params){.per_pattern = true, .iterate = true});
    flt_faillog *logic_alone = bench_inject(&bench, defects + 1, 1);
    flt_faillog_info failures = {0};
    flt_faillog_get_info(logic_alone, &failures);
    flt_diagnosis_info info = diagnosis_info(diagnosis);
    CU_ASSERT(info.scenario == 1 && info.verdict == FLT_VERDICT_COMPOUND);
    CU_ASSERT_EQUAL(info.n_group1_bits, failures.n_scan_bits);
    CU_ASSERT(rank_of(diagnosis, defects[0]) == 1 && rank_of(diagnosis, defects[1]) == 1);
    flt_faillog_free(logic_alone);
    flt_diagnosis_free(diagnosis);
    bench_close(&bench);
}

/* The union masks u, so only the cell that captures e bounds the defect from above: to cells 5 to 7, or 5 to 8. */
static void the_union_stands_with_three_suspects_but_not_with_four(void) {
    for (int highest = 7; highest <= 8; highest++) {
        const char *captures[LENGTH] = {"u", "u", "u", "u", "u", "u", "u", "u", "u", "u", "u", "u"};
        captures[highest] = "e";
        diag_fixture bench = open_cones(captures);
        require_merge(&bench, (const char *[]){"chain0:5:sa1", "y4~s:dom"}, 2, FLT_TRACE_UNION,
                      highest == 7 ? FLT_TRACE_UNION : FLT_TRACE_INTERSECTION);
        bench_close(&bench);
    }
}

/* Of two faults, each shows in one bit of Group1. Left unmasked, z2 would put the chain defect at cell 2 or below. */
static void the_union_masks_what_lies_on_a_single_trace(void) {
    const char *chain = chain_text("q", (const char *[LENGTH]){[2] = "z2", [7] = "c"});
    const char *text = "INPUT(a)\nINPUT(b)\nINPUT(c)\nINPUT(d)\nOUTPUT(y)\nOUTPUT(d)\nz2 = BUFF(a)\ny = AND(z2, b)\n";
    const char *rows = "0100000000000000\n0001000000000000\n0001000000000000\n";
    flt_netlist *nl;
    flt_patterns *patterns;
    REQUIRE_OK(flt_netlist_read(test_file("once.bench", test_format("%s%s", text, chain)), NULL, &nl, &test_err));
    REQUIRE_OK(flt_patterns_read(test_file("once.patterns", rows), nl, &patterns, &test_err));
    diag_fixture bench = bench_borrow(nl, patterns, 1, 0);
    require_merge(&bench, (const char *[]){"chain0:5:sa1", "z2/1", "d/1"}, 3, FLT_TRACE_UNION, FLT_TRACE_UNION);
    bench_close(&bench);
    flt_patterns_free(patterns);
    flt_netlist_free(nl);
}

TEST_MAIN(TEST(section_2_1_stuck_at_1_at_cell_3), TEST(figure_2_logic_misleads_the_bounds_only_in_case_2),
          TEST(figure_3_bounds_a_hold_fault_behind_a_compactor), TEST(figure_4_logic_misleads_the_bounds_in_three_ways),
          TEST(forced_per_pattern_diagnosis_sees_through_a_wrong_model),
          TEST(a_defect_that_acts_on_eight_flush_bits_is_permanent), TEST(figures_6_and_7_merge_the_traces),
          TEST(the_patterns_can_vote_for_the_scan_in_wire), TEST(a_second_round_unmasks_what_passes_no_suspect),
          TEST(the_union_stands_with_three_suspects_but_not_with_four),
          TEST(the_union_masks_what_lies_on_a_single_trace))
