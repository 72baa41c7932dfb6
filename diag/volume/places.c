#include "diag/volume/places.h"

#include <math.h>

unsigned flt_places_at_site(const flt_places *places, flt_defect_kind kind, bool intermittent, flt_site site,
                            flt_place found[2]) {
    const flt_netlist *nl = places->scan->netlist;
    flt_net net = flt_site_net(nl, site);
    flt_place_sort sort = site != net ? FLT_ON_BRANCH : flt_fanin_count(nl, net) ? FLT_ON_OUTPUT : FLT_ON_SOURCE;
    found[0] = (flt_place){flt_mechanism(kind, intermittent, sort),
                           {places->types.of_site[site], places->first_cause[FLT_CAUSE_NET] + net, FLT_NONE}};
    if (flt_has_branches(nl, net) || !flt_reader_count(nl, net)) return 1;
    found[1] = found[0];
    found[1].mechanism = flt_mechanism(kind, intermittent, FLT_ON_SOLE_PIN);
    found[1].causes[FLT_CAUSE_CELL_TYPE] = places->types.of_site[nl->n_nets + nl->readers[nl->reader_at[net]]];
    return 2;
}

flt_place flt_place_of_net(const flt_places *places, uint32_t mechanism, flt_net net) {
    flt_place place = {mechanism, {FLT_NONE, FLT_NONE, FLT_NONE}};
    if (net == FLT_NONE) return place;
    place.causes[FLT_CAUSE_NET] = places->first_cause[FLT_CAUSE_NET] + net;
    if (flt_locus_of(flt_mechanism_kind(mechanism)) == FLT_LIES_IN_GATE)
        place.causes[FLT_CAUSE_CELL_TYPE] = places->types.of_site[net];
    return place;
}

flt_place flt_place_in_chain(const flt_places *places, uint32_t mechanism, uint32_t cell) {
    if (cell == FLT_NONE) return flt_place_of_net(places, mechanism, FLT_NONE);
    return (flt_place){mechanism,
                       {flt_scan_cell_type(&places->types, places->scan, cell), FLT_NONE,
                        places->first_cause[FLT_CAUSE_SCAN_CELL] + cell}};
}

/* The first sort is any set of rows but none and all, and the second is any one row. */
double flt_chance_of_rows(const flt_places *places, flt_net net, flt_place_sort sort, uint32_t n_wrong) {
    flt_site inputs[FLT_MAX_ROW_INPUTS];
    uint32_t n_inputs = flt_gate_input_sites(places->scan->netlist, net, inputs);
    if (!n_inputs) return 0;
    int n_rows = 1 << n_inputs, n_shown = (int)FLT_MAX(places->visibility.n_rows[net], n_wrong);
    if (sort == FLT_IN_ONE_ROW) return (n_wrong ? n_wrong == 1 : n_rows - n_shown) / (double)n_rows;
    double n_sets = ldexp(1, n_rows - n_shown) - (n_wrong == 0) - ((int)n_wrong == n_shown);
    return n_sets / (ldexp(1, n_rows) - 2);
}

/* Exposure. */

typedef struct {
    flt_exposure *sum;
    flt_exposure *of_type; /* or NULL */
} tally;

static void count(tally *t, flt_place place, double chance) {
    uint32_t type = place.causes[FLT_CAUSE_CELL_TYPE];
    t->sum->of[place.mechanism] += chance;
    if (t->of_type && type != FLT_NONE) t->of_type[type].of[place.mechanism] += chance;
}

/* The chance to see a defect that could show in so many patterns, if it is as likely to act at any rate as at another.
 */
static double chance_to_see(uint32_t n_patterns, bool intermittent) {
    return intermittent ? n_patterns / (n_patterns + 1.0) : n_patterns > 0;
}

static uint32_t patterns_that_show(const flt_places *places, flt_site site) {
    const uint8_t *n = places->visibility.n_stuck + flt_fault_at(site, false);
    return (uint32_t)n[0] + n[1];
}

static double chance_to_see_fault(const flt_places *places, flt_defect_kind kind, bool intermittent, flt_fault fault) {
    if (kind == FLT_DEFECT_SLOW) return chance_to_see(places->visibility.n_slow[fault], intermittent);
    flt_defect stuck = flt_stuck_defect(fault), on_path;
    if (!intermittent && flt_defect_in_chain(places->scan, &stuck, &on_path)) return 1;
    if (!intermittent && flt_defect_is_intractable(places->scan->netlist, &stuck)) return 0;
    return chance_to_see(places->visibility.n_stuck[fault], intermittent);
}

static void count_site(const flt_places *places, flt_defect_kind kind, bool intermittent, flt_site site, tally *t) {
    double chance = flt_kind_is_fault(kind) ? 0 : chance_to_see(patterns_that_show(places, site), intermittent);
    for (unsigned value = 0; value < 2 && flt_kind_is_fault(kind); value++)
        chance += chance_to_see_fault(places, kind, intermittent, flt_fault_at(site, value)) / 2;
    flt_place found[2];
    for (unsigned n = flt_places_at_site(places, kind, intermittent, site, found); n-- > 0;) count(t, found[n], chance);
}

