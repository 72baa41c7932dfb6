#include "sim/fault/sieve.h"

#include "sim/fault/effects.h"

#include <omp.h>

enum { LINES_A_TURN = 4 };

static bool add_sifters(flt_sieve *sieve, const flt_fsim_workers *s) {
    const flt_shape line = {FLT_LINE_WORDS, false};
    sieve->sifters = aligned_alloc(_Alignof(flt_sifter), (size_t)s->n_threads * sizeof *sieve->sifters);
    while (sieve->sifters && sieve->n_sifters < s->n_threads) {
        flt_sifter *k = &sieve->sifters[sieve->n_sifters];
        *k = (flt_sifter){sieve,
                          s,
                          &s->at[sieve->n_sifters++],
                          {FLT_LINE_WORDS, s->widest.ternary},
                          .slots = flt_slots_new(sieve->routine.mapping.n_slots),
                          .open = FLT_NEW(uint32_t, sieve->n_regions + 1),
                          .first_packed = FLT_NONE,
                          .lanes = flt_rows_new(sieve->n_regions, line),
                          .has_lanes = FLT_NEW(uint64_t, flt_words_for(sieve->n_regions))};
        if (!k->slots || !k->open || !k->lanes || !k->has_lanes) return false;
        memset(k->lanes, 0, sieve->n_regions * line.n_words * sizeof *k->lanes);
    }
    return sieve->sifters;
}

static bool list_sources(flt_sieve *sieve, const flt_fsim_workers *s) {
    const flt_cone *cone = &s->plan.cone, *read = &sieve->read;
    flt_cone *unread = &sieve->unread;
    unread->nodes = FLT_NEW(flt_node, cone->n_sources);
    if (!unread->nodes || !flt_xag_signals_list_sources(&sieve->read, &sieve->routine.mapping, s->circuit, s->patterns))
        return false;
    for (uint32_t i = 0, next = 0; i < cone->n_sources; i++)
        if (next < read->n_sources && read->nodes[next] == cone->nodes[i])
            next++;
        else
            unread->nodes[unread->n_sources++] = cone->nodes[i];
    unread->n_nodes = unread->n_sources;
    return true;
}

static bool copy_regions(flt_sieve *sieve, const flt_plan *plan) {
    sieve->n_regions = plan->n_regions;
    sieve->regions = FLT_NEW(flt_region, plan->n_regions);
    sieve->in_plan = FLT_NEW(uint32_t, plan->n_regions);
    if (sieve->regions) memcpy(sieve->regions, plan->regions, plan->n_regions * sizeof *plan->regions);
    return sieve->regions && sieve->in_plan;
}

static bool make_routine(flt_sieve *sieve, flt_effects *effects) {
    const flt_plan *plan = effects->plan;
    uint32_t n_terms = (plan->n_regions + FLT_SIEVE_GROUP - 1) / FLT_SIEVE_GROUP * (FLT_SIEVE_GROUP + 1);
    flt_xag_term *terms = FLT_NEW(flt_xag_term, n_terms);
    for (uint32_t r = 0; terms && r < plan->n_regions && !effects->xag.is_full; r++) {
        flt_xag_term *own = &terms[flt_sieve_term(r)], *group = own - r % FLT_SIEVE_GROUP + FLT_SIEVE_GROUP;
        *own = flt_effects_of_region(effects, plan->regions[r]);
        *group = flt_xag_or(&effects->xag, *group, *own);
    }
    sieve->n_vertices = effects->xag.n_vertices;
    bool ok = terms && flt_routine_init(&sieve->routine, plan->circuit->kernel, &effects->xag, terms, n_terms);
    free(terms);
    return ok;
}

void flt_sieve_compile(flt_sieve *sieve, const flt_fsim_workers *s, const flt_cones *cones, uint32_t max_vertices) {
    flt_sieve_release(sieve);
    flt_effects effects;
    bool ok =
        flt_effects_init(&effects, &s->plan, s->patterns, cones, s->find_cares ? &s->care_map : NULL, max_vertices) &&
        make_routine(sieve, &effects);
    flt_effects_release(&effects);
    ok = ok && list_sources(sieve, s) && copy_regions(sieve, &s->plan) && add_sifters(sieve, s);
    if (!ok) flt_sieve_release(sieve);
}

void flt_sieve_release(flt_sieve *sieve) {
    flt_routine_release(&sieve->routine);
    for (int t = 0; t < sieve->n_sifters; t++) {
        free(sieve->sifters[t].slots);
        free(sieve->sifters[t].open);
        free(sieve->sifters[t].lanes);
        free(sieve->sifters[t].has_lanes);
    }
    free(sieve->sifters);
    free(sieve->read.nodes);
    free(sieve->unread.nodes);
    free(sieve->regions);
    free(sieve->in_plan);
    *sieve = (flt_sieve){0};
}

/* A plan keeps the order of its regions as it drops some. */
static void find_in_plan(flt_sieve *sieve, const flt_plan *plan) {
    for (uint32_t r = 0, next = 0; r < sieve->n_regions; r++)
        sieve->in_plan[r] =
            next < plan->n_regions && plan->regions[next].root == sieve->regions[r].root ? next++ : FLT_NONE;
}

void flt_sieve_run(flt_sieve *sieve, const flt_fsim_workers *s, size_t first_word, size_t n_lines) {
    find_in_plan(sieve, &s->plan);
#pragma omp parallel num_threads(s->n_threads)
    {
        flt_sifter *k = &sieve->sifters[omp_get_thread_num()];
#pragma omp for schedule(dynamic, LINES_A_TURN) nowait
        for (size_t line = 0; line < n_lines; line++) s->circuit->kernel->sift(k, first_word + line * FLT_LINE_WORDS);
        s->circuit->kernel->grade_packed(k);
    }
}
