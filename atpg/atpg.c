/* Runs the phases of test generation, and puts the final set together. */
#include "atpg/compaction/detection_counts.h"
#include "atpg/safety.h"
#include "atpg/sat/solver.h"
#include "base/random.h"
#include "base/search_limits.h"
#include "model/masks.h"
#include "model/streams.h"
#include "sim/fault/index.h"
#include "sim/logic/extend.h"

#include <inttypes.h>

enum { GAIN_SORTS = 4 };

/* How often the set is repacked, by effort. */
static const uint8_t repacks[FLT_MAX_EFFORT + 1] = {0, 0, 1, 4, 8, 16, 32, 64, 128, 255};

static uint32_t count_given(const flt_atpg_params *p) { return p->given ? p->given->n_patterns : 0; }

static flt_status check_params(const flt_circuit *circuit, const flt_faults *faults, flt_atpg_params *p,
                               flt_error *err) {
    if (!p->effort) p->effort = FLT_DEFAULT_EFFORT;
    if (!p->n_detect) p->n_detect = 1;
    if (!p->max_conflicts) p->max_conflicts = FLT_DEFAULT_CONFLICTS;
    if (!p->max_patterns) p->max_patterns = FLT_MAX_PATTERNS;
    FLT_TRY(flt_require_scan(circuit->netlist, "test generation", err));
    if (p->given) FLT_TRY(flt_check_patterns(circuit, p->given, err));
    FLT_TRY(flt_check_faults(circuit, faults, err));
    if (p->effort > FLT_MAX_EFFORT || p->n_detect > FLT_MAX_DETECT || (unsigned)p->fill > FLT_FILL_X)
        return flt_refuse(
            err, "the effort must be at most %d, the detections of a fault at most %d, and the fill a known one",
            FLT_MAX_EFFORT, FLT_MAX_DETECT);
    if (FLT_MAX(p->min_patterns, count_given(p)) > p->max_patterns)
        return flt_refuse(err, "the limit of %" PRIu32 " patterns is below the %" PRIu32 " %s", p->max_patterns,
                          FLT_MAX(p->min_patterns, count_given(p)),
                          p->min_patterns > count_given(p) ? "that are wanted at least" : "that are given");
    return FLT_OK;
}

/* Classes on the same line with the same value are one fault here. Returns the first such class for each class. */
static uint32_t *find_representatives(flt_generator *g) {
    uint32_t *representative = FLT_NEW(uint32_t, g->faults->n_classes);
    flt_duplicate_vec duplicates = {0};
    uint32_t *class_at = flt_merge_classes(g->simulated, g->faults, true, &duplicates);
    if (flt_generator_check(g, representative && class_at)) {
        for (uint32_t k = 0; k < g->faults->n_classes; k++) representative[k] = k;
        for (size_t i = 0; i < duplicates.n; i++)
            representative[duplicates.at[i].duplicate] = duplicates.at[i].simulated;
    }
    for (uint32_t f = 0; !g->failed && f < g->faults->n_faults; f++)
        g->n_members[representative[g->faults->class_of[f]]] +=
            flt_class_harm(g->faults, g->faults->class_of[f]) != FLT_HARM_CAUGHT;
    free(class_at);
    free(duplicates.at);
    return representative;
}

/* Raises `lacks` to the needed detections of each class that `set` does not give. */
static void count_lacking(flt_generator *g, const flt_patterns *set, uint8_t *lacks) {
    flt_detection_counts detections = {0};
    if (flt_detection_counts_init(g, set, g->params.n_detect, &detections))
        for (uint32_t k = 0; k < g->faults->n_classes; k++)
            lacks[k] = (uint8_t)FLT_MAX(lacks[k], g->need[k] - detections.count[k]);
    flt_detection_counts_release(&detections);
}

/* Sets each class's need to the detections that it still lacks after `set`, which may be NULL. A repeated pattern
 * counts once. */
