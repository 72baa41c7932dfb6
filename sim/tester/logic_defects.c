#include "sim/tester/logic_defects.h"

#include "sim/tester/bridge.h"

enum { MAX_SITES = 64, N_SPARE_ROWS = FLT_MAX_ROW_INPUTS + 1 };

/* The sites that a defect forces, and those that it reads. */
typedef struct {
    uint32_t n_sites, n_inputs;
    flt_site sites[MAX_SITES], inputs[FLT_MAX_ROW_INPUTS];
} footprint;

static void place_at_fault(const flt_netlist *nl, const flt_defect *defect, footprint *at) {
    (void)nl;
    at->sites[at->n_sites++] = flt_fault_site(defect->fault);
}

static void place_at_gate(const flt_netlist *nl, const flt_defect *defect, footprint *at) {
    at->sites[at->n_sites++] = defect->nets[0];
    at->n_inputs = flt_gate_input_sites(nl, defect->nets[0], at->inputs);
}

static void place_at_nets(const flt_netlist *nl, const flt_defect *defect, footprint *at) {
    (void)nl;
    for (unsigned side = 0; side < 2; side++)
        at->sites[at->n_sites++] = at->inputs[at->n_inputs++] = defect->nets[side];
}

static void place_at_readers(const flt_netlist *nl, const flt_defect *defect, footprint *at) {
    flt_net net = defect->nets[0];
    size_t first = 64 * (size_t)defect->window;
    for (uint64_t rest = defect->set; rest; rest &= rest - 1) {
        size_t reader = first + flt_lowest_bit(rest);
        if (reader < flt_reader_count(nl, net))
            at->sites[at->n_sites++] = flt_pin_site(nl, nl->readers[nl->reader_at[net] + reader]);
    }
    if (defect->type == FLT_OPEN_FOLLOWS) at->inputs[at->n_inputs++] = defect->nets[1];
}

static flt_rails flipped(const flt_dependent_defect *d, flt_rails driven, const flt_rails *inputs) {
    (void)d, (void)inputs;
    return flt_rails_invert(driven, true);
}

/* The output is inverted where the inputs can spell only rows of the set, and X where they may spell one. */
static flt_rails flipped_in_rows(const flt_dependent_defect *d, flt_rails driven, const flt_rails *inputs) {
    uint64_t may_spell[2] = {0, 0}; /* a row outside the set, and one in it */
    for (unsigned row = 0; row < 1U << d->n_inputs; row++) {
        uint64_t lanes = ~UINT64_C(0);
        for (unsigned i = 0; i < d->n_inputs; i++) lanes &= ~(row >> i & 1 ? inputs[i].zeros : inputs[i].ones);
        may_spell[d->defect.set >> row & 1] |= lanes;
    }
    return flt_rails_xor(driven, (flt_rails){~may_spell[0], ~may_spell[1]});
}

static flt_rails bridged(const flt_dependent_defect *d, flt_rails driven, const flt_rails *inputs) {
    (void)driven;
    return flt_bridge_resolve(d->defect.type, inputs[0], inputs[1]);
}

static flt_rails cut_off(const flt_dependent_defect *d, flt_rails driven, const flt_rails *inputs) {
    if (d->defect.type == FLT_OPEN_FOLLOWS) return inputs[0];
    if (d->defect.type == FLT_OPEN_FLOATS) return flt_rails_invert(driven, true);
    return flt_rails_of(d->defect.type == FLT_OPEN_HIGH ? FLT_ONE : FLT_ZERO);
}

typedef struct {
    flt_defect_kind kind;
    bool reads_pins; /* it sees its inputs after every defect on them, and not only after those of earlier rows */
    void (*place)(const flt_netlist *nl, const flt_defect *defect, footprint *at);
    /* What a site carries while the defect acts, given what drives it. NULL for the constant of a stuck-at fault. */
    flt_rails (*value)(const flt_dependent_defect *d, flt_rails driven, const flt_rails *inputs);
} model;

/* Defects that share a site act in this order, which leads from the gate that drives it to those that read it. */
static const model models[] = {
    {FLT_DEFECT_ROWS, true, place_at_gate, flipped_in_rows}, {FLT_DEFECT_FLIP, false, place_at_fault, flipped},
    {FLT_DEFECT_STUCK, false, place_at_fault, NULL},         {FLT_DEFECT_BRIDGE, false, place_at_nets, bridged},
    {FLT_DEFECT_OPEN, false, place_at_readers, cut_off},
};

