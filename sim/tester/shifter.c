#include "sim/tester/shifter.h"

#include "sim/tester/bridge.h"

/* Sites at one cell act in the order in which they were added. */
static bool add_site(flt_shifter *shifter, const flt_defect *defect, flt_path_defect place) {
    flt_path_site site = {.defect = defect, .at = place};
    if (!FLT_PUSH(shifter->sites, site)) return false;
    flt_path_site *list = shifter->sites.at;
    size_t at = shifter->sites.n - 1;
    for (; at > 0 && list[at - 1].at.cell < place.cell; at--) list[at] = list[at - 1];
    list[at] = site;
    return true;
}

/* Any other defect acts only in the capture cycle. */
static bool acts_while_shifting(const flt_defect *d) {
    const flt_action *action = flt_action_of(d);
    return action && action->while_shifting && flt_is_permanent(d);
}

static bool list_defects(flt_shifter *shifter, const flt_scan *scan, flt_injected defects) {
    bool ok = true;
    for (const flt_defect *d = defects.at; ok && d < defects.at + defects.n; d++) {
        if (d->kind == FLT_DEFECT_SCAN_BRIDGE) shifter->bridge = d;
        if (d == shifter->bridge) ok = add_site(shifter, d, (flt_path_defect){.cell = d->cell});
        if (d->kind == FLT_DEFECT_CHAIN) ok = add_site(shifter, d, flt_path_defect_of(scan, d, defects.seed));
        if (ok && acts_while_shifting(d)) ok = FLT_PUSH(shifter->in_logic, (flt_acting_defect){*d, NULL});
    }
    for (const flt_defect *d = defects.at; ok && d < defects.at + defects.n; d++)
        if (flt_is_cell_defect(d, FLT_CELL_SE0)) ok = add_site(shifter, d, (flt_path_defect){.cell = d->cell + 1});
    return ok;
}

static flt_site probed_site(const flt_scan *scan, const flt_defect *defect) {
    const flt_netlist *nl = scan->netlist;
    if (defect->kind == FLT_DEFECT_SCAN_BRIDGE) return defect->nets[0];
    uint32_t flip_flop = flt_chain_cells(scan, defect->chain)[defect->cell].flip_flop;
    return flt_pin_site(nl, flt_response_pin(nl, nl->n_outputs + flip_flop));
}

/* The netlist is a view of the capture cycle, so the ports that differ while shifting must be forced. A cell with no
 * scan-enable pin of its own has to keep scan-enable off at the port. */
static bool force_ports(const flt_shifter *shifter, flt_overlay *forces, bool has_pin) {
    const flt_netlist *nl = shifter->buffers.tester->scan->netlist;
    const flt_test_access *access = &nl->test_access;
    bool ok = true;
    for (const flt_port *port = access->ports; ok && port < access->ports + access->n_ports; port++) {
        flt_net net = nl->named_net[port->name];
        if (net == FLT_NONE || port->shift == 'X' || port->role == FLT_PORT_CLOCK) continue;
        if (port->role != FLT_PORT_SCAN_ENABLE || has_pin)
            ok = flt_overlay_stick(forces, flt_fault_at(net, port->shift == '1'));
    }
    for (uint32_t chain = 0; ok && !access->codec && chain < access->n_chains; chain++)
        ok = flt_overlay_force(forces, nl->named_net[access->ports[access->chains[chain].scan_in].name],
                               shifter->scan_in + chain * flt_stride(shifter->buffers.shape));
    return ok;
}

static bool add_forces(flt_shifter *shifter, flt_path_site *site) {
    const flt_scan *scan = shifter->buffers.tester->scan;
    flt_probe *probe = &site->probe;
    if (site->defect->kind == FLT_DEFECT_SCAN_BRIDGE) return flt_probe_add_defects(probe, scan, NULL);
    flt_fault pin_off = flt_scan_enable_fault(scan->netlist, site->defect);
    return force_ports(shifter, &probe->forces, pin_off != FLT_NONE) &&
           flt_probe_add_defects(probe, scan, shifter->path_bit) &&
           (pin_off == FLT_NONE || flt_overlay_stick(&probe->forces, pin_off));
}

