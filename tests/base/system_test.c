/* Linear equations over GF(2), against the list of all solutions. */
#include "tests/support/trial.h"

#include "base/gf2/system.h"

/* A few unknowns are spread over several words, so that they can be enumerated. */
enum { N_USED = 9, SPACING = 21, N_UNKNOWNS = (N_USED - 1) * SPACING + 1, N_WORDS = 3, N_STEPS = 60 };

typedef struct {
    unsigned unknowns; /* a bit for each of those used */
    bool constant, value;
} equation;

static bool holds(equation e, unsigned solution) {
    return (flt_popcount(e.unknowns & solution) % 2 ^ e.constant) == e.value;
}

static flt_gf2_verdict judge(const equation *kept, uint32_t n_kept, equation e) {
    bool can_hold = false, can_fail = false;
    for (unsigned solution = 0; solution < 1 << N_USED; solution++) {
        bool solves = true;
        for (uint32_t i = 0; i < n_kept; i++) solves &= holds(kept[i], solution);
        if (solves) *(holds(e, solution) ? &can_hold : &can_fail) = true;
    }
    return !can_hold ? FLT_GF2_CONTRADICTED : can_fail ? FLT_GF2_INDEPENDENT : FLT_GF2_IMPLIED;
}

static void check_explanation(flt_gf2_system *system, const equation *kept, equation e, bool contradicts) {
    const uint64_t *parts = flt_gf2_system_explain(system);
    bool sum = e.constant ^ e.value;
    for (uint32_t i = 0; i < system->rank; i++) {
        if (!flt_bit(parts, i)) continue;
        e.unknowns ^= kept[i].unknowns;
        sum ^= kept[i].constant ^ kept[i].value;
    }
    REQUIRE(!e.unknowns && sum == contradicts, "the explanation does not add up");
}

static void check_solutions(const flt_gf2_system *system, const equation *kept, uint64_t *state) {
    uint64_t drawn[N_UNKNOWNS], values[N_UNKNOWNS];
    for (unsigned u = 0; u < N_UNKNOWNS; u++) values[u] = drawn[u] = random_next(state);
    flt_gf2_system_solve(system, values);
    uint32_t n_changed = 0;
    for (unsigned u = 0; u < N_UNKNOWNS; u++) n_changed += values[u] != drawn[u];
    REQUIRE(n_changed == system->rank, "%u unknowns are bound by %u equations", n_changed, system->rank);
    for (unsigned lane = 0; lane < 64; lane++) {
        unsigned solution = 0;
        for (size_t i = 0; i < N_USED; i++) solution |= (unsigned)(values[i * SPACING] >> lane & 1) << i;
        for (uint32_t i = 0; i < system->rank; i++) REQUIRE(holds(kept[i], solution), "equation %u fails", i);
    }
}

static void adding_and_undoing_agree_with_enumeration(void) {
    unsigned n_verdicts[3] = {0};
    for (uint64_t seed = 1; seed <= trial_count(20); seed++) {
        uint64_t state = seed;
        flt_gf2_system system;
        REQUIRE(flt_gf2_system_init(&system, N_UNKNOWNS) && system.n_words == N_WORDS, "out of memory");
        equation kept[N_USED + 1] = {0};
        for (unsigned step = 0; step < N_STEPS; step++) {
            if (random_chance(&state, 10))
                flt_gf2_system_undo(&system, (uint32_t)random_between(&state, 0, (int)system.rank));
            equation e = {(unsigned)random_between(&state, 0, (1 << N_USED) - 1), random_chance(&state, 50),
                          random_chance(&state, 50)};
            uint64_t form[N_WORDS] = {e.constant};
            for (size_t i = 0; i < N_USED; i++)
                if (e.unknowns >> i & 1) flt_bit_set(form, 1 + i * SPACING);
            uint32_t rank = system.rank;
            flt_gf2_verdict verdict = judge(kept, rank, e);
            kept[rank] = e;
            n_verdicts[verdict]++;
            REQUIRE(flt_gf2_system_try(&system, form, e.value) == verdict && system.rank == rank, "step %u", step);
            REQUIRE(flt_gf2_system_add(&system, form, e.value) == verdict, "step %u", step);
            REQUIRE(system.rank == rank + (verdict == FLT_GF2_INDEPENDENT), "step %u", step);
            if (verdict != FLT_GF2_INDEPENDENT) check_explanation(&system, kept, e, verdict == FLT_GF2_CONTRADICTED);
            check_solutions(&system, kept, &state);
        }
        flt_gf2_system_release(&system);
    }
    CU_ASSERT(n_verdicts[FLT_GF2_INDEPENDENT] && n_verdicts[FLT_GF2_IMPLIED] && n_verdicts[FLT_GF2_CONTRADICTED]);
}

TEST_MAIN(TEST(adding_and_undoing_agree_with_enumeration))
