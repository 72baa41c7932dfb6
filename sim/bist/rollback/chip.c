#include "sim/bist/rollback/chip.h"

bool flt_chip_init(flt_chip *chip, const flt_tester *tester, const flt_stumps *stumps, const flt_defect *defects,
                   size_t n_defects, uint64_t defect_seed) {
    *chip = (flt_chip){.stumps = stumps,
                       .defects =
                           flt_draw_activity((flt_injected){defects, n_defects, defect_seed}, 0, tester->shape.n_words),
                       .n_defects = n_defects,
                       .inputs = FLT_NEW(uint64_t, stumps->n_shifts)};
    FLT_VEC(flt_defect) others = {0};
    bool ok = chip->defects && chip->inputs && flt_die_init(&chip->die, tester, false);
    for (size_t i = 0; ok && i < n_defects; i++)
        ok = defects[i].kind == FLT_DEFECT_BRIDGE ? FLT_PUSH(chip->bridge_list, chip->defects[i])
                                                  : FLT_PUSH(others, defects[i]);
    ok = ok && flt_die_run_block(&chip->die, (flt_injected){others.at, others.n, defect_seed}, 0);
    if (ok) flt_overlay_commit(&chip->die.overlay);
    free(others.at);
    return ok;
}

void flt_chip_release(flt_chip *chip) {
    flt_die_release(&chip->die);
    flt_logic_defects_release(&chip->bridges);
    free(chip->defects);
    free(chip->bridge_list.at);
    free(chip->flip_rows.at);
    free(chip->inputs);
}

static bool settle(flt_chip *chip) {
    if (!flt_logic_defects_force(&chip->bridges, &chip->die.overlay, chip->bridge_list.at, chip->bridge_list.n))
        return false;
    flt_logic_defects_resolve(&chip->bridges, &chip->die.overlay);
    return true;
}

static bool is_broken(const flt_chip *chip, uint32_t chain) {
    return chain < chip->stumps->scan->n_chains && chip->die.chains[chain].breaks.n;
}

/* The lanes of a word in which a row is the opposite of a column's good value. */
static uint64_t wrong_lanes(const flt_chip *chip, uint32_t column, const uint64_t *row, size_t word) {
    const flt_die *die = &chip->die;
    const uint64_t *good = die->overlay.good + flt_sink(die->tester->circuit, column) * flt_stride(die->shape);
    return flt_rails_xor(flt_row_get(row, word, die->shape), flt_row_get(good, word, die->shape)).ones;
}

static void toggle(flt_chip *chip, uint32_t column) {
    const flt_stumps *s = chip->stumps;
    if (s->masked[column]) return;
    chip->inputs[s->exits[column].cycle] ^= UINT64_C(1) << s->chains[s->exits[column].chain].misr_input;
}

static void toggle_if_wrong(flt_chip *chip, uint32_t column, const uint64_t *row, uint32_t pattern) {
    if (wrong_lanes(chip, column, row, pattern / 64) >> pattern % 64 & 1) toggle(chip, column);
}

/* Toggles the errors of one pattern, but for a part that is the same in every trial, and discards the trial. */
static void collect(flt_chip *chip, uint32_t pattern) {
    const flt_stumps *s = chip->stumps;
    const flt_wave *wave = &chip->die.overlay.wave;
    for (uint32_t i = wave->n_changes; i-- > 0;) {
        flt_change change = wave->changes[i];
        if (change.node < wave->circuit->first_sink) continue;
        uint32_t column = change.node - wave->circuit->first_sink;
        if (is_broken(chip, s->exits[column].chain)) continue;
        toggle_if_wrong(chip, column, change.before, pattern);
        toggle_if_wrong(chip, column, wave->scratch + i * flt_stride(wave->shape), pattern);
    }
    for (uint32_t chain = 0; chain < s->scan->n_chains; chain++) {
        const uint64_t *rows = flt_die_unload(&chip->die, chain);
        for (uint32_t c = 0; rows && c < s->chains[chain].length; c++)
            toggle_if_wrong(chip, s->chains[chain].cells[c].response, rows + c * flt_stride(wave->shape), pattern);
    }
    flt_overlay_discard(&chip->die.overlay);
}

