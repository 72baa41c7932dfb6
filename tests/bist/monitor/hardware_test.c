/* The monitors of random circuits. The oracle plays the circuit, and a monitor's netlist is evaluated gate by gate. */
#include "tests/support/netlist_checks.h"
#include "tests/support/oracle.h"
#include "tests/support/trial.h"

enum { MAX_ROWS = 70, MAX_WIDTH = 64, MAX_UNIT_COLUMNS = 256 };

typedef struct {
    trial t;
    flt_circuit *circuit;
    flt_monitor *monitor;
    flt_monitor_info info;
    oracle_faults *faults;
    int n_rows;
    const char *row[MAX_ROWS]; /* the distinct patterns */
} subject;

static const flt_monitor_scheme comparing[] = {FLT_MONITOR_NEMO, FLT_MONITOR_NEMO_PAIRED, FLT_MONITOR_BICST,
                                               FLT_MONITOR_MICSET_COMPARATOR, FLT_MONITOR_MICSET_SC};

static void list_rows(subject *s) {
    for (int p = 0; p < s->t.rows.n_patterns; p++) {
        char *pattern = random_pattern(&s->t.rows, p);
        for (int i = 0; i < s->t.circuit->n_inputs; i++)
            if (s->t.circuit->net[i].held) pattern[i] = s->t.circuit->net[i].held;
        int row = 0;
        while (row < s->n_rows && strcmp(s->row[row], pattern) != 0) row++;
        if (row == s->n_rows) s->row[s->n_rows++] = pattern;
    }
}

static subject subject_begin(uint64_t seed) {
    subject s = {0};
    s.t = trial_begin((trial_plan){.recipe = {.seed = seed, .luts = seed % 4 == 1, .undriven = seed % 5 == 0},
                                   .n_patterns = seed % 16 == 7 ? MAX_ROWS : 1 + (int)(seed % 11),
                                   .x_bits = seed % 3 == 0,
                                   .held_inputs = seed % 7 == 2,
                                   .ignored_outputs = seed % 7 == 4});
    REQUIRE(random_response_width(s.t.circuit) < MAX_WIDTH, "too many outputs for this test");
    s.circuit = trial_compile(&s.t, NULL);
    flt_monitor_params params = {.seed = seed, .n_threads = 1};
    TRIAL_REQUIRE_OK(&s.t, flt_monitor_new(s.circuit, s.t.patterns, &params, &s.monitor, &test_err));
    flt_monitor_get_info(s.monitor, &s.info);
    s.faults = oracle_faults_new(s.t.circuit);
    oracle_grade(s.t.circuit, &s.t.rows, s.faults);
    list_rows(&s);
    return s;
}

static void for_subjects(uint64_t usual, void (*check)(subject *)) {
    for (uint64_t seed = 1; seed <= trial_count(usual); seed++) {
        subject s = subject_begin(seed);
        check(&s);
        free(s.faults);
        flt_monitor_free(s.monitor);
        flt_circuit_free(s.circuit);
        trial_end(&s.t);
    }
}

static flt_netlist *build(const subject *s, flt_monitor_scheme scheme, bool with_circuit) {
    flt_netlist *unit = NULL;
    TRIAL_REQUIRE_OK(&s->t, flt_monitor_build(s->monitor, scheme, with_circuit, &unit, &test_err));
    return unit;
}

static char error_on(const flt_netlist *unit, const char *stimulus, const char *response) {
    char inputs[MAX_UNIT_COLUMNS], error[2];
    snprintf(inputs, sizeof inputs, "%s%s", stimulus, response);
    respond(unit, inputs, error);
    return error[0];
}

static char error_with(const subject *s, const flt_netlist *unit, const char *stimulus, const oracle_defect *defects,
                       int n_defects) {
    char response[MAX_WIDTH];
    oracle_simulate(s->t.circuit, stimulus, defects, n_defects, response);
    return error_on(unit, stimulus, response);
}

