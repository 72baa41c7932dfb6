/* Each load overlaps the unload before it, and the bridge lets the one disturb the other, so every pattern depends on
 * all earlier ones. They are still simulated side by side: guess the captures, shift, capture, and repeat until nothing
 * changes. Round n gets at least the first n patterns right, and as errors mostly die out, a few rounds get them all.
 *
 * A lane is a shift: it loads its own pattern, and unloads the one before. One more shift, which loads the first
 * pattern again, unloads the last. */
#include "sim/tester/scan_bridge.h"

#include "sim/tester/compare.h"
#include "sim/tester/shifter.h"

const flt_defect *flt_scan_bridge_among(const flt_defect *defects, size_t n_defects) {
    for (size_t i = 0; i < n_defects; i++)
        if (defects[i].kind == FLT_DEFECT_SCAN_BRIDGE) return &defects[i];
    return NULL;
}

static bool on_path(const flt_defect *defect) {
    return defect->kind == FLT_DEFECT_CHAIN || defect->kind == FLT_DEFECT_SCAN_BRIDGE;
}

/* NULL if nothing is wrong. */
static const char *objection(const flt_scan *scan, const flt_defect *bridge, const flt_defect *defects, size_t n) {
    flt_net net = bridge->nets[0];
    if (bridge->cell < flt_chain_length(scan, bridge->chain) &&
        net == scan->netlist->n_inputs + flt_chain_cells(scan, bridge->chain)[bridge->cell].flip_flop)
        return "the net is that cell's own output";
    for (const flt_defect *d = defects; d < defects + n; d++) {
        if (d->kind == FLT_DEFECT_SCAN_BRIDGE && d != bridge) return "a die can have only one scan-path bridge";
        if (d->kind == FLT_DEFECT_BRIDGE && (d->nets[0] == net || d->nets[1] == net))
            return "the net is in two bridges, and can be in only one";
        for (const flt_defect *e = defects; on_path(d) && e < d; e++)
            if (on_path(e) && e->chain == d->chain && e->cell == d->cell)
                return "on a die with a scan-path bridge, no two defects can share a cell";
    }
    return NULL;
}

flt_status flt_scan_bridge_check(const flt_scan *scan, const flt_defect *defects, size_t n_defects, flt_error *err) {
    const flt_defect *bridge = flt_scan_bridge_among(defects, n_defects);
    const char *why = bridge ? objection(scan, bridge, defects, n_defects) : NULL;
    if (!why) return FLT_OK;
    char name[512];
    flt_defect_format(scan->netlist, bridge, name, sizeof name);
    return flt_refuse(err, "defect '%s': %s", name, why);
}

typedef struct {
    const flt_tester *tester;
    flt_injected defects;
    flt_shape block;
    flt_shifter shifter;
    flt_die die;        /* with the logic defects, and no path defects */
    uint64_t *loads;    /* a row for each cell */
    uint64_t *delayed;  /* and another: its captures, in the lanes of the shifts that unload them */
    flt_value *carried; /* for each cell, the last capture of the block before */
    uint64_t n_shifts;
} bridged_die;

static const uint64_t *captured(const bridged_die *c, uint32_t index) {
    return flt_die_response(&c->die, c->tester->scan->netlist->n_outputs + c->tester->scan->cells[index].flip_flop);
}

static uint32_t lane_count(const bridged_die *c) {
    return (uint32_t)FLT_MIN(64 * c->block.n_words, c->tester->program->n_patterns - 64 * c->die.first_word);
}

static uint64_t *buffer_row(const bridged_die *c, uint32_t index, uint32_t cycle) {
    const flt_scan *scan = c->tester->scan;
    uint32_t chain = scan->cells[index].chain;
    return flt_shift_buffer_row(&c->shifter.buffers, chain, index - scan->chain_at[chain] + cycle);
}

/* Takes the captures for the next round, and tells whether they have changed. */
static bool delay_captures(bridged_die *c) {
    flt_shape shape = c->die.shape;
    bool changed = false;
    for (uint32_t i = 0; i < c->tester->scan->n_cells; i++) {
        uint64_t *row = c->die.seen, *known = c->delayed + i * flt_stride(shape);
        flt_row_delay(captured(c, i), c->carried[i], lane_count(c), row, shape);
        changed |= !flt_row_equal(row, known, shape);
        flt_row_copy(known, row, false, shape);
    }
    return changed;
}

static void shift(bridged_die *c) {
    const flt_scan *scan = c->tester->scan;
    flt_shift_buffers_feed_patterns(&c->shifter.buffers);
    for (uint32_t i = 0; i < scan->n_cells; i++)
        flt_row_copy(buffer_row(c, i, 0), c->delayed + i * flt_stride(c->die.shape), scan->cells[i].load_inverts,
                     c->die.shape);
    flt_shifter_shift(&c->shifter);
    c->n_shifts++;
}

static void capture(bridged_die *c) {
    const flt_scan *scan = c->tester->scan;
    flt_overlay *overlay = &c->die.overlay;
    for (uint32_t i = 0; i < scan->n_cells; i++) {
        uint64_t *load = c->loads + i * flt_stride(c->die.shape);
        flt_row_copy(load, buffer_row(c, i, scan->max_length), scan->cells[i].load_inverts, c->die.shape);
        flt_overlay_load(overlay, scan->netlist->n_inputs + scan->cells[i].flip_flop, load);
    }
    flt_overlay_touch(overlay, c->shifter.probe.net);
    flt_die_resolve(&c->die);
}

