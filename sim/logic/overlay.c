#include "sim/logic/overlay.h"

bool flt_overlay_init(flt_overlay *overlay, const flt_circuit *circuit, const uint64_t *good, flt_shape shape) {
    *overlay = (flt_overlay){.good = good,
                             .own = flt_scratch_rows_new(circuit->n_nodes, shape),
                             .load = FLT_NEW(const uint64_t *, circuit->netlist->n_stimuli),
                             .last_force = FLT_NEW(uint32_t, circuit->n_nodes),
                             .constants = flt_rows_new(FLT_X + 1, shape),
                             .spare = flt_rows_new(2, shape)};
    if (!overlay->own || !overlay->load || !overlay->last_force || !overlay->constants || !overlay->spare ||
        !flt_wave_init(&overlay->wave, circuit, shape))
        return false;
    flt_wave_attach(&overlay->wave, good, shape);
    for (flt_value value = FLT_ZERO; value <= FLT_X; value++)
        flt_row_fill(overlay->constants + value * flt_stride(shape), value, shape);
    return true;
}

void flt_overlay_release(flt_overlay *overlay) {
    flt_wave_release(&overlay->wave);
    flt_scratch_rows_free(overlay->own);
    free(overlay->load);
    free(overlay->forces.at);
    free(overlay->last_force);
    free(overlay->constants);
    free(overlay->spare);
}

static flt_node site_node(const flt_overlay *overlay, flt_site site) {
    return flt_line_node(flt_site_line(overlay->wave.circuit, site));
}

static bool has_controls(const flt_circuit *c, flt_site site) {
    return site < flt_site_limit(c->netlist) && flt_acting_site(c, flt_fault_at(site, false)) != site;
}

void flt_overlay_touch(flt_overlay *overlay, flt_site site) {
    const flt_circuit *c = overlay->wave.circuit;
    flt_queue_push(&overlay->wave.queue, site_node(overlay, site));
    for (unsigned value = 0; value < 2 && has_controls(c, site); value++)
        flt_queue_push(&overlay->wave.queue, site_node(overlay, flt_acting_site(c, flt_fault_at(site, value))));
}

static bool add_force(flt_overlay *overlay, flt_site site, const uint64_t *row, const uint64_t *lanes) {
    flt_node node = site_node(overlay, site);
    if (!FLT_PUSH(overlay->forces, (flt_force){site, overlay->last_force[node] - 1, row, lanes})) return false;
    overlay->last_force[node] = (uint32_t)overlay->forces.n;
    flt_queue_push(&overlay->wave.queue, node);
    return true;
}

/* A 0 or a 1 goes on its control, and an X on both. */
bool flt_overlay_force_on(flt_overlay *overlay, flt_site site, const uint64_t *row, const uint64_t *lanes) {
    const flt_circuit *c = overlay->wave.circuit;
    if (!has_controls(c, site)) return add_force(overlay, site, row, lanes);
    flt_site keep = flt_acting_site(c, flt_fault_at(site, false)), set = flt_acting_site(c, flt_fault_at(site, true));
    if (row == flt_overlay_constant(overlay, FLT_ZERO)) return add_force(overlay, keep, row, lanes);
    if (row == flt_overlay_constant(overlay, FLT_ONE)) return add_force(overlay, set, row, lanes);
    if (row != flt_overlay_constant(overlay, FLT_X)) return add_force(overlay, site, row, lanes);
    return add_force(overlay, keep, row, lanes) && add_force(overlay, set, row, lanes);
}

static flt_site pop_force(flt_overlay *overlay) {
    const flt_force *force = &overlay->forces.at[--overlay->forces.n];
    overlay->last_force[site_node(overlay, force->site)] = force->next + 1;
    return force->site;
}

void flt_overlay_lift(flt_overlay *overlay, size_t n) {
    while (overlay->forces.n > n) flt_overlay_touch(overlay, pop_force(overlay));
}

void flt_overlay_load(flt_overlay *overlay, uint32_t column, const uint64_t *row) {
    overlay->load[column] = row;
    flt_queue_push(&overlay->wave.queue, flt_source(column));
}

void flt_overlay_commit(flt_overlay *overlay) {
    flt_wave *wave = &overlay->wave;
    size_t stride = flt_stride(wave->shape);
    for (uint32_t i = 0; i < wave->n_changes; i++) {
        flt_node node = wave->changes[i].node;
        wave->row[node] = memcpy(overlay->own + node * stride, wave->row[node], stride * sizeof(uint64_t));
    }
    wave->n_changes = 0;
    overlay->n_committed = overlay->forces.n;
}

void flt_overlay_discard(flt_overlay *overlay) {
    flt_wave_undo(&overlay->wave);
    while (overlay->forces.n > overlay->n_committed) pop_force(overlay);
}

uint64_t flt_force_rank(const flt_netlist *nl, flt_site site, size_t n_forces) {
    if (site >= flt_site_limit(nl)) return n_forces; /* a control, which has its line to itself */
    return (uint64_t)(2 * flt_site_net(nl, site) + (site >= nl->n_nets)) << 32 | n_forces;
}

