/* Diagnosis and refinement behind a codec, ours and one without masks. */
#include "tests/support/codec_trial.h"

#include "atpg/distinguish/candidates.h"
#include "atpg/distinguish/distinguish.h"
#include "atpg/distinguish/responses.h"
#include "model/faillog.h"
#include "model/streams.h"

#include <faultline/refine.h>
#include <string.h>

static codec_trial begin(uint64_t seed, bool is_ours, int n_flip_flops, int n_patterns) {
    return codec_trial_begin(
        (codec_plan){.circuit = {.recipe = {seed, 4, n_flip_flops, 2 * n_flip_flops}, .n_patterns = 1},
                     .n_chains = 7 + (int)(seed % 3),
                     .n_inputs = is_ours ? 2 : 0,
                     .n_outputs = is_ours ? 1 + (int)(seed % 2) : 0,
                     .n_patterns = n_patterns});
}

static const char *chain_defect(codec_trial *c) {
    static const char *const types[] = {"sa0",  "sa1",       "slow-rise", "slow-fall",
                                        "slow", "fast-rise", "fast-fall", "hold"};
    return bench_random_chain_defect(&c->bench, types[random_between(&c->t.state, 0, 7)], &c->t.state);
}

static void require_found(codec_trial *c, const char *const *defects, size_t n, flt_method method) {
    flt_faillog *log = bench_inject(&c->bench, defects, n);
    flt_diagnosis *diagnosis = bench_diagnose(&c->bench, log, method);
    const char *subject = test_format("%s and %s, explained by", defects[0], defects[n - 1]);
    size_t n_named = 0;
    const char *const *named = flt_diagnosis_explanation(diagnosis, 0, &n_named);
    for (size_t i = 0; named && i < n_named; i++) subject = test_format("%s %s", subject, named[i]);
    /* A defect that the other hides leaves no trace. */
    for (size_t i = 0; i < n && log_fails(log); i++)
        TRIAL_REQUIRE(
            &c->t, rank_of(diagnosis, defects[i]) == 1 || (n > 1 && bench_reproduces(&c->bench, &defects[!i], 1, log)),
            "%s: %s has rank %u", subject, defects[i], rank_of(diagnosis, defects[i]));
    if (log_fails(log) && method == FLT_METHOD_JOINT) require_sound(&c->bench, diagnosis, log, subject);
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
}

static void every_method_places_a_chain_defect(void) {
    for (uint64_t seed = 1; seed <= trial_count(12); seed++) {
        codec_trial c = begin(seed, seed % 4 < 2, 100, 100);
        for (int die = 0; die < 6; die++) {
            const char *defect = chain_defect(&c);
            require_found(&c, &defect, 1, FLT_METHOD_JOINT);
            require_found(&c, &defect, 1, FLT_METHOD_CHAIN_ONLY);
            require_found(&c, &defect, 1, FLT_METHOD_PARTITION);
        }
        codec_trial_end(&c);
    }
}

static void a_fault_is_found_alone_and_beside_a_chain_defect(void) {
    for (uint64_t seed = 1; seed <= trial_count(12); seed++) {
        codec_trial c = begin(seed, seed % 4 < 2, 100, 100);
        for (size_t die = 0; die < 8; die++) {
            const char *defects[2] = {bench_random_fault(&c.bench, &c.t.state)};
            defects[1] = chain_defect(&c);
            require_found(&c, defects, 1 + die % 2, FLT_METHOD_JOINT);
        }
        codec_trial_end(&c);
    }
}

/* Their channels overlap, and cover those of sound chains. */
static void two_broken_chains_are_told_from_one_flush(void) {
    for (uint64_t seed = 1; seed <= trial_count(12); seed++) {
        codec_trial c = begin(seed, false, 120, 100);
        int first = random_between(&c.t.state, 0, 3), second = random_between(&c.t.state, 4, 6);
        const char *defects[] = {test_format("chain%d:%d:sa1", first, 3 + first),
                                 test_format("chain%d:%d:hold", second, second)};
        require_found(&c, defects, 2, FLT_METHOD_JOINT);
        codec_trial_end(&c);
    }
}

