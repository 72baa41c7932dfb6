/* Fault simulation of one block after another, on several threads. Each has a checker for some of the regions. What a
 * block detects does not depend on how they are dealt out, but the order in which it is reported does. */
#ifndef FLT_ATPG_COMPACTION_GRADING_H
#define FLT_ATPG_COMPACTION_GRADING_H

#include "atpg/generator.h"

/* Every checker simulates the good circuit for itself, so more would cost more memory than they save time. */
enum { FLT_MAX_CHECKERS = 4 };

typedef struct {
    flt_checker checkers[FLT_MAX_CHECKERS];
    uint32_t n_checkers;
} flt_grading;

/* A class that the last block detects, and the plane of the patterns that do. Start from all zeros. */
typedef struct {
    uint32_t class_index;
    const uint64_t *lanes;
    uint32_t checker, n_seen;
} flt_detection;

/* As for a checker (sim/fault/checker.h), but `wanted` may not be NULL. All sets that it runs on must be bound as
 * `like` is. */
bool flt_grading_init(flt_grading *grading, const flt_generator *g, const flt_patterns *like, const uint8_t *wanted,
                      bool ternary);
void flt_grading_release(flt_grading *grading);
void flt_grading_run(flt_grading *grading, const flt_patterns *patterns, uint32_t first);

static inline void flt_grading_drop(flt_grading *grading, uint32_t class_index) {
    for (uint32_t i = 0; i < grading->n_checkers; i++) flt_checker_drop(&grading->checkers[i], class_index);
}

/* False after the last. */
static inline bool flt_grading_next(const flt_grading *grading, flt_detection *d) {
    for (; d->checker < grading->n_checkers; d->checker++, d->n_seen = 0) {
        const flt_detections *found = &grading->checkers[d->checker].found;
        if (d->n_seen == found->n) continue;
        d->class_index = found->classes[d->n_seen];
        d->lanes = flt_detecting(found, d->n_seen++);
        return true;
    }
    return false;
}

#endif
