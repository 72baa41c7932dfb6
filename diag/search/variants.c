#include "diag/search/variants.h"

#include "base/sort_keys.h"
#include "diag/search/stuck.h"

enum {
    FEW_CELLS = 24,  /* scan-in wires included */
    MAX_CHAINS = 64, /* that get variants, of those whose channels mismatch most */
    PROBE_STEPS = 6, /* cells at which a variant is probed */
    N_PROMISING = 8  /* variants that are explored */
};

/* New slots for one chain. They replace those that it has, unless `keeps` is set. */
typedef struct {
    flt_slot slots[2];
    size_t n_slots;
    bool keeps;
    uint64_t mismatches; /* when probed */
    size_t order;
} variant;

typedef struct {
    flt_search *search;
    flt_placing *placing; /* the die's */
    flt_placing base, next;
    flt_activity activity;
    FLT_VEC(variant) list;
} varier;

bool flt_variants_are_few(const flt_scan *scan) { return scan->n_cells + scan->n_chains <= FEW_CELLS; }

static void copy_placing(flt_search *s, flt_placing *to, const flt_placing *from) {
    to->n = 0;
    for (size_t i = 0; i < from->n; i++) flt_search_check(s, FLT_PUSH(*to, from->at[i]));
}

static size_t slots_on(const flt_placing *placing, uint32_t chain) {
    size_t n = 0;
    for (size_t i = 0; i < placing->n; i++) n += placing->at[i].chain == chain;
    return n;
}

static flt_slot slot_of(const varier *v, uint32_t chain, uint32_t type, uint32_t cell) {
    return (flt_slot){chain, 1U << type, {.cell = cell, .type = type, .activity = v->activity}};
}

static void add(varier *v, variant one) {
    one.order = v->list.n;
    flt_search_check(v->search, FLT_PUSH(v->list, one));
}

static void add_singles(varier *v, uint32_t chain, flt_type_set types) {
    uint32_t length = flt_chain_length(flt_search_scan(v->search), chain);
    for (; types; types &= types - 1)
        add(v, (variant){{slot_of(v, chain, flt_lowest_bit(types), length)}, .n_slots = 1, .keeps = true});
}

/* Where the chain's slot is, or else where it mismatches most. */
static uint32_t likeliest_cell(const varier *v, uint32_t chain) {
    for (size_t i = 0; i < v->base.n; i++)
        if (v->base.at[i].chain == chain) return v->base.at[i].at.cell;
    const flt_match *match = &v->search->match;
    const flt_fit *fit = match->point_fit + flt_program_point(match->log->program, chain, 0);
    uint32_t worst = 0;
    for (uint32_t cell = 1; cell < flt_chain_length(flt_search_scan(v->search), chain); cell++)
        if (flt_mismatches(fit[cell]) > flt_mismatches(fit[worst])) worst = cell;
    return worst;
}

/* The flush depends on which of two defects is the upper one, but not on their cells. Two that are close together
 * must start so, since neither gains by moving alone. */
static void add_pairs(varier *v, uint32_t chain) {
    uint32_t length = flt_chain_length(flt_search_scan(v->search), chain);
    uint32_t near = likeliest_cell(v, chain);
    for (uint32_t upper = 0; upper < FLT_N_CHAIN_TYPES; upper++)
        for (uint32_t lower = 0; lower < FLT_N_CHAIN_TYPES; lower++) {
            variant pair = {{slot_of(v, chain, upper, length - length / 3), slot_of(v, chain, lower, length / 3)},
                            .n_slots = 2};
            const flt_path_defect path_defects[] = {pair.slots[0].at, pair.slots[1].at};
            if (flt_mismatches(flt_match_flush(&v->search->match, chain, path_defects, 2))) continue;
            add(v, pair);
            pair.slots[0].at.cell = FLT_MAX(near, 1);
            pair.slots[1].at.cell = FLT_MAX(near, 1) - 1;
            if (length > PROBE_STEPS) add(v, pair);
        }
}

static void add_chain(varier *v, uint32_t chain) {
    flt_match *match = &v->search->match;
    size_t n = slots_on(&v->base, chain);
    if (n == 0) add_singles(v, chain, flt_flush_types(match, chain, v->activity));
    /* Two defects that each may or may not act could be made to fit almost anything. */
    if (v->activity != FLT_ACTS_ALWAYS) return;
    bool pair_could_hide = match->log->has_flush || flt_variants_are_few(flt_search_scan(v->search));
    if (n == 1 || (n == 0 && pair_could_hide)) add_pairs(v, chain);
    bool has_free_cell = n <= flt_chain_length(flt_search_scan(v->search), chain);
    if (n > 1 && n < FLT_MAX_SLOTS_A_CHAIN && has_free_cell) add_singles(v, chain, FLT_ALL_TYPES);
}