static bool has_probe(const flt_path_site *site) { return site->defect->kind != FLT_DEFECT_CHAIN; }

bool flt_shifter_init(flt_shifter *shifter, const flt_tester *tester, flt_injected defects, size_t first_word,
                      flt_shape block) {
    *shifter = (flt_shifter){.first_word = first_word};
    if (!list_defects(shifter, tester->scan, defects)) return false;
    for (size_t i = 0; i < shifter->sites.n; i++) {
        flt_path_site *site = &shifter->sites.at[i];
        if (!has_probe(site)) continue;
        if (!flt_probe_init(&site->probe, tester, block, probed_site(tester->scan, site->defect), shifter->in_logic.at,
                            shifter->in_logic.n))
            return false;
        block = site->probe.shape;
    }
    shifter->rows = flt_rows_new(shifter->sites.n, block);
    shifter->stream = flt_rows_new(flt_scan_shift_count(tester->scan) + (size_t)tester->scan->max_length, block);
    shifter->path_bit = flt_rows_new(1, block);
    shifter->scan_in = flt_rows_new(tester->scan->n_chains, block);
    bool ok = shifter->rows && shifter->stream && shifter->path_bit && shifter->scan_in &&
              flt_shift_buffers_init_block(&shifter->buffers, tester, block);
    shifter->buffers.first_word = first_word;
    for (size_t i = 0; ok && i < shifter->sites.n; i++)
        ok = !has_probe(&shifter->sites.at[i]) || add_forces(shifter, &shifter->sites.at[i]);
    return ok;
}

void flt_shifter_release(flt_shifter *shifter) {
    for (size_t i = 0; i < shifter->sites.n; i++) flt_probe_release(&shifter->sites.at[i].probe);
    free(shifter->in_logic.at);
    free(shifter->buffers.rows);
    free(shifter->sites.at);
    free(shifter->rows);
    free(shifter->stream);
    free(shifter->path_bit);
    free(shifter->scan_in);
}

/* Copies the bits that the logic sees of the scan paths on a cycle. */
static void expose_paths(flt_shifter *shifter, uint32_t cycle) {
    const flt_shift_buffers *buffers = &shifter->buffers;
    const flt_scan *scan = buffers->tester->scan;
    const flt_defect *bridge = shifter->bridge;
    if (bridge)
        flt_row_copy(shifter->path_bit, flt_shift_buffer_row(buffers, bridge->chain, bridge->cell + cycle),
                     flt_path_inverts(scan, bridge->chain, bridge->cell), buffers->shape);
    for (uint32_t chain = 0; chain < scan->netlist->test_access.n_chains; chain++)
        flt_row_copy(shifter->scan_in + chain * flt_stride(buffers->shape),
                     flt_shift_buffer_row(buffers, chain, flt_chain_length(scan, chain) + cycle), false,
                     buffers->shape);
}

/* Leaves in `row` what the logic puts on the path at a site. */
static void read_logic(flt_shifter *shifter, flt_path_site *site, uint32_t cycle, uint64_t *row) {
    flt_probe *probe = &site->probe;
    for (uint32_t i = 0; i < probe->cone.n_sources; i++)
        flt_shift_buffers_read(&shifter->buffers, probe->cone.nodes[i] - FLT_FIRST_SOURCE, cycle,
                               flt_probe_source(probe, i));
    flt_probe_read(probe, row);
    if (site->defect->kind != FLT_DEFECT_SCAN_BRIDGE || site->defect->type == FLT_BRIDGE_NET_DOM) return;
    for (size_t w = 0; w < probe->shape.n_words; w++) {
        flt_rails path = flt_row_get(shifter->path_bit, w, probe->shape), net = flt_row_get(row, w, probe->shape);
        flt_row_put(row, w, flt_bridge_resolve(site->defect->type, path, net), probe->shape);
    }
}