static bool can_flip(const flt_chip *chip, flt_net net) {
    for (size_t i = 0; i < chip->n_defects; i++)
        if (chip->defects[i].defect.kind == FLT_DEFECT_STUCK && flt_fault_site(chip->defects[i].defect.fault) == net)
            return false;
    return net != FLT_NONE;
}

bool flt_chip_flip(flt_chip *chip, const flt_flip *flips, size_t n_flips) {
    flt_overlay *overlay = &chip->die.overlay;
    flt_shape shape = chip->die.shape;
    size_t stride = flt_stride(shape);
    uint32_t pattern = flips->pattern;
    memset(chip->inputs, 0, chip->stumps->n_shifts * sizeof *chip->inputs);
    if (!FLT_RESERVE(chip->flip_rows, n_flips * stride) || !settle(chip)) return false;

    for (size_t i = 0; i < n_flips; i++) {
        if (flips[i].net == FLT_NONE) toggle(chip, flips[i].column);
        if (!can_flip(chip, flips[i].net)) continue;
        uint64_t *row = chip->flip_rows.at + i * stride;
        flt_overlay_read(overlay, flips[i].net, overlay->n_committed, row); /* its driver, before any bridge */
        flt_rails value = flt_row_get(row, pattern / 64, shape);
        value = flt_rails_select(UINT64_C(1) << pattern % 64, flt_rails_invert(value, true), value);
        flt_row_put(row, pattern / 64, value, shape);
    }
    collect(chip, pattern);

    for (size_t i = 0; i < n_flips; i++)
        if (can_flip(chip, flips[i].net) && !flt_overlay_force(overlay, flips[i].net, chip->flip_rows.at + i * stride))
            return false;
    if (!settle(chip)) return false;
    collect(chip, pattern);
    return true;
}

void flt_chip_feed(const flt_chip *chip, uint32_t position, const flt_course *course, flt_misr_trace *trace) {
    uint64_t n_shifts = chip->stumps->n_shifts;
    for (uint32_t cycle = 0; cycle < n_shifts; cycle++)
        if (chip->inputs[cycle]) flt_misr_trace_feed(trace, course, position * n_shifts + cycle, chip->inputs[cycle]);
}

/* Fills [word][column] with the lanes that are wrong at scan-out. */
static void list_wrong_lanes(flt_chip *chip, uint64_t *wrong) {
    const flt_stumps *s = chip->stumps;
    for (uint32_t chain = 0; chain < s->n_chains; chain++) {
        const uint64_t *rows = flt_die_unload(&chip->die, chain);
        for (uint32_t c = 0; c < s->chains[chain].length; c++) {
            uint32_t column = flt_stumps_column(s, chain, c);
            if (column == FLT_NONE) continue;
            const uint64_t *row = rows ? rows + c * flt_stride(chip->die.shape) : flt_die_response(&chip->die, column);
            for (size_t w = 0; w < flt_words_for(s->n_patterns); w++)
                wrong[w * s->netlist->n_responses + column] = wrong_lanes(chip, column, row, w);
        }
    }
}

bool flt_chip_trace_defects(flt_chip *chip, const flt_course *course, flt_misr_trace *sessions) {
    const flt_stumps *s = chip->stumps;
    size_t n_columns = s->netlist->n_responses;
    uint32_t session_patterns = (uint32_t)(course->n_clocks / s->n_shifts);
    uint64_t *wrong = FLT_NEW(uint64_t, flt_words_for(s->n_patterns) * n_columns);
    bool ok = wrong && settle(chip);
    if (ok) list_wrong_lanes(chip, wrong);
    flt_overlay_discard(&chip->die.overlay);
    for (uint32_t pattern = 0; ok && pattern < s->n_patterns; pattern++) {
        flt_misr_trace *trace = &sessions[pattern / session_patterns];
        memset(chip->inputs, 0, s->n_shifts * sizeof *chip->inputs);
        for (uint32_t column = 0; column < n_columns; column++)
            if (wrong[pattern / 64 * n_columns + column] >> pattern % 64 & 1) toggle(chip, column);
        flt_chip_feed(chip, pattern % session_patterns, course, trace);
        if ((pattern + 1) % session_patterns == 0) flt_misr_trace_finish(trace, course);
    }
    free(wrong);
    return ok;
}
