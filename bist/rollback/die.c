#include "bist/rollback/die.h"

#include "sim/tester/unload.h"

static bool is_constant(const flt_defect *d) {
    return (d->kind == FLT_DEFECT_STUCK && d->probability == FLT_ALWAYS) || flt_is_cell_defect(d, FLT_CELL_SA0) ||
           flt_is_cell_defect(d, FLT_CELL_SA1);
}

bool flt_rollback_die_init(flt_rollback_die *dut, const flt_tester *tester, const flt_stumps *stumps,
                           const flt_defect *defects, size_t n_defects, uint64_t defect_seed) {
    bool all_constant = true;
    for (size_t i = 0; i < n_defects; i++)
        all_constant &= defects[i].kind == FLT_DEFECT_CHAIN || is_constant(&defects[i]);
    flt_injected in_trials = {defects, all_constant ? 0 : n_defects, defect_seed};
    *dut = (flt_rollback_die){.stumps = stumps,
                              .in_trials = flt_draw_activity(in_trials, 0, tester->shape.n_words),
                              .n_in_trials = in_trials.n,
                              .inputs = FLT_NEW(uint64_t, stumps->n_shifts)};
    FLT_VEC(flt_defect) others = {0};
    bool ok = dut->in_trials && dut->inputs && flt_die_init(&dut->die, tester, false);
    for (size_t i = 0; ok && i < n_defects; i++)
        if (all_constant || defects[i].kind == FLT_DEFECT_CHAIN) ok = FLT_PUSH(others, defects[i]);
    ok = ok && flt_die_run_block(&dut->die, (flt_injected){others.at, others.n, defect_seed}, 0);
    if (ok) flt_overlay_commit(&dut->die.overlay);
    free(others.at);
    return ok;
}

void flt_rollback_die_release(flt_rollback_die *dut) {
    flt_die_release(&dut->die);
    flt_logic_defects_release(&dut->logic);
    free(dut->in_trials);
    free(dut->flip_rows.at);
    free(dut->inputs);
}

static bool settle(flt_rollback_die *dut) {
    if (!flt_logic_defects_force(&dut->logic, &dut->die.overlay, dut->stumps->scan, dut->in_trials, dut->n_in_trials))
        return false;
    flt_logic_defects_resolve(&dut->logic, &dut->die.overlay);
    return true;
}

static bool is_faulty(const flt_rollback_die *dut, uint32_t chain) {
    return chain < dut->stumps->scan->n_chains && dut->die.chains[chain].path_defects.n;
}

/* The lanes of a word in which a row is the opposite of a column's good value. */
static uint64_t wrong_lanes(const flt_rollback_die *dut, uint32_t column, const uint64_t *row, size_t word) {
    const flt_die *die = &dut->die;
    const uint64_t *good = die->overlay.good + flt_sink(die->tester->circuit, column) * flt_stride(die->shape);
    return flt_rails_xor(flt_row_get(row, word, die->shape), flt_row_get(good, word, die->shape)).ones;
}

static void toggle(flt_rollback_die *dut, uint32_t column) {
    const flt_stumps *s = dut->stumps;
    if (s->masked[column]) return;
    dut->inputs[s->exits[column].cycle] ^= UINT64_C(1) << s->chains[s->exits[column].chain].misr_input;
}

static void toggle_if_wrong(flt_rollback_die *dut, uint32_t column, const uint64_t *row, uint32_t pattern) {
    if (wrong_lanes(dut, column, row, pattern / 64) >> pattern % 64 & 1) toggle(dut, column);
}

/* Toggles the errors of one pattern, but for a part that is the same in every trial, and discards the trial. */
static void collect(flt_rollback_die *dut, uint32_t pattern) {
    const flt_stumps *s = dut->stumps;
    const flt_wave *wave = &dut->die.overlay.wave;
    for (uint32_t i = wave->n_changes; i-- > 0;) {
        flt_change change = wave->changes[i];
        if (change.node < wave->circuit->first_sink) continue;
        uint32_t column = change.node - wave->circuit->first_sink;
        if (is_faulty(dut, s->exits[column].chain)) continue;
        toggle_if_wrong(dut, column, change.before, pattern);
        toggle_if_wrong(dut, column, wave->scratch + i * flt_stride(wave->shape), pattern);
    }
    for (uint32_t chain = 0; chain < s->scan->n_chains; chain++) {
        const uint64_t *rows = flt_die_unload(&dut->die, chain);
        for (uint32_t c = 0; rows && c < s->chains[chain].length; c++)
            toggle_if_wrong(dut, s->chains[chain].cells[c].response, rows + c * flt_stride(wave->shape), pattern);
    }
    flt_overlay_discard(&dut->die.overlay);
}

