/* Flips, against injecting each one and counting the bits of each pattern. */
#include "tests/diag/match/logged_die.h"

#include "diag/match/flips.h"
#include "diag/match/likelihood.h"
#include "diag/match/residue.h"

typedef struct {
    logged_die d;
    random_die given;
    flt_explanation explanation;
    flt_likelihood likelihood;
    flt_flips flips;
    flt_faillog *before;
    uint64_t n_helpful;
} fixture;

static bool has_unknown_loads(const fixture *f) {
    return f->given.n && f->given.at->kind == FLT_DEFECT_CHAIN && !flt_is_permanent(f->given.at);
}

/* The tester draws the bits on which an intermittent chain defect acts, and diagnosis leaves them unknown. Such a die
 * is simulated afresh instead, and its mismatches are turned back into a log. */
static flt_faillog *simulate(const fixture *f, const flt_defect *more) {
    random_die all = f->given;
    if (more) all.at[all.n++] = *more;
    if (!has_unknown_loads(f)) return simulate_by_injection(&f->d, &all);
    flt_likelihood fresh;
    flt_explanation e = more ? flt_explanation_with(&f->explanation, (flt_hypothesis){*more, 0, NULL}) : f->explanation;
    REQUIRE(flt_likelihood_init(&fresh, f->d.bench.tester, f->d.log), "out of memory");
    flt_evaluate(&fresh, &e);
    flt_faillog *simulated = flt_residue_of_match(fresh.match);
    REQUIRE(simulated && flt_residue_from_log(f->d.log, simulated), "out of memory");
    flt_likelihood_release(&fresh);
    return simulated;
}

static void require_flip(fixture *f, const flt_flip *flip, flt_defect defect) {
    const char *subject =
        test_format("%s beside '%s'", defect_name(&f->d.bench, &defect), die_name(&f->given, &f->d.bench));
    const flt_program *program = f->d.log->program;
    flt_faillog *after = simulate(f, &defect);
    int64_t best_gain = 0;
    for (uint32_t pattern = 0; pattern < 64 * program->n_words; pattern++) {
        pattern_change c = {0};
        if (pattern < program->n_patterns) c = change_in_pattern(f->d.log, f->before, after, pattern);
        bool shows = flt_bit(flip->shows, pattern);
        int64_t gain = flt_flip_word_gain(flip, (uint64_t)shows << pattern % 64, pattern / 64, program->n_words);
        if (shows != (c.mended || c.spoiled) || flt_bit(flip->helps, pattern) != (c.mended > c.spoiled) ||
            flt_bit(flip->mends, pattern) != (c.mended && !c.spoiled) || gain != c.mended - c.spoiled)
            TRIAL_REQUIRE(&f->d.t, false, "%s mends %d and spoils %d in pattern %u, but gains %d", subject, c.mended,
                          c.spoiled, pattern, (int)gain);
        best_gain += FLT_MAX(c.mended - c.spoiled, 0);
    }
    TRIAL_REQUIRE(&f->d.t, flip->best_gain == best_gain, "%s: the best gain", subject);
    f->n_helpful += best_gain > 0;
    flt_faillog_free(after);
}

/* The tester would put the flip before a stuck-at fault on the same site. And a flip leaves the forces of the other
 * defects as they are, so it is only an estimate where those depend on it. */
static bool is_comparable(const fixture *f, flt_net net) {
    const flt_netlist *nl = f->d.bench.netlist;
    for (size_t i = 0; i < f->given.n; i++)
        if (flt_defect_net(nl, &f->given.at[i]) == net) return false;
    return !feeds_a_dependent_defect(nl, &f->given, net);
}

/* In a random order, since each flip builds on those that are known. */
static void check_sites(fixture *f) {
    const flt_netlist *nl = f->d.bench.netlist;
    for (unsigned i = 0; i < 60; i++) {
        flt_site site = random_next(&f->d.t.state) % flt_site_limit(nl);
        flt_defect flip = {FLT_DEFECT_FLIP, .probability = FLT_ALWAYS, .fault = flt_fault_at(site, 0)};
        if (flt_site_exists(nl, site) && is_comparable(f, flt_site_net(nl, site)))
            require_flip(f, flt_flip_site(&f->flips, site), flip);
    }
}

static void check_branches(fixture *f) {
    const flt_netlist *nl = f->d.bench.netlist;
    for (flt_net net = 0; net < nl->n_nets; net++) {
        flt_defect open = {FLT_DEFECT_OPEN, FLT_OPEN_FLOATS, .probability = FLT_ALWAYS, .nets = {net},
                           .set = random_next(&f->d.t.state) & flt_prefix_word(flt_reader_count(nl, net), 0)};
        if (!flt_site_exists(nl, net) || flt_popcount(open.set) < 2 || !is_comparable(f, net)) continue;
        flt_site sites[64];
        size_t n = 0;
        for (uint64_t rest = open.set; rest; rest &= rest - 1)
            sites[n++] = flt_pin_site(nl, flt_open_pin(nl, &open, rest));
        require_flip(f, flt_flip_together(&f->flips, sites, n), open);
    }
}

static void draw_given(fixture *f, unsigned round) {
    static const flt_defect_kind kinds[] = {FLT_DEFECT_STUCK, FLT_DEFECT_STUCK, FLT_DEFECT_BRIDGE,
                                            FLT_DEFECT_ROWS,  FLT_DEFECT_OPEN,  FLT_DEFECT_FLIP};
    uint64_t *state = &f->d.t.state;
    f->given.n = 0;
    if (round && random_chance(state, 50)) die_add(&f->given, &f->d.bench, FLT_DEFECT_CHAIN, round == 2, state);
    for (unsigned i = 0; i < round; i++) {
        flt_defect_kind kind = kinds[random_next(state) % FLT_COUNT(kinds)];
        die_add(&f->given, &f->d.bench, kind, random_chance(state, 40), state);
    }
}

static void check_dies(void (*check)(fixture *)) {
    uint64_t n_helpful = 0;
    for (uint64_t seed = 1; seed <= trial_count(45); seed++) {
        fixture f = {0};
        logged_die_begin(&f.d, seed);
        REQUIRE(flt_likelihood_init(&f.likelihood, f.d.bench.tester, f.d.log), "out of memory");
        for (unsigned round = 0; round < 3; round++) {
            draw_given(&f, round);
            flt_evaluate(&f.likelihood, &(flt_explanation){0}); /* before the planes of the last round are reused */
            f.explanation = explanation_of(&f.d, &f.given);
            flt_evaluate(&f.likelihood, &f.explanation);
            REQUIRE(flt_flips_reset(&f.flips, f.likelihood.match), "out of memory");
            f.before = simulate(&f, NULL);
            check(&f);
            flt_faillog_free(f.before);
        }
        n_helpful += f.n_helpful;
        flt_flips_release(&f.flips);
        flt_likelihood_release(&f.likelihood);
        logged_die_end(&f.d);
    }
    REQUIRE(n_helpful > trial_count(200), "only %u flips help", (unsigned)n_helpful);
}

static void the_flip_of_a_site_is_that_of_the_tester(void) { check_dies(check_sites); }

static void branches_flip_together_as_behind_an_open(void) { check_dies(check_branches); }

TEST_MAIN(TEST(the_flip_of_a_site_is_that_of_the_tester), TEST(branches_flip_together_as_behind_an_open))
