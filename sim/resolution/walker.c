#include "sim/resolution/walker.h"

#include "base/random.h"
#include "sim/tester/unload.h"

enum { TASKS_IN_A_RUN = 128 };

/* Releasing is safe after a failure. */
static bool init(flt_walker *walker, const flt_tester *tester) {
    uint32_t n_points = tester->program->n_points;
    *walker = (flt_walker){.fails = FLT_NEW(flt_block_plane, n_points), .has_x = FLT_NEW(bool, n_points)};
    return walker->fails && walker->has_x && flt_die_init(&walker->die, tester, false);
}

static void release(flt_walker *walker) {
    flt_die_release(&walker->die);
    free(walker->fails);
    free(walker->has_x);
}

static bool is_in_chain(const flt_defect *defect) { return defect && defect->kind == FLT_DEFECT_CHAIN; }

static bool set_chain_defect(flt_walker *walker, const flt_defect *defect) {
    const flt_defect *old = walker->defect;
    bool leaves_chain = is_in_chain(old) && !(is_in_chain(defect) && defect->chain == old->chain);
    if (leaves_chain && !flt_die_set_path_defects(&walker->die, old->chain, NULL, 0)) return false;
    if (!is_in_chain(defect)) return true;
    flt_path_defect on_path = flt_path_defect_of(walker->die.tester->scan, defect, 0);
    return flt_die_set_path_defects(&walker->die, defect->chain, &on_path, 1);
}

/* As in fault simulation, a transition fault is a stuck-at fault on the patterns that launch it. */
static const uint64_t *find_launches(flt_walker *walker, flt_fault fault) {
    const flt_die *die = &walker->die;
    flt_lit lit = flt_launching_lit(die->tester->circuit, flt_fault_target(die->tester->circuit, fault));
    const uint64_t *row = die->overlay.good + flt_lit_node(lit) * flt_stride(die->shape);
    for (size_t w = 0; w < FLT_LINE_WORDS; w++)
        walker->launched.word[w] = flt_rails_invert(flt_row_get(row, w, die->shape), flt_lit_inverted(lit)).ones;
    return walker->launched.word;
}

static bool set_fault(flt_walker *walker, const flt_defect *defect) {
    if (!defect || is_in_chain(defect)) return flt_die_set_logic(&walker->die, NULL, 0);
    flt_acting_defect stuck = {flt_stuck_defect(defect->fault), NULL};
    if (defect->kind == FLT_DEFECT_SLOW) stuck.acts = find_launches(walker, defect->fault);
    return flt_die_set_logic(&walker->die, &stuck, 1);
}

static uint64_t hash_word(uint32_t point, size_t word, uint64_t fails) {
    return fails ? flt_splitmix(flt_splitmix(point, word), fails) : 0;
}

static void observe(flt_walker *walker, uint32_t point) {
    const flt_program *program = walker->die.tester->program;
    const uint64_t *row = flt_die_observe(&walker->die, point);
    uint64_t unknown = 0;
    for (size_t w = 0; w < FLT_LINE_WORDS; w++) {
        flt_rails seen = flt_row_get(row, w, walker->die.shape);
        uint64_t old = walker->fails[point].word[w], now = flt_failing_lanes(program, point, w, seen);
        unknown |= program->compared[point * program->n_words + w] & ~(seen.ones | seen.zeros);
        if (now == old) continue;
        walker->hash += hash_word(point, w, now) - hash_word(point, w, old);
        walker->changed.word[w] |= now ^ old;
        walker->fails[point].word[w] = now;
    }
    walker->n_points_with_x += (uint32_t)((unknown != 0) - walker->has_x[point]);
    walker->has_x[point] = unknown;
}

bool flt_walker_step(flt_walker *walker, const flt_defect *defect) {
    walker->changed = (flt_block_plane){0};
    if (defect == walker->defect) return true;
    if (!set_chain_defect(walker, defect) || !set_fault(walker, defect)) return false;
    walker->defect = defect;
    flt_overlay_commit(&walker->die.overlay);
    for (uint32_t i = 0; i < walker->die.n_touched; i++) observe(walker, walker->die.touched[i]);
    flt_die_forget_touched(&walker->die);
    return true;
}

/* What a bound set has beside its stimuli. Words past its end are 0, and show every chain. */
static bool copy_pins(const flt_patterns *from, size_t word, flt_patterns *block) {
    const flt_scan *scan = from->scan;
    bool ok = true, is_stored = 64 * word < from->n_patterns;
    for (uint32_t bit = 0; ok && from->unloads.n && bit < flt_unload_length(scan); bit++)
        ok = FLT_PUSH(block->unloads, flt_patterns_unload(from, bit, word));
    for (uint32_t bit = 0; ok && scan->codec && bit < flt_stream_length(scan->codec); bit++)
        ok = FLT_PUSH(block->streams, is_stored ? flt_patterns_streams(from, word)[bit] : 0);
    for (uint32_t chain = 0; ok && scan->codec && chain < scan->n_chains; chain++)
        ok = FLT_PUSH(block->shown, flt_patterns_shown(from, chain, word));
    return ok;
}

/* A stored copy of one block, with its masks. A tester for all the patterns would need memory for each of them. */
static flt_patterns *copy_block(const flt_patterns *from, uint32_t first) {
    const flt_netlist *nl = from->netlist;
    flt_patterns *block = NULL;
    bool ok = flt_patterns_new(nl, &block, NULL) == FLT_OK &&
              (!from->scan || flt_patterns_bind(block, from->scan, NULL) == FLT_OK);
    for (size_t w = first / 64; ok && w < first / 64 + FLT_LINE_WORDS; w++) {
        ok = !from->scan || copy_pins(from, w, block);
        for (uint32_t column = 0; ok && column < nl->n_stimuli; column++)
            ok = FLT_PUSH(block->stimuli, flt_patterns_stimulus(from, column, w));
        for (uint32_t column = 0; ok && from->has_masks && column < nl->n_responses; column++)
            ok = FLT_PUSH(block->responses, (flt_rails){.ones = flt_patterns_strobes(from, column, w)});
    }
    if (!ok) {
        flt_patterns_free(block);
        return NULL;
    }
    block->n_patterns = FLT_MIN(from->n_patterns - first, FLT_WALKER_PATTERNS);
    block->has_x = from->has_x;
    block->has_masks = from->has_masks;
    return block;
}

bool flt_walk(const flt_walk_params *params, const flt_patterns *patterns, uint32_t first, uint32_t n_tasks,
              flt_walk_fn *do_task, void *context) {
    flt_patterns *block = copy_block(patterns, first);
    flt_tester *tester = NULL;
    bool ok = block && flt_tester_new(params->circuit, block, params->scan, &tester, NULL) == FLT_OK;
    if (ok) {
#pragma omp parallel num_threads(FLT_MIN((uint32_t)params->n_threads, n_tasks / TASKS_IN_A_RUN + 1)) reduction(&& : ok)
        {
            flt_walker walker;
            ok = init(&walker, tester);
#pragma omp for schedule(dynamic, TASKS_IN_A_RUN)
            for (uint32_t task = 0; task < n_tasks; task++) ok = ok && do_task(context, &walker, task);
            release(&walker);
        }
    }
    flt_tester_free(tester);
    flt_patterns_free(block);
    return ok;
}
