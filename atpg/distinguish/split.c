/* A class is the dies that the patterns so far do not part. Each pass asks SAT about the neighbours in each class,
 * which gives proofs and cubes. A block of candidates is made of those cubes, merged and filled at random in many ways.
 * The virtual tester runs every die on the block, and the candidates that split the most classes are kept.
 *
 * For a question, two dies go into one formula as the tester would treat them (symbolic_die.h). What they compute alike
 * is shared, so only the cones in which they differ reach the solver. */
#include "atpg/distinguish/split.h"

#include "atpg/distinguish/candidates.h"
#include "atpg/distinguish/responses.h"
#include "base/random.h"
#include "base/search_limits.h"
#include "model/streams.h"

typedef struct {
    uint64_t key;
    uint32_t die;
} keyed_die;

typedef struct {
    const flt_split_params *params;
    const flt_netlist *netlist;
    flt_split_die *dies;
    uint32_t n_dies;
    flt_patterns *patterns;
    flt_distinguisher *distinguisher;
    uint64_t seed;          /* of the pass */
    uint64_t max_conflicts; /* for now */
    bool needs_neighbours, sees_next_load;
    flt_stop stop;
    bool is_stopped;

    uint32_t *asked_with;  /* [n_dies] the earlier die that SAT last had it with, or FLT_NONE */
    uint32_t *run_end;     /* [n_dies] of the run of cells that it last began */
    uint8_t *n_not_proved; /* [n_dies] */
    uint32_t *previous;    /* [n_dies] of a class, while it is gone through */
    uint8_t *cube;
    FLT_VEC(flt_sparse_cube) cubes; /* of the pass */

    uint32_t *open, n_open; /* the dies that share a class, but for those that are proved alike to an earlier one */
    uint64_t *hashes;       /* [n_open][FLT_N_CANDIDATES] */
    uint64_t *keys;         /* [n_open] equal for those that are still together */
    keyed_die *sorted;      /* [n_open] */
} splitter;

static bool leads(const splitter *s, uint32_t die) { return s->dies[die].alike_to == die; }

static uint64_t work_done(const splitter *s) {
    return flt_distinguisher_work(s->distinguisher) / FLT_SPLIT_WORK_A_CONFLICT;
}

static uint64_t work_allowed(const splitter *s) {
    return FLT_MAX(s->params->max_conflicts, FLT_PARTING_TRIAL_CONFLICTS);
}

/* Progress is the share of the allowed work, so a search mostly ends before it is full. */
static bool must_stop(void *context) {
    splitter *s = context;
    if (s->params->on_progress && !s->is_stopped)
        s->is_stopped =
            !s->params->on_progress(s->params->context, FLT_MIN(work_done(s), work_allowed(s)), work_allowed(s));
    return s->is_stopped;
}

/* Cubes. */

static bool keep_cube(splitter *s, const uint8_t *cube, uint32_t n_columns) {
    return FLT_PUSH(s->cubes, (flt_sparse_cube){0}) &&
           flt_sparse_cube_set(&s->cubes.at[s->cubes.n - 1], cube, n_columns);
}

static void forget_cubes(splitter *s) {
    while (s->cubes.n) free(s->cubes.at[--s->cubes.n].at);
}

static flt_distinguish_query query_for(const splitter *s, uint32_t earlier, uint32_t die) {
    return (flt_distinguish_query){
        .dies = {s->dies[earlier].defects, s->dies[die].defects}, .max_conflicts = s->max_conflicts, .stop = &s->stop};
}

static void note_alike(splitter *s, uint32_t earlier, uint32_t die) {
    for (uint32_t i = die; i < s->n_dies; i++)
        if (s->dies[i].alike_to == die) s->dies[i].alike_to = earlier;
}

static bool ask_about_pair(splitter *s, uint32_t earlier, uint32_t die) {
    flt_distinguish_query query = query_for(s, earlier, die);
    flt_parting parting = flt_distinguish(s->distinguisher, &query, s->cube);
    s->asked_with[die] = earlier;
    s->n_not_proved[die] += parting == FLT_NOT_PROVED;
    if (parting == FLT_PROVED_ALIKE) note_alike(s, earlier, die);
    return parting == FLT_PARTED ? keep_cube(s, s->cube, flt_cube_width(s->params->scan))
                                 : parting != FLT_PARTING_NO_MEMORY;
}

