#include "sim/fault/grader.h"

/* A memo caches where a flip of a stem is observed. A wave mostly narrows to one stem soon after its start, so few
 * memos are needed, and that keeps them in the cache. */
enum { N_MEMOS = 1024 };

bool flt_grader_init(flt_grader *grader, const flt_plan *plan, flt_faults *faults, bool count, flt_shape widest) {
    flt_shape plane = {widest.n_words, false};
    *grader = (flt_grader){.plan = plan,
                           .first = faults->first,
                           .n_detections = count ? FLT_NEW(uint32_t, faults->n_classes) : NULL,
                           .valid = flt_rows_new(1, plane),
                           .active = flt_rows_new(1, plane),
                           .paths = flt_rows_new(plan->largest, plane),
                           .excited = FLT_NEW(uint32_t, plan->largest),
                           .memo_keys = FLT_NEW(flt_memo_key, N_MEMOS),
                           .memos = flt_rows_new(2 * (size_t)N_MEMOS, plane),
                           .n_memos = N_MEMOS};
    return (grader->n_detections || !count) && grader->valid && grader->active && grader->paths && grader->excited &&
           grader->memo_keys && grader->memos && flt_wave_init(&grader->wave, plan->circuit, widest);
}

bool flt_grader_add_checks(flt_grader *grader, const flt_checks *checks, uint32_t n_classes, flt_shape widest) {
    grader->checks = checks;
    grader->check_planes = flt_rows_new(checks->n_planes, (flt_shape){widest.n_words, false});
    grader->parities = FLT_NEW(uint8_t, n_classes);
    grader->n_memos = 2 * N_MEMOS / FLT_N_CHECKS;
    return grader->check_planes && grader->parities;
}

bool flt_grader_add_strobes(flt_grader *grader, const flt_patterns *program, flt_shape widest) {
    if (flt_sight_of(program) == FLT_SEES_ALL) return true;
    grader->program = program;
    grader->strobes = flt_rows_new(program->netlist->n_responses, (flt_shape){widest.n_words, false});
    return grader->strobes && (!program->scan || flt_channel_view_init(&grader->channels, program, widest));
}

void flt_grader_release(flt_grader *grader) {
    flt_channel_view_release(&grader->channels);
    free(grader->strobes);
    free(grader->check_planes);
    free(grader->parities);
    flt_wave_release(&grader->wave);
    free(grader->n_detections);
    free(grader->valid);
    free(grader->active);
    free(grader->paths);
    free(grader->excited);
    free(grader->memo_keys);
    free(grader->memos);
}

static void fill_strobes(flt_grader *grader, size_t first_word, flt_shape shape) {
    const flt_patterns *program = grader->program;
    uint32_t n_pins = program->scan ? program->netlist->n_outputs : program->netlist->n_responses;
    for (size_t w = 0; w < shape.n_words; w++)
        for (uint32_t column = 0; column < n_pins; column++)
            grader->strobes[column * shape.n_words + w] = flt_patterns_strobes(program, column, first_word + w);
    if (program->scan)
        flt_channel_view_begin(&grader->channels, grader->wave.circuit, grader->good, shape, first_word,
                               grader->strobes);
}

void flt_grader_begin(flt_grader *grader, const uint64_t *good, flt_shape shape, uint32_t first_pattern,
                      uint32_t n_patterns) {
    flt_wave *wave = &grader->wave;
    if (wave->shape.n_words != shape.n_words || wave->row[0] != good) flt_wave_attach(wave, good, shape);
    grader->good = good;
    grader->first_pattern = first_pattern;
    grader->numbers = NULL;
    if (grader->strobes) fill_strobes(grader, first_pattern / 64, shape);
    const flt_checks *checks = grader->checks;
    if (checks) checks->fill(checks->context, first_pattern / 64, shape.n_words, grader->check_planes);
    for (size_t w = 0; w < shape.n_words; w++) grader->valid[w] = flt_prefix_word(n_patterns - first_pattern, w);
}