/* A stuck net stays stuck. */
static bool can_flip(const flt_rollback_die *dut, flt_net net) {
    const flt_overlay *overlay = &dut->die.overlay;
    for (size_t i = 0; i < overlay->n_committed; i++)
        if (overlay->forces.at[i].site == net) return false;
    return net != FLT_NONE;
}

bool flt_rollback_die_flip(flt_rollback_die *dut, const flt_transient *flips, size_t n_flips) {
    flt_overlay *overlay = &dut->die.overlay;
    flt_shape shape = dut->die.shape;
    size_t stride = flt_stride(shape);
    uint32_t pattern = flips->pattern;
    memset(dut->inputs, 0, dut->stumps->n_shifts * sizeof *dut->inputs);
    if (!FLT_RESERVE(dut->flip_rows, n_flips * stride) || !settle(dut)) return false;

    for (size_t i = 0; i < n_flips; i++) {
        if (flips[i].net == FLT_NONE) toggle(dut, flips[i].column);
        if (!can_flip(dut, flips[i].net)) continue;
        uint64_t *row = dut->flip_rows.at + i * stride;
        /* What drives the net, before the defects of the trial act on it. */
        flt_overlay_read(overlay, flips[i].net, overlay->n_committed, row);
        flt_rails value = flt_row_get(row, pattern / 64, shape);
        value = flt_rails_select(UINT64_C(1) << pattern % 64, flt_rails_invert(value, true), value);
        flt_row_put(row, pattern / 64, value, shape);
    }
    collect(dut, pattern);

    for (size_t i = 0; i < n_flips; i++)
        if (can_flip(dut, flips[i].net) && !flt_overlay_force(overlay, flips[i].net, dut->flip_rows.at + i * stride))
            return false;
    if (!settle(dut)) return false;
    collect(dut, pattern);
    return true;
}

void flt_rollback_die_feed(const flt_rollback_die *dut, uint32_t position, const flt_session_timing *timing,
                           flt_misr_trace *trace) {
    uint64_t n_shifts = dut->stumps->n_shifts;
    for (uint32_t cycle = 0; cycle < n_shifts; cycle++)
        if (dut->inputs[cycle]) flt_misr_trace_feed(trace, timing, position * n_shifts + cycle, dut->inputs[cycle]);
}

/* Fills [word][column] with the lanes that are wrong at scan-out. */
static void list_wrong_lanes(flt_rollback_die *dut, uint64_t *wrong) {
    const flt_stumps *s = dut->stumps;
    for (uint32_t chain = 0; chain < s->n_chains; chain++) {
        const uint64_t *rows = flt_die_unload(&dut->die, chain);
        for (uint32_t c = 0; c < s->chains[chain].length; c++) {
            uint32_t column = flt_stumps_column(s, chain, c);
            if (column == FLT_NONE) continue;
            const uint64_t *row = rows ? rows + c * flt_stride(dut->die.shape) : flt_die_response(&dut->die, column);
            for (size_t w = 0; w < flt_words_for(s->n_patterns); w++)
                wrong[w * s->netlist->n_responses + column] = wrong_lanes(dut, column, row, w);
        }
    }
}

bool flt_rollback_die_trace_defects(flt_rollback_die *dut, const flt_session_timing *timing, flt_misr_trace *sessions) {
    const flt_stumps *s = dut->stumps;
    size_t n_columns = s->netlist->n_responses;
    uint32_t session_patterns = (uint32_t)(timing->n_clocks / s->n_shifts);
    uint64_t *wrong = FLT_NEW(uint64_t, flt_words_for(s->n_patterns) * n_columns);
    bool ok = wrong && settle(dut);
    if (ok) list_wrong_lanes(dut, wrong);
    flt_overlay_discard(&dut->die.overlay);
    for (uint32_t pattern = 0; ok && pattern < s->n_patterns; pattern++) {
        flt_misr_trace *trace = &sessions[pattern / session_patterns];
        memset(dut->inputs, 0, s->n_shifts * sizeof *dut->inputs);
        for (uint32_t column = 0; column < n_columns; column++)
            if (wrong[pattern / 64 * n_columns + column] >> pattern % 64 & 1) toggle(dut, column);
        flt_rollback_die_feed(dut, pattern % session_patterns, timing, trace);
        if ((pattern + 1) % session_patterns == 0) flt_misr_trace_finish(trace, timing);
    }
    free(wrong);
    return ok;
}