static void add_worst_chains(varier *v) {
    const flt_match *match = &v->search->match;
    const flt_program *program = match->log->program;
    const flt_scan *scan = program->scan;
    uint64_t *weights = FLT_NEW(uint64_t, scan->n_chains); /* by channel at first, and then a key for each chain */
    if (!flt_search_check(v->search, weights)) return;
    for (uint32_t i = 0; i < match->n_wrong; i++) {
        uint32_t channel = program->point_channel[match->wrong[i]];
        if (channel != FLT_NONE) weights[channel] += flt_mismatches(match->point_fit[match->wrong[i]]);
    }
    for (uint32_t chain = scan->n_chains; chain-- > 0;) {
        uint64_t weight = slots_on(&v->base, chain) ? UINT32_MAX : weights[flt_chain_channel(scan, chain)];
        weights[chain] = FLT_MIN(weight, UINT32_MAX) << 32 | chain;
    }
    flt_sort_keys_descending(weights, scan->n_chains);
    for (uint32_t i = 0; i < scan->n_chains && i < MAX_CHAINS; i++) add_chain(v, (uint32_t)weights[i]);
    free(weights);
}

static varier begin(flt_search *search, flt_placing *placing, flt_activity activity) {
    varier v = {.search = search, .placing = placing, .activity = activity};
    copy_placing(search, &v.base, placing);
    /* No other chain can mend a flush that does not fit. */
    for (uint32_t chain = 0; chain < flt_search_scan(search)->n_chains; chain++)
        if (flt_mismatches(search->match.chain_fit[chain])) {
            add_chain(&v, chain);
            return v;
        }
    add_worst_chains(&v);
    return v;
}

static void end(varier *v) {
    flt_placing_become(v->search, v->placing, v->base.at, v->base.n);
    free(v->base.at);
    free(v->next.at);
    free(v->list.at);
}

static void take(varier *v, const variant *one) {
    v->next.n = 0;
    for (size_t i = 0; i < v->base.n; i++)
        if (one->keeps || v->base.at[i].chain != one->slots[0].chain)
            flt_search_check(v->search, FLT_PUSH(v->next, v->base.at[i]));
    for (size_t i = 0; i < one->n_slots; i++) flt_search_check(v->search, FLT_PUSH(v->next, one->slots[i]));
    flt_placing_become(v->search, v->placing, v->next.at, v->next.n);
}

static bool find_second_defect(flt_search *search) { return search->defects.n < 2 && flt_find_fault(search); }

/* NOLINTNEXTLINE(misc-no-recursion): two deep */
void flt_variants_try_all(flt_search *search, flt_placing *placing) {
    size_t most = FLT_MIN(flt_findings_fewest(&search->findings), 2);
    if (placing->n >= most) return;
    varier v = begin(search, placing, FLT_ACTS_ALWAYS);
    for (size_t i = 0; i < v.list.n; i++) {
        take(&v, &v.list.at[i]);
        if (placing->n > FLT_MIN(flt_findings_fewest(&search->findings), 2)) continue;
        flt_placing_explore(search, placing, find_second_defect);
        flt_variants_try_all(search, placing);
    }
    end(&v);
}

static int by_promise(const void *left, const void *right) {
    const variant *a = left;
    const variant *b = right;
    if (a->mismatches != b->mismatches) return a->mismatches < b->mismatches ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

static void probe(varier *v, variant *one) {
    take(v, one);
    flt_placing_descend(v->search, v->placing, PROBE_STEPS);
    one->mismatches = flt_mismatches(v->search->match.fit);
    if (v->placing->n >= one->n_slots)
        memcpy(one->slots, v->placing->at + v->placing->n - one->n_slots, one->n_slots * sizeof *one->slots);
}

bool flt_variants_grow(flt_search *search, flt_placing *placing, flt_activity activity) {
    uint64_t before = flt_mismatches(search->match.fit);
    bool flush_fitted = !flt_mismatches(search->match.flush_fit);
    varier v = begin(search, placing, activity);
    for (size_t i = 0; i < v.list.n; i++) probe(&v, &v.list.at[i]);
    if (v.list.n) qsort(v.list.at, v.list.n, sizeof *v.list.at, by_promise);

    flt_placing best = {0};
    uint64_t fewest = flush_fitted ? before - before / 8 : UINT64_MAX;
    for (size_t i = 0; i < v.list.n && i < N_PROMISING; i++) {
        take(&v, &v.list.at[i]);
        flt_placing_explore(search, placing, flt_find_fault);
        if (flt_mismatches(search->match.fit) >= fewest) continue;
        fewest = flt_mismatches(search->match.fit);
        copy_placing(search, &best, placing);
    }
    bool gained = best.n > 0;
    if (gained) copy_placing(search, &v.base, &best);
    free(best.at);
    end(&v);
    return gained;
}
