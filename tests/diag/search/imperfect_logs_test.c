/* Logs that lack something without saying so, or have bits that no defect made. */
#include "tests/diag/search/random_die.h"
#include "tests/support/trial.h"

#include "model/faillog.h"

#include <string.h>

#define CPU "circuits/cpu16.bench"

/* What the report must say that it has assumed. */
typedef struct {
    bool stops_early, flush_missing;
    uint64_t n_strays;
} flags;

/* Takes the log. The defect is permanent, so it must be at rank 1 under its own name. */
static void expect(const diag_fixture *bench, const random_die *die, flt_faillog *log, flags wanted) {
    flt_diagnosis *diagnosis = bench_diagnose(bench, log, FLT_METHOD_JOINT);
    flt_diagnosis_info info = diagnosis_info(diagnosis);
    const char *name = die_name(die, bench);
    size_t n = 0;
    const char *const *first = flt_diagnosis_explanation(diagnosis, 0, &n);
    REQUIRE(n == 1 && rank_of(diagnosis, name) == 1 && callout_has(bench, diagnosis, die->at),
            "%s is taken for %zu defects, such as %s", name, n, n ? first[0] : "none");
    REQUIRE(info.verdict == (die->at->kind == FLT_DEFECT_CHAIN ? FLT_VERDICT_CHAIN : FLT_VERDICT_LOGIC), "%s: verdict",
            name);
    REQUIRE(info.stops_early == wanted.stops_early && info.flush_missing == wanted.flush_missing && !info.overlapped,
            "%s: stops_early is %d, and flush_missing %d", name, info.stops_early, info.flush_missing);
    REQUIRE(info.n_unexplained_bits == wanted.n_strays, "%s leaves %u bits", name, (unsigned)info.n_unexplained_bits);
    REQUIRE(info.exact == !(wanted.stops_early || wanted.flush_missing || wanted.n_strays), "%s: exact", name);
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
}

static flt_faillog_info failures_of(const flt_faillog *log) {
    flt_faillog_info info = {0};
    flt_faillog_get_info(log, &info);
    return info;
}

/* One permanent defect that fails many patterns. */
static random_die draw_glaring(const diag_fixture *bench, flt_defect_kind kind, uint64_t *state) {
    for (;;) {
        random_die die = {0};
        die_add(&die, bench, kind, false, state);
        flt_faillog *log = die_test(&die, bench);
        uint32_t n_failing = failures_of(log).n_failing_patterns;
        flt_faillog_free(log);
        if (n_failing >= 60) return die;
    }
}

static void a_whole_log_needs_no_assumption(void) {
    diag_fixture bench = bench_open(CPU, 200, 8, 0);
    for (uint64_t i = 0, state = 1; i < trial_count(12); i++) {
        random_die die = draw_glaring(&bench, i % 2 ? FLT_DEFECT_CHAIN : FLT_DEFECT_STUCK, &state);
        expect(&bench, &die, die_test(&die, &bench), (flags){0});
    }
    bench_close(&bench);
}

/* A full memory stops the log in the middle of a pattern. */
static void a_log_that_stops_early_is_no_intermittent_defect(void) {
    for (uint32_t n_channels = 0; n_channels <= 2; n_channels += 2) {
        diag_fixture bench = bench_open(CPU, 200, 8, n_channels);
        for (uint64_t i = 0, state = 2; i < trial_count(10); i++) {
            random_die die = draw_glaring(&bench, i % 2 ? FLT_DEFECT_CHAIN : FLT_DEFECT_STUCK, &state);
            flt_faillog *log = die_test(&die, &bench);
            REQUIRE_OK(flt_faillog_truncate(log, FLT_MIN(failures_of(log).n_scan_bits / 3, 100), &test_err));
            log->truncated = FLT_NONE;
            expect(&bench, &die, log, (flags){.stops_early = true});
        }
        bench_close(&bench);
    }
}

static void a_flush_that_was_not_logged_does_not_clear_the_chain(void) {
    for (uint32_t n_channels = 0; n_channels <= 2; n_channels += 2) {
        diag_fixture bench = bench_open(CPU, 200, 8, n_channels);
        bench.inject.no_flush = true;
        for (uint64_t i = 0, state = 3; i < trial_count(8); i++) {
            random_die die = draw_glaring(&bench, FLT_DEFECT_CHAIN, &state);
            flt_faillog *log = die_test(&die, &bench);
            log->has_flush = true;
            expect(&bench, &die, log, (flags){.flush_missing = true});
        }
        bench_close(&bench);
    }
}

/* Inverts bits at random points, pattern after pattern. */
static void add_noise(flt_faillog *log, uint32_t n_bits, uint64_t *state) {
    const flt_program *program = log->program;
    for (uint32_t i = 0; i < n_bits; i++) {
        uint64_t *plane = flt_faillog_plane(log, random_next(state) % program->n_points);
        uint32_t pattern = (i * 37 + 11) % program->n_patterns;
        REQUIRE(plane, "out of memory");
        plane[pattern / 64] ^= UINT64_C(1) << pattern % 64;
    }
}

static void stray_bits_are_listed_and_bring_no_defect(void) {
    diag_fixture bench = bench_open(CPU, 200, 8, 0);
    for (uint64_t i = 0, state = 4; i < trial_count(16); i++) {
        random_die die = draw_glaring(&bench, i % 2 ? FLT_DEFECT_CHAIN : FLT_DEFECT_STUCK, &state);
        flt_faillog *log = die_test(&die, &bench);
        /* One stray bit can be the very log of a fault that seldom shows. */
        add_noise(log, 2 + i % 4, &state);
        expect(&bench, &die, log, (flags){.n_strays = 2 + i % 4});
    }
    bench_close(&bench);
}

static void a_stray_bit_in_the_flush_blames_no_chain(void) {
    diag_fixture bench = bench_open(CPU, 200, 8, 0);
    for (uint64_t i = 0, state = 5; i < trial_count(8); i++) {
        random_die die = draw_glaring(&bench, FLT_DEFECT_STUCK, &state);
        flt_faillog *log = die_test(&die, &bench);
        flt_bit_set(log->flush_fails, random_next(&state) % bench.scan->n_cells);
        expect(&bench, &die, log, (flags){.n_strays = 1});
    }
    bench_close(&bench);
}

static void noise_is_unexplained(void) {
    static const uint32_t sizes[] = {3, 10, 40, 300, 3000};
    for (uint32_t n_channels = 0; n_channels <= 2; n_channels += 2) {
        diag_fixture bench = bench_open(CPU, 200, 8, n_channels);
        for (uint64_t i = 0, state = 6; i < trial_count(FLT_COUNT(sizes)); i++) {
            flt_faillog *log = die_test(&(random_die){0}, &bench);
            add_noise(log, sizes[i % FLT_COUNT(sizes)], &state);
            flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_JOINT);
            flt_verdict verdict = diagnosis_info(diagnosis).verdict;
            REQUIRE(verdict == FLT_VERDICT_UNEXPLAINED, "%u bits on %u channels: %s", sizes[i % FLT_COUNT(sizes)],
                    n_channels, flt_verdict_name(verdict));
            flt_diagnosis_free(diagnosis);
            flt_faillog_free(log);
        }
        bench_close(&bench);
    }
}

TEST_MAIN(TEST(a_whole_log_needs_no_assumption), TEST(a_log_that_stops_early_is_no_intermittent_defect),
          TEST(a_flush_that_was_not_logged_does_not_clear_the_chain), TEST(stray_bits_are_listed_and_bring_no_defect),
          TEST(a_stray_bit_in_the_flush_blames_no_chain), TEST(noise_is_unexplained))