/* NULL for a defect on a scan path. */
static const model *model_of(flt_defect_kind kind) {
    for (const model *m = models; m < models + FLT_COUNT(models); m++)
        if (m->kind == kind) return m;
    return NULL;
}

void flt_logic_defect_mark_reads(const flt_circuit *circuit, const flt_defect *defect, bool *marked) {
    const model *m = model_of(defect->kind);
    footprint at = {0};
    if (m && m->value) m->place(circuit->netlist, defect, &at);
    for (uint32_t i = 0; i < at.n_sites; i++) marked[flt_site_driver(circuit, at.sites[i])] = true;
    for (uint32_t i = 0; i < at.n_inputs; i++) marked[flt_site_driver(circuit, at.inputs[i])] = true;
}

void flt_logic_defects_release(flt_logic_defects *logic) {
    free(logic->dependent.at);
    free(logic->rows.at);
}

/* The row of a force, counted from the first of these defects. The plane of its lanes follows. */
static size_t row_offset(size_t force, flt_shape shape) { return (N_SPARE_ROWS + 2 * force) * flt_stride(shape); }

static bool add_forces(flt_logic_defects *logic, flt_overlay *overlay, const model *m, const flt_acting_defect *d) {
    footprint at = {0};
    m->place(overlay->wave.circuit->netlist, &d->defect, &at);
    flt_dependent_defect dependent = {d->defect, d->acts, (uint32_t)overlay->forces.n, at.n_sites, at.n_inputs, {0}};
    memcpy(dependent.inputs, at.inputs, at.n_inputs * sizeof *at.inputs);
    const uint64_t *row = flt_overlay_constant(overlay, flt_fault_value(d->defect.fault) ? FLT_ONE : FLT_ZERO);
    for (uint32_t i = 0; i < at.n_sites; i++)
        if (!flt_overlay_force_on(overlay, at.sites[i], row, d->acts)) return false;
    return !m->value || FLT_PUSH(logic->dependent, dependent);
}

/* Points each dependent force at a row of its own, and at no lanes. */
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

bool flt_logic_defects_force(flt_logic_defects *logic, flt_overlay *overlay, const flt_acting_defect *defects,
                             size_t n_defects) {
    bool ok = true;
    logic->first_force = overlay->forces.n;
    logic->dependent.n = 0;
    for (const model *m = models; m < models + FLT_COUNT(models); m++)
        for (size_t i = 0; ok && i < n_defects; i++)
            if (defects[i].defect.kind == m->kind) ok = add_forces(logic, overlay, m, &defects[i]);
    logic->n_forces = overlay->forces.n - logic->first_force;
    if (ok && (!logic->dependent.n || give_rows(logic, overlay))) return true;
    logic->dependent.n = 0;
    return false;
}

/* The spare rows hold the defect's inputs, and the last of them what drives the site. */
static bool update_force(flt_logic_defects *logic, const flt_dependent_defect *d, uint32_t force, flt_shape shape) {
    size_t stride = flt_stride(shape);
    const model *m = model_of(d->defect.kind);
    uint64_t *spare = logic->rows.at, *row = spare + row_offset(force - logic->first_force, shape);
    uint64_t *lanes = row + stride, changes = 0;
    for (size_t w = 0; w < shape.n_words; w++) {
        flt_rails inputs[FLT_MAX_ROW_INPUTS], driven = flt_row_get(spare + FLT_MAX_ROW_INPUTS * stride, w, shape);
        for (uint32_t i = 0; i < d->n_inputs; i++) inputs[i] = flt_row_get(spare + i * stride, w, shape);
        flt_rails value = m->value(d, driven, inputs);
        uint64_t held = flt_rails_differ(value, driven) & (d->acts ? d->acts[w] : ~UINT64_C(0));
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
        size_t n_seen = model_of(d->defect.kind)->reads_pins ? overlay->forces.n : d->first_force;
        for (uint32_t k = 0; k < d->n_inputs; k++)
            flt_overlay_read(overlay, d->inputs[k], n_seen, logic->rows.at + k * stride);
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
