#include "diag/volume/leads.h"

#include <math.h>
#include <string.h>

/* Likelihoods are relative to the best of a group. Far smaller ones would underflow in the fit. */
static const double LEAST_LIKELIHOOD = 1e-100;

/* The clue that is being followed, the last of the lot. */
typedef struct {
    flt_leads *lot;
    const flt_places *places;
    const flt_netlist *nl;
    bool intermittent;
    flt_fault fault;
} follower;

static bool add_lead(follower *f, flt_place place, double likelihood) {
    return likelihood < LEAST_LIKELIHOOD ||
           FLT_PUSH(f->lot->leads, (flt_lead){place, (uint32_t)f->lot->clues.n - 1, f->fault, likelihood});
}

static bool follow_rows(follower *f, flt_defect_kind kind, flt_net net, uint32_t n_wrong, double likelihood) {
    bool ok = true;
    for (flt_place_sort sort = FLT_IN_ANY_ROWS; ok && sort <= FLT_IN_ONE_ROW; sort++)
        ok = add_lead(f, flt_place_of_net(f->places, flt_mechanism(kind, false, sort), net),
                      likelihood * flt_chance_of_rows(f->places, net, sort, n_wrong));
    return ok;
}

/* The search leaves out the defects that are a fault or a flip by another name. A lot needs them, or it would take a
 * common kind of defect for a weakness of the cells in which it looks like one. `likelihood` is that of the very
 * defect. */

static bool follow_buffer(follower *f, flt_net net, double likelihood) {
    flt_site inputs[FLT_MAX_ROW_INPUTS];
    if (flt_gate_input_sites(f->nl, net, inputs) != 1) return true;
    if (!f->intermittent) return follow_rows(f, FLT_DEFECT_ROWS, net, 1, likelihood);
    return add_lead(f, flt_place_of_net(f->places, flt_mechanism(FLT_DEFECT_ROWS, true, 0), net), likelihood / 2);
}

static bool follow_cut_branch(follower *f, flt_net net, double likelihood) {
    double n_readers = flt_reader_count(f->nl, net), n_opens = FLT_N_OPEN_TYPES * n_readers * (n_readers - 1);
    return n_readers < 2 ||
           add_lead(f, flt_place_of_net(f->places, flt_mechanism(FLT_DEFECT_OPEN, f->intermittent, 0), net),
                    likelihood / n_opens);
}

static bool follow_site(follower *f, flt_defect_kind kind, flt_fault fault, double likelihood) {
    flt_place found[2];
    f->fault = fault;
    for (unsigned i = 0, n = flt_places_at_site(f->places, kind, f->intermittent, flt_fault_site(fault), found); i < n;
         i++)
        if (!add_lead(f, found[i], likelihood)) return false;
    if (kind != FLT_DEFECT_STUCK && kind != FLT_DEFECT_FLIP) return true;
    flt_net net = flt_site_net(f->nl, flt_fault_site(fault));
    if (kind == FLT_DEFECT_STUCK) likelihood *= 2; /* The clue has paid for the choice of a value. */
    if (net != flt_fault_site(fault)) return follow_cut_branch(f, net, likelihood);
    return kind == FLT_DEFECT_FLIP || follow_buffer(f, net, likelihood);
}

static bool follow_class(follower *f, const flt_defect *defect, double likelihood) {
    flt_fault leader = flt_fault_leader(f->nl, defect->fault);
    flt_fault_vec followers = {0};
    bool ok = flt_fault_followers(f->nl, leader, &followers) && follow_site(f, defect->kind, leader, likelihood);
    for (size_t i = 0; ok && i < followers.n; i++) ok = follow_site(f, defect->kind, followers.at[i], likelihood);
    free(followers.at);
    return ok;
}