/* A row with its X filled in and up to so many bits flipped. */
static void draw_vector(subject *s, int row, int n_flips, char *vector) {
    int width = s->t.rows.width;
    for (int i = 0; i <= width; i++)
        vector[i] = (char)(s->row[row][i] == 'X' ? '0' + random_chance(&s->t.state, 50) : s->row[row][i]);
    while (n_flips--) {
        int i = random_between(&s->t.state, 0, width - 1);
        if (!s->t.circuit->net[i].held) vector[i] = oracle_not(vector[i]);
    }
}

static bool covers(const char *row, const char *vector) {
    for (; *row; row++, vector++)
        if (oracle_differ(*row, *vector)) return false;
    return true;
}

static bool in_test_set(const subject *s, const char *vector) {
    for (int row = 0; row < s->n_rows; row++)
        if (covers(s->row[row], vector)) return true;
    return false;
}

static void check_silence(subject *s) {
    for (size_t i = 0; i < FLT_COUNT(comparing); i++) {
        flt_netlist *unit = build(s, comparing[i], false);
        for (int probe = 0; probe < 8 * s->n_rows; probe++) {
            char vector[MAX_WIDTH], response[MAX_WIDTH];
            draw_vector(s, probe / 8, probe % 4, vector);
            oracle_simulate(s->t.circuit, vector, NULL, 0, response);
            for (char *bit = response; *bit && !in_test_set(s, vector); bit++)
                *bit = (char)('0' + random_chance(&s->t.state, 50));
            TRIAL_REQUIRE(&s->t, error_on(unit, vector, response) == '0', "%s objects to %s %s",
                          flt_monitor_scheme_name(comparing[i]), vector, response);
        }
        flt_netlist_free(unit);
    }
}

static void good_responses_and_other_vectors_raise_no_error(void) { for_subjects(100, check_silence); }

static bool flags(const subject *s, const flt_netlist *unit, const oracle_fault *fault) {
    for (int row = 0; row < s->n_rows; row++)
        if (error_with(s, unit, s->row[row], &fault->defect, 1) == '1') return true;
    return false;
}

static void check_flags(subject *s) {
    for (size_t i = 0; i < FLT_COUNT(comparing); i++) {
        const char *name = flt_monitor_scheme_name(comparing[i]);
        flt_netlist *unit = build(s, comparing[i], false);
        uint64_t n_detected = 0;
        for (int f = 0; f < s->faults->n_faults; f++) {
            const oracle_fault *fault = &s->faults->fault[f];
            n_detected += fault->n_detections > 0;
            if (fault->leader != f) continue;
            TRIAL_REQUIRE(&s->t, flags(s, unit, fault) == (fault->n_detections > 0), "%s misjudges %s", name,
                          fault->name.text);
        }
        flt_netlist_free(unit);
        flt_monitor_stats stats = {0};
        TRIAL_REQUIRE_OK(&s->t, flt_monitor_check(s->monitor, comparing[i], &stats, &test_err));
        TRIAL_REQUIRE(&s->t, stats.n_flagged == n_detected && s->info.n_detected == n_detected, "%s: the counts", name);
        TRIAL_REQUIRE(&s->t, stats.n_probes && !stats.n_false_alarms, "%s has false alarms", name);
    }
}

static void exactly_the_detected_faults_are_flagged(void) { for_subjects(70, check_flags); }

static void check_signal(subject *s) {
    for (size_t i = 0; i < FLT_COUNT(comparing); i++) {
        const oracle_fault *a = &s->faults->fault[random_between(&s->t.state, 0, s->faults->n_faults - 1)];
        const oracle_fault *b = &s->faults->fault[random_between(&s->t.state, 0, s->faults->n_faults - 1)];
        const char *names[] = {a->name.text, b->name.text};
        oracle_defect defects[] = {a->defect, b->defect};
        int n = a->defect.net == b->defect.net ? 1 : 2;
        char signal[MAX_ROWS + 1];
        TRIAL_REQUIRE_OK(&s->t, flt_monitor_simulate(s->monitor, comparing[i], names, (size_t)n, signal, &test_err));
        flt_netlist *unit = build(s, comparing[i], false);
        for (int p = 0; p < s->t.rows.n_patterns; p++)
            TRIAL_REQUIRE(&s->t, signal[p] == error_with(s, unit, random_pattern(&s->t.rows, p), defects, n),
                          "pattern %d of %s with %s and %s", p, signal, names[0], names[n - 1]);
        flt_netlist_free(unit);
    }
}

