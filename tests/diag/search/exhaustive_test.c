/* On small circuits, rank 1 must be what injecting every defect and every pair of defects finds. */
#include "tests/support/diag_fixture.h"
#include "tests/support/trial.h"

#include "model/defect.h"
#include "model/faillog.h"
#include "sim/tester/inject.h"

#include <string.h>

enum { MAX_DEFECTS = 1024 };

typedef struct {
    flt_defect defect[MAX_DEFECTS]; /* those on the chains first, then the leader of each fault class */
    bool explains[MAX_DEFECTS];
    size_t n, n_on_chains;
} universe;

static void list_defects(const diag_fixture *bench, universe *u) {
    u->n = 0;
    for (uint32_t chain = 0; chain < bench->scan->n_chains; chain++)
        for (uint32_t cell = 0; cell <= flt_chain_length(bench->scan, chain); cell++)
            for (uint32_t type = 0; type < FLT_N_CHAIN_TYPES; type++)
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

static flt_faillog *inject(const diag_fixture *bench, const flt_defect *defects, size_t n) {
    flt_faillog *log;
    REQUIRE_OK(flt_inject(bench->tester, defects, n, &bench->inject, &log, &test_err));
    return log;
}

static bool gives(const diag_fixture *bench, const flt_defect *defects, size_t n, const flt_faillog *log) {
    flt_faillog *again = inject(bench, defects, n);
    bool same = flt_faillog_equal(again, log);
    flt_faillog_free(again);
    return same;
}

static void search_exhaustively(const diag_fixture *bench, universe *u, const flt_faillog *log) {
    bool found = false;
    for (size_t i = 0; i < u->n; i++) found |= u->explains[i] = gives(bench, &u->defect[i], 1, log);
    for (size_t i = 0; !found && i < u->n; i++)
        for (size_t j = 0; j < i; j++) {
            const flt_defect pair[] = {u->defect[i], u->defect[j]};
            if (!share_a_place(pair, pair + 1) && gives(bench, pair, 2, log)) u->explains[i] = u->explains[j] = true;
        }
}

static const char *name_of(const diag_fixture *bench, const flt_defect *defect) {
    char name[64];
    flt_defect_format(bench->netlist, defect, name, sizeof name);
    return test_format("%s", name);
}

/* One bridge goes before two other defects. */
static bool blames_a_bridge(const flt_diagnosis *diagnosis) {
    size_t n;
    const char *const *names = flt_diagnosis_explanation(diagnosis, 0, &n);
    return names && n == 1 && strchr(names[0], '~');
}

/* Tells whether there was anything to compare. */
static bool check_pair(const trial *t, const diag_fixture *bench, universe *u, const flt_defect pair[2]) {
    flt_faillog *log = inject(bench, pair, 2);
    flt_diagnosis *diagnosis = bench_diagnose(bench, log, FLT_METHOD_JOINT);
    const char *subject = test_format("%s + %s", name_of(bench, pair), name_of(bench, pair + 1));
    bool compared = log_fails(log) && !blames_a_bridge(diagnosis);
    if (log_fails(log)) require_sound(bench, diagnosis, log, subject);
    if (compared) search_exhaustively(bench, u, log);
    for (size_t i = 0; compared && i < u->n; i++) {
        const char *name = name_of(bench, &u->defect[i]);
        uint32_t rank = rank_of(diagnosis, name);
        TRIAL_REQUIRE(t, u->explains[i] == (rank == 1), "with %s, %s has rank %u", subject, name, rank);
    }
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    return compared;
}

static void rank_1_is_what_exhaustive_search_finds(void) {
    static universe u;
    uint64_t n_compared = 0;
    for (uint64_t seed = 1; seed <= trial_count(60); seed++) {
        trial t = trial_begin((trial_plan){.recipe = {seed, 3, 5, 12}, .n_patterns = seed % 2 ? 8 : 70});
        uint32_t n_chains = 1 + seed % 3;
        diag_fixture bench = bench_borrow(t.netlist, t.patterns, n_chains, seed % 4 == 0);
        bench.inject.no_flush = seed % 5 == 0;
        list_defects(&bench, &u);
        REQUIRE(u.n_on_chains > 0 && u.n > 0, "no defects to draw from");
        const flt_defect pair[] = {u.defect[random_next(&t.state) % (seed % 7 ? u.n_on_chains : u.n)],
                                   u.defect[random_next(&t.state) % u.n]};
        if (!share_a_place(pair, pair + 1)) n_compared += check_pair(&t, &bench, &u, pair);
        bench_close(&bench);
        trial_end(&t);
    }
    REQUIRE(n_compared > trial_count(45), "only %llu dies were compared", (unsigned long long)n_compared);
}

TEST_MAIN(TEST(rank_1_is_what_exhaustive_search_finds))