/* A long run of cells often ties for good, which one question can prove. It is not asked twice of the same run. */
static bool ask_about_run(splitter *s, uint32_t first, uint32_t *end) {
    uint32_t last = first, chain = 0, next_chain = 0;
    while (last + 1 < s->n_dies && leads(s, last + 1) && s->dies[last + 1].same_as == s->dies[first].same_as &&
           flt_rival_is_next_cell(s->params->scan, s->dies[last].defects, s->dies[last + 1].defects, &next_chain) &&
           (last == first || next_chain == chain))
        last++, chain = next_chain;
    *end = last + 1;
    if (last < first + 2 || s->run_end[first] == *end) return true;
    s->run_end[first] = *end;
    flt_distinguish_query query = query_for(s, first, last);
    query.any_cell_between = true;
    query.chain = chain;
    flt_parting parting = flt_distinguish(s->distinguisher, &query, s->cube);
    for (uint32_t die = first + 1; parting == FLT_PROVED_ALIKE && die <= last; die++) note_alike(s, first, die);
    return parting == FLT_PARTED ? keep_cube(s, s->cube, flt_cube_width(s->params->scan))
                                 : parting != FLT_PARTING_NO_MEMORY;
}

/* Where SAT is dear, simulation gets its turn early, since one cube with many fills often parts many dies. */
static bool has_asked_enough(splitter *s, uint64_t work_before) {
    uint64_t work = flt_distinguisher_work(s->distinguisher);
    return must_stop(s) || work_done(s) >= work_allowed(s) ||
           s->cubes.n >= (work - work_before > FLT_SPLIT_PASS_WORK ? 1 : FLT_SPLIT_CUBES);
}

static bool ask_about_neighbours(splitter *s) {
    uint64_t work_before = flt_distinguisher_work(s->distinguisher);
    forget_cubes(s);
    memset(s->previous, 0xff, s->n_dies * sizeof *s->previous); /* FLT_NONE */
    for (uint32_t die = 0, end_of_run = 0; die < s->n_dies && !has_asked_enough(s, work_before); die++) {
        if (!leads(s, die)) continue;
        if (die >= end_of_run && !ask_about_run(s, die, &end_of_run)) return false;
        uint32_t *previous = &s->previous[s->dies[die].same_as];
        bool is_new = *previous != FLT_NONE && *previous != s->asked_with[die];
        if (is_new && s->n_not_proved[die] < FLT_SPLIT_FAILURES && !ask_about_pair(s, *previous, die)) return false;
        if (leads(s, die)) *previous = die;
    }
    return true;
}

/* Classes. */

static void list_open_dies(splitter *s) {
    uint32_t *n_leaders = memset(s->previous, 0, s->n_dies * sizeof *s->previous);
    for (uint32_t die = 0; die < s->n_dies; die++) n_leaders[s->dies[die].same_as] += leads(s, die);
    s->n_open = 0;
    for (uint32_t die = 0; die < s->n_dies; die++)
        if (leads(s, die) && n_leaders[s->dies[die].same_as] > 1) s->open[s->n_open++] = die;
}

static int by_key(const void *left, const void *right) {
    const keyed_die *a = left, *b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : (a->die > b->die) - (a->die < b->die);
}

static uint64_t key_with(const splitter *s, uint32_t i, uint32_t candidate) {
    return flt_splitmix(s->keys[i], s->hashes[(size_t)i * FLT_N_CANDIDATES + candidate]);
}

/* The pairs of open dies that a candidate, or FLT_NONE, would leave together. It sorts them. */
static uint64_t count_pairs(splitter *s, uint32_t candidate) {
    for (uint32_t i = 0; i < s->n_open; i++)
        s->sorted[i] = (keyed_die){candidate == FLT_NONE ? s->keys[i] : key_with(s, i, candidate), s->open[i]};
    qsort(s->sorted, s->n_open, sizeof *s->sorted, by_key);
    uint64_t n_pairs = 0;
    for (uint32_t i = 1, run = 0; i < s->n_open; i++)
        n_pairs += run = s->sorted[i].key == s->sorted[i - 1].key ? run + 1 : 0;
    return n_pairs;
}

static void start_keys(splitter *s) {
    for (uint32_t i = 0; i < s->n_open; i++) s->keys[i] = s->dies[s->open[i]].same_as;
}

static void apply(splitter *s, uint32_t candidate) {
    for (uint32_t i = 0; i < s->n_open; i++) s->keys[i] = key_with(s, i, candidate);
}