static bool follow(follower *f, const flt_known_clue *known, const flt_clue *clue) {
    const flt_defect *d = &known->defect;
    const flt_scan *scan = f->places->scan;
    uint32_t mechanism = flt_mechanism(d->kind, f->intermittent, 0);
    switch (flt_locus_of(d->kind)) {
    case FLT_LIES_AT_FAULT: return follow_class(f, d, clue->likelihood);
    case FLT_LIES_AT_SITE: return follow_site(f, d->kind, d->fault, clue->likelihood);
    case FLT_LIES_ON_TWO_NETS: { /* Either net may be the one at fault. */
        flt_net other = clue->any_partner ? FLT_NONE : d->nets[d->nets[0] == known->net];
        return add_lead(f, flt_place_of_net(f->places, mechanism, known->net), clue->likelihood / 2) &&
               add_lead(f, flt_place_of_net(f->places, mechanism, other), clue->likelihood / 2);
    }
    case FLT_LIES_IN_GATE:
        if (!f->intermittent) return follow_rows(f, d->kind, d->nets[0], flt_popcount(d->set), clue->likelihood);
        /* fall through */
    case FLT_LIES_ON_BRANCHES: return add_lead(f, flt_place_of_net(f->places, mechanism, d->nets[0]), clue->likelihood);
    case FLT_LIES_ON_PATH:
    case FLT_LIES_IN_CELL:
    case FLT_LIES_ON_PATH_AND_NET: break;
    }
    uint32_t cell = d->cell < flt_chain_length(scan, d->chain) ? scan->chain_at[d->chain] + d->cell : FLT_NONE;
    return add_lead(f, flt_place_in_chain(f->places, mechanism, cell), clue->likelihood);
}

static flt_status add_clue(flt_leads *lot, const flt_places *places, const flt_clue *clue, flt_error *err) {
    const flt_netlist *nl = places->scan->netlist;
    if (!clue->defect || !(clue->likelihood >= 0 && clue->likelihood <= 1))
        return flt_refuse(err, "a clue needs a defect, and a likelihood from 0 to 1");
    flt_known_clue known = {0};
    FLT_TRY(flt_defect_parse(places->scan, clue->defect, &known.defect, err));
    known.net = clue->net ? flt_net_find(nl, clue->net, strlen(clue->net)) : known.defect.nets[0];
    if (flt_kind_joins_nets(known.defect.kind) && known.net != known.defect.nets[0] &&
        known.net != known.defect.nets[1])
        return flt_refuse(err, "the bridge '%s' is not on the net '%s'", clue->defect, clue->net);
    follower f = {lot, places, nl, .intermittent = !flt_is_permanent(&known.defect)};
    return FLT_PUSH(lot->clues, known) && follow(&f, &known, clue) ? FLT_OK : flt_fail_memory(err);
}

/* A defect that no model has is often explained by a patchwork of sites in like cells. So all the defects in the logic
 * of a die weigh one die together, and so do those in its chains. */
static double weight_of(const flt_evidence *evidence, size_t n_groups, size_t group) {
    double sum = 0;
    for (size_t g = 0; g < n_groups; g++)
        if (evidence[g].in_chain == evidence[group].in_chain) sum += evidence[g].probability;
    return evidence[group].probability / FLT_MAX(sum, 100);
}

static flt_status add_groups(flt_leads *lot, const flt_places *places, const flt_evidence *evidence, size_t n_groups,
                             flt_error *err) {
    for (size_t g = 0; g < n_groups; g++) {
        if (!(evidence[g].probability > 0 && evidence[g].probability <= 100))
            return flt_refuse(err, "a group needs a probability above 0, and up to 100");
        flt_observed_defect observed = {lot->n_dies, (uint32_t)g + 1, evidence[g].probability / 100,
                                        weight_of(evidence, n_groups, g), .first_lead = lot->leads.n};
        for (size_t i = 0; i < evidence[g].n_clues; i++) FLT_TRY(add_clue(lot, places, &evidence[g].clues[i], err));
        observed.end_lead = lot->leads.n;
        if (observed.end_lead > observed.first_lead && !FLT_PUSH(lot->observations, observed))
            return flt_fail_memory(err);
    }
    return FLT_OK;
}

flt_status flt_leads_add_die(flt_leads *lot, const flt_places *places, const flt_evidence *evidence, size_t n_groups,
                             flt_error *err) {
    flt_leads before = *lot;
    flt_status status = add_groups(lot, places, evidence, n_groups, err);
    if (status == FLT_OK) {
        lot->n_dies++;
        lot->n_explained += lot->observations.n > before.observations.n;
        return FLT_OK;
    }
    lot->observations.n = before.observations.n;
    lot->leads.n = before.leads.n;
    lot->clues.n = before.clues.n;
    return status;
}

void flt_leads_release(flt_leads *lot) {
    free(lot->observations.at);
    free(lot->leads.at);
    free(lot->clues.at);
}
