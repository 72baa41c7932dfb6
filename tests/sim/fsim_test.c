/* The fault simulator against the oracle, fault by fault, on every kernel and with several threads. */
#include "tests/support/oracle.h"
#include "tests/support/text_buffer.h"
#include "tests/support/trial.h"

#include "sim/fault/grader.h"
#include "sim/logic/kernel.h"

#include <string.h>
#include <time.h>

/* A fault list of the library, and the oracle's fault of the same name for each entry. */
typedef struct {
    flt_faults *faults;
    const oracle_fault **twin;
    uint32_t n;
    flt_faults_info expected;
} pairing;

static flt_fault_info fault_at(const trial *t, const flt_faults *faults, uint32_t index) {
    flt_fault_info info = {0};
    TRIAL_REQUIRE(t, flt_faults_get(faults, index, &info), "fault %u is missing", index);
    return info;
}

static flt_faults_info totals_of(const flt_faults *faults) {
    flt_faults_info info = {0};
    flt_faults_get_info(faults, &info);
    return info;
}

/* Checks entry i against those before it, and tells whether it is the first of its class. */
static bool opens_class(const trial *t, const pairing *p, const uint32_t *class_of, uint32_t i) {
    bool first = true;
    for (uint32_t j = 0; j < i; j++) {
        bool equivalent = p->twin[j]->leader == p->twin[i]->leader;
        if (p->twin[j] == p->twin[i] || equivalent != (class_of[j] == class_of[i]))
            TRIAL_REQUIRE(t, false, "%s and %s should be two %s faults", p->twin[j]->name.text, p->twin[i]->name.text,
                          equivalent ? "equivalent" : "unrelated");
        first &= !equivalent;
    }
    return first;
}

static pairing pair_up(const trial *t, flt_faults *faults, const oracle_faults *reference) {
    flt_faults_info totals = totals_of(faults);
    pairing p = {.faults = faults, .n = (uint32_t)totals.n_faults};
    p.twin = calloc(p.n, sizeof(const oracle_fault *));
    uint32_t *class_of = calloc(p.n, sizeof *class_of);
    if (!p.twin || !class_of) abort();
    for (uint32_t i = 0; i < p.n; i++) {
        oracle_name name;
        flt_faults_name(faults, i, name.text, sizeof name.text);
        p.twin[i] = oracle_faults_find(reference, name.text);
        TRIAL_REQUIRE(t, p.twin[i], "there should be no fault %s", name.text);
        class_of[i] = fault_at(t, faults, i).class_index;
        TRIAL_REQUIRE(t, class_of[i] < totals.n_collapsed, "%s is in class %u", name.text, class_of[i]);
        bool first = opens_class(t, &p, class_of, i), detected = p.twin[i]->n_detections > 0;
        p.expected.n_collapsed += first;
        p.expected.n_detected += detected;
        p.expected.n_detected_collapsed += first && detected;
        p.expected.n_detections += (uint64_t)p.twin[i]->n_detections;
    }
    free(class_of);
    return p;
}

static void check_results(const trial *t, const pairing *p, bool no_drop, const char *run) {
    for (uint32_t i = 0; i < p->n; i++) {
        flt_fault_info found = fault_at(t, p->faults, i);
        const oracle_fault *twin = p->twin[i];
        int n_detections = no_drop ? twin->n_detections : 0;
        TRIAL_REQUIRE(t,
                      found.first_pattern == (uint32_t)twin->first_pattern && (int)found.n_detections == n_detections,
                      "%s: %s has first pattern %d and %u detections, not %d and %d", run, twin->name.text,
                      (int)found.first_pattern, found.n_detections, twin->first_pattern, n_detections);
    }
    flt_faults_info found = totals_of(p->faults);
    TRIAL_REQUIRE(t, found.n_collapsed == p->expected.n_collapsed, "%s: the number of classes differs", run);
    TRIAL_REQUIRE(t, found.n_detected == p->expected.n_detected, "%s: the detected total differs", run);
    TRIAL_REQUIRE(t, found.n_detected_collapsed == p->expected.n_detected_collapsed, "%s: detected classes differ",
                  run);
    TRIAL_REQUIRE(t, found.n_detections == (no_drop ? p->expected.n_detections : 0), "%s: detections differ", run);
}