/* Passes one row of a buffer through a path defect, as a part of the stream that it belongs to. A bit of filler is a
 * stream of its own. Behind a decompressor there is none, and all bits of a shift are one stream. */
static void pass_path_defect(flt_shifter *shifter, size_t number, uint32_t index, bool flush) {
    const flt_path_site *site = &shifter->sites.at[number];
    const flt_scan *scan = shifter->buffers.tester->scan;
    flt_shape shape = shifter->buffers.shape;
    size_t stride = flt_stride(shape);
    flt_path path = {.path_defects = &site->at,
                     .n_path_defects = 1,
                     .length = flt_chain_length(scan, site->defect->chain),
                     .first_word = shifter->first_word};
    if (scan->codec) path.length += shifter->buffers.n_cycles;
    bool loading = !scan->codec && index >= scan->max_length;
    uint32_t cell = loading ? index - scan->max_length : index;
    flt_phase phase = loading ? FLT_PHASE_LOAD : FLT_PHASE_UNLOAD;
    if (flush || cell >= path.length) phase = FLT_PHASE_FLUSH;
    if (cell >= path.length || (flush && !loading)) {
        cell = 0;
        path.length = 1;
    }
    uint64_t *bit = flt_shift_buffer_row(&shifter->buffers, site->defect->chain, index);
    uint64_t *before = shifter->rows + number * stride, *row = shifter->stream + cell * stride;
    flt_cell_range span = {cell - (cell > 0 && index > site->at.cell), FLT_MIN(cell + 2, path.length)};
    if (span.first < cell) flt_row_copy(row - stride, before, false, shape);
    memcpy(row, bit, (span.end - cell) * stride * sizeof *row);
    flt_row_copy(before, bit, false, shape);
    flt_path_shift(&path, phase, span, shifter->stream, shape);
    flt_row_copy(bit, row, false, shape);
}

/* The logic settles on what the cells hold before any bit leaves them. */
static void run_cycle(flt_shifter *shifter, uint32_t cycle, bool flush) {
    const flt_shift_buffers *buffers = &shifter->buffers;
    size_t stride = flt_stride(buffers->shape);
    expose_paths(shifter, cycle);
    for (size_t i = 0; i < shifter->sites.n; i++)
        if (has_probe(&shifter->sites.at[i]))
            read_logic(shifter, &shifter->sites.at[i], cycle, shifter->rows + i * stride);
    for (size_t i = 0; i < shifter->sites.n; i++) {
        const flt_path_site *site = &shifter->sites.at[i];
        const flt_defect *d = site->defect;
        if (has_probe(site))
            flt_row_copy(flt_shift_buffer_row(buffers, d->chain, site->at.cell + cycle), shifter->rows + i * stride,
                         flt_path_inverts(buffers->tester->scan, d->chain, d->cell), buffers->shape);
        else
            pass_path_defect(shifter, i, site->at.cell + cycle, flush);
    }
}

void flt_shifter_shift(flt_shifter *shifter) {
    const flt_shift_buffers *buffers = &shifter->buffers;
    const flt_scan *scan = buffers->tester->scan;
    uint32_t n_cycles = buffers->n_cycles;
    /* Scan-in keeps its last bit through the capture. */
    for (uint32_t chain = 0; chain < scan->n_chains; chain++) {
        uint64_t *last = flt_shift_buffer_row(buffers, chain, n_cycles + flt_chain_length(scan, chain) - 1);
        flt_row_copy(last + flt_stride(buffers->shape), last, false, buffers->shape);
    }
    for (uint32_t cycle = 0; cycle < n_cycles; cycle++) run_cycle(shifter, cycle, false);
    expose_paths(shifter, n_cycles);
}

void flt_shifter_flush(flt_shifter *shifter, uint32_t n_shifts) {
    for (uint32_t cycle = 0; cycle < n_shifts * shifter->buffers.tester->scan->max_length; cycle++)
        run_cycle(shifter, cycle, true);
}