static void count_sites(const flt_places *places, flt_defect_kind kind, bool intermittent, flt_net net, tally *t) {
    const flt_netlist *nl = places->scan->netlist;
    count_site(places, kind, intermittent, net, t);
    for (uint32_t at = nl->reader_at[net]; flt_has_branches(nl, net) && at < nl->reader_at[net + 1]; at++)
        count_site(places, kind, intermittent, nl->n_nets + nl->readers[at], t);
}

static void count_gate(const flt_places *places, flt_defect_kind kind, bool intermittent, flt_net net, tally *t) {
    if (!places->visibility.n_rows[net]) return;
    if (intermittent)
        count(t, flt_place_of_net(places, flt_mechanism(kind, true, FLT_IN_ANY_ROWS), net),
              chance_to_see(patterns_that_show(places, net) / 2, true));
    for (flt_place_sort sort = FLT_IN_ANY_ROWS; !intermittent && sort <= FLT_IN_ONE_ROW; sort++)
        count(t, flt_place_of_net(places, flt_mechanism(kind, false, sort), net),
              1 - flt_chance_of_rows(places, net, sort, 0));
}

/* With no layout, the exposure of a wire is rough: a bridge shows on either net, and an open on any of its branches. */
static double chance_to_see_on_wire(const flt_places *places, flt_defect_kind kind, bool intermittent, flt_net net) {
    const flt_netlist *nl = places->scan->netlist;
    if (flt_kind_joins_nets(kind)) return (1 + chance_to_see(patterns_that_show(places, net), intermittent)) / 2;
    double unseen = 1;
    for (uint32_t at = nl->reader_at[net]; flt_has_branches(nl, net) && at < nl->reader_at[net + 1]; at++)
        unseen *= 1 - chance_to_see(patterns_that_show(places, nl->n_nets + nl->readers[at]), intermittent) / 2;
    return flt_reader_count(nl, net) > 1 ? 1 - unseen : 0;
}

static void count_net(const flt_places *places, flt_net net, tally *t) {
    for (flt_defect_kind kind = 0; kind < FLT_N_DEFECT_KINDS; kind++) {
        if (flt_kind_is_in_chain(kind) || (flt_defect_kinds[kind].needs_launch && !places->visibility.n_slow)) continue;
        for (unsigned intermittent = 0; intermittent < 2; intermittent++)
            if (flt_kind_is_at_site(kind))
                count_sites(places, kind, intermittent, net, t);
            else if (flt_locus_of(kind) == FLT_LIES_IN_GATE)
                count_gate(places, kind, intermittent, net, t);
            else
                count(t, flt_place_of_net(places, flt_mechanism(kind, intermittent, 0), net),
                      chance_to_see_on_wire(places, kind, intermittent, net));
    }
}

static void count_scan_cell(const flt_places *places, uint32_t cell, tally *t) {
    for (flt_defect_kind kind = 0; kind < FLT_N_DEFECT_KINDS; kind++) {
        if (!flt_kind_is_in_chain(kind)) continue;
        count(t, flt_place_in_chain(places, flt_mechanism(kind, false, 0), cell), 1);
        if (!flt_defect_kinds[kind].always_permanent)
            count(t, flt_place_in_chain(places, flt_mechanism(kind, true, 0), cell), 1);
    }
}

flt_exposure flt_exposure_of(const flt_places *places, uint32_t cause) {
    if (cause == FLT_NONE) return places->total;
    flt_cause_kind kind = flt_kind_of_cause(places, cause);
    if (kind == FLT_CAUSE_CELL_TYPE) return places->of_type[cause];
    flt_exposure exposure = {0};
    (kind == FLT_CAUSE_NET ? count_net : count_scan_cell)(places, cause - places->first_cause[kind],
                                                          &(tally){.sum = &exposure});
    return exposure;
}

static bool is_exposed(const flt_exposure *exposure) {
    for (uint32_t m = 0; m < FLT_N_MECHANISMS; m++)
        if (exposure->of[m] > 0) return true;
    return false;
}

bool flt_places_init(flt_places *places, const flt_tester *tester) {
    const flt_netlist *nl = tester->scan->netlist;
    *places = (flt_places){.scan = tester->scan};
    if (!flt_cell_types_init(&places->types, nl) || !flt_visibility_measure(&places->visibility, tester)) return false;
    uint32_t n_types = places->types.names.n, n_cells = tester->scan->n_cells;
    places->first_cause[FLT_CAUSE_NET] = n_types;
    places->first_cause[FLT_CAUSE_SCAN_CELL] = n_types + nl->n_nets;
    places->first_cause[FLT_N_CAUSE_KINDS] = n_types + nl->n_nets + n_cells;
    places->of_type = FLT_NEW(flt_exposure, n_types);
    if (!places->of_type) return false;

    tally t = {&places->total, places->of_type};
    for (flt_net net = 0; net < nl->n_nets; net++) {
        if (!flt_site_exists(nl, net)) continue;
        count_net(places, net, &t);
        places->n_causes[FLT_CAUSE_NET]++;
    }
    for (uint32_t cell = 0; cell < n_cells; cell++) count_scan_cell(places, cell, &t);
    places->n_causes[FLT_CAUSE_SCAN_CELL] = n_cells;
    for (uint32_t type = 0; type < n_types; type++)
        places->n_causes[FLT_CAUSE_CELL_TYPE] += is_exposed(&places->of_type[type]);
    return true;
}

void flt_places_release(flt_places *places) {
    flt_cell_types_release(&places->types);
    flt_visibility_release(&places->visibility);
    free(places->of_type);
}