static void find_needs(flt_generator *g, const flt_patterns *set) {
    for (uint32_t k = 0; k < g->faults->n_classes; k++) g->need[k] = g->n_members[k] ? (uint8_t)g->params.n_detect : 0;
    if (!set) return;
    uint8_t *lacks = FLT_NEW(uint8_t, g->faults->n_classes);
    if (!flt_generator_check(g, lacks)) return;
    /* The copy is bound to any codec, and has no masks. */
    flt_patterns *distinct = g->params.n_detect > 1 || g->params.scan ? flt_set_distinct(g, set) : NULL;
    if (distinct) count_lacking(g, distinct, lacks);
    if (!distinct || flt_masks_are_meant(set)) count_lacking(g, set, lacks);
    memcpy(g->need, lacks, g->faults->n_classes);
    free(lacks);
    flt_patterns_free(distinct);
}

static void count_short_of_n(flt_generator *g, const flt_patterns *set) {
    find_needs(g, set);
    for (uint32_t k = 0; k < g->faults->n_classes; k++)
        if (g->need[k] && g->need[k] < g->params.n_detect) g->stats.n_short += g->n_members[k];
}

/* Keeps the old set if there is no new one. */
static void replace(flt_patterns **set, flt_patterns *better) {
    if (!better) return;
    flt_patterns_free(*set);
    *set = better;
}

/* The witnesses (generator.h) are a test set too, though a long one, and filled at random. */
static void complete_from_witnesses(flt_generator *g, flt_patterns **set) {
    g->stats.unpacked = true;
    if (flt_set_extend(g, *set, g->witnesses, NULL, g->witnesses->n_patterns))
        replace(set, flt_set_prune(g, *set, false));
}

static void compact(flt_generator *g, flt_patterns **set) {
    uint32_t last_phase = g->phase + repacks[g->params.effort];
    while (g->phase < last_phase && !flt_generator_stopped(g)) {
        g->phase++;
        uint32_t n_before = (*set)->n_patterns;
        replace(set, flt_repack(g, *set));
        uint32_t least_gain = n_before < FLT_PACK_LONG_SET ? 0 : n_before / (FLT_PACK_LEAST_GAIN << g->params.effort);
        if (n_before - (*set)->n_patterns < least_gain) g->phase = last_phase;
    }
    for (unsigned turn = 0; turn < 3; turn++) replace(set, flt_set_prune(g, *set, turn < 2));
}

/* Chooses the best patterns when only `room` of them can be kept. If few are cut, the best of the nearly complete set
 * detect most; otherwise a set packed for that size does. */
static void make_the_most_of(flt_generator *g, flt_patterns **set, uint32_t room) {
    for (unsigned turn = 0; turn < GAIN_SORTS; turn++) replace(set, flt_set_sort_by_gain(g, *set));
    g->phase++;
    bool complete;
    flt_patterns *greedy = flt_pack(g, FLT_EASIEST_FIRST, room, &complete);
    if (greedy && flt_set_gain(g, greedy, room) > flt_set_gain(g, *set, room))
        replace(set, greedy);
    else
        flt_patterns_free(greedy);
}

static uint32_t room_left(const flt_generator *g) { return g->params.max_patterns - count_given(&g->params); }

/* New patterns for the needed detections. There may be more than the pattern limit has room for. */
static flt_patterns *build(flt_generator *g) {
    for (uint32_t k = 0; k < g->faults->n_classes; k++)
        if (g->witness[k] == FLT_NONE) g->need[k] = 0;
    g->phase++;
    /* Repacking may yet bring a somewhat longer set under the limit. */
    uint64_t limit = (uint64_t)room_left(g) * 3 / 2 + 1;
    bool complete = false;
    flt_patterns *set = flt_pack(g, FLT_HARDEST_FIRST, (uint32_t)FLT_MIN(limit, UINT32_MAX), &complete);
    if (!set) return NULL;
    g->stats.n_uncompacted += set->n_patterns;
    if (complete)
        compact(g, &set);
    else if (g->stats.interrupted)
        complete_from_witnesses(g, &set);
    return set;
}

/* The given patterns, followed by as many of the `fresh` ones as fit. Takes ownership of `fresh`. */
static flt_patterns *assemble(flt_generator *g, flt_patterns *fresh) {
    if (!fresh) return NULL;
    uint32_t room = room_left(g);
    if (fresh->n_patterns > room) make_the_most_of(g, &fresh, room);
    flt_patterns *set = flt_set_new(g);
    if (set && flt_set_extend(g, set, g->params.given, NULL, count_given(&g->params)))
        flt_set_extend(g, set, fresh, NULL, FLT_MIN(fresh->n_patterns, room));
    flt_patterns_free(fresh);
    return set;
}

