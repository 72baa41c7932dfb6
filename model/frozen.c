#include "model/frozen.h"

#include "base/lower_bound.h"

/* A walk from a fault to all the pins that it sticks. */
typedef struct {
    const flt_netlist *nl;
    flt_fault_vec pending;
    flt_defect_vec *cells;
    bool stops_clock, does_other_harm;
} descent;

static bool add_cell(descent *d, const flt_freezing_pin *pin) {
    const flt_test_access *access = &d->nl->test_access;
    if (pin->cell == FLT_NONE) {
        /* A flip-flop in no chain is X whatever its clock does, unless a protocol or an earlier frame sets it. */
        d->does_other_harm |= access->sequence.letters.n || access->procedure.n_links;
        return true;
    }
    uint32_t chain = access->cells[pin->cell].chain;
    d->stops_clock |= pin->is_clock;
    return FLT_PUSH(*d->cells, flt_scan_cell_defect(pin->value ? FLT_CELL_SA1 : FLT_CELL_SA0, chain,
                                                    pin->cell - access->chains[chain].first_cell));
}

static bool follow(descent *d, flt_fault leader) {
    const flt_netlist *nl = d->nl;
    const flt_freezing_pin *pin = nl->test_access.freezing_pins;
    pin += FLT_LOWER_BOUND(pin, nl->test_access.n_freezing_pins, fault, leader);
    const flt_freezing_pin *end = nl->test_access.freezing_pins + nl->test_access.n_freezing_pins;
    flt_site site = flt_fault_site(leader);
    bool ok = true;
    if (pin < end && pin->fault == leader) {
        for (; ok && pin < end && pin->fault == leader; pin++) ok = add_cell(d, pin);
    } else if (site < nl->n_nets && flt_has_branches(nl, site) && !(nl->flags[site] & FLT_NET_EXPOSED)) {
        for (uint32_t r = nl->reader_at[site]; ok && r < nl->reader_at[site + 1]; r++)
            ok = FLT_PUSH(d->pending, flt_fault_at(nl->n_nets + nl->readers[r], flt_fault_value(leader)));
    } else {
        d->does_other_harm |= flt_fault_harm(nl, leader) != FLT_HARM_NONE;
    }
    return ok;
}

static int by_cell(const void *left, const void *right) {
    const flt_defect *a = left, *b = right;
    if (a->chain != b->chain) return a->chain < b->chain ? -1 : 1;
    return (a->cell > b->cell) - (a->cell < b->cell);
}

bool flt_fault_frozen_cells(const flt_netlist *nl, flt_fault fault, flt_defect_vec *cells, flt_defect *whole) {
    if (!nl->test_access.n_freezing_pins) return true;
    size_t first = cells->n;
    descent d = {.nl = nl, .cells = cells};
    bool ok = FLT_PUSH(d.pending, fault);
    while (ok && d.pending.n && !d.does_other_harm) ok = follow(&d, flt_fault_leader(nl, d.pending.at[--d.pending.n]));
    free(d.pending.at);
    if (!ok || d.does_other_harm) cells->n = first;
    if (cells->n == first) return ok;
    qsort(cells->at + first, cells->n - first, sizeof *cells->at, by_cell);
    *whole = flt_scan_cell_defect(d.stops_clock ? FLT_CELL_NO_CLOCK : FLT_CELL_IN_RESET, cells->at[first].chain,
                                  cells->at[first].cell);
    whole->fault = fault;
    return true;
}

bool flt_defect_frozen_cells(const flt_netlist *nl, const flt_defect *defect, flt_defect_vec *cells) {
    size_t first = cells->n;
    if (!flt_fault_frozen_cells(nl, defect->fault, cells, &(flt_defect){0})) return false;
    for (size_t i = 0; i < defect->window && first + i < cells->n; i++)
        cells->at[first + i].type = defect->set >> i & 1 ? FLT_CELL_SA1 : FLT_CELL_SA0;
    return true;
}

static bool add_class(const flt_netlist *nl, flt_fault leader, flt_fault_vec *faults) {
    return FLT_PUSH(*faults, leader) && flt_fault_followers(nl, leader, faults);
}

bool flt_freezing_faults(const flt_netlist *nl, uint32_t chain, uint32_t cell, flt_fault_vec *faults) {
    const flt_test_access *access = &nl->test_access;
    size_t first = faults->n;
    bool ok = true;
    for (uint32_t i = 0; ok && i < access->n_freezing_pins; i++)
        if (access->freezing_pins[i].cell == access->chains[chain].first_cell + cell)
            ok = add_class(nl, access->freezing_pins[i].fault, faults);
    for (size_t i = first; ok && i < faults->n; i++) {
        flt_site site = flt_fault_site(faults->at[i]);
        if (site >= nl->n_nets)
            ok = add_class(nl, flt_fault_at(flt_site_net(nl, site), flt_fault_value(faults->at[i])), faults);
    }
    return ok;
}

/* FLT_NONE unless just one named net follows the flip-flop's value, and is read. */
static flt_net only_output(const flt_netlist *nl, uint32_t flip_flop) {
    flt_net value = nl->test_access.flip_flop_sites[flip_flop].value, found = FLT_NONE;
    for (uint32_t r = nl->reader_at[value]; r < nl->reader_at[value + 1]; r++) {
        flt_net net = nl->pin_gate[nl->readers[r]];
        if (net == FLT_NONE || nl->flags[net] & FLT_NET_HIDDEN || !flt_reader_count(nl, net)) continue;
        if (found != FLT_NONE || flt_fanin_count(nl, net) != 1) return FLT_NONE;
        found = net;
    }
    return found;
}

bool flt_defect_holds_cell(const flt_scan *scan, const flt_defect *defect, flt_defect *in_cell) {
    const flt_netlist *nl = scan->netlist;
    flt_defect path;
    *in_cell = *defect;
    if (!flt_defect_in_chain(scan, defect, &path)) return flt_defect_freezes(defect);
    if (defect->kind == FLT_DEFECT_SCAN_CELL) return true;
    if (path.cell == flt_chain_length(scan, path.chain)) return false;
    bool value = path.type == FLT_CHAIN_SA1;
    *in_cell = flt_scan_cell_defect(value ? FLT_CELL_SA1 : FLT_CELL_SA0, path.chain, path.cell);
    flt_net output = only_output(nl, flt_chain_cells(scan, path.chain)[path.cell].flip_flop);
    return output != FLT_NONE &&
           flt_fault_leader(nl, defect->fault) ==
               flt_fault_leader(nl, flt_fault_at(output, value != flt_gate_inverts(nl->kind[output])));
}
