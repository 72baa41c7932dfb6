#include "atpg/compaction/cube_builder.h"

#include "base/search_limits.h"

bool flt_cube_builder_init(flt_cube_builder *builder, flt_cube *cube, flt_clash *clashes, uint32_t effort) {
    uint32_t n_nodes = cube->implier.n_nodes;
    *builder =
        (flt_cube_builder){.cube = cube,
                           .clashes = clashes,
                           .n_failures = FLT_NEW(uint8_t, n_nodes),
                           .allowance = (int64_t)(FLT_PACK_WASTED_VISITS + n_nodes / FLT_PACK_NODES_A_VISIT) << effort};
    return builder->n_failures && flt_x_paths_init(&builder->x_paths, cube->implier.circuit);
}

void flt_cube_builder_release(flt_cube_builder *builder) {
    flt_x_paths_release(&builder->x_paths);
    free(builder->n_failures);
}

static bool clashes_again(const flt_implier *m, const flt_clash *clash) {
    for (unsigned i = 0; i < FLT_CLASH_LITS; i++)
        if (m->value[clash->lits[i]] >= 0) return false;
    return clash->lits[0];
}

/* Tries the faults of the queue from `next` on, until the allowance of visits is spent. Returns where it stopped. */
static size_t try_queue(flt_cube_builder *b, const flt_fault_queue *queue, size_t next, bool defers,
                        int64_t n_visits_left) {
    const flt_cube_limits limits = {FLT_PACK_LATER_CONFLICTS, FLT_PACK_CONE_NODES, false};
    const flt_implier *m = &b->cube->implier;
    for (; next < queue->n && n_visits_left > 0; next++) {
        if (flt_encoder_solves(&b->cube->encoder) && !flt_encoder_room(&b->cube->encoder)) break;
        uint32_t target = queue->at[next].target;
        uint8_t *n_failures = &b->n_failures[flt_target_stem(m->guide, target)];
        if (*n_failures >= FLT_PACK_STEM_FAILURES || !flt_x_paths_admit(&b->x_paths, m, target)) continue;
        flt_clash *clash = &b->clashes[queue->at[next].class_index];
        if (clashes_again(m, clash)) continue;
        uint64_t before = m->n_visits;
        bool fits = (defers ? flt_cube_defer : flt_cube_add)(b->cube, target, limits) == FLT_CUBE_GROWN;
        if (fits) continue;
        n_visits_left -= (int64_t)(m->n_visits - before);
        ++*n_failures;
        if (b->cube->blame.clash.lits[0]) *clash = b->cube->blame.clash;
        if (b->cube->blame.shut != FLT_NONE) flt_x_paths_shut(&b->x_paths, b->cube->blame.shut);
    }
    return next;
}

void flt_cube_builder_run(flt_cube_builder *builder, const flt_fault_queue *queue) {
    const flt_implier *m = &builder->cube->implier;
    flt_x_paths_reset(&builder->x_paths);
    memset(builder->n_failures, 0, m->n_nodes);
    size_t next = try_queue(builder, queue, 0, true, FLT_PACK_DEFERRED_SHARES * builder->allowance);
    flt_cube_justify(builder->cube);
    try_queue(builder, queue, next, false, builder->allowance);
}