static flt_patterns *top_up(flt_generator *g, const flt_patterns *given, uint32_t n_detect) {
    flt_atpg_params asked = g->params;
    g->params.given = given;
    g->params.n_detect = n_detect;
    find_needs(g, given);
    flt_patterns *set = assemble(g, build(g));
    g->params = asked;
    return set;
}

/* Only the faults that have a test under plain scan are searched for under the codec. */
static void classify_for_codec(flt_generator *g) {
    flt_atpg_params params = g->params;
    params.scan = NULL;
    flt_generator plain;
    if (flt_generator_check(g, flt_generator_init(&plain, g->simulated, g->faults, &params))) {
        plain.safety = g->safety;
        plain.n_phases = g->n_phases;
        memcpy(plain.need, g->need, g->faults->n_classes);
        flt_classify(&plain);
        g->stats = plain.stats;
        g->phase++;
    }
    if (flt_generator_check(g, !g->failed && !plain.failed)) {
        for (uint32_t k = 0; k < g->faults->n_classes; k++)
            if (plain.witness[k] == FLT_NONE) g->need[k] = 0;
        g->plain = &plain;
        flt_classify(g);
        g->plain = NULL;
    }
    flt_generator_release(&plain);
}

static flt_patterns *generate(flt_generator *g) {
    (g->params.scan ? classify_for_codec : flt_classify)(g);
    flt_patterns *fresh = g->failed ? NULL : build(g);
    if (!fresh || fresh->n_patterns <= room_left(g) || g->params.n_detect == 1) return assemble(g, fresh);
    /* The pattern limit cannot hold all detections, and a fault's first detection is worth more than any further
     * one. */
    flt_patterns_free(fresh);
    g->stats.n_uncompacted = 0;
    flt_patterns *set = top_up(g, g->params.given, 1);
    if (set && set->n_patterns < g->params.max_patterns) replace(&set, top_up(g, set, g->params.n_detect));
    return set;
}

static void pad(flt_generator *g, flt_patterns *set) {
    const flt_atpg_params *p = &g->params;
    if (set->n_patterns < p->min_patterns) flt_add_random(g, set, FLT_DRAW_TOP_UP, p->min_patterns - set->n_patterns);
}

/* Classifying, and then for each set that generate() may build: packing, repacking, and packing for a limit. */
static uint32_t count_phases(const flt_atpg_params *p) {
    bool limited = p->max_patterns < FLT_MAX_PATTERNS;
    return (p->scan ? 2u : 1u) + (limited && p->n_detect > 1 ? 3 : 1) * (1u + repacks[p->effort] + limited);
}

static flt_patterns *run(flt_generator *g) {
    flt_faults *faults = g->faults;
    memset(faults->if_missed, FLT_FAULT_UNDETECTED, faults->n_classes);
    uint32_t *representative = find_representatives(g);
    find_needs(g, g->params.given);
    flt_patterns *set = g->failed ? NULL : generate(g);
    if (set) pad(g, set);
    for (uint32_t k = 0; set && k < faults->n_classes; k++) faults->if_missed[k] = faults->if_missed[representative[k]];
    if (set) flt_review_exposed(g);
    if (set && g->params.n_detect > 1) count_short_of_n(g, set);
    free(representative);
    return set;
}

/* The generator's sets hold stimuli alone. This puts the tester's program in the place of their first patterns. */
static flt_status restore_program(const flt_circuit *circuit, const flt_patterns *program, flt_patterns **set,
                                  flt_error *err) {
    flt_patterns *all = NULL;
    flt_status status = flt_patterns_copy(program, &all, err);
    if (status == FLT_OK && (*set)->scan && !all->scan) status = flt_patterns_bind(all, (*set)->scan, err);
    if (status == FLT_OK) status = flt_extend_program(circuit, all, *set, program->n_patterns, err);
    flt_patterns_free(*set);
    *set = all;
    return status;
}

