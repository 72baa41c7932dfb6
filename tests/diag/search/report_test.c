/* What the public header promises of every diagnosis, right or wrong, on random dies of mixed kinds. */
#include "tests/diag/search/random_die.h"
#include "tests/support/text_buffer.h"
#include "tests/support/trial.h"

#include "model/faillog.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* Of a percentage that is a sum of thousands of rounded terms. */
static const double SLACK = 1e-3;

typedef struct {
    const diag_fixture *bench;
    const flt_faillog *log;
    const char *name;
    flt_diagnosis *diagnosis; /* with every runner-up */
    flt_diagnosis_info info;
    FLT_VEC(flt_suspect) suspects; /* of both kinds, each once */
} report;

#define REPORT_REQUIRE(r, condition, ...) REQUIRE(condition, "%s: %s", (r)->name, test_format(__VA_ARGS__))

static flt_diagnosis *diagnose(const diag_fixture *bench, const flt_faillog *log, flt_diagnose_params params) {
    flt_diagnosis *diagnosis;
    REQUIRE_OK(flt_diagnose(bench->tester, log, &params, &diagnosis, &test_err));
    return diagnosis;
}

static flt_group_info group_info(const report *r, uint32_t number) {
    flt_group_info group = {0};
    REPORT_REQUIRE(r, flt_diagnosis_get_group(r->diagnosis, number, &group), "there is no group %u", number);
    return group;
}

static void check_groups(const report *r) {
    REPORT_REQUIRE(r, !flt_diagnosis_get_group(r->diagnosis, 0, NULL), "there is a group 0");
    REPORT_REQUIRE(r, !flt_diagnosis_get_group(r->diagnosis, r->info.n_groups + 1, NULL), "groups are miscounted");
    for (size_t i = 0; i < r->suspects.n; i++) group_info(r, r->suspects.at[i].group);
    double before = 100;
    for (uint32_t g = 1; g <= r->info.n_groups; g++) {
        flt_group_info group = group_info(r, g);
        double sum = 0;
        for (const flt_suspect *s = r->suspects.at; s < r->suspects.at + r->suspects.n; s++) {
            REPORT_REQUIRE(r, s->probability >= 0 && s->probability <= 100, "%s has %f", s->defect, s->probability);
            sum += s->group == g ? s->probability : 0;
        }
        REPORT_REQUIRE(r, group.probability >= 0 && group.probability <= before, "group %u is out of order", g);
        REPORT_REQUIRE(r, fabs(sum - group.probability) < SLACK, "group %u has %f, and its suspects %f", g,
                       group.probability, sum);
        REPORT_REQUIRE(r, group.model_probability >= 0 && group.model_probability <= 100, "group %u: its model", g);
        before = group.probability;
    }
}

/* A suspect is needed if those of its group that are likelier fall short of 99%. */
static void check_callouts(const report *r) {
    const flt_suspect *first = r->suspects.at, *end = first + r->suspects.n;
    for (const flt_suspect *s = first; s < end; s++) {
        double whole = group_info(r, s->group).probability, likelier = 0;
        for (const flt_suspect *other = first; other < end; other++)
            if (other->group == s->group && other->probability > s->probability) likelier += other->probability;
        if (fabs(likelier - 0.99 * whole) < 1e-6) continue;
        REPORT_REQUIRE(r, s->callout == (whole > 50 && likelier < 0.99 * whole),
                       "%s has callout %d, behind %f of group %u's %f", s->defect, s->callout, likelier, s->group,
                       whole);
    }
}

static const char *describe(const flt_suspect *s) {
    return test_format("%s %u %a %d %a", s->defect, s->group, s->probability, s->callout, s->score);
}

static void check_without_runners_up(const report *r) {
    flt_diagnosis *bare = diagnose(r->bench, r->log, (flt_diagnose_params){.no_runners_up = true});
    flt_suspect all = {0}, kept = {0};
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++) {
        size_t n = 0;
        for (size_t i = 0; flt_diagnosis_get_suspect(r->diagnosis, kind, i, &all); i++) {
            if (all.rank > 1 && !all.callout) continue;
            REPORT_REQUIRE(r, flt_diagnosis_get_suspect(bare, kind, n++, &kept), "%s is cut", all.defect);
            REPORT_REQUIRE(r, !strcmp(describe(&all), describe(&kept)), "%s became %s", describe(&all),
                           describe(&kept));
        }
        REPORT_REQUIRE(r, !flt_diagnosis_get_suspect(bare, kind, n, &kept), "%s is a runner-up", kept.defect);
    }
    flt_diagnosis_free(bare);
}

