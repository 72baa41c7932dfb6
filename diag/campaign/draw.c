/* Each defect has its own stream of numbers, and a place is drawn apart from a type, so campaigns that differ in one
 * thing put their defects in the same places. A draw that cannot join the other defects is made again. The ingredient
 * and the probability are drawn only once, so that those which are harder to place or to detect keep their share. */
#include "diag/campaign/draw.h"

#include "base/random.h"
#include "model/defect_name.h"
#include "sim/tester/inject.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    MAX_ATTEMPTS = 100000,
    ATTEMPTS_PER_PLACE = 256, /* more, with which the last unused defect is all but sure to be found */
    WINDOW = 64               /* the readers that an open can tell apart */
};

/* A seed must keep its cases, so these lists grow only at their ends. */
enum { FOR_CHAINS, FOR_LOGIC, FOR_ACTIVITY, FOR_CHAIN_INGREDIENTS, FOR_LOGIC_INGREDIENTS };
enum { CELL, PLACE, SECOND_NET, TYPE, READER, SUBSET, INGREDIENT, PROBABILITY, WEAKNESS };

static uint32_t pick(uint64_t seed, unsigned what, size_t bound) {
    return flt_random_below(flt_splitmix(seed, what), (uint32_t)bound);
}

static uint32_t pick_place(uint64_t seed, unsigned what, const flt_place_vec *places) {
    return places->at[pick(seed, what, places->n)];
}

/* Some of n things but not all, for n from 2 to 64. */
static uint64_t pick_subset(uint64_t seed, uint32_t n) {
    uint64_t all = ~UINT64_C(0) >> (64 - n);
    return 1 + flt_splitmix(seed, SUBSET) % (all - 1);
}

static const flt_ingredient *pick_ingredient(uint64_t seed, const flt_recipe_side *side) {
    const flt_ingredient *ingredient = side->ingredients.at;
    for (uint32_t left = pick(seed, INGREDIENT, side->total_weight); left >= ingredient->weight; ingredient++)
        left -= ingredient->weight;
    return ingredient;
}

/* In steps of 0.001, or finer if the ends of the range are, so that names stay short. */
static uint32_t pick_probability(uint64_t seed, const flt_ingredient *ingredient) {
    uint32_t least = ingredient->least_probability, most = ingredient->most_probability, step = FLT_ALWAYS / 1000;
    while (least % step || most % step) step /= 10;
    return least + step * pick(seed, PROBABILITY, (most - least) / step + 1);
}

/* Any cell, unless one is given. */
static void pick_cell(uint64_t seed, const flt_scan *scan, uint32_t given, flt_defect *defect) {
    uint32_t cell = given == FLT_NONE ? pick(seed, CELL, scan->n_cells) : given;
    defect->chain = scan->cells[cell].chain;
    defect->cell = cell - scan->chain_at[defect->chain];
}

static void pick_branches(uint64_t seed, const flt_netlist *nl, flt_defect *open) {
    uint32_t n_readers = flt_reader_count(nl, open->nets[0]);
    open->window = pick(seed, READER, n_readers) / WINDOW;
    uint32_t n = FLT_MIN(n_readers - WINDOW * open->window, WINDOW);
    open->set = n > 1 ? pick_subset(seed, n) : 1;
}

/* The pin of a multi-bit cell stands once for each bit, and the defect lies at the first of them. */
static void pick_freezing_pin(const flt_scan *scan, uint32_t index, flt_defect *defect) {
    const flt_freezing_pin *pins = scan->netlist->test_access.freezing_pins;
    while (index && pins[index - 1].fault == pins[index].fault) index--;
    defect->fault = pins[index].fault;
    defect->chain = scan->cells[pins[index].cell].chain;
    defect->cell = pins[index].cell - scan->chain_at[defect->chain];
}

/* All but the probability. */
static flt_defect pick_defect(uint64_t seed, const flt_recipe *recipe, const flt_ingredient *ingredient) {
    const flt_netlist *nl = recipe->scan->netlist;
    flt_defect defect = {.kind = ingredient->kind};
    if (!flt_kind_is_fault(defect.kind))
        defect.type = ingredient->type != FLT_NONE
                          ? ingredient->type
                          : pick(seed, TYPE, FLT_MAX(flt_defect_kinds[defect.kind].n_drawn_types, 1));
    uint32_t place = ingredient->places.n ? pick_place(seed, PLACE, &ingredient->places) : FLT_NONE;
    flt_site inputs[FLT_MAX_ROW_INPUTS];
    switch (flt_locus_of(defect.kind)) {
    case FLT_LIES_ON_PATH:
    case FLT_LIES_IN_CELL:
        if (flt_defect_freezes(&defect))
            pick_freezing_pin(recipe->scan, place, &defect);
        else
            pick_cell(seed, recipe->scan, place, &defect);
        break;
    case FLT_LIES_ON_PATH_AND_NET:
        pick_cell(seed, recipe->scan, place, &defect);
        defect.nets[0] = pick_place(seed, PLACE, &recipe->gate_outputs);
        break;
    case FLT_LIES_AT_FAULT: defect.fault = place; break;
    case FLT_LIES_AT_SITE: defect.fault = flt_fault_at(place, false); break;
    case FLT_LIES_ON_TWO_NETS: defect.nets[0] = place; break;
    case FLT_LIES_IN_GATE:
        defect.nets[0] = place;
        defect.set = pick_subset(seed, 1U << flt_gate_input_sites(nl, place, inputs));
        break;
    case FLT_LIES_ON_BRANCHES:
        defect.nets[0] = place;
        pick_branches(seed, nl, &defect);
        break;
    }
    if (flt_defect_has_second_net(&defect)) defect.nets[1] = pick_place(seed, SECOND_NET, &recipe->gate_outputs);
    return defect;
}