static flt_status run_checked(const flt_circuit *circuit, flt_faults *faults, const flt_atpg_params *params,
                              flt_patterns **patterns, flt_atpg_stats *stats, flt_error *err) {
    flt_safety safety;
    flt_generator g = {0};
    bool ready = flt_safety_init(&safety, circuit) && flt_generator_init(&g, safety.circuit, faults, params);
    g.safety = &safety;
    g.ternary = circuit->has_x || params->fill == FLT_FILL_X;
    g.n_phases = count_phases(params);
    flt_patterns *set = ready ? run(&g) : NULL;
    flt_generator_release(&g);
    flt_safety_release(&safety);

    flt_fsim_params grading = {.n_threads = params->n_threads};
    flt_status status = set && !g.failed ? FLT_OK : flt_fail_memory(err);
    if (status == FLT_OK && set && flt_masks_are_meant(params->given))
        status = restore_program(circuit, params->given, &set, err);
    if (status == FLT_OK) status = flt_fsim_run(circuit, set, faults, &grading, NULL, err);
    if (stats) *stats = g.stats;
    if (status == FLT_OK)
        *patterns = set;
    else
        flt_patterns_free(set);
    return status;
}

/* Leaves p->scan set only if it has a codec. *own gets a scan architecture that was made for that. */
static flt_status choose_codec(const flt_netlist *nl, flt_atpg_params *p, flt_scan **own, flt_error *err) {
    if (p->bypass && p->given) return flt_refuse(err, "patterns for bypass mode cannot follow given ones");
    if (p->scan && p->scan->netlist != nl) return flt_refuse(err, "the scan chains belong to another netlist");
    if (!p->scan && p->given) p->scan = p->given->scan;
    if (!p->scan && nl->test_access.codec && !p->bypass) {
        FLT_TRY(flt_scan_new(nl, NULL, own, err));
        p->scan = *own;
    }
    if (p->scan && p->given) FLT_TRY(flt_patterns_check_scan(p->given, p->scan, err));
    if (p->bypass || (p->scan && !p->scan->compacted)) p->scan = NULL;
    if (!p->scan || p->fill == FLT_FILL_RANDOM) return FLT_OK;
    return flt_refuse(err, "%s; leave out --fill",
                      p->scan->codec ? "a decompressor fills the bits that no fault needs"
                                     : "only a random fill gets the faults past a compactor");
}

flt_status flt_atpg_run(const flt_circuit *circuit, flt_faults *faults, const flt_atpg_params *params,
                        flt_patterns **patterns, flt_atpg_stats *stats, flt_error *err) {
    flt_atpg_params p = params ? *params : (flt_atpg_params){0};
    *patterns = NULL;
    FLT_TRY(check_params(circuit, faults, &p, err));
    const char *tracing = flt_solver_trace_variable();
    if (tracing)
        return flt_refuse(err, "unset %s: the SAT solver cannot trace the many solvers that test generation starts",
                          tracing);
    flt_scan *own = NULL;
    flt_status status = choose_codec(circuit->netlist, &p, &own, err);
    if (status == FLT_OK) status = run_checked(circuit, faults, &p, patterns, stats, err);
    flt_scan_free(own);
    return status;
}

flt_status flt_atpg_top_up(const flt_circuit *circuit, const flt_faults *faults, const flt_atpg_params *params,
                           flt_patterns **patterns, flt_faults_info *topped, flt_error *err) {
    *patterns = NULL;
    FLT_TRY(flt_check_faults(circuit, faults, err));
    flt_atpg_params p = params ? *params : (flt_atpg_params){0};
    p.given = NULL;
    p.min_patterns = p.max_patterns = 0;
    p.bypass = true;
    flt_fault *list = FLT_NEW(flt_fault, faults->n_faults);
    if (!list) return flt_fail_memory(err);
    size_t n = 0;
    for (uint32_t i = 0; i < faults->n_faults; i++)
        if (flt_class_status(faults, faults->class_of[i]) == FLT_FAULT_NOT_ENCODABLE) list[n++] = faults->fault[i];
    flt_faults *left = NULL;
    flt_status status = flt_faults_from(faults->netlist, list, n, &left, err);
    if (status == FLT_OK) status = flt_atpg_run(circuit, left, &p, patterns, NULL, err);
    if (status == FLT_OK) flt_faults_get_info(left, topped);
    flt_faults_free(left);
    free(list);
    return status;
}
