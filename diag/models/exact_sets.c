#include "diag/models/exact_sets.h"

void flt_exact_sets_release(flt_exact_sets *sets) {
    free(sets->members.at);
    free(sets->known.at);
}

/* A class of stuck-at faults goes by its leader. */
static bool can_be_member(const flt_netlist *nl, const flt_defect *d) {
    if (!flt_is_permanent(d)) return false;
    if (d->kind == FLT_DEFECT_STUCK) return flt_fault_successor(nl, d->fault) == FLT_NONE;
    return d->kind == FLT_DEFECT_BRIDGE || (d->kind == FLT_DEFECT_CHAIN && d->type < FLT_N_RULED_CHAIN_TYPES);
}

bool flt_exact_sets_may_extend(const flt_exact_sets *sets, const flt_netlist *nl, const flt_explanation *others) {
    for (uint32_t i = 0; i < others->n; i++)
        if (!can_be_member(nl, &others->at[i].defect)) return false;
    return !others->stops_early && !others->overlapped && others->n < FLT_MAX_HYPOTHESES &&
           flt_exact_sets_want(sets, others->n + 1);
}

static int by_defect(const void *a, const void *b) {
    return flt_defect_compare(&((const flt_set_member *)a)->hypothesis.defect,
                              &((const flt_set_member *)b)->hypothesis.defect);
}

bool flt_exact_sets_add(flt_exact_sets *sets, const flt_netlist *nl, const flt_explanation *others,
                        flt_set_member last) {
    if (!flt_exact_sets_may_extend(sets, nl, others) || !can_be_member(nl, &last.hypothesis.defect)) return true;
    flt_set_member set[FLT_MAX_HYPOTHESES];
    uint32_t size = others->n + 1, n_bridges = 0;
    uint64_t key = 0;
    for (uint32_t i = 0; i < size; i++) {
        set[i] = i < others->n ? (flt_set_member){.hypothesis = others->at[i]} : last;
        n_bridges += set[i].hypothesis.defect.kind == FLT_DEFECT_BRIDGE;
        key += flt_defect_hash(&set[i].hypothesis.defect);
    }
    /* A bridge is noted as its whole class, and so only as the last member. */
    if (n_bridges > (last.bridges.n_partners > 0)) return true;
    bool has_bridges = n_bridges && !sets->all_bridges;
    if (!sets->n_sets || size < sets->size || has_bridges < sets->has_bridges) {
        sets->n_sets = sets->members.n = 0;
        sets->size = size;
        sets->has_bridges = has_bridges;
    }
    if (has_bridges > sets->has_bridges || sets->n_sets == FLT_MAX_EXACT_SETS || flt_key_set_has(&sets->known, key))
        return true;
    if (!flt_key_set_add(&sets->known, key) || !FLT_RESERVE(sets->members, sets->members.n + size)) return false;
    qsort(set, size, sizeof *set, by_defect);
    memcpy(sets->members.at + sets->members.n, set, size * sizeof *set);
    sets->members.n += size;
    sets->n_sets++;
    return true;
}

flt_explanation flt_exact_set(const flt_exact_sets *sets, size_t index) {
    flt_explanation e = {.n = sets->size};
    for (uint32_t i = 0; i < e.n; i++) e.at[i] = sets->members.at[index * sets->size + i].hypothesis;
    return e;
}

bool flt_exact_sets_partners(const flt_exact_sets *sets, const flt_netlist *nl, uint32_t type, flt_net net,
                             flt_net **partners, uint32_t *n_partners) {
    enum { OURS = 1, THEIRS = 2 };
    flt_net *marks = *partners = FLT_NEW(flt_net, nl->n_nets);
    *n_partners = 0;
    for (const flt_set_member *m = sets->members.at; marks && m < sets->members.at + sets->members.n; m++) {
        const flt_bridge_class *class = &m->bridges;
        if (!class->n_partners || m->hypothesis.defect.type != type) continue;
        for (uint32_t i = 0; class->net == net && i < class->n_partners; i++) marks[class->partners[i]] |= OURS;
        if (type != FLT_BRIDGE_DOM && class->net < net &&
            bsearch(&net, class->partners, class->n_partners, sizeof net, flt_partner_compare))
            marks[class->net] |= THEIRS;
    }
    for (flt_net partner = 0; marks && partner < nl->n_nets; partner++)
        if (marks[partner] == OURS) marks[(*n_partners)++] = partner;
    return marks;
}