static void check_curve(const trial *t, const pairing *p) {
    enum { N_POINTS = 7 };
    uint32_t n = (uint32_t)t->rows.n_patterns, n_patterns[N_POINTS] = {0, 1, 2, 3, 4 + n / 8, 5 + n / 2, 6 + n};
    uint64_t n_detected[N_POINTS];
    flt_faults_curve(p->faults, n_patterns, n_detected, N_POINTS);
    for (int point = 0; point < N_POINTS; point++) {
        uint64_t expected = 0;
        for (uint32_t i = 0; i < p->n; i++) expected += (uint32_t)p->twin[i]->first_pattern < n_patterns[point];
        TRIAL_REQUIRE(t, n_detected[point] == expected, "the curve is wrong at %u patterns", n_patterns[point]);
    }
}

/* All runs share one list, so each also shows that it replaces the results of the one before. */
static void check_every_way(const trial *t, const pairing *p) {
    static const uint32_t thread_counts[] = {1, 2, 7};
    for (size_t k = 0; flt_kernel_name(k); k++) {
        flt_circuit *circuit = trial_compile(t, flt_kernel_name(k));
        CU_ASSERT_STRING_EQUAL(flt_circuit_kernel(circuit), flt_kernel_name(k));
        for (int way = 0; way < 6; way++) {
            flt_fsim_params params = {.no_drop = way % 2, .n_threads = thread_counts[way / 2]};
            circuit->compiles = (way / 2 + k) % 2 ? FLT_COMPILE_ALWAYS : FLT_COMPILE_NEVER;
            TRIAL_REQUIRE_OK(t, flt_fsim_run(circuit, t->patterns, p->faults, &params, NULL, &test_err));
            check_results(t, p, params.no_drop,
                          test_format("%s, %u threads, %s", flt_kernel_name(k), params.n_threads,
                                      params.no_drop ? "no dropping" : "dropping"));
            check_curve(t, p);
        }
        flt_circuit_free(circuit);
    }
}

static oracle_faults *grade(const trial *t) {
    oracle_faults *reference = oracle_faults_new(t->circuit);
    oracle_grade(t->circuit, &t->rows, reference);
    return reference;
}

/* Gives the latest pattern that is the first to detect some fault. */
static int check_all_faults(trial_plan plan) {
    trial t = trial_begin(plan);
    oracle_faults *reference = grade(&t);
    flt_faults *faults = NULL;
    TRIAL_REQUIRE_OK(&t, flt_faults_new(t.netlist, &faults, &test_err));
    pairing p = pair_up(&t, faults, reference);
    TRIAL_REQUIRE(&t, (int)p.n == reference->n_faults, "%u faults, not %d", p.n, reference->n_faults);
    check_every_way(&t, &p);
    int latest = -1;
    for (int i = 0; i < reference->n_faults; i++)
        if (reference->fault[i].first_pattern > latest) latest = reference->fault[i].first_pattern;
    free((void *)p.twin);
    flt_faults_free(faults);
    free(reference);
    trial_end(&t);
    return latest;
}

static void check_seeds(uint64_t first_seed, uint64_t usual_count, trial_plan plan) {
    for (uint64_t i = 0; i < trial_count(usual_count); i++) {
        plan.recipe.seed = first_seed + i;
        check_all_faults(plan);
    }
}

static void random_patterns_detect_what_the_oracle_detects(void) { check_seeds(1000, 16, (trial_plan){0}); }

static void file_patterns_detect_what_the_oracle_detects(void) {
    check_seeds(2000, 6, (trial_plan){.from_file = true});
}

static void an_x_in_a_pattern_earns_no_credit(void) { check_seeds(3000, 16, (trial_plan){.x_bits = true}); }

static void undriven_nets_are_x(void) { check_seeds(4000, 8, (trial_plan){.recipe.undriven = true}); }

static void x_mask_gates_block_faults(void) { check_seeds(5000, 10, (trial_plan){.x_masks = true}); }