/* Each bit that it changes fails on three channels. If it paid for all three, a patchwork in the logic would win. */
static void an_intermittent_chain_defect_is_found_behind_a_compactor_with_fan_out(void) {
    static const char *const defects[] = {"chain4:0:hold@0.3", "chain5:1:sa0@0.3", "chain3:8:fast-fall@0.3"};
    for (uint64_t seed = 1; seed <= 2; seed++) {
        codec_trial c = begin(seed, false, 100, 100);
        for (const char *const *defect = defects; defect < defects + FLT_COUNT(defects); defect++) {
            flt_defect injected;
            REQUIRE_OK(flt_defect_parse(c.bench.scan, *defect, &injected, &test_err));
            flt_faillog *log = bench_inject(&c.bench, defect, 1);
            flt_diagnosis *diagnosis = bench_diagnose(&c.bench, log, FLT_METHOD_JOINT);
            bool is_located = false;
            flt_suspect s;
            for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, FLT_SUSPECT_CHAIN, i, &s); i++)
                is_located |= s.callout && s.chain == injected.chain && s.cell == injected.cell;
            TRIAL_REQUIRE(&c.t, is_located && diagnosis_info(diagnosis).verdict == FLT_VERDICT_CHAIN, "%s is missed",
                          *defect);
            flt_diagnosis_free(diagnosis);
            flt_faillog_free(log);
        }
        codec_trial_end(&c);
    }
}

/* Behind a codec the flush has not one bit for each cell: 70 for these 64 behind ours, and fewer behind the other. */
static void an_x_anywhere_in_the_flush_makes_a_diagnosis_inexact(void) {
    for (int is_ours = 0; is_ours < 2; is_ours++) {
        codec_trial c = begin(6, is_ours, is_ours ? 64 : 70, 64);
        const flt_scan *scan = c.bench.scan;
        flt_faillog *log = bench_inject(&c.bench, (const char *[]){"chain6:2:sa0"}, 1);
        uint32_t last = flt_flush_bit_count(scan) - 1;
        while (!flt_bit(log->flush_fails, last)) last--;
        CU_ASSERT(!is_ours || last >= 64 * flt_words_for(scan->n_cells));
        uint32_t row = flt_flush_row_of_bit(scan, last);
        REQUIRE(flt_faillog_add_flush(log, row, last - scan->flush_at[row], 'X'), "out of memory");
        flt_diagnosis *diagnosis = bench_diagnose(&c.bench, log, FLT_METHOD_JOINT);
        CU_ASSERT_EQUAL(rank_of(diagnosis, "chain6:2:sa0"), 1);
        CU_ASSERT(!diagnosis_info(diagnosis).exact);
        flt_diagnosis_free(diagnosis);
        flt_faillog_free(log);
        codec_trial_end(&c);
    }
}

typedef struct {
    unsigned n_proved, n_parted;
} tally;

static flt_faillog *log_of(const flt_tester *tester, const char *defect) {
    flt_faillog *log = NULL;
    REQUIRE_OK(flt_tester_inject(tester, &defect, 1, &(flt_inject_params){.no_flush = true}, &log, &test_err));
    return log;
}

static bool look_alike(const flt_tester *tester, const char *a, const char *b) {
    flt_faillog *first = log_of(tester, a), *second = log_of(tester, b);
    bool alike = flt_faillog_equal(first, second);
    flt_faillog_free(first);
    flt_faillog_free(second);
    return alike;
}

