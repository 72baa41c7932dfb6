/* The names of bridges: n4~n7:and between nets, and chain3:17~n7:and to a scan path. The scan-path form is tried first,
 * so a net that is called chain3:17 needs quotes. */
#include "model/defect_name.h"

#include <stdio.h>
#include <string.h>

/* Splits PATH~NET or NET~PATH. False if the pair is neither. */
static bool find_path(flt_span pair, flt_defect *defect, flt_span *net, bool *net_first) {
    flt_span head;
    *net = pair;
    if (!flt_span_cut(net, '~', &head)) return false;
    *net_first = !flt_chain_place_read(head, defect);
    if (!*net_first) return true;
    const char *tilde = memrchr(pair.at, '~', pair.length);
    *net = flt_span_between(pair.at, tilde);
    return flt_chain_place_read(flt_span_between(tilde + 1, flt_span_end(pair)), defect);
}

/* Splits NET~NET at the first tilde with a net on each side. If there is none, `unknown` is the side to report in the
 * error. */
static bool find_pair(const flt_netlist *nl, flt_span pair, flt_net nets[2], flt_span *unknown) {
    bool had_first = false;
    flt_span second = pair, skipped;
    *unknown = pair;
    for (uint32_t n_tried = 0; n_tried < FLT_MAX_READINGS && flt_span_cut(&second, '~', &skipped); n_tried++) {
        flt_span first = flt_span_between(pair.at, flt_span_end(skipped));
        nets[0] = flt_span_net(nl, first);
        nets[1] = flt_span_net(nl, second);
        if (nets[0] != FLT_NONE && nets[1] != FLT_NONE) return true;
        if (!had_first) *unknown = nets[0] == FLT_NONE ? first : second;
        had_first |= nets[0] != FLT_NONE;
    }
    return false;
}

flt_status flt_bridge_parse(const flt_scan *scan, const flt_defect_name *name, flt_defect *defect, flt_error *err) {
    const flt_netlist *nl = scan->netlist;
    flt_span net;
    bool net_first;
    if (!flt_defect_find_type(FLT_LIES_ON_TWO_NETS, name->type, defect))
        return flt_refuse(err, "defect '%.*s': a bridge ends in :and, :or or :dom", FLT_SHOW(name->whole));
    flt_defect to_path = {0};
    if (flt_defect_find_type(FLT_LIES_ON_PATH_AND_NET, name->type, &to_path) &&
        find_path(name->place, &to_path, &net, &net_first)) {
        *defect = to_path;
        if (net_first && defect->type == FLT_BRIDGE_DOM) defect->type = FLT_BRIDGE_NET_DOM;
        defect->nets[0] = flt_span_net(nl, net);
        return defect->nets[0] == FLT_NONE ? flt_defect_fail_net(name, net, err)
                                           : flt_chain_place_check(scan, name, defect, err);
    }
    if (!find_pair(nl, name->place, defect->nets, &net)) return flt_defect_fail_net(name, net, err);
    if (defect->nets[0] == defect->nets[1])
        return flt_refuse(err, "defect '%.*s': a bridge joins two different nets, but both of these are '%s'",
                          FLT_SHOW(name->whole), flt_net_name(nl, defect->nets[0]));
    return FLT_OK;
}

static bool pair_reads_back(const flt_netlist *nl, const flt_net nets[2]) {
    char trial[FLT_TRIAL_BYTES];
    size_t length =
        (size_t)snprintf(trial, sizeof trial, "%s~%s", flt_net_name(nl, nets[0]), flt_net_name(nl, nets[1]));
    flt_net found[2];
    flt_span pair = {trial, length}, side;
    bool net_first;
    return length < sizeof trial && !find_path(pair, &(flt_defect){0}, &side, &net_first) &&
           find_pair(nl, pair, found, &side) && found[0] == nets[0] && found[1] == nets[1];
}

static void put_pair(flt_name_buffer *out, const flt_netlist *nl, const flt_net nets[2]) {
    const char *a = flt_net_name(nl, nets[0]), *b = flt_net_name(nl, nets[1]);
    bool odd = flt_name_is_odd(a) || flt_name_is_odd(b);
    const char *quote = odd && !pair_reads_back(nl, nets) ? "\"" : "";
    flt_name_put(out, "%s%s%s~%s%s%s", quote, a, quote, quote, b, quote);
}

static void put_path_and_net(flt_name_buffer *out, const flt_netlist *nl, const flt_defect *defect) {
    const char *net = flt_net_name(nl, defect->nets[0]);
    flt_span whole = {net, strlen(net)}, rest = whole, head;
    flt_span_cut(&rest, '~', &head);
    bool misread = flt_chain_place_read(head, &(flt_defect){0}) || flt_span_net(nl, whole) != defect->nets[0];
    const char *quote = misread ? "\"" : "";
    if (defect->type == FLT_BRIDGE_NET_DOM) flt_name_put(out, "%s%s%s~", quote, net, quote);
    flt_chain_place_put(out, defect);
    if (defect->type != FLT_BRIDGE_NET_DOM) flt_name_put(out, "~%s%s%s", quote, net, quote);
}

void flt_bridge_put(flt_name_buffer *out, const flt_netlist *nl, const flt_defect *defect) {
    if (flt_kind_joins_nets(defect->kind))
        put_pair(out, nl, defect->nets);
    else
        put_path_and_net(out, nl, defect);
    flt_name_put(out, ":%s", flt_defect_type_name(defect));
}
