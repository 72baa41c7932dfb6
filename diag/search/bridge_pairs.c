#include "diag/search/bridge_pairs.h"

static int by_class(const void *left, const void *right) {
    const flt_bridge_pair *a = left;
    const flt_bridge_pair *b = right;
    if (a->type != b->type) return a->type < b->type ? -1 : 1;
    if (a->net != b->net) return a->net < b->net ? -1 : 1;
    return (a->partner > b->partner) - (a->partner < b->partner);
}

/* A class has the counts of its first bridge. Those of the others can differ only in bits that are forgiven as X. */
static void note_class(flt_search *search, const flt_bridge_class *bridges, flt_logic_defects *trial) {
    size_t n = search->defects.n;
    if (!flt_search_check(search, FLT_RESERVE(search->defects, n + 1))) return;
    search->defects.at[n] = flt_bridge_class_member(bridges, 0);
    flt_overlay *overlay = &search->match.die.overlay;
    flt_search_check(search, flt_logic_defects_force(trial, overlay, flt_search_scan(search),
                                                     &(flt_acting_defect){search->defects.at[n], NULL}, 1));
    flt_logic_defects_resolve(trial, overlay);
    flt_fit fit = flt_match_measure(&search->match);
    flt_match_discard(&search->match);
    flt_search_check(search, flt_findings_add_class(&search->findings, fit, search->defects.at, n + 1, bridges));
}

void flt_note_bridge_pairs(flt_search *search, flt_bridge_pair *pairs, size_t n_pairs) {
    flt_net *partners = FLT_NEW(flt_net, n_pairs);
    flt_logic_defects trial = {0};
    qsort(pairs, n_pairs, sizeof *pairs, by_class);
    for (size_t i = 0; flt_search_check(search, partners) && i < n_pairs;) {
        flt_bridge_class bridges = {.type = pairs[i].type, .net = pairs[i].net, .partners = partners};
        for (; i < n_pairs && pairs[i].type == bridges.type && pairs[i].net == bridges.net; i++)
            if (!bridges.n_partners || partners[bridges.n_partners - 1] != pairs[i].partner)
                partners[bridges.n_partners++] = pairs[i].partner;
        note_class(search, &bridges, &trial);
    }
    free(partners);
    flt_logic_defects_release(&trial);
}
