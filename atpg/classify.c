/* Decides for every fault whether it has a test. Those that random patterns miss are taken in batches: threads search
 * for each on its own, and the tests that they find are simulated, to drop more. Batches do not depend on threads.
 *
 * The structural search first tries the paths to the nearest outputs, and then the whole cone. SAT takes the rest.
 *
 * Simulating a block costs time for every node. So a large circuit has larger batches, whose tests share the patterns
 * of one block where their bits agree.
 *
 * Under a codec every fault that is asked about has a test for plain scan. A test that fits the decompressor may yet be
 * hidden by the compactor, so a fault stays open until simulation detects it. Further passes try other cubes, other
 * paths and other masks, and what they leave is not encodable. */
#include "atpg/compaction/detection_counts.h"
#include "atpg/compaction/grading.h"
#include "atpg/repair.h"
#include "atpg/sat/miter.h"
#include "atpg/search/unconstrained.h"
#include "base/random.h"
#include "base/search_limits.h"
#include "base/threads.h"

#include <stdatomic.h>
#include <time.h>

enum { MAX_RANDOM_DETECTIONS = 255, MIN_BATCH = 16, FIRST_BATCH = 128, NODES_A_QUERY = 128, NAP_NS = 100000 };

/* Most faults with a test have one that shows nearby and is soon found. The others wait for a later pass, by when the
 * tests of the rest have detected many of them. As searches get dearer, it pays to simulate after fewer of them. */
typedef enum { NEAR_PASS, WHOLE_CONE_PASS, SAT_PASS, RETRY_PASS, N_PASSES } pass;

static const flt_cube_limits search_limits[] = {[NEAR_PASS] = {FLT_ATPG_NEAR_CONFLICTS, FLT_ATPG_NEAR_NODES, false},
                                                [WHOLE_CONE_PASS] = {FLT_ATPG_CONFLICTS, UINT32_MAX, true},
                                                [RETRY_PASS] = {FLT_ATPG_RETRY_CONFLICTS, UINT32_MAX, false}};
static const uint32_t batch_divisors[N_PASSES] = {1, 4, 16, 4};

/* A thread's means for the faults that the first search leaves open. */
typedef struct {
    flt_cube unconstrained; /* if there are constraints */
    flt_sat *sat;           /* made on first use */
    uint8_t *test;          /* [width] made on first use */
} solver;

typedef struct {
    uint32_t class_index;
    flt_fault_status status;
    bool failed;
    flt_cube_bits test;
} fault_query;

typedef struct {
    flt_grading grading;
    flt_generator *g;
    flt_unconstrained unconstrained;
    bool has_constraints;
    atomic_bool stop;
    uint32_t n_retries; /* passes so far */
    uint32_t n_drawn;   /* patterns so far, with those that were not kept */
    solver *solvers;
    uint8_t *open; /* [n_classes] neither detected nor searched for yet */
    uint32_t n_open, n_hard;
    fault_query *batch;
    uint64_t *by_node;   /* keys that sort the batch */
    uint32_t batch_size; /* in the first pass */
    pass pass;
    FLT_VEC(uint8_t) tests; /* [pattern][width] */
} classifier;

static bool has_constraints(const flt_circuit *c) {
    bool any = c->has_x || c->launch || c->netlist->test_access.copies || c->n_required ||
               flt_netlist_has_flag(c->netlist, FLT_NET_EXPOSED | FLT_NET_ASSUMED);
    for (uint32_t i = 0; i < c->netlist->n_inputs; i++) any |= c->netlist->held[i] != FLT_NOT_HELD;
    for (uint32_t i = 0; i < c->netlist->n_outputs; i++) any |= c->netlist->masked[i];
    return any;
}

bool flt_add_random(flt_generator *g, flt_patterns *set, unsigned purpose, uint32_t n) {
    flt_patterns *random = flt_set_random(g, n, flt_splitmix(g->params.seed, purpose));
    flt_patterns *safe = random && g->circuit->n_required ? flt_safety_repair(g->safety, random) : random;
    bool ok = flt_generator_check(g, safe) && flt_set_extend(g, set, safe, NULL, safe->n_patterns);
    if (safe != random) flt_patterns_free(safe);
    flt_patterns_free(random);
    return ok;
}