/* Refines the log of the first few patterns, and holds its claims to all of them. */
static void check_refinement(codec_trial *c, const char *defect, tally *counts) {
    flt_patterns *few = NULL;
    flt_tester *tester = NULL, *longer = NULL;
    flt_diagnosis *diagnosis = NULL;
    flt_refinement *refinement = NULL;
    REQUIRE_OK(flt_patterns_new_for(c->bench.scan, &few, &test_err));
    for (int i = 0; i < 2; i++)
        REQUIRE_OK(flt_patterns_append_from(
            few, c->patterns, (uint32_t)random_between(&c->t.state, 0, c->plan.n_patterns - 1), NULL, &test_err));
    REQUIRE_OK(flt_tester_new(c->bench.circuit, few, c->bench.scan, &tester, &test_err));
    flt_faillog *log = NULL;
    REQUIRE_OK(flt_tester_inject(tester, &defect, 1, NULL, &log, &test_err));
    REQUIRE_OK(flt_diagnose(tester, log, NULL, &diagnosis, &test_err));
    REQUIRE_OK(flt_refine(tester, log, diagnosis, NULL, &refinement, &test_err));
    REQUIRE_OK(
        flt_tester_new(c->bench.circuit, flt_refinement_patterns(refinement), c->bench.scan, &longer, &test_err));
    flt_suspect_set set, earlier = {0};
    bool is_single = diagnosis_info(diagnosis).n_groups == 1;
    for (size_t i = 0; is_single && flt_refinement_get_set(refinement, i, &set); i++, earlier = set) {
        for (size_t k = 1; k < set.n_defects; k++) {
            if (strchr(set.defects[0], '@') || strchr(set.defects[k], '@')) continue;
            bool alike = look_alike(c->bench.tester, set.defects[0], set.defects[k]);
            TRIAL_REQUIRE(&c->t, alike || !set.proved, "%s and %s are not alike", set.defects[0], set.defects[k]);
            counts->n_proved += set.proved;
        }
        if (!i || strchr(set.defects[0], '@') || strchr(earlier.defects[0], '@')) continue;
        TRIAL_REQUIRE(&c->t, !look_alike(longer, earlier.defects[0], set.defects[0]), "%s and %s are not parted",
                      earlier.defects[0], set.defects[0]);
        counts->n_parted++;
    }
    flt_tester_free(longer);
    flt_refinement_free(refinement);
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    flt_tester_free(tester);
    flt_patterns_free(few);
}

static void refinement_keeps_its_word(void) {
    tally counts = {0};
    for (uint64_t seed = 1; seed <= trial_count(12); seed++) {
        bool is_ours = seed % 2;
        codec_trial c = begin(seed, is_ours, is_ours ? 60 : 26, is_ours ? 1000 : 0);
        for (int die = 0; die < 8; die++)
            check_refinement(&c, die % 2 ? chain_defect(&c) : bench_random_fault(&c.bench, &c.t.state), &counts);
        codec_trial_end(&c);
    }
    REQUIRE(counts.n_proved > 10 && counts.n_parted > 50, "only %u ties and %u partings", counts.n_proved,
            counts.n_parted);
}

/* Every pattern that is made of a cube must part the dies. */
static void check_cube(codec_trial *c, const uint8_t *cube, const flt_defect_list dies[2], const char *pair) {
    flt_sparse_cube sparse = {0};
    REQUIRE(flt_sparse_cube_set(&sparse, cube, flt_cube_width(c->bench.scan)), "out of memory");
    flt_patterns *fills = flt_candidates_new(c->bench.scan, &sparse, 1, FLT_FILL_RANDOM, 1);
    flt_tester *tester = NULL;
    REQUIRE_OK(flt_tester_new(c->bench.circuit, fills, c->bench.scan, &tester, &test_err));
    uint64_t hashes[2][FLT_N_CANDIDATES];
    for (int side = 0; side < 2; side++) REQUIRE(flt_hash_responses(tester, dies[side], hashes[side]), "out of memory");
    for (int i = 0; i < FLT_N_CANDIDATES; i++)
        TRIAL_REQUIRE(&c->t, hashes[0][i] != hashes[1][i], "%s: fill %d", pair, i);
    flt_tester_free(tester);
    flt_patterns_free(fills);
    free(sparse.at);
}

