/* Decides for every fault whether it has a test. Those that random patterns miss are taken in batches: threads search
 * for each on its own, and the tests that they find are simulated, to drop more. Batches do not depend on threads. */
#include "atpg/compaction/detection_counts.h"
#include "atpg/safety.h"
#include "atpg/sat/miter.h"
#include "base/random.h"
#include "base/search_limits.h"
#include "base/threads.h"

#include <stdatomic.h>
#include <time.h>

enum { MAX_RANDOM_DETECTIONS = 255, BATCH = 256, NAP_NS = 100000 };

typedef struct {
    flt_cube cube;
    flt_sat *sat;
} worker;

typedef struct {
    uint32_t class_index;
    flt_fault_status status;
    bool used_sat, failed;
} fault_query;

typedef struct {
    flt_checker checker;
    flt_generator *g;
    bool has_constraints;
    atomic_bool stop;
    int n_threads;
    worker *workers;
    uint8_t *open; /* [n_classes] neither detected nor searched for yet */
    uint32_t n_open, n_hard;
    fault_query batch[BATCH];
    uint8_t *tests; /* [BATCH][width] */
} classifier;

static bool has_constraints(const flt_circuit *c) {
    bool any = c->has_x || c->launch || c->netlist->test_access.copies || c->n_required ||
               flt_netlist_has_flag(c->netlist, FLT_NET_EXPOSED | FLT_NET_ASSUMED);
    for (uint32_t i = 0; i < c->netlist->n_inputs; i++) any |= c->netlist->held[i] != FLT_NOT_HELD;
    for (uint32_t i = 0; i < c->netlist->n_outputs; i++) any |= c->netlist->masked[i];
    return any;
}