static void simulate_random(classifier *k) {
    flt_generator *g = k->g;
    flt_detection_counts detections = {0};
    if (flt_add_random(g, g->witnesses, FLT_DRAW_RANDOM_PHASE, FLT_ATPG_RANDOM_PATTERNS) &&
        flt_detection_counts_init(g, g->witnesses, MAX_RANDOM_DETECTIONS, &detections))
        for (uint32_t i = 0; i < g->faults->n_classes; i++) {
            g->n_random_detections[i] = detections.count[i];
            g->witness[i] = detections.count[i] ? *flt_detection_counts_first(g, &detections, i) : FLT_NONE;
            k->n_open += k->open[i] = g->need[i] && !detections.count[i];
        }
    flt_detection_counts_release(&detections);
}

/* Only the caller's thread may call the progress function, so it passes a request to stop on to the other threads. */
static bool must_stop(void *context) {
    classifier *k = context;
    if (omp_get_thread_num() == 0 && !flt_generator_report(k->g, k->n_hard - k->n_open, k->n_hard)) k->stop = true;
    return k->stop;
}

static bool take_bits(const flt_generator *g, const uint8_t *test, flt_cube_bits *bits) {
    for (uint32_t column = 0; column < g->width; column++)
        if (test[column] != FLT_X && !FLT_PUSH(*bits, flt_column_bit(column, test[column]))) return false;
    return true;
}

/* This thread's room for a pattern. NULL when memory runs out. */
static uint8_t *own_test(classifier *k) {
    solver *own = &k->solvers[omp_get_thread_num()];
    if (!own->test) own->test = FLT_NEW(uint8_t, k->g->width);
    return own->test;
}

static flt_sat_result ask_sat(classifier *k, fault_query *q, bool unconstrained) {
    const flt_generator *g = k->g;
    solver *own = &k->solvers[omp_get_thread_num()];
    if (!own->sat) own->sat = flt_sat_new(g->circuit);
    uint8_t *test = own_test(k);
    flt_stop stop = {must_stop, k};
    flt_sat_query query = {flt_class_target(g, q->class_index), unconstrained, g->params.max_conflicts, &stop};
    flt_sat_result result = own->sat && test ? flt_sat_test(own->sat, &query, test) : FLT_SAT_NO_MEMORY;
    q->failed |= result == FLT_SAT_NO_MEMORY;
    if (result == FLT_SAT_TEST && !unconstrained) q->failed |= !take_bits(g, test, &q->test);
    return result;
}

static flt_cube_result search_structure(const flt_generator *g, flt_cube *cube, uint32_t target, pass which) {
    flt_cube_limits limits = search_limits[which];
    limits.max_conflicts = (uint32_t)FLT_MIN(limits.max_conflicts, g->params.max_conflicts);
    flt_cube_clear(cube);
    return flt_cube_add(cube, target, limits);
}

static flt_fault_status status_without_test(classifier *k, fault_query *q) {
    if (k->g->plain) return FLT_FAULT_NOT_ENCODABLE;
    if (!k->has_constraints) return FLT_FAULT_UNTESTABLE;
    uint32_t target = flt_unconstrained_target(&k->unconstrained, flt_class_target(k->g, q->class_index));
    flt_cube_result found = FLT_CUBE_GAVE_UP;
    for (pass which = NEAR_PASS; which < SAT_PASS && found == FLT_CUBE_GAVE_UP; which++)
        found = search_structure(k->g, &k->solvers[omp_get_thread_num()].unconstrained, target, which);
    bool redundant = found == FLT_CUBE_GAVE_UP ? ask_sat(k, q, true) == FLT_SAT_NO_TEST : found == FLT_CUBE_NO_TEST;
    return redundant ? FLT_FAULT_UNTESTABLE : FLT_FAULT_CONSTRAINED;
}

