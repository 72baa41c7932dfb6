/* Compaction. Every pattern starts as a cube for the faults that it must detect, and takes on as many more as fit.
 *
 * Packing (dynamic compaction) starts each cube from the hardest fault left. Repacking (static compaction) walks
 * through an old set, whose patterns with the fewest essential faults come last. It cuts each pattern down to the bits
 * for those faults that no later one detects, and spends the freed bits on the faults of the last patterns. A pattern
 * that has no such fault left is dropped.
 *
 * A fault that does not fit a cube remembers the values that kept it out, its clash, and passes over later cubes that
 * have them.
 *
 * Both work in rounds. The faults are dealt out to the cubes of a round, threads build those side by side, and one
 * block of simulation grades them all. The size of a round does not depend on the threads, so neither do the patterns.
 */
#include "atpg/compaction/cube_builder.h"
#include "atpg/compaction/detection_counts.h"
#include "atpg/compaction/fill.h"
#include "base/random.h"
#include "base/search_limits.h"
#include "base/threads.h"

#include <assert.h>

enum {
    RARE_DETECTIONS = 64, /* a fault with fewer among the random patterns is seldom detected by chance */
    LAST_SHARE = 8,       /* the essential faults of the last eighth of a set weigh most */
    SPARE_DETECTIONS = 4  /* a fault with more detections will be detected by chance */
};

/* What one cube of a round is made from. */
typedef struct {
    flt_fault_queue own;   /* the faults that it must detect */
    flt_fault_queue share; /* of the queue */
    uint8_t *model;        /* [width] */
    uint32_t old_pattern;  /* that it replaces, or FLT_NONE */
    bool out_of_memory;
} cube_order;

typedef struct {
    flt_filler filler;
    flt_generator *g;
    flt_cube_builder builders[FLT_MAX_ROUND_CUBES];
    uint32_t n_builders;
    flt_patterns *set;
    const flt_patterns *old;
    uint64_t *keys;        /* [n_classes] to sort the queue by */
    flt_fault_queue queue; /* the classes that need detections, most urgent first */
    uint8_t *n_repeats;    /* [n_classes] cubes in a row for this primary fault that gave no new pattern */

    cube_order orders[FLT_MAX_ROUND_CUBES];
    flt_packed_cube cubes[FLT_MAX_ROUND_CUBES];
    uint32_t n_cubes, n_rounds;
} packer;

static bool begin(packer *p, flt_generator *g) {
    *p = (packer){.g = g,
                  .n_builders = FLT_MIN(g->n_workers, FLT_MAX_ROUND_CUBES),
                  .set = flt_set_new(g),
                  .keys = FLT_NEW(uint64_t, g->faults->n_classes),
                  .n_repeats = FLT_NEW(uint8_t, g->faults->n_classes)};
    bool ok = p->set && p->keys && p->n_repeats && flt_filler_init(&p->filler, g);
    for (uint32_t i = 0; ok && i < p->n_builders; i++)
        ok = flt_cube_builder_init(&p->builders[i], &g->workers[i].cube, g->clashes, g->params.effort);
    for (uint32_t i = 0; ok && i < FLT_MAX_ROUND_CUBES; i++) {
        p->orders[i].model = FLT_NEW(uint8_t, g->width);
        ok = p->orders[i].model;
    }
    return flt_generator_check(g, ok);
}

static flt_patterns *end(packer *p, bool keep) {
    for (uint32_t i = 0; i < FLT_MAX_ROUND_CUBES; i++) {
        flt_cube_builder_release(&p->builders[i]);
        free(p->orders[i].own.at);
        free(p->orders[i].share.at);
        free(p->orders[i].model);
        free(p->cubes[i].bits.at);
    }
    flt_filler_release(&p->filler);
    free(p->keys);
    free(p->queue.at);
    free(p->n_repeats);
    if (keep && !p->g->failed) return p->set;
    flt_patterns_free(p->set);
    return NULL;
}

static void queue_by_keys(packer *p, uint32_t n) {
    flt_sort_keys(p->keys, n);
    if (!flt_generator_check(p->g, FLT_RESERVE(p->queue, n))) return;
    for (uint32_t i = 0; i < n; i++)
        p->queue.at[p->queue.n++] =
            (flt_queued_fault){(uint32_t)p->keys[i], flt_class_target(p->g, (uint32_t)p->keys[i])};
}

/* Rounds. */

