#include "diag/signature/cyclic.h"

#include <string.h>

static size_t stage_count(const flt_cyclic *c) { return 2 * (size_t)c->m + 1; }
static size_t first_stage(const flt_cyclic *c, uint32_t pattern) { return pattern % c->m; }
static size_t second_stage(const flt_cyclic *c, uint32_t pattern) { return (size_t)c->m + pattern % (c->m + 1); }

bool flt_cyclic_init(flt_cyclic *cyclic, const flt_faillog *log, uint64_t n_bits) {
    const flt_program *program = log->program;
    uint64_t shortest = 1; /* the shortest length that gives each pattern its own pair of stages */
    while (shortest * (shortest + 1) < program->n_patterns) shortest++;
    uint64_t n_groups = FLT_MAX(1, FLT_MIN(n_bits / (2 * shortest + 1), program->n_points));
    *cyclic = (flt_cyclic){.n_patterns = program->n_patterns,
                           .n_groups = (uint32_t)n_groups,
                           .m = (uint32_t)((n_bits / n_groups - 1) / 2),
                           .wrong = FLT_NEW(bool, n_bits)};
    if (!cyclic->wrong) return false;
    for (uint32_t point = 0; point < program->n_points; point++) {
        bool *wrong = cyclic->wrong + point % n_groups * stage_count(cyclic);
        for (uint32_t p = 0; log->fails[point] && p < program->n_patterns; p++) {
            if (!flt_bit(log->fails[point], p)) continue;
            wrong[first_stage(cyclic, p)] ^= true;
            wrong[second_stage(cyclic, p)] ^= true;
        }
    }
    return true;
}

/* The first pattern from `from` on whose stages are both wrong, or n_patterns. */
static uint32_t next_candidate(const flt_cyclic *c, const bool *wrong, uint32_t from) {
    if (!from && !memchr(wrong, true, c->m)) return c->n_patterns;
    while (from < c->n_patterns && !(wrong[first_stage(c, from)] && wrong[second_stage(c, from)])) from++;
    return from;
}

void flt_decode_savir(const flt_cyclic *cyclic, uint64_t *suspects) {
    for (uint32_t group = 0; group < cyclic->n_groups; group++) {
        const bool *wrong = cyclic->wrong + group * stage_count(cyclic);
        for (uint32_t p = 0; (p = next_candidate(cyclic, wrong, p)) < cyclic->n_patterns; p++) flt_bit_set(suspects, p);
    }
}

typedef struct {
    uint32_t pattern;
    size_t first, second;
} candidate;

/* Lets each wrong stage stand for one error. The candidate with the fewest rivals for one of its stages is kept, and
 * its rivals for both are dropped. `rivals` counts the candidates at each stage. */
static void prune(candidate *left, size_t n, uint32_t *rivals, uint64_t *suspects) {
    while (n) {
        candidate best = left[0];
        for (size_t i = 1; i < n; i++)
            if (FLT_MIN(rivals[left[i].first], rivals[left[i].second]) <
                FLT_MIN(rivals[best.first], rivals[best.second]))
                best = left[i];
        flt_bit_set(suspects, best.pattern);
        size_t n_kept = 0;
        for (size_t i = 0; i < n; i++) {
            if (left[i].first != best.first && left[i].second != best.second) {
                left[n_kept++] = left[i];
            } else {
                rivals[left[i].first]--;
                rivals[left[i].second]--;
            }
        }
        n = n_kept;
    }
}

bool flt_decode_ghosh_dastidar(const flt_cyclic *cyclic, uint64_t *suspects) {
    candidate *candidates = FLT_NEW(candidate, cyclic->n_patterns);
    uint32_t *rivals = FLT_NEW(uint32_t, stage_count(cyclic));
    bool ok = candidates && rivals;
    for (uint32_t group = 0; ok && group < cyclic->n_groups; group++) {
        const bool *wrong = cyclic->wrong + group * stage_count(cyclic);
        size_t n = 0;
        for (uint32_t p = 0; (p = next_candidate(cyclic, wrong, p)) < cyclic->n_patterns; p++) {
            candidates[n++] = (candidate){p, first_stage(cyclic, p), second_stage(cyclic, p)};
            rivals[first_stage(cyclic, p)]++;
            rivals[second_stage(cyclic, p)]++;
        }
        prune(candidates, n, rivals, suspects);
    }
    free(candidates);
    free(rivals);
    return ok;
}