/* Holds each fault to the good die, and each slow or stuck path to the next cell. The small codec's chains depend on
 * each other, so some faults have a test that it cannot deliver. Only its patterns are all that there are. */
static void check_pairs(codec_trial *c, tally *counts) {
    static const char *const types[] = {"sa0", "sa1", "slow-rise", "slow"};
    const flt_scan *scan = c->bench.scan;
    flt_safety safety;
    REQUIRE(flt_safety_init(&safety, c->bench.circuit), "out of memory");
    flt_distinguisher *distinguisher = flt_distinguisher_new(c->bench.circuit, &safety, scan);
    uint8_t *cube = malloc(flt_cube_width(scan));
    for (int i = 0; i < 120; i++) {
        int chain = random_between(&c->t.state, 0, c->plan.n_chains - 1);
        int cell = random_between(&c->t.state, 1, codec_chain_length(c, chain));
        const char *names[2];
        flt_defect defects[2];
        for (int side = 0; side < 2; side++) {
            names[side] = i % 4 ? bench_random_fault(&c->bench, &c->t.state)
                                : test_format("chain%d:%d:%s", chain, cell - side, types[i / 4 % 4]);
            REQUIRE_OK(flt_defect_parse(scan, names[side], &defects[side], &test_err));
        }
        bool has_rival = i % 4 < 2;
        flt_faillog *log = log_of(c->bench.tester, names[0]);
        bool alike = has_rival ? look_alike(c->bench.tester, names[0], names[1]) : !log_fails(log);
        flt_faillog_free(log);
        const char *pair = test_format("%s and %s", names[0], has_rival ? names[1] : "no defect");
        flt_distinguish_query query = {.dies = {{defects, 1}, {defects + 1, has_rival}},
                                       .max_conflicts = FLT_DEFAULT_CONFLICTS};
        flt_parting parting = flt_distinguish(distinguisher, &query, cube);
        TRIAL_REQUIRE(&c->t, parting == (alike ? FLT_PROVED_ALIKE : FLT_PARTED) || (alike && scan->edt),
                      "%s: the result is %d", pair, (int)parting);
        if (parting == FLT_PARTED && i % 3 == 0) check_cube(c, cube, query.dies, pair);
        counts->n_parted += parting == FLT_PARTED;
        counts->n_proved += parting == FLT_PROVED_ALIKE;
    }
    free(cube);
    flt_distinguisher_free(distinguisher);
    flt_safety_release(&safety);
}

static void dies_are_proved_alike_just_if_no_stream_parts_them(void) {
    tally counts = {0};
    for (uint64_t seed = 1; seed <= trial_count(12); seed++) {
        bool is_ours = seed % 3 == 0;
        codec_trial c = codec_trial_begin(
            (codec_plan){.circuit = {.recipe = {seed, 3, 20, 50}, .n_patterns = 1, .x_masks = seed % 2},
                         .n_chains = 7 + (int)(seed % 4),
                         .n_inputs = is_ours,
                         .n_outputs = is_ours,
                         .n_patterns = is_ours ? 1000 : 0});
        check_pairs(&c, &counts);
        codec_trial_end(&c);
    }
    REQUIRE(counts.n_proved > 50 && counts.n_parted > 300, "only %u ties and %u partings", counts.n_proved,
            counts.n_parted);
}

TEST_MAIN(TEST(dies_are_proved_alike_just_if_no_stream_parts_them), TEST(every_method_places_a_chain_defect),
          TEST(a_fault_is_found_alone_and_beside_a_chain_defect), TEST(two_broken_chains_are_told_from_one_flush),
          TEST(an_x_anywhere_in_the_flush_makes_a_diagnosis_inexact),
          TEST(an_intermittent_chain_defect_is_found_behind_a_compactor_with_fan_out), TEST(refinement_keeps_its_word))
