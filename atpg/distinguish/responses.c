#include "atpg/distinguish/responses.h"

#include "base/random.h"
#include "sim/tester/inject.h"
#include "sim/tester/unload.h"

enum { FAILS, MAY_FAIL };

static void add_lanes(uint64_t *hashes, uint64_t lanes, uint32_t point, unsigned how) {
    uint64_t hash = flt_splitmix(how, point);
    for (; lanes; lanes &= lanes - 1) hashes[flt_lowest_bit(lanes)] ^= hash;
}

static bool hash_log(const flt_tester *tester, flt_defect_list die, uint64_t *hashes) {
    flt_faillog *log = NULL;
    if (flt_inject(tester, die.at, die.n, &(flt_inject_params){0}, &log, NULL) != FLT_OK) return false;
    for (uint32_t point = 0; point < tester->program->n_points; point++)
        for (size_t w = 0; log->fails[point] && w < flt_words_for(tester->program->n_patterns); w++)
            add_lanes(hashes + 64 * w, log->fails[point][w], point, FAILS);
    flt_faillog_free(log);
    return true;
}

static void hash_points(flt_die *die, bool counts_x, uint64_t *hashes) {
    const flt_program *program = die->tester->program;
    for (uint32_t i = 0; i < die->n_touched; i++) {
        uint32_t point = die->touched[i];
        const uint64_t *row = flt_die_observe(die, point);
        for (size_t w = 0; w < flt_words_for(program->n_patterns); w++) {
            flt_rails seen = flt_row_get(row, w, die->shape);
            uint64_t unknown = program->compared[point * program->n_words + w] & ~(seen.ones | seen.zeros);
            add_lanes(hashes + 64 * w, flt_failing_lanes(program, point, w, seen), point, FAILS);
            if (counts_x) add_lanes(hashes + 64 * w, unknown, point, MAY_FAIL);
        }
    }
}

bool flt_hash_responses(const flt_tester *tester, flt_defect_list die, uint64_t *hashes) {
    memset(hashes, 0, tester->program->n_patterns * sizeof *hashes);
    if (flt_rival_needs_cycles(die)) return hash_log(tester, die, hashes);
    bool counts_x = flt_rival_shifts_by_chance(die);
    flt_defect_vec parts = {0};
    flt_die simulated = {0};
    bool ok = flt_rival_list_parts(tester->scan, die, &parts);
    flt_injected injected = {.at = parts.at, .n = parts.n};
    flt_shape shape = {tester->shape.n_words, tester->shape.ternary || counts_x};
    ok = ok && flt_die_init_for(&simulated, tester, shape, injected) && flt_die_run_block(&simulated, injected, 0);
    if (ok) hash_points(&simulated, counts_x, hashes);
    flt_die_release(&simulated);
    free(parts.at);
    return ok;
}
