#include "atpg/distinguish/rival.h"

#include "sim/tester/inject.h"

bool flt_rival_needs_cycles(flt_defect_list die) {
    for (size_t i = 0; i < die.n; i++)
        if (flt_defect_needs_cycles(&die.at[i])) return true;
    return false;
}

bool flt_rival_shifts_by_chance(flt_defect_list die) {
    for (size_t i = 0; i < die.n; i++)
        if (die.at[i].kind == FLT_DEFECT_CHAIN && die.at[i].probability != FLT_ALWAYS) return true;
    return false;
}

bool flt_rival_has_fast_path(flt_defect_list die) {
    for (size_t i = 0; i < die.n; i++)
        if (die.at[i].kind == FLT_DEFECT_CHAIN && flt_chain_rules[die.at[i].type].side > 0) return true;
    return false;
}

bool flt_rival_is_next_cell(const flt_scan *scan, flt_defect_list first, flt_defect_list second, uint32_t *chain) {
    size_t n_moved = 0;
    for (size_t i = 0; first.n == second.n && i < first.n; i++) {
        const flt_defect *a = &first.at[i], *b = &second.at[i];
        if (flt_defect_equal(a, b)) continue;
        if (a->kind != FLT_DEFECT_CHAIN || b->kind != FLT_DEFECT_CHAIN || a->chain != b->chain ||
            a->cell + 1 != b->cell || a->probability != FLT_ALWAYS || b->probability != FLT_ALWAYS ||
            flt_path_defect_of(scan, a, 0).type != flt_path_defect_of(scan, b, 0).type)
            return false;
        *chain = a->chain;
        n_moved++;
    }
    return n_moved == 1;
}

bool flt_rival_list_parts(const flt_scan *scan, flt_defect_list die, flt_defect_vec *parts) {
    parts->n = 0;
    if (!flt_list_defect_parts(scan, die.at, die.n, parts)) return false;
    for (flt_defect *part = parts->at; part < parts->at + parts->n; part++)
        if (part->probability != FLT_ALWAYS)
            part->probability = part->kind == FLT_DEFECT_CHAIN ? FLT_PERHAPS : FLT_ALWAYS;
    return true;
}
