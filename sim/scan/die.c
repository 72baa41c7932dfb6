#include "sim/scan/die.h"

bool flt_die_init(flt_die *die, const flt_tester *tester, bool ternary) {
    flt_shape shape = {tester->shape.n_words, ternary || tester->shape.ternary};
    const uint64_t *good = flt_tester_good(tester, shape.ternary);
    *die = (flt_die){.tester = tester,
                     .shape = shape,
                     .chains = FLT_NEW(flt_die_chain, tester->scan->n_chains),
                     .touched = FLT_NEW(uint32_t, tester->program->n_points),
                     .is_touched = FLT_NEW(bool, tester->program->n_points),
                     .stream = flt_rows_new(tester->scan->max_length, shape),
                     .seen = flt_rows_new(1, shape)};
    return good && die->chains && die->touched && die->is_touched && die->stream && die->seen &&
           flt_overlay_init(&die->overlay, tester->circuit, good, shape);
}

void flt_die_release(flt_die *die) {
    for (uint32_t chain = 0; die->chains && chain < die->tester->scan->n_chains; chain++) {
        free(die->chains[chain].breaks.at);
        free(die->chains[chain].loads);
    }
    flt_overlay_release(&die->overlay);
    flt_logic_defects_release(&die->logic);
    free(die->chains);
    free(die->touched);
    free(die->is_touched);
    free(die->stream);
    free(die->seen);
}

flt_path flt_die_path(const flt_die *die, uint32_t chain) {
    const flt_die_chain *state = &die->chains[chain];
    return (flt_path){state->breaks.at, state->breaks.n, flt_chain_length(die->tester->scan, chain), die->open_ends};
}

static void touch(flt_die *die, uint32_t point) {
    if (die->is_touched[point]) return;
    die->is_touched[point] = true;
    die->touched[die->n_touched++] = point;
}

static void touch_cells(flt_die *die, uint32_t chain, flt_cell_range span) {
    for (uint32_t cell = span.first; cell < span.end; cell++)
        touch(die, flt_program_point(die->tester->program, chain, cell));
}

void flt_die_forget_touched(flt_die *die) {
    while (die->n_touched) die->is_touched[die->touched[--die->n_touched]] = false;
}

static uint32_t load_column(const flt_die *die, const flt_cell *cell) {
    return die->tester->circuit->netlist->n_inputs + cell->flip_flop;
}

static const uint64_t *good_load(const flt_die *die, const flt_cell *cell) {
    return die->overlay.good + flt_source(load_column(die, cell)) * flt_stride(die->shape);
}

static const uint64_t *response(const flt_die *die, uint32_t column) {
    return die->overlay.wave.row[flt_sink(die->tester->circuit, column)];
}

static const uint64_t *capture(const flt_die *die, const flt_cell *cell) {
    return response(die, die->tester->circuit->netlist->n_outputs + cell->flip_flop);
}

/* Shifts the patterns in again, for a span of cells, and tells the overlay of the flip-flops that differ. */
static void reload(flt_die *die, uint32_t chain, flt_cell_range span) {
    const flt_cell *cells = flt_chain_cells(die->tester->scan, chain);
    size_t stride = flt_stride(die->shape);
    flt_path path = flt_die_path(die, chain);
    flt_cell_range reach = flt_path_reach(&path, span);
    for (uint32_t c = reach.first; c < reach.end; c++)
        flt_row_copy(die->stream + c * stride, good_load(die, &cells[c]), cells[c].load_inverts, die->shape);
    flt_path_shift(&path, FLT_PHASE_LOAD, reach, die->stream, die->shape);
    for (uint32_t c = span.first; c < span.end; c++) {
        uint64_t *load = die->chains[chain].loads + c * stride;
        flt_row_copy(load, die->stream + c * stride, cells[c].load_inverts, die->shape);
        flt_overlay_load(&die->overlay, load_column(die, &cells[c]), load);
    }
}

bool flt_die_breaks_differ_in_kind(const flt_die *die, uint32_t chain, const flt_break *breaks, size_t n_breaks) {
    flt_path path = flt_die_path(die, chain);
    if (path.n_breaks != n_breaks) return true;
    for (size_t i = 0; i < n_breaks; i++)
        if (path.breaks[i].type != breaks[i].type || path.breaks[i].activity != breaks[i].activity ||
            breaks[i].activity == FLT_ACTS_AT_RANDOM)
            return true;
    return false;
}

/* The cells whose load or unload can depend on which of two sets of breaks a chain has. */
static flt_cell_range changed_cells(const flt_die *die, uint32_t chain, const flt_break *breaks, size_t n_breaks) {
    flt_path path = flt_die_path(die, chain);
    if (flt_die_breaks_differ_in_kind(die, chain, breaks, n_breaks)) return (flt_cell_range){0, path.length};
    flt_cell_range span = {path.length, 0};
    for (size_t i = 0; i < n_breaks; i++) {
        if (path.breaks[i].cell == breaks[i].cell) continue;
        span.first = FLT_MIN(span.first, FLT_MIN(path.breaks[i].cell, breaks[i].cell));
        span.end = FLT_MAX(span.end, FLT_MAX(path.breaks[i].cell, breaks[i].cell));
    }
    return span.first < span.end ? flt_path_reach(&path, span) : (flt_cell_range){0, 0};
}