/* The first pattern has a round to itself: it detects most faults by chance, and leaves far fewer to simulate. */
static uint32_t round_size(const packer *p, uint64_t n_patterns_ahead) {
    uint64_t n_done = p->set->n_patterns;
    uint64_t most = FLT_MIN((n_done + n_patterns_ahead) / FLT_PACK_ROUNDS, n_patterns_ahead / FLT_PACK_ROUNDS_AHEAD);
    uint32_t n = 1;
    while (n < FLT_MAX_ROUND_CUBES && 2 * (uint64_t)n <= FLT_MIN(most, 2 * n_done)) n *= 2;
    return n;
}

/* Forgets the faults that need no more detections, and gives each of the others to one cube. Those of a region stay
 * together, as one path out of it often serves several. */
static void deal_queue(packer *p) {
    const flt_generator *g = p->g;
    uint64_t seed = flt_random(flt_splitmix(g->params.seed, FLT_DRAW_SHARE), g->phase, p->n_rounds++);
    for (uint32_t i = 0; i < p->n_cubes; i++) p->orders[i].share.n = 0;
    size_t kept = 0;
    bool ok = true;
    for (size_t i = 0; i < p->queue.n; i++) {
        flt_queued_fault fault = p->queue.at[i];
        if (!p->filler.need[fault.class_index]) continue;
        p->queue.at[kept++] = fault;
        cube_order *order = &p->orders[flt_splitmix(seed, flt_target_stem(&g->guide, fault.target)) & (p->n_cubes - 1)];
        ok &= FLT_PUSH(order->share, fault);
    }
    p->queue.n = kept;
    flt_generator_check(p->g, ok);
}

/* A cube that leaves no bit free. */
static bool take_whole(const flt_generator *g, const uint8_t *pattern, flt_cube_bits *bits) {
    for (uint32_t column = 0; column < g->width; column++)
        if (!FLT_PUSH(*bits, flt_column_bit(column, pattern[column]))) return false;
    return true;
}

/* False if the codec keeps one of the tests out of the cube. */
static bool copy_tests(flt_cube *cube, cube_order *order, const flt_patterns *from, uint32_t pattern) {
    flt_set_get(from, pattern, order->model);
    flt_cube_set_model(cube, order->model);
    bool all = true;
    for (size_t i = 0; i < order->own.n; i++) all &= flt_cube_defer_from_model(cube, order->own.at[i].target);
    return all;
}

/* Under a codec, each cube has a pattern to fall back on, and starts with that one's choice of masking. */
static void choose_fallback(const packer *p, flt_cube *cube, cube_order *order, flt_packed_cube *packed) {
    const flt_generator *g = p->g;
    if (p->old)
        flt_set_get(p->old, order->old_pattern, order->model);
    else
        flt_set_get(g->witnesses, g->witness[order->own.at[0].class_index], order->model);
    cube->encoder.wants_masks = g->encoding.mask_enable != FLT_NONE && order->model[g->encoding.mask_enable];
    packed->own = &order->own;
    packed->fallback = order->model;
}

/* After a repeat, the primary fault stays alone, which leaves more bits free. After several, its cheap tests are
 * likely used up. Departing from the requested fill is the
 * last resort, since another way to detect the fault is worth more than another fill. */
static void build_cube(packer *p, flt_cube_builder *builder, uint32_t index) {
    const flt_cube_limits limits = {FLT_PACK_FIRST_CONFLICTS, FLT_PACK_CONE_NODES, false};
    const flt_generator *g = p->g;
    cube_order *order = &p->orders[index];
    flt_packed_cube *packed = &p->cubes[index];
    *packed = (flt_packed_cube){.bits = {packed->bits.at, 0, packed->bits.capacity}};
    if (!order->own.n) return;
    flt_cube *cube = builder->cube;
    flt_queued_fault primary = order->own.at[0];
    unsigned n_repeats = p->n_repeats[primary.class_index];
    flt_cube_clear(cube);
    cube->noise = flt_random(flt_splitmix(g->params.seed, FLT_DRAW_NOISE), g->phase, p->filler.n_fills + index);
    cube->ignores_costs = n_repeats >= FLT_PACK_CHEAP_ATTEMPTS;
    if (g->params.scan) choose_fallback(p, cube, order, packed);
    bool fits = p->old ? copy_tests(cube, order, p->old, order->old_pattern)
                       : flt_cube_defer(cube, primary.target, limits) == FLT_CUBE_GROWN ||
                             copy_tests(cube, order, g->witnesses, g->witness[primary.class_index]);
    cube->encoder.wants_masks = false;
    if (!fits) {
        order->out_of_memory = !take_whole(g, order->model, &packed->bits);
        return;
    }
    if (n_repeats)
        flt_cube_justify(cube);
    else
        flt_cube_builder_run(builder, &order->share);
    packed->like = p->old ? order->model : NULL;
    packed->may_vary_fill = p->old || n_repeats >= FLT_PACK_ATTEMPTS / 2;
    order->out_of_memory = !flt_cube_get_bits(cube, &packed->bits);
}

