#include "diag/search/sweep.h"

#include "base/random.h"

enum {
    MAX_DESCENTS = 6,
    MAX_EXHAUSTIVE = 4096, /* placings, all of which are tried */
    MAX_SWEEPS = 512       /* in one exploration */
};

static void apply_chain(flt_search *s, const flt_placing *placing, uint32_t chain) {
    flt_path_defect path_defects[FLT_MAX_SLOTS_A_CHAIN];
    size_t n = 0;
    for (size_t i = 0; i < placing->n; i++) {
        if (placing->at[i].chain != chain) continue;
        size_t at = n++;
        for (; at > 0 && path_defects[at - 1].cell < placing->at[i].at.cell; at--)
            path_defects[at] = path_defects[at - 1];
        path_defects[at] = placing->at[i].at;
    }
    flt_search_set_path_defects(s, chain, path_defects, n);
}

bool flt_placing_add(flt_search *search, flt_placing *placing, flt_slot slot) {
    slot.at.type = flt_lowest_bit(slot.types);
    if (!flt_search_check(search, FLT_PUSH(*placing, slot))) return false;
    apply_chain(search, placing, slot.chain);
    return true;
}

void flt_placing_become(flt_search *search, flt_placing *placing, const flt_slot *slots, size_t n_slots) {
    if (!flt_search_check(search, FLT_RESERVE(*placing, n_slots))) return;
    for (size_t i = 0; i < placing->n; i++) {
        bool stays = false;
        for (size_t j = 0; j < n_slots; j++) stays |= slots[j].chain == placing->at[i].chain;
        if (!stays) flt_search_set_path_defects(search, placing->at[i].chain, NULL, 0);
    }
    for (placing->n = 0; placing->n < n_slots; placing->n++) placing->at[placing->n] = slots[placing->n];
    for (size_t i = 0; i < n_slots; i++) apply_chain(search, placing, slots[i].chain);
}

static bool cell_is_taken(const flt_placing *placing, size_t slot) {
    for (size_t i = 0; i < placing->n; i++)
        if (i != slot && placing->at[i].chain == placing->at[slot].chain &&
            placing->at[i].at.cell == placing->at[slot].at.cell)
            return true;
    return false;
}

static bool is_closer(flt_fit a, flt_fit b) {
    if (flt_mismatches(a) != flt_mismatches(b)) return flt_mismatches(a) < flt_mismatches(b);
    return a.unknown < b.unknown;
}

typedef void visitor(void *context);

/* Takes a slot through its types and cells, and leaves it at the closest. Tells whether that is a gain. */
static bool sweep(flt_search *s, flt_placing *placing, size_t index, uint32_t n_steps, visitor *visit, void *context) {
    flt_slot *slot = &placing->at[index];
    uint32_t length = flt_chain_length(flt_search_scan(s), slot->chain);
    if (!n_steps || n_steps > length) n_steps = length;
    flt_path_defect best = slot->at;
    flt_fit closest = cell_is_taken(placing, index) ? (flt_fit){.tfsp = UINT64_MAX} : s->match.fit;
    bool gained = false;
    for (flt_type_set types = slot->types; types; types &= types - 1) {
        slot->at.type = flt_lowest_bit(types);
        for (uint64_t step = 0; step <= n_steps; step++) {
            slot->at.cell = (uint32_t)(step * length / n_steps);
            if (cell_is_taken(placing, index)) continue;
            apply_chain(s, placing, slot->chain);
            if (visit) visit(context);
            if (!is_closer(s->match.fit, closest)) continue;
            closest = s->match.fit;
            best = slot->at;
            gained = true;
        }
    }
    slot->at = best;
    apply_chain(s, placing, slot->chain);
    return gained;
}

void flt_placing_descend(flt_search *search, flt_placing *placing, uint32_t n_steps) {
    size_t n_settled = 0;
    for (size_t turn = 0; n_settled < placing->n && turn < MAX_DESCENTS * placing->n; turn++)
        n_settled = sweep(search, placing, turn % placing->n, n_steps, NULL, NULL) ? 1 : n_settled + 1;
}