static void form_classes(splitter *s) {
    count_pairs(s, FLT_NONE);
    for (uint32_t i = 0, first = 0; i < s->n_open; i++) {
        if (s->sorted[i].key != s->sorted[first].key) first = i;
        s->dies[s->sorted[i].die].same_as = s->sorted[first].die;
    }
    for (flt_split_die *die = s->dies; die < s->dies + s->n_dies; die++) die->same_as = s->dies[die->alike_to].same_as;
}

/* Choosing. */

/* Greedily, from those that are not chosen yet. One that is of no use now will be of none later. */
static void choose_once(splitter *s, bool *chosen) {
    bool useless[FLT_N_CANDIDATES];
    memcpy(useless, chosen, sizeof useless);
    if (s->needs_neighbours) useless[0] = useless[FLT_N_CANDIDATES - 1] = true; /* each lacks one */
    start_keys(s);
    for (uint64_t n_pairs = count_pairs(s, FLT_NONE); n_pairs;) {
        uint64_t n_before = n_pairs;
        uint32_t best = FLT_NONE;
        for (uint32_t candidate = 0; candidate < FLT_N_CANDIDATES && n_pairs; candidate++) {
            uint64_t n_left = useless[candidate] ? n_before : count_pairs(s, candidate);
            useless[candidate] = n_left == n_before;
            if (n_left < n_pairs) n_pairs = n_left, best = candidate;
        }
        if (best == FLT_NONE) return;
        apply(s, best);
        chosen[best] = true;
    }
}

static bool choose(splitter *s, const flt_patterns *candidates) {
    bool chosen[FLT_N_CANDIDATES] = {0};
    for (uint32_t repeat = 0; repeat < s->params->n_repeats; repeat++) choose_once(s, chosen);
    start_keys(s);
    for (uint32_t i = 0; i < FLT_N_CANDIDATES; i++) {
        if (chosen[i]) apply(s, i);
        bool is_beside = (i && chosen[i - 1]) || (i + 1 < FLT_N_CANDIDATES && chosen[i + 1]);
        if (!chosen[i] && !(s->needs_neighbours && is_beside)) continue;
        if (flt_patterns_append_from(s->patterns, candidates, i, NULL, NULL) != FLT_OK) return false;
    }
    form_classes(s);
    return true;
}

/* A decompressor may not load the cells that the safe cube needs. */
static bool can_fill_safe_cube(const splitter *s) {
    const uint8_t *cube = s->params->safety->safe_cube;
    for (uint32_t column = s->netlist->n_inputs; cube && s->params->scan->codec && column < s->netlist->n_stimuli;
         column++)
        if (cube[column] != FLT_X) return false;
    return true;
}

static bool try_candidates(splitter *s) {
    if (!s->cubes.n && !keep_cube(s, s->params->safety->safe_cube, s->netlist->n_stimuli)) return false;
    flt_patterns *candidates =
        flt_candidates_new(s->params->scan, s->cubes.at, (uint32_t)s->cubes.n, FLT_FILL_RANDOM, s->seed);
    flt_tester *tester = NULL;
    bool ok = candidates && flt_tester_new(s->params->circuit, candidates, s->params->scan, &tester, NULL) == FLT_OK;
    for (uint32_t i = 0; ok && i < s->n_open; i++)
        ok = flt_hash_responses(tester, s->dies[s->open[i]].defects, s->hashes + (size_t)i * FLT_N_CANDIDATES);
    ok = ok && choose(s, candidates);
    flt_tester_free(tester);
    flt_patterns_free(candidates);
    return ok;
}

/* The earlier patterns and then the new ones, with nothing masked. Free the result even after a failure. */
static bool join_patterns(const splitter *s, flt_patterns **all) {
    const flt_patterns *earlier = s->params->earlier;
    if ((earlier ? flt_patterns_copy(earlier, all, NULL) : flt_patterns_new_for(s->params->scan, all, NULL)) != FLT_OK)
        return false;
    (*all)->has_masks = false;
    for (uint32_t i = 0; i < s->patterns->n_patterns; i++)
        if (flt_patterns_append_from(*all, s->patterns, i, NULL, NULL) != FLT_OK) return false;
    return flt_patterns_seal(*all, NULL) == FLT_OK;
}

/* Where the logic disturbs shifting, a pattern's log depends on the patterns before and after it. Each is kept with its
 * neighbours for that reason, but only a run of the whole test tells what the new patterns part. So it does
 * where a fast path shows a bit of the next load. */