static bool build_round(packer *p) {
#pragma omp parallel for schedule(dynamic) num_threads(FLT_MIN(p->n_builders, p->n_cubes))
    for (uint32_t i = 0; i < p->n_cubes; i++) build_cube(p, &p->builders[omp_get_thread_num()], i);
    for (uint32_t i = 0; i < p->n_cubes; i++) flt_generator_check(p->g, !p->orders[i].out_of_memory);
    if (!p->g->failed) flt_filler_try(&p->filler, p->cubes, p->n_cubes);
    return !p->g->failed;
}

/* Whether the earlier patterns of the round have left a cube something to do. A fill that has been noted as made is
 * used in any case, since it cannot be made again. */
static bool is_wanted(const packer *p, uint32_t index) {
    const flt_fault_queue *own = &p->orders[index].own;
    for (size_t i = 0; i < own->n; i++)
        if (p->filler.need[own->at[i].class_index] || p->g->params.n_detect > 1) return true;
    return false;
}

/* Packing. */

/* Those that the fewest random patterns detect come first, and of those the dearest to test. In the choice of a fill,
 * a fault weighs twice as much for each step down from RARE_DETECTIONS by a factor of four. */
static void queue_hardest_first(packer *p) {
    const flt_generator *g = p->g;
    uint32_t n = 0;
    for (uint32_t k = 0; k < g->faults->n_classes; k++) {
        if (!g->need[k]) continue;
        uint32_t cost = FLT_MIN(flt_target_cost(&g->guide.measures, g->circuit, flt_class_target(g, k)), 0xffffff);
        p->keys[n++] = (uint64_t)g->n_random_detections[k] << 56 | (uint64_t)(0xffffff - cost) << 32 | k;
        for (unsigned bound = RARE_DETECTIONS; bound > g->n_random_detections[k]; bound /= 4)
            p->filler.weight_bits[k]++;
    }
    queue_by_keys(p, n);
}

static void queue_easiest_first(packer *p) {
    const flt_generator *g = p->g;
    uint32_t n = 0;
    for (uint32_t k = 0; k < g->faults->n_classes; k++) {
        if (!g->need[k]) continue;
        uint32_t cost = flt_target_cost(&g->guide.measures, g->circuit, flt_class_target(g, k));
        p->keys[n++] = (uint64_t)(cost / g->n_members[k]) << 32 | k;
        uint8_t *bits = &p->filler.weight_bits[k];
        while (*bits < FLT_MAX_WEIGHT_BITS && g->n_members[k] >> (*bits + 1)) ++*bits;
    }
    queue_by_keys(p, n);
}

static void keep_pattern(packer *p, uint32_t index) {
    uint32_t primary = p->orders[index].own.at[0].class_index;
    uint8_t *need = &p->filler.need[primary], owed = *need;
    bool added = flt_filler_choose(&p->filler, index, p->set);
    assert(!added || !owed || *need < owed);
    p->n_repeats[primary] = added ? 0 : p->n_repeats[primary] + 1;
    if (p->n_repeats[primary] == FLT_PACK_ATTEMPTS) *need = 0; /* It has fewer tests than were asked for. */
}

static void pack_round(packer *p, uint32_t limit) {
    for (cube_order *order = p->orders; order < p->orders + p->n_cubes; order++) {
        order->own.n = 0;
        if (order->share.n) flt_generator_check(p->g, FLT_PUSH(order->own, order->share.at[0]));
    }
    if (!build_round(p)) return;
    for (uint32_t i = 0; i < p->n_cubes && p->set->n_patterns < limit; i++)
        if (is_wanted(p, i)) keep_pattern(p, i);
}

static size_t count_needy(const packer *p) {
    size_t n = 0;
    for (size_t i = 0; i < p->queue.n; i++) n += p->filler.need[p->queue.at[i].class_index] > 0;
    return n;
}

