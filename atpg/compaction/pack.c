/* Compaction. Every pattern starts as a cube for the faults that it must detect, and takes on as many more as fit:
 * first a few with their justification deferred (atpg/search/cube.h), and then many on the bits that are left.
 *
 * Packing (dynamic compaction) starts each cube from the hardest fault left. Repacking (static compaction) walks
 * through an old set, whose patterns with the fewest essential faults come last. It cuts each pattern down to the bits
 * for those faults that no later one detects, and spends the freed bits on the faults of the last patterns. A pattern
 * that has no such fault left is dropped. */
#include "atpg/compaction/detection_counts.h"
#include "atpg/compaction/fill.h"
#include "atpg/search/x_paths.h"
#include "base/random.h"
#include "base/search_limits.h"

#include <assert.h>

enum {
    LAST_SHARE = 8,      /* the essential faults of the last eighth of a set weigh most */
    SPARE_DETECTIONS = 4 /* a fault with more detections will be detected by chance */
};

typedef struct {
    flt_filler filler;
    flt_generator *g;
    flt_cube cube;
    flt_x_paths x_paths;
    flt_patterns *set;
    uint8_t *model;
    uint64_t *queue; /* sort keys of the classes that need detections, most urgent first */
    uint32_t n_queued;
    flt_node *stem;      /* [n_nodes] of the region that a node is in */
    uint8_t *n_failures; /* [n_nodes] by stem: how many faults did not fit the present cube */
} packer;

static bool begin(packer *p, flt_generator *g) {
    const flt_circuit *c = g->circuit;
    *p = (packer){.g = g,
                  .set = flt_set_new(g),
                  .model = FLT_NEW(uint8_t, g->width),
                  .queue = FLT_NEW(uint64_t, g->faults->n_classes),
                  .stem = FLT_NEW(flt_node, c->n_nodes),
                  .n_failures = FLT_NEW(uint8_t, c->n_nodes)};
    if (!flt_generator_check(g, p->stem && p->n_failures)) return false;
    for (flt_node node = c->n_nodes; node-- > 0;)
        p->stem[node] = c->gates[node].n_fanout == 1 ? p->stem[c->fanout[c->gates[node].fanout_at]] : node;
    return flt_generator_check(g, p->set && p->model && p->queue && flt_cube_init(&p->cube, g->circuit, &g->measures) &&
                                      flt_x_paths_init(&p->x_paths, &p->cube.implier) &&
                                      flt_filler_init(&p->filler, g));
}

static flt_patterns *end(packer *p, bool keep) {
    flt_cube_release(&p->cube);
    flt_x_paths_release(&p->x_paths);
    flt_filler_release(&p->filler);
    free(p->model);
    free(p->queue);
    free(p->stem);
    free(p->n_failures);
    if (keep && !p->g->failed) return p->set;
    flt_patterns_free(p->set);
    return NULL;
}

static void forget_detected(packer *p) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < p->n_queued; i++)
        if (p->filler.need[(uint32_t)p->queue[i]]) p->queue[kept++] = p->queue[i];
    p->n_queued = kept;
}

static void start_cube(packer *p) {
    flt_cube_clear(&p->cube);
    p->cube.noise = flt_random(flt_splitmix(p->g->params.seed, FLT_DRAW_NOISE), p->g->phase, p->filler.n_fills);
}

/* Tries the faults of the queue from `next` on, until the allowance of gate visits is spent. Returns where it
 * stopped. A deferred fault is dear even if it fits, so there every visit counts. */
static uint32_t try_queue(packer *p, uint32_t next, bool defers, int64_t n_visits_left) {
    const flt_implier *m = &p->cube.implier;
    flt_x_paths_update(&p->x_paths, m);
    for (; next < p->n_queued && n_visits_left > 0; next++) {
        uint32_t target = flt_class_target(p->g, (uint32_t)p->queue[next]);
        uint8_t *n_failures = &p->n_failures[p->stem[flt_line_node(target >> 1)]];
        if (!flt_x_paths_admit(&p->x_paths, m, target) || *n_failures >= FLT_PACK_STEM_FAILURES) continue;
        uint64_t before = m->n_visits;
        bool fits =
            (defers ? flt_cube_defer : flt_cube_add)(&p->cube, target, FLT_PACK_LATER_BACKTRACKS) == FLT_CUBE_GROWN;
        if (fits) flt_x_paths_update(&p->x_paths, m);
        if (!fits || defers) n_visits_left -= (int64_t)(m->n_visits - before);
        *n_failures += !fits;
    }
    return next;
}