static void held_inputs_ignore_the_patterns(void) { check_seeds(6000, 8, (trial_plan){.held_inputs = true}); }

static void masked_outputs_detect_nothing(void) { check_seeds(7000, 8, (trial_plan){.ignored_outputs = true}); }

static void luts_have_faults_on_their_pins_alone(void) { check_seeds(8000, 8, (trial_plan){.recipe.luts = true}); }

static void luts_are_exact_under_x(void) { check_seeds(9000, 8, (trial_plan){.recipe.luts = true, .x_bits = true}); }

static void verilog_gives_the_same_faults(void) { check_seeds(10000, 6, (trial_plan){.verilog = true}); }

static void every_option_works_with_the_others(void) {
    trial_plan plan = {.recipe = {.luts = true, .undriven = true}, .x_bits = true, .x_masks = true};
    plan.held_inputs = plan.ignored_outputs = true;
    check_seeds(11000, 8, plan);
}

static void deep_circuits_agree(void) {
    trial_plan plan = {.recipe = {.n_inputs = 12, .n_flip_flops = 8, .n_gates = 200}, .n_patterns = 24};
    check_seeds(12000, 2, plan);
    plan.x_bits = true;
    check_seeds(13000, 1, plan);
}

/* Long runs on few live faults are where an engine prunes its work, and can prune too much. */
static void rare_faults_are_found_at_their_first_pattern(void) {
    int latest = -1;
    for (uint64_t i = 0; i < trial_count(3); i++) {
        random_recipe recipe = {.seed = 14000 + i, .n_inputs = 15, .n_gates = 11, .rare_faults = true};
        int last =
            check_all_faults((trial_plan){.recipe = recipe, .n_patterns = 10000 + (int)i, .x_masks = i % 3 == 2});
        if (last > latest) latest = last;
    }
    REQUIRE(latest > 4096, "no fault was rare: the last was found by pattern %d", latest);
}

/* Draws faults with repeats, and spells some branches with '@'. `listed` gets each fault once, in the file's order. */
static const char *write_fault_list(trial *t, const oracle_faults *reference, const oracle_fault **listed,
                                    uint32_t *n_listed) {
    text_buffer text;
    FILE *out = text_begin(&text);
    for (int left = random_between(&t->state, 1, 60); left > 0; left--) {
        const oracle_fault *fault = &reference->fault[random_between(&t->state, 0, reference->n_faults - 1)];
        const char *name = fault->name.text, *arrow = strstr(name, "->");
        if (arrow && random_chance(&t->state, 30))
            fprintf(out, "%.*s@%s\n", (int)(arrow - name), name, arrow + 2);
        else
            fprintf(out, "%s\n", name);
        uint32_t i = 0;
        while (i < *n_listed && listed[i] != fault) i++;
        if (i == *n_listed) listed[(*n_listed)++] = fault;
    }
    return trial_file("trial.faults", text_end(&text));
}

static void a_supplied_list_is_simulated_in_its_order(void) {
    for (uint64_t seed = 15000; seed < 15000 + trial_count(10); seed++) {
        trial t = trial_begin((trial_plan){.recipe = {.seed = seed, .luts = seed % 3 == 0}, .x_bits = seed % 2});
        oracle_faults *reference = grade(&t);
        const oracle_fault *listed[60] = {0};
        uint32_t n_listed = 0;
        const char *path = write_fault_list(&t, reference, listed, &n_listed);
        flt_faults *faults = NULL;
        TRIAL_REQUIRE_OK(&t, flt_faults_read(path, t.netlist, &faults, &test_err));
        pairing p = pair_up(&t, faults, reference);
        TRIAL_REQUIRE(&t, p.n == n_listed, "%u faults, not %u", p.n, n_listed);
        for (uint32_t i = 0; i < p.n; i++) TRIAL_REQUIRE(&t, p.twin[i] == listed[i], "fault %u is out of order", i);
        check_every_way(&t, &p);
        free((void *)p.twin);
        flt_faults_free(faults);
        free(reference);
        trial_end(&t);
    }
}

