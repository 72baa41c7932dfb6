/* Models work out what their rivals would cost from flips, without simulating them. Here each one is simulated. */
#include "tests/diag/match/logged_die.h"

#include "diag/models/models.h"

enum { MAX_RIVALS = 60, MAX_WORDS = 32 };

typedef struct {
    logged_die d;
    random_die given;
    flt_proposer proposer;
    flt_faillog *before;
    unsigned *n_checked; /* [FLT_N_DEFECT_KINDS][2] by whether they are permanent */
} fixture;

/* An intermittent rival is taken to act in just the patterns in which that mends more than it spoils. */
static void find_acts(fixture *f, const flt_defect *defect, uint64_t *acts) {
    random_die all = f->given;
    all.at[all.n] = *defect;
    all.at[all.n++].probability = FLT_ALWAYS;
    flt_faillog *after = simulate_by_injection(&f->d, &all);
    unsigned n_shown = 0, n_helped = 0;
    for (uint32_t pattern = 0; pattern < f->d.log->program->n_patterns; pattern++) {
        pattern_change c = change_in_pattern(f->d.log, f->before, after, pattern);
        n_shown += c.mended || c.spoiled;
        n_helped += c.mended > c.spoiled;
        if (c.mended > c.spoiled) flt_bit_set(acts, pattern);
    }
    double rate = (n_helped + 1.0) / (n_shown + 2.0), error = (double)defect->probability / FLT_ALWAYS - rate;
    TRIAL_REQUIRE(&f->d.t, error > -0.011 && error < 0.011, "%s beside '%s' acts in %u of %u patterns",
                  defect_name(&f->d.bench, defect), die_name(&f->given, &f->d.bench), n_helped, n_shown);
    flt_faillog_free(after);
}

/* A flip does not change the forces of a given defect that reads it, nor act before one on its own net. Nor does it
 * tell what becomes of a given defect's failures if the rival makes an X, or replaces one. */
static bool is_only_estimated(const fixture *f, const flt_defect *rival) {
    const flt_netlist *nl = f->d.bench.netlist;
    if (f->given.n && f->d.bench.tester->shape.ternary && rival->kind != FLT_DEFECT_FLIP) return true;
    for (unsigned side = 0; side <= (rival->kind == FLT_DEFECT_BRIDGE); side++) {
        flt_net net = side ? rival->nets[1] : flt_defect_net(nl, rival);
        if (net == FLT_NONE) return f->given.n > 0;
        for (size_t i = 0; i < f->given.n; i++)
            if (flt_defect_net(nl, &f->given.at[i]) == net) return true;
        if (feeds_a_dependent_defect(nl, &f->given, net)) return true;
    }
    return false;
}

static void check_rival(fixture *f, const flt_rival *rival) {
    const flt_defect *defect = &rival->hypothesis.defect;
    uint64_t acts[MAX_WORDS] = {0};
    flt_hypothesis h = rival->hypothesis;
    if (is_only_estimated(f, defect)) return;
    if (!flt_is_permanent(defect)) {
        find_acts(f, defect, acts);
        h.acts = acts;
    }
    flt_explanation e = flt_explanation_with(&f->proposer.given, h);
    flt_evaluate(&f->proposer.likelihood, &e);
    TRIAL_REQUIRE(&f->d.t, e.cost == rival->cost && rival->leaves_mismatches == (flt_mismatches(e.fit) > 0),
                  "%s beside '%s' costs %d, and was offered at %d", defect_name(&f->d.bench, defect),
                  die_name(&f->given, &f->d.bench), (int)e.cost, (int)rival->cost);
    flt_evaluate(&f->proposer.likelihood, &f->proposer.given); /* while the plane lasts */
    f->n_checked[2 * defect->kind + flt_is_permanent(defect)]++;
}

static void check_proposal(fixture *f) {
    flt_proposer *p = &f->proposer;
    REQUIRE(flt_proposer_init(p, f->d.bench.tester, f->d.log, &(flt_diagnose_params){0}), "out of memory");
    flt_explanation given = explanation_of(&f->d, &f->given);
    flt_propose_in_logic(p, &given);
    f->before = simulate_by_injection(&f->d, &f->given);
    for (size_t i = 0; i < FLT_MIN(p->rivals.n, MAX_RIVALS); i++) {
        TRIAL_REQUIRE(&f->d.t, p->rivals.at[i].cost >= (i ? p->rivals.at[i - 1].cost : p->best.cost), "out of order");
        check_rival(f, &p->rivals.at[i]);
    }
    if (p->best.hypothesis.acts && !is_only_estimated(f, &p->best.hypothesis.defect)) {
        uint64_t acts[MAX_WORDS] = {0};
        find_acts(f, &p->best.hypothesis.defect, acts);
        TRIAL_REQUIRE(&f->d.t, !memcmp(acts, p->best.hypothesis.acts, f->d.log->program->n_words * sizeof *acts),
                      "the best rival acts in other patterns");
    }
    flt_faillog_free(f->before);
    flt_proposer_release(p);
}

/* Each proposal is given none of the die's defects, or all but one. */
static void every_rival_costs_what_its_simulation_does(void) {
    unsigned n_checked[2 * FLT_N_DEFECT_KINDS] = {0};
    for (uint64_t seed = 1; seed <= trial_count(200); seed++) {
        fixture f = {.n_checked = n_checked};
        logged_die_begin(&f.d, seed);
        check_proposal(&f);
        for (size_t i = 0; f.d.truth.n > 1 && i < f.d.truth.n; i++) {
            f.given = f.d.truth;
            f.given.at[i] = f.given.at[--f.given.n];
            check_proposal(&f);
        }
        logged_die_end(&f.d);
    }
    static const flt_defect_kind kinds[] = {FLT_DEFECT_STUCK, FLT_DEFECT_BRIDGE, FLT_DEFECT_ROWS, FLT_DEFECT_OPEN,
                                            FLT_DEFECT_FLIP};
    for (size_t i = 0; i < 2 * FLT_COUNT(kinds); i++)
        REQUIRE(n_checked[2 * kinds[i / 2] + i % 2] >= 10, "few rivals of model %s", flt_model_of(kinds[i / 2]));
}

TEST_MAIN(TEST(every_rival_costs_what_its_simulation_does))
