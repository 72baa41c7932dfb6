/* Diagnostic test generation, after the ordinary set is made.
 *
 * SAT is asked once about each pair of neighbours in a response class, which gives a proof or a cube. In each round the
 * cubes are merged into a block of candidates, and the few that part the most pairs are kept. */
#include "atpg/diagnostic/cover.h"
#include "base/random.h"
#include "sim/logic/extend.h"
#include "sim/resolution/resolution.h"

#include <omp.h>
#include <stdatomic.h>

typedef struct {
    flt_atpg_params params;
    flt_classes *classes;
    flt_pairs pairs;
    uint32_t n_open_at_start;
    flt_patterns *set;
    FLT_VEC(flt_sparse_cube) cubes; /* borrowed from the answers */
    atomic_bool interrupted;
} parter;

/* The ordinary set is the first half of the progress. */

static bool report_first_half(void *context, uint64_t done, uint64_t total) {
    const flt_atpg_params *params = context;
    return params->on_progress(params->context, done, 2 * total);
}

/* Only the caller's thread may call the progress function, so it passes a request to stop on to the other threads. */
static bool must_stop(void *context) {
    parter *p = context;
    uint64_t total = 2 * (uint64_t)FLT_MAX(p->n_open_at_start, 1);
    if (omp_get_thread_num() == 0 && p->params.on_progress && !p->interrupted)
        p->interrupted = !p->params.on_progress(p->params.context, total - p->classes->n_open, total);
    return p->interrupted;
}

/* A fault that has no test needs no second proof. */
static void merge_untestable(flt_classes *c) {
    for (uint32_t k = 0; k < c->faults->n_classes; k++) {
        flt_fault_status status = flt_class_status(c->faults, k);
        if (c->die_of[k] != FLT_NONE && (status == FLT_FAULT_UNTESTABLE || status == FLT_FAULT_CONSTRAINED))
            c->members[c->die_of[k]].alike_to = FLT_GOOD_DIE;
    }
    flt_classes_list_open(c);
}

static bool gather_cubes(parter *p, uint64_t seed) {
    p->cubes.n = 0;
    for (uint32_t i = 0; i < p->classes->n_open; i++) {
        const flt_pair_answer *answer = &p->pairs.answers[flt_open_die(p->classes, i)];
        if (!flt_is_pair(p->classes, i) || answer->parting != FLT_PARTED) continue;
        if (!FLT_PUSH(p->cubes, answer->cube)) return false;
        /* They are shuffled as they come. */
        flt_sparse_cube *other = &p->cubes.at[flt_random_below(flt_splitmix(seed, i), (uint32_t)p->cubes.n)];
        p->cubes.at[p->cubes.n - 1] = *other;
        *other = answer->cube;
    }
    return true;
}

/* Every cube parts its pair, so each round adds a pattern. False when memory runs out. */
static bool add_patterns(parter *p) {
    for (uint32_t n_before = FLT_NONE; n_before != p->set->n_patterns;) {
        n_before = p->set->n_patterns;
        uint64_t seed = flt_splitmix(p->params.seed, n_before);
        if (!flt_pairs_ask(&p->pairs)) return false;
        if (must_stop(p) || n_before == p->params.max_patterns) break;
        if (!gather_cubes(p, seed)) return false;
        if (!p->cubes.n) break;
        flt_patterns *candidates =
            flt_candidates_new(p->classes->walk.scan, p->cubes.at, (uint32_t)p->cubes.n, p->params.fill, seed);
        bool ok = candidates && flt_cover_pairs(p->classes, candidates, p->params.max_patterns - n_before, p->set);
        flt_patterns_free(candidates);
        if (!ok) return false;
    }
    return true;
}