/* The rank of the last force, up to a rank, that holds a line in all lanes. 0 if there is none. */
static uint64_t last_override(const flt_overlay *overlay, flt_line line, uint64_t up_to) {
    const flt_circuit *c = overlay->wave.circuit;
    uint64_t last = 0;
    for (uint32_t i = overlay->last_force[flt_line_node(line)] - 1; i != FLT_NONE; i = overlay->forces.at[i].next) {
        const flt_force *force = &overlay->forces.at[i];
        if (force->lanes || flt_site_line(c, force->site) != line) continue;
        uint64_t rank = flt_force_rank(c->netlist, force->site, i + 1);
        if (rank > last && rank <= up_to) last = rank;
    }
    return last;
}

/* Passes a value through the forces on a line with ranks in a range. Gives `value` if there are none, or else `row`. */
static const uint64_t *apply_forces(const flt_overlay *overlay, flt_line line, uint64_t from, uint64_t up_to,
                                    const uint64_t *value, uint64_t *row) {
    const flt_circuit *c = overlay->wave.circuit;
    flt_shape shape = overlay->wave.shape;
    for (;; value = row) {
        const flt_force *first = NULL;
        uint64_t first_rank = up_to;
        for (uint32_t i = overlay->last_force[flt_line_node(line)] - 1; i != FLT_NONE; i = overlay->forces.at[i].next) {
            const flt_force *force = &overlay->forces.at[i];
            if (flt_site_line(c, force->site) != line) continue;
            uint64_t rank = flt_force_rank(c->netlist, force->site, i + 1);
            if (rank >= from && rank <= first_rank) first = force, first_rank = rank;
        }
        if (!first) return value;
        bool inverted = flt_site_inverted(c, first->site);
        if (!first->lanes) flt_row_copy(row, first->row, inverted, shape);
        for (size_t w = 0; first->lanes && w < shape.n_words; w++) {
            flt_rails forced = flt_rails_invert(flt_row_get(first->row, w, shape), inverted);
            flt_row_put(row, w, flt_rails_select(first->lanes[w], forced, flt_row_get(value, w, shape)), shape);
        }
        from = first_rank + 1;
    }
}

/* What a node would put on its output line, with the forces on its inputs. */
static void drive(const flt_overlay *overlay, flt_node node, uint64_t *row) {
    const flt_circuit *c = overlay->wave.circuit;
    flt_shape shape = overlay->wave.shape;
    if (node < c->first_chip_gate) {
        /* The tester keeps to its program, whatever load arrives. So its own gates keep their good values. */
        const uint64_t *load = node < c->first_gate ? overlay->load[node - FLT_FIRST_SOURCE] : NULL;
        memcpy(row, load ? load : overlay->good + node * flt_stride(shape), flt_stride(shape) * sizeof *row);
        return;
    }
    const flt_gate *gate = &c->gates[node];
    const uint64_t *in[2];
    for (unsigned i = 0; i < 2; i++)
        in[i] = apply_forces(overlay, 3 * node + 1 + i, 0, UINT64_MAX, overlay->wave.row[flt_lit_node(gate->in[i])],
                             overlay->spare + i * flt_stride(shape));
    for (size_t w = 0; w < shape.n_words; w++) {
        flt_rails a = flt_rails_invert(flt_row_get(in[0], w, shape), flt_lit_inverted(gate->in[0]));
        flt_rails b = flt_rails_invert(flt_row_get(in[1], w, shape), flt_lit_inverted(gate->in[1]));
        flt_row_put(row, w, gate->is_xor ? flt_rails_xor(a, b) : flt_rails_and(a, b), shape);
    }
}

/* Fills a row with a node's output line, after its forces up to a rank. */
static void read_output(const flt_overlay *overlay, flt_node node, uint64_t up_to, uint64_t *row) {
    uint64_t from = last_override(overlay, flt_output_line(node), up_to);
    if (!from) drive(overlay, node, row);
    apply_forces(overlay, flt_output_line(node), from, up_to, row, row);
}

void flt_overlay_evaluate(const flt_overlay *overlay, flt_node node, uint64_t *row) {
    read_output(overlay, node, UINT64_MAX, row);
}

void flt_overlay_read(const flt_overlay *overlay, flt_site site, size_t n_forces, uint64_t *row) {
    const flt_circuit *c = overlay->wave.circuit;
    flt_line line = flt_site_line(c, site);
    flt_node node = flt_line_node(line);
    uint64_t up_to = flt_force_rank(c->netlist, site, n_forces);
    const uint64_t *value = row;
    if (line == flt_output_line(node) && overlay->last_force[node])
        read_output(overlay, node, up_to, row);
    else
        value = apply_forces(overlay, line, 0, up_to, overlay->wave.row[flt_line_driver(c, line)], row);
    flt_row_copy(row, value, flt_site_inverted(c, site), overlay->wave.shape);
}
