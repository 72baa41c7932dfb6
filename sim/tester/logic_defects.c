#include "sim/tester/logic_defects.h"

#include "sim/logic/frames.h"

enum { N_SPARE_ROWS = FLT_MAX_ROW_INPUTS + 1 };

/* A scan-enable that is stuck on is a plain stuck-at fault where the netlist has the pin. One that is stuck off changes
 * no capture. A fault that freezes cells may have other readers too. */
static flt_defect logic_part(const flt_scan *scan, const flt_defect *defect) {
    if (flt_defect_freezes(defect)) return flt_stuck_defect(defect->fault);
    flt_fault on_pin =
        flt_is_cell_defect(defect, FLT_CELL_SE1) ? flt_scan_enable_fault(scan->netlist, defect) : FLT_NONE;
    return on_pin == FLT_NONE ? *defect : flt_stuck_defect(on_pin);
}

/* The footprint of a dependent defect, and an empty one for any other. */
static void place_if_dependent(const flt_scan *scan, const flt_defect *defect, flt_footprint *at) {
    flt_defect part = logic_part(scan, defect);
    const flt_action *action = flt_action_of(&part);
    at->n_sites = at->n_inputs = 0;
    if (action && flt_action_is_dependent(action, &part)) flt_action_place(action, scan, &part, at);
}

static bool needs_launch(const flt_defect *defect) { return flt_defect_kinds[defect->kind].needs_launch; }

void flt_logic_defect_mark_reads(const flt_circuit *circuit, const flt_scan *scan, const flt_defect *defect,
                                 bool *marked) {
    flt_footprint at;
    place_if_dependent(scan, defect, &at);
    for (uint32_t i = 0; i < at.n_sites; i++) marked[flt_site_driver(circuit, at.sites[i])] = true;
    for (uint32_t i = 0; i < at.n_inputs; i++)
        if (at.inputs[i] != FLT_NONE) marked[flt_site_driver(circuit, at.inputs[i])] = true;
}

static bool add_once(flt_site_vec *sites, flt_site site) {
    for (size_t i = 0; i < sites->n; i++)
        if (sites->at[i] == site) return true;
    return site == FLT_NONE || FLT_PUSH(*sites, site);
}

bool flt_logic_defects_list_sites(const flt_scan *scan, const flt_defect *defects, size_t n_defects,
                                  flt_site_vec *sites) {
    bool ok = true;
    for (size_t k = 0; k < n_defects; k++) {
        flt_footprint at;
        place_if_dependent(scan, &defects[k], &at);
        for (uint32_t i = 0; ok && i < at.n_sites; i++) ok = add_once(sites, at.sites[i]);
        for (uint32_t i = 0; ok && i < at.n_inputs && !needs_launch(&defects[k]); i++)
            ok = add_once(sites, at.inputs[i]);
    }
    return ok;
}

void flt_logic_defects_release(flt_logic_defects *logic) {
    free(logic->dependent.at);
    free(logic->rows.at);
}

/* The row of a force, counted from the first of these defects. The plane of its lanes follows. */
static size_t row_offset(size_t force, flt_shape shape) { return (N_SPARE_ROWS + 2 * force) * flt_stride(shape); }

static bool add_forces_in(uint32_t frame, flt_logic_defects *logic, flt_overlay *overlay, const flt_scan *scan,
                          const flt_action *action, const flt_defect *defect, const uint64_t *acts) {
    const flt_circuit *c = overlay->wave.circuit;
    bool is_dependent = flt_action_is_dependent(action, defect);
    flt_footprint at;
    flt_action_place(action, scan, defect, &at);
    flt_dependent_defect dependent = {.defect = *defect,
                                      .action = action,
                                      .acts = acts,
                                      .first_force = (uint32_t)overlay->forces.n,
                                      .n_forces = at.n_sites,
                                      .n_inputs = at.n_inputs,
                                      .setting = at.setting};
    for (uint32_t i = 0; i < at.n_inputs; i++) dependent.inputs[i] = flt_site_in_frame(c, at.inputs[i], frame);
    /* With taps, a site's value before the launch is its own tap in that frame, which other defects have acted on. */
    if (needs_launch(defect) && c->tapped.n)
        dependent.inputs[0] = flt_site_in_frame(c, at.sites[0], flt_launch_frame(c->netlist));
    /* Until a dependent force has its own row, any will do but a constant, which would act in every time frame. */
    const uint64_t *row = is_dependent ? overlay->good : flt_overlay_constant(overlay, at.setting ? FLT_ONE : FLT_ZERO);
    for (uint32_t i = 0; i < at.n_sites; i++)
        if (!flt_overlay_force_on(overlay, flt_site_in_frame(c, at.sites[i], frame), row, acts)) return false;
    return !is_dependent || FLT_PUSH(logic->dependent, dependent);
}

/* A slow net has time to settle in every cycle but the last. */
static bool add_forces(flt_logic_defects *logic, flt_overlay *overlay, const flt_scan *scan, const flt_action *action,
                       const flt_defect *defect, const uint64_t *acts) {
    const flt_netlist *nl = scan->netlist;
    if (!overlay->wave.circuit->tapped.n) return add_forces_in(0, logic, overlay, scan, action, defect, acts);
    bool is_slow = needs_launch(defect);
    uint32_t end = is_slow ? flt_frame_count(nl) : flt_tapped_frame_count(nl);
    for (uint32_t frame = is_slow ? flt_measured_frame(nl) : 0; frame < end; frame++)
        if (!add_forces_in(frame, logic, overlay, scan, action, defect, acts)) return false;
    return true;
}

