/* What we take for granted of CaDiCaL. */
#include "atpg/sat/solver.h"
#include "base/memory.h"
#include "base/random.h"
#include "tests/atpg/sat/scarce.h"
#include "tests/support/harness.h"

#include <limits.h>
#include <string.h>

enum { MAX_VARIABLES = 120, MAX_LITERALS = 2000, MANY_CONFLICTS = 1000000 };

typedef struct {
    int literals[MAX_LITERALS];
    size_t n_literals;
    int n_variables;
} cnf;

typedef struct {
    flt_solver_result result;
    bool model[MAX_VARIABLES + 1];
} answer;

static void add(cnf *f, int literal) { f->literals[f->n_literals++] = literal; }

/* One pigeon more than there are holes: no solution, and no short proof of that. */
static cnf pigeons(int n_holes) {
    cnf f = {.n_variables = (n_holes + 1) * n_holes};
    for (int pigeon = 0; pigeon <= n_holes; pigeon++) {
        for (int hole = 1; hole <= n_holes; hole++) add(&f, pigeon * n_holes + hole);
        add(&f, 0);
        for (int other = 0; other < pigeon; other++)
            for (int hole = 1; hole <= n_holes; hole++) {
                add(&f, -(pigeon * n_holes + hole));
                add(&f, -(other * n_holes + hole));
                add(&f, 0);
            }
    }
    return f;
}

/* Random clauses, few enough to have many solutions, so that any change of the search finds another. */
static cnf loose(uint64_t seed) {
    cnf f = {.n_variables = MAX_VARIABLES};
    while (f.n_literals < (size_t)4 * 3 * MAX_VARIABLES) {
        uint64_t draw = flt_splitmix(seed, f.n_literals);
        int variable = 1 + (int)flt_random_below(draw, MAX_VARIABLES);
        add(&f, f.n_literals % 4 == 3 ? 0 : draw & 1 ? variable : -variable);
    }
    return f;
}

static answer solve(const cnf *f, uint64_t max_conflicts) {
    answer a = {0};
    a.result =
        flt_solver_run(&(flt_solver_problem){f->literals, f->n_literals, f->n_variables, max_conflicts, NULL}, a.model);
    return a;
}

static bool same(answer a, answer b) { return a.result == b.result && memcmp(a.model, b.model, sizeof a.model) == 0; }

static void a_model_has_the_sign_of_each_variable_used_or_not(void) {
    cnf f = {{2, 0, -3, 0, 3, 5, 0}, 7, 6};
    answer a = solve(&f, MANY_CONFLICTS);
    CU_ASSERT_EQUAL(a.result, FLT_SOLVER_SAT);
    CU_ASSERT(a.model[2] && !a.model[3] && a.model[5]);
    CU_ASSERT(!a.model[1] && !a.model[4] && !a.model[6]);
}

static void no_clause_has_a_solution_and_an_empty_one_has_none(void) {
    CU_ASSERT_EQUAL(solve(&(cnf){0}, 0).result, FLT_SOLVER_SAT);
    CU_ASSERT_EQUAL(solve(&(cnf){.n_literals = 1}, 0).result, FLT_SOLVER_UNSAT);
}

static void a_limit_holds_for_one_problem_and_never_wraps(void) {
    cnf f = pigeons(6);
    const uint64_t ample[] = {INT_MAX, (uint64_t)INT_MAX + 1, UINT64_C(1) << 32 | 5, UINT64_MAX};
    for (size_t i = 0; i < FLT_COUNT(ample); i++) {
        CU_ASSERT_EQUAL(solve(&f, i).result, FLT_SOLVER_GAVE_UP);
        CU_ASSERT_EQUAL(solve(&f, ample[i]).result, FLT_SOLVER_UNSAT);
    }
}