static flt_defect parse(const report *r, const char *name) {
    flt_defect defect = {0};
    REPORT_REQUIRE(r, flt_defect_parse(r->bench->scan, name, &defect, &test_err) == FLT_OK, "%s", test_err.message);
    return defect;
}

static void check_nets_of(const report *r, const flt_suspect *s) {
    const flt_netlist *nl = r->bench->netlist;
    bool is_class = parse(r, s->defect).kind == FLT_DEFECT_BRIDGE && s->n_equivalents;
    size_t n_nets = 0;
    for (flt_net net = 0; net < nl->n_nets; net++) {
        const char *name = flt_net_name(nl, net);
        size_t n_listed = 0, n_members = 0;
        for (size_t i = 0; name && i < s->n_nets; i++) n_listed += !strcmp(s->nets[i], name);
        flt_suspect one_net = {.nets = &name, .n_nets = name != NULL, .chain = FLT_NONE};
        for (size_t i = 0; i <= s->n_equivalents; i++) {
            flt_defect member = parse(r, i ? s->equivalents[i - 1] : s->defect);
            n_members += suspect_lies_at(r->bench, &one_net, &member);
        }
        bool belongs = is_class ? n_members > s->n_equivalents : n_members > 0;
        REPORT_REQUIRE(r, n_listed == belongs, "%s lists %s %zu times", s->defect, name, n_listed);
        n_nets += n_listed;
    }
    REPORT_REQUIRE(r, n_nets == s->n_nets, "%s lists a net that does not exist", s->defect);
}

static void check_nets(const report *r) {
    for (const flt_suspect *s = r->suspects.at; s < r->suspects.at + r->suspects.n; s++)
        if (s->callout || s->rank <= 3) check_nets_of(r, s);
}

/* Every explanation is one that a die can have. */
static void check_explanations(const report *r) {
    diag_fixture by_default = *r->bench;
    by_default.inject.defect_seed = 0;
    const char *const *names;
    size_t n;
    for (size_t e = 0; (names = flt_diagnosis_explanation(r->diagnosis, e, &n)); e++) {
        flt_faillog *log = NULL;
        REPORT_REQUIRE(r, flt_tester_inject(r->bench->tester, names, n, NULL, &log, &test_err) == FLT_OK, "%s",
                       test_err.message);
        flt_faillog_free(log);
        for (size_t i = 0; i < n; i++)
            REPORT_REQUIRE(r, rank_of(r->diagnosis, names[i]) == 1, "%s is not at rank 1", names[i]);
    }
    names = flt_diagnosis_explanation(r->diagnosis, 0, &n);
    bool exact = names && bench_reproduces(&by_default, names, n, r->log);
    REPORT_REQUIRE(r, r->info.exact == exact, "exact is %d for %s", r->info.exact, names ? names[0] : "nothing");
}

/* 0 for a log with X in it, which has rules of its own. */
static uint64_t count_failing(const flt_faillog *log) {
    flt_faillog_info failures = {0};
    flt_faillog_get_info(log, &failures);
    return failures.n_unknown_bits ? 0 : failures.n_flush_bits + failures.n_scan_bits;
}

static void check_verdict(const report *r) {
    bool in_chain = false, in_logic = false;
    uint64_t n_bits = 0;
    for (uint32_t g = 1; g <= r->info.n_groups; g++) {
        flt_group_info group = group_info(r, g);
        if (group.probability <= 50) continue;
        in_chain |= group.in_chain;
        in_logic |= group.in_logic;
        n_bits += group.n_bits;
    }
    flt_verdict believed = !in_chain ? FLT_VERDICT_LOGIC : in_logic ? FLT_VERDICT_COMPOUND : FLT_VERDICT_CHAIN;
    /* Groups that are less likely may have a part of the bits of a first explanation that leaves none. */
    bool explained = (in_chain || in_logic) && (2 * n_bits >= count_failing(r->log) || !r->info.n_unexplained_bits);
    REPORT_REQUIRE(r, r->info.verdict == (explained ? believed : FLT_VERDICT_UNEXPLAINED), "the verdict is %s",
                   flt_verdict_name(r->info.verdict));
    REPORT_REQUIRE(r, explained || !r->info.exact, "the log is unexplained, and yet given exactly");
}