static bool count_and_cancel(void *context, uint64_t done, uint64_t total) {
    CU_ASSERT(done <= total);
    ++*(int *)context;
    return false;
}

static void a_cancelled_run_stops_and_leaves_the_list_usable(void) {
    trial t = trial_begin((trial_plan){.recipe = {.seed = 16000, .n_gates = 30}, .n_patterns = 100});
    oracle_faults *reference = grade(&t);
    flt_circuit *circuit = trial_compile(&t, NULL);
    flt_patterns *endless = NULL;
    flt_faults *faults = NULL;
    REQUIRE_OK(flt_patterns_random(t.netlist, FLT_MAX_PATTERNS, 1, &endless, &test_err));
    REQUIRE_OK(flt_faults_new(t.netlist, &faults, &test_err));
    for (uint32_t n_threads = 1; n_threads <= 7; n_threads += 3) {
        int n_calls = 0;
        flt_fsim_params params = {.no_drop = true, .n_threads = n_threads};
        params.on_progress = count_and_cancel;
        params.context = &n_calls;
        CU_ASSERT_EQUAL(flt_fsim_run(circuit, endless, faults, &params, NULL, &test_err), FLT_ERR_CANCELLED);
        CU_ASSERT_EQUAL(n_calls, 1);
    }
    pairing p = pair_up(&t, faults, reference);
    check_every_way(&t, &p);
    free((void *)p.twin);
    flt_faults_free(faults);
    flt_patterns_free(endless);
    flt_circuit_free(circuit);
    free(reference);
    trial_end(&t);
}

/* The rare faults of `wide` reach the output only through the stems `first` and then `second`. The faults around
 * `second` are all dropped in the first block, so in later ones nothing is known of it. */
static void a_wave_passes_a_stem_whose_faults_are_long_dropped(void) {
    enum { WIDTH = 11, F = WIDTH, A, B, C, D, E, WIDE, FIRST, P, Q, SECOND, U, V, Y, N_NETS };
    static random_circuit c = {.n_inputs = WIDE, .n_nets = N_NETS, .n_outputs = 1, .output = {Y}};
    c.net[WIDE] = (random_net){.kind = NET_AND, .n_pins = WIDTH, .pin = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10}};
    c.net[FIRST] = (random_net){.kind = NET_XOR, .n_pins = 2, .pin = {WIDE, F}};
    c.net[P] = (random_net){.kind = NET_AND, .n_pins = 2, .pin = {FIRST, A}};
    c.net[Q] = (random_net){.kind = NET_AND, .n_pins = 2, .pin = {FIRST, B}};
    c.net[SECOND] = (random_net){.kind = NET_XOR, .n_pins = 3, .pin = {P, Q, C}};
    c.net[U] = (random_net){.kind = NET_AND, .n_pins = 2, .pin = {SECOND, D}};
    c.net[V] = (random_net){.kind = NET_AND, .n_pins = 2, .pin = {SECOND, E}};
    c.net[Y] = (random_net){.kind = NET_XOR, .n_pins = 2, .pin = {U, V}};
    int latest = check_all_faults((trial_plan){.recipe.seed = 17000, .circuit = &c, .n_patterns = 8192});
    REQUIRE(latest > 4096, "no fault was rare: the last was found by pattern %d", latest);
}

