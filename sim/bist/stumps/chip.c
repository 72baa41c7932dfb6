#include "sim/bist/stumps/chip.h"

#include "sim/logic/good.h"
#include "sim/scan/inject.h"

static void lay_paths(flt_stumps_lot *lot, uint64_t seed) {
    const flt_stumps *s = lot->stumps;
    size_t n = 0;
    for (uint32_t chain = 0; chain < s->scan->n_chains; chain++) {
        flt_break *breaks = lot->breaks + n;
        size_t n_breaks = flt_breaks_on(s->scan, chain, lot->defects, lot->n_defects, seed, breaks);
        if (n_breaks) lot->paths[chain] = (flt_path){breaks, n_breaks, s->chains[chain].length, false};
        n += n_breaks;
    }
    /* The draws of an intermittent break go by the lane, and are to be those of the tester. */
    for (size_t i = 0; i < n; i++)
        if (lot->breaks[i].activity == FLT_ACTS_AT_RANDOM) lot->shape.n_words = flt_plane_words(s->n_patterns);
    lot->has_breaks = n > 0;
    lot->has_forces = n < lot->n_defects;
}

flt_status flt_stumps_lot_init(flt_stumps_lot *lot, const flt_stumps *stumps, const flt_circuit *circuit,
                               const flt_stumps_run_params *params, flt_error *err) {
    *lot = (flt_stumps_lot){.stumps = stumps,
                            .circuit = circuit,
                            .shape = {FLT_LINE_WORDS, flt_needs_x(circuit, &stumps->patterns)},
                            .breaks = FLT_NEW(flt_break, params->n_defects),
                            .paths = FLT_NEW(flt_path, stumps->n_chains)};
    if (!lot->breaks || !lot->paths) return flt_fail_memory(err);
    FLT_TRY(flt_check_patterns(circuit, &stumps->patterns, err));
    FLT_TRY(
        flt_self_test_defects(stumps->scan, params->defects, params->n_defects, &lot->defects, &lot->n_defects, err));
    lay_paths(lot, params->defect_seed);
    return FLT_OK;
}

void flt_stumps_lot_release(flt_stumps_lot *lot) {
    free(lot->defects);
    free(lot->breaks);
    free(lot->paths);
}

bool flt_stumps_chip_init(flt_stumps_chip *chip, const flt_stumps_lot *lot) {
    *chip = (flt_stumps_chip){.lot = lot,
                              .values = flt_rows_new(lot->circuit->n_nodes, lot->shape),
                              .acting = flt_draw_activity(lot->defects, lot->n_defects, 0, 0, 0),
                              .stream = flt_rows_new(lot->stumps->n_shifts, lot->shape)};
    return chip->values && chip->acting && chip->stream;
}

void flt_stumps_chip_release(flt_stumps_chip *chip) {
    flt_overlay_release(&chip->overlay);
    free(chip->values);
    flt_logic_defects_release(&chip->logic);
    free(chip->acting);
    free(chip->stream);
}

static const uint64_t *row_of(const flt_stumps_chip *chip, flt_node node) {
    return chip->lot->has_forces ? chip->overlay.wave.row[node] : chip->values + node * flt_stride(chip->lot->shape);
}

static void corrupt_load(flt_stumps_chip *chip, const flt_stumps_cell *cells, const flt_path *path) {
    flt_shape shape = chip->lot->shape;
    size_t stride = flt_stride(shape);
    uint64_t *loads = chip->values + flt_source(0) * stride;
    for (uint32_t c = 0; c < path->length; c++)
        flt_row_copy(chip->stream + c * stride, loads + cells[c].stimulus * stride, cells[c].load_inverts, shape);
    flt_path_shift(path, FLT_PHASE_LOAD, (flt_cell_range){0, path->length}, chip->stream, shape);
    for (uint32_t c = 0; c < path->length; c++)
        flt_row_copy(loads + cells[c].stimulus * stride, chip->stream + c * stride, cells[c].load_inverts, shape);
}

