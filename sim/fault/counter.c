#include "sim/fault/counter.h"

#include "sim/fault/effects.h"

#include <math.h>
#include <omp.h>

enum {
    PART_VERTICES = 96000, /* about as much code as the second cache holds beside the slots */
    LINES_A_TURN = 64,
    REGIONS_A_TURN = 512,
    N_SAMPLES = 256,
};

/* A wave can hold each node, with two rails and an observation. So can all those that it narrows to, together. */
static uint32_t most_vertices(const flt_fsim_workers *s) {
    enum { MOST_A_NODE = 64 };
    return (uint32_t)FLT_MIN((uint64_t)PART_VERTICES + (uint64_t)MOST_A_NODE * s->circuit->n_nodes, FLT_MAX_SLOTS);
}

double flt_counter_estimate(const flt_fsim_workers *s, double limit) {
    flt_effects effects;
    double n_vertices = HUGE_VAL;
    if (flt_effects_init(&effects, &s->plan, s->patterns, NULL, NULL, most_vertices(s))) {
        uint32_t stride = s->plan.n_regions / N_SAMPLES + 1;
        n_vertices = effects.n_common + 2.0 * flt_plan_step_count(&s->plan);
        for (uint32_t r = stride / 2; r < s->plan.n_regions && n_vertices <= limit; r += stride)
            if (s->plan.regions[r].stem != FLT_NONE)
                n_vertices += (double)stride * flt_effects_measure_wave(&effects, s->plan.regions[r].stem);
    }
    flt_effects_release(&effects);
    return n_vertices;
}

static void release_part(flt_counter_part *part) {
    flt_routine_release(&part->routine);
    free(part->sources.nodes);
    free(part->classes);
}

void flt_counter_release(flt_counter *counter) {
    for (size_t i = 0; i < counter->parts.n; i++) release_part(&counter->parts.at[i]);
    for (int t = 0; t < counter->n_threads; t++) free(counter->slots_of[t]);
    free(counter->parts.at);
    free(counter->slots_of);
    *counter = (flt_counter){0};
}

/* What the threads that compile share. */
typedef struct {
    flt_counter *counter;
    const flt_fsim_workers *workers;
    omp_lock_t lock;
    uint64_t n_vertices, max_vertices;
    bool failed;
} compilation;

/* The part that one thread is putting together. */
typedef struct {
    flt_effects effects;
    flt_class_terms found;
    uint32_t full_at; /* vertices; 0 while the part is empty */
} open_part;

static bool finish_part(compilation *job, open_part *p) {
    const flt_fsim_workers *s = job->workers;
    flt_counter_part part = {.classes = p->found.classes.at};
    bool ok = flt_routine_init(&part.routine, s->circuit->kernel, &p->effects.xag, p->found.terms.at,
                               (uint32_t)p->found.terms.n) &&
              flt_xag_signals_list_sources(&part.sources, &part.routine.mapping, s->circuit, s->patterns);
    /* Each part repeats the good logic that it reads, which can be far more than its own vertices. */
    uint32_t size = FLT_MAX(p->effects.xag.n_vertices - p->effects.n_common, part.routine.mapping.n_operations);
    omp_set_lock(&job->lock);
    job->n_vertices += size;
    ok = ok && !job->failed && job->n_vertices <= job->max_vertices && FLT_PUSH(job->counter->parts, part);
    job->failed = !ok;
    omp_unset_lock(&job->lock);
    if (!ok) release_part(&part);
    free(p->found.terms.at);
    p->found = (flt_class_terms){0};
    p->full_at = 0;
    flt_effects_rewind(&p->effects);
    return ok;
}

/* A part's first region brings in all the waves that its own narrows to. Where those are many, as in a ladder, the part
 * must be larger still, or each would be little more than them again. */
static bool add_region(compilation *job, open_part *p, flt_region region) {
    if (!flt_effects_of_classes(&p->effects, region, &p->found)) return false;
    uint32_t n_own = p->effects.xag.n_vertices - p->effects.n_common;
    if (!p->full_at) p->full_at = FLT_MAX((uint32_t)PART_VERTICES, 4 * n_own);
    return (n_own < p->full_at && !p->effects.xag.is_full) || finish_part(job, p);
}

static bool add_slots(flt_counter *counter, int n_threads) {
    uint32_t n_slots = 0;
    for (size_t i = 0; i < counter->parts.n; i++)
        n_slots = FLT_MAX(n_slots, counter->parts.at[i].routine.mapping.n_slots);
    counter->slots_of = FLT_NEW(uint64_t *, (size_t)n_threads);
    for (; counter->slots_of && counter->n_threads < n_threads; counter->n_threads++)
        if (!(counter->slots_of[counter->n_threads] = flt_slots_new(n_slots))) return false;
    return counter->slots_of;
}

void flt_counter_compile(flt_counter *counter, const flt_fsim_workers *s, uint64_t max_vertices) {
    compilation job = {counter, s, .max_vertices = max_vertices};
    omp_init_lock(&job.lock);
    bool ok = true;
#pragma omp parallel num_threads(s->n_threads) reduction(&& : ok)
    {
        open_part p = {0};
        ok = flt_effects_init(&p.effects, &s->plan, s->patterns, NULL, NULL, most_vertices(s));
#pragma omp for schedule(dynamic, REGIONS_A_TURN) nowait
        for (uint32_t r = 0; r < s->plan.n_regions; r++) ok = ok && add_region(&job, &p, s->plan.regions[r]);
        ok = ok && (!p.full_at || finish_part(&job, &p));
        flt_effects_release(&p.effects);
        free(p.found.terms.at);
        free(p.found.classes.at);
    }
    omp_destroy_lock(&job.lock);
    if (!ok || !add_slots(counter, s->n_threads)) flt_counter_release(counter);
}

void flt_counter_run(const flt_counter *counter, const flt_fsim_workers *s, size_t first_word, size_t n_lines) {
    size_t n_turns = (n_lines + LINES_A_TURN - 1) / LINES_A_TURN;
    flt_shape shape = {FLT_LINE_WORDS, s->widest.ternary};
#pragma omp parallel for schedule(dynamic) num_threads(s->n_threads)
    for (size_t task = 0; task < counter->parts.n * n_turns; task++) {
        const flt_counter_part *part = &counter->parts.at[task / n_turns];
        uint64_t *slots = counter->slots_of[omp_get_thread_num()];
        size_t first_line = task % n_turns * LINES_A_TURN;
        for (size_t line = first_line; line < FLT_MIN(first_line + LINES_A_TURN, n_lines); line++) {
            size_t word = first_word + line * FLT_LINE_WORDS;
            flt_good_load(s->circuit, s->patterns, word, &part->sources, slots, shape);
            flt_routine_run(&part->routine, slots);
            s->circuit->kernel->count(&s->at[omp_get_thread_num()].grader, part, slots, (uint32_t)(64 * word));
        }
    }
}
