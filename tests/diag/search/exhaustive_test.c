/* On small circuits, rank 1 must be what injecting every defect and every pair of defects finds. */
#include "tests/diag/search/random_die.h"
#include "tests/support/trial.h"

#include "diag/search/joint.h"
#include "model/faillog.h"

#include <string.h>

enum { MAX_DEFECTS = 1024 };

typedef struct {
    flt_defect defect[MAX_DEFECTS]; /* those on the chains first, then the leader of each fault class */
    bool fits_flush[MAX_DEFECTS];   /* alone, it gives the flush of its own chain */
    bool explains[MAX_DEFECTS];
    size_t n, n_on_chains;
} universe;

static void list_defects(const diag_fixture *bench, universe *u) {
    u->n = 0;
    for (uint32_t chain = 0; chain < bench->scan->n_chains; chain++)
        for (uint32_t cell = 0; cell <= flt_chain_length(bench->scan, chain); cell++)
            for (uint32_t type = 0; type < FLT_N_RULED_CHAIN_TYPES; type++)
                u->defect[u->n++] = (flt_defect){FLT_DEFECT_CHAIN, type, chain, cell, .probability = FLT_ALWAYS};
    u->n_on_chains = u->n;
    for (flt_fault fault = 0; fault < 2 * flt_site_limit(bench->netlist); fault++)
        if (flt_site_exists(bench->netlist, flt_fault_site(fault)) && flt_fault_leader(bench->netlist, fault) == fault)
            u->defect[u->n++] = flt_stuck_defect(fault);
}

static bool share_a_place(const flt_defect *a, const flt_defect *b) {
    if (a->kind != b->kind) return false;
    if (a->kind == FLT_DEFECT_STUCK) return flt_fault_site(a->fault) == flt_fault_site(b->fault);
    return a->chain == b->chain && a->cell == b->cell;
}

/* A bit for each chain. */
static uint32_t chain_of(const flt_defect *d) { return d->kind == FLT_DEFECT_CHAIN ? 1U << d->chain : 0; }

static uint32_t flushes_that_differ(const flt_faillog *a, const flt_faillog *b) {
    const flt_scan *scan = a->program->scan;
    uint32_t chains = 0;
    for (uint32_t i = 0; i < scan->n_cells; i++)
        if (flt_bit(a->flush_fails, i) != (b && flt_bit(b->flush_fails, i))) chains |= 1U << scan->cells[i].chain;
    return chains;
}

/* Gives the size of the smallest sets. Only pairs that cannot give the flush test go untried. */
static size_t search_exhaustively(const diag_fixture *bench, universe *u, const flt_faillog *log) {
    bool found = false;
    for (size_t i = 0; i < u->n; i++) {
        flt_faillog *again = die_test(&(random_die){1, {u->defect[i]}}, bench);
        found |= u->explains[i] = flt_faillog_equal(again, log);
        u->fits_flush[i] = !(flushes_that_differ(log, again) & chain_of(&u->defect[i]));
        flt_faillog_free(again);
    }
    uint32_t failing = flushes_that_differ(log, NULL);
    for (size_t i = 0; !found && i < u->n; i++)
        for (size_t j = 0; j < i; j++) {
            uint32_t one = chain_of(&u->defect[i]), other = chain_of(&u->defect[j]);
            if (share_a_place(&u->defect[i], &u->defect[j]) || failing & ~(one | other) ||
                (one != other && !(u->fits_flush[i] && u->fits_flush[j])))
                continue;
            flt_faillog *again = die_test(&(random_die){2, {u->defect[i], u->defect[j]}}, bench);
            if (flt_faillog_equal(again, log)) u->explains[i] = u->explains[j] = true;
            flt_faillog_free(again);
        }
    return found ? 1 : 2;
}

