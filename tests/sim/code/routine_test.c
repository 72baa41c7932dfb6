/* Routines against a plain evaluation of random formulas, as machine code and interpreted, on every kernel. */
#include "tests/support/trial.h"

#include "sim/code/routine.h"

#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* Reads reach back `reach` formulas, which sets how many values are alive at once. */
typedef struct {
    uint64_t seed;
    int n_inputs, n_gates, reach, n_wanted;
} recipe;

typedef struct {
    flt_xag_term term;
    uint64_t value[FLT_LINE_WORDS];
} formula;

static formula pick(uint64_t *state, const formula *formulas, int n, int reach) {
    int lowest = random_chance(state, 60) ? n - 4 : n - reach;
    formula picked = formulas[random_chance(state, 1) ? 0 : random_between(state, FLT_MAX(lowest, 1), n - 1)];
    if (random_chance(state, 50)) return picked;
    picked.term ^= 1;
    for (size_t w = 0; w < FLT_LINE_WORDS; w++) picked.value[w] = ~picked.value[w];
    return picked;
}

/* The constant, the inputs, and then the gates. XORs are many, or the values would soon be constant. */
static formula *draw_formulas(recipe r, uint64_t *state, flt_xag *xag) {
    int n = 1 + r.n_inputs + r.n_gates;
    formula *formulas = calloc((size_t)n, sizeof *formulas);
    REQUIRE(formulas && flt_xag_init(xag, 1 + (uint32_t)r.n_inputs, (uint32_t)n), "out of memory");
    for (int i = 1; i <= r.n_inputs; i++) {
        formulas[i].term = 2 * (flt_xag_term)i;
        for (size_t w = 0; w < FLT_LINE_WORDS; w++) formulas[i].value[w] = random_next(state);
    }
    for (int i = 1 + r.n_inputs; i < n; i++) {
        formula a = pick(state, formulas, i, r.reach), b = pick(state, formulas, i, r.reach);
        bool is_xor = random_chance(state, 45);
        formulas[i].term = is_xor ? flt_xag_xor(xag, a.term, b.term) : flt_xag_and(xag, a.term, b.term);
        for (size_t w = 0; w < FLT_LINE_WORDS; w++)
            formulas[i].value[w] = is_xor ? a.value[w] ^ b.value[w] : a.value[w] & b.value[w];
    }
    return formulas;
}

static bool has_writable_code(void) {
    FILE *maps = fopen("/proc/self/maps", "r");
    char line[512];
    bool found = false;
    while (maps && fgets(line, sizeof line, maps)) found |= strstr(line, " rwx") != NULL;
    if (maps) fclose(maps);
    return found;
}

typedef struct {
    int n_wrong_words;
    bool is_machine_code;
    uint32_t n_temporaries;
} outcome;

static outcome try_routine(recipe r, const flt_kernel *kernel) {
    uint64_t state = r.seed;
    flt_xag xag;
    formula *formulas = draw_formulas(r, &state, &xag);
    formula *wanted = calloc((size_t)r.n_wanted, sizeof *wanted);
    flt_xag_term *terms = calloc((size_t)r.n_wanted, sizeof *terms);
    if (!wanted || !terms) abort();
    int n = 1 + r.n_inputs + r.n_gates;
    for (int i = 0; i < r.n_wanted; i++) terms[i] = (wanted[i] = pick(&state, formulas, n, n)).term;
    flt_routine routine;
    REQUIRE(flt_routine_init(&routine, kernel, &xag, terms, (uint32_t)r.n_wanted), "no routine");
    uint64_t *slots = flt_slots_new(routine.mapping.n_slots);
    if (!slots) abort();
    for (int i = 1; i <= r.n_inputs; i++)
        if (flt_bit(routine.mapping.inputs_read, (size_t)i))
            memcpy(slots + (size_t)i * FLT_LINE_WORDS, formulas[i].value, sizeof formulas[i].value);
    outcome found = {0, routine.code != NULL, routine.mapping.n_slots - routine.mapping.first_temporary};
    /* The second run shows that the first has left the inputs alone. */
    for (int run = 0; run < 2; run++) {
        flt_routine_run(&routine, slots);
        for (int i = 0; i < r.n_wanted; i++) {
            flt_result result = flt_result_at(slots, routine.mapping.results[i]);
            for (size_t w = 0; w < FLT_LINE_WORDS; w++)
                found.n_wrong_words += (result.lanes[w] ^ result.inverts) != wanted[i].value[w];
        }
    }
    free(slots);
    flt_routine_release(&routine);
    flt_xag_release(&xag);
    free(terms);
    free(wanted);
    free(formulas);
    return found;
}