/* Adds faults to a cube whose first ones are deferred, and justifies it. */
static void add_from_queue(packer *p) {
    const flt_implier *m = &p->cube.implier;
    int64_t allowance = (int64_t)(FLT_PACK_WASTED_VISITS + m->n_nodes / 4) << p->g->params.effort;
    flt_x_paths_reset(&p->x_paths, m);
    memset(p->n_failures, 0, m->n_nodes);
    uint32_t next = try_queue(p, 0, true, FLT_PACK_DEFERRED_SHARES * allowance);
    flt_cube_justify(&p->cube);
    try_queue(p, next, false, allowance);
}

/* Packing. */

static void queue_hardest_first(packer *p) {
    const flt_generator *g = p->g;
    for (uint32_t k = 0; k < g->faults->n_classes; k++) {
        if (!g->need[k]) continue;
        uint32_t cost = FLT_MIN(flt_target_cost(&g->measures, g->circuit, flt_class_target(g, k)), 0xffffff);
        p->queue[p->n_queued++] = (uint64_t)g->n_random_detections[k] << 56 | (uint64_t)(0xffffff - cost) << 32 | k;
        for (unsigned n_random_detections = g->n_random_detections[k]; n_random_detections < 64;
             n_random_detections = 4 * n_random_detections + 3)
            p->filler.weight_bits[k]++;
    }
    flt_sort_keys(p->queue, p->n_queued);
}

static void queue_easiest_first(packer *p) {
    const flt_generator *g = p->g;
    for (uint32_t k = 0; k < g->faults->n_classes; k++) {
        if (!g->need[k]) continue;
        uint32_t cost = flt_target_cost(&g->measures, g->circuit, flt_class_target(g, k));
        p->queue[p->n_queued++] = (uint64_t)(cost / g->n_members[k]) << 32 | k;
        uint8_t *bits = &p->filler.weight_bits[k];
        while (*bits < FLT_MAX_WEIGHT_BITS && g->n_members[k] >> (*bits + 1)) ++*bits;
    }
    flt_sort_keys(p->queue, p->n_queued);
}

/* If the pattern turns out to be a repeat, tries again with the primary fault alone, which leaves more bits free.
 * Departing from the requested fill is the last resort, since another way to detect the fault is worth more than
 * another fill. */
static bool add_pattern_for(packer *p, uint32_t class_index) {
    uint32_t target = flt_class_target(p->g, class_index);
    for (unsigned attempt = 0; attempt < FLT_PACK_ATTEMPTS && !p->g->failed; attempt++) {
        start_cube(p);
        if (flt_cube_defer(&p->cube, target, FLT_PACK_FIRST_BACKTRACKS) != FLT_CUBE_GROWN) {
            flt_set_get(p->g->witnesses, p->g->witness[class_index], p->model);
            flt_cube_set_model(&p->cube, p->model);
            flt_cube_defer_from_model(&p->cube, target);
        }
        if (attempt)
            flt_cube_justify(&p->cube);
        else
            add_from_queue(p);
        if (flt_fill_cube(&p->filler, &p->cube, NULL, attempt >= FLT_PACK_ATTEMPTS / 2, p->set)) return true;
    }
    return false;
}

flt_patterns *flt_pack(flt_generator *g, flt_pack_order order, uint32_t limit, bool *complete) {
    packer p;
    if (begin(&p, g)) (order == FLT_HARDEST_FIRST ? queue_hardest_first : queue_easiest_first)(&p);
    for (uint32_t n = p.n_queued; p.n_queued && p.set->n_patterns < limit; forget_detected(&p)) {
        if (!flt_generator_report(g, n - p.n_queued, n)) break;
        uint32_t first = (uint32_t)p.queue[0];
        uint8_t owed = p.filler.need[first];
        bool added = add_pattern_for(&p, first);
        assert(!added || p.filler.need[first] < owed);
        if (!added) p.filler.need[first] = 0; /* It has fewer tests than were asked for. */
    }
    *complete = !p.n_queued;
    return end(&p, true);
}