static bool check_in_order(splitter *s) {
    flt_patterns *all = NULL;
    flt_tester *tester = NULL;
    uint64_t *hashes = join_patterns(s, &all) ? FLT_NEW(uint64_t, all->n_patterns) : NULL;
    bool ok = hashes && flt_tester_new(s->params->circuit, all, s->params->scan, &tester, NULL) == FLT_OK;
    for (uint32_t die = 0; die < s->n_dies; die++) s->dies[die].same_as = 0;
    list_open_dies(s);
    start_keys(s);
    for (uint32_t i = 0; ok && i < s->n_open; i++) {
        ok = flt_hash_responses(tester, s->dies[s->open[i]].defects, hashes);
        for (uint32_t k = all->n_patterns - s->patterns->n_patterns; k < all->n_patterns; k++)
            s->keys[i] = flt_splitmix(s->keys[i], hashes[k]);
    }
    form_classes(s);
    flt_tester_free(tester);
    flt_patterns_free(all);
    free(hashes);
    return ok;
}

/* The whole limit waits until short questions give no more cubes, since the fills of those often part the hard pairs.
 * False if it is in force already. */
static bool raise_limit(splitter *s) {
    if (s->max_conflicts == s->params->max_conflicts) return false;
    s->max_conflicts = s->params->max_conflicts;
    for (uint32_t die = 0; die < s->n_dies; die++) {
        s->asked_with[die] = FLT_NONE;
        s->run_end[die] = s->n_not_proved[die] = 0;
    }
    return true;
}

static bool run_passes(splitter *s) {
    s->max_conflicts = FLT_MIN(s->params->max_conflicts, FLT_PARTING_FIRST_CONFLICTS);
    for (uint32_t pass = 0; pass < FLT_SPLIT_PASSES && !s->is_stopped; pass++) {
        s->seed = flt_splitmix(s->params->seed, pass);
        if (!ask_about_neighbours(s)) return false;
        list_open_dies(s);
        /* With no cube, chance may still part what SAT could not decide. */
        bool has_candidates = s->cubes.n || (!pass && can_fill_safe_cube(s));
        if (!s->n_open || (!has_candidates && !raise_limit(s))) break;
        if (has_candidates && !try_candidates(s)) return false;
    }
    return !(s->needs_neighbours || s->sees_next_load) || !s->patterns->n_patterns || check_in_order(s);
}

bool flt_split_dies(const flt_split_params *params, flt_split_die *dies, uint32_t n_dies, flt_patterns *patterns) {
    const flt_netlist *nl = params->scan->netlist;
    splitter s = {.params = params,
                  .netlist = nl,
                  .dies = dies,
                  .n_dies = n_dies,
                  .patterns = patterns,
                  .distinguisher = flt_distinguisher_new(params->circuit, params->safety, params->scan),
                  .asked_with = FLT_NEW(uint32_t, n_dies),
                  .run_end = FLT_NEW(uint32_t, n_dies),
                  .n_not_proved = FLT_NEW(uint8_t, n_dies),
                  .previous = FLT_NEW(uint32_t, n_dies),
                  .cube = FLT_NEW(uint8_t, flt_cube_width(params->scan)),
                  .open = FLT_NEW(uint32_t, n_dies),
                  .hashes = FLT_NEW(uint64_t, (size_t)n_dies * FLT_N_CANDIDATES),
                  .keys = FLT_NEW(uint64_t, n_dies),
                  .sorted = FLT_NEW(keyed_die, n_dies)};
    void *blocks[] = {s.asked_with, s.run_end, s.n_not_proved, s.previous, s.cube, s.open, s.hashes, s.keys, s.sorted};
    s.stop = (flt_stop){must_stop, &s};
    bool ok = s.distinguisher;
    for (size_t i = 0; i < FLT_COUNT(blocks); i++) ok &= blocks[i] != NULL;
    for (uint32_t die = 0; ok && die < n_dies; die++) {
        dies[die].same_as = 0;
        dies[die].alike_to = die;
        s.asked_with[die] = FLT_NONE;
        s.needs_neighbours |= flt_rival_needs_cycles(dies[die].defects);
        s.sees_next_load |= params->scan->codec && flt_rival_has_fast_path(dies[die].defects);
    }
    ok = ok && run_passes(&s);
    for (size_t i = 0; i < FLT_COUNT(blocks); i++) free(blocks[i]);
    forget_cubes(&s);
    free(s.cubes.at);
    flt_distinguisher_free(s.distinguisher);
    return ok;
}