bool flt_die_set_breaks(flt_die *die, uint32_t chain, const flt_break *breaks, size_t n_breaks) {
    flt_die_chain *state = &die->chains[chain];
    if (!state->loads) state->loads = flt_rows_new(flt_chain_length(die->tester->scan, chain), die->shape);
    if (!state->loads || !FLT_RESERVE(state->breaks, n_breaks)) return false;
    flt_cell_range span = changed_cells(die, chain, breaks, n_breaks);
    for (state->breaks.n = 0; state->breaks.n < n_breaks; state->breaks.n++)
        state->breaks.at[state->breaks.n] = breaks[state->breaks.n];
    if (span.first < span.end) reload(die, chain, span);
    touch_cells(die, chain, span);
    return true;
}

static void touch_response(flt_die *die, uint32_t column) {
    const flt_scan *scan = die->tester->scan;
    if (column < scan->netlist->n_outputs) {
        touch(die, die->tester->program->output_point[column]);
        return;
    }
    uint32_t index = scan->cell_of[column - scan->netlist->n_outputs];
    if (index == FLT_NONE) return;
    uint32_t chain = scan->cells[index].chain;
    uint32_t cell = index - scan->chain_at[chain];
    flt_path path = flt_die_path(die, chain);
    touch_cells(die, chain, flt_path_reach(&path, (flt_cell_range){cell, cell + 1}));
}

void flt_die_settle(flt_die *die) {
    flt_overlay_settle(&die->overlay);
    const flt_wave *wave = &die->overlay.wave;
    for (uint32_t i = 0; i < wave->n_changes; i++)
        if (wave->changes[i].node >= wave->circuit->first_sink)
            touch_response(die, wave->changes[i].node - wave->circuit->first_sink);
}

bool flt_die_set_logic(flt_die *die, const flt_acting_defect *defects, size_t n_defects) {
    if (die->logic.n_forces) flt_overlay_lift(&die->overlay, die->logic.first_force);
    if (!flt_logic_defects_force(&die->logic, &die->overlay, defects, n_defects)) return false;
    /* The values are still those under the former defects, so one that stays gets its old force and starts no wave. */
    flt_logic_defects_update(&die->logic, &die->overlay);
    flt_die_resolve(die);
    flt_die_settle(die);
    return true;
}

/* A pin that stands for several OUTPUT lines fails if any of them does. */
static const uint64_t *observe_output(flt_die *die, uint32_t point) {
    const flt_program *program = die->tester->program;
    uint32_t column = program->first_output[point];
    const uint64_t *row = response(die, column);
    const uint64_t *expected = program->expected + point * program->n_words;
    while ((column = program->next_output[column]) != FLT_NONE) {
        for (size_t w = 0; w < die->shape.n_words; w++) {
            flt_rails a = flt_row_get(row, w, die->shape);
            flt_rails b = flt_row_get(response(die, column), w, die->shape);
            flt_row_put(die->seen, w, flt_rails_select(expected[w], flt_rails_and(a, b), flt_rails_or(a, b)),
                        die->shape);
        }
        row = die->seen;
    }
    return row;
}

/* The bits of a cell at scan-out, or their inverse if *inverted comes back true. */
static const uint64_t *unload(flt_die *die, uint32_t chain, uint32_t cell, bool *inverted) {
    const flt_cell *cells = flt_chain_cells(die->tester->scan, chain);
    *inverted = cells[cell].unload_inverts;
    if (!die->chains[chain].breaks.n) return capture(die, &cells[cell]);
    size_t stride = flt_stride(die->shape);
    flt_path path = flt_die_path(die, chain);
    flt_cell_range reach = flt_path_reach(&path, (flt_cell_range){cell, cell + 1});
    for (uint32_t c = reach.first; c < reach.end; c++)
        flt_row_copy(die->stream + c * stride, capture(die, &cells[c]), cells[c].load_inverts, die->shape);
    flt_path_shift(&path, FLT_PHASE_UNLOAD, reach, die->stream, die->shape);
    *inverted = flt_chain_inverts(die->tester->scan, chain);
    return die->stream + cell * stride;
}

const uint64_t *flt_die_observe(flt_die *die, uint32_t point) {
    const flt_program *program = die->tester->program;
    const flt_scan *scan = program->scan;
    if (point < program->n_output_points) return observe_output(die, point);
    uint32_t channel = program->point_channel[point];
    uint32_t cell = point - program->channel_at[channel];
    flt_shape shape = die->shape;
    uint64_t *seen = die->seen;
    flt_row_fill(seen, FLT_ZERO, shape);
    for (uint32_t chain = channel; chain < scan->n_chains; chain += scan->n_channels) {
        if (cell >= flt_chain_length(scan, chain)) continue;
        bool inverted;
        const uint64_t *row = unload(die, chain, cell, &inverted);
        if (!scan->compacted && !inverted) return row;
        for (size_t w = 0; w < shape.n_words; w++) {
            flt_rails bits = flt_rails_invert(flt_row_get(row, w, shape), inverted);
            flt_row_put(seen, w, flt_rails_xor(flt_row_get(seen, w, shape), bits), shape);
        }
    }
    return seen;
}

const flt_rails *flt_die_flush(flt_die *die, uint32_t chain, const flt_break *breaks, size_t n_breaks) {
    flt_path path = {breaks, n_breaks, flt_chain_length(die->tester->scan, chain), die->open_ends};
    flt_shape shape = {1, true};
    for (uint32_t c = 0; c < path.length; c++)
        flt_row_fill(die->stream + 2 * (size_t)c, flt_flush_bit(die->tester->program, chain, c) ? FLT_ONE : FLT_ZERO,
                     shape);
    flt_path_shift(&path, FLT_PHASE_FLUSH, (flt_cell_range){0, path.length}, die->stream, shape);
    flt_rails *bits = (flt_rails *)die->stream;
    for (uint32_t c = 0; c < path.length; c++)
        bits[c] = flt_rails_invert(bits[c], flt_chain_inverts(die->tester->scan, chain));
    return bits;
}
