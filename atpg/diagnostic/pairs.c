#include "atpg/diagnostic/pairs.h"

#include <omp.h>

bool flt_pairs_init(flt_pairs *pairs, const flt_safety *safety) {
    const flt_classes *c = pairs->classes;
    pairs->distinguishers = FLT_NEW(flt_distinguisher *, (size_t)c->walk.n_threads);
    pairs->cubes = FLT_NEW(uint8_t, (size_t)c->walk.n_threads * flt_cube_width(c->walk.scan));
    pairs->answers = FLT_NEW(flt_pair_answer, c->n_dies);
    bool ok = pairs->distinguishers && pairs->cubes && pairs->answers;
    for (uint32_t die = 0; ok && die < c->n_dies; die++) pairs->answers[die].rival = FLT_NONE;
    for (int thread = 0; ok && thread < c->walk.n_threads; thread++) {
        pairs->distinguishers[thread] = flt_distinguisher_new(&c->circuit, safety, c->walk.scan);
        ok = pairs->distinguishers[thread];
    }
    return ok;
}

void flt_pairs_release(flt_pairs *pairs) {
    for (int thread = 0; pairs->distinguishers && thread < pairs->classes->walk.n_threads; thread++)
        flt_distinguisher_free(pairs->distinguishers[thread]);
    for (uint32_t die = 0; pairs->answers && die < pairs->classes->n_dies; die++) free(pairs->answers[die].cube.at);
    free(pairs->distinguishers);
    free(pairs->cubes);
    free(pairs->answers);
}

static flt_defect_list defects_on(const flt_classes *c, uint32_t die) {
    return (flt_defect_list){&c->defects[die], die != FLT_GOOD_DIE};
}

static bool is_stopped(const flt_pairs *pairs) { return pairs->stop->is_due(pairs->stop->context); }

static flt_parting ask_about(const flt_pairs *pairs, uint32_t rival, uint32_t die) {
    const flt_classes *c = pairs->classes;
    uint32_t width = flt_cube_width(c->walk.scan);
    size_t thread = (size_t)omp_get_thread_num();
    uint8_t *cube = pairs->cubes + thread * width;
    flt_distinguish_query query = {
        .dies = {defects_on(c, rival), defects_on(c, die)}, .max_conflicts = pairs->max_conflicts, .stop = pairs->stop};
    flt_pair_answer *answer = &pairs->answers[die];
    answer->rival = rival;
    answer->parting = flt_distinguish(pairs->distinguishers[thread], &query, cube);
    if (answer->parting == FLT_PARTED && !flt_sparse_cube_set(&answer->cube, cube, width)) return FLT_PARTING_NO_MEMORY;
    return answer->parting;
}

bool flt_pairs_ask(flt_pairs *pairs) {
    flt_classes *c = pairs->classes;
    for (;;) {
        uint64_t counts[FLT_PARTING_NO_MEMORY + 1] = {0};
#pragma omp parallel for schedule(dynamic) num_threads(c->walk.n_threads) reduction(+ : counts[:FLT_COUNT(counts)])
        for (uint32_t i = 1; i < c->n_open; i++) {
            uint32_t rival = flt_open_die(c, i - 1), die = flt_open_die(c, i);
            if (!flt_is_pair(c, i) || pairs->answers[die].rival == rival || is_stopped(pairs)) continue;
            flt_parting parting = ask_about(pairs, rival, die);
            if (parting == FLT_PROVED_ALIKE) c->members[die].alike_to = rival;
            if (parting == FLT_NOT_PROVED && is_stopped(pairs)) pairs->answers[die].rival = FLT_NONE;
            counts[parting]++;
        }
        pairs->n_asked += counts[FLT_PARTED] + counts[FLT_PROVED_ALIKE] + counts[FLT_NOT_PROVED];
        if (counts[FLT_PARTING_NO_MEMORY]) return false;
        if (!counts[FLT_PROVED_ALIKE]) return true;
        flt_classes_list_open(c);
    }
}

uint64_t flt_pairs_count_aborted(const flt_pairs *pairs) {
    const flt_classes *c = pairs->classes;
    uint64_t n = 0;
    for (uint32_t i = 1; pairs->answers && i < c->n_open; i++) {
        const flt_pair_answer *answer = &pairs->answers[flt_open_die(c, i)];
        n += flt_is_pair(c, i) && answer->rival == flt_open_die(c, i - 1) && answer->parting == FLT_NOT_PROVED;
    }
    return n;
}