bool flt_add_random(flt_generator *g, flt_patterns *set, unsigned purpose, uint32_t n) {
    flt_patterns random = {
        .netlist = set->netlist, .n_patterns = n, .random = true, .seed = flt_splitmix(g->params.seed, purpose)};
    if (!g->circuit->n_required) return flt_set_extend(g, set, &random, n);
    flt_patterns *safe = flt_safety_repair(g->safety, &random);
    bool ok = flt_generator_check(g, safe) && flt_set_extend(g, set, safe, n);
    flt_patterns_free(safe);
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

static flt_sat_result ask_sat(classifier *k, worker *w, fault_query *q, bool unconstrained, uint8_t *test) {
    flt_stop stop = {must_stop, k};
    flt_sat_query query = {flt_class_target(k->g, q->class_index), unconstrained, k->g->params.max_conflicts, &stop};
    flt_sat_result result = flt_sat_test(w->sat, &query, test);
    q->failed |= result == FLT_SAT_NO_MEMORY;
    return result;
}

static flt_cube_result search_structure(const flt_generator *g, flt_cube *cube, uint32_t class_index) {
    uint32_t target = flt_class_target(g, class_index);
    flt_cube_clear(cube);
    cube->noise = 0;
    flt_cube_result found = flt_cube_add(cube, target, FLT_ATPG_BACKTRACKS);
    for (unsigned restart = 0; restart < FLT_ATPG_RESTARTS && found == FLT_CUBE_GAVE_UP; restart++) {
        cube->noise = flt_random(flt_splitmix(g->params.seed, FLT_DRAW_RESTART), restart, class_index);
        found = flt_cube_add(cube, target, FLT_ATPG_RESTART_BACKTRACKS);
    }
    return found;
}

static flt_fault_status search_fault(classifier *k, worker *w, fault_query *q, uint8_t *test) {
    flt_cube_result found = search_structure(k->g, &w->cube, q->class_index);
    if (found == FLT_CUBE_GROWN) {
        for (uint32_t column = 0; column < k->g->width; column++) test[column] = flt_cube_bit(&w->cube, column);
        return FLT_FAULT_DETECTED;
    }
    q->used_sat = found == FLT_CUBE_GAVE_UP;
    flt_sat_result result = q->used_sat ? ask_sat(k, w, q, false, test) : FLT_SAT_NO_TEST;
    if (result != FLT_SAT_NO_TEST) return result == FLT_SAT_TEST ? FLT_FAULT_DETECTED : FLT_FAULT_ABORTED;
    bool redundant = !k->has_constraints || ask_sat(k, w, q, true, NULL) == FLT_SAT_NO_TEST;
    return redundant ? FLT_FAULT_UNTESTABLE : FLT_FAULT_CONSTRAINED;
}

static void search_batch(classifier *k, uint32_t n) {
    atomic_uint n_left = n;
#pragma omp parallel num_threads(k->n_threads)
    {
        worker *w = &k->workers[omp_get_thread_num()];
#pragma omp for schedule(dynamic) nowait
        for (uint32_t i = 0; i < n; i++) {
            if (!must_stop(k))
                k->batch[i].status = search_fault(k, w, &k->batch[i], k->tests + (size_t)i * k->g->width);
            n_left--;
        }
        /* Another thread's fault can take minutes. Keep polling the progress function, which waiting at the barrier
         * would not. */
        while (w == k->workers && n_left && !must_stop(k)) nanosleep(&(struct timespec){.tv_nsec = NAP_NS}, NULL);
    }
}

static void close_class(classifier *k, uint32_t class_index) {
    k->n_open -= k->open[class_index];
    k->open[class_index] = false;
    flt_checker_drop(&k->checker, class_index);
}

/* Records the results of a batch, and gives each fault that the new tests detect its witness. */
static void settle_batch(classifier *k, uint32_t n, flt_patterns *tests) {
    flt_generator *g = k->g;
    uint32_t first = g->witnesses->n_patterns;
    for (uint32_t i = 0; i < n; i++) {
        const fault_query *q = &k->batch[i];
        flt_generator_check(g, !q->failed);
        g->stats.n_sat_calls += q->used_sat;
        if (q->status != FLT_FAULT_DETECTED) g->faults->if_missed[q->class_index] = q->status;
        if (q->status != FLT_FAULT_DETECTED && q->status != FLT_FAULT_ABORTED) close_class(k, q->class_index);
        if (q->status != FLT_FAULT_DETECTED) continue;
        uint8_t *test = k->tests + (size_t)i * g->width;
        uint64_t seed = flt_random(g->params.seed, FLT_DRAW_WITNESS, q->class_index);
        for (uint32_t column = 0; column < g->width; column++)
            if (test[column] == FLT_X) test[column] = flt_splitmix(seed, column) & 1;
        flt_set_add(g, tests, test);
    }
    if (!flt_set_extend(g, g->witnesses, tests, tests->n_patterns)) return;
    const flt_detections *found = flt_checker_run(&k->checker, tests, 0);
    for (uint32_t i = 0; i < found->n; i++) {
        g->witness[found->classes[i]] = first + (uint32_t)flt_next_bit(flt_detecting(found, i), FLT_LINE_WORDS, 0);
        close_class(k, found->classes[i]);
    }
}

/* In random order, since the test of a fault often serves its neighbours. */
static void run_batches(classifier *k, uint64_t *order) {
    flt_generator *g = k->g;
    for (uint32_t i = 0; i < g->faults->n_classes; i++)
        if (k->open[i]) order[k->n_hard++] = flt_random(g->params.seed, FLT_DRAW_ORDER, i) << 32 | i;
    flt_sort_keys(order, k->n_hard);
    for (uint32_t next = 0; next < k->n_hard && !flt_generator_stopped(g);) {
        uint32_t n = 0;
        for (; next < k->n_hard && n < BATCH; next++)
            if (k->open[(uint32_t)order[next]]) k->batch[n++] = (fault_query){.class_index = (uint32_t)order[next]};
        search_batch(k, n);
        flt_patterns *tests = k->stop ? NULL : flt_set_new(g);
        if (tests) settle_batch(k, n, tests);
        flt_patterns_free(tests);
    }
}

void flt_classify(flt_generator *g) {
    uint8_t *open = FLT_NEW(uint8_t, g->faults->n_classes);
    classifier k = {.g = g,
                    .has_constraints = has_constraints(g->circuit),
                    .n_threads = FLT_MIN(flt_thread_count(g->params.n_threads), BATCH),
                    .open = open,
                    .tests = FLT_NEW(uint8_t, (size_t)BATCH * g->width)};
    k.workers = FLT_NEW(worker, (size_t)k.n_threads);
    uint64_t *order = FLT_NEW(uint64_t, g->faults->n_classes);
    if (flt_generator_check(g, open && k.tests && k.workers && order)) {
        simulate_random(&k);
        flt_generator_check(g, flt_checker_init(&k.checker, g->circuit, g->faults, open, g->circuit->has_x));
        for (worker *w = k.workers; w < k.workers + k.n_threads; w++) {
            w->sat = flt_sat_new(g->circuit);
            flt_generator_check(g, w->sat && flt_cube_init(&w->cube, g->circuit, &g->measures));
        }
        run_batches(&k, order);
    }
    for (int t = 0; k.workers && t < k.n_threads; t++) {
        flt_cube_release(&k.workers[t].cube);
        flt_sat_free(k.workers[t].sat);
    }
    flt_checker_release(&k.checker);
    free(k.workers);
    free(open);
    free(k.tests);
    free(order);
}
