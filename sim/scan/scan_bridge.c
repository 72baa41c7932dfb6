/* Each load overlaps the unload before it, and the bridge lets the one disturb the other, so every pattern depends on
 * all earlier ones. They are still simulated side by side: guess the captures, shift, capture, and repeat until nothing
 * changes. Round n gets at least the first n patterns right, and as errors mostly die out, a few rounds get them all.
 */
#include "sim/scan/scan_bridge.h"

#include "sim/scan/inject.h"
#include "sim/scan/shifter.h"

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
    flt_shifter shifter;
    flt_die die;         /* with the logic defects, and no breaks */
    uint64_t *loads;     /* a row for each cell */
    uint64_t *responses; /* and another: its capture, delayed for the next shift, and in the end its unload */
} chip;

static const uint64_t *captured(const chip *c, uint32_t index) {
    const flt_tester *tester = c->die.tester;
    uint32_t column = tester->scan->netlist->n_outputs + tester->scan->cells[index].flip_flop;
    return c->die.overlay.wave.row[flt_sink(tester->circuit, column)];
}

static uint64_t *tape_row(const chip *c, uint32_t index, uint32_t cycle) {
    const flt_scan *scan = c->die.tester->scan;
    uint32_t chain = scan->cells[index].chain;
    return flt_tape_row(&c->shifter.tapes, chain, index - scan->chain_at[chain] + cycle);
}

/* Puts the captures on the tapes, and tells whether they have changed. The first lane starts from zeros, or else is
 * used for the last unload. */
static bool feed(chip *c, bool last_unload) {
    const flt_tester *tester = c->die.tester;
    flt_shape shape = c->die.shape;
    bool changed = false;
    flt_tapes_feed_patterns(&c->shifter.tapes);
    for (uint32_t i = 0; i < tester->scan->n_cells; i++) {
        uint64_t *row = tape_row(c, i, 0), *known = c->responses + i * flt_stride(shape);
        flt_value first =
            last_unload ? flt_row_value(captured(c, i), tester->program->n_patterns - 1, shape) : FLT_ZERO;
        flt_row_delay(captured(c, i), first, tester->program->n_patterns, row, shape);
        changed |= !flt_row_equal(row, known, shape);
        flt_row_copy(known, row, false, shape);
        flt_row_copy(row, row, tester->scan->cells[i].load_inverts, shape);
    }
    return changed;
}

static void capture(chip *c) {
    const flt_scan *scan = c->die.tester->scan;
    flt_overlay *overlay = &c->die.overlay;
    for (uint32_t i = 0; i < scan->n_cells; i++) {
        uint64_t *load = c->loads + i * flt_stride(c->die.shape);
        flt_row_copy(load, tape_row(c, i, scan->max_length), scan->cells[i].load_inverts, c->die.shape);
        flt_overlay_load(overlay, scan->netlist->n_inputs + scan->cells[i].flip_flop, load);
    }
    flt_overlay_touch(overlay, c->shifter.probe.net);
    flt_die_resolve(&c->die);
}

/* Undoes flt_row_delay, where the first lane is the last unload. */
static void advance(const uint64_t *from, uint32_t n_patterns, uint64_t *to, flt_shape shape) {
    for (size_t plane = 0; plane < flt_stride(shape); plane += shape.n_words) {
        for (size_t w = plane; w < plane + shape.n_words; w++)
            to[w] = from[w] >> 1 | (w + 1 < plane + shape.n_words ? from[w + 1] << 63 : 0);
        flt_bit_clear(to + plane, n_patterns - 1);
        if (from[plane] & 1) flt_bit_set(to + plane, n_patterns - 1);
    }
}

/* Forces what comes out of each cell onto its D pin, for the die to compact and compare. */
static bool unload(chip *c) {
    const flt_tester *tester = c->die.tester;
    const flt_netlist *nl = tester->scan->netlist;
    feed(c, true);
    flt_shifter_shift(&c->shifter);
    for (uint32_t i = 0; i < tester->scan->n_cells; i++) {
        const flt_cell *cell = &tester->scan->cells[i];
        uint64_t *row = c->responses + i * flt_stride(c->die.shape);
        advance(tape_row(c, i, 0), tester->program->n_patterns, row, c->die.shape);
        flt_row_copy(row, row, cell->load_inverts, c->die.shape);
        flt_site site = flt_pin_site(nl, flt_response_pin(nl, nl->n_outputs + cell->flip_flop));
        if (!flt_overlay_force(&c->die.overlay, site, row)) return false;
    }
    flt_die_settle(&c->die);
    return true;
}

static bool run_patterns(chip *c) {
    if (!flt_logic_defects_force(&c->die.logic, &c->die.overlay, c->shifter.defects, c->shifter.n_defects) ||
        !flt_overlay_force(&c->die.overlay, c->shifter.probe.net, c->shifter.net))
        return false;
    memset(c->responses, 0, c->die.tester->scan->n_cells * flt_stride(c->die.shape) * sizeof *c->responses);
    feed(c, false);
    do {
        flt_shifter_shift(&c->shifter);
        capture(c);
    } while (feed(c, false));
    return unload(c);
}

static void log_flush(chip *c, flt_faillog *log) {
    const flt_scan *scan = c->die.tester->scan;
    flt_shifter_flush(&c->shifter);
    for (uint32_t i = 0; i < scan->n_cells; i++) {
        uint32_t chain = scan->cells[i].chain;
        flt_value wrong = flt_flush_bit(log->program, chain, i - scan->chain_at[chain]) ? FLT_ZERO : FLT_ONE;
        if (flt_row_value(tape_row(c, i, scan->max_length), 0, c->die.shape) == wrong) flt_bit_set(log->flush_fails, i);
    }
}

bool flt_scan_bridge_test(const flt_tester *tester, const flt_defect *defects, size_t n_defects, uint64_t seed,
                          flt_faillog *log, uint64_t *n_shifts) {
    chip c = {0};
    bool ok = flt_shifter_init(&c.shifter, tester, flt_scan_bridge_among(defects, n_defects), defects, n_defects, seed);
    flt_shape shape = c.shifter.probe.shape;
    c.loads = flt_rows_new(tester->scan->n_cells, shape);
    c.responses = flt_rows_new(tester->scan->n_cells, shape);
    ok = ok && c.loads && c.responses && flt_die_init(&c.die, tester, shape.ternary);
    if (ok && tester->program->n_patterns) ok = run_patterns(&c) && flt_log_patterns(&c.die, log);
    if (ok && log->has_flush) log_flush(&c, log);
    if (n_shifts) *n_shifts += c.shifter.n_shifts;
    flt_die_release(&c.die);
    flt_shifter_release(&c.shifter);
    free(c.loads);
    free(c.responses);
    return ok;
}
