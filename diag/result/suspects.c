#include "diag/result/suspects.h"

#include "diag/models/models.h"
#include "model/fault_name.h"
#include "model/frozen.h"

bool flt_is_listed_as(const flt_scan *scan, const flt_defect *defect, flt_suspect_kind kind) {
    return flt_defect_is_of_kind(defect, kind) ||
           (defect->kind == FLT_DEFECT_STUCK && flt_defect_in_chain(scan, defect, &(flt_defect){0}));
}

void flt_suspect_set_fit(flt_suspect *suspect, flt_fit fit) {
    suspect->tfsf = fit.tfsf;
    suspect->tfsp = fit.tfsp;
    suspect->tpsf = fit.tpsf;
    suspect->score = flt_score(fit);
}

/* A list of names with room for all that will come. */
typedef struct {
    const char **at;
    size_t n;
} name_list;

static name_list new_list(flt_diagnosis *d, size_t capacity) {
    return (name_list){flt_arena_alloc(&d->arena, capacity, sizeof(const char *)), 0};
}

static void add_net(const flt_netlist *nl, name_list *nets, flt_net net) {
    const char *name = flt_net_name(nl, net);
    for (size_t i = nets->n; i-- > 0;)
        if (nets->at[i] == name) return;
    if (name) nets->at[nets->n++] = name;
}

/* Adds the other names that a fault on a library cell has, each with the ending of its own: the value, and any
 * probability. */
static bool add_aliases(flt_diagnosis *d, const flt_defect *defect, const char *name, name_list *names) {
    const char *ending = strrchr(name, '/');
    for (flt_alias_kind kind = 0; kind < FLT_N_ALIASES; kind++) {
        size_t length = flt_fault_format_alias(d->scan->netlist, defect->fault, kind, NULL, 0);
        if (!length) continue;
        char *alias = flt_arena_alloc(&d->arena, length + strlen(ending) + 1, 1);
        if (!alias) return false;
        flt_fault_format_alias(d->scan->netlist, defect->fault, kind, alias, length + 1);
        memcpy(alias + length - strlen("/0"), ending, strlen(ending) + 1);
        names->at[names->n++] = alias;
    }
    return true;
}

static bool name_fault_class(flt_diagnosis *d, flt_defect member, flt_suspect *suspect) {
    const flt_netlist *nl = d->scan->netlist;
    flt_fault_vec followers = {0};
    bool ok = flt_fault_followers(nl, member.fault, &followers);
    name_list names = new_list(d, (followers.n + 1) * (1 + FLT_N_ALIASES)), nets = new_list(d, followers.n + 1);
    ok = ok && names.at && nets.at && add_aliases(d, &member, suspect->defect, &names);
    if (ok) add_net(nl, &nets, flt_defect_net(nl, &member));
    for (size_t i = 0; ok && i < followers.n; i++) {
        member.fault = followers.at[i];
        const char *name = names.at[names.n++] = flt_diagnosis_name(d, &member);
        ok = name && add_aliases(d, &member, name, &names);
        add_net(nl, &nets, flt_defect_net(nl, &member));
    }
    free(followers.at);
    suspect->equivalents = names.at;
    suspect->n_equivalents = names.n;
    suspect->nets = nets.at;
    suspect->n_nets = nets.n;
    return ok;
}

/* Whether a fault freezes just the cells that a stuck cell or a freezing defect has, and can give them its values. */
static bool freezes_alike(const flt_defect *defect, const flt_defect_vec *ours, const flt_defect *other,
                          const flt_defect_vec *theirs) {
    if (theirs->n != ours->n || (flt_defect_freezes(defect) && other->type != defect->type)) return false;
    for (size_t i = 0; i < ours->n; i++) {
        const flt_defect *a = &ours->at[i], *b = &theirs->at[i];
        if (a->chain != b->chain || a->cell != b->cell || (a->type != b->type && other->type == FLT_CELL_IN_RESET))
            return false;
    }
    return true;
}

/* No log tells a stuck cell from one whose clock or reset is stuck, nor the two values of a stuck clock apart. */
static bool name_freezing_faults(flt_diagnosis *d, const flt_defect *defect, flt_suspect *suspect) {
    const flt_netlist *nl = d->scan->netlist;
    flt_fault_vec faults = {0};
    flt_defect_vec ours = {0}, theirs = {0};
    bool ok = flt_freezing_faults(nl, defect->chain, defect->cell, &faults) &&
              (flt_defect_freezes(defect) ? flt_defect_frozen_cells(nl, defect, &ours) : FLT_PUSH(ours, *defect));
    name_list names = new_list(d, suspect->n_equivalents + faults.n * (1 + FLT_N_ALIASES) + 1);
    ok = ok && names.at;
    for (; ok && names.n < suspect->n_equivalents; names.n++) names.at[names.n] = suspect->equivalents[names.n];
    for (size_t i = 0; ok && i < faults.n; i++) {
        flt_defect other = {0};
        theirs.n = 0;
        ok = flt_fault_frozen_cells(nl, faults.at[i], &theirs, &other);
        if (!ok || !freezes_alike(defect, &ours, &other, &theirs)) continue;
        const char *name = flt_diagnosis_name(d, &other);
        if (name && strcmp(name, suspect->defect) != 0) names.at[names.n++] = name;
        ok = name && add_aliases(d, &other, name, &names);
    }
    free(faults.at);
    free(ours.at);
    free(theirs.at);
    suspect->equivalents = names.at;
    suspect->n_equivalents = names.n;
    return ok;
}

