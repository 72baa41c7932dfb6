#include "sim/scan/shifter.h"

#include "sim/scan/bridge.h"

static bool add_hurdle(flt_shifter *shifter, flt_hurdle hurdle) {
    if (!FLT_PUSH(shifter->hurdles, hurdle)) return false;
    flt_hurdle *list = shifter->hurdles.at;
    size_t at = shifter->hurdles.n - 1;
    for (; at > 0 && list[at - 1].at.cell < hurdle.at.cell; at--) list[at] = list[at - 1];
    list[at] = hurdle;
    return true;
}

bool flt_shifter_init(flt_shifter *shifter, const flt_tester *tester, const flt_defect *bridge, flt_injected defects,
                      size_t first_word, flt_shape block) {
    *shifter = (flt_shifter){
        .bridge = bridge, .defects = flt_draw_activity(defects, first_word, block.n_words), .first_word = first_word};
    bool ok = shifter->defects &&
              flt_probe_init(&shifter->probe, tester->circuit, block, bridge->nets[0], shifter->defects, defects.n) &&
              flt_tapes_init_block(&shifter->tapes, tester, shifter->probe.shape) &&
              add_hurdle(shifter, (flt_hurdle){bridge->chain, true, {.cell = bridge->cell}});
    for (const flt_defect *d = defects.at; ok && d < defects.at + defects.n; d++)
        if (d->kind == FLT_DEFECT_CHAIN)
            ok = add_hurdle(shifter, (flt_hurdle){d->chain, false, flt_break_of(tester->scan, d, defects.seed)});
    if (!ok) return false;
    shifter->before = flt_rows_new(shifter->hurdles.n, shifter->probe.shape);
    shifter->stream = flt_rows_new(tester->scan->max_length, shifter->probe.shape);
    shifter->net = flt_rows_new(1, shifter->probe.shape);
    return shifter->before && shifter->stream && shifter->net;
}

void flt_shifter_release(flt_shifter *shifter) {
    flt_probe_release(&shifter->probe);
    free(shifter->defects);
    free(shifter->tapes.rows);
    free(shifter->hurdles.at);
    free(shifter->before);
    free(shifter->stream);
    free(shifter->net);
}

/* Leaves in `net` what the net and a bit on the path make of each other. Gives whether the path inverts its tape. */
static bool resolve(flt_shifter *shifter, size_t cycle, const uint64_t *bit) {
    const flt_scan *scan = shifter->tapes.tester->scan;
    const flt_defect *bridge = shifter->bridge;
    flt_probe *probe = &shifter->probe;
    for (uint32_t i = 0; i < probe->cone.n_sources; i++)
        flt_tapes_read(&shifter->tapes, probe->cone.nodes[i] - FLT_FIRST_SOURCE, cycle, flt_probe_source(probe, i));
    flt_probe_read(probe, shifter->net);
    bool inverted = flt_path_inverts(scan, bridge->chain, bridge->cell);
    for (size_t w = 0; bridge->type != FLT_BRIDGE_NET_DOM && w < probe->shape.n_words; w++) {
        flt_rails path = flt_rails_invert(flt_row_get(bit, w, probe->shape), inverted);
        flt_rails net = flt_row_get(shifter->net, w, probe->shape);
        flt_row_put(shifter->net, w, flt_bridge_resolve(bridge->type, path, net), probe->shape);
    }
    return inverted;
}

/* Passes one row of a tape through a break, as a part of the stream that it belongs to. A bit of filler is a stream of
 * its own. */
static void pass_break(flt_shifter *shifter, size_t number, uint32_t index, bool flush) {
    const flt_hurdle *hurdle = &shifter->hurdles.at[number];
    const flt_scan *scan = shifter->tapes.tester->scan;
    flt_shape shape = shifter->tapes.shape;
    size_t stride = flt_stride(shape);
    flt_path path = {.breaks = &hurdle->at,
                     .n_breaks = 1,
                     .length = flt_chain_length(scan, hurdle->chain),
                     .first_word = shifter->first_word};
    bool loading = index >= scan->max_length;
    uint32_t cell = loading ? index - scan->max_length : index;
    flt_phase phase = loading ? FLT_PHASE_LOAD : FLT_PHASE_UNLOAD;
    if (flush || cell >= path.length) phase = FLT_PHASE_FLUSH;
    if (cell >= path.length || (flush && !loading)) {
        cell = 0;
        path.length = 1;
    }
    uint64_t *bit = flt_tape_row(&shifter->tapes, hurdle->chain, index);
    uint64_t *before = shifter->before + number * stride, *row = shifter->stream + cell * stride;
    flt_cell_range span = {cell - (cell > 0 && index > hurdle->at.cell), FLT_MIN(cell + 2, path.length)};
    if (span.first < cell) flt_row_copy(row - stride, before, false, shape);
    memcpy(row, bit, (span.end - cell) * stride * sizeof *row);
    flt_row_copy(before, bit, false, shape);
    flt_path_shift(&path, phase, span, shifter->stream, shape);
    flt_row_copy(bit, row, false, shape);
}

static void run_cycle(flt_shifter *shifter, uint32_t cycle, bool flush) {
    uint64_t *bit = flt_tape_row(&shifter->tapes, shifter->bridge->chain, shifter->bridge->cell + cycle);
    bool inverted = resolve(shifter, cycle, bit);
    for (size_t i = 0; i < shifter->hurdles.n; i++) {
        const flt_hurdle *hurdle = &shifter->hurdles.at[i];
        if (hurdle->is_bridge)
            flt_row_copy(bit, shifter->net, inverted, shifter->tapes.shape);
        else
            pass_break(shifter, i, hurdle->at.cell + cycle, flush);
    }
}

void flt_shifter_shift(flt_shifter *shifter) {
    const flt_scan *scan = shifter->tapes.tester->scan;
    const flt_defect *bridge = shifter->bridge;
    uint32_t n_cycles = scan->max_length, length = flt_chain_length(scan, bridge->chain);
    /* Scan-in keeps its last bit through the capture. */
    uint64_t *last = flt_tape_row(&shifter->tapes, bridge->chain, n_cycles + length - 1);
    flt_row_copy(last + flt_stride(shifter->tapes.shape), last, false, shifter->tapes.shape);
    for (uint32_t cycle = 0; cycle < n_cycles; cycle++) run_cycle(shifter, cycle, false);
    resolve(shifter, n_cycles, flt_tape_row(&shifter->tapes, bridge->chain, n_cycles + bridge->cell));
}

void flt_shifter_flush(flt_shifter *shifter) {
    flt_tapes_feed_flush(&shifter->tapes);
    for (uint32_t cycle = 0; cycle < 2 * shifter->tapes.tester->scan->max_length; cycle++)
        run_cycle(shifter, cycle, true);
}