typedef struct {
    flt_search *search;
    flt_placing *placing;
    flt_partner_fn *find_partner;
    uint64_t reach;            /* placings with more mismatches get no partner */
    FLT_VEC(flt_slot) starts;  /* whole placings, one after another, to sweep from */
    uint64_t done[MAX_SWEEPS]; /* a hash for each sweep made */
    size_t n_done;
    flt_placing closest;
    flt_fit closest_fit;
} explorer;

static void add_start(explorer *e) {
    if (e->starts.n / e->placing->n >= MAX_EXHAUSTIVE) return;
    for (size_t i = 0; i < e->placing->n; i++) flt_search_check(e->search, FLT_PUSH(e->starts, e->placing->at[i]));
}

static void add_start_visitor(void *context) { add_start(context); }

static void examine(void *context) {
    explorer *e = context;
    flt_search *s = e->search;
    flt_search_note(s, s->match.fit, NULL);
    bool partner_may_count =
        s->defects.n < flt_findings_fewest(&s->findings) && flt_mismatches(s->match.fit) <= e->reach;
    bool fits = !flt_mismatches(s->match.fit) || (partner_may_count && e->find_partner(s));
    if (fits && e->placing->n > 1) add_start(e);
    if (!is_closer(s->match.fit, e->closest_fit)) return;
    e->closest_fit = s->match.fit;
    memcpy(e->closest.at, e->placing->at, e->closest.n * sizeof *e->closest.at);
}

/* Whether this slot has yet to be swept with the others where they are. */
static bool claim_sweep(explorer *e, const flt_slot *slots, size_t slot) {
    uint64_t hash = slot;
    for (size_t i = 0; i < e->placing->n; i++)
        if (i != slot) hash = flt_random(hash, slots[i].at.type, slots[i].at.cell);
    for (size_t i = 0; i < e->n_done; i++)
        if (e->done[i] == hash) return false;
    if (e->n_done == MAX_SWEEPS) return false;
    e->done[e->n_done++] = hash;
    return true;
}

static uint64_t n_choices(const flt_search *s, const flt_slot *slot) {
    return flt_popcount(slot->types) * (flt_chain_length(flt_search_scan(s), slot->chain) + UINT64_C(1));
}

static void explore(explorer *e) {
    flt_search *s = e->search;
    flt_placing *placing = e->placing;
    size_t n = placing->n;
    add_start(e);
    if (n == 2 && n_choices(s, &placing->at[0]) * n_choices(s, &placing->at[1]) <= MAX_EXHAUSTIVE)
        sweep(s, placing, n_choices(s, &placing->at[0]) > n_choices(s, &placing->at[1]), 0, add_start_visitor, e);
    for (size_t start = 0; start + n <= e->starts.n && !s->failed; start += n)
        for (size_t slot = 0; slot < n; slot++) {
            if (!claim_sweep(e, e->starts.at + start, slot)) continue;
            flt_placing_become(s, placing, e->starts.at + start, n);
            sweep(s, placing, slot, 0, examine, e);
        }
    if (n > 1) flt_placing_become(s, placing, e->closest.at, n);
}

void flt_placing_explore_from(flt_search *search, flt_placing *placing, flt_partner_fn *find_partner, uint64_t reach) {
    if (!placing->n) {
        find_partner(search);
        return;
    }
    explorer e = {.search = search,
                  .placing = placing,
                  .find_partner = find_partner,
                  .reach = reach,
                  .closest_fit = {.tfsp = UINT64_MAX}};
    if (flt_search_check(search, FLT_RESERVE(e.closest, placing->n))) {
        e.closest.n = placing->n;
        memcpy(e.closest.at, placing->at, placing->n * sizeof *placing->at);
        explore(&e);
    }
    free(e.starts.at);
    free(e.closest.at);
}

void flt_placing_explore(flt_search *search, flt_placing *placing, flt_partner_fn *find_partner) {
    if (placing->n > 1) flt_placing_descend(search, placing, 0);
    flt_placing_explore_from(search, placing, find_partner, UINT64_MAX);
}