/* Gives each dependent force a row of its own, and an empty set of lanes. */
static bool give_rows(flt_logic_defects *logic, flt_overlay *overlay) {
    flt_shape shape = overlay->wave.shape;
    if (!FLT_RESERVE(logic->rows, row_offset(logic->n_forces, shape))) return false;
    for (size_t i = 0; i < logic->dependent.n; i++) {
        const flt_dependent_defect *d = &logic->dependent.at[i];
        for (uint32_t f = d->first_force; f < d->first_force + d->n_forces; f++) {
            uint64_t *row = logic->rows.at + row_offset(f - logic->first_force, shape);
            memset(row, 0, 2 * flt_stride(shape) * sizeof *row);
            overlay->forces.at[f].row = row;
            overlay->forces.at[f].lanes = row + flt_stride(shape);
        }
    }
    return true;
}

bool flt_logic_defects_force(flt_logic_defects *logic, flt_overlay *overlay, const flt_scan *scan,
                             const flt_acting_defect *defects, size_t n_defects) {
    bool ok = true;
    logic->first_force = overlay->forces.n;
    logic->dependent.n = 0;
    bool is_present[FLT_N_DEFECT_KINDS] = {false};
    for (size_t i = 0; i < n_defects; i++) is_present[logic_part(scan, &defects[i].defect).kind] = true;
    size_t n_after_first_row = overlay->forces.n;
    for (const flt_action *action = flt_actions; action < flt_actions + flt_n_actions; action++) {
        if (!is_present[action->kind] || (action->kind == FLT_DEFECT_SCAN_BRIDGE && !logic->path_bit)) continue;
        size_t first_dependent = logic->dependent.n;
        const size_t n_seen[] = {[FLT_SEES_EARLIER_ROWS] = overlay->forces.n,
                                 [FLT_SEES_FIRST_ROW] = n_after_first_row,
                                 [FLT_SEES_ALL_ROWS] = UINT32_MAX};
        for (size_t i = 0; ok && i < n_defects; i++) {
            flt_defect part = logic_part(scan, &defects[i].defect);
            if (flt_action_is_for(action, &part)) ok = add_forces(logic, overlay, scan, action, &part, defects[i].acts);
        }
        for (size_t i = first_dependent; i < logic->dependent.n; i++)
            logic->dependent.at[i].n_seen = n_seen[action->sees];
        if (action == flt_actions) n_after_first_row = overlay->forces.n;
    }
    logic->n_forces = overlay->forces.n - logic->first_force;
    if (ok && (!logic->dependent.n || give_rows(logic, overlay))) return true;
    logic->dependent.n = 0;
    return false;
}

/* The spare rows hold the defect's inputs, and the last of them what drives the site. */
static bool update_force(flt_logic_defects *logic, const flt_dependent_defect *d, uint32_t force, flt_shape shape) {
    size_t stride = flt_stride(shape);
    flt_operands of = flt_operands_of(d);
    uint64_t *spare = logic->rows.at, *row = spare + row_offset(force - logic->first_force, shape);
    uint64_t *lanes = row + stride, changes = 0;
    for (size_t w = 0; w < shape.n_words; w++) {
        of.driven = flt_row_get(spare + FLT_MAX_ROW_INPUTS * stride, w, shape);
        for (uint32_t i = 0; i < d->n_inputs; i++) of.inputs[i] = flt_row_get(spare + i * stride, w, shape);
        flt_rails value = d->action->value(&of);
        uint64_t held = flt_rails_differ(value, of.driven) & (d->acts ? d->acts[w] : ~UINT64_C(0));
        changes |= (held ^ lanes[w]) | (held & flt_rails_differ(value, flt_row_get(row, w, shape)));
        lanes[w] = held;
        flt_row_put(row, w, value, shape);
    }
    return changes;
}

bool flt_logic_defects_update(flt_logic_defects *logic, flt_overlay *overlay) {
    size_t stride = flt_stride(overlay->wave.shape);
    bool changed = false;
    for (size_t i = 0; i < logic->dependent.n; i++) {
        const flt_dependent_defect *d = &logic->dependent.at[i];
        for (uint32_t k = 0; k < d->n_inputs; k++)
            if (d->inputs[k] == FLT_NONE)
                memcpy(logic->rows.at + k * stride, logic->path_bit, stride * sizeof *logic->path_bit);
            else
                flt_overlay_read(overlay, d->inputs[k], d->n_seen, logic->rows.at + k * stride);
        for (uint32_t force = d->first_force; force < d->first_force + d->n_forces; force++) {
            flt_site site = overlay->forces.at[force].site;
            flt_overlay_read(overlay, site, d->first_force, logic->rows.at + FLT_MAX_ROW_INPUTS * stride);
            if (!update_force(logic, d, force, overlay->wave.shape)) continue;
            flt_overlay_touch(overlay, site);
            changed = true;
        }
    }
    return changed;
}

void flt_logic_defects_resolve(flt_logic_defects *logic, flt_overlay *overlay) {
    flt_overlay_settle(overlay);
    /* One defect can feed another. With no loops, each pass gets at least one more right. */
    for (size_t pass = 0; pass < logic->dependent.n && flt_logic_defects_update(logic, overlay); pass++)
        flt_overlay_settle(overlay);
}
