/* Draws the defects of a case. Each side has its own stream of numbers, and a place is drawn apart from a type, so
 * campaigns that differ in one thing put their defects in the same places. A draw that cannot join the earlier defects
 * is made again. */
#include "diag/campaign/campaign.h"

#include "base/random.h"

enum { MAX_ATTEMPTS = 100000 };
enum { FOR_CHAINS, FOR_LOGIC, FOR_ACTIVITY };
enum { CELL, FIRST_NET, SECOND_NET, TYPE };

static uint32_t pick(uint64_t seed, unsigned what, size_t bound) {
    return flt_random_below(flt_splitmix(seed, what), (uint32_t)bound);
}

static flt_net pick_net(const flt_campaign *c, uint64_t seed, unsigned what) {
    return c->gate_outputs.at[pick(seed, what, c->gate_outputs.n)];
}

static flt_defect draw(const flt_campaign *c, const flt_defect_spec *spec, uint64_t seed) {
    flt_defect defect = {.kind = spec->kind, .probability = spec->probability};
    if (defect.kind == FLT_DEFECT_STUCK) {
        defect.fault = flt_fault_at(pick_net(c, seed, FIRST_NET), spec->type);
        return defect;
    }
    /* A seed must keep its cases, so "any" never takes in a later type. */
    static const uint32_t n_types[] = {[FLT_DEFECT_CHAIN] = FLT_CHAIN_HOLD + 1,
                                       [FLT_DEFECT_BRIDGE] = FLT_N_BRIDGE_TYPES,
                                       [FLT_DEFECT_SCAN_BRIDGE] = FLT_N_SCAN_BRIDGE_TYPES};
    defect.type = spec->type == FLT_NONE ? pick(seed, TYPE, n_types[defect.kind]) : spec->type;
    if (defect.kind != FLT_DEFECT_CHAIN) defect.nets[0] = pick_net(c, seed, FIRST_NET);
    if (defect.kind == FLT_DEFECT_BRIDGE) {
        defect.nets[1] = pick_net(c, seed, SECOND_NET);
    } else {
        const flt_scan *scan = c->tester->scan;
        uint32_t cell = pick(seed, CELL, scan->n_cells);
        defect.chain = scan->cells[cell].chain;
        defect.cell = cell - scan->chain_at[defect.chain];
    }
    return defect;
}

/* The nets that a defect lies on. */
static size_t nets_of(const flt_defect *defect, flt_net nets[2]) {
    nets[0] = defect->kind == FLT_DEFECT_STUCK ? flt_fault_site(defect->fault) : defect->nets[0];
    nets[1] = defect->nets[1];
    if (defect->kind == FLT_DEFECT_CHAIN) return 0;
    return defect->kind == FLT_DEFECT_BRIDGE ? 2 : 1;
}

static bool share_a_net(const flt_defect *a, const flt_defect *b) {
    flt_net ours[2], theirs[2];
    size_t n_ours = nets_of(a, ours), n_theirs = nets_of(b, theirs);
    for (size_t i = 0; i < n_ours; i++)
        for (size_t j = 0; j < n_theirs; j++)
            if (ours[i] == theirs[j]) return true;
    return false;
}

static bool has_room(const flt_campaign *c, const flt_case *die, const flt_defect *defect) {
    bool in_chain = flt_defect_is_of_kind(defect, FLT_SUSPECT_CHAIN);
    if (in_chain && c->one_chain && flt_chain_length(c->tester->scan, defect->chain) < c->chain.count) return false;
    if (defect->kind == FLT_DEFECT_BRIDGE && defect->nets[0] == defect->nets[1]) return false;
    for (size_t i = 0; i < die->n_defects; i++) {
        const flt_defect *other = &die->defects[i];
        bool same_chain = other->chain == defect->chain;
        if (in_chain && (same_chain != c->one_chain || (same_chain && other->cell == defect->cell))) return false;
        if (share_a_net(defect, other)) return false;
    }
    return true;
}

static flt_status add_defect(const flt_campaign *c, const flt_defect_spec *spec, uint64_t seed, flt_case *die,
                             flt_error *err) {
    for (uint32_t attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        flt_defect *defect = &die->defects[die->n_defects];
        *defect = draw(c, spec, flt_splitmix(seed, attempt));
        if (!has_room(c, die, defect)) continue;
        flt_status status = flt_inject_check(c->tester->scan, die->defects, die->n_defects + 1, NULL);
        if (status == FLT_ERR_INPUT) continue;
        if (status != FLT_OK) return flt_fail_memory(err);
        die->n_defects++;
        return FLT_OK;
    }
    return flt_refuse(err,
                      "the design is too small for these defects: each needs nets of its own, and a bridge needs two "
                      "gates of which neither feeds the other");
}

flt_status flt_case_draw(const flt_campaign *campaign, uint64_t index, flt_case *die, flt_error *err) {
    uint64_t seed = flt_splitmix(campaign->seed, index);
    for (uint32_t i = 0; i < campaign->chain.count; i++)
        FLT_TRY(add_defect(campaign, &campaign->chain, flt_random(seed, FOR_CHAINS, i), die, err));
    for (uint32_t i = 0; i < campaign->logic.count; i++)
        FLT_TRY(add_defect(campaign, &campaign->logic, flt_random(seed, FOR_LOGIC, i), die, err));
    die->test = campaign->test;
    /* 32 bits, which a spreadsheet keeps whole. */
    die->test.defect_seed = flt_random(seed, FOR_ACTIVITY, 0) >> 32;
    return FLT_OK;
}