static void the_environment_changes_no_answer(void) {
    static const char *const settings[][2] = {
        {"CADICAL_REVERSE", "1"}, {"CADICAL_FORCEPHASE", "1"}, {"CADICAL_STABILIZEONLY", "1"}, {"CADICAL_BUMP", "0"},
        {"CADICAL_PHASE", "1"},   {"CADICAL_LUCKY", "1"},      {"CADICAL_CHECK", "1"},         {"CADICAL_REPORT", "1"}};
    cnf f = loose(1);
    answer plain = solve(&f, MANY_CONFLICTS);
    CU_ASSERT_EQUAL(plain.result, FLT_SOLVER_SAT);
    for (size_t i = 0; i < FLT_COUNT(settings); i++) {
        setenv(settings[i][0], settings[i][1], true);
        answer a = solve(&f, MANY_CONFLICTS);
        unsetenv(settings[i][0]);
        REQUIRE(same(a, plain), "%s changes the answer", settings[i][0]);
    }
}

static void test_generation_refuses_to_be_traced(void) {
    flt_netlist *netlist = NULL;
    flt_circuit *circuit = NULL;
    flt_faults *faults = NULL;
    REQUIRE_OK(flt_netlist_read("circuits/tiny.bench", NULL, &netlist, &test_err));
    REQUIRE_OK(flt_circuit_new(netlist, NULL, &circuit, &test_err));
    REQUIRE_OK(flt_faults_new(netlist, &faults, &test_err));
    static const char *const names[] = {"CADICAL_API_TRACE", "CADICALAPITRACE"};
    for (size_t i = 0; i < FLT_COUNT(names); i++) {
        flt_patterns *patterns = NULL;
        setenv(names[i], test_file("trace", ""), true);
        CU_ASSERT_EQUAL(flt_atpg_run(circuit, faults, NULL, &patterns, NULL, &test_err), FLT_ERR_INPUT);
        unsetenv(names[i]);
        CU_ASSERT_PTR_NOT_NULL(strstr(test_err.message, names[i]));
        flt_patterns_free(patterns);
    }
    flt_faults_free(faults);
    flt_circuit_free(circuit);
    flt_netlist_free(netlist);
}

static void threads_make_solvers_at_once(void) {
    enum { N_PROBLEMS = 200 };
    static answer answers[N_PROBLEMS];
#pragma omp parallel for num_threads(4)
    for (unsigned i = 0; i < N_PROBLEMS; i++) {
        cnf f = loose(i);
        answers[i] = solve(&f, MANY_CONFLICTS);
    }
    for (unsigned i = 0; i < N_PROBLEMS; i++) {
        cnf f = loose(i);
        CU_ASSERT(same(answers[i], solve(&f, MANY_CONFLICTS)));
    }
}

/* From the constructor to the destructor. A sort makes do without its buffer, so a failure may leave the answer. */
static void fail_each_allocation(const cnf *f) {
    answer right = solve(f, MANY_CONFLICTS);
    for (size_t n_allowed = 0, n_lost;; n_allowed++) {
        scarce_begin(n_allowed);
        answer a = solve(f, MANY_CONFLICTS);
        bool failed = scarce_end(&n_lost);
        REQUIRE((failed && a.result == FLT_SOLVER_NO_MEMORY) || (same(a, right) && !n_lost),
                "allocation %zu gives %d, and loses %zu blocks", n_allowed, a.result, n_lost);
        if (failed) continue;
        CU_ASSERT(n_allowed > 0);
        return;
    }
}

static void running_out_of_memory_is_a_result(void) {
    cnf f = pigeons(4);
    fail_each_allocation(&f);
    f.literals[0] = -f.literals[0];
    CU_ASSERT_EQUAL(solve(&f, MANY_CONFLICTS).result, FLT_SOLVER_SAT);
    fail_each_allocation(&f);
}

TEST_MAIN(TEST(a_model_has_the_sign_of_each_variable_used_or_not),
          TEST(no_clause_has_a_solution_and_an_empty_one_has_none), TEST(a_limit_holds_for_one_problem_and_never_wraps),
          TEST(the_environment_changes_no_answer), TEST(test_generation_refuses_to_be_traced),
          TEST(threads_make_solvers_at_once), TEST(running_out_of_memory_is_a_result))
