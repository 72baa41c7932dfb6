#include "sim/fault/workers.h"

enum { MAX_WIDE_BYTES = 32 << 20 }; /* beyond this, wide rows lose more in the cache than they save in events */

static void choose_shape(flt_fsim_workers *s) {
    size_t n_words = flt_words_for(s->patterns->n_patterns);
    s->widest = (flt_shape){FLT_WIDE_WORDS, flt_needs_x(s->circuit, s->patterns)};
    size_t word_bytes = s->circuit->n_nodes * sizeof(uint64_t) << s->widest.ternary;
    if (n_words < s->widest.n_words || word_bytes * FLT_WIDE_WORDS > MAX_WIDE_BYTES) s->widest.n_words = FLT_LINE_WORDS;
    s->private_values = word_bytes * s->widest.n_words <= FLT_MAX_PRIVATE_BYTES;
}

static bool prepare_worker(const flt_fsim_workers *s, flt_fsim_worker *worker) {
    flt_grader *grader = &worker->grader;
    if (!flt_grader_init(grader, &s->plan, s->faults, s->counts, s->widest)) return false;
    if (s->checks && !flt_grader_add_checks(grader, s->checks, s->faults->n_classes, s->widest)) return false;
    if (!flt_grader_add_strobes(grader, s->patterns, s->widest)) return false;
    if (worker != s->at && !s->private_values) return true;
    worker->values = flt_rows_new(s->circuit->n_nodes, s->widest);
    worker->cares = flt_rows_new(s->care_map.n_planes, (flt_shape){s->widest.n_words, false});
    return worker->values && worker->cares;
}

bool flt_fsim_workers_prepare(flt_fsim_workers *s) {
    choose_shape(s);
    size_t bytes = (size_t)s->n_threads * sizeof *s->at;
    s->at = aligned_alloc(_Alignof(flt_fsim_worker), bytes);
    if (s->at) memset(s->at, 0, bytes);
    if (!s->at || !flt_plan_init(&s->plan, s->circuit, s->faults, flt_sight_of(s->patterns))) return false;
    s->find_cares = !s->checks;
    if (s->find_cares && !flt_care_map_init(&s->care_map, s->circuit)) return false;
    for (int t = 0; t < s->n_threads; t++)
        if (!prepare_worker(s, &s->at[t])) return false;
    if (!s->find_cares) return true;
    flt_shape line = {FLT_LINE_WORDS, s->widest.ternary};
    flt_good_simulate(s->circuit, s->patterns, 0, &s->plan.cone, s->at->values, line);
    return flt_care_map_choose_guards(&s->care_map, &s->plan.cone, s->at->values, line);
}

void flt_fsim_workers_release(flt_fsim_workers *s) {
    for (int t = 0; s->at && t < s->n_threads; t++) {
        flt_grader_release(&s->at[t].grader);
        free(s->at[t].values);
        free(s->at[t].cares);
    }
    free(s->at);
    flt_care_map_release(&s->care_map);
    flt_plan_release(&s->plan);
}

void flt_fsim_worker_simulate(const flt_fsim_workers *s, flt_fsim_worker *worker, flt_shape shape, bool find_cares) {
    const flt_cone *cone = &s->plan.cone;
    uint32_t n_gates = cone->n_nodes - cone->n_sources;
    s->circuit->kernel->simulate(s->circuit, cone->nodes + cone->n_sources, n_gates, worker->values, shape);
    if (find_cares) s->circuit->kernel->find_cares(&s->care_map, cone, worker->values, worker->cares, shape);
    worker->n_good_evals += (uint64_t)n_gates << find_cares;
    worker->n_blocks++;
    worker->n_lines += shape.n_words / FLT_LINE_WORDS;
}

flt_grader *flt_fsim_worker_begin(const flt_fsim_workers *s, flt_fsim_worker *worker, const flt_fsim_worker *owner,
                                  flt_shape shape, uint32_t first_pattern, uint32_t n_patterns) {
    flt_grader *grader = &worker->grader;
    flt_grader_begin(grader, owner->values, shape, first_pattern, n_patterns);
    grader->care_map = &s->care_map;
    grader->cares = s->find_cares ? owner->cares : NULL;
    return grader;
}

flt_engine_work flt_fsim_workers_work(const flt_fsim_workers *s) {
    flt_engine_work work = {0};
    for (const flt_fsim_worker *worker = s->at; worker < s->at + s->n_threads; worker++) {
        work.n_good_evals += worker->n_good_evals;
        work.n_wave_evals += worker->grader.n_gate_evals;
        work.n_blocks += worker->n_blocks;
        work.n_lines += worker->n_lines;
    }
    return work;
}

/* It grades a sample of the regions on the first line again, where no live fault is detected. */
uint64_t flt_fsim_workers_probe_without_cares(const flt_fsim_workers *s) {
    enum { STRIDE = 16 };
    flt_shape line = {FLT_LINE_WORDS, s->widest.ternary};
    flt_grader *grader = &s->at->grader;
    flt_good_simulate(s->circuit, s->patterns, 0, &s->plan.cone, s->at->values, line);
    flt_grader_begin(grader, s->at->values, line, 0, s->patterns->n_patterns);
    flt_grader_forget_memos(grader);
    grader->cares = NULL;
    uint64_t n_before = grader->n_gate_evals;
    for (uint32_t r = STRIDE / 2; r < s->plan.n_regions; r += STRIDE) s->circuit->kernel->grade(grader, r, r + 1);
    return STRIDE * (grader->n_gate_evals - n_before);
}

void flt_fsim_workers_review_cares(flt_fsim_workers *s, flt_engine_work last) {
    if (s->checks) return;
    bool pay = flt_cares_pay(s->find_cares, last.n_wave_evals, last.n_good_evals >> s->find_cares);
    /* The waves may be cheap only because of the pass. */
    if (!pay && s->find_cares && !s->counts)
        pay = flt_cares_pay(false, 2 * flt_fsim_workers_probe_without_cares(s),
                            s->plan.cone.n_nodes - s->plan.cone.n_sources);
    s->find_cares = pay;
}
