#include "sim/tester/conflicts.h"

#include "model/frozen.h"
#include "sim/tester/bridge.h"

/* Each of these gives the reason for a refusal, as it follows the defect's name, or NULL. */

static const char *wrong_alone(const flt_scan *scan, const flt_defect *d) {
    if (flt_defect_is_intractable(scan->netlist, d))
        return " upsets a clock, a reset or the scan-enable while the chains shift, which cannot be simulated";
    if (flt_defect_needs_cycles(d) && !flt_can_run_cycles(scan->netlist))
        return " lets the logic disturb shifting, which cannot be simulated with launch on capture";
    if (d->kind == FLT_DEFECT_SCAN_BRIDGE && d->cell < flt_chain_length(scan, d->chain) &&
        d->nets[0] == scan->netlist->n_inputs + flt_chain_cells(scan, d->chain)[d->cell].flip_flop)
        return ": the net is that cell's own output";
    return NULL;
}

static bool share_cell(const flt_defect *a, const flt_defect *b) { return a->chain == b->chain && a->cell == b->cell; }

/* Whether two defects of one kind make rival claims to a place. */
static bool contend(const flt_defect *a, const flt_defect *b) {
    switch (flt_locus_of(a->kind)) {
    case FLT_LIES_ON_PATH:
    case FLT_LIES_IN_CELL: /* Frozen cells are checked one by one. */
        return !flt_defect_freezes(a) && !flt_defect_freezes(b) && share_cell(a, b) && a->type != b->type;
    case FLT_LIES_ON_PATH_AND_NET: return true; /* The shifter shows the logic only one path. */
    case FLT_LIES_AT_FAULT: return a->fault == (b->fault ^ 1);
    case FLT_LIES_AT_SITE: return a->fault == b->fault;
    case FLT_LIES_IN_GATE:
    case FLT_LIES_ON_BRANCHES: return a->nets[0] == b->nets[0] && a->window == b->window && a->set & b->set;
    case FLT_LIES_ON_TWO_NETS: break; /* flt_bridges_check sees to these, whatever their kinds. */
    }
    return false;
}

static bool is_on_path(const flt_defect *d) {
    return d->kind == FLT_DEFECT_CHAIN || d->kind == FLT_DEFECT_SCAN_BRIDGE || flt_is_cell_defect(d, FLT_CELL_SA0) ||
           flt_is_cell_defect(d, FLT_CELL_SA1);
}

static const char *wrong_in_cycles(const flt_defect *clocked, const flt_defect *defects, size_t n) {
    bool is_bridge = clocked->kind == FLT_DEFECT_SCAN_BRIDGE;
    for (const flt_defect *d = defects; d < defects + n; d++) {
        if (is_bridge && flt_kind_joins_nets(d->kind) &&
            (d->nets[0] == clocked->nets[0] || d->nets[1] == clocked->nets[0]))
            return ": the net is in two bridges, and can be in only one";
        for (const flt_defect *e = defects; is_on_path(d) && e < d; e++)
            if (is_on_path(e) && share_cell(d, e))
                return is_bridge ? ": on a die with a scan-path bridge, no two defects can share a cell"
                                 : ": on a die with a cell that never shifts, no two defects can share a cell";
    }
    return NULL;
}

static flt_status refuse(const flt_netlist *nl, const flt_defect *defect, const char *why, flt_error *err) {
    char name[512];
    flt_defect_format(nl, defect, name, sizeof name);
    return flt_refuse(err, "defect '%s'%s", name, why);
}

static flt_status check_all(const flt_scan *scan, const flt_defect *defects, size_t n_defects, flt_error *err) {
    for (const flt_defect *d = defects; d < defects + n_defects; d++) {
        const char *why = NULL;
        for (const flt_defect *e = defects; !why && e < d; e++)
            if (e->kind == d->kind && contend(d, e)) why = flt_defect_kinds[d->kind].clash;
        if (!why) why = wrong_alone(scan, d);
        if (why) return refuse(scan->netlist, d, why, err);
    }
    FLT_TRY(flt_bridges_check(scan->netlist, defects, n_defects, err));
    for (const flt_defect *d = defects; d < defects + n_defects; d++) {
        const char *why = flt_defect_needs_cycles(d) ? wrong_in_cycles(d, defects, n_defects) : NULL;
        if (why) return refuse(scan->netlist, d, why, err);
    }
    return FLT_OK;
}

bool flt_list_with_frozen_cells(const flt_netlist *nl, const flt_defect *defects, size_t n_defects,
                                flt_defect_vec *all) {
    bool ok = true;
    for (const flt_defect *d = defects; ok && d < defects + n_defects; d++)
        ok = FLT_PUSH(*all, *d) && (!flt_defect_freezes(d) || flt_defect_frozen_cells(nl, d, all));
    return ok;
}

flt_status flt_inject_check(const flt_scan *scan, const flt_defect *defects, size_t n_defects, flt_error *err) {
    bool any_freezes = false;
    for (size_t i = 0; i < n_defects; i++) any_freezes |= flt_defect_freezes(&defects[i]);
    if (!any_freezes || n_defects == 1) return check_all(scan, defects, n_defects, err);
    flt_defect_vec all = {0};
    flt_status status = flt_list_with_frozen_cells(scan->netlist, defects, n_defects, &all)
                            ? check_all(scan, all.at, all.n, err)
                            : flt_fail_memory(err);
    free(all.at);
    return status;
}