/* What a retry does to get a fault past the compactor. They take turns. */
static const struct {
    bool wants_masks, risks_x, avoids_cells, ignores_costs;
} tactics[] = {
    {.wants_masks = true}, {.risks_x = true}, {.avoids_cells = true}, {.risks_x = true, .ignores_costs = true}};

/* Each retry takes other choices. Where the search gives up, a part of the witness for plain scan may fit. */
static flt_cube_result retry(classifier *k, flt_cube *cube, fault_query *q) {
    const flt_generator *g = k->g;
    uint32_t target = flt_class_target(g, q->class_index);
    size_t turn = k->n_retries % (sizeof tactics / sizeof *tactics);
    cube->noise = flt_random(flt_splitmix(g->params.seed, FLT_DRAW_RETRY), k->n_retries, q->class_index);
    cube->ignores_costs = tactics[turn].ignores_costs;
    cube->encoder.avoidance_seed = tactics[turn].avoids_cells ? cube->noise : 0;
    cube->encoder.wants_masks = tactics[turn].wants_masks;
    cube->encoder.risks_x = tactics[turn].risks_x;
    flt_cube_result found = search_structure(g, cube, target, RETRY_PASS);

    uint8_t *test = own_test(k);
    q->failed = !test;
    if (found == FLT_CUBE_GAVE_UP && g->circuit == g->simulated && test) {
        flt_set_get(g->plain->witnesses, g->plain->witness[q->class_index], memset(test, FLT_X, g->width));
        flt_cube_set_model(cube, test);
        if (flt_cube_defer_from_model(cube, target)) found = FLT_CUBE_GROWN;
    }
    cube->noise = cube->encoder.avoidance_seed = 0;
    cube->ignores_costs = cube->encoder.wants_masks = cube->encoder.risks_x = false;
    return found;
}

/* FLT_FAULT_UNDETECTED leaves the fault to the next pass. */
static flt_fault_status search_fault(classifier *k, fault_query *q) {
    const flt_generator *g = k->g;
    if (k->pass == SAT_PASS) {
        flt_sat_result result = ask_sat(k, q, false);
        if (result == FLT_SAT_NO_TEST) return status_without_test(k, q);
        return result == FLT_SAT_TEST ? FLT_FAULT_DETECTED : FLT_FAULT_ABORTED;
    }
    flt_cube *cube = &g->workers[omp_get_thread_num()].cube;
    flt_cube_result found = k->pass == RETRY_PASS
                                ? retry(k, cube, q)
                                : search_structure(g, cube, flt_class_target(g, q->class_index), k->pass);
    if (found != FLT_CUBE_GROWN) return found == FLT_CUBE_NO_TEST ? status_without_test(k, q) : FLT_FAULT_UNDETECTED;
    q->failed = !flt_cube_get_bits(cube, &q->test);
    return FLT_FAULT_DETECTED;
}

/* In the order of the nodes, so that a search finds in the cache what the last one read. */
static void search_batch(classifier *k, uint32_t n) {
    for (uint32_t i = 0; i < n; i++)
        k->by_node[i] = (uint64_t)flt_class_target(k->g, k->batch[i].class_index) << 32 | i;
    flt_sort_keys(k->by_node, n);
    atomic_uint n_left = n;
#pragma omp parallel num_threads(k->g->n_workers)
    {
#pragma omp for schedule(dynamic) nowait
        for (uint32_t i = 0; i < n; i++) {
            fault_query *q = &k->batch[(uint32_t)k->by_node[i]];
            if (!must_stop(k)) q->status = search_fault(k, q);
            n_left--;
        }
        /* Another thread's fault can take minutes. Keep polling the progress function, which waiting at the barrier
         * would not. */
        while (!omp_get_thread_num() && n_left && !must_stop(k)) nanosleep(&(struct timespec){.tv_nsec = NAP_NS}, NULL);
    }
}

static void close_class(classifier *k, uint32_t class_index) {
    k->n_open -= k->open[class_index];
    k->open[class_index] = false;
    flt_grading_drop(&k->grading, class_index);
}

