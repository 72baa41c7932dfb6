#include "sim/fault/checker.h"

static bool init(flt_checker *checker, const flt_circuit *circuit, const flt_faults *faults, const uint8_t *wanted,
                 bool ternary, flt_sight sight) {
    flt_shape shape = {FLT_LINE_WORDS, ternary};
    *checker = (flt_checker){.faults = *faults,
                             .shape = shape,
                             .values = flt_rows_new(circuit->n_nodes, shape),
                             .found = {FLT_NEW(uint32_t, faults->n_classes),
                                       flt_rows_new(faults->n_classes, (flt_shape){FLT_LINE_WORDS, false}), 0}};
    checker->faults.first = FLT_NEW(uint32_t, faults->n_classes);
    if (!checker->values || !checker->found.classes || !checker->found.planes || !checker->faults.first) return false;
    for (uint32_t k = 0; k < faults->n_classes; k++) {
        bool is_live = !wanted || wanted[k];
        checker->faults.first[k] = is_live ? FLT_NONE : 0;
        checker->n_live += is_live;
    }
    if (!flt_plan_init(&checker->plan, circuit, &checker->faults, sight) ||
        !flt_grader_init(&checker->grader, &checker->plan, &checker->faults, false, shape))
        return false;
    checker->grader.detections = &checker->found;
    checker->grader.care_map = &checker->care_map;
    if (!flt_care_map_init(&checker->care_map, circuit)) return false;
    checker->cares = flt_rows_new(checker->care_map.n_planes, (flt_shape){FLT_LINE_WORDS, false});
    return checker->cares;
}

bool flt_checker_init(flt_checker *checker, const flt_circuit *circuit, const flt_faults *faults, const uint8_t *wanted,
                      bool ternary) {
    return init(checker, circuit, faults, wanted, ternary, FLT_SEES_ALL);
}

bool flt_checker_init_through(flt_checker *checker, const flt_circuit *circuit, const flt_faults *faults,
                              const uint8_t *wanted, bool ternary, const flt_patterns *bound) {
    return init(checker, circuit, faults, wanted, ternary, flt_sight_of(bound)) &&
           flt_grader_add_strobes(&checker->grader, bound, checker->shape);
}

bool flt_checker_init_for(flt_checker *checker, const flt_circuit *circuit, const flt_faults *faults,
                          const flt_patterns *patterns) {
    return flt_checker_init_through(checker, circuit, faults, NULL, flt_needs_x(circuit, patterns), patterns);
}

void flt_checker_release(flt_checker *checker) {
    flt_grader_release(&checker->grader);
    flt_plan_release(&checker->plan);
    free(checker->faults.first);
    flt_care_map_release(&checker->care_map);
    free(checker->cares);
    free(checker->values);
    free(checker->found.classes);
    free(checker->found.planes);
}

const flt_detections *flt_checker_run(flt_checker *checker, const flt_patterns *patterns, uint32_t first) {
    const flt_circuit *c = checker->plan.circuit;
    checker->n_passed_over += checker->n_stale;
    if (checker->n_passed_over > checker->n_live) {
        flt_plan_drop(&checker->plan, checker->faults.first);
        checker->n_passed_over = checker->n_stale = 0;
    }
    checker->found.n = 0;
    if (checker->grader.channels.patterns) checker->grader.program = checker->grader.channels.patterns = patterns;
    flt_good_simulate(c, patterns, first / 64, &checker->plan.cone, checker->values, checker->shape);
    if (checker->finds_cares && !checker->has_guards)
        checker->has_guards =
            flt_care_map_choose_guards(&checker->care_map, &checker->plan.cone, checker->values, checker->shape);
    if (checker->finds_cares)
        c->kernel->find_cares(&checker->care_map, &checker->plan.cone, checker->values, checker->cares, checker->shape);
    checker->grader.cares = checker->finds_cares ? checker->cares : NULL;
    checker->grader.n_gate_evals = 0;
    flt_grader_begin(&checker->grader, checker->values, checker->shape, first, patterns->n_patterns);
    flt_grader_forget_memos(&checker->grader);
    c->kernel->grade(&checker->grader, 0, checker->plan.n_regions);
    checker->finds_cares = flt_cares_pay(checker->finds_cares, checker->grader.n_gate_evals,
                                         checker->plan.cone.n_nodes - checker->plan.cone.n_sources);
    return &checker->found;
}
