#include "sim/tester/bridge.h"

typedef struct {
    const flt_netlist *nl;
    const flt_defect *defects;
    size_t n_defects;
    flt_net *partner; /* [n_nets] the other net of a bridge, or FLT_NONE */
    bool *reached;    /* [n_nets] */
    flt_net *list;    /* the nets to go on from */
    size_t n_listed;
} loop_search;

static bool follows_net(const flt_defect *d) { return flt_type_of(d)->follows_net; }

static void reach_gate(loop_search *s, flt_pin pin) {
    flt_net gate = s->nl->pin_gate[pin];
    if (gate == FLT_NONE || s->reached[gate]) return;
    s->reached[s->list[s->n_listed++] = gate] = true;
    if (s->partner[gate] != FLT_NONE) s->reached[s->list[s->n_listed++] = s->partner[gate]] = true;
}

static void reach_cut_gates(loop_search *s, const flt_defect *open) {
    for (uint64_t rest = open->set; rest; rest &= rest - 1) reach_gate(s, flt_open_pin(s->nl, open, rest));
}

/* Whether a change that a bridge or an open makes can come back to a net that it reads, through gates and other
 * defects. To reach one net of a bridge is to reach both. */
static bool closes_loop(loop_search *s, const flt_defect *defect) {
    const flt_netlist *nl = s->nl;
    if (follows_net(defect)) reach_cut_gates(s, defect);
    for (unsigned side = 0; !follows_net(defect) && side < 2; side++) s->list[s->n_listed++] = defect->nets[side];
    for (size_t i = 0; i < s->n_listed && !s->reached[defect->nets[1]]; i++) {
        flt_net net = s->list[i];
        for (uint32_t r = nl->reader_at[net]; r < nl->reader_at[net + 1]; r++) reach_gate(s, nl->readers[r]);
        for (const flt_defect *d = s->defects; d < s->defects + s->n_defects; d++)
            if (follows_net(d) && d->nets[1] == net) reach_cut_gates(s, d);
    }
    bool loop = s->reached[defect->nets[1]];
    while (s->n_listed) s->reached[s->list[--s->n_listed]] = false;
    return loop;
}

static flt_status check(loop_search *s, flt_error *err) {
    const flt_netlist *nl = s->nl;
    const flt_defect *end = s->defects + s->n_defects;
    memset(s->partner, 0xff, nl->n_nets * sizeof *s->partner);
    for (const flt_defect *d = s->defects; d < end; d++)
        for (unsigned side = 0; flt_kind_joins_nets(d->kind) && side < 2; side++) {
            flt_net net = d->nets[side];
            if (s->partner[net] != FLT_NONE)
                return flt_refuse(err, "net '%s' is in two bridges, and can be in only one", flt_net_name(nl, net));
            s->partner[net] = d->nets[!side];
        }
    for (const flt_defect *d = s->defects; d < end; d++) {
        if (!flt_defect_has_second_net(d) || !closes_loop(s, d)) continue;
        return flt_refuse(
            err,
            follows_net(d) ? "the open on '%s' cannot follow '%s': its readers feed that net, so it would close a loop"
                           : "cannot bridge '%s' and '%s': one feeds the other, so the bridge would close a loop",
            flt_net_name(nl, d->nets[0]), flt_net_name(nl, d->nets[1]));
    }
    return FLT_OK;
}

flt_status flt_bridges_check(const flt_netlist *nl, const flt_defect *defects, size_t n_defects, flt_error *err) {
    bool any = false;
    for (size_t i = 0; i < n_defects; i++) any |= flt_defect_has_second_net(&defects[i]);
    if (!any) return FLT_OK;
    loop_search s = {.nl = nl,
                     .defects = defects,
                     .n_defects = n_defects,
                     .partner = FLT_NEW(flt_net, nl->n_nets),
                     .reached = FLT_NEW(bool, nl->n_nets),
                     .list = FLT_NEW(flt_net, nl->n_nets + 2)};
    flt_status status = s.partner && s.reached && s.list ? check(&s, err) : flt_fail_memory(err);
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
