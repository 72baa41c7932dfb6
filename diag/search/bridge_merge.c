#include "diag/search/bridge_merge.h"

void flt_bridge_merger_release(flt_bridge_merger *merger) {
    for (size_t i = 0; merger->listed && i < (size_t)FLT_N_BRIDGE_TYPES * merger->n_nets; i++) free(merger->listed[i]);
    free(merger->listed);
    free(merger->partners);
}

bool flt_bridge_merge(flt_bridge_merger *merger, const flt_findings *findings, size_t first, flt_bridge_class *merged) {
    if (!merger->listed) merger->listed = FLT_NEW(uint64_t *, (size_t)FLT_N_BRIDGE_TYPES * merger->n_nets);
    if (!merger->partners) merger->partners = FLT_NEW(flt_net, merger->n_nets);
    if (!merger->listed || !merger->partners) return false;
    flt_explanation *const *list = findings->list.at;
    *merged = (flt_bridge_class){list[first]->bridges.type, list[first]->bridges.net, merger->partners, 0};
    uint64_t **listed = merger->listed + (size_t)merged->type * merger->n_nets;
    if (listed[merged->net]) return true;
    size_t n_words = flt_words_for(merger->n_nets);
    uint64_t *members = listed[merged->net] = FLT_NEW(uint64_t, n_words);
    if (!members) return false;

    for (size_t e = first; e < findings->list.n && flt_explanations_tie(list[first], list[e]); e++) {
        const flt_bridge_class *bridges = &list[e]->bridges;
        if (bridges->type != merged->type || bridges->net != merged->net) continue;
        for (uint32_t i = 0; i < bridges->n_partners; i++) flt_bit_set(members, bridges->partners[i]);
    }
    for (size_t net = 0; (net = flt_next_bit(members, n_words, net)) < merger->n_nets; net++)
        if (merged->type == FLT_BRIDGE_DOM || !listed[net] || !flt_bit(listed[net], merged->net))
            merger->partners[merged->n_partners++] = (flt_net)net;
    return true;
}
