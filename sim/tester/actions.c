#include "sim/tester/actions.h"

#include "sim/logic/frames.h"
#include "sim/tester/bridge.h"
#include "sim/tester/rails_table.h"

/* Footprints. */

static void place_at_fault(const flt_scan *scan, const flt_defect *defect, flt_footprint *at) {
    (void)scan;
    at->sites[at->n_sites++] = flt_fault_site(defect->fault);
    at->setting = flt_fault_value(defect->fault);
}

/* Its input is what the site carried in the launch frame. */
static void place_after_launch(const flt_scan *scan, const flt_defect *defect, flt_footprint *at) {
    place_at_fault(scan, defect, at);
    at->inputs[at->n_inputs++] = flt_launch_site(scan->netlist, flt_site_net(scan->netlist, at->sites[0]));
}

static void place_at_gate(const flt_scan *scan, const flt_defect *defect, flt_footprint *at) {
    at->sites[at->n_sites++] = defect->nets[0];
    at->n_inputs = flt_gate_input_sites(scan->netlist, defect->nets[0], at->inputs);
}

static void place_at_nets(const flt_scan *scan, const flt_defect *defect, flt_footprint *at) {
    (void)scan;
    for (unsigned side = 0; side < 2; side++)
        at->sites[at->n_sites++] = at->inputs[at->n_inputs++] = defect->nets[side];
}

/* Its first input is the bit on the path, which is no site. */
static void place_at_path(const flt_scan *scan, const flt_defect *defect, flt_footprint *at) {
    (void)scan;
    at->inputs[at->n_inputs++] = FLT_NONE;
    at->sites[at->n_sites++] = at->inputs[at->n_inputs++] = defect->nets[0];
}

static void place_at_readers(const flt_scan *scan, const flt_defect *defect, flt_footprint *at) {
    const flt_netlist *nl = scan->netlist;
    for (uint64_t rest = defect->set; rest; rest &= rest - 1)
        if (64 * (size_t)defect->window + flt_lowest_bit(rest) < flt_reader_count(nl, defect->nets[0]))
            at->sites[at->n_sites++] = flt_pin_site(nl, flt_open_pin(nl, defect, rest));
    if (flt_type_of(defect)->follows_net) at->inputs[at->n_inputs++] = defect->nets[1];
    at->setting = defect->type == FLT_OPEN_HIGH;
}

static flt_net value_of(const flt_scan *scan, const flt_scan_cell *cell) {
    return scan->netlist->test_access.flip_flop_sites[cell->flip_flop].value;
}

static void place_at_state(const flt_scan *scan, const flt_defect *defect, flt_footprint *at) {
    at->sites[at->n_sites++] = value_of(scan, flt_chain_cells(scan, defect->chain) + defect->cell);
    at->setting = defect->type == FLT_CELL_SA1;
}

/* For a cell that always shifts and has no scan-enable pin. The setting is whether the path into it inverts. The first
 * cell of a chain that the netlist lacks takes its own bit again, which is still on the scan-in wire. */
static void place_at_capture(const flt_scan *scan, const flt_defect *defect, flt_footprint *at) {
    const flt_netlist *nl = scan->netlist;
    const flt_scan_cell *cell = flt_chain_cells(scan, defect->chain) + defect->cell;
    bool is_first = defect->cell + 1 == flt_chain_length(scan, defect->chain);
    at->sites[at->n_sites++] = nl->test_access.flip_flop_sites[cell->flip_flop].data;
    at->setting = cell->load_inverts != (!is_first && cell[1].load_inverts);
    if (is_first && nl->test_access.n_chains)
        at->inputs[at->n_inputs++] =
            nl->named_net[nl->test_access.ports[nl->test_access.chains[defect->chain].scan_in].name];
    else
        at->inputs[at->n_inputs++] = value_of(scan, cell + !is_first);
}

/* Values. */

static flt_rails flipped(const flt_operands *of) { return flt_rails_invert(of->driven, true); }

/* The setting is whether it is slow to fall. */
static flt_rails delayed(const flt_operands *of) {
    return of->setting ? flt_rails_or(of->driven, of->inputs[0]) : flt_rails_and(of->driven, of->inputs[0]);
}

static flt_rails flipped_in_rows(const flt_operands *of) {
    return flt_rails_xor(of->driven, flt_rails_by_table(of->defect->set, of->inputs, of->n_inputs));
}

static flt_rails bridged(const flt_operands *of) {
    return flt_bridge_resolve(of->defect->type, of->inputs[0], of->inputs[1]);
}

static flt_rails cut_off(const flt_operands *of) { return of->n_inputs ? of->inputs[0] : flipped(of); }

static flt_rails shifted_in(const flt_operands *of) { return flt_rails_invert(of->inputs[0], of->setting); }

/* The table. A kind with no row here, or a type with none, leaves the logic alone. */

const flt_action flt_actions[] = {
    {FLT_DEFECT_SCAN_CELL, place_at_state, .only_types = 1 << FLT_CELL_SA0 | 1 << FLT_CELL_SA1, .while_shifting = true},
    {FLT_DEFECT_ROWS, place_at_gate, .value = flipped_in_rows, .sees = FLT_SEES_ALL_ROWS},
    {FLT_DEFECT_FLIP, place_at_fault, .value = flipped},
    {FLT_DEFECT_SLOW, place_after_launch, .value = delayed},
    {FLT_DEFECT_STUCK, place_at_fault, .while_shifting = true},
    {FLT_DEFECT_BRIDGE, place_at_nets, .value = bridged, .while_shifting = true},
    {FLT_DEFECT_SCAN_BRIDGE, place_at_path, .value = bridged, .only_types = ~(1U << FLT_BRIDGE_NET_DOM),
     .while_shifting = true},
    {FLT_DEFECT_OPEN, place_at_readers, .value = cut_off, .constant_types = 1 << FLT_OPEN_LOW | 1 << FLT_OPEN_HIGH},
    {FLT_DEFECT_SCAN_CELL, place_at_capture, .value = shifted_in, .only_types = 1 << FLT_CELL_SE1,
     .sees = FLT_SEES_FIRST_ROW},
};

const size_t flt_n_actions = FLT_COUNT(flt_actions);

const flt_action *flt_action_of(const flt_defect *defect) {
    for (const flt_action *action = flt_actions; action < flt_actions + flt_n_actions; action++)
        if (flt_action_is_for(action, defect)) return action;
    return NULL;
}

/* The 64 lanes of a word are the rows of the table. */
void flt_action_tabulate(const flt_action *action, flt_operands of, uint64_t tables[2]) {
    for (uint32_t i = 0; i < of.n_inputs; i++) {
        uint64_t zeros = UINT64_MAX / ((UINT64_C(1) << (1U << i)) + 1); /* 0x5555..., 0x3333..., 0x0f0f..., ... */
        of.inputs[i] = (flt_rails){~zeros, zeros};
    }
    for (flt_value driven = FLT_ZERO; driven <= FLT_ONE; driven++) {
        of.driven = flt_rails_of(driven);
        tables[driven] = action->value(&of).ones;
    }
}