static void the_error_signal_follows_the_oracle(void) { for_subjects(100, check_signal); }

static void check_with_circuit(subject *s) {
    const random_circuit *c = s->t.circuit;
    flt_netlist *both = build(s, comparing[c->seed % FLT_COUNT(comparing)], true);
    for (int probe = 0; probe < 2 * s->n_rows; probe++) {
        char vector[MAX_WIDTH], expected[MAX_WIDTH], found[MAX_WIDTH + 1];
        draw_vector(s, probe / 2, probe % 2, vector);
        oracle_simulate(c, vector, NULL, 0, expected);
        respond(both, vector, found);
        bool same = found[c->n_outputs] == '0' && strcmp(found + c->n_outputs + 1, expected + c->n_outputs) == 0;
        for (int i = 0; i < c->n_outputs; i++) same &= c->net[c->output[i]].ignored || found[i] == expected[i];
        TRIAL_REQUIRE(&s->t, same, "%s gives %s, and the circuit alone %s", vector, found, expected);
    }
    flt_netlist_free(both);
}

static void the_monitored_circuit_still_does_its_work(void) { for_subjects(60, check_with_circuit); }

/* One clock of MICSET's response verifier. Gives `error` as it was before the edge. */
static char clock_verifier(const flt_netlist *unit, const char *vector, const char *response, char reset, char *state) {
    char inputs[MAX_UNIT_COLUMNS], outputs[MAX_UNIT_COLUMNS];
    REQUIRE(snprintf(inputs, sizeof inputs, "%s%s%c%s", vector, response, reset, state) < (int)sizeof inputs,
            "the unit has too many inputs");
    respond(unit, inputs, outputs);
    memcpy(state, outputs + 1, (size_t)unit->n_flip_flops + 1);
    return outputs[0];
}

/* Notes the first row that the vector brings anew, and gives what its response adds to the sum beyond the good one. */
static uint64_t excess_of(const subject *s, const char *vector, const char *response, bool *seen) {
    int row = 0;
    while (row < s->n_rows && (seen[row] || !covers(s->row[row], vector))) row++;
    if (row == s->n_rows) return 0;
    seen[row] = true;
    char good[MAX_WIDTH];
    uint64_t excess = 0;
    oracle_simulate(s->t.circuit, s->row[row], NULL, 0, good);
    for (int i = 0; good[i]; i++)
        if (good[i] != 'X') excess += (uint64_t)(response[i] - good[i]) << i;
    return excess;
}

static void run_verifier(subject *s, const flt_netlist *unit, const oracle_fault *fault) {
    char state[MAX_UNIT_COLUMNS] = "", vector[MAX_WIDTH], response[MAX_WIDTH];
    bool seen[MAX_ROWS] = {false};
    uint64_t excess = 0, mask = ((uint64_t)1 << random_response_width(s->t.circuit)) - 1;
    memset(state, 'X', unit->n_flip_flops);
    for (int cycle = 0, n_after = 0; n_after < 3; cycle++) {
        bool done = !memchr(seen, false, (size_t)s->n_rows);
        n_after += done;
        draw_vector(s, random_between(&s->t.state, 0, s->n_rows - 1), cycle % 3 == 2, vector);
        oracle_simulate(s->t.circuit, vector, fault ? &fault->defect : NULL, fault != NULL, response);
        for (char *x = strchr(response, 'X'); x; x = strchr(x, 'X')) *x = (char)('0' + random_chance(&s->t.state, 50));
        char error = clock_verifier(unit, vector, response, cycle ? '0' : '1', state);
        if (!cycle) continue;
        TRIAL_REQUIRE(&s->t, error == (done && (excess & mask) ? '1' : '0') && (fault || error == '0'),
                      "error is %c in cycle %d with %s", error, cycle, fault ? fault->name.text : "no fault");
        excess += excess_of(s, vector, response, seen);
    }
}

