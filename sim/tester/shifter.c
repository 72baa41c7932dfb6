#include "sim/tester/shifter.h"

#include "sim/tester/bridge.h"

static bool add_site(flt_shifter *shifter, flt_defect_site site) {
    if (!FLT_PUSH(shifter->sites, site)) return false;
    flt_defect_site *list = shifter->sites.at;
    size_t at = shifter->sites.n - 1;
    for (; at > 0 && list[at - 1].at.cell < site.at.cell; at--) list[at] = list[at - 1];
    list[at] = site;
    return true;
}

bool flt_shifter_init(flt_shifter *shifter, const flt_tester *tester, const flt_defect *bridge, flt_injected defects,
                      size_t first_word, flt_shape block) {
    *shifter = (flt_shifter){
        .bridge = bridge, .defects = flt_draw_activity(defects, first_word, block.n_words), .first_word = first_word};
    bool ok = shifter->defects &&
              flt_probe_init(&shifter->probe, tester, block, bridge->nets[0], shifter->defects, defects.n) &&
              flt_shift_buffers_init_block(&shifter->buffers, tester, shifter->probe.shape) &&
              add_site(shifter, (flt_defect_site){bridge->chain, true, {.cell = bridge->cell}});
    for (const flt_defect *d = defects.at; ok && d < defects.at + defects.n; d++)
        if (d->kind == FLT_DEFECT_CHAIN)
            ok = add_site(shifter,
                          (flt_defect_site){d->chain, false, flt_path_defect_of(tester->scan, d, defects.seed)});
    if (!ok) return false;
    shifter->before = flt_rows_new(shifter->sites.n, shifter->probe.shape);
    shifter->stream = flt_rows_new(tester->scan->max_length, shifter->probe.shape);
    shifter->net = flt_rows_new(1, shifter->probe.shape);
    return shifter->before && shifter->stream && shifter->net;
}

void flt_shifter_release(flt_shifter *shifter) {
    flt_probe_release(&shifter->probe);
    free(shifter->defects);
    free(shifter->buffers.rows);
    free(shifter->sites.at);
    free(shifter->before);
    free(shifter->stream);
    free(shifter->net);
}

/* Leaves in `net` what the net and a bit on the path make of each other. Gives whether the path inverts its buffer. */
static bool resolve(flt_shifter *shifter, size_t cycle, const uint64_t *bit) {
    const flt_scan *scan = shifter->buffers.tester->scan;
    const flt_defect *bridge = shifter->bridge;
    flt_probe *probe = &shifter->probe;
    for (uint32_t i = 0; i < probe->cone.n_sources; i++)
        flt_shift_buffers_read(&shifter->buffers, probe->cone.nodes[i] - FLT_FIRST_SOURCE, cycle,
                               flt_probe_source(probe, i));
    flt_probe_read(probe, shifter->net);
    bool inverted = flt_path_inverts(scan, bridge->chain, bridge->cell);
    for (size_t w = 0; bridge->type != FLT_BRIDGE_NET_DOM && w < probe->shape.n_words; w++) {
        flt_rails path = flt_rails_invert(flt_row_get(bit, w, probe->shape), inverted);
        flt_rails net = flt_row_get(shifter->net, w, probe->shape);
        flt_row_put(shifter->net, w, flt_bridge_resolve(bridge->type, path, net), probe->shape);
    }
    return inverted;
}

/* Passes one row of a buffer through a path defect, as a part of the stream that it belongs to. A bit of filler is a
 * stream of its own. */
static void pass_path_defect(flt_shifter *shifter, size_t number, uint32_t index, bool flush) {
    const flt_defect_site *site = &shifter->sites.at[number];
    const flt_scan *scan = shifter->buffers.tester->scan;
    flt_shape shape = shifter->buffers.shape;
    size_t stride = flt_stride(shape);
    flt_path path = {.path_defects = &site->at,
                     .n_path_defects = 1,
                     .length = flt_chain_length(scan, site->chain),
                     .first_word = shifter->first_word};
    bool loading = index >= scan->max_length;
    uint32_t cell = loading ? index - scan->max_length : index;
    flt_phase phase = loading ? FLT_PHASE_LOAD : FLT_PHASE_UNLOAD;
    if (flush || cell >= path.length) phase = FLT_PHASE_FLUSH;
    if (cell >= path.length || (flush && !loading)) {
        cell = 0;
        path.length = 1;
    }
    uint64_t *bit = flt_shift_buffer_row(&shifter->buffers, site->chain, index);
    uint64_t *before = shifter->before + number * stride, *row = shifter->stream + cell * stride;
    flt_cell_range span = {cell - (cell > 0 && index > site->at.cell), FLT_MIN(cell + 2, path.length)};
    if (span.first < cell) flt_row_copy(row - stride, before, false, shape);
    memcpy(row, bit, (span.end - cell) * stride * sizeof *row);
    flt_row_copy(before, bit, false, shape);
    flt_path_shift(&path, phase, span, shifter->stream, shape);
    flt_row_copy(bit, row, false, shape);
}

static void run_cycle(flt_shifter *shifter, uint32_t cycle, bool flush) {
    uint64_t *bit = flt_shift_buffer_row(&shifter->buffers, shifter->bridge->chain, shifter->bridge->cell + cycle);
    bool inverted = resolve(shifter, cycle, bit);
    for (size_t i = 0; i < shifter->sites.n; i++) {
        const flt_defect_site *site = &shifter->sites.at[i];
        if (site->is_bridge)
            flt_row_copy(bit, shifter->net, inverted, shifter->buffers.shape);
        else
            pass_path_defect(shifter, i, site->at.cell + cycle, flush);
    }
}

void flt_shifter_shift(flt_shifter *shifter) {
    const flt_scan *scan = shifter->buffers.tester->scan;
    const flt_defect *bridge = shifter->bridge;
    uint32_t n_cycles = scan->max_length, length = flt_chain_length(scan, bridge->chain);
    /* Scan-in keeps its last bit through the capture. */
    uint64_t *last = flt_shift_buffer_row(&shifter->buffers, bridge->chain, n_cycles + length - 1);
    flt_row_copy(last + flt_stride(shifter->buffers.shape), last, false, shifter->buffers.shape);
    for (uint32_t cycle = 0; cycle < n_cycles; cycle++) run_cycle(shifter, cycle, false);
    resolve(shifter, n_cycles, flt_shift_buffer_row(&shifter->buffers, bridge->chain, n_cycles + bridge->cell));
}

void flt_shifter_flush(flt_shifter *shifter) {
    flt_shift_buffers_feed_flush(&shifter->buffers);
    for (uint32_t cycle = 0; cycle < 2 * shifter->buffers.tester->scan->max_length; cycle++)
        run_cycle(shifter, cycle, true);
}
