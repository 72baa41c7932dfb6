#include "atpg/compaction/grading.h"

#include "base/random.h"

/* Stems are dealt out in runs of so many nodes, as neighbours share their waves. */
enum { RUN_NODES = 64, MIN_NODES_A_CHECKER = 512 };

static bool init_checker(flt_grading *grading, const flt_generator *g, uint32_t index, const flt_patterns *like,
                         const uint8_t *wanted, bool ternary) {
    uint8_t *own = FLT_NEW(uint8_t, g->faults->n_classes);
    for (uint32_t k = 0; own && k < g->faults->n_classes; k++) {
        if (!wanted[k]) continue;
        uint32_t run = flt_target_stem(&g->guide, flt_class_target(g, k)) / RUN_NODES;
        own[k] = flt_random_below(flt_splitmix(0, run), grading->n_checkers) == index;
    }
    flt_checker *checker = &grading->checkers[index];
    bool ok = own && (like->scan ? flt_checker_init_through(checker, g->simulated, g->faults, own, ternary, like)
                                 : flt_checker_init(checker, g->simulated, g->faults, own, ternary));
    free(own);
    return ok;
}

bool flt_grading_init(flt_grading *grading, const flt_generator *g, const flt_patterns *like, const uint8_t *wanted,
                      bool ternary) {
    uint32_t n = FLT_MIN(FLT_MIN(g->n_workers, FLT_MAX_CHECKERS), 1 + g->circuit->n_nodes / MIN_NODES_A_CHECKER);
    *grading = (flt_grading){.n_checkers = n};
    bool ok = true;
#pragma omp parallel for num_threads(n) reduction(&& : ok)
    for (uint32_t i = 0; i < n; i++) ok = init_checker(grading, g, i, like, wanted, ternary) && ok;
    return ok;
}

void flt_grading_release(flt_grading *grading) {
    for (uint32_t i = 0; i < grading->n_checkers; i++) flt_checker_release(&grading->checkers[i]);
}

void flt_grading_run(flt_grading *grading, const flt_patterns *patterns, uint32_t first) {
#pragma omp parallel for num_threads(grading->n_checkers)
    for (uint32_t i = 0; i < grading->n_checkers; i++) flt_checker_run(&grading->checkers[i], patterns, first);
}