static bool name_other_bridges(flt_diagnosis *d, flt_defect first, const flt_bridge_class *bridges,
                               flt_suspect *suspect) {
    name_list names = new_list(d, bridges->n_partners - 1);
    bool ok = names.at;
    for (uint32_t i = 1; ok && i < bridges->n_partners; i++) {
        flt_defect member = flt_bridge_between(first, bridges->net, bridges->partners[i]);
        names.at[names.n] = flt_diagnosis_name(d, &member);
        ok = names.at[names.n++];
    }
    suspect->equivalents = names.at;
    suspect->n_equivalents = names.n;
    return ok;
}

static bool name_nets(flt_diagnosis *d, const flt_defect *defect, const flt_bridge_class *bridges,
                      flt_suspect *suspect) {
    const flt_netlist *nl = d->scan->netlist;
    flt_net net = bridges ? bridges->net : flt_defect_net(nl, defect);
    if (net == FLT_NONE) return true;
    bool is_one_bridge = flt_kind_joins_nets(defect->kind) && (!bridges || bridges->n_partners == 1);
    name_list nets = new_list(d, 2);
    if (!nets.at) return false;
    add_net(nl, &nets, net);
    for (unsigned side = 0; is_one_bridge && side < 2; side++) add_net(nl, &nets, defect->nets[side]);
    if (flt_kind_joins_nets(defect->kind) || flt_locus_of(defect->kind) == FLT_LIES_ON_PATH_AND_NET)
        suspect->net = flt_net_name(nl, net);
    suspect->nets = nets.at;
    suspect->n_nets = nets.n;
    return !bridges || name_other_bridges(d, *defect, bridges, suspect);
}

static void name_cell(const flt_scan *scan, flt_suspect_kind kind, const flt_defect *defect, flt_suspect *suspect) {
    flt_defect place = *defect;
    suspect->chain = suspect->cell = FLT_NONE;
    if (!flt_is_listed_as(scan, defect, FLT_SUSPECT_CHAIN)) return;
    if (defect->kind == FLT_DEFECT_STUCK) flt_defect_in_chain(scan, defect, &place);
    if (kind == FLT_SUSPECT_CHAIN) suspect->type = flt_defect_type_name(&place);
    suspect->chain = place.chain;
    suspect->cell = place.cell;
    suspect->flip_flop = flt_netlist_flip_flop_name(scan->netlist, flt_scan_flip_flop(scan, place.chain, place.cell));
}

bool flt_diagnosis_add_suspect(flt_diagnosis *diagnosis, flt_suspect_kind kind, flt_defect defect,
                               const flt_bridge_class *bridges, flt_suspect judged) {
    if (bridges && !bridges->n_partners) bridges = NULL;
    if (bridges) defect = flt_bridge_between(defect, bridges->net, bridges->partners[0]);
    judged.defect = flt_diagnosis_name(diagnosis, &defect);
    judged.type = flt_defect_type_name(&defect);
    judged.model = flt_model_of(defect.kind);
    judged.activity = 100.0 * defect.probability / FLT_ALWAYS;
    name_cell(diagnosis->scan, kind, &defect, &judged);
    if (!judged.defect || !FLT_RESERVE(diagnosis->suspects[kind], diagnosis->suspects[kind].n + 1) ||
        !(flt_kind_is_fault(defect.kind) ? name_fault_class(diagnosis, defect, &judged)
                                         : name_nets(diagnosis, &defect, bridges, &judged)))
        return false;
    flt_defect still;
    if (kind == FLT_SUSPECT_CHAIN && diagnosis->scan->netlist->test_access.n_freezing_pins &&
        flt_defect_holds_cell(diagnosis->scan, &defect, &still) && !name_freezing_faults(diagnosis, &still, &judged))
        return false;
    flt_ranked *list = diagnosis->suspects[kind].at;
    size_t at = diagnosis->suspects[kind].n++;
    for (; at > 0 && list[at - 1].shown.rank > judged.rank; at--) list[at] = list[at - 1];
    list[at] = (flt_ranked){defect, judged};
    return true;
}