static bool merge_into(uint8_t *pattern, const flt_cube_bits *test) {
    for (size_t i = 0; i < test->n; i++)
        if (pattern[flt_bit_column(test->at[i])] == !flt_bit_value(test->at[i])) return false;
    for (size_t i = 0; i < test->n; i++) pattern[flt_bit_column(test->at[i])] = flt_bit_value(test->at[i]);
    return true;
}

/* Gives a test a pattern of its own while the block has room, or else a place in the first one that agrees with it. Two
 * that agree may not fit a linear decompressor together. */
static void place_test(classifier *k, const flt_cube_bits *test, uint32_t first_try, uint32_t *n_patterns) {
    size_t width = k->g->width;
    for (uint32_t i = 0; *n_patterns >= FLT_BLOCK_PATTERNS && !k->g->encoding.forms && i < *n_patterns; i++)
        if (merge_into(k->tests.at + (first_try + i) % *n_patterns * width, test)) return;
    if (!flt_generator_check(k->g, FLT_RESERVE(k->tests, (*n_patterns + 1) * width + 1))) return;
    merge_into(memset(k->tests.at + (*n_patterns)++ * width, FLT_X, width), test);
}

/* Records the results of a batch, and returns how many patterns its tests make. */
static uint32_t record_batch(classifier *k, uint32_t n) {
    flt_generator *g = k->g;
    uint32_t n_patterns = 0;
    for (uint32_t i = 0; i < n; i++) {
        const fault_query *q = &k->batch[i];
        flt_generator_check(g, !q->failed);
        g->stats.n_sat_calls += k->pass == SAT_PASS;
        if (q->status == FLT_FAULT_UNDETECTED) continue;
        if (q->status != FLT_FAULT_DETECTED) g->faults->if_missed[q->class_index] = q->status;
        if (q->status != FLT_FAULT_DETECTED && q->status != FLT_FAULT_ABORTED) close_class(k, q->class_index);
        if (q->status == FLT_FAULT_DETECTED) place_test(k, &q->test, i, &n_patterns);
    }
    return n_patterns;
}

static uint32_t first_lane(flt_detection found) { return (uint32_t)flt_next_bit(found.lanes, FLT_LINE_WORDS, 0); }

/* Gives each fault that a block of tests detects its witness. Only those patterns are kept: a fault that the compactor
 * hides gets scores of others in vain. */
static void keep_witnesses(classifier *k, const flt_patterns *tests, uint32_t start) {
    flt_generator *g = k->g;
    bool is_witness[FLT_BLOCK_PATTERNS] = {0};
    uint64_t kept[FLT_BLOCK_PATTERNS];
    uint32_t index_of[FLT_BLOCK_PATTERNS], n_kept = 0;
    flt_grading_run(&k->grading, tests, start);
    for (flt_detection found = {0}; flt_grading_next(&k->grading, &found);) is_witness[first_lane(found)] = true;
    for (uint32_t lane = 0; lane < FLT_BLOCK_PATTERNS; lane++) {
        index_of[lane] = g->witnesses->n_patterns + n_kept;
        if (is_witness[lane]) kept[n_kept++] = start + lane;
    }
    flt_set_extend(g, g->witnesses, tests, kept, n_kept);
    for (flt_detection found = {0}; flt_grading_next(&k->grading, &found);) {
        g->witness[found.class_index] = index_of[first_lane(found)];
        close_class(k, found.class_index);
    }
}

/* Fills the tests of a batch, and simulates them. */
static void simulate_batch(classifier *k, uint32_t n_patterns, flt_patterns *tests) {
    flt_generator *g = k->g;
    uint32_t n_fills = k->pass == RETRY_PASS ? FLT_ATPG_RETRY_FILLS : 1;
    for (uint32_t i = 0; i < n_patterns; i++) {
        uint8_t *test = k->tests.at + (size_t)i * g->width;
        uint64_t seed = flt_random(g->params.seed, FLT_DRAW_WITNESS, k->n_drawn + i);
        flt_set_add_fills(g, tests, test, seed, n_fills, n_fills / 2);
    }
    k->n_drawn += tests->n_patterns;
    for (uint32_t start = 0; start < tests->n_patterns && !g->failed; start += FLT_BLOCK_PATTERNS)
        keep_witnesses(k, tests, start);
}