/* False when memory runs out. */
static bool part_classes(flt_classes *c, const flt_atpg_params *params, flt_patterns *set, flt_diagnostic_stats *stats,
                         bool *interrupted) {
    merge_untestable(c);
    uint32_t n_ordinary = set->n_patterns;
    parter p = {.params = *params, .classes = c, .n_open_at_start = c->n_open, .set = set};
    flt_stop stop = {must_stop, &p};
    p.pairs = (flt_pairs){.classes = c, .max_conflicts = params->max_conflicts, .stop = &stop};
    flt_safety safety;
    bool ok = flt_safety_init(&safety, &c->circuit) && flt_pairs_init(&p.pairs, &safety) && add_patterns(&p);
    *interrupted = p.interrupted;
    stats->n_patterns_added = set->n_patterns - n_ordinary;
    stats->n_sat_calls = p.pairs.n_asked;
    stats->n_aborted = flt_pairs_count_aborted(&p.pairs);
    flt_pairs_release(&p.pairs);
    flt_safety_release(&safety);
    free(p.cubes.at);
    return ok;
}

/* It may leave patterns and a resolution after a failure. */
static flt_status generate(const flt_circuit *circuit, flt_faults *faults, const flt_scan *scan, flt_atpg_params params,
                           flt_patterns **patterns, flt_resolution **resolution, flt_atpg_stats *stats,
                           flt_diagnostic_stats *own, flt_error *err) {
    if (params.fill == FLT_FILL_X) return flt_refuse(err, "diagnostic patterns cannot be filled with X");
    if (!params.scan) params.scan = scan;
    if (!params.max_patterns) params.max_patterns = FLT_MAX_PATTERNS;
    if (!params.max_conflicts) params.max_conflicts = FLT_DEFAULT_CONFLICTS;
    flt_atpg_params ordinary = params;
    ordinary.on_progress = params.on_progress ? report_first_half : NULL;
    ordinary.context = &params;
    FLT_TRY(flt_atpg_run(circuit, faults, &ordinary, patterns, stats, err));

    flt_resolution_params resolving = {.scan = scan, .n_threads = params.n_threads};
    FLT_TRY(flt_resolution_new(circuit, *patterns, faults, &resolving, resolution, err));
    memcpy(own->before, (*resolution)->info, sizeof own->before);
    if (stats->interrupted) return FLT_OK;
    flt_patterns *longer = NULL; /* its new patterns expect nothing, which in a tester's program would mask them */
    flt_status status = flt_patterns_copy(*patterns, &longer, err);
    if (status == FLT_OK && !part_classes(&(*resolution)->classes, &params, longer, own, &stats->interrupted))
        status = flt_fail_memory(err);
    if (status == FLT_OK) status = flt_extend_program(circuit, *patterns, longer, (*patterns)->n_patterns, err);
    flt_patterns_free(longer);
    FLT_TRY(status);
    FLT_TRY(flt_resolution_count(*resolution, err));
    /* The new patterns may detect a fault that was given up. */
    return flt_fsim_run(circuit, *patterns, faults, &(flt_fsim_params){.n_threads = params.n_threads}, NULL, err);
}

flt_status flt_atpg_run_diagnostic(const flt_circuit *circuit, flt_faults *faults, const flt_scan *scan,
                                   const flt_atpg_params *params, flt_patterns **patterns, flt_resolution **resolution,
                                   flt_atpg_stats *stats, flt_diagnostic_stats *diagnostic_stats, flt_error *err) {
    flt_atpg_stats ordinary = {0};
    flt_diagnostic_stats own = {0};
    *patterns = NULL;
    *resolution = NULL;
    flt_status status = generate(circuit, faults, scan, params ? *params : (flt_atpg_params){0}, patterns, resolution,
                                 &ordinary, &own, err);
    if (stats) *stats = ordinary;
    if (diagnostic_stats) *diagnostic_stats = own;
    if (status == FLT_OK) return FLT_OK;
    flt_patterns_free(*patterns);
    flt_resolution_free(*resolution);
    *patterns = NULL;
    *resolution = NULL;
    return status;
}
