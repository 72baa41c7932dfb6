#include "atpg/compaction/detection_counts.h"

#include "atpg/compaction/grading.h"

bool flt_detection_counts_init(flt_generator *g, const flt_patterns *set, uint32_t limit,
                               flt_detection_counts *detections) {
    size_t n_detect = g->params.n_detect;
    *detections = (flt_detection_counts){FLT_NEW(uint8_t, g->faults->n_classes),
                                         FLT_NEW(uint32_t, g->faults->n_classes * n_detect)};
    flt_grading grading;
    bool ok = flt_grading_init(&grading, g, set, g->need, flt_needs_x(g->simulated, set)) && detections->count &&
              detections->first;
    for (uint64_t start = 0; ok && start < set->n_patterns; start += FLT_BLOCK_PATTERNS) {
        flt_grading_run(&grading, set, (uint32_t)start);
        for (flt_detection found = {0}; flt_grading_next(&grading, &found);) {
            uint32_t k = found.class_index, count = detections->count[k];
            for (size_t w = 0; w < FLT_LINE_WORDS && count < limit; w++) {
                uint64_t lanes = found.lanes[w];
                for (; lanes && count < n_detect; lanes &= lanes - 1)
                    detections->first[k * n_detect + count++] = (uint32_t)(start + 64 * w + flt_lowest_bit(lanes));
                count += flt_popcount(lanes);
            }
            detections->count[k] = (uint8_t)FLT_MIN(count, limit);
            if (count >= limit) flt_grading_drop(&grading, k);
        }
    }
    flt_grading_release(&grading);
    return flt_generator_check(g, ok);
}

void flt_detection_counts_release(flt_detection_counts *detections) {
    free(detections->count);
    free(detections->first);
}

/* For each pattern, how many faults get a needed detection from it. NULL when memory runs out. */
static uint32_t *find_gains(flt_generator *g, const flt_patterns *set) {
    flt_detection_counts detections;
    uint32_t *gains =
        flt_detection_counts_init(g, set, g->params.n_detect, &detections) ? FLT_NEW(uint32_t, set->n_patterns) : NULL;
    for (uint32_t k = 0; gains && k < g->faults->n_classes; k++)
        for (uint32_t i = 0; i < detections.count[k] && i < g->need[k]; i++)
            gains[flt_detection_counts_first(g, &detections, k)[i]] += g->n_members[k];
    flt_detection_counts_release(&detections);
    flt_generator_check(g, gains);
    return gains;
}

flt_patterns *flt_set_prune(flt_generator *g, const flt_patterns *set, bool reverse) {
    flt_patterns *pruned = NULL;
    uint64_t *keys = FLT_NEW(uint64_t, set->n_patterns);
    uint32_t *gains = find_gains(g, set);
    if (flt_generator_check(g, keys && gains)) {
        uint32_t n = 0;
        for (uint32_t i = 0; i < set->n_patterns; i++) {
            uint32_t index = reverse ? set->n_patterns - 1 - i : i;
            if (gains[index]) keys[n++] = index;
        }
        pruned = flt_set_pick(g, set, keys, n);
    }
    free(keys);
    free(gains);
    return pruned;
}

flt_patterns *flt_set_sort_by_gain(flt_generator *g, const flt_patterns *set) {
    flt_patterns *sorted = NULL;
    uint64_t *keys = FLT_NEW(uint64_t, set->n_patterns);
    uint32_t *gains = find_gains(g, set);
    if (flt_generator_check(g, keys && gains)) {
        for (uint32_t i = 0; i < set->n_patterns; i++) keys[i] = (uint64_t)(UINT32_MAX - gains[i]) << 32 | i;
        flt_sort_keys(keys, set->n_patterns);
        sorted = flt_set_pick(g, set, keys, set->n_patterns);
    }
    free(keys);
    free(gains);
    return sorted;
}

uint64_t flt_set_gain(flt_generator *g, const flt_patterns *set, uint32_t n) {
    uint64_t sum = 0;
    uint32_t *gains = find_gains(g, set);
    for (uint32_t i = 0; gains && i < n && i < set->n_patterns; i++) sum += gains[i];
    free(gains);
    return sum;
}