/* Threads may finish their blocks in any order. Here one grader takes them backwards. */
static void the_order_of_blocks_does_not_show(void) {
    enum { BLOCK = 64 * FLT_LINE_WORDS, N_PATTERNS = 3 * BLOCK };
    trial t = trial_begin((trial_plan){.recipe = {.seed = 18000, .n_gates = 20}, .n_patterns = N_PATTERNS});
    oracle_faults *reference = grade(&t);
    flt_circuit *circuit = trial_compile(&t, NULL);
    flt_faults *faults = NULL;
    REQUIRE_OK(flt_faults_new(t.netlist, &faults, &test_err));
    pairing p = pair_up(&t, faults, reference);
    flt_shape shape = {FLT_LINE_WORDS, false};
    uint64_t *values = flt_rows_new(circuit->n_nodes, shape);
    flt_plan plan;
    flt_grader grader;
    REQUIRE(values && flt_plan_init(&plan, circuit, faults, FLT_SEES_ALL) &&
                flt_grader_init(&grader, &plan, faults, false, shape),
            "out of memory");
    REQUIRE(!plan.duplicates.n, "a whole run is needed to complete duplicates");
    for (uint32_t end = N_PATTERNS; end > 0; end -= BLOCK) {
        flt_good_simulate(circuit, t.patterns, (end - BLOCK) / 64, NULL, values, shape);
        flt_grader_begin(&grader, values, shape, end - BLOCK, N_PATTERNS);
        circuit->kernel->grade(&grader, 0, plan.n_regions);
    }
    check_results(&t, &p, false, "backwards");
    flt_grader_release(&grader);
    flt_plan_release(&plan);
    free(values);
    free((void *)p.twin);
    flt_faults_free(faults);
    flt_circuit_free(circuit);
    free(reference);
    trial_end(&t);
}

/* Every check covers every pattern. */
static void fill_with_ones(const void *context, size_t first_word, size_t n_words, uint64_t *planes) {
    (void)context, (void)first_word;
    memset(planes, 0xff, FLT_N_CHECKS * n_words * sizeof *planes);
    /* A pause lets the other threads take blocks too, however few processors there are. */
    nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL);
}

/* With one output, a fault passes such checks if an even number of patterns detect it. */
static void errors_cancel_across_blocks_and_threads(void) {
    random_circuit *c = random_circuit_new((random_recipe){.seed = 19000, .n_inputs = 8, .n_gates = 12});
    c->n_outputs = 1;
    trial t = trial_begin((trial_plan){.recipe.seed = 19000, .circuit = c, .n_patterns = 8192});
    oracle_faults *reference = grade(&t);
    flt_circuit *circuit = trial_compile(&t, NULL);
    flt_faults *faults = NULL;
    REQUIRE_OK(flt_faults_new(t.netlist, &faults, &test_err));
    pairing p = pair_up(&t, faults, reference);
    const flt_checks checks = {(const uint32_t[]){0}, FLT_N_CHECKS, fill_with_ones, NULL};
    for (uint32_t n_threads = 1; n_threads <= 4; n_threads++) {
        bool passes[2 * RANDOM_MAX_NETS];
        memset(passes, true, sizeof passes);
        flt_fsim_params params = {.n_threads = n_threads};
        REQUIRE_OK(flt_fsim_check(circuit, t.patterns, faults, &checks, &params, passes, &test_err));
        for (uint32_t i = 0; i < p.n; i++)
            REQUIRE(passes[fault_at(&t, faults, i).class_index] == (p.twin[i]->n_detections % 2 == 0),
                    "%u threads: %s has %d errors", n_threads, p.twin[i]->name.text, p.twin[i]->n_detections);
    }
    free((void *)p.twin);
    flt_faults_free(faults);
    flt_circuit_free(circuit);
    free(reference);
    trial_end(&t);
    free(c);
}

TEST_MAIN(TEST(random_patterns_detect_what_the_oracle_detects), TEST(file_patterns_detect_what_the_oracle_detects),
          TEST(an_x_in_a_pattern_earns_no_credit), TEST(undriven_nets_are_x), TEST(x_mask_gates_block_faults),
          TEST(held_inputs_ignore_the_patterns), TEST(masked_outputs_detect_nothing),
          TEST(luts_have_faults_on_their_pins_alone), TEST(luts_are_exact_under_x), TEST(verilog_gives_the_same_faults),
          TEST(every_option_works_with_the_others), TEST(deep_circuits_agree),
          TEST(rare_faults_are_found_at_their_first_pattern), TEST(a_supplied_list_is_simulated_in_its_order),
          TEST(a_cancelled_run_stops_and_leaves_the_list_usable),
          TEST(a_wave_passes_a_stem_whose_faults_are_long_dropped), TEST(the_order_of_blocks_does_not_show),
          TEST(errors_cancel_across_blocks_and_threads))
