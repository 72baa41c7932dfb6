/* Rechecks redundant classes against exposed nets (netlist/netlist.h). The faults of a class are equivalent at the
 * responses, so the search asks about the leader alone. But a member on an exposed net may show there, before the gate
 * that makes it equivalent to the leader. Its class is not redundant. */
#include "atpg/generator.h"
#include "atpg/sat/miter.h"

static bool may_show(flt_generator *g, flt_sat *sat, flt_fault fault) {
    const flt_netlist *nl = g->simulated->netlist;
    flt_site site = flt_fault_site(fault);
    if (site >= nl->n_nets || !(nl->flags[site] & FLT_NET_EXPOSED)) return false;
    flt_sat_query query = {.target = flt_fault_target(g->simulated, fault),
                           .unconstrained = true,
                           .max_conflicts = g->params.max_conflicts};
    flt_sat_result result = flt_sat_test(sat, &query, NULL);
    flt_generator_check(g, result != FLT_SAT_NO_MEMORY);
    return result != FLT_SAT_NO_TEST;
}

void flt_review_exposed(flt_generator *g) {
    const flt_netlist *nl = g->simulated->netlist;
    if (!flt_netlist_has_flag(nl, FLT_NET_EXPOSED)) return;
    flt_sat *sat = flt_sat_new(g->simulated);
    flt_generator_check(g, sat);
    flt_fault_vec members = {0};
    for (uint32_t k = 0; k < g->faults->n_classes && !g->failed; k++) {
        uint8_t *status = &g->faults->if_missed[k];
        if (*status != FLT_FAULT_UNTESTABLE) continue;
        members.n = 0;
        flt_generator_check(g, flt_fault_followers(nl, g->faults->leader[k], &members));
        for (size_t i = 0; i < members.n && *status == FLT_FAULT_UNTESTABLE; i++)
            if (may_show(g, sat, members.at[i])) *status = FLT_FAULT_CONSTRAINED;
    }
    free(members.at);
    flt_sat_free(sat);
}
