/* Where in a design a defect lies, and what else it is there. */
#include "model/defect.h"

bool flt_defect_equal(const flt_defect *a, const flt_defect *b) {
    return a->kind == b->kind && a->type == b->type && a->chain == b->chain && a->cell == b->cell &&
           a->probability == b->probability && a->fault == b->fault && a->nets[0] == b->nets[0] &&
           a->nets[1] == b->nets[1] && a->window == b->window && a->set == b->set;
}

flt_site flt_defect_site(const flt_defect *defect) {
    if (flt_kind_is_at_site(defect->kind)) return flt_fault_site(defect->fault);
    return flt_locus_of(defect->kind) == FLT_LIES_IN_GATE ? defect->nets[0] : FLT_NONE;
}

flt_net flt_defect_net(const flt_netlist *nl, const flt_defect *defect) {
    if (!flt_kind_is_in_logic(defect->kind)) return FLT_NONE;
    return flt_kind_is_at_site(defect->kind) ? flt_site_net(nl, flt_fault_site(defect->fault)) : defect->nets[0];
}

size_t flt_defect_nets(const flt_netlist *nl, const flt_defect *defect, flt_net nets[2]) {
    if (!flt_kind_is_in_logic(defect->kind)) return 0;
    nets[0] = flt_defect_net(nl, defect);
    nets[1] = defect->nets[1];
    return flt_kind_joins_nets(defect->kind) ? 2 : 1;
}

bool flt_is_on_branches(const flt_netlist *nl, const flt_defect *defect) {
    return flt_kind_cuts_branches(defect->kind) ||
           (flt_kind_is_at_site(defect->kind) && flt_fault_site(defect->fault) >= nl->n_nets);
}

/* The inputs of a gate. */

/* A flip-flop cell is no gate, and none of its outputs counts as one. */
static uint32_t instance_inputs(const flt_netlist *nl, const flt_instance_pin *output, flt_site *sites) {
    const flt_instance_pins *all = &nl->instance_pins;
    const flt_instance_pin *t = output;
    while (t > all->list && t[-1].instance == output->instance) t--;
    uint32_t n = 0;
    bool is_gate = false;
    for (; t < all->list + all->n && t->instance == output->instance; t++) {
        if (t->site < nl->n_nets && flt_instance_pin_at(all, t->site) == t)
            is_gate |= !(nl->flags[t->site] & FLT_NET_NO_GATE);
        else if (n < FLT_MAX_ROW_INPUTS)
            sites[n++] = t->site;
        else
            return 0;
    }
    return is_gate ? n : 0;
}

uint32_t flt_gate_input_sites(const flt_netlist *nl, flt_net net, flt_site sites[FLT_MAX_ROW_INPUTS]) {
    if (nl->flags[net] & FLT_NET_HIDDEN) return 0;
    uint32_t n = flt_fanin_count(nl, net);
    const flt_complex_pin *pins = NULL;
    if (nl->flags[net] & (FLT_NET_COMPLEX_GATE | FLT_NET_NO_GATE)) {
        const flt_instance_pin *output = flt_instance_pin_at(&nl->instance_pins, net);
        if (output) return instance_inputs(nl, output, sites);
        if (!nl->n_complex_pins) return 0;
        pins = flt_complex_pins_of(nl, net, &n);
    }
    if (n > FLT_MAX_ROW_INPUTS) return 0;
    for (uint32_t i = 0; i < n; i++)
        sites[i] = flt_pin_site(nl, pins ? nl->fanin_at[pins[i].buffer] : nl->fanin_at[net] + i);
    return n;
}

/* Defects that disturb shifting. */

static bool is_permanently_stuck(const flt_defect *defect) {
    return defect->kind == FLT_DEFECT_STUCK && defect->probability == FLT_ALWAYS;
}

/* NULL unless a class of faults lies on a scan path. */
static const flt_shift_site *find_on_path(const flt_netlist *nl, flt_fault leader) {
    if (!nl->test_access.n_shift_sites) return NULL;
    return bsearch(&(flt_shift_site){.site = flt_fault_site(leader)}, nl->test_access.shift_sites,
                   nl->test_access.n_shift_sites, sizeof(flt_shift_site), flt_shift_site_compare);
}

static flt_defect stuck_path(uint32_t chain, uint32_t cell, bool value) {
    return (flt_defect){.kind = FLT_DEFECT_CHAIN,
                        .type = value ? FLT_CHAIN_SA1 : FLT_CHAIN_SA0,
                        .chain = chain,
                        .cell = cell,
                        .probability = FLT_ALWAYS};
}

bool flt_defect_in_chain(const flt_scan *scan, const flt_defect *defect, flt_defect *path_part) {
    const flt_netlist *nl = scan->netlist;
    if (flt_is_cell_defect(defect, FLT_CELL_SA0) || flt_is_cell_defect(defect, FLT_CELL_SA1)) {
        *path_part = stuck_path(defect->chain, defect->cell, defect->type == FLT_CELL_SA1);
        return true;
    }
    if (!is_permanently_stuck(defect) || !nl->test_access.n_shift_sites) return false;
    flt_fault leader = flt_fault_leader(nl, defect->fault);
    const flt_shift_site *path = find_on_path(nl, leader);
    if (path) *path_part = stuck_path(path->chain, path->cell, flt_fault_value(leader) != path->inverted);
    return path;
}

bool flt_defect_is_intractable(const flt_netlist *nl, const flt_defect *defect) {
    if (!is_permanently_stuck(defect) || !nl->test_access.harm) return false;
    flt_fault leader = flt_fault_leader(nl, defect->fault);
    return flt_fault_harm(nl, leader) && !find_on_path(nl, leader);
}

/* Scan-enable pins. */

flt_fault flt_scan_enable_fault(const flt_netlist *nl, const flt_defect *defect) {
    const flt_test_access *own = &nl->test_access;
    bool is_on = flt_is_cell_defect(defect, FLT_CELL_SE1);
    if (!own->n_chains || !(is_on || flt_is_cell_defect(defect, FLT_CELL_SE0))) return FLT_NONE;
    uint32_t flip_flop = own->cells[own->chains[defect->chain].first_cell + defect->cell].flip_flop;
    flt_fault off = own->flip_flop_sites[flip_flop].scan_off;
    return off == FLT_NONE ? FLT_NONE : off ^ is_on;
}

bool flt_fault_in_scan_enable(const flt_scan *scan, flt_fault fault, flt_defect *defect) {
    const flt_netlist *nl = scan->netlist;
    /* One of the two faults on such a pin harms shifting, which spares most others the search. */
    if (!flt_fault_harm(nl, flt_fault_leader(nl, fault)) && !flt_fault_harm(nl, flt_fault_leader(nl, fault ^ 1)))
        return false;
    for (uint32_t i = 0; i < scan->n_cells; i++) {
        const flt_scan_cell *cell = &scan->cells[i];
        flt_fault off = nl->test_access.flip_flop_sites[cell->flip_flop].scan_off;
        if (flt_fault_site(off) != flt_fault_site(fault)) continue;
        *defect = flt_scan_cell_defect(fault == off ? FLT_CELL_SE0 : FLT_CELL_SE1, cell->chain,
                                       i - scan->chain_at[cell->chain]);
        return true;
    }
    return false;
}