/* Gives the die the good values of a block, and the shifter its stimuli. Only the shifter knows whether they need X. */
static bool start_block(bridged_die *c, size_t first_word) {
    flt_shifter_release(&c->shifter);
    const flt_defect *bridge = flt_scan_bridge_among(c->defects.at, c->defects.n);
    if (!flt_shifter_init(&c->shifter, c->tester, bridge, c->defects, first_word, c->block)) return false;
    if (!c->die.tester && !flt_die_init_blocks(&c->die, c->tester, c->shifter.probe.shape)) return false;
    c->die.shifted = &c->shifter.buffers;
    c->shifter.buffers.good = c->die.overlay.good;
    return flt_die_run_block(&c->die, (flt_injected){0}, first_word);
}

static bool run_block(bridged_die *c) {
    const flt_scan *scan = c->tester->scan;
    if (!flt_logic_defects_force(&c->die.logic, &c->die.overlay, scan, c->shifter.defects, c->defects.n) ||
        !flt_overlay_force(&c->die.overlay, c->shifter.probe.net, c->shifter.net))
        return false;
    delay_captures(c);
    do {
        shift(c);
        capture(c);
    } while (delay_captures(c));
    for (uint32_t i = 0; i < scan->n_cells; i++)
        c->carried[i] = flt_row_value(captured(c, i), lane_count(c) - 1, c->die.shape);
    return true;
}

/* Logs the outputs of each lane under its own pattern, and the unloads under the one before. */
static bool log_block(bridged_die *c, flt_faillog *log) {
    const flt_program *program = log->program;
    bool ok = true;
    for (uint32_t point = 0; ok && point < program->n_points; point++) {
        const uint64_t *row = flt_die_observe(&c->die, point);
        for (size_t w = 0, word = c->die.first_word; ok && w < flt_die_word_count(&c->die); w++, word++) {
            flt_rails seen = flt_rails_select(flt_prefix_word(program->n_patterns, word),
                                              flt_row_get(row, w, c->die.shape), flt_rails_of(FLT_X));
            if (point < program->n_output_points)
                ok = flt_log_word(log, point, word, seen);
            else
                ok = flt_log_word(log, point, word, (flt_rails){seen.ones >> 1, seen.zeros >> 1}) &&
                     (!word || flt_log_word(log, point, word - 1, (flt_rails){seen.ones << 63, seen.zeros << 63}));
        }
    }
    return ok;
}

static bool log_last_unload(bridged_die *c, flt_faillog *log) {
    const flt_program *program = log->program;
    uint32_t last = program->n_patterns - 1;
    if (c->die.first_word && !start_block(c, 0)) return false;
    for (uint32_t i = 0; i < program->scan->n_cells; i++)
        flt_row_fill(c->delayed + i * flt_stride(c->die.shape), c->carried[i], c->die.shape);
    shift(c);
    for (uint32_t point = program->n_output_points; point < program->n_points; point++) {
        flt_rails seen = flt_rails_of(flt_row_value(flt_die_observe(&c->die, point), 0, c->die.shape));
        if (!flt_log_word(log, point, last / 64, flt_rails_select(UINT64_C(1) << last % 64, seen, flt_rails_of(FLT_X))))
            return false;
    }
    return true;
}

static bool run_patterns(bridged_die *c, flt_faillog *log) {
    size_t n_cells = c->tester->scan->n_cells;
    c->loads = flt_rows_new(n_cells, c->die.shape);
    c->delayed = FLT_NEW(uint64_t, n_cells * flt_stride(c->die.shape));
    c->carried = FLT_NEW(flt_value, n_cells);
    bool ok = c->loads && c->delayed && c->carried;
    for (size_t word = 0; ok && word < c->tester->shape.n_words; word += c->block.n_words)
        ok = (!word || start_block(c, word)) && run_block(c) && log_block(c, log);
    return ok && log_last_unload(c, log);
}

static void log_flush(bridged_die *c, flt_faillog *log) {
    const flt_scan *scan = c->tester->scan;
    flt_shifter_flush(&c->shifter);
    for (uint32_t i = 0; i < scan->n_cells; i++) {
        uint32_t chain = scan->cells[i].chain;
        flt_value wrong = flt_flush_bit(log->program, chain, i - scan->chain_at[chain]) ? FLT_ZERO : FLT_ONE;
        if (flt_row_value(buffer_row(c, i, scan->max_length), 0, c->die.shape) == wrong)
            flt_bit_set(log->flush_fails, i);
    }
}

bool flt_scan_bridge_test(const flt_tester *tester, const flt_defect *defects, size_t n_defects, uint64_t seed,
                          flt_faillog *log, uint64_t *n_shifts) {
    bridged_die c = {.tester = tester, .defects = {defects, n_defects, seed}, .block = flt_tester_block(tester)};
    bool ok = start_block(&c, 0) && (!tester->program->n_patterns || run_patterns(&c, log));
    if (ok && log->has_flush) log_flush(&c, log);
    if (n_shifts) *n_shifts += c.n_shifts;
    flt_die_release(&c.die);
    flt_shifter_release(&c.shifter);
    free(c.loads);
    free(c.delayed);
    free(c.carried);
    return ok;
}