flt_patterns *flt_pack(flt_generator *g, flt_pack_order order, uint32_t limit, bool *complete) {
    packer p;
    if (begin(&p, g)) (order == FLT_HARDEST_FIRST ? queue_hardest_first : queue_easiest_first)(&p);
    size_t n_faults = p.queue.n, n_left = n_faults;
    for (p.n_cubes = 1; n_left && p.set->n_patterns < limit && flt_generator_report(g, n_faults - n_left, n_faults);) {
        deal_queue(&p);
        pack_round(&p, limit);
        n_left = count_needy(&p);
        /* Patterns detect fewer faults as they go on, so at least so many are to come. */
        uint64_t n_ahead = n_left * p.n_cubes / (p.queue.n - n_left + 1);
        p.n_cubes = round_size(&p, FLT_MIN(n_ahead, limit - p.set->n_patterns));
    }
    *complete = !n_left;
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
    uint32_t n = 0;
    for (uint32_t k = 0; k < g->faults->n_classes; k++) {
        p->filler.need[k] = FLT_MIN(g->need[k], last->count[k]);
        if (!p->filler.need[k]) continue;
        uint32_t spare = all->count[k] - p->filler.need[k];
        uint32_t owner = *flt_detection_counts_first(g, last, k);
        p->keys[n++] = FLT_MIN((uint64_t)owner + (uint64_t)spare * n_old, UINT32_MAX) << 32 | k;
        p->filler.weight_bits[k] = spare ? spare == 1 : owner < n_old / LAST_SHARE ? 4 : 2;
    }
    queue_by_keys(p, n);
}

/* The faults for which each old pattern gives one of the last detections, in the order of the queue. */
typedef struct {
    size_t *at; /* [n_old + 2] */
    flt_queued_fault *faults;
} duties;

static bool list_duties(const packer *p, const flt_detection_counts *last, duties *d) {
    d->at = FLT_NEW(size_t, (size_t)p->old->n_patterns + 2);
    if (!d->at) return false;
    const flt_queued_fault *end = p->queue.at + p->queue.n;
    for (const flt_queued_fault *f = p->queue.at; f < end; f++)
        for (uint32_t i = 0; i < p->filler.need[f->class_index]; i++)
            d->at[flt_detection_counts_first(p->g, last, f->class_index)[i] + 2]++;
    for (uint32_t i = 0; i < p->old->n_patterns; i++) d->at[i + 2] += d->at[i + 1];
    d->faults = FLT_NEW(flt_queued_fault, d->at[p->old->n_patterns + 1]);
    for (const flt_queued_fault *f = p->queue.at; d->faults && f < end; f++)
        for (uint32_t i = 0; i < p->filler.need[f->class_index]; i++)
            d->faults[d->at[flt_detection_counts_first(p->g, last, f->class_index)[i] + 1]++] = *f;
    return d->faults;
}

/* Orders a cube for the faults whose need the patterns after an old one no longer meet. False if there are none. */
static bool order_rebuild(packer *p, const flt_detection_counts *last, const duties *d, uint32_t pattern,
                          cube_order *order) {
    order->own.n = 0;
    order->old_pattern = pattern;
    for (size_t i = d->at[pattern]; i < d->at[pattern + 1]; i++) {
        uint32_t k = d->faults[i].class_index, need = p->filler.need[k];
        if (need && flt_detection_counts_first(p->g, last, k)[need - 1] >= pattern)
            flt_generator_check(p->g, FLT_PUSH(order->own, d->faults[i]));
    }
    return order->own.n;
}

/* Rebuilds the next few of the `*n_left` patterns. False if one has become a repeat. */
static bool repack_round(packer *p, const flt_detection_counts *last, const duties *d, uint32_t *n_left) {
    p->n_cubes = round_size(p, *n_left);
    uint32_t n = 0;
    while (n < p->n_cubes && *n_left) n += order_rebuild(p, last, d, --*n_left, &p->orders[n]);
    if (!n) return true;
    for (; n < p->n_cubes; n++) p->orders[n].own.n = 0;
    deal_queue(p);
    bool ok = build_round(p);
    for (uint32_t i = 0; ok && i < p->n_cubes; i++) ok = !is_wanted(p, i) || flt_filler_choose(&p->filler, i, p->set);
    return ok;
}

flt_patterns *flt_repack(flt_generator *g, const flt_patterns *old) {
    packer p = {.g = g};
    flt_detection_counts all = {0}, last = {0};
    duties d = {0};
    flt_patterns *reversed = sort_by_essentials(g, old, &all);
    bool ok = reversed && flt_detection_counts_init(g, reversed, g->params.n_detect, &last) && begin(&p, g);
    p.old = reversed;
    if (ok) queue_last_first(&p, &all, &last, old->n_patterns);
    ok = ok && flt_generator_check(g, list_duties(&p, &last, &d));
    for (uint32_t n_left = old->n_patterns; ok && n_left;)
        ok = flt_generator_report(g, old->n_patterns - n_left, old->n_patterns) && repack_round(&p, &last, &d, &n_left);
    free(d.at);
    free(d.faults);
    flt_patterns_free(reversed);
    flt_detection_counts_release(&all);
    flt_detection_counts_release(&last);
    return end(&p, ok);
}