/* One defect that leaves no bit goes before a pair, be it a bridge or of another model. */
static bool needs_one_defect(const flt_diagnosis *diagnosis) {
    flt_diagnosis_info info = diagnosis_info(diagnosis);
    size_t n = 0;
    flt_diagnosis_explanation(diagnosis, 0, &n);
    return n == 1 && !info.n_unexplained_bits && !info.stops_early && !info.flush_missing && !info.overlapped;
}

typedef struct {
    unsigned n_compared, n_right;
    const char *miss; /* the last */
} tally;

static void check_pair(const trial *t, const diag_fixture *bench, universe *u, const random_die *pair, bool all_pairs,
                       tally *total) {
    flt_faillog *log = die_test(pair, bench);
    flt_diagnosis *diagnosis = flt_diagnosis_new(bench->scan, &(flt_diagnose_params){0});
    REQUIRE(diagnosis, "out of memory");
    if (log_fails(log)) REQUIRE(flt_search_jointly(bench->tester, log, all_pairs, diagnosis), "out of memory");
    if (log_fails(log) && (search_exhaustively(bench, u, log) == 1 || !needs_one_defect(diagnosis))) {
        const char *subject = test_format("seed %u, %s", (unsigned)t->circuit->seed, die_name(pair, bench));
        bool is_right = true;
        for (size_t i = 0; is_right && i < u->n; i++) {
            const char *name = defect_name(bench, &u->defect[i]);
            is_right = u->explains[i] == (rank_of(diagnosis, name) == 1);
            if (!is_right) total->miss = test_format("%s: %s has rank %u", subject, name, rank_of(diagnosis, name));
        }
        if (is_right) require_sound(bench, diagnosis, log, subject);
        total->n_compared++;
        total->n_right += is_right;
    }
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
}

static void check_dies(int n_cells, uint64_t n_dies, bool all_pairs, unsigned least_percent) {
    static universe u;
    tally total = {.miss = ""};
    bool is_large = n_cells > FLT_FEW_CELLS;
    for (uint64_t seed = 1; seed <= n_dies; seed++) {
        trial t = trial_begin(
            (trial_plan){.recipe = {seed, 3, n_cells, is_large ? 30 : 12}, .n_patterns = seed % 2 ? 8 : 70});
        diag_fixture bench = bench_borrow(t.netlist, t.patterns, (is_large ? 3 : 1) + seed % 3, seed % 4 == 0);
        bench.inject.no_flush = seed % (is_large ? 25 : 5) == 0;
        list_defects(&bench, &u);
        REQUIRE(u.n_on_chains > 0 && u.n > 0, "no defects to draw from");
        random_die pair = {.n = 2};
        pair.at[0] = u.defect[random_next(&t.state) % (seed % 7 ? u.n_on_chains : u.n)];
        pair.at[1] = u.defect[random_next(&t.state) % u.n];
        if (!share_a_place(pair.at, pair.at + 1)) check_pair(&t, &bench, &u, &pair, all_pairs, &total);
        bench_close(&bench);
        trial_end(&t);
    }
    printf("# %u of %u dies are right\n", total.n_right, total.n_compared);
    REQUIRE(UINT64_C(3) * total.n_compared > 2 * n_dies, "only %u dies were compared", total.n_compared);
    REQUIRE(100 * total.n_right >= least_percent * total.n_compared, "%s", total.miss);
}

static void with_all_pairs_rank_1_is_what_exhaustive_search_finds(void) { check_dies(5, trial_count(60), true, 100); }

/* Climbs can miss a pair that ties with another, or whose members gain only together. On so few cells that is common,
 * which is why all pairs are tried there. */
static void the_climbs_alone_mostly_find_it_on_a_few_cells(void) { check_dies(5, trial_count(60), false, 60); }

static void the_climbs_alone_mostly_find_it_on_more_cells(void) {
    check_dies(FLT_FEW_CELLS + 4, trial_count(40), false, 90);
}

TEST_MAIN(TEST(with_all_pairs_rank_1_is_what_exhaustive_search_finds),
          TEST(the_climbs_alone_mostly_find_it_on_a_few_cells), TEST(the_climbs_alone_mostly_find_it_on_more_cells))