static flt_kernel kernel_at(size_t index) {
    const flt_kernel *kernel = NULL;
    REQUIRE_OK(flt_kernel_choose(flt_kernel_name(index), &kernel, &test_err));
    return *kernel;
}

/* Gives the fewest temporaries that it needed. */
static uint32_t check_every_way(recipe r) {
    uint32_t fewest = UINT32_MAX;
    for (size_t way = 0; flt_kernel_name(way / 2); way++) {
        flt_kernel kernel = kernel_at(way / 2);
        kernel.has_machine_code &= way % 2;
        outcome found = try_routine(r, &kernel);
        REQUIRE(!found.n_wrong_words, "seed %d: %s, %s, has %d wrong words", (int)r.seed, kernel.name,
                found.is_machine_code ? "compiled" : "interpreted", found.n_wrong_words);
        fewest = FLT_MIN(fewest, found.n_temporaries);
    }
    return fewest;
}

static void small_formulas_keep_their_values(void) {
    for (int i = 0; i < (int)trial_count(300); i++)
        check_every_way((recipe){100 + (uint64_t)i, 1 + i % 7, i % 60, 2 + i % 11, 1 + i % 9});
}

static void values_survive_a_shortage_of_registers(void) {
    for (uint64_t i = 0; i < trial_count(10); i++)
        CU_ASSERT(check_every_way((recipe){500 + i, 50, 3000, 400, 100}) > 32);
}

static void slots_far_from_every_base_register_are_reached(void) {
    CU_ASSERT(check_every_way((recipe){600, 3000, 80000, 80000, 20000}) > 2048);
}

static void a_graph_that_is_full_gives_no_routine(void) {
    flt_xag xag;
    REQUIRE(flt_xag_init(&xag, 4, 5), "out of memory");
    flt_xag_term all = flt_xag_and(&xag, flt_xag_and(&xag, 2, 4), 6);
    flt_kernel kernel = kernel_at(0);
    flt_routine routine;
    CU_ASSERT_FALSE(flt_routine_init(&routine, &kernel, &xag, &all, 1));
    flt_routine_release(&routine);
    flt_xag_release(&xag);
}

static void code_is_not_writable_once_it_can_run(void) {
    flt_xag xag;
    REQUIRE(flt_xag_init(&xag, 3, 4), "out of memory");
    flt_xag_term both = flt_xag_and(&xag, 2, 4);
    flt_kernel kernel = kernel_at(0);
    flt_routine routine;
    REQUIRE(flt_routine_init(&routine, &kernel, &xag, &both, 1), "no routine");
    bool has_code = routine.code, is_writable = has_writable_code();
    flt_routine_release(&routine);
    flt_xag_release(&xag);
    if (!has_code) test_skip("this system runs no generated code");
    CU_ASSERT_FALSE(is_writable);
}

/* The ban cannot be lifted again, so a child takes it. */
static void a_process_that_may_not_run_new_code_interprets_it(void) {
    enum { SET_MDWE = 65, REFUSE_EXEC_GAIN = 1, NO_BAN = 77 };
    flt_kernel kernel = kernel_at(0);
    pid_t child = fork();
    if (!child) {
        if (prctl(SET_MDWE, REFUSE_EXEC_GAIN, 0L, 0L, 0L) != 0) _exit(NO_BAN);
        outcome found = try_routine((recipe){700, 50, 3000, 400, 100}, &kernel);
        _exit(found.n_wrong_words || found.is_machine_code);
    }
    int status = -1;
    REQUIRE(child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status), "the child has status %d", status);
    if (WEXITSTATUS(status) == NO_BAN) test_skip("this kernel cannot ban generated code");
    CU_ASSERT_EQUAL(WEXITSTATUS(status), 0);
}

TEST_MAIN(TEST(small_formulas_keep_their_values), TEST(values_survive_a_shortage_of_registers),
          TEST(slots_far_from_every_base_register_are_reached), TEST(a_graph_that_is_full_gives_no_routine),
          TEST(code_is_not_writable_once_it_can_run), TEST(a_process_that_may_not_run_new_code_interprets_it))