static bool force(flt_stumps_chip *chip) {
    const flt_stumps_lot *lot = chip->lot;
    flt_overlay *overlay = &chip->overlay;
    flt_overlay_release(overlay);
    if (!flt_overlay_init(overlay, lot->circuit, chip->values, lot->shape)) return false;
    if (!flt_logic_defects_force(&chip->logic, overlay, chip->acting, lot->n_defects)) return false;
    flt_logic_defects_resolve(&chip->logic, overlay);
    return true;
}

bool flt_stumps_chip_capture(flt_stumps_chip *chip, size_t first_word) {
    const flt_stumps_lot *lot = chip->lot;
    const flt_stumps *s = lot->stumps;
    flt_good_simulate(lot->circuit, &s->patterns, first_word, NULL, chip->values, lot->shape);
    if (lot->has_breaks) {
        for (uint32_t chain = 0; chain < s->n_chains; chain++)
            corrupt_load(chip, s->chains[chain].cells, &lot->paths[chain]);
        lot->circuit->kernel->simulate(lot->circuit, NULL, 0, chip->values, lot->shape);
    }
    return !lot->has_forces || force(chip);
}

void flt_stumps_chip_unload(flt_stumps_chip *chip, uint32_t chain) {
    const flt_stumps_lot *lot = chip->lot;
    const flt_stumps_cell *cells = lot->stumps->chains[chain].cells;
    uint32_t length = lot->stumps->chains[chain].length;
    size_t stride = flt_stride(lot->shape);
    /* Breaks act in the polarity of scan-in. */
    for (uint32_t c = 0; c < length; c++)
        flt_row_copy(chip->stream + c * stride, row_of(chip, flt_sink(lot->circuit, cells[c].response)),
                     cells[c].load_inverts, lot->shape);
    flt_path_shift(&lot->paths[chain], FLT_PHASE_UNLOAD, (flt_cell_range){0, length}, chip->stream, lot->shape);
    for (uint32_t c = 0; cells->load_inverts != cells->unload_inverts && c < length; c++)
        flt_row_copy(chip->stream + c * stride, chip->stream + c * stride, true, lot->shape);
}

static bool is_x(const flt_stumps_chip *chip, flt_net net, size_t lane) {
    return flt_row_value(row_of(chip, flt_site_driver(chip->lot->circuit, net)), lane, chip->lot->shape) == FLT_X;
}

/* An input from which the gate has its X, or FLT_NONE. An X-mask gate makes its own. */
static flt_net x_input(const flt_stumps_chip *chip, flt_net gate, size_t lane) {
    const flt_circuit *c = chip->lot->circuit;
    const flt_netlist *nl = c->netlist;
    flt_node node = flt_site_driver(c, gate);
    bool is_mask = node >= c->first_gate && c->gates[node].in[1] == FLT_LIT_X;
    for (flt_pin pin = nl->fanin_at[gate]; pin < nl->fanin_at[gate + 1]; pin++)
        if (is_mask ? flt_site_driver(c, nl->fanin[pin]) == node : is_x(chip, nl->fanin[pin], lane))
            return nl->fanin[pin];
    return FLT_NONE;
}

void flt_stumps_chip_x_source(const flt_stumps_chip *chip, size_t lane, flt_stumps_unknown *unknown) {
    const flt_netlist *nl = chip->lot->circuit->netlist;
    uint32_t column = unknown->column;
    if (flt_row_value(row_of(chip, flt_sink(chip->lot->circuit, column)), lane, chip->lot->shape) != FLT_X) return;
    flt_net net = nl->fanin[flt_response_pin(nl, column)];
    for (; net != FLT_NONE && is_x(chip, net, lane); net = x_input(chip, net, lane))
        if (flt_net_name(nl, net)) unknown->source = flt_net_name(nl, net);
    unknown->is_own_capture = !unknown->source;
    if (unknown->is_own_capture)
        unknown->source = column < nl->n_outputs ? flt_netlist_output_name(nl, column)
                                                 : flt_netlist_flip_flop_name(nl, column - nl->n_outputs);
}