/* Repacking. The old set is kept reversed, so its detection counts give the last detections of each fault. */

/* Sorts the patterns, those with the fewest essential faults first. *detections gets the counts for the unsorted
 * set. */
static flt_patterns *sort_by_essentials(flt_generator *g, const flt_patterns *set, flt_detection_counts *detections) {
    uint64_t *keys = FLT_NEW(uint64_t, set->n_patterns);
    flt_patterns *sorted = NULL;
    if (flt_detection_counts_init(g, set, g->params.n_detect + SPARE_DETECTIONS, detections) &&
        flt_generator_check(g, keys)) {
        for (uint32_t i = 0; i < set->n_patterns; i++) keys[i] = i;
        for (uint32_t k = 0; k < g->faults->n_classes; k++)
            for (uint32_t i = 0; detections->count[k] <= g->need[k] && i < detections->count[k]; i++)
                keys[flt_detection_counts_first(g, detections, k)[i]] += UINT64_C(1) << 32;
        flt_sort_keys(keys, set->n_patterns);
        sorted = flt_set_pick(g, set, keys, set->n_patterns);
    }
    free(keys);
    return sorted;
}

static void queue_last_first(packer *p, const flt_detection_counts *all, const flt_detection_counts *last,
                             uint32_t n_old) {
    const flt_generator *g = p->g;
    for (uint32_t k = 0; k < g->faults->n_classes; k++) {
        p->filler.need[k] = FLT_MIN(g->need[k], last->count[k]);
        if (!p->filler.need[k]) continue;
        uint32_t spare = all->count[k] - p->filler.need[k];
        uint32_t owner = *flt_detection_counts_first(g, last, k);
        p->queue[p->n_queued++] = FLT_MIN((uint64_t)owner + (uint64_t)spare * n_old, UINT32_MAX) << 32 | k;
        p->filler.weight_bits[k] = spare ? spare == 1 : owner < n_old / LAST_SHARE ? 4 : 2;
    }
    flt_sort_keys(p->queue, p->n_queued);
}

/* Whether the patterns after this one no longer meet a fault's need. */
static bool depends_on(const packer *p, const flt_detection_counts *last, uint32_t class_index, uint32_t pattern) {
    return flt_detection_counts_first(p->g, last, class_index)[p->filler.need[class_index] - 1] == pattern;
}

static bool rebuild(packer *p, const flt_patterns *old, const flt_detection_counts *last, uint32_t pattern) {
    bool needed = false;
    start_cube(p);
    for (uint32_t i = 0; i < p->n_queued; i++) {
        if (!depends_on(p, last, (uint32_t)p->queue[i], pattern)) continue;
        if (!needed) flt_set_get(old, pattern, p->model);
        if (!needed) flt_cube_set_model(&p->cube, p->model);
        needed = true;
        flt_cube_defer_from_model(&p->cube, flt_class_target(p->g, (uint32_t)p->queue[i]));
    }
    if (!needed) return true;
    add_from_queue(p);
    bool added = flt_fill_cube(&p->filler, &p->cube, p->model, true, p->set);
    forget_detected(p);
    return added;
}

flt_patterns *flt_repack(flt_generator *g, const flt_patterns *old) {
    packer p;
    flt_detection_counts all = {0}, last = {0};
    flt_patterns *reversed = begin(&p, g) ? sort_by_essentials(g, old, &all) : NULL;
    bool ok = reversed && flt_detection_counts_init(g, reversed, g->params.n_detect, &last);
    if (ok) queue_last_first(&p, &all, &last, old->n_patterns);
    for (uint32_t i = old->n_patterns; ok && i-- > 0;)
        ok = flt_generator_report(g, old->n_patterns - i, old->n_patterns) && rebuild(&p, reversed, &last, i);
    flt_patterns_free(reversed);
    flt_detection_counts_release(&all);
    flt_detection_counts_release(&last);
    return end(&p, ok);
}