static void run_pass(classifier *k, const uint64_t *order) {
    flt_generator *g = k->g;
    uint32_t batch_size = FLT_MAX(k->batch_size / batch_divisors[k->pass], MIN_BATCH);
    for (uint32_t next = 0; next < k->n_hard && !flt_generator_stopped(g);) {
        uint32_t n = 0;
        for (; next < k->n_hard && n < batch_size; next++) {
            if (!k->open[(uint32_t)order[next]]) continue;
            fault_query *q = &k->batch[n++];
            *q = (fault_query){.class_index = (uint32_t)order[next], .test = {q->test.at, 0, q->test.capacity}};
        }
        search_batch(k, n);
        flt_patterns *tests = k->stop ? NULL : flt_set_new(g);
        if (tests) simulate_batch(k, record_batch(k, n), tests);
        flt_patterns_free(tests);
    }
}

/* In random order, since the test of a fault often serves its neighbours. */
static void run_passes(classifier *k, uint64_t *order) {
    flt_generator *g = k->g;
    for (uint32_t i = 0; i < g->faults->n_classes; i++)
        if (k->open[i]) order[k->n_hard++] = flt_random(g->params.seed, FLT_DRAW_ORDER, i) << 32 | i;
    flt_sort_keys(order, k->n_hard);
    /* SAT knows a codec only where its logic is part of the circuit. */
    for (; k->pass < RETRY_PASS; k->pass++)
        if (k->pass != SAT_PASS || !g->plain || g->circuit != g->simulated) run_pass(k, order);
    if (!g->plain) return;
    for (; k->n_retries < FLT_ATPG_RETRIES; k->n_retries++) run_pass(k, order);
    for (uint32_t i = 0; i < g->faults->n_classes && !flt_generator_stopped(g); i++)
        if (k->open[i] && g->faults->if_missed[i] != FLT_FAULT_ABORTED)
            g->faults->if_missed[i] = FLT_FAULT_NOT_ENCODABLE;
}

static bool lift_constraints(classifier *k) {
    if (!k->has_constraints) return true;
    bool ok = flt_unconstrained_init(&k->unconstrained, k->g->circuit);
    for (uint32_t i = 0; ok && i < k->g->n_workers; i++)
        ok = flt_cube_init(&k->solvers[i].unconstrained, &k->unconstrained.guide);
    return ok;
}

void flt_classify(flt_generator *g) {
    uint32_t batch_size = FIRST_BATCH + g->circuit->n_nodes / NODES_A_QUERY;
    uint8_t *open = FLT_NEW(uint8_t, g->faults->n_classes);
    classifier k = {.g = g,
                    .has_constraints = !g->plain && has_constraints(g->circuit),
                    .solvers = FLT_NEW(solver, g->n_workers),
                    .open = open,
                    .batch = FLT_NEW(fault_query, batch_size),
                    .by_node = FLT_NEW(uint64_t, batch_size),
                    .batch_size = batch_size};
    uint64_t *order = FLT_NEW(uint64_t, g->faults->n_classes);
    g->witnesses = flt_set_new(g);
    if (flt_generator_check(g, g->witnesses && k.solvers && open && k.batch && k.by_node && order &&
                                   lift_constraints(&k))) {
        simulate_random(&k);
        k.n_drawn = g->witnesses->n_patterns;
        flt_generator_check(g, flt_grading_init(&k.grading, g, g->witnesses, open, g->circuit->has_x));
        run_passes(&k, order);
    }
    for (uint32_t i = 0; k.solvers && i < g->n_workers; i++) {
        flt_cube_release(&k.solvers[i].unconstrained);
        flt_sat_free(k.solvers[i].sat);
        free(k.solvers[i].test);
    }
    for (uint32_t i = 0; k.batch && i < batch_size; i++) free(k.batch[i].test.at);
    flt_grading_release(&k.grading);
    flt_unconstrained_release(&k.unconstrained);
    free(k.solvers);
    free(open);
    free(k.batch);
    free(k.by_node);
    free(k.tests.at);
    free(order);
}