static void check_verifier(subject *s) {
    flt_netlist *unit = build(s, FLT_MONITOR_MICSET_RV, false);
    run_verifier(s, unit, NULL);
    for (int i = 0; i < 3; i++)
        run_verifier(s, unit, &s->faults->fault[random_between(&s->t.state, 0, s->faults->n_faults - 1)]);
    flt_netlist_free(unit);
}

static void the_response_verifier_judges_the_sum_once_all_rows_have_come(void) { for_subjects(60, check_verifier); }

/* The distinct tuples in these columns that have a bit to match on both sides of the middle. */
static uint64_t count_tuples(const subject *s, size_t first, size_t half) {
    uint64_t count = 0;
    for (int row = 0; row < s->n_rows; row++) {
        const char *tuple = s->row[row] + first;
        bool counts = strcspn(tuple, "01") < half && strcspn(tuple + half, "01") < FLT_MIN(half, strlen(tuple + half));
        for (int earlier = 0; earlier < row; earlier++)
            counts &= strncmp(tuple, s->row[earlier] + first, 2 * half) != 0;
        count += counts;
    }
    return count;
}

static uint64_t count_decoder_gates(const subject *s, flt_monitor_scheme scheme) {
    flt_netlist *unit = build(s, scheme, false);
    uint64_t count = 0;
    for (flt_net net = 0; net < unit->n_nets; net++)
        count += unit->kind[net] == FLT_GATE_AND && strncmp(flt_net_name(unit, net), "decoder_", 8) == 0;
    flt_netlist_free(unit);
    return count;
}

static void check_decoder(subject *s) {
    uint64_t total = 0, found = 0;
    uint32_t level = 0;
    for (size_t half = 1, width = (size_t)s->t.rows.width; half < width; half *= 2, level++) {
        uint64_t expected = 0;
        for (size_t first = 0; first + half < width; first += 2 * half) expected += count_tuples(s, first, half);
        TRIAL_REQUIRE(&s->t, flt_monitor_get_level(s->monitor, level, &found) && found == expected, "level %u", level);
        total += expected;
    }
    TRIAL_REQUIRE(&s->t, !flt_monitor_get_level(s->monitor, level, &found), "a level too many");
    TRIAL_REQUIRE(&s->t, s->info.n_vectors == (uint32_t)s->n_rows, "%u vectors", s->info.n_vectors);
    TRIAL_REQUIRE(&s->t, s->info.n_decoder_gates == total && count_decoder_gates(s, FLT_MONITOR_NEMO) == total, "NEMO");
    uint64_t paired = count_decoder_gates(s, FLT_MONITOR_NEMO_PAIRED);
    TRIAL_REQUIRE(&s->t, s->info.n_paired_decoder_gates == paired && paired <= total, "the better pairing");
}

static void the_decoder_has_a_gate_for_each_distinct_tuple(void) { for_subjects(60, check_decoder); }

static void gate_equivalents_follow_the_rule(void) {
    flt_netlist *nl =
        read_text("INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\nq = DFF(x)\nn = NOT(a)\nw = NAND(a, b, c, q)\n"
                  "o = NOR(n, w)\nx = XNOR(o, b, c)\ny = BUF(x)\n");
    CU_ASSERT_EQUAL(flt_netlist_gate_equivalents(nl), 8 + 1 + 3 + 1 + 2 * 4);
    flt_netlist_free(nl);
}

TEST_MAIN(TEST(good_responses_and_other_vectors_raise_no_error), TEST(exactly_the_detected_faults_are_flagged),
          TEST(the_error_signal_follows_the_oracle), TEST(the_monitored_circuit_still_does_its_work),
          TEST(the_response_verifier_judges_the_sum_once_all_rows_have_come),
          TEST(the_decoder_has_a_gate_for_each_distinct_tuple), TEST(gate_equivalents_follow_the_rule))
