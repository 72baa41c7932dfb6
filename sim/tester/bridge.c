#include "sim/tester/bridge.h"

typedef struct {
    const flt_netlist *nl;
    flt_net *partner; /* [n_nets] the other net of a bridge, or FLT_NONE */
    bool *reached;    /* [n_nets] */
    flt_net *list;    /* the nets reached */
} loop_search;

/* Whether a change on the nets of a bridge can come back to the driver of either, through gates and other bridges. */
static bool closes_loop(loop_search *s, const flt_net nets[2]) {
    const flt_netlist *nl = s->nl;
    size_t n = 0;
    s->list[n++] = nets[0];
    s->list[n++] = nets[1];
    bool loop = false;
    for (size_t i = 0; i < n && !loop; i++)
        for (uint32_t r = nl->reader_at[s->list[i]]; r < nl->reader_at[s->list[i] + 1] && !loop; r++) {
            flt_net gate = nl->pin_gate[nl->readers[r]];
            if (gate == FLT_NONE || s->reached[gate]) continue;
            loop = gate == nets[0] || gate == nets[1];
            s->reached[s->list[n++] = gate] = true;
            if (s->partner[gate] != FLT_NONE) s->reached[s->list[n++] = s->partner[gate]] = true;
        }
    while (n) s->reached[s->list[--n]] = false;
    return loop;
}

static flt_status check(loop_search *s, const flt_defect *defects, size_t n_defects, flt_error *err) {
    const flt_netlist *nl = s->nl;
    memset(s->partner, 0xff, nl->n_nets * sizeof *s->partner);
    for (size_t i = 0; i < n_defects; i++)
        for (unsigned side = 0; defects[i].kind == FLT_DEFECT_BRIDGE && side < 2; side++) {
            flt_net net = defects[i].nets[side];
            if (s->partner[net] != FLT_NONE)
                return flt_refuse(err, "net '%s' is in two bridges, and can be in only one", flt_net_name(nl, net));
            s->partner[net] = defects[i].nets[!side];
        }
    for (size_t i = 0; i < n_defects; i++)
        if (defects[i].kind == FLT_DEFECT_BRIDGE && closes_loop(s, defects[i].nets))
            return flt_refuse(err, "cannot bridge '%s' and '%s': one feeds the other, so the bridge would close a loop",
                              flt_net_name(nl, defects[i].nets[0]), flt_net_name(nl, defects[i].nets[1]));
    return FLT_OK;
}

flt_status flt_bridges_check(const flt_netlist *nl, const flt_defect *defects, size_t n_defects, flt_error *err) {
    bool any = false;
    for (size_t i = 0; i < n_defects; i++) any |= defects[i].kind == FLT_DEFECT_BRIDGE;
    if (!any) return FLT_OK;
    loop_search s = {nl, FLT_NEW(flt_net, nl->n_nets), FLT_NEW(bool, nl->n_nets), FLT_NEW(flt_net, nl->n_nets + 2)};
    flt_status status = s.partner && s.reached && s.list ? check(&s, defects, n_defects, err) : flt_fail_memory(err);
    free(s.partner);
    free(s.reached);
    free(s.list);
    return status;
}

void flt_bridge_mark_loops(const flt_netlist *nl, flt_net net, uint8_t *loops) {
    memset(loops, 0, nl->n_nets);
    loops[net] = 1;
    /* Nets are in topological order, so those that it feeds come after it, and those that feed it before. */
    for (flt_net from = net; from < nl->n_nets; from++)
        for (uint32_t r = nl->reader_at[from]; loops[from] && r < nl->reader_at[from + 1]; r++)
            if (nl->pin_gate[nl->readers[r]] != FLT_NONE) loops[nl->pin_gate[nl->readers[r]]] = 1;
    for (flt_net gate = net + 1; gate-- > 0;)
        for (flt_pin pin = nl->fanin_at[gate]; loops[gate] && pin < nl->fanin_at[gate + 1]; pin++)
            loops[nl->fanin[pin]] = 1;
}