static bool share_a_net(const flt_netlist *nl, const flt_defect *a, const flt_defect *b) {
    flt_net ours[2], theirs[2];
    size_t n_ours = flt_defect_nets(nl, a, ours), n_theirs = flt_defect_nets(nl, b, theirs);
    for (size_t i = 0; i < n_ours; i++)
        for (size_t j = 0; j < n_theirs; j++)
            if (ours[i] == theirs[j]) return true;
    return false;
}

static bool has_room(const flt_draw *draw, size_t which) {
    const flt_recipe *recipe = draw->recipe;
    const flt_defect *defect = &draw->defects[which];
    bool in_chain = which < recipe->chain.count;
    if (in_chain && recipe->one_chain && flt_chain_length(recipe->scan, defect->chain) < recipe->chain.count)
        return false;
    if (flt_defect_has_second_net(defect) && defect->nets[0] == defect->nets[1]) return false;
    for (size_t i = 0; i < draw->n_defects; i++) {
        const flt_defect *other = &draw->defects[i];
        if (i == which) continue;
        bool same_chain = other->chain == defect->chain;
        if (in_chain && i < recipe->chain.count &&
            (same_chain != recipe->one_chain || (same_chain && other->cell == defect->cell)))
            return false;
        if (share_a_net(recipe->scan->netlist, defect, other)) return false;
    }
    return true;
}

size_t flt_defect_key(const flt_defect *d, char key[FLT_DEFECT_KEY_SIZE]) {
    bool swap = flt_defect_is_mutual(d) && d->nets[0] > d->nets[1];
    return (size_t)snprintf(
        key, FLT_DEFECT_KEY_SIZE,
        "%d %" PRIx32 " %" PRIx32 " %" PRIx32 " %" PRIx32 " %" PRIx32 " %" PRIx32 " %" PRIx32 " %" PRIx64, (int)d->kind,
        d->type, d->chain, d->cell, d->fault, d->nets[swap], d->nets[!swap], d->window, d->set);
}

/* FLT_ERR_INPUT if the die cannot have this defect, or if `used` has it. */
static flt_status admit(const flt_draw *draw, size_t which, flt_names *used) {
    char key[FLT_DEFECT_KEY_SIZE];
    size_t length = used ? flt_defect_key(&draw->defects[which], key) : 0;
    if (!has_room(draw, which) || (used && flt_names_find(used, key, length) != FLT_NONE)) return FLT_ERR_INPUT;
    FLT_TRY(flt_inject_check(draw->recipe->scan, draw->defects, draw->n_defects, NULL));
    return used && flt_names_add(used, key, length) == FLT_NONE ? FLT_ERR_MEMORY : FLT_OK;
}

flt_status flt_draw_again(flt_draw *draw, size_t which, flt_error *err) {
    const flt_recipe *recipe = draw->recipe;
    bool in_chain = which < recipe->chain.count;
    size_t number = in_chain ? which : which - recipe->chain.count;
    uint64_t once = flt_random(draw->seed, in_chain ? FOR_CHAIN_INGREDIENTS : FOR_LOGIC_INGREDIENTS, number);
    uint64_t stream = flt_random(draw->seed, in_chain ? FOR_CHAINS : FOR_LOGIC, number);
    bool is_weak =
        !number && in_chain == recipe->weak_in_chain && pick(once, WEAKNESS, FLT_ALWAYS) < recipe->weak_share;
    const flt_recipe_side *side = in_chain ? &recipe->chain : &recipe->logic;
    const flt_ingredient *ingredient = pick_ingredient(once, is_weak ? &recipe->weak : side);
    uint32_t probability = pick_probability(once, ingredient);

    /* A design has far fewer cells than nets, so cells may repeat beside logic defects. */
    flt_names *used = in_chain && recipe->logic.count ? NULL : draw->used;
    uint64_t n_places = in_chain ? recipe->scan->n_cells : ingredient->places.n;
    for (uint64_t left = MAX_ATTEMPTS + (used ? ATTEMPTS_PER_PLACE * n_places : 0); left; left--) {
        flt_defect *defect = &draw->defects[which];
        *defect = pick_defect(flt_splitmix(stream, draw->n_attempts[which]++), recipe, ingredient);
        defect->probability = probability ? probability : flt_usual_probability(defect);
        flt_status status = admit(draw, which, used);
        if (status != FLT_ERR_INPUT) return status == FLT_OK ? FLT_OK : flt_fail_memory(err);
    }
    if (used && used->n) return flt_refuse(err, "every defect that fits has been drawn");
    if (is_weak)
        return flt_refuse(
            err,
            "no defect on the weak place fits a die: it disturbs shifting, or the die's other defects are in its way");
    return flt_refuse(err,
                      "the design is too small for these defects: each needs nets of its own, and a bridge needs two "
                      "gates of which neither feeds the other");
}

flt_status flt_draw_defects(flt_draw *draw, flt_error *err) {
    while (draw->n_defects < draw->recipe->chain.count + draw->recipe->logic.count)
        FLT_TRY(flt_draw_again(draw, draw->n_defects++, err));
    return FLT_OK;
}

/* 32 bits, which a spreadsheet keeps whole. */
uint64_t flt_draw_defect_seed(uint64_t case_seed) { return flt_random(case_seed, FOR_ACTIVITY, 0) >> 32; }
