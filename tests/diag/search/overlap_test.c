/* Logs from a tester that loads each pattern while it unloads the last, modelled here one shift cycle at a time. */
#include "tests/support/diag_fixture.h"
#include "tests/support/oracle.h"
#include "tests/support/trial.h"

#include <stdlib.h>
#include <string.h>

enum { N_CELLS = 30, N_PATTERNS = 60 };

/* One chain, with a defect that is either slow or a hold-time violation, and a stuck-at fault. */
typedef struct {
    const random_circuit *circuit;
    const oracle_defect *fault;
    int defect_cell;
    bool slow;
    char cell[N_CELLS + 1]; /* the last is the scan-in wire */
    char previous;          /* the bit that went through the defect in the cycle before */
} chip;

static char shift(chip *c, char in) {
    char out = c->cell[0];
    c->cell[N_CELLS] = in;
    char through = c->cell[c->defect_cell];
    memmove(c->cell, c->cell + 1, N_CELLS);
    c->cell[c->defect_cell - 1] = (char)(c->slow ? c->previous : c->cell[c->defect_cell]);
    c->previous = through;
    return out;
}

static void compare(FILE *log, const char *kind, int pattern, const char *pin, char expected, char observed) {
    if (expected != observed) fprintf(log, "%s %d %s %c %c\n", kind, pattern, pin, expected, observed);
}

/* Captures, and leaves in `expected` what a good chip would unload. */
static void capture(chip *c, const trial *t, int pattern, char *expected, FILE *log) {
    const random_circuit *circuit = c->circuit;
    char stimulus[RANDOM_MAX_COLUMNS], good[RANDOM_MAX_COLUMNS], faulty[RANDOM_MAX_COLUMNS];
    memcpy(stimulus, random_pattern(&t->rows, pattern), (size_t)t->rows.width + 1);
    oracle_simulate(circuit, stimulus, NULL, 0, good);
    for (int i = 0; i < N_CELLS; i++) stimulus[circuit->n_inputs + N_CELLS - 1 - i] = c->cell[i];
    oracle_simulate(circuit, stimulus, c->fault, 1, faulty);
    for (int i = 0; i < circuit->n_outputs; i++)
        compare(log, "scan", pattern, test_format("n%d -", circuit->output[i]), good[i], faulty[i]);
    for (int i = 0; i < N_CELLS; i++) {
        expected[i] = good[circuit->n_outputs + N_CELLS - 1 - i];
        c->cell[i] = faulty[circuit->n_outputs + N_CELLS - 1 - i];
    }
}

static const char *run_test(chip *c, const trial *t) {
    char *text, expected[N_CELLS];
    size_t size;
    FILE *log = open_memstream(&text, &size);
    fputs("faillog 1\n", log);
    memset(c->cell, '0', sizeof c->cell);
    for (int i = 0; i < N_CELLS; i++) shift(c, expected[i] = i & 2 ? '0' : '1');
    for (int pattern = 0; pattern <= N_PATTERNS; pattern++) {
        const char *load = random_pattern(&t->rows, pattern % N_PATTERNS) + c->circuit->n_inputs;
        for (int i = 0; i < N_CELLS; i++)
            compare(log, pattern ? "scan" : "flush", pattern ? pattern - 1 : 0, test_format("chain0 %d", i),
                    expected[i], shift(c, load[N_CELLS - 1 - i]));
        if (pattern < N_PATTERNS) capture(c, t, pattern, expected, log);
    }
    fclose(log);
    return trial_file("overlapped.log", text);
}

static void the_cell_is_found_although_no_exact_model_fits(void) {
    uint64_t n_forgiven = 0;
    for (uint64_t seed = 1; seed <= trial_count(12); seed++) {
        trial t = trial_begin((trial_plan){.recipe = {seed, 4, N_CELLS, 120}, .n_patterns = N_PATTERNS});
        oracle_defect fault = {ORACLE_STEM, .net = random_between(&t.state, 40, 150), .value = '0'};
        chip c = {t.circuit, &fault, random_between(&t.state, 1, N_CELLS - 1), seed % 2, .previous = '0'};
        diag_fixture bench = bench_borrow(t.netlist, t.patterns, 1, 0);
        flt_faillog *log;
        TRIAL_REQUIRE_OK(&t, flt_faillog_read(run_test(&c, &t), flt_tester_program(bench.tester), &log, &test_err));
        flt_diagnosis *diagnosis = bench_diagnose(&bench, log, FLT_METHOD_JOINT);
        const char *defect = test_format("chain0:%d:%s", c.defect_cell, c.slow ? "slow" : "hold");
        TRIAL_REQUIRE(&t, diagnosis_info(diagnosis).verdict != FLT_VERDICT_UNEXPLAINED, "%s is unexplained", defect);
        TRIAL_REQUIRE(&t, rank_of(diagnosis, defect) == 1, "%s has rank %u", defect, rank_of(diagnosis, defect));
        size_t n;
        const char *const *explanation = flt_diagnosis_explanation(diagnosis, 0, &n);
        n_forgiven += !bench_reproduces(&bench, explanation, n, log);
        flt_diagnosis_free(diagnosis);
        flt_faillog_free(log);
        bench_close(&bench);
        trial_end(&t);
    }
    REQUIRE(n_forgiven > trial_count(6), "the overlap seldom shows");
}

TEST_MAIN(TEST(the_cell_is_found_although_no_exact_model_fits))