/* The counts are those of defects that act all the time. So where one alone scores 100, it gives the log. */
static void check_scores(const report *r) {
    uint64_t n_failing = count_failing(r->log);
    for (const flt_suspect *s = r->suspects.at; s < r->suspects.at + r->suspects.n; s++) {
        REPORT_REQUIRE(r, s->tfsf + s->tfsp == n_failing, "%s counts %" PRIu64 " failing bits of %" PRIu64, s->defect,
                       s->tfsf + s->tfsp, n_failing);
        REPORT_REQUIRE(r, fabs(s->score - 100.0 * (double)s->tfsf / (double)(n_failing + s->tpsf)) < 1e-9,
                       "%s scores %f", s->defect, s->score);
        size_t n = 0;
        const char *const *names = flt_diagnosis_explanation(r->diagnosis, 0, &n);
        if (n != 1 || strcmp(names[0], s->defect) != 0 || r->info.stops_early || r->info.flush_missing) continue;
        flt_defect always = parse(r, s->defect);
        always.probability = FLT_ALWAYS;
        const char *name = defect_name(r->bench, &always);
        REPORT_REQUIRE(r, s->score < 100 || bench_reproduces(r->bench, &name, 1, r->log), "%s scores 100", s->defect);
    }
}

static void check_bits(const report *r) {
    const flt_program *program = r->log->program;
    uint64_t owned[256] = {0}, n_left = 0, n_listed = 0;
    REPORT_REQUIRE(r, r->info.n_groups < FLT_COUNT(owned), "%u groups", r->info.n_groups);
    for (uint32_t point = 0; point < program->n_points; point++)
        for (uint32_t pattern = 0; pattern < program->n_patterns; pattern++)
            if (flt_faillog_observed(r->log, point, pattern))
                owned[flt_diagnosis_group_of_bit(r->diagnosis, point, pattern)]++;
    for (uint32_t chain = 0; chain < program->scan->n_chains; chain++)
        for (uint32_t cell = 0; cell < flt_chain_length(program->scan, chain); cell++)
            if (flt_faillog_flush_fails(r->log, chain, cell))
                owned[flt_diagnosis_group_of_flush_bit(r->diagnosis, chain, cell)]++;
    for (uint32_t g = 1; g <= r->info.n_groups; g++)
        REPORT_REQUIRE(r, owned[g] == group_info(r, g).n_bits, "group %u owns %" PRIu64 " bits, and counts %" PRIu64, g,
                       owned[g], group_info(r, g).n_bits);
    for (flt_unexplained_bit bit; flt_diagnosis_get_unexplained(r->diagnosis, n_listed, &bit); n_listed++)
        n_left += bit.tester_fails;
    REPORT_REQUIRE(r, n_listed == FLT_MIN(r->info.n_unexplained_bits, 10000), "%" PRIu64 " bits are listed", n_listed);
    REPORT_REQUIRE(r, n_listed == 10000 || owned[0] == n_left,
                   "%" PRIu64 " failing bits have no group, and %" PRIu64 " are unexplained", owned[0], n_left);
}

/* A bridge to a scan path is in both lists. */
static bool is_repeat(flt_suspect_kind kind, const flt_suspect *s) {
    return kind == FLT_SUSPECT_LOGIC && s->chain != FLT_NONE;
}

static void check_report(const diag_fixture *bench, const flt_faillog *log, const char *name,
                         void (*check)(const report *)) {
    report r = {.bench = bench, .log = log, .name = name};
    r.diagnosis = diagnose(bench, log, (flt_diagnose_params){.max_runners_up = UINT32_MAX});
    r.info = diagnosis_info(r.diagnosis);
    flt_suspect s = {0};
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++)
        for (size_t i = 0, rank = 1; flt_diagnosis_get_suspect(r.diagnosis, kind, i, &s); i++, rank = s.rank) {
            REPORT_REQUIRE(&r, s.rank >= rank, "%s is out of order", s.defect);
            REQUIRE(is_repeat(kind, &s) || FLT_PUSH(r.suspects, s), "out of memory");
        }
    check(&r);
    free(r.suspects.at);
    flt_diagnosis_free(r.diagnosis);
}

/* Dies. */

typedef struct {
    trial t;
    diag_fixture bench;
    flt_faillog *log;
    const char *name;
} mixed_die;

static void add_stray_bits(flt_faillog *log, uint64_t *state) {
    const flt_program *program = log->program;
    for (int i = random_between(state, 1, 12); i > 0; i--) {
        uint32_t point = random_next(state) % program->n_points, pattern = random_next(state) % program->n_patterns;
        char expected = flt_program_expected(program, point, pattern);
        if (expected != 'X' && pattern < log->truncated)
            REQUIRE(flt_faillog_add(log, point, pattern, expected == '0' ? '1' : '0'), "out of memory");
    }
}

static void mixed_die_begin(mixed_die *d, uint64_t seed) {
    d->t = trial_begin((trial_plan){.recipe = {seed, 6, seed % 6 ? 28 : 9, 70, .luts = seed % 2},
                                    .n_patterns = seed % 5 ? 100 : 12,
                                    .x_bits = seed % 7 == 0});
    uint64_t *state = &d->t.state;
    d->bench = bench_borrow(d->t.netlist, d->t.patterns, 3, random_chance(state, 30) ? 1 + seed % 2 : 0);
    d->bench.inject.no_flush = random_chance(state, 15);
    d->bench.inject.fail_limit = random_chance(state, 15) ? 40 : 0;
    random_die die = {0};
    for (int n = random_between(state, 1, 3); n > 0; n--) {
        flt_defect_kind kind = random_next(state) % N_KINDS_WITHOUT_LAUNCH;
        die_add(&die, &d->bench, kind, random_chance(state, 35), state);
    }
    d->log = die_test(&die, &d->bench);
    if (random_chance(state, 15)) add_stray_bits(d->log, state);
    d->name = test_format("seed %" PRIu64 ", %s", seed, die_name(&die, &d->bench));
}

static void mixed_die_end(mixed_die *d) {
    flt_faillog_free(d->log);
    bench_close(&d->bench);
    trial_end(&d->t);
}

static void check_all(const report *r) {
    check_groups(r);
    check_callouts(r);
    check_nets(r);
    check_explanations(r);
    check_verdict(r);
    check_scores(r);
    check_bits(r);
}

static void check_dies(uint64_t first_seed, uint64_t n_dies, void (*check)(const report *)) {
    uint64_t n_failing = 0;
    for (uint64_t seed = first_seed; seed < first_seed + n_dies; seed++) {
        mixed_die d;
        mixed_die_begin(&d, seed);
        if (count_failing(d.log)) check_report(&d.bench, d.log, d.name, check);
        n_failing += count_failing(d.log) > 0;
        mixed_die_end(&d);
    }
    REQUIRE(4 * n_failing > 3 * n_dies, "only %" PRIu64 " dies fail", n_failing);
}

static void every_report_keeps_the_rules(void) { check_dies(1, trial_count(150), check_all); }

static void rank_1_and_the_callout_stay_without_runners_up(void) {
    check_dies(1001, trial_count(30), check_without_runners_up);
}

static char *whole_report(const flt_tester *tester, const char *log_text) {
    flt_faillog *log;
    flt_diagnosis *diagnosis;
    REQUIRE_OK(flt_faillog_parse(log_text, strlen(log_text), NULL, flt_tester_program(tester), &log, &test_err));
    REQUIRE_OK(flt_diagnose(tester, log, NULL, &diagnosis, &test_err));
    text_buffer text;
    FILE *out = text_begin(&text);
    flt_diagnosis_info info = diagnosis_info(diagnosis);
    fprintf(out, "%d %d %" PRIu64 " %" PRIu64 "\n", info.verdict, info.exact, info.n_explanations_found,
            info.n_unexplained_bits);
    flt_suspect s = {0};
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++)
        for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, kind, i, &s); i++)
            fprintf(out, "%u %s\n", s.rank, describe(&s));
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    return text_end(&text);
}

static void every_kernel_gives_the_same_report(void) {
    for (uint64_t seed = 2001; seed <= 2000 + trial_count(20); seed++) {
        mixed_die d;
        mixed_die_begin(&d, seed);
        text_buffer text;
        REQUIRE_OK(flt_faillog_write(d.log, text_begin(&text), &test_err));
        char *log_text = text_end(&text), *expected = whole_report(d.bench.tester, log_text);
        for (size_t k = 1; flt_kernel_name(k); k++) {
            flt_circuit *circuit = trial_compile(&d.t, flt_kernel_name(k));
            flt_tester *tester;
            REQUIRE_OK(flt_tester_new(circuit, d.t.patterns, d.bench.scan, &tester, &test_err));
            trial_require_same_text(&d.t, flt_kernel_name(k), whole_report(tester, log_text), expected);
            flt_tester_free(tester);
            flt_circuit_free(circuit);
        }
        free(expected);
        free(log_text);
        mixed_die_end(&d);
    }
}

TEST_MAIN(TEST(every_report_keeps_the_rules), TEST(rank_1_and_the_callout_stay_without_runners_up),
          TEST(every_kernel_gives_the_same_report))
